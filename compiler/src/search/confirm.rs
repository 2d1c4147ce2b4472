//! Asks Prolog about whole sentences: the judge of what the searches find.

use super::{Query, Store};
use crate::derivation::{Branch, Derivation};
use crate::grammar::{Grammar, Origin};
use dcgen_prolog::term::{Heap, Kind, Packed, Symbol, Terms, Value};
use dcgen_prolog::{Event, Machine};
use dcgen_syntax::Terminals;

/// A rule that begins with more words than this is left out of a recorded derivation.
const MAX_FIRST_WORDS: usize = 256;

/// What is asked of a parse, beside that its form unifies with the input.
#[derive(Clone, Copy, Debug, Default)]
pub struct Demands {
    /// That it is the input itself, and not more general.
    pub is_exact: bool,
    /// That all are counted. Otherwise the first is enough.
    pub counts: bool,
}

/// What parsing has found for a form.
#[derive(Clone, Copy, Debug, Default)]
pub struct Confirmation {
    pub parses: u64,
    /// Whether their own forms leave some part of it open.
    pub is_general: bool,
}

impl Store {
    /// The start goal on a list of words, and its form.
    pub fn start_goal(&mut self, grammar: &Grammar, words: Value) -> Option<(Value, Value)> {
        let roots = self.heap.load(&grammar.starts.first()?.terms);
        let goal = self.heap.resolve(roots.get(0));
        Some((self.env(grammar).extended(goal, &[words, Value::NIL])?, roots.get(1)))
    }

    /// Gives `work` a list of words, and a goal to run first. If they are not the whole text, that
    /// makes any goal that looks beyond them throw an exception.
    pub fn with_words<T>(
        &mut self,
        grammar: &Grammar,
        words: &[Symbol],
        is_whole: bool,
        work: impl FnOnce(&mut Store, Value, Value) -> T,
    ) -> T {
        let (mark, forms) = (self.heap.mark(), self.heap.form_count());
        let (mut list, mut setup) = (Value::NIL, Value::constant(Symbol::TRUE));
        if !is_whole {
            let env = &mut self.env(grammar);
            let more = env.atom("$more");
            list = env.heap.variable();
            let throw = env.term("throw", &[more]);
            setup = env.term("$suspend", &[list, throw]);
        }
        for &word in words.iter().rev() {
            let word = self.as_read(grammar, word);
            let word = self.terminal(word);
            list = self.heap.form(Symbol::CONS, &[word, list]);
        }
        let result = work(self, list, setup);
        self.heap.undo(mark);
        self.heap.truncate_forms(forms);
        result
    }

    /// A word as reading its text gives it. A search may have a code for a character, or the reverse.
    #[inline]
    fn as_read(&mut self, grammar: &Grammar, word: Symbol) -> Symbol {
        let as_atom = grammar.terminals == Terminals::Chars;
        if !grammar.has_characters() || as_atom == (self.symbols.kind(word) == Kind::Name) {
            return word;
        }
        self.symbols.as_character(word).map_or(word, |it| self.symbols.character(it, as_atom))
    }

    /// The words that are left when each that a rule pushes back has cancelled the next.
    pub fn without_pushback(&mut self, words: &[Symbol]) -> Option<Vec<Symbol>> {
        if self.compound_words.is_empty() {
            return Some(words.to_vec());
        }
        let (mut kept, mut unread) = (Vec::with_capacity(words.len()), Vec::new());
        for &word in words {
            let term = self.terminal(word);
            if let Some(pushed) = self.pushed_back(term) {
                unread.push(pushed);
            } else if let Some(pushed) = unread.pop() {
                self.heap.unifiable(pushed, term).then_some(())?;
            } else {
                kept.push(word);
            }
        }
        unread.is_empty().then_some(kept)
    }

