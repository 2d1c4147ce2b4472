//! The forms of some words, which confirm or refute what a forest proposes.

use std::ops::ControlFlow;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::questions::Inquirer;
use crate::budget;
use crate::caveat::Caveat;
use crate::deduce::{Hole, Task};
use crate::search::{Query, Store};
use dcgen_prolog::term::{Packed, Symbol, Value};

type Forms = IndexSet<String, FxBuildHasher>;

impl Inquirer<'_> {
    /// Whether some words are a sentence.
    pub(super) fn is_sentence(&mut self, words: &[Symbol]) -> bool {
        self.each_form(words, None, 1, &mut |_, _| ControlFlow::Break(())).is_break()
    }

    /// Passes the distinct forms of some words that fit a pattern, in print, and so many at most.
    pub(super) fn each_form(
        &mut self,
        words: &[Symbol],
        pattern: Option<&Packed>,
        most: usize,
        visit: &mut dyn FnMut(&mut Store, String) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let grammar = self.grammar;
        let most = if grammar.is_formless() { 1 } else { most };
        let mut seen = FxHashSet::default();
        let mut flow = ControlFlow::Continue(());
        // Tells whether more are wanted.
        let mut pass = |store: &mut Store, text: String| {
            if flow.is_continue() && seen.len() < most && seen.insert(text.clone()) {
                flow = visit(store, text);
            }
            flow.is_continue() && seen.len() < most
        };
        if grammar.is_printer() {
            self.deduce_forms(words, |store, form| {
                if store.prints(grammar, form, |printed| printed == words) {
                    store.write_if_it_fits(grammar, form, pattern).map(|text| pass(store, text));
                }
            });
        } else if grammar.meaning().is_pure {
            for text in self.pure_forms(words, pattern, most) {
                pass(self.store, text);
            }
        } else {
            self.parse(words, pattern, pass);
        }
        flow
    }

    /// In a pure grammar the order of goals makes no difference, so a run that does not end soon is no
    /// reason to wait.
    fn pure_forms(&mut self, words: &[Symbol], pattern: Option<&Packed>, most: usize) -> Forms {
        let grammar = self.grammar;
        let known = self.store.caveats.len();
        let mut forms = Forms::default();
        let end = self.store.heap.steps().saturating_add(budget::first_turn(words.len()));
        let limit = self.store.heap.restrict(end);
        self.parse(words, pattern, |_, text| {
            forms.insert(text);
            forms.len() < most
        });
        let has_ended = !self.store.heap.is_exhausted();
        self.store.heap.release(limit);
        if !has_ended {
            self.store.caveats.truncate(known);
            self.deduce_forms(words, |store, form| {
                forms.extend(store.write_if_it_fits(grammar, form, pattern))
            });
        }
        forms
    }

    /// Passes the forms that Prolog finds for some words and that fit a pattern, until `visit` returns `false`.
    fn parse(
        &mut self,
        words: &[Symbol],
        pattern: Option<&Packed>,
        mut visit: impl FnMut(&mut Store, String) -> bool,
    ) {
        let grammar = self.grammar;
        self.store.with_words(grammar, words, true, |store, words, _| {
            let Some((goal, form)) = store.start_goal(grammar, words) else { return };
            store.solve(grammar, goal, Query::default(), |_: &mut (), store, _| {
                store.write_if_it_fits(grammar, form, pattern).is_none_or(|text| visit(store, text))
            });
        });
    }

    /// Parses some words by deduction, on the pure reading.
    fn deduce_forms(&mut self, words: &[Symbol], visit: impl FnMut(&mut Store, Value)) {
        let words = Some(words.iter().map(|&word| Hole::Word(word)).collect());
        let task = Task { words, bound: budget::BOUND_FOR_PARSING, ..Task::default() };
        let mut chart = self.begin(task);
        if !self.run_for(&mut chart, u64::MAX) {
            return;
        }
        for Caveat { cause, origin } in chart.verdict().caveats() {
            self.store.note(cause.clone(), *origin);
        }
        // Nothing confirms the forms of a pure grammar, so none that rests on a skipped goal is passed.
        match chart.obstacle().filter(|_| self.grammar.meaning().is_pure) {
            Some(goal) => self.store.note(goal.cause.clone(), goal.origin),
            None => chart.each_form(self.grammar, self.known, self.store, visit),
        }
    }
}
