//! The LR(0) automaton of the backbone.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::backbone::{Backbone, LabelId, ProductionId};
use crate::grammar::Grammar;
use crate::show::{Graph, Line, Listing};

/// A production, and how many of its daughters have been seen.
type Item = (ProductionId, usize);

pub(super) struct State {
    items: Vec<Item>,
    /// Sorted. Shifts and gotos alike.
    pub transitions: Vec<(LabelId, u32)>,
    pub reductions: Vec<ProductionId>,
}

pub(super) struct Automaton {
    pub states: Vec<State>,
    pub is_partial: bool,
}

impl Automaton {
    pub fn new(backbone: &Backbone, max_states: usize) -> Automaton {
        let first: Vec<Item> = backbone.by_mother[Backbone::TOP.index()]
            .iter()
            .map(|&production| (production, 0))
            .collect();
        let (mut kernels, mut numbers) = (vec![first], FxHashMap::default());
        let mut automaton = Automaton { states: Vec::new(), is_partial: false };
        while let Some(kernel) = kernels.get_mut(automaton.states.len()) {
            let (mut items, mut done) = (std::mem::take(kernel), 0);
            let (mut moved, mut reductions) = (BTreeMap::<LabelId, Vec<Item>>::new(), Vec::new());
            while let Some(&(production, dot)) = items.get(done) {
                done += 1;
                let Some(next) = backbone.productions[production.index()].daughters.get(dot) else {
                    reductions.push(production);
                    continue;
                };
                let predict = || {
                    items.extend(
                        backbone.by_mother[next.label.index()]
                            .iter()
                            .map(|&production| (production, 0)),
                    );
                    Vec::new()
                };
                moved.entry(next.label).or_insert_with(predict).push((production, dot + 1));
            }
            let mut transitions = Vec::new();
            for (label, mut kernel) in moved {
                kernel.sort_unstable();
                if !numbers.contains_key(&kernel) && kernels.len() < max_states {
                    numbers.insert(kernel.clone(), kernels.len() as u32);
                    kernels.push(kernel.clone());
                }
                automaton.is_partial |= !numbers.contains_key(&kernel);
                transitions.extend(numbers.get(&kernel).map(|&to| (label, to)));
            }
            automaton.states.push(State { items, transitions, reductions });
        }
        automaton
    }

    #[inline]
    pub fn goto(&self, from: u32, label: LabelId) -> Option<u32> {
        let transitions = &self.states[from as usize].transitions;
        transitions
            .binary_search_by_key(&label, |&(label, _)| label)
            .ok()
            .map(|index| transitions[index].1)
    }

    pub fn listing(&self, grammar: &Grammar, backbone: &Backbone) -> Listing {
        let (mut lines, mut graph, mut states) = (Vec::<Line>::new(), Graph::default(), Vec::new());
        let item_text = |&(production, dot): &Item| {
            let production = &backbone.productions[production.index()];
            let mut parts: Vec<String> = production
                .daughters
                .iter()
                .map(|daughter| backbone.name(grammar, daughter.label))
                .collect();
            parts.insert(dot, "•".to_owned());
            format!("{} => {}", backbone.name(grammar, production.mother), parts.join(" "))
        };
        for (index, state) in self.states.iter().enumerate() {
            let transitions = state
                .transitions
                .iter()
                .map(|&(label, to)| (backbone.name(grammar, label), to as usize + 1));
            lines.extend((index > 0).then(Line::default));
            lines.push(format!("State {}", index + 1).into());
            lines.extend(state.items.iter().map(|item| format!("  {}", item_text(item)).into()));
            lines.extend(
                transitions.clone().map(|(label, to)| format!("    on {label} -> {to}").into()),
            );
            graph.add_node(
                index + 1,
                state.items.iter().map(item_text),
                !state.reductions.is_empty(),
            );
            transitions
                .clone()
                .for_each(|(label, to)| graph.add_edge(index + 1, to, &label, false));
            let transitions: Value =
                transitions.map(|(label, to)| json!({ "on": label, "to": to })).collect();
            states.push(json!({ "number": index + 1, "items": state.items.iter().map(item_text).collect::<Value>(), "transitions": transitions }));
        }
        Listing {
            lines,
            json: json!({ "states": states }),
            graph: Some(graph),
            is_partial: self.is_partial,
        }
    }
}
