//! What a descend entry knows of a form, and the rules that this leaves possible.

use smallvec::SmallVec;

use super::{Builder, Demand, Given, Tables, TypeId};
use crate::invert::{CategoryId, InvertedRuleId};
use crate::term::{Heap, Place};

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
pub struct Seen {
    /// Parents first.
    pub(super) types: Vec<(Position, TypeId)>,
    /// Whether the part there is the piece that was handed down.
    pub(super) compared: Vec<(Position, bool)>,
    pub(super) given: Given,
}

impl Seen {
    pub(super) fn root(form_type: TypeId, given: Given) -> Seen {
        Seen { types: vec![(Position::default(), form_type)], compared: Vec::new(), given }
    }

    pub(super) fn with(&self, position: Position, outcome: TypeId) -> Seen {
        let mut seen = self.clone();
        match outcome {
            TypeId::SAME | TypeId::OTHER => seen.compared.push((position, outcome == TypeId::SAME)),
            _ => seen.types.push((position, outcome)),
        }
        seen
    }

    pub fn at(&self, position: &Position) -> Option<TypeId> {
        self.types.iter().find(|(seen, _)| seen == position).map(|&(_, form_type)| form_type)
    }

    pub fn is_piece(&self, position: &Position) -> Option<bool> {
        self.compared.iter().find(|(seen, _)| seen == position).map(|&(_, is_piece)| is_piece)
    }
}

/// A category with its given variable, at a position.
type Question = (CategoryId, Option<usize>, Position);

struct Filter<'a, 'b> {
    tables: &'a mut Tables,
    builder: &'a mut Builder<'b>,
    seen: &'a Seen,
    answers: Vec<(Question, bool)>,
}

impl Tables {
    /// The items that can apply to a form of which this much has been seen.
    pub(super) fn admitted(
        &mut self,
        items: &[InvertedRuleId],
        seen: &Seen,
        builder: &mut Builder<'_>,
    ) -> Vec<InvertedRuleId> {
        let mut filter = Filter { tables: self, builder, seen, answers: Vec::new() };
        let is_admitted = |&item: &InvertedRuleId| {
            let given = seen.given.of(filter.tables.inverted[item].category);
            filter.admits_rule(item, given, &Position::default())
        };
        items.iter().copied().filter(is_admitted).collect()
    }
}

impl Filter<'_, '_> {
    fn admits_rule(&mut self, rule: InvertedRuleId, given: Option<usize>, at: &Position) -> bool {
        let seen = self.seen;
        let demanded = self.tables.demand(rule, given).map(|demand| match demand {
            Demand::Whole => at.clone(),
            Demand::Argument(argument) => at.child(argument.into()),
        });
        if demanded.is_some_and(|position| seen.is_piece(&position) == Some(false)) {
            return false;
        }
        let mut known =
            seen.types.iter().map(|it| &it.0).chain(seen.compared.iter().map(|it| &it.0));
        known.all(|position| match position.0.split_last() {
            Some((&argument, parent)) if *parent == *at.0 => {
                let given = self.tables.passed_on(rule, given, argument.into());
                let category = self.tables.category_at(rule, argument.into());
                category.is_none_or(|category| {
                    self.admits_category((category, given, position.clone()))
                })
            }
            _ => true,
        })
    }

    fn admits_category(&mut self, question: Question) -> bool {
        if let Some(&(_, admits)) = self.answers.iter().find(|(known, _)| *known == question) {
            return admits;
        }
        let (category, given, ref position) = question;
        let inversion = self.tables.inversion(category, self.builder);
        let of_type =
            self.seen.at(position).map(|it| self.tables.rules_for(category, it, self.builder));
        let rules = of_type.as_deref().unwrap_or(&inversion.rules);
        // A category that lacks rules must be reached, so that the user hears what was left out.
        let admits = !inversion.caveats.is_empty()
            || rules.iter().any(|&rule| self.admits_rule(rule, given, position));
        self.answers.push((question, admits));
        admits
    }
}
