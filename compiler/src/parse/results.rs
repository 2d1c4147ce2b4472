//! The parses of the last sentence, from whichever parser has them: counted, as forms, or as
//! derivations.

use std::sync::Arc;

use dcgen_syntax::Term;
use num_bigint::BigUint;

use super::vocabulary::key;
use super::{Engine, Parser, failure};
use crate::budget::DERIVATIONS_TO_LIST;
use crate::caveat::Cause;
use crate::derivation::Derivation;
use crate::grammar::{Grammar, RuleId};
use crate::search::{Demands, Query, Store};
use dcgen_prolog::Halt;
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::{Symbol, Value};

impl Parser {
    pub(super) fn has_results(&self) -> bool {
        match self.engine {
            Engine::Machine => self.parses.count > 0,
            Engine::Lr => self.lr.has_parse(),
        }
    }

    /// Of the LR parser's forms, keeps those that Prolog prints as the sentence's first `length` bytes.
    pub(super) fn keep_printed_forms(&mut self, length: usize) {
        let grammar = &*self.grammar;
        let sentence = &self.sentence[..length];
        let forms = &mut self.parses.forms;
        self.lr.each_parse(&mut self.store, |store, form, _| {
            let text = store.write_form(grammar, form);
            if forms.contains(&text) {
                return true;
            }
            match prints(grammar, store, form, sentence) {
                Ok(()) => _ = forms.insert(text),
                Err(_) if self.misprint.is_some() => {}
                Err(instead) => self.misprint = Some(failure::misprint(sentence, &text, instead)),
            }
            forms.len() <= self.limits.sentences
        });
        self.parses.count = forms.len() as u64;
        self.engine = Engine::Machine;
        if self.has_results() {
            self.sentence.truncate(length);
        }
    }

    /// Whether the last sentence has its forms because Prolog prints them so, and not from Prolog's parse.
    fn is_by_printing(&self) -> bool {
        self.grammar.is_printer() && self.parses.readings.is_empty()
    }

    /// The number of parses of the last sentence.
    pub fn count(&mut self) -> BigUint {
        if self.engine == Engine::Lr {
            return self.lr.count();
        } else if self.grammar.is_printer() || self.grammar.database().left_recursive.is_empty() {
            return self.parses.count.into();
        }
        // Tables for left recursion have merged the parses that have one form.
        let mut count = 0u64;
        self.derivations(true, |_, _, _| {
            count += 1;
            true
        });
        count.max(self.parses.count).into()
    }

    /// Passes the form of each parse, on the store's heap, and its rules, until `visit` returns `false`.
    pub fn each_parse(&mut self, mut visit: impl FnMut(&mut Store, Value, &[RuleId]) -> bool) {
        if self.engine == Engine::Lr {
            return self.lr.each_parse(&mut self.store, visit);
        }
        let grammar = Arc::clone(&self.grammar);
        self.each_derivation(|store, form, derivation| {
            visit(store, form, &grammar.with_alternatives(derivation.rules()))
        });
    }

    /// So many distinct forms in print with their costs, cheapest first. There are none unless the
    /// parses are in a forest, and too many to list.
    pub fn cheapest_forms(
        &mut self,
        wanted: usize,
        cost_of: impl Fn(RuleId) -> i64,
    ) -> Vec<(String, i64)> {
        let is_large = self.engine == Engine::Lr && self.lr.count() > DERIVATIONS_TO_LIST.into();
        let Some(forest) = self.lr.forest().filter(|_| is_large) else { return Vec::new() };
        let grammar = &*self.grammar;
        let mut forms = indexmap::IndexMap::<String, i64>::new();
        self.store.heap.allow(self.limits.steps);
        forest.each_by_cost(&mut self.store, cost_of, |store, form, cost| {
            forms.entry(store.write_form(grammar, form)).or_insert(cost);
            forms.len() < wanted && !grammar.is_formless()
        });
        forms.into_iter().take(wanted).collect()
    }

    /// As [`Parser::each_parse`], with whole derivations, from Prolog's run.
    pub fn each_derivation(&mut self, visit: impl FnMut(&mut Store, Value, &Derivation) -> bool) {
        self.derivations(false, visit);
    }

