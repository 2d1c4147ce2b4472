//! Semantic lookahead (Section 6): descend entries that look below a form's functor.
//!
//! An entry is a decision tree that tests the type at one position at a time. A test pays if it can
//! rule out items that would have had an earlier argument generated in vain, as `ynq` in
//! `mod(_, ynq)` rules out that the first argument is a verb phrase. Before that, it compares
//! parts of the form with the piece that was handed down, which finds the gap of a relative clause.

use std::collections::VecDeque;

use super::inherited::MAX_ARGUMENTS;
use super::{Builder, Descent, FormType, Input, Observed, Position, Row, SetId, Tables, TypeId};
use crate::invert::{CategoryId, InvertedRuleId, Pattern};
use dcgen_prolog::term::Place;

/// How many tests `auto` may add to the tables.
const TEST_BUDGET: usize = 8192;
/// How deep `auto` looks with no form to go by, and how many types it tries for one entry.
const BLIND_DEPTH: usize = 3;
const BLIND_EFFORT: usize = 96;
/// How many parts of a training form are tried for one entry.
const TRAINING_EFFORT: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lookahead {
    /// Every position down to this depth. 0 looks at the functor alone.
    Depth(usize),
    /// Only where it removes choices.
    #[default]
    Auto,
}

impl std::str::FromStr for Lookahead {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "auto" => Ok(Lookahead::Auto),
            _ => text
                .parse()
                .map(Lookahead::Depth)
                .map_err(|_| format!("`{text}` is neither a depth nor `auto`")),
        }
    }
}

impl std::fmt::Display for Lookahead {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Lookahead::Depth(depth) => depth.fmt(formatter),
            Lookahead::Auto => formatter.write_str("auto"),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Test {
    pub position: Position,
    /// Whether it compares the part there with the piece handed down, rather than look at its type.
    pub is_comparison: bool,
    pub row: Row,
    /// The items and the knowledge before the test.
    pub items: Vec<InvertedRuleId>,
    pub observed: Observed,
}

impl Test {
    pub fn of_type(position: Position, items: Vec<InvertedRuleId>, observed: Observed) -> Test {
        Test { position, is_comparison: false, row: Row::default(), items, observed }
    }

    pub fn comparison(position: Position, items: Vec<InvertedRuleId>, observed: Observed) -> Test {
        Test { is_comparison: true, ..Test::of_type(position, items, observed) }
    }
}

/// An entry at the most looks at this many positions, however deep the lookahead.
const MAX_TESTS_IN_ENTRY: usize = 32;
/// Each comparison doubles an entry.
const MAX_COMPARISONS_IN_ENTRY: usize = 5;

impl Tables {
    pub(super) fn add_test(&mut self, test: Test) -> Descent {
        self.tests.push(test);
        Descent::Test(self.tests.len() as u32 - 1)
    }

    /// The form, or the first of its arguments, that some item needs to be the piece handed down.
    pub(super) fn next_comparison(
        &mut self,
        items: &[InvertedRuleId],
        observed: &Observed,
        builder: &mut Builder<'_>,
    ) -> Option<Position> {
        if observed.inherited.is_empty()
            || self.lookahead == Lookahead::Depth(0)
            || observed.compared.len() == MAX_COMPARISONS_IN_ENTRY
            || self.tests.len() >= TEST_BUDGET
        {
            return None;
        }
        let (whole, arity) = (Position::default(), self.types.get(observed.types[0].1).arity);
        let arguments = (0..MAX_ARGUMENTS.min(arity.into())).map(|argument| whole.child(argument));
        std::iter::once(whole.clone()).chain(arguments).find(|position| {
            let differs = observed.with(position.clone(), TypeId::OTHER);
            observed.is_piece(position).is_none()
                && self.admitted(items, &differs, builder).len() < items.len()
        })
    }

