//! Moves an item through the pattern for its words, a word or a class of words at a time.

use super::chart::Doubts;
use super::ids::TableId;
use super::item::{Goal, Item, Next, Status};
use super::pattern::{Hole, Position, State};
use super::work::Work;
use crate::grammar::{ClassId, ItemKind, RuleId};
use dcgen_prolog::term::{Roots, Symbol, Terms, Value};

impl<'a> Work<'a> {
    /// The first word or phrase of an item that has not been dealt with.
    pub(super) fn first_in_sentence(&self, item: &Item<'a>) -> Option<usize> {
        let is_ahead = |goal: &Goal| {
            goal.status == Status::Unread || goal.is_open() && goal.kind == ItemKind::Phrase
        };
        item.goals.iter().position(is_ahead)
    }

    /// Moves past the word that comes next in the sentence, if one does.
    pub(super) fn read_word(&mut self, item: &mut Item<'a>) -> Option<Next> {
        if self.chart.automaton.is_trivial() {
            return None;
        }
        let index =
            self.first_in_sentence(item).filter(|&it| item.goals[it].status == Status::Unread)?;
        let word = self.store.heap.resolve(item.goals[index].term);
        let mut state = self.chart.automaton.states[item.at.index()].clone();
        if let Some(pushed) = self.store.pushed_back(word) {
            let is_known = self.store.heap.is_ground(pushed);
            // The goals before it may yet bind it.
            if !is_known && item.goals[..index].iter().any(Goal::is_open) {
                return None;
            }
            state
                .unread
                .push(is_known.then(|| self.store.word(self.grammar, pushed, None)).flatten());
        } else if let Some(unread) = state.unread.pop() {
            let terminal = unread.map(|unread| self.store.terminal(unread));
            if terminal.is_some_and(|terminal| !self.store.heap.unify(word, terminal)) {
                return Some(Next::FAIL);
            }
        } else {
            let mut transitions = self.chart.automaton.transitions(state.hole);
            let (Some(first), second) = (transitions.next(), transitions.next()) else {
                return Some(Next::FAIL);
            };
            let Some(second) = second else {
                return Some(Next::on_if(self.fill_hole(item, index, first)));
            };
            let fits = [first, second]
                .map(|it| self.branch(item, |work, item| work.fill_hole(item, index, it)));
            return Some(Next::End { has_derivation: fits.contains(&true) });
        }
        item.goals[index].status = Status::Solved;
        item.at = self.chart.automaton.position(state);
        Some(Next::On)
    }

    fn fill_hole(
        &mut self,
        item: &mut Item<'a>,
        index: usize,
        (hole, next): (Hole, usize),
    ) -> bool {
        item.at = self.chart.automaton.position(State { hole: next, unread: Vec::new() });
        item.goals[index].status =
            if hole == Hole::NextWord { Status::NextWord } else { Status::Word };
        let Hole::Word(given) = hole else { return true };
        let given = self.store.terminal(given);
        self.store.heap.unify(item.goals[index].term, given)
    }

    /// The rules to try for a phrase in sampling, and the classes whose entries need not be told apart.
    /// So the work does not grow with the lexicon.
    pub(super) fn rules_and_classes(
        &mut self,
        table: TableId,
        goal: Value,
    ) -> (Vec<RuleId>, Vec<ClassId>) {
        let grammar = self.grammar;
        let call = self.chart.tables[table.index()].call;
        let mut rules = Vec::new();
        let mut classes = Vec::new();
        for &rule in grammar.outline.rules.candidates(call.predicate, &self.store.heap, goal).iter()
        {
            let Some(class) = grammar.outline.class_of(rule) else {
                rules.push(rule);
                continue;
            };
            let mark = self.store.heap.mark();
            let roots = self.load_rule(&grammar.outline.rules[rule], goal);
            let key =
                roots.map(|roots| self.store.heap.arg(self.store.heap.resolve(roots.get(1)), 0));
            self.store.heap.undo(mark);
            let Some(key) = key else { continue };
            let of_class = |key: Symbol| {
                let entries = grammar.lexicon.with_key(key).iter();
                entries.filter(move |entry| entry.class == class).map(|entry| entry.rule)
            };
            let state = self.chart.automaton.states.get_index(call.start.index());
            let hole = state
                .filter(|it| it.unread.is_empty())
                .and_then(|it| self.chart.automaton.holes.get(it.hole));
            if let Some(key) = key.symbol() {
                rules.extend(of_class(key));
            } else if let Some(&Hole::Word(word)) = hole {
                rules.extend(self.known.entries_starting_with(grammar, class, word));
            } else if self.after_any_entry(call.start, class).is_some()
                && self.hides_keys(table, class)
            {
                let mut named =
                    Vec::from_iter(self.chart.functors_of_form.iter().flat_map(|&it| of_class(it)));
                named.sort_unstable();
                rules.extend(named);
                classes.push(class);
            } else {
                rules.extend(grammar.lexicon.of_class(class).iter().map(|entry| entry.rule));
            }
        }
        (rules, classes)
    }

    /// Whether the answers of a table are the same for all entries of a class.
    fn hides_keys(&self, table: TableId, class: ClassId) -> bool {
        self.chart.tables[table.index()].call.wanted.roots().is_empty()
            || self.chart.task.depth_of_forms == Some(0)
            || self.grammar.lexicon.of_class(class).len()
                > crate::budget::most_answers(self.chart.task.bound)
    }

    /// The hole after the words of any entry of a class, if all of them fit and none has a choice.
    fn after_any_entry(&self, start: Position, class: ClassId) -> Option<usize> {
        let automaton = &self.chart.automaton;
        let Some(state) = automaton.states.get_index(start.index()) else { return Some(0) };
        let width = self.grammar.rules[self.grammar.lexicon.first_of(class).rule].body.len();
        let fits = state.unread.is_empty() && width > 0;
        (0..width)
            .try_fold(state.hole, |hole, place| {
                let mut transitions = automaton.transitions(hole);
                match (transitions.next()?, transitions.next()) {
                    ((Hole::AnyWord | Hole::AnyWords, next), None) => Some(next),
                    ((Hole::NextWord, next), None) if place == 0 => Some(next),
                    _ => None,
                }
            })
            .filter(|_| fits)
    }

    /// Derives all entries of a class as one node, whose key stays a variable.
    pub(super) fn try_class(&mut self, table: TableId, call: Roots, class: ClassId) {
        let grammar = self.grammar;
        let example = grammar.lexicon.first_of(class).rule;
        let own = &grammar.outline.rules[grammar.outline_rule(example)];
        let start = self.chart.tables[table.index()].call.start;
        let Some(hole) = self.after_any_entry(start, class) else { return };
        if self.load_rule(own, self.store.heap.resolve(call.get(0))).is_none() {
            return;
        }
        let automaton = &mut self.chart.automaton;
        let first_hole =
            automaton.states.get_index(start.index()).map(|it| automaton.holes[it.hole]);
        let status = Status::AnyEntry { class, is_next: first_hole == Some(Hole::NextWord) };
        let goal = Goal {
            kind: ItemKind::Word,
            term: Value::NIL,
            status,
            source: 0,
            is_whole_item: false,
        };
        let mut item = Item::of_entry(table, call, example, &grammar.rules[example], goal, start);
        if first_hole.is_some() {
            item.at = automaton.position(State { hole, unread: Vec::new() });
        }
        let origin = self.chart.tables[table.index()].origin;
        item.approximation = Some(self.chart.reason(crate::caveat::Cause::UnboundWord, origin));
        self.chart.doubt(table, Doubts::APPROXIMATE);
        self.conclude(&mut item);
    }
}
