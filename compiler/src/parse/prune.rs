//! Drops the constituents of the backbone that are part of no parse, before any unification.

use super::backbone::{Backbone, LabelId};
use super::recognise::{Completion, Source};

/// A set of positions.
type Positions = u128;

fn each(mut positions: Positions) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (positions != 0).then(|| positions.trailing_zeros() as usize)?;
        positions &= positions - 1;
        Some(position)
    })
}

/// A sentence too long for [`Positions`] keeps them all, which costs only time.
pub(super) fn prune(chart: &mut Vec<Completion>, backbone: &Backbone, length: usize) {
    if length >= Positions::BITS as usize {
        return;
    }
    let cell = |label: LabelId, start: usize| label.index() * (length + 1) + start;
    let mut ends: Vec<Positions> = vec![0; backbone.labels.len() * (length + 1)];
    let (mut needed, mut reached) = (ends.clone(), Vec::new());
    chart.iter().for_each(|it| ends[cell(it.mother, it.start as usize)] |= 1 << it.end);
    needed[cell(Backbone::TOP, 0)] = 1 << length;

    // Backwards, mothers come before their daughters, except within a cycle, which is kept whole.
    chart.reverse();
    chart.retain(|&Completion { start, end, mother, source }| {
        let is_needed = needed[cell(mother, start as usize)] >> end & 1 == 1
            || backbone.is_cyclic[backbone.ranks[mother.index()]];
        let (true, Source::Production(production)) = (is_needed, source) else { return is_needed };
        let daughters = &backbone.productions[production.index()].daughters;
        reached.clear();
        daughters.iter().fold(1 << start, |starts: Positions, daughter| {
            reached.push(starts);
            each(starts).fold(0, |all, start| all | ends[cell(daughter.label, start)])
        });
        daughters.iter().zip(&reached).rfold(1 << end, |wanted: Positions, (daughter, &starts)| {
            each(starts).fold(0, |useful, start| {
                let fitting = ends[cell(daughter.label, start)] & wanted;
                needed[cell(daughter.label, start)] |= fitting;
                useful | Positions::from(fitting != 0) << start
            })
        });
        true
    });
    chart.reverse();
}
