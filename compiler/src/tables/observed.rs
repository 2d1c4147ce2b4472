//! What a descend entry knows of a form, and the rules that this leaves possible.
//!
//! ```text
//! s(mod(S, ynq)) --> s(S), ['?'].     vp(X^mod(V, A)) --> vp(X^V), advp(A).
//! ```
//!
//! With `mod/2` alone observed, both rules are possible. With `ynq` as its second argument, one is.

use smallvec::SmallVec;

use super::{Builder, Demand, Inherited, Tables, TypeId};
use crate::invert::{CategoryId, InvertedRuleId};
use dcgen_prolog::term::{Heap, Place};

/// A place in a form: the arguments, counted from 0, that lead to it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position(pub SmallVec<[u16; 8]>);

impl Position {
    pub fn child(&self, argument: usize) -> Position {
        Position(self.0.iter().copied().chain([argument as u16]).collect())
    }

    /// The part of a form at this position.
    #[inline]
    pub(super) fn of(&self, form: Place, heap: &Heap) -> Place {
        self.0.iter().fold(form, |part, &index| heap.below(part, index))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observed {
    /// Parents first.
    pub(super) types: Vec<(Position, TypeId)>,
    /// Whether the part there is the piece that was handed down.
    pub(super) compared: Vec<(Position, bool)>,
    pub(super) inherited: Inherited,
}

impl Observed {
    pub(super) fn root(form_type: TypeId, inherited: Inherited) -> Observed {
        Observed { types: vec![(Position::default(), form_type)], compared: Vec::new(), inherited }
    }

    pub(super) fn with(&self, position: Position, outcome: TypeId) -> Observed {
        let mut observed = self.clone();
        match outcome {
            TypeId::SAME | TypeId::OTHER => {
                observed.compared.push((position, outcome == TypeId::SAME))
            }
            _ => observed.types.push((position, outcome)),
        }
        observed
    }

    pub fn at(&self, position: &Position) -> Option<TypeId> {
        self.types
            .iter()
            .find(|(observed, _)| observed == position)
            .map(|&(_, form_type)| form_type)
    }

    pub fn is_piece(&self, position: &Position) -> Option<bool> {
        self.compared
            .iter()
            .find(|(observed, _)| observed == position)
            .map(|&(_, is_piece)| is_piece)
    }
}

/// A category with its inherited variable, at a position.
type Question = (CategoryId, Option<usize>, Position);

struct Filter<'a, 'b> {
    tables: &'a mut Tables,
    builder: &'a mut Builder<'b>,
    observed: &'a Observed,
    answers: Vec<(Question, bool)>,
}

impl Tables {
    /// The items that can apply to a form of which this much has been seen.
    pub(super) fn admitted(
        &mut self,
        items: &[InvertedRuleId],
        observed: &Observed,
        builder: &mut Builder<'_>,
    ) -> Vec<InvertedRuleId> {
        let mut filter = Filter { tables: self, builder, observed, answers: Vec::new() };
        let is_admitted = |&item: &InvertedRuleId| {
            let inherited = observed.inherited.of(filter.tables.inverted[item].category);
            filter.admits_rule(item, inherited, &Position::default())
        };
        items.iter().copied().filter(is_admitted).collect()
    }
}

impl Filter<'_, '_> {
    fn admits_rule(
        &mut self,
        rule: InvertedRuleId,
        inherited: Option<usize>,
        at: &Position,
    ) -> bool {
        let observed = self.observed;
        let demanded = self.tables.demand(rule, inherited).map(|demand| match demand {
            Demand::Whole => at.clone(),
            Demand::Argument(argument) => at.child(argument.into()),
        });
        if demanded.is_some_and(|position| observed.is_piece(&position) == Some(false)) {
            return false;
        }
        let mut known =
            observed.types.iter().map(|it| &it.0).chain(observed.compared.iter().map(|it| &it.0));
        known.all(|position| match position.0.split_last() {
            Some((&argument, parent)) if *parent == *at.0 => {
                let inherited = self.tables.passed_on(rule, inherited, argument.into());
                let category = self.tables.category_at(rule, argument.into());
                category.is_none_or(|category| {
                    self.admits_category((category, inherited, position.clone()))
                })
            }
            _ => true,
        })
    }

    fn admits_category(&mut self, question: Question) -> bool {
        if let Some(&(_, admits)) = self.answers.iter().find(|(known, _)| *known == question) {
            return admits;
        }
        let (category, inherited, ref position) = question;
        let inversion = self.tables.inversion(category, self.builder);
        let of_type =
            self.observed.at(position).map(|it| self.tables.rules_for(category, it, self.builder));
        let rules = of_type.as_deref().unwrap_or(&inversion.rules);
        // A category that lacks rules must be reached, so that the user hears what was left out.
        let admits = !inversion.caveats.is_empty()
            || rules.iter().any(|&rule| self.admits_rule(rule, inherited, position));
        self.answers.push((question, admits));
        admits
    }
}
