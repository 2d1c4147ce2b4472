//! What a forward deduction asks of its [filter](super::filter).

use std::borrow::Cow;

use smallvec::SmallVec;

use super::filter::NewAnswer;
use super::ids::TableId;
use super::item::Item;
use super::work::Work;
use crate::grammar::{ItemKind, Predicate, Rule, RuleId, RuleSet};
use dcgen_prolog::term::{Roots, Symbol, Terms, Value};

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

impl<'a> Work<'a> {
    /// The usage of the answer that an item has come to, unless that cannot be a part of the form.
    pub(super) fn admit_answer(
        &mut self,
        item: &Item<'a>,
        daughters: &[u32],
        values: &[Value],
    ) -> Option<u32> {
        let table = &self.chart.tables[item.table.index()];
        let answer = NewAnswer {
            table: item.table,
            predicate: table.call.predicate,
            key: table.key.of(&self.chart.cells),
            wanted: table.call.wanted.roots(),
            values,
        };
        self.chart.filter.as_mut()?.admit_answer(self.grammar, self.store, &answer, daughters)
    }

    fn narrow(
        &mut self,
        predicate: Predicate,
        rules: Cow<'a, [RuleId]>,
        is_seen: impl Fn(usize) -> bool,
    ) -> Cow<'a, [RuleId]> {
        match &mut self.chart.filter {
            Some(filter) => {
                filter.narrow(self.grammar, &self.store.symbols, predicate, rules, is_seen)
            }
            None => rules,
        }
    }

    /// Narrows the rules to try for a call, by the arguments that its caller wants whole.
    pub(super) fn rules_for_form(
        &mut self,
        table: TableId,
        key: Roots,
        rules: Cow<'a, [RuleId]>,
    ) -> Cow<'a, [RuleId]> {
        if rules.len() <= RuleSet::FEW {
            return rules;
        }
        let call = self.chart.tables[table.index()].call;
        let heap = &self.store.heap;
        let goal = heap.resolve(key.get(0));
        let is_wanted = |arg: Value| {
            arg.is_var() && call.wanted.roots().any(|root| heap.contains(key.get(root), arg))
        };
        let wanted: SmallVec<[bool; 8]> = heap.args(goal).map(is_wanted).collect();
        self.narrow(call.predicate, rules, |column| wanted[column])
    }

    /// The same for the facts that an item looks up, by the arguments that its rule passes on.
    pub(super) fn facts_for_form(
        &mut self,
        item: &Item<'a>,
        index: usize,
        facts: Cow<'a, [RuleId]>,
    ) -> Cow<'a, [RuleId]> {
        let goal = item.goals[index];
        let (Some(filter), Some(predicate)) = (&self.chart.filter, goal.kind.predicate(goal.term))
        else {
            return facts;
        };
        if facts.len() <= RuleSet::FEW || !goal.is_whole_item {
            return facts;
        }
        let rule = item.rule;
        let heap = &self.store.heap;
        let call = heap.resolve(item.call.get(0));
        let is_wanted = |&column: &usize| {
            let mut wanted = self.wanted_of_call(item).flat_map(|term| heap.variables(term));
            !self.grammar.analysis.is_word_argument(rule.predicate, column)
                && wanted.any(|variable| heap.contains(heap.arg(call, column), variable))
        };
        let columns = filter.columns(self.grammar, rule.predicate).into_iter().filter(is_wanted);
        let meanings: SmallVec<[Value; 4]> =
            columns.map(|it| rule.terms.arg(rule.head(), it)).collect();
        let written = rule.terms.root(1 + goal.source as usize);
        self.narrow(predicate, facts, |column| {
            let variable = rule.terms.arg(written, column);
            variable.is_var() && meanings.iter().any(|&term| ends_up_in(rule, variable, term))
        })
    }
}
