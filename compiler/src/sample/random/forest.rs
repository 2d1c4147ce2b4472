//! Draws derivations from a deduction's forest.
//!
//! The forest knows the features and the words of a pattern, which a run from the top would only meet by
//! luck. And nothing in it fails, so each derivation can be given exactly the same chance.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::masses::{Masses, NO_MASS, Shape, add, choose};
use crate::deduce::{Deduction, Piece};
use crate::forest::NodeId;
use crate::grammar::{ClassId, Entry, Grammar, RuleId};

use dcgen_prolog::term::{Heap, Symbol};

pub fn words_of(grammar: &Grammar, entry: Entry) -> impl Iterator<Item = Symbol> {
    grammar.rules[entry.rule].items().filter_map(|(_, word)| word.symbol())
}

/// What decides the chance of a derivation.
#[derive(Clone)]
pub enum Chance {
    Uniform,
    /// The shares of its rules.
    Weighted(Arc<[f64]>),
    /// The same among those of one length, and all lengths are equally likely.
    WeightedByLength(Arc<[f64]>),
}

impl Chance {
    fn of(&self, rule: RuleId) -> f64 {
        match self {
            Chance::Uniform => 0.0,
            Chance::Weighted(shares) | Chance::WeightedByLength(shares) => shares[rule.index()],
        }
    }
}

pub struct ForestDrawer<'a> {
    grammar: &'a Grammar,
    chart: &'a Deduction,
    chance: &'a Chance,
    masses: Masses,
    categories: FxHashMap<NodeId, usize>,
    shapes: FxHashMap<NodeId, Shape>,
    root: NodeId,
    lengths: RangeInclusive<usize>,
}

impl<'a> ForestDrawer<'a> {
    /// There is none if the forest is empty or the steps run out.
    pub fn new(
        grammar: &'a Grammar,
        chart: &'a Deduction,
        chance: &'a Chance,
        lengths: RangeInclusive<usize>,
        heap: &mut Heap,
    ) -> Option<Self> {
        let root = chart.root()?;
        let components = chart.forest().components([root]);
        let constituents = components.constituents();
        let mut drawer = ForestDrawer {
            grammar,
            chart,
            chance,
            masses: Masses::new(constituents.len()),
            categories: constituents.iter().copied().zip(0..).collect(),
            shapes: FxHashMap::default(),
            root,
            lengths,
        };
        for (category, &constituent) in constituents.iter().enumerate() {
            chart.forest().alternatives(constituent).for_each(|node| drawer.add(category, node));
        }
        drawer.masses.measure(*drawer.lengths.end(), heap).then_some(drawer)
    }

    fn add(&mut self, category: usize, node: NodeId) {
        let forest = self.chart.forest();
        let mut words = 0;
        let mut daughters = Vec::new();
        let mut mass_of_entries = None;
        for &piece in forest.parts(node) {
            match piece {
                Piece::Word(_) => words += 1,
                Piece::Daughter(daughter) => daughters.push(self.categories[&daughter]),
                Piece::AnyEntry(class) => {
                    words += words_of(self.grammar, self.grammar.lexicon.first_of(class)).count();
                    *mass_of_entries.get_or_insert(0.0) += self.entries(class).fold(NO_MASS, add);
                }
                _ => {}
            }
        }
        let mass =
            mass_of_entries.or(forest[node].rule.map(|it| self.chance.of(it))).unwrap_or(0.0);
        let shape = self.masses.add_alternative(category, node.index(), mass, words, &daughters);
        self.shapes.insert(node, shape);
    }

    fn entries(&self, class: ClassId) -> impl Iterator<Item = f64> + Clone {
        self.grammar.lexicon.of_class(class).iter().map(|entry| self.chance.of(entry.rule))
    }

    /// The words of a derivation, unless there is none of the lengths or the steps run out.
    pub fn draw(&self, heap: &mut Heap, random: &mut fastrand::Rng) -> Option<Vec<Symbol>> {
        let masses = self.lengths.clone().map(|length| {
            let mass = self.masses.of_category(self.categories[&self.root], length);
            let is_level = matches!(self.chance, Chance::WeightedByLength(_)) && mass != NO_MASS;
            if is_level { 0.0 } else { mass }
        });
        let length = self.lengths.start() + choose(masses, random)?;
        let mut words = Vec::new();
        let mut pending = vec![(Piece::Daughter(self.root), length)];
        while let Some((piece, length)) = pending.pop() {
            heap.spend(1).then_some(())?;
            match piece {
                Piece::Word(word) => words.push(word),
                Piece::AnyEntry(class) => {
                    let place = choose(self.entries(class), random)?;
                    words.extend(words_of(
                        self.grammar,
                        self.grammar.lexicon.of_class(class)[place],
                    ));
                }
                Piece::Daughter(constituent) => {
                    pending.extend(self.expand(constituent, length, random)?.into_iter().rev());
                }
                _ => {}
            }
        }
        Some(words)
    }

    /// The parts of one of a constituent's nodes, each with its share of a length.
    fn expand(
        &self,
        constituent: NodeId,
        length: usize,
        random: &mut fastrand::Rng,
    ) -> Option<Vec<(Piece, usize)>> {
        let node = NodeId::new(self.masses.draw(self.categories[&constituent], length, random)?);
        let shape = self.shapes[&node];
        let mut row = shape.daughters;
        let mut left = length - shape.words;
        let mut parts = Vec::new();
        for &piece in self.chart.forest().parts(node) {
            let mut own = 0;
            if let Piece::Daughter(_) = piece {
                own = self.masses.split(row, left, random)?;
                row = self.masses.rest(row);
                left -= own;
            }
            parts.push((piece, own));
        }
        Some(parts)
    }
}
