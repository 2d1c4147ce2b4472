//! The grammar with its arguments left out, which steers the size of a random run.
//!
//! With the weights as they are, many grammars would go on for ever more often than not. So each rule's
//! chance is multiplied by the chance that its daughters come to an end. That draws from the derivations
//! that end, with the odds between any two of them unchanged (Chi 1999), and needs no bound on depth.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::masses::{Masses, Shape};
use super::order::{Orderer, Turn};
use crate::budget;
use crate::grammar::{Grammar, ItemKind, Predicate, RuleId};

/// The category that stands for a phrase which is known only at run time. It has any words.
const UNKNOWN: usize = 0;

/// The height or distance of what cannot be reached.
pub const NEVER: u32 = u32::MAX;

/// What is known of a rule before it runs.
pub struct Plan {
    pub turns: Vec<Turn>,
    /// Its daughters are the phrases, in the order of their turns.
    pub shape: Shape,
    /// By item: the category that it calls, if that has rules.
    pub callees: Vec<Option<usize>>,
    /// The logarithm of its share of its predicate's weight.
    pub mass: f64,
    /// The same, given that the derivation ends.
    pub ending_mass: f64,
    /// The fewest levels of rules below it.
    pub height: u32,
}

pub struct Skeleton {
    pub masses: Masses,
    /// By rule.
    pub plans: Vec<Plan>,
    predicates: IndexSet<Option<Predicate>, FxBuildHasher>,
    /// By category: its rules, each with the sum of the chances up to it.
    sums: Vec<Vec<(RuleId, f64)>>,
}

/// By rule: the logarithm of its share of its predicate's weight.
pub fn shares(grammar: &Grammar, weight: impl Fn(RuleId) -> f64) -> Vec<f64> {
    let mut totals = rustc_hash::FxHashMap::<Predicate, f64>::default();
    for (id, rule) in grammar.rules.iter() {
        *totals.entry(rule.predicate).or_default() += weight(id);
    }
    let rules = grammar.rules.iter();
    rules.map(|(id, rule)| weight(id).ln() - totals[&rule.predicate].ln()).collect()
}

impl Skeleton {
    pub fn new(grammar: &Grammar, shares: &[f64]) -> Skeleton {
        let defined = grammar.rules.iter().map(|(_, rule)| Some(rule.predicate));
        let predicates = IndexSet::from_iter([None].into_iter().chain(defined));
        let mut masses = Masses::new(predicates.len());
        let half = 0.5f64.ln();
        masses.add_alternative(UNKNOWN, 0, half, 0, &[]);
        masses.add_alternative(UNKNOWN, 1, half, 1, &[UNKNOWN]);
        let mut skeleton = Skeleton { masses, plans: Vec::new(), predicates, sums: Vec::new() };
        let orderer = Orderer::new(grammar);
        for ((id, rule), &mass) in grammar.rules.iter().zip(shares) {
            let called = rule.items().map(|(item, term)| item.kind.predicate(term));
            let callees = Vec::from_iter(called.map(|it| skeleton.defined(it?)));
            let turns = orderer.turns(id);
            let daughters = turns.iter().filter_map(|&turn| match turn {
                Turn::Item(index) if rule.body[index].kind == ItemKind::Phrase => {
                    Some(callees[index].unwrap_or(UNKNOWN))
                }
                _ => None,
            });
            let daughters = Vec::from_iter(daughters);
            let words = rule.body.iter().filter(|item| item.kind == ItemKind::Word).count();
            let mother = skeleton.category(Some(rule.predicate));
            let shape =
                skeleton.masses.add_alternative(mother, id.index(), mass, words, &daughters);
            skeleton.plans.push(Plan {
                turns,
                shape,
                callees,
                mass,
                ending_mass: mass,
                height: NEVER,
            });
        }
        skeleton.favour_endings(grammar);
        skeleton
    }

    pub fn category(&self, predicate: Option<Predicate>) -> usize {
        self.predicates.get_index_of(&predicate).unwrap_or(UNKNOWN)
    }

