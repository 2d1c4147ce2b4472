//! Words that nothing has bound. Some values are tried, and the rest are owned up to.

use super::chart::Search;
use super::item::{Filling, Item, Next, Status};
use super::work::Work;
use crate::budget::MAX_CODES_BEYOND_ASCII;
use crate::caveat::Cause;
use crate::grammar::ItemKind;
use dcgen_prolog::term::{Symbol, Terms, Value};
use dcgen_syntax::Terminals;

/// The values to try for a variable.
struct Alphabet {
    values: Vec<Symbol>,
    /// Whether no other value can give a derivation.
    is_whole: bool,
}

impl<'a> Work<'a> {
    /// The first word of an item that has a variable.
    pub(super) fn open_word(&self, item: &Item<'a>) -> Option<usize> {
        item.goals.iter().position(|goal| goal.is_word() && !self.store.heap.is_ground(goal.term))
    }

    /// Whether a call is a goal on a character that is still open.
    pub(super) fn tests_open_word(&self, item: &Item<'a>, index: usize) -> bool {
        let goal = item.goals[index];
        let heap = &self.store.heap;
        let mut words = item.goals.iter().filter(|word| word.is_word());
        self.grammar.has_characters()
            && goal.kind == ItemKind::Goal
            && words.any(|word| heap.variables(word.term).any(|it| heap.contains(goal.term, it)))
    }

    /// A text has nothing but characters, and a sentence of words no term that it could not be typed as.
    pub(super) fn has_possible_words(&self, item: &Item<'a>) -> bool {
        let mut words = item.goals.iter().filter(|goal| goal.is_word());
        words.all(|word| self.store.is_possible_word(self.grammar, word.term))
    }

    /// Goes on with each value for the first open word, if there are values to try.
    pub(super) fn fill_open_word(&mut self, item: &mut Item<'a>) -> Option<Next> {
        let index = self.open_word(item)?;
        let variable = self.store.heap.variables(item.goals[index].term).next()?;
        let alphabet = self.alphabet(item, index, variable)?;
        let heap = &self.store.heap;
        if self.wanted_of_call(item).any(|term| heap.contains(term, variable))
            && let Some(next) = self.hold_before_guess(item)
        {
            return Some(next);
        }
        if !alphabet.is_whole {
            item.note_filling(variable, Filling::Other);
        }
        let mut has_derivation = false;
        for value in alphabet.values {
            has_derivation |= self
                .branch(item, |work, _| work.store.heap.unify(variable, Value::constant(value)));
        }
        if !has_derivation && !alphabet.is_whole {
            self.lose_open_word(item, index);
        }
        Some(Next::End { has_derivation })
    }

    pub(super) fn lose_open_word(&mut self, item: &Item<'a>, index: usize) {
        let cause =
            if self.grammar.has_characters() { Cause::OpenCharacter } else { Cause::UnboundWord };
        let reason = self.chart.reason(cause, self.origin(item, index));
        self.chart.lose(item.table, reason, None);
    }

    fn alphabet(&mut self, item: &Item<'a>, index: usize, variable: Value) -> Option<Alphabet> {
        if self.grammar.has_characters() {
            return Some(self.characters(item, variable));
        }
        let heap = &self.store.heap;
        let is_inside_token = self.grammar.terminals == Terminals::Terms
            && heap.resolve(item.goals[index].term) != variable;
        let is_wanted = self.wanted_of_call(item).any(|term| heap.contains(term, variable));
        if let Some(filter) =
            self.chart.filter.as_ref().filter(|_| self.search() == Search::Forward)
        {
            let is_used =
                item.goals.iter().any(|it| it.is_open() && heap.contains(it.term, variable));
            if is_wanted || is_used {
                // The filter would drop an answer that has any other name in a part of the form.
                let call = heap.resolve(item.call.get(0));
                let is_filtered =
                    is_wanted && filter.sees(self.store, item.rule.predicate, call, variable);
                let is_whole = is_filtered && !filter.passes_any_number();
                return Some(Alphabet {
                    values: filter.constants(&mut self.store.symbols),
                    is_whole,
                });
            }
        }
        if !self.chart.task.is_sampling && !is_inside_token {
            return None;
        }
        let mut values = self.examples(item, variable);
        if !self.chart.task.is_sampling {
            values.truncate(1);
        }
        Some(Alphabet { values, is_whole: false })
    }

