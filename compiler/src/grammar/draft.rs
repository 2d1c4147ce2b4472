//! The rules of a program while its grammar is being built.

use std::num::NonZeroU64;
use std::sync::Arc;

use dcgen_syntax::{FileId, Shelf};
use rustc_hash::FxHashSet;

use super::accumulators::Accumulator;
use super::lexicon::Classified;
use super::{Predicate, Rule};
use dcgen_prolog::term::{Symbol, Symbols};

pub(super) type Place = (FileId, u32);

/// A rule, and what building needs of it without following the pointer.
#[derive(Clone, Copy)]
pub(super) struct Lowered {
    /// The address of its clause, which the rule keeps alive.
    pub clause: usize,
    pub slot: u32,
    pub place: Option<Place>,
    /// Of a lexical entry.
    pub silhouette: Option<NonZeroU64>,
    pub class: Option<Classified>,
    /// Whether other rules stand for it in this grammar.
    pub is_replaced: bool,
}

pub(super) struct Draft {
    pub shelf: Shelf<Rule>,
    pub lowered: Vec<Lowered>,
    /// Those among them that have not been classified.
    pub new: Vec<usize>,
    /// The slots of all phrasal rules, and of one of each silhouette of lexical ones.
    representatives: Vec<u32>,
    silhouettes: FxHashSet<NonZeroU64>,
    /// Some of them by their last bits, which is quicker to ask.
    recent: [u64; 64],
}

impl Draft {
    pub fn new(shelf: Shelf<Rule>, capacity: usize) -> Draft {
        let (new, representatives, silhouettes) = Default::default();
        let lowered = Vec::with_capacity(capacity);
        Draft { shelf, lowered, new, representatives, silhouettes, recent: [0; _] }
    }

    pub fn add(&mut self, rule: Rule, place: Option<Place>) {
        let clause = Arc::as_ptr(&rule.clause) as usize;
        let silhouette = NonZeroU64::new(rule.silhouette).filter(|_| rule.is_lexical());
        let slot = self.shelf.add(rule);
        self.new.push(self.lowered.len());
        self.push(Lowered { clause, slot, place, silhouette, class: None, is_replaced: false });
    }

    #[inline]
    pub fn push(&mut self, lowered: Lowered) {
        let is_known = lowered.silhouette.is_some_and(|it| {
            std::mem::replace(&mut self.recent[it.get() as usize % 64], it.get()) == it.get()
                || !self.silhouettes.insert(it)
        });
        if !is_known {
            self.representatives.push(lowered.slot);
        }
        self.lowered.push(lowered);
    }

    pub fn rewrite(&mut self, accumulator: &Accumulator, symbols: &mut Symbols) {
        let (shelf, mut rules) = (&self.shelf, Vec::new());
        let is_its = |slot: u32| shelf[slot].predicate == accumulator.predicate;
        for lowered in self.lowered.iter_mut().filter(|it| !it.is_replaced && is_its(it.slot)) {
            lowered.is_replaced = true;
            let new = accumulator.rewrite(&shelf[lowered.slot], rules.is_empty(), symbols);
            rules.extend(new.into_iter().map(|rule| (rule, lowered.place)));
        }
        self.representatives.retain(|&slot| !is_its(slot));
        rules.into_iter().for_each(|(rule, place)| self.add(rule, place));
    }

    pub fn representatives(&self) -> impl Iterator<Item = &Rule> {
        self.representatives.iter().map(|&slot| &self.shelf[slot])
    }

    /// The functors in the arguments of the rules of some predicates.
    pub fn data(&self, predicates: &[Predicate]) -> Vec<Symbol> {
        let predicates: FxHashSet<_> = predicates.iter().collect();
        let rules = self.lowered.iter().map(|lowered| &self.shelf[lowered.slot]);
        rules.filter(|rule| predicates.contains(&rule.predicate)).flat_map(Rule::data).collect()
    }
}