    /// The unseen positions just below the seen ones, shallowest first.
    fn frontier(&self, observed: &Observed) -> Vec<Position> {
        let below = observed.types.iter().flat_map(|(position, form_type)| {
            (0..self.types.get(*form_type).arity.into()).map(|argument| position.child(argument))
        });
        below.filter(|position| observed.at(position).is_none()).collect()
    }

    /// The position that an entry looks at next, if any.
    pub(super) fn next_test(
        &mut self,
        items: &[InvertedRuleId],
        observed: &Observed,
        builder: &mut Builder<'_>,
    ) -> Option<Position> {
        if observed.types.len() > MAX_TESTS_IN_ENTRY {
            return None;
        }
        match self.lookahead {
            Lookahead::Depth(_) if self.tests.len() >= builder.limits.states => None,
            Lookahead::Depth(depth) => self.frontier(observed).into_iter().find(|position| {
                position.0.len() <= depth
                    && !self.categories_at(items, observed, position, builder).is_empty()
            }),
            Lookahead::Auto if self.tests.len() >= TEST_BUDGET => None,
            Lookahead::Auto => self.useful_test(items, observed, builder),
        }
    }

    /// Iterative deepening: the first step of the shortest line of tests that removes a choice.
    fn useful_test(
        &mut self,
        items: &[InvertedRuleId],
        observed: &Observed,
        builder: &mut Builder<'_>,
    ) -> Option<Position> {
        let starts = self.contested(items, observed).into_iter();
        let mut lines: VecDeque<_> =
            starts.map(|first| (first.clone(), first, observed.clone())).collect();
        let mut effort = 0;
        while let Some((first, position, observed)) = lines.pop_front() {
            let categories = self.categories_at(items, &observed, &position, builder);
            if position.0.len() > BLIND_DEPTH || categories.len() < 2 && position.0.len() > 1 {
                continue;
            }
            for form_type in self.first_types(&categories, builder) {
                effort += 1;
                if effort > BLIND_EFFORT {
                    return None;
                }
                let observed = observed.with(position.clone(), form_type);
                if self.removes_a_choice(items, &observed, &position, builder) {
                    return Some(first);
                }
                let arguments = 0..self.types.get(form_type).arity.into();
                lines.extend(
                    arguments.map(|argument| {
                        (first.clone(), position.child(argument), observed.clone())
                    }),
                );
            }
        }
        None
    }

    /// The unseen positions in arguments on which the items differ, after an argument for which
    /// they have a choice.
    fn contested(&self, items: &[InvertedRuleId], observed: &Observed) -> Vec<Position> {
        let arity = self.types.get(observed.types[0].1).arity.into();
        let Some(choice) = (0..arity).find(|&argument| self.has_choice(items, argument)) else {
            return Vec::new();
        };
        let mut positions = self.frontier(observed);
        positions.retain(|position| {
            let argument = usize::from(position.0[0]);
            argument > choice
                && items.iter().any(|&item| {
                    self.category_at(item, argument) != self.category_at(items[0], argument)
                })
        });
        positions
    }

    fn has_choice(&self, items: &[InvertedRuleId], argument: usize) -> bool {
        let phrase = |item| {
            self.category_at(item, argument)
                .filter(|&category| !self.inverted[category].goals.is_empty())
        };
        items.iter().any(|&item| phrase(item) != phrase(items[0]))
    }

    /// Whether, with this much seen, fewer phrases are generated for the arguments before `position`.
    fn removes_a_choice(
        &mut self,
        items: &[InvertedRuleId],
        observed: &Observed,
        position: &Position,
        builder: &mut Builder<'_>,
    ) -> bool {
        let left = self.admitted(items, observed, builder);
        let phrases = |items, argument| {
            self.expected(items, argument)
                .iter()
                .filter(|&&category| !self.inverted[category].goals.is_empty())
                .count()
        };
        (1..items.len()).contains(&left.len())
            && (0..position.0[0].into())
                .any(|argument| phrases(&left, argument) < phrases(items, argument))
    }

