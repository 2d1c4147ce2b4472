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
    /// By category: the running sum of its rules' chances.
    sums: Vec<Vec<f64>>,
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
        masses.add_alternative(UNKNOWN, half, 0, &[]);
        masses.add_alternative(UNKNOWN, half, 1, &[UNKNOWN]);
        let mut skeleton = Skeleton { masses, plans: Vec::new(), predicates, sums: Vec::new() };
        let orderer = Orderer::new(grammar);
        for ((_, rule), &mass) in grammar.rules.iter().zip(shares) {
            let turns = orderer.turns(rule);
            let daughters = turns.iter().filter_map(|&turn| match turn {
                Turn::Item(index) if rule.body[index].kind == ItemKind::Phrase => {
                    Some(skeleton.category(ItemKind::Phrase.predicate(rule.terms.root(1 + index))))
                }
                _ => None,
            });
            let daughters = Vec::from_iter(daughters);
            let words = rule.body.iter().filter(|item| item.kind == ItemKind::Word).count();
            let mother = skeleton.category(Some(rule.predicate));
            let shape = skeleton.masses.add_alternative(mother, mass, words, &daughters);
            skeleton.plans.push(Plan { turns, shape, mass, ending_mass: mass, height: NEVER });
        }
        skeleton.favour_endings(grammar);
        skeleton
    }

    pub fn category(&self, predicate: Option<Predicate>) -> usize {
        self.predicates.get_index_of(&predicate).unwrap_or(UNKNOWN)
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
            let before = self.sums[mother].last().copied().unwrap_or(0.0);
            self.sums[mother].push(before + plan.ending_mass.exp());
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

    /// Draws the place of a rule among all of a predicate's, without a look at each.
    pub fn draw_rule(&self, predicate: Predicate, random: &mut fastrand::Rng) -> Option<usize> {
        let sums = &self.sums[self.category(Some(predicate))];
        let point = random.f64() * sums.last()?;
        Some(sums.partition_point(|&sum| sum <= point)).filter(|&place| place < sums.len())
    }

    /// The category that an item of a rule calls, if it has rules.
    pub fn callee(&self, grammar: &Grammar, rule: RuleId, index: usize) -> Option<usize> {
        let rule = &grammar.rules[rule];
        let predicate = rule.body[index].kind.predicate(rule.terms.root(1 + index))?;
        self.predicates.get_index_of(&Some(predicate))
    }

    /// The ways from each category to some rules.
    pub fn route(&self, grammar: &Grammar, targets: &[RuleId]) -> Route {
        let mut route =
            Route { targets: targets.to_vec(), distances: vec![NEVER; self.predicates.len()] };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for id in grammar.ordinary_rules().map(|(id, _)| id).chain(targets.iter().copied()) {
                let distance = route.distance(self, grammar, id).saturating_add(1);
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
    pub fn distance(&self, skeleton: &Skeleton, grammar: &Grammar, rule: RuleId) -> u32 {
        if self.targets.contains(&rule) {
            return 0;
        }
        let items = 0..grammar.rules[rule].body.len();
        let callees = items.filter_map(|index| skeleton.callee(grammar, rule, index));
        callees.map(|it| self.distances[it]).min().unwrap_or(NEVER)
    }
}
