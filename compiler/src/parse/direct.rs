//! Finds the parses of a short sentence top-down, as Prolog would, but tries only what the backbone
//! has found. Most sentences have few parses and no goals, and for them a forest costs more than it
//! saves. On anything else this gives up.

use std::ops::Range;

use super::Compiled;
use super::backbone::{Backbone, Daughter, LabelId, Production};
use super::recognise::{Completion, Source};
use super::words::{Lattice, Meaning};
use crate::grammar::RuleId;
use crate::search::Store;
use dcgen_prolog::term::{Packed, Roots, Value};

/// How many constituents are tried in all, and how many one parse may have.
const MAX_TRIES: usize = 4000;
const MAX_DEPTH: usize = 200;
/// The most labels times positions.
const MAX_CELLS: usize = 1 << 16;
const NONE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Direct {
    /// For each start and label, a list of places in the chart, linked by `next`.
    firsts: Vec<u32>,
    next: Vec<u32>,
    /// The rules of all parses, and those of the one in progress.
    rules: Vec<RuleId>,
    used: Vec<RuleId>,
    /// Each form, with its part of `rules`. There are none if it has given up.
    parses: Vec<(Packed, Range<usize>)>,
}

/// A production in use, and the daughter of another that it is.
struct Frame<'a> {
    production: &'a Production,
    roots: Roots,
    end: u32,
    parent: Option<(&'a Frame<'a>, usize)>,
}

struct Search<'a> {
    direct: &'a mut Direct,
    compiled: &'a Compiled,
    lattice: &'a Lattice,
    chart: &'a [Completion],
    store: &'a mut Store,
    tries: usize,
}

impl Direct {
    pub fn parses(&self) -> impl ExactSizeIterator<Item = (&Packed, &[RuleId])> {
        self.parses.iter().map(|(form, rules)| (form, &self.rules[rules.clone()]))
    }

    pub fn clear(&mut self) {
        self.parses.clear();
        self.rules.clear();
        self.used.clear();
    }

    /// Tells whether it found all parses, and at least one.
    pub fn run(
        &mut self,
        compiled: &Compiled,
        lattice: &Lattice,
        chart: &[Completion],
        store: &mut Store,
    ) -> bool {
        let (backbone, end) = (&compiled.backbone, lattice.pieces.len() as u32);
        let cells = backbone.labels.len() * (end as usize + 1);
        if cells > MAX_CELLS || chart.len() > MAX_TRIES {
            return false;
        }
        self.firsts.clear();
        self.firsts.resize(cells, NONE);
        self.next.clear();
        self.next.resize(chart.len(), NONE);
        for (index, it) in chart.iter().enumerate().rev() {
            let first = &mut self.firsts[cell(backbone, it.mother, it.start)];
            self.next[index] = std::mem::replace(first, index as u32);
        }
        let production = &backbone.productions[0];
        let mark = store.heap.mark();
        let roots = store.heap.load(&production.variants[0].terms);
        let top = Frame { production, roots, end, parent: None };
        let mut search = Search { direct: self, compiled, lattice, chart, store, tries: 0 };
        let result = stacker::maybe_grow(512 << 10, 2 << 20, || search.go_on(&top, 0, 0, 0));
        store.heap.undo(mark);
        if result.is_none() || store.heap.is_exhausted() {
            self.clear();
        }
        !self.parses.is_empty()
    }
}

fn cell(backbone: &Backbone, label: LabelId, start: u32) -> usize {
    start as usize * backbone.labels.len() + label.index()
}

impl Search<'_> {
    fn first(&self, label: LabelId, start: u32) -> u32 {
        self.direct.firsts[cell(&self.compiled.backbone, label, start)]
    }

    /// Whether the backbone has these daughters, one after the other, on a stretch of words.
    fn spans(&mut self, daughters: &[Daughter], start: u32, end: u32) -> bool {
        let Some((daughter, rest)) = daughters.split_first() else { return start == end };
        let (mut index, mut tried) = (self.first(daughter.label, start), NONE);
        self.tries += 1;
        while let Some(it) = self.chart.get(index as usize).filter(|_| self.tries < MAX_TRIES) {
            if it.end <= end
                && std::mem::replace(&mut tried, it.end) != it.end
                && self.spans(rest, it.end, end)
            {
                return true;
            }
            index = self.direct.next[index as usize];
        }
        false
    }

    /// Finds every way on from a daughter that starts at a position.
    fn go_on(
        &mut self,
        mut frame: &Frame<'_>,
        mut place: usize,
        start: u32,
        depth: usize,
    ) -> Option<()> {
        while place == frame.production.daughters.len() {
            let Some((parent, own_place)) = frame.parent else {
                return self.add_parse(frame.roots.get(0));
            };
            (frame, place) = (parent, own_place + 1);
        }
        let (daughter, rest) = frame.production.daughters[place..].split_first()?;
        let backbone = &self.compiled.backbone;
        let is_cyclic = backbone.is_cyclic[backbone.ranks[daughter.label.index()]];
        (depth < MAX_DEPTH && rest.len() < MAX_DEPTH && !daughter.is_call && !is_cyclic)
            .then_some(())?;
        let mut index = self.first(daughter.label, start);
        while let Some(&completion) = self.chart.get(index as usize) {
            if completion.end <= frame.end && self.spans(rest, completion.end, frame.end) {
                let (mark, used) = (self.store.heap.mark(), self.direct.used.len());
                self.enter(completion, frame, place, depth + 1)?;
                self.store.heap.undo(mark);
                self.direct.used.truncate(used);
            }
            self.tries += 1;
            (self.tries < MAX_TRIES).then_some(())?;
            index = self.direct.next[index as usize];
        }
        Some(())
    }

    /// Takes a constituent as a daughter.
    #[inline]
    fn enter(
        &mut self,
        it: Completion,
        frame: &Frame<'_>,
        place: usize,
        depth: usize,
    ) -> Option<()> {
        let (compiled, own) = (self.compiled, frame.roots.get(1 + place));
        let edge = match it.source {
            Source::Word(edge) => &self.lattice.edges[edge as usize],
            Source::Production(id) => {
                let production = &compiled.backbone.productions[id.index()];
                for variant in &production.variants {
                    let mark = self.store.heap.mark();
                    let roots = self.store.heap.load(&variant.terms);
                    if self.store.heap.unify(own, roots.get(0)) {
                        if !variant.goals.is_empty() {
                            return None;
                        }
                        let used = self.direct.used.len();
                        self.direct.used.extend(variant.rule);
                        let parent = Some((frame, place));
                        let inner = Frame { production, roots, end: it.end, parent };
                        self.go_on(&inner, 0, it.start, depth)?;
                        self.direct.used.truncate(used);
                    }
                    self.store.heap.undo(mark);
                    self.tries += 1;
                }
                return Some(());
            }
        };
        let word = match edge.meaning {
            Meaning::Literal => own,
            Meaning::Constant(word) => self.store.terminal(word),
            Meaning::Entry(rule) => {
                self.direct.used.push(rule);
                self.store.heap.load(&compiled.grammar.rules[rule].terms).get(0)
            }
        };
        if self.store.heap.unify(own, word) {
            self.go_on(frame, place + 1, it.end, depth)
        } else {
            Some(())
        }
    }

    fn add_parse(&mut self, form: Value) -> Option<()> {
        let Direct { rules, used, parses, .. } = &mut *self.direct;
        parses.push((self.store.heap.pack(&[form]), rules.len()..rules.len() + used.len()));
        rules.extend_from_slice(used);
        Some(())
    }
}