    /// What Prolog makes of some words, for a form. A printer has the form from the start.
    pub fn confirmation(
        &mut self,
        grammar: &Grammar,
        words: &[Symbol],
        form: Value,
        demands: Demands,
    ) -> Confirmation {
        self.with_words(grammar, words, true, |store, words, _| {
            let Some((mut goal, own)) = store.start_goal(grammar, words) else {
                return Confirmation::default();
            };
            if grammar.is_printer() {
                store.heap.unify(own, form);
            }
            let (found, _) = store.solve(
                grammar,
                goal,
                Query::default(),
                |found: &mut Confirmation, store, _| {
                    let is_whole = says_whole_form(grammar, store, own, form);
                    let mark = store.heap.mark();
                    if is_whole
                        || !demands.is_exact
                            && crate::unordered::unify(grammar, &mut store.heap, own, form)
                    {
                        found.is_general = !is_whole && (found.parses == 0 || found.is_general);
                        found.parses += 1;
                    }
                    store.heap.undo(mark);
                    demands.counts || found.parses == 0
                },
            );
            if !grammar.unordered.is_empty()
                || demands.is_exact
                || !found.is_general && !demands.counts
            {
                return found;
            }
            // The parse may have left constraints on the form, which only a goal wakes.
            let equation = store.heap.compound(Symbol::EQUALS, &[own, form]);
            goal = store.heap.compound(Symbol::AND, &[goal, equation]);
            let (parses, _) =
                store.solve(grammar, goal, Query::default(), |count: &mut u64, _, _| {
                    *count += 1;
                    demands.counts
                });
            Confirmation { parses, ..found }
        })
    }

    /// Passes each sentence that Prolog generates with the form bound, until `visit` returns `false`.
    pub fn print(
        &mut self,
        grammar: &Grammar,
        form: Value,
        mut visit: impl FnMut(&mut Store, &[Symbol], Derivation) -> bool,
    ) {
        let (mark, list) = (self.heap.mark(), self.heap.variable());
        if let Some((goal, _)) =
            self.start_goal(grammar, list).filter(|it| self.heap.unify(it.1, form))
        {
            self.solve(
                grammar,
                goal,
                Query { records: true, ..Query::default() },
                |_: &mut (), store, machine| {
                    let Some(derivation) = store.recorded(grammar, machine, list) else {
                        return true;
                    };
                    visit(store, &Vec::from_iter(derivation.words()), derivation)
                },
            );
        }
        self.heap.undo(mark);
    }

    /// Whether Prolog generates a wanted sentence with the form bound.
    pub fn prints(
        &mut self,
        grammar: &Grammar,
        form: Value,
        mut is_wanted: impl FnMut(&[Symbol]) -> bool,
    ) -> bool {
        let mut is_printed = false;
        self.print(grammar, form, |_, words, _| {
            is_printed = is_wanted(words);
            !is_printed
        });
        is_printed
    }

    /// The first few forms, in print, that Prolog parses some words to, and that fit a pattern.
    pub fn forms_of(
        &mut self,
        grammar: &Grammar,
        words: &[Symbol],
        most: usize,
        pattern: Option<&Packed>,
    ) -> Vec<String> {
        self.with_words(grammar, words, true, |store, words, _| {
            let Some((goal, form)) = store.start_goal(grammar, words) else { return Vec::new() };
            let add = |forms: &mut Vec<String>, store: &mut Store, _: &Machine| {
                forms.extend(store.write_if_it_fits(grammar, form, pattern));
                forms.len() < most
            };
            store.solve(grammar, goal, Query::default(), add).0
        })
    }

    /// A form in print, as a pattern with variables leaves it.
    pub fn write_if_it_fits(
        &mut self,
        grammar: &Grammar,
        form: Value,
        pattern: Option<&Packed>,
    ) -> Option<String> {
        let (mark, pattern) = (self.heap.mark(), pattern.map(|it| self.heap.load(it).get(0)));
        let fits =
            pattern.is_none_or(|it| crate::unordered::unify(grammar, &mut self.heap, form, it));
        let text = fits.then(|| self.write_form(grammar, form));
        self.heap.undo(mark);
        text
    }

