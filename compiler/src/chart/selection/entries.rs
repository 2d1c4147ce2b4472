//! Enters a large lexicon by the names of the form, so that the forward chart does not try every word.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Selection, name_of};
use crate::chart::frame::Frame;
use crate::chart::{Filling, Way};
use crate::grammar::{Grammar, ItemKind, Predicate, Rule, RuleId};
use crate::search::Store;
use dcgen_prolog::term::{Symbol, Terms, Value};

/// Up to this many rules are tried one by one.
const FEW: usize = 16;

impl Selection {
    /// The rules that have no foreign name as the first rigid one in an argument.
    fn rules_for_form(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        predicate: Predicate,
        column: usize,
    ) -> Vec<RuleId> {
        let index = self.by_name.entry((predicate, column)).or_insert_with(|| {
            let mut index: FxHashMap<_, Vec<RuleId>> = FxHashMap::default();
            for &id in grammar.rules.of(predicate) {
                let terms = &grammar.rules[id].terms;
                let symbols =
                    terms.subterms(terms.arg(terms.root(0), column)).filter_map(Value::symbol);
                let rigid = symbols.filter(|&it| !self.vocabulary.is_glue(&store.symbols, it));
                // The innermost name is the likeliest to be a word's own.
                index.entry(rigid.last().map(|it| name_of(store, it))).or_default().push(id);
            }
            index
        });
        let keys = self.names.keys().copied().map(Some).chain([None]);
        let mut rules: Vec<RuleId> =
            keys.filter_map(|key| index.get(&key)).flatten().copied().collect();
        rules.sort_unstable();
        rules
    }

    /// The arguments of a rule's head that hold a part of the form.
    fn columns(&self, grammar: &Grammar, predicate: Predicate) -> impl Iterator<Item = usize> {
        let sorts = &self.vocabulary.sorts;
        (0..grammar.symbols.arity(predicate.symbol).into())
            .filter(move |&it| sorts.argument(predicate, it).is_some_and(|it| sorts.is_in_form(it)))
    }
}

/// Whether a variable of a rule ends up in a term, itself or by `=` and `=..`.
fn ends_up_in(rule: &Rule, variable: Value, term: Value) -> bool {
    let terms = &rule.terms;
    let builds = |(item, goal): (crate::grammar::Item, Value)| {
        item.kind == ItemKind::Goal
            && matches!(goal.symbol(), Some(Symbol::EQUALS | Symbol::UNIV))
            && terms.arg(goal, 0).is_var()
            && terms.contains(term, terms.arg(goal, 0))
            && terms.contains(terms.arg(goal, 1), variable)
    };
    terms.contains(term, variable) || rule.items().any(builds)
}

impl<'a> Filling<'a> {
    /// The rules to try for a call. Forward, a large lexicon is entered by the names of the form.
    pub(in crate::chart) fn candidates(
        &mut self,
        predicate: Predicate,
        goal: Value,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Cow<'a, [RuleId]> {
        let mut rules = self.grammar.rules.candidates(predicate, &self.store.heap, goal);
        if let Some(selection) =
            self.chart.selection.as_mut().filter(|_| self.way == Way::Forward && rules.len() > FEW)
        {
            for column in Vec::from_iter(
                selection.columns(self.grammar, predicate).filter(|&it| is_wanted(it)),
            ) {
                let selected =
                    selection.rules_for_form(self.grammar, self.store, predicate, column);
                rules = if selected.len() < rules.len() { selected.into() } else { rules };
            }
        }
        rules
    }

    /// The same for the facts that an item looks up, by the arguments that its rule passes on.
    pub(in crate::chart) fn facts_for(
        &mut self,
        frame: &Frame<'_>,
        index: usize,
        predicate: Predicate,
        goal: Value,
    ) -> Cow<'a, [RuleId]> {
        let (grammar, rule, mother) = (self.grammar, frame.rule, frame.rule.predicate);
        let own = rule
            .items()
            .nth(index - frame.base)
            .map(|it| it.1)
            .filter(|it| it.symbol() == goal.symbol());
        let selection = self.chart.selection.as_ref().filter(|_| self.way == Way::Forward);
        let columns = selection.into_iter().flat_map(|it| it.columns(grammar, mother));
        let heap = &self.store.heap;
        let is_wanted = |column: usize| {
            let wanted =
                || (1..=frame.call.2).flat_map(|root| heap.variables(frame.call.1.get(root)));
            !grammar.analysis.is_word_argument(mother, column)
                && wanted().any(|it| heap.contains(heap.arg(frame.call.0, column), it))
        };
        let meanings: SmallVec<[Value; 4]> =
            columns.filter(|&it| is_wanted(it)).map(|it| rule.terms.arg(rule.head(), it)).collect();
        self.candidates(predicate, goal, |column| {
            let variable = own.map(|own| rule.terms.arg(own, column)).filter(|it| it.is_var());
            variable.is_some_and(|variable| {
                meanings.iter().any(|&term| ends_up_in(rule, variable, term))
            })
        })
    }
}
