//! The LR(0) automaton of the backbone, built as far as sentences need it.
//!
//! The whole can be quadratic in the grammar. So a state keeps only its kernel and the set of the
//! categories that it predicts, and a transition is worked out when it is first taken.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::backbone::{Backbone, LabelId, ProductionId};
use crate::grammar::Grammar;

/// A listing ends after so many items.
const MAX_LISTED_ITEMS: usize = 1 << 20;

/// A production, and how many of its daughters have been seen.
type Item = (ProductionId, usize);

#[derive(Clone)]
struct State {
    kernel: Arc<[Item]>,
    predicted: Arc<FixedBitSet>,
    reductions: Vec<ProductionId>,
    /// Those tried so far, sorted. Shifts and gotos alike.
    transitions: Vec<(LabelId, Option<u32>)>,
}

/// The first state is the one to start in.
#[derive(Clone, Default)]
pub(super) struct Automaton {
    states: Vec<State>,
    numbers: FxHashMap<Arc<[Item]>, u32>,
    /// For each component of [`Backbone::corners`], the labels that its phrases can begin with.
    corners: FxHashMap<usize, Arc<FixedBitSet>>,
    max_states: usize,
    /// Whether a state was left out for the limit.
    pub is_partial: bool,
}

fn next_label(backbone: &Backbone, (production, dot): Item) -> Option<LabelId> {
    backbone.productions[production.index()].daughters.get(dot).map(|it| it.label)
}

impl Automaton {
    /// Makes room for the states of a sentence, so that earlier ones do not make it pass the limit.
    pub fn prepare(&mut self, backbone: &Backbone, max_states: usize) {
        if self.states.is_empty() || self.is_partial || self.states.len() > max_states / 8 {
            *self = Automaton { max_states: max_states.max(1), ..Automaton::default() };
            let first = backbone.by_mother[Backbone::TOP.index()].iter().map(|&it| (it, 0));
            self.state(backbone, first.collect());
        }
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    #[inline]
    pub fn reductions(&self, state: u32) -> &[ProductionId] {
        &self.states[state as usize].reductions
    }

    fn state(&mut self, backbone: &Backbone, kernel: Vec<Item>) -> Option<u32> {
        if let Some(&known) = self.numbers.get(&kernel[..]) {
            return Some(known);
        }
        self.is_partial |= self.states.len() >= self.max_states;
        let number = (self.states.len() < self.max_states).then_some(self.states.len() as u32)?;
        let mut predicted = Arc::<FixedBitSet>::default();
        for label in kernel.iter().filter_map(|&item| next_label(backbone, item)) {
            if predicted.is_empty() {
                predicted = self.corners_of(backbone, label);
            } else if !predicted.contains(label.index()) {
                Arc::make_mut(&mut predicted).union_with(&self.corners_of(backbone, label));
            }
        }
        let complete = kernel.iter().filter(|&&item| next_label(backbone, item).is_none());
        let empty = backbone.empty_productions.iter();
        let empty =
            empty.filter(|it| predicted.contains(backbone.productions[it.index()].mother.index()));
        let reductions = complete.map(|it| it.0).chain(empty.copied()).collect();
        let kernel = Arc::<[Item]>::from(kernel);
        self.numbers.insert(Arc::clone(&kernel), number);
        self.states.push(State { kernel, predicted, reductions, transitions: Vec::new() });
        Some(number)
    }

    fn corners_of(&mut self, backbone: &Backbone, label: LabelId) -> Arc<FixedBitSet> {
        let component = |label: LabelId| backbone.corners[label.index()];
        if let Some(known) = self.corners.get(&component(label)) {
            return Arc::clone(known);
        }
        let (mut found, mut pending) =
            (FixedBitSet::with_capacity(backbone.labels.len()), vec![label]);
        while let Some(label) = pending.pop() {
            if found.put(label.index()) {
                continue;
            }
            match self.corners.get(&component(label)) {
                Some(known) => found.union_with(known),
                None => pending.extend(
                    backbone.by_mother[label.index()]
                        .iter()
                        .filter_map(|&it| next_label(backbone, (it, 0))),
                ),
            }
        }
        Arc::clone(self.corners.entry(component(label)).or_insert(Arc::new(found)))
    }

    #[inline]
    pub fn goto(&mut self, backbone: &Backbone, from: u32, label: LabelId) -> Option<u32> {
        let transitions = &self.states[from as usize].transitions;
        match transitions.binary_search_by_key(&label, |&(label, _)| label) {
            Ok(index) => transitions[index].1,
            Err(index) => {
                let to = self.follow(backbone, from, label);
                self.states[from as usize].transitions.insert(index, (label, to));
                to
            }
        }
    }

    #[cold]
    fn follow(&mut self, backbone: &Backbone, from: u32, label: LabelId) -> Option<u32> {
        let State { kernel, predicted, .. } = &self.states[from as usize];
        let own = kernel.iter().copied().filter(|&item| next_label(backbone, item) == Some(label));
        let begun = backbone.by_first[label.index()].iter();
        let begun =
            begun.filter(|it| predicted.contains(backbone.productions[it.index()].mother.index()));
        let moved = own.chain(begun.map(|&it| (it, 0))).map(|(it, dot)| (it, dot + 1));
        let mut kernel = Vec::from_iter(moved);
        kernel.sort_unstable();
        if kernel.is_empty() { None } else { self.state(backbone, kernel) }
    }

    /// The labels that a state can go on with, in order.
    pub fn labels(&self, state: u32) -> impl Iterator<Item = LabelId> + use<'_> {
        self.states[state as usize].predicted.ones().map(LabelId::new)
    }