    /// The derivation of the machine's current solution, whose words are a list.
    pub fn recorded(
        &mut self,
        grammar: &Grammar,
        machine: &Machine,
        list: Value,
    ) -> Option<Derivation> {
        let (mut branches, mut rest) = (Vec::new(), self.heap.resolve(list));
        let mut places = rustc_hash::FxHashMap::default();
        while places.insert(rest, places.len()).is_none() && rest.symbol() == Some(Symbol::CONS) {
            rest = self.heap.arg(rest, 1);
        }
        let (words, mut done, mut open) = (self.heap.list_items(list).0, 0, Vec::new());
        self.heap.spend((words.len() + machine.events().len()) as u64);
        // A rule's head has its own copy of its first words.
        let place_of = |heap: &Heap, list: Value| {
            let cells = std::iter::successors(Some(heap.resolve(list)), |&it| {
                (it.symbol() == Some(Symbol::CONS)).then(|| heap.arg(it, 1))
            });
            let (copied, known) = cells
                .clone()
                .take(MAX_FIRST_WORDS)
                .enumerate()
                .find_map(|(count, it)| Some((count, *places.get(&it)?)))?;
            let place: usize = usize::checked_sub(known, copied)?;
            cells
                .zip(&words[place..known])
                .all(|(cell, &word)| heap.identical(heap.arg(cell, 0), word))
                .then_some(place)
        };
        let events = machine.events().iter().map(Some).chain([None]);
        for event in events {
            let place = match event {
                Some(&Event::Open(_, call)) => {
                    place_of(&self.heap, self.heap.arg(call, call.arity() - 2))
                }
                Some(&Event::Close(rest)) => place_of(&self.heap, rest),
                None => Some(words.len()),
            };
            // A rule that a goal calls on other words is no part of the sentence.
            let is_inside = place.is_some_and(|it| it >= done) && open.last() != Some(&None);
            for &word in
                words.get(done..place.filter(|_| is_inside).unwrap_or(0)).unwrap_or_default()
            {
                let origin =
                    open.last().copied().flatten().map(|rule| Origin { rule, item: usize::MAX });
                branches.push(Branch::Word(self.word(grammar, word, origin)?));
                done += 1;
            }
            match event {
                Some(&Event::Open(clause, call)) => {
                    let rules = match call.symbol() {
                        Some(name) if clause == Event::LIBRARY && self.records_gaps => {
                            let category = grammar.predicate(self.symbols.text(name), 0, true);
                            category.map_or(&[][..], |it| grammar.rules.of(it))
                        }
                        _ => grammar.rules_of_clause(clause),
                    };
                    let rule = rules.last().filter(|_| is_inside);
                    branches.extend(rule.map(|&rule| Branch::Open(rule)));
                    open.push(rule.copied());
                }
                Some(Event::Close(_)) => {
                    branches.extend(open.pop().flatten().map(|_| Branch::Close))
                }
                None => {}
            }
        }
        Some(Derivation { branches, is_as_written: true })
    }

    /// Whether a goal has a solution on the machine.
    pub fn has_solution(&mut self, grammar: &Grammar, goal: Value) -> bool {
        let first = |is_found: &mut bool, _: &mut Store, _: &Machine| {
            *is_found = true;
            false
        };
        self.solve(grammar, goal, Query::default(), first).0
    }
}

/// Whether the form of a parse is the input itself, up to its order where it has none.
fn says_whole_form(grammar: &Grammar, store: &mut Store, own: Value, input: Value) -> bool {
    if grammar.unordered.is_empty() || !store.heap.is_ground(own) {
        return grammar.is_formless() || is_variant(store, own, input);
    }
    crate::unordered::unify(grammar, &mut store.heap, own, input)
}

/// Whether a term is the input with variables for the input's own, one for one.
pub fn is_variant(store: &mut Store, term: Value, input: Value) -> bool {
    let (heap, symbols) = (&mut store.heap, &store.symbols);
    let variables: rustc_hash::FxHashSet<Value> = heap.variables(term).collect();
    let mark = heap.mark();
    let mut constants = rustc_hash::FxHashSet::default();
    let is_variant = heap.unify(term, input)
        && variables.iter().all(|&variable| {
            let symbol = heap.resolve(variable).symbol();
            symbol.is_some_and(|symbol| {
                symbols.kind(symbol) == Kind::FormVariable && constants.insert(symbol)
            })
        });
    heap.undo(mark);
    is_variant
}
