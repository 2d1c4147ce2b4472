//! Enters a large lexicon by the names of the form, so that a forward deduction does not try every word.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::Filter;
use super::vocabulary::RulesByName;
use crate::grammar::{Grammar, Predicate, RuleId};
use dcgen_prolog::term::{Symbols, Terms, Value};

impl Filter {
    /// The fewest of a predicate's rules that any argument leaves, of those whose values it would see.
    pub fn narrow<'a>(
        &mut self,
        grammar: &Grammar,
        symbols: &Symbols,
        predicate: Predicate,
        mut rules: Cow<'a, [RuleId]>,
        is_seen: impl Fn(usize) -> bool,
    ) -> Cow<'a, [RuleId]> {
        for column in self.columns(grammar, predicate).into_iter().filter(|&it| is_seen(it)) {
            let selected = self.rules_for_form(grammar, symbols, predicate, column);
            if selected.len() < rules.len() {
                self.has_dropped = true;
                rules = selected.into();
            }
        }
        rules
    }

    /// Some of a predicate's rules, among them all whose argument has no name that the form lacks.
    fn rules_for_form(
        &self,
        grammar: &Grammar,
        symbols: &Symbols,
        predicate: Predicate,
        column: usize,
    ) -> Vec<RuleId> {
        let mut indexes = self.vocabulary.rules_by_name.lock().unwrap_or_else(|it| it.into_inner());
        let index = indexes.entry((predicate, column)).or_insert_with(|| {
            let mut index = RulesByName::default();
            for &id in grammar.rules.of(predicate) {
                let terms = &grammar.rules[id].terms;
                let functors =
                    terms.subterms(terms.arg(terms.root(0), column)).filter_map(Value::symbol);
                // The innermost name is the likeliest to be a word's own.
                let name = functors.filter(|&it| !self.vocabulary.is_glue(symbols, it)).last();
                index.entry(name.map(|it| symbols.text(it).to_owned())).or_default().push(id);
            }
            index
        });
        let keys = self.names().map(|name| Some(symbols.text(name).to_owned())).chain([None]);
        let mut rules: Vec<RuleId> =
            keys.filter_map(|key| index.get(&key)).flatten().copied().collect();
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// The arguments of a predicate that hold a part of the form.
    pub fn columns(&self, grammar: &Grammar, predicate: Predicate) -> SmallVec<[usize; 4]> {
        let sorts = &self.vocabulary.sorts;
        let is_in_form = |&column: &usize| {
            sorts.argument(predicate, column).is_some_and(|it| sorts.is_in_form(it))
        };
        (0..grammar.symbols.arity(predicate.symbol).into()).filter(is_in_form).collect()
    }
}