    /// The kernel and its closure.
    fn items(&self, backbone: &Backbone, state: usize) -> Vec<Item> {
        let (mut items, mut seen) = (self.states[state].kernel.to_vec(), FxHashSet::default());
        for index in 0.. {
            let Some(&item) = items.get(index) else { break };
            if let Some(label) = next_label(backbone, item).filter(|&it| seen.insert(it)) {
                items.extend(backbone.by_mother[label.index()].iter().map(|&it| (it, 0)));
            }
        }
        items
    }

    /// The whole automaton in print, and whether a limit has cut it short.
    pub fn describe(
        grammar: &Grammar,
        backbone: &Backbone,
        max_states: usize,
    ) -> (Vec<StateText>, bool) {
        let (mut automaton, mut states, mut size) = (Automaton::default(), Vec::new(), 0);
        automaton.prepare(backbone, max_states);
        let item_text = |(production, dot): Item| {
            let production = &backbone.productions[production.index()];
            let mut parts = Vec::from_iter(
                production.daughters.iter().map(|it| backbone.name(grammar, it.label)),
            );
            parts.insert(dot, "•".to_owned());
            format!("{} => {}", backbone.name(grammar, production.mother), parts.join(" "))
        };
        while states.len() < automaton.len() && size <= MAX_LISTED_ITEMS {
            let state = states.len() as u32;
            let items =
                Vec::from_iter(automaton.items(backbone, states.len()).into_iter().map(item_text));
            size += items.len();
            let transitions =
                Vec::from_iter(automaton.labels(state)).into_iter().filter_map(|label| {
                    Some((
                        backbone.name(grammar, label),
                        automaton.goto(backbone, state, label)? as usize + 1,
                    ))
                });
            let transitions = transitions.collect();
            states.push(StateText {
                items,
                transitions,
                reduces: !automaton.reductions(state).is_empty(),
            });
        }
        let is_partial = automaton.is_partial || states.len() < automaton.len();
        (states, is_partial)
    }
}

/// A state in print. States are numbered from 1.
pub struct StateText {
    pub items: Vec<String>,
    pub transitions: Vec<(String, usize)>,
    pub reduces: bool,
}
