//! Inherited attributes: pieces of form that are handed down. The paper has no such thing.
//!
//! ```text
//! np(rel(N, S)) --> n(N), [that], s(S, gap(N)).     np(N, gap(N)) --> [].
//! ```
//!
//! On `rel(owl, see(ann, owl))`, the descent into `see(…)` carries `owl`, and finds the gap by it.
//!
//! A descent carries one piece. Where every item that expects a category has that piece as one of
//! the variables that it shares with it, the variable is *inherited*. The descend table can then compare
//! the piece with parts of the form before any of them is generated, and the category need not tell
//! its parent a value that the parent has.

use super::{Input, Tables};
use crate::invert::{CategoryId, InvertedRuleId};
use dcgen_prolog::term::{Heap, Terms, Value};

/// Only so many of the arguments of a form are handed down or compared.
pub(super) const MAX_ARGUMENTS: usize = 8;

/// Categories, in order, each with its inherited variable.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Inherited(Vec<(CategoryId, usize)>);

impl Inherited {
    pub fn of(&self, category: CategoryId) -> Option<usize> {
        self.0.iter().find(|inherited| inherited.0 == category).map(|inherited| inherited.1)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Where the piece for an argument comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// It is the piece that the form itself was handed.
    Above,
    Argument(u16),
    /// An argument of an argument that has been generated, and so has that shape.
    Inside(u16, u16),
}

/// The part of its form that a rule needs the piece to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    Whole,
    Argument(u16),
}

impl Demand {
    #[inline]
    pub(crate) fn is_met(self, Input { form, piece }: Input, heap: &Heap) -> bool {
        match self {
            Demand::Whole => heap.is_same_form(form, piece),
            Demand::Argument(index) => heap.is_same_form(heap.below(form, index), piece),
        }
    }
}

impl Tables {
    /// What is inherited by the categories of these items.
    pub(super) fn inherited_by(
        &self,
        items: &[InvertedRuleId],
        inherited: &Inherited,
    ) -> Inherited {
        let is_used = |&(category, _): &(CategoryId, usize)| {
            items.iter().any(|&item| self.inverted[item].category == category)
        };
        Inherited(inherited.0.iter().copied().filter(is_used).collect())
    }

    /// The piece to hand to an argument: the one that gives the most categories a variable.
    pub(super) fn hand_down(
        &self,
        items: &[InvertedRuleId],
        inherited: &Inherited,
        argument: usize,
    ) -> (Source, Inherited) {
        let mut categories = self.expected(items, argument);
        categories.retain(|&category| self.inverted[category].shared > 0);
        if categories.is_empty() {
            return (Source::Above, Inherited::default());
        }
        let variable_for = |source, category| {
            let users = || {
                items
                    .iter()
                    .filter(move |&&item| self.category_at(item, argument) == Some(category))
            };
            let is_piece = |&variable: &usize| {
                users().all(|&item| {
                    let own = inherited.of(self.inverted[item].category);
                    self.term_of(item, own, source)
                        == Some(self.inverted.passed(item, argument)[variable])
                })
            };
            Some((category, (0..self.inverted[category].shared).find(is_piece)?))
        };
        let arity = items
            .iter()
            .map(|&item| self.inverted[item].arity)
            .max()
            .unwrap_or(0)
            .min(MAX_ARGUMENTS);
        let inside = (0..argument.min(MAX_ARGUMENTS)).flat_map(|outer| {
            let shapes = items.iter().filter_map(|&item| self.inverted.arguments(item).get(outer));
            let arity = shapes.map(|shape| shape.arity()).max().unwrap_or(0).min(MAX_ARGUMENTS);
            (0..arity as u16).map(move |inner| Source::Inside(outer as u16, inner))
        });
        let sources =
            inside.chain((0..arity as u16).rev().map(Source::Argument)).chain([Source::Above]);
        let offers = sources.map(|source| {
            (
                source,
                Inherited(categories.iter().filter_map(|&it| variable_for(source, it)).collect()),
            )
        });
        offers
            .max_by_key(|(_, inherited)| inherited.0.len())
            .unwrap_or((Source::Above, Inherited::default()))
    }

    /// The variable of a rule that a source stands for.
    fn term_of(
        &self,
        rule: InvertedRuleId,
        inherited: Option<usize>,
        source: Source,
    ) -> Option<Value> {
        let term = match source {
            Source::Above => self.inverted.shared_values(rule)[inherited?],
            Source::Argument(index) => *self.inverted.arguments(rule).get(usize::from(index))?,
            Source::Inside(outer, inner) => {
                let shape = *self.inverted.arguments(rule).get(usize::from(outer))?;
                self.inverted[rule].terms.args(shape).nth(inner.into())?
            }
        };
        term.is_var().then_some(term)
    }

    /// The variable of an argument's category to which a rule passes its own piece on.
    pub(super) fn passed_on(
        &self,
        rule: InvertedRuleId,
        inherited: Option<usize>,
        argument: usize,
    ) -> Option<usize> {
        let piece = self.term_of(rule, inherited, Source::Above)?;
        self.inverted.passed(rule, argument).iter().position(|&term| term == piece)
    }

    pub(super) fn demand(&self, rule: InvertedRuleId, inherited: Option<usize>) -> Option<Demand> {
        let (terms, value) =
            (&self.inverted[rule].terms, self.inverted.shared_values(rule)[inherited?]);
        let is_piece = |&term: &Value| terms.identical(term, value);
        if is_piece(&terms.root(0)) {
            return Some(Demand::Whole);
        }
        let index = self.inverted.arguments(rule).iter().position(is_piece)?;
        Some(Demand::Argument(index as u16))
    }

    /// Whether a rule that meets its demand needs no unification and has nothing to tell its parent,
    /// provided that the same is true of its children.
    pub(super) fn is_silent(&self, id: InvertedRuleId, inherited: Option<usize>) -> bool {
        let (rule, values) = (&self.inverted[id], self.inverted.shared_values(id));
        let form = || self.inverted.arguments(id).iter().copied().chain([rule.terms.root(0)]);
        let is_free = |(index, &value): (usize, &Value)| {
            value.is_var()
                && !values[..index].contains(&value)
                && !form().any(|part| rule.terms.contains(part, value))
        };
        let demanded = inherited.filter(|_| self.demand(id, inherited).is_some());
        rule.always_applies
            && values.iter().enumerate().all(|value| Some(value.0) == demanded || is_free(value))
    }
}