    /// The category of a predicate that has rules.
    pub fn defined(&self, predicate: Predicate) -> Option<usize> {
        self.predicates.get_index_of(&Some(predicate))
    }

    fn favour_endings(&mut self, grammar: &Grammar) {
        let endings = self.chances_of_ending();
        let heights = self.heights();
        self.sums = vec![Vec::new(); self.predicates.len()];
        for (id, rule) in grammar.rules.iter() {
            let mother = self.category(Some(rule.predicate));
            let plan = &mut self.plans[id.index()];
            let daughters = self.masses.categories(plan.shape.daughters);
            plan.ending_mass += daughters.clone().map(|it| endings[it].ln()).sum::<f64>();
            plan.height = daughters.map(|it| heights[it]).max().unwrap_or(0);
            let before = self.sums[mother].last().map_or(0.0, |&(_, sum)| sum);
            self.sums[mother].push((id, before + plan.ending_mass.exp()));
        }
    }

    /// By category: the chance that a derivation ends, which is the least solution of its equation.
    fn chances_of_ending(&self) -> Vec<f64> {
        let mut chances = vec![0.0; self.predicates.len()];
        let mut rounds = 0;
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) && rounds < budget::ROUNDS_OF_ENDING {
            rounds += 1;
            for category in (0..chances.len()).rev() {
                let ends = |(shape, mass): (Shape, f64)| {
                    let daughters = self.masses.categories(shape.daughters);
                    mass.exp() * daughters.map(|it| chances[it]).product::<f64>()
                };
                let chance = self.masses.shapes(category).map(ends).sum::<f64>().min(1.0);
                has_changed |= chance > chances[category];
                chances[category] = chance;
            }
        }
        chances
    }

    fn heights(&self) -> Vec<u32> {
        let mut heights = vec![NEVER; self.predicates.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for category in (0..heights.len()).rev() {
                let below = self.masses.shapes(category).map(|(shape, _)| {
                    self.masses.categories(shape.daughters).map(|it| heights[it]).max().unwrap_or(0)
                });
                let height = below.min().unwrap_or(NEVER).saturating_add(1);
                has_changed |= height < heights[category];
                heights[category] = height;
            }
        }
        heights
    }

    /// The rule of a category that has no other.
    pub fn only_rule(&self, category: usize) -> Option<RuleId> {
        if let [(only, _)] = self.sums[category][..] { Some(only) } else { None }
    }

    /// Draws one of a category's rules for any length, without a look at each.
    pub fn draw_rule(&self, category: usize, random: &mut fastrand::Rng) -> Option<RuleId> {
        let sums = &self.sums[category];
        let point = random.f64() * sums.last()?.1;
        Some(sums.get(sums.partition_point(|&(_, sum)| sum <= point))?.0)
    }

    /// The ways from each category to some rules.
    pub fn route(&self, grammar: &Grammar, targets: &[RuleId]) -> Route {
        let mut route =
            Route { targets: targets.to_vec(), distances: vec![NEVER; self.predicates.len()] };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for id in grammar.ordinary_rules().map(|(id, _)| id).chain(targets.iter().copied()) {
                let distance = route.distance(self, id).saturating_add(1);
                let known = &mut route.distances[self.category(Some(grammar.rules[id].predicate))];
                has_changed |= distance < *known;
                *known = distance.min(*known);
            }
        }
        route
    }
}

/// Leads a run to one of some rules.
pub struct Route {
    pub targets: Vec<RuleId>,
    /// By category: the fewest rules down to a target.
    pub distances: Vec<u32>,
}

impl Route {
    pub fn distance(&self, skeleton: &Skeleton, rule: RuleId) -> u32 {
        if self.targets.contains(&rule) {
            return 0;
        }
        let callees = skeleton.plans[rule.index()].callees.iter().flatten();
        callees.map(|&it| self.distances[it]).min().unwrap_or(NEVER)
    }
}