    /// Without `all`, left recursion gives one derivation for each form, which is much quicker.
    pub fn derivations(
        &mut self,
        all: bool,
        mut visit: impl FnMut(&mut Store, Value, &Derivation) -> bool,
    ) {
        self.store.heap.allow(self.limits.steps);
        if self.engine == Engine::Lr {
            self.parses.readings = self.readings();
        }
        let grammar = &*self.grammar;
        let mut goes_on = true;
        if self.is_by_printing() {
            return self.lr.each_parse(&mut self.store, |store, form, _| {
                store.print(grammar, form, |store, words, derivation| {
                    let is_it =
                        is_same_sentence(grammar, &store.sentence(grammar, words), &self.sentence);
                    goes_on = !is_it || visit(store, form, &derivation);
                    !is_it
                });
                goes_on
            });
        }
        for words in &self.parses.readings {
            self.store.with_words(grammar, words, true, |store, words, _| {
                let Some((goal, form)) = store.start_goal(grammar, words) else { return };
                // Starting again with tables would pass the first derivations twice.
                let starts_with_tables = meets_left_recursion(grammar, store, goal);
                let query = Query {
                    records: true,
                    keeps_derivations: all,
                    starts_with_tables,
                    ..Query::default()
                };
                store.solve(grammar, goal, query, |_: &mut (), store, machine| {
                    let derivation = store.recorded(grammar, machine, words);
                    goes_on = derivation.is_none_or(|it| visit(store, form, &it));
                    goes_on
                });
            });
            if !goes_on {
                return;
            }
        }
    }

    /// The rules of a parse of the last sentence whose form unifies with this one, if there is any.
    pub fn has_form(&mut self, form: Term<'_>) -> Option<Vec<RuleId>> {
        let grammar = Arc::clone(&self.grammar);
        let mut found = None;
        let wanted = self.store.load_form(&grammar, form);
        if self.is_by_printing() {
            self.store.heap.allow(self.limits.steps);
            self.store.print(&grammar, wanted, |store, words, derivation| {
                let is_it =
                    is_same_sentence(&grammar, &store.sentence(&grammar, words), &self.sentence);
                found = is_it.then(|| grammar.with_alternatives(derivation.rules()));
                !is_it
            });
            return found;
        }
        let is_confirmed = |words: &Vec<Symbol>| {
            self.store.confirmation(&grammar, words, wanted, Demands::default()).parses > 0
        };
        if self.engine == Engine::Machine && !self.parses.readings.iter().any(is_confirmed) {
            return None;
        }
        self.each_parse(|store, form, rules| {
            let mark = store.heap.mark();
            found = crate::unordered::unify(&grammar, &mut store.heap, form, wanted)
                .then(|| rules.to_vec());
            store.heap.undo(mark);
            found.is_none()
        });
        found
    }

    /// The distinct forms of the last sentence in print, up to the limit on sentences.
    pub fn forms(&mut self) -> Vec<String> {
        let grammar = &*self.grammar;
        let forms = &mut self.parses.forms;
        let limit = self.limits.sentences;
        if self.engine == Engine::Lr {
            forms.clear();
            self.lr.each_parse(&mut self.store, |store, form, _| {
                forms.insert(store.write_form(grammar, form));
                forms.len() <= limit && !grammar.is_formless()
            });
        }
        if forms.len() > limit {
            self.store.note(Cause::Limit(Limit::Sentences), None);
        }
        forms.drain(..).take(limit).collect()
    }
}

pub(super) fn meets_left_recursion(grammar: &Grammar, store: &mut Store, goal: Value) -> bool {
    if grammar.database().left_recursive.is_empty() {
        return false;
    }
    let trial = Query { halts_on_left_recursion: true, ..Query::default() };
    let ((), halt) = store.solve(grammar, goal, trial, |_, _, _| true);
    halt == Some(Halt::LeftRecursion)
}

/// Whether a sentence as it was typed is one that the grammar prints.
fn is_same_sentence(grammar: &Grammar, printed: &str, typed: &str) -> bool {
    printed == typed
        || !grammar.is_text()
            && [printed, &crate::prose::as_prose(printed)].iter().any(|it| key(it) == key(typed))
}

/// The error is what Prolog prints for the form in place of the sentence, if anything.
fn prints(
    grammar: &Grammar,
    store: &mut Store,
    form: Value,
    sentence: &str,
) -> Result<(), Option<String>> {
    let mut result = Err(None);
    store.print(grammar, form, |store, words, _| {
        let printed = store.sentence(grammar, words);
        match &mut result {
            _ if is_same_sentence(grammar, &printed, sentence) => result = Ok(()),
            Err(first) => _ = first.get_or_insert(printed),
            Ok(()) => {}
        }
        result.is_err()
    });
    result
}
