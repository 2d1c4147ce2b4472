//! The generalised LR parser, on a graph-structured stack.
//!
//! A reduction goes down the stack one edge at a time, and each such step is taken once for a
//! position. A step that waits at a vertex of the current position is taken again over edges that
//! the vertex gains later, which is what empty rules, hidden left recursion and cycles need.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Compiled;
use super::automaton::Automaton;
use super::backbone::{Backbone, LabelId, Labels, Production, ProductionId};
use super::words::Lattice;
use crate::search::Store;

/// So many edges of a vertex are searched one by one.
const FEW_EDGES: usize = 16;

/// A constituent of the backbone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Completion {
    pub start: u32,
    pub end: u32,
    pub mother: LabelId,
    pub source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    /// An edge of the lattice.
    Word(u32),
    Production(ProductionId),
}

#[derive(Clone)]
struct Vertex {
    state: u32,
    position: u32,
    below: SmallVec<[u32; 2]>,
    /// The reductions that have gone down from here while it was at the current position.
    passed: SmallVec<[(ProductionId, u32); 2]>,
}

#[derive(Clone, Default)]
pub(super) struct Recogniser {
    pub automaton: Automaton,
    vertices: Vec<Vertex>,
    /// For each state, the vertex that it had last.
    by_state: Vec<u32>,
    /// Where the vertices of the current position start.
    level: usize,
    /// The labels of the next word. A reduction that none of them can follow is not made.
    ahead: Labels,
    /// The vertices of the last position that had any.
    furthest: std::ops::Range<usize>,
    /// A production, how many daughters are still to be popped, and the vertex reached.
    steps: Vec<(ProductionId, u32, u32)>,
    taken: FxHashSet<(ProductionId, u32, u32)>,
    /// Those from the current position, beyond the first few of each vertex.
    further_edges: FxHashSet<(u32, u32)>,
    edge_count: usize,
    /// The end of a shifted word, the state after it, and the vertex before it.
    shifts: Vec<(u32, u32, u32)>,
    /// Each once.
    pub chart: Vec<Completion>,
}

impl Recogniser {
    /// Tells whether the backbone derives the whole sentence. If not, it goes through it again
    /// without looking ahead, to reach all the states that say what could have come.
    pub fn run(&mut self, compiled: &Compiled, lattice: &Lattice, store: &mut Store) -> bool {
        self.pass(compiled, lattice, store, 0)
            || !store.heap.is_exhausted() && self.pass(compiled, lattice, store, Labels::MAX)
    }

    fn pass(
        &mut self,
        compiled: &Compiled,
        lattice: &Lattice,
        store: &mut Store,
        assumed: Labels,
    ) -> bool {
        self.vertices.clear();
        self.shifts.clear();
        self.chart.clear();
        self.steps.clear();
        self.edge_count = 0;
        let (length, mut next_edge) = (lattice.pieces.len() as u32, 0);
        for position in 0..=length {
            self.level = self.vertices.len();
            self.taken.clear();
            self.further_edges.clear();
            let next = lattice.edges[next_edge..].iter().take_while(|edge| edge.start == position);
            let end = if position == length { Backbone::TOP.bit() } else { 0 };
            self.ahead = next.fold(assumed | end, |labels, edge| labels | edge.label.bit());
            if position == 0 {
                self.vertex(compiled, 0, 0);
            }
            let mut shifts = std::mem::take(&mut self.shifts);
            for (_, state, below) in shifts.extract_if(.., |shift| shift.0 == position) {
                self.link(compiled, state, position, below);
            }
            self.shifts = shifts;
            while let Some(step) = self.steps.pop() {
                store.check_memory(self.bytes(), None);
                if !store.heap.spend(1) || store.cancel.is_cancelled() {
                    store.heap.exhaust();
                    return false;
                }
                self.reduce(compiled, step, position);
            }
            if self.vertices.len() > self.level {
                self.furthest = self.level..self.vertices.len();
            }
            while let Some(edge) =
                lattice.edges.get(next_edge).filter(|edge| edge.start == position)
            {
                let shifts = self.shifts.len();
                for below in self.level..self.vertices.len() {
                    let state = self.automaton.goto(
                        &compiled.backbone,
                        self.vertices[below].state,
                        edge.label,
                    );
                    self.shifts.extend(state.map(|state| (edge.end, state, below as u32)));
                }
                let word = Completion {
                    start: position,
                    end: edge.end,
                    mother: edge.label,
                    source: Source::Word(next_edge as u32),
                };
                self.chart.extend((self.shifts.len() > shifts).then_some(word));
                next_edge += 1;
            }
        }
        let last = self.chart.iter().rev().take_while(|it| it.end == length);
        last.into_iter().any(|it| it.mother == Backbone::TOP)
    }