    /// The categories that the items can expect at a position whose parents have been seen.
    pub(super) fn categories_at(
        &mut self,
        items: &[InvertedRuleId],
        observed: &Observed,
        position: &Position,
        builder: &mut Builder<'_>,
    ) -> Vec<CategoryId> {
        let mut categories = self.expected(items, position.0[0].into());
        for depth in 1..position.0.len() {
            let Some(form_type) = observed.at(&Position(position.0[..depth].into())) else { break };
            let rules = categories
                .iter()
                .flat_map(|&category| self.rules_for(category, form_type, builder).to_vec());
            let rules: Vec<_> = rules.collect();
            categories = self.expected(&rules, position.0[depth].into());
        }
        categories
    }

    /// The types of the forms that some categories have rules for.
    pub(super) fn first_types(
        &mut self,
        categories: &[CategoryId],
        builder: &mut Builder<'_>,
    ) -> Vec<TypeId> {
        let (mut types, mut patterns) = (Vec::new(), rustc_hash::FxHashSet::default());
        for &category in categories {
            for &rule in &self.inversion(category, builder).rules {
                let pattern = self.inverted[rule].pattern;
                match pattern {
                    _ if !patterns.insert(pattern) => {}
                    Pattern::Functor(symbol) => {
                        types.push(self.types.of_symbol(
                            symbol,
                            self.inverted[rule].arity as u16,
                            builder.grammar,
                        ));
                    }
                    Pattern::Class(class) => {
                        types.extend(self.types.with_class(class, builder.grammar))
                    }
                    Pattern::Arity(arity) => {
                        types.push(self.types.intern(FormType { arity, ..FormType::default() }))
                    }
                    Pattern::Any => types.push(self.types.intern(FormType::default())),
                }
            }
        }
        let mut listed = rustc_hash::FxHashSet::default();
        types.retain(|&form_type| listed.insert(form_type));
        types
    }

    /// Deepens the entry for a form that occurs, for as long as its own parts remove choices.
    pub(crate) fn train(&mut self, expects: SetId, input: Input, builder: &mut Builder<'_>) {
        while self.lookahead == Lookahead::Auto && self.tests.len() < TEST_BUDGET {
            let Some(state) =
                self.descend(expects, input, builder).filter(|&state| self[state].items.len() > 1)
            else {
                return;
            };
            let (slot, _) = self.look_up(expects, input, &builder.store.heap);
            let (items, observed) = (self[state].items.to_vec(), self.observed_at(slot));
            let Some(position) = self.test_for(&items, &observed, input.form, builder) else {
                return;
            };
            let test = self.add_test(Test::of_type(position, items, observed));
            self.fill(slot, test);
        }
    }

    /// Like [`Tables::useful_test`], with the types that one form has.
    fn test_for(
        &mut self,
        items: &[InvertedRuleId],
        observed: &Observed,
        form: Place,
        builder: &mut Builder<'_>,
    ) -> Option<Position> {
        let starts = self
            .contested(items, observed)
            .into_iter()
            .filter(|_| observed.types.len() <= MAX_TESTS_IN_ENTRY);
        let mut lines: VecDeque<_> =
            starts.map(|first| (first.clone(), first, observed.clone())).collect();
        for _ in 0..TRAINING_EFFORT {
            let (first, position, observed) = lines.pop_front()?;
            let part = builder.store.heap.at(position.of(form, &builder.store.heap));
            let form_type =
                self.types.of_symbol(super::functor(part), part.arity() as u16, builder.grammar);
            let observed = observed.with(position.clone(), form_type);
            if self.removes_a_choice(items, &observed, &position, builder) {
                return Some(first);
            }
            lines.extend(
                (0..part.arity())
                    .map(|argument| (first.clone(), position.child(argument), observed.clone())),
            );
        }
        None
    }
}