    /// A few values of the type that the goals on a variable ask for.
    fn examples(&mut self, item: &Item<'a>, variable: Value) -> Vec<Symbol> {
        let heap = &self.store.heap;
        let symbols = &mut self.store.symbols;
        let goals = item.goals.iter().filter(|it| it.is_open() && heap.contains(it.term, variable));
        let names = Vec::from_iter(goals.filter_map(|it| Some(symbols.text(it.term.symbol()?))));
        let is_word = item.goals.iter().any(|it| it.is_word() && heap.resolve(it.term) == variable);
        if names.contains(&"float") {
            [0.5, 1.5, 2.5].map(|it| symbols.float(it)).into()
        } else if names.contains(&"atom")
            || is_word && !names.iter().any(|it| matches!(*it, "number" | "integer" | "is"))
        {
            ["a", "b", "c"].map(|it| symbols.atom(it)).into()
        } else {
            [1, 2, 3].map(|it| symbols.integer(it)).into()
        }
    }

    /// The characters in the range that comparisons leave a variable, the most readable first.
    fn characters(&mut self, item: &Item<'a>, variable: Value) -> Alphabet {
        let range = self.range_of(item, variable);
        let first_beyond = (*range.start()).max(0x80);
        let is_whole = range.end().saturating_sub(first_beyond) < MAX_CODES_BEYOND_ASCII;
        let env = &mut self.store.env(self.grammar);
        let class = env.atom(if is_whole { "ascii" } else { "print" });
        let mut characters = env.members_of_type(class).unwrap_or_default();
        if !is_whole {
            characters.extend(['\n', '\t']);
        }
        if is_whole || *range.start() >= 0x80 {
            let beyond = (first_beyond..).take(MAX_CODES_BEYOND_ASCII as usize);
            characters.extend(beyond.filter_map(char::from_u32));
        }
        characters.retain(|&character| range.contains(&character.into()));
        let as_atoms = self.grammar.terminals == Terminals::Chars;
        let values = characters.into_iter().map(|it| env.symbols.character(it, as_atoms)).collect();
        Alphabet { values, is_whole }
    }

    fn range_of(&self, item: &Item<'a>, variable: Value) -> std::ops::RangeInclusive<u32> {
        let mut low = 0;
        let mut high = i64::from(self.grammar.highest_code());
        let comparisons =
            item.goals.iter().filter(|it| it.status == Status::Builtin && it.term.arity() == 2);
        for goal in comparisons {
            let sides = [0, 1].map(|side| self.store.heap.arg(goal.term, side));
            let Some(own) = sides.iter().position(|&side| side == variable) else { continue };
            let other = sides[1 - own].symbol().and_then(|it| self.store.symbols.as_integer(it));
            let name = goal.term.symbol().map_or("", |it| self.store.symbols.text(it));
            match (name.trim_start_matches('#'), own, other) {
                ("=<", 0, Some(most)) | (">=", 1, Some(most)) => high = high.min(most),
                ("<", 0, Some(above)) | (">", 1, Some(above)) => {
                    high = high.min(above.saturating_sub(1))
                }
                (">=", 0, Some(least)) | ("=<", 1, Some(least)) => low = least.max(low),
                (">", 0, Some(below)) | ("<", 1, Some(below)) => {
                    low = below.saturating_add(1).max(low)
                }
                _ => {}
            }
        }
        u32::try_from(low).unwrap_or(u32::MAX / 2)..=u32::try_from(high).unwrap_or(0)
    }
}