    fn bytes(&self) -> usize {
        let entries =
            self.taken.len() + self.further_edges.len() + self.steps.len() + self.chart.len();
        24 * entries + 8 * self.edge_count
    }

    /// By end, then shortest first, then by rank.
    pub fn sort_chart(&mut self, backbone: &Backbone) {
        let rank = |it: &Completion| backbone.ranks[it.mother.index()];
        self.chart.sort_unstable_by_key(|it| (it.end, !it.start, rank(it), it.source));
    }

    /// The last position that any parse reached, and the states there.
    pub fn furthest(&self) -> (usize, impl Iterator<Item = u32>) {
        let vertices = &self.vertices[self.furthest.clone()];
        (vertices[0].position as usize, vertices.iter().map(|vertex| vertex.state))
    }

    fn vertex(&mut self, compiled: &Compiled, state: u32, position: u32) -> usize {
        self.by_state.resize(self.automaton.len().max(self.by_state.len()), 0);
        let last = self.by_state[state as usize] as usize;
        if last >= self.level && self.vertices.get(last).is_some_and(|it| it.state == state) {
            return last;
        }
        let index = self.vertices.len();
        self.by_state[state as usize] = index as u32;
        self.vertices.push(Vertex {
            state,
            position,
            below: SmallVec::new(),
            passed: SmallVec::new(),
        });
        for &production in self.automaton.reductions(state) {
            let Production { mother, daughters, .. } =
                &compiled.backbone.productions[production.index()];
            if compiled.backbone.followers[mother.index()] & self.ahead != 0 {
                self.steps.push((production, daughters.len() as u32, index as u32));
            }
        }
        index
    }

    fn link(&mut self, compiled: &Compiled, state: u32, position: u32, below: u32) {
        let index = self.vertex(compiled, state, position);
        let vertex = &mut self.vertices[index];
        let first = &vertex.below[..vertex.below.len().min(FEW_EDGES)];
        let is_new = !first.contains(&below)
            && (first.len() < FEW_EDGES || self.further_edges.insert((index as u32, below)));
        if is_new {
            self.edge_count += 1;
            vertex.below.push(below);
            self.steps
                .extend(vertex.passed.iter().map(|&(production, left)| (production, left, below)));
        }
    }

    fn reduce(
        &mut self,
        compiled: &Compiled,
        step @ (production, left, at): (ProductionId, u32, u32),
        position: u32,
    ) {
        if !self.taken.insert(step) {
            return;
        }
        let vertex = &mut self.vertices[at as usize];
        if left > 0 {
            vertex.passed.extend((vertex.position == position).then_some((production, left - 1)));
            return self
                .steps
                .extend(vertex.below.iter().map(|&below| (production, left - 1, below)));
        }
        let mother = compiled.backbone.productions[production.index()].mother;
        let (start, source) = (vertex.position, Source::Production(production));
        if self.taken.insert((production, u32::MAX, start)) {
            self.chart.push(Completion { start, end: position, mother, source });
        }
        if let Some(state) = self.automaton.goto(&compiled.backbone, vertex.state, mother) {
            self.link(compiled, state, position, at);
        }
    }
}
