//! The constituents of the backbone as sets of positions: for each label and start, where it can end.
//! One operation then takes a rule over all stretches of words that begin at one place.

use super::backbone::{Backbone, LabelId, ProductionId};
use super::recognise::{Completion, Source};
use super::words::Lattice;

type Positions = u128;

fn each(mut positions: Positions) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (positions != 0).then(|| positions.trailing_zeros() as usize)?;
        positions &= positions - 1;
        Some(position)
    })
}

pub(super) struct Spans {
    ends: Vec<Positions>,
    /// The number of pieces of the sentence.
    length: usize,
}

impl Spans {
    /// Whether the positions of a sentence fit into a set.
    pub fn can_hold(length: usize) -> bool {
        length < Positions::BITS as usize
    }

    fn new(backbone: &Backbone, length: usize) -> Spans {
        Spans { ends: vec![0; backbone.labels.len() * (length + 1)], length }
    }

    fn get(&self, label: LabelId, start: usize) -> Positions {
        self.ends[label.index() * (self.length + 1) + start]
    }

    /// Tells whether any of the ends is new.
    fn add(&mut self, label: LabelId, start: usize, ends: Positions) -> bool {
        let is_new = ends & !self.get(label, start) != 0;
        self.ends[label.index() * (self.length + 1) + start] |= ends;
        is_new
    }

    /// Where a label can end if it starts at any of some positions.
    fn after(&self, label: LabelId, starts: Positions) -> Positions {
        each(starts).fold(0, |ends, start| ends | self.get(label, start))
    }
}

/// Finds all constituents bottom-up, and tells whether the whole sentence is one. Unlike the LR
/// recogniser it tries every production everywhere, but it does not slow down with ambiguity.
pub(super) fn recognise(
    chart: &mut Vec<Completion>,
    backbone: &Backbone,
    lattice: &Lattice,
) -> bool {
    let length = lattice.pieces.len();
    let mut spans = Spans::new(backbone, length);
    chart.clear();
    for (index, edge) in lattice.edges.iter().enumerate() {
        let source = Source::Word(index as u32);
        chart.push(Completion { start: edge.start, end: edge.end, mother: edge.label, source });
        spans.add(edge.label, edge.start as usize, 1 << edge.end);
    }
    for start in (0..=length).rev() {
        // Later starts are done, but a first daughter starts here too, so this repeats until it is stable.
        let earlier = chart.len();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            chart.truncate(earlier);
            for (id, production) in backbone.productions.iter().enumerate() {
                let daughters = production.daughters.iter();
                let ends = daughters.fold(1 << start, |starts, it| spans.after(it.label, starts));
                let (mother, source) =
                    (production.mother, Source::Production(ProductionId::new(id)));
                has_grown |= spans.add(mother, start, ends);
                let completion =
                    |end| Completion { start: start as u32, end: end as u32, mother, source };
                chart.extend(each(ends).map(completion));
            }
        }
    }
    spans.get(Backbone::TOP, 0) >> length == 1
}

/// Drops the constituents of a sorted chart that are part of no parse, before any unification.
pub(super) fn prune(chart: &mut Vec<Completion>, backbone: &Backbone, length: usize) {
    let mut found = Spans::new(backbone, length);
    chart.iter().for_each(|it| _ = found.add(it.mother, it.start as usize, 1 << it.end));
    let mut needed = Spans::new(backbone, length);
    needed.add(Backbone::TOP, 0, 1 << length);
    let mut reached = Vec::new();

    // Backwards, mothers come before their daughters, except within a cycle, which is kept whole.
    chart.reverse();
    chart.retain(|&Completion { start, end, mother, source }| {
        let is_needed = needed.get(mother, start as usize) >> end & 1 == 1
            || backbone.is_cyclic[backbone.ranks[mother.index()]];
        let (true, Source::Production(production)) = (is_needed, source) else { return is_needed };
        let daughters = &backbone.productions[production.index()].daughters;
        reached.clear();
        reached.push(1 << start);
        for (index, daughter) in daughters.iter().enumerate() {
            reached.push(found.after(daughter.label, reached[index]));
        }
        let mut wanted: Positions = 1 << end;
        for (daughter, &starts) in daughters.iter().zip(&reached).rev() {
            let mut useful = 0;
            for start in each(starts) {
                let fitting = found.get(daughter.label, start) & wanted;
                needed.add(daughter.label, start, fitting);
                useful |= Positions::from(fitting != 0) << start;
            }
            wanted = useful;
        }
        true
    });
    chart.reverse();
}
