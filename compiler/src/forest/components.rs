//! The order in which folds visit a forest, and its cycles.

use super::{Forest, NodeId, Part};

/// The constituents below some roots, in strongly connected components.
pub struct Components {
    /// Daughters come before their mothers, and the members of a component stand together.
    order: Vec<NodeId>,
    /// By constituent: a number that the members of its component share.
    numbers: Vec<Option<u32>>,
    has_cycle: bool,
}

impl Components {
    /// Each component comes after those that it has daughters in.
    pub fn bottom_up(&self) -> impl DoubleEndedIterator<Item = &[NodeId]> {
        self.order.chunk_by(|&one, &other| self.are_together(one, other))
    }

    pub fn constituents(&self) -> &[NodeId] {
        &self.order
    }

    /// Whether some constituent is a part of itself, so that there is no end to the derivations.
    pub fn has_cycle(&self) -> bool {
        self.has_cycle
    }

    /// Whether each of two constituents is the other, or a part of it.
    #[inline]
    pub fn are_together(&self, one: NodeId, other: NodeId) -> bool {
        self.numbers[one.index()] == self.numbers[other.index()]
    }
}

/// A constituent that the search is inside of, and the next part to look at.
struct Visit {
    constituent: NodeId,
    node: Option<NodeId>,
    part: usize,
}

impl<Label, P: Part> Forest<Label, P> {
    /// Gabow's path-based algorithm, on a stack of its own since a forest may be very deep.
    pub fn components(&self, roots: impl IntoIterator<Item = NodeId>) -> Components {
        let numbers = vec![None; self.node_count()];
        let mut found = Components { order: Vec::new(), numbers, has_cycle: false };
        // The constituents that have no component yet, each one's place among them, and the places at
        // which a component may begin.
        let mut undecided = Vec::new();
        let mut places: Vec<Option<u32>> = vec![None; self.node_count()];
        let mut boundaries: Vec<u32> = Vec::new();
        let mut visits: Vec<Visit> = Vec::new();
        let mut roots = roots.into_iter();
        loop {
            let next = match visits.last_mut() {
                Some(visit) => self.next_daughter(visit),
                None => roots.next(),
            };
            let Some(constituent) = next else {
                let Some(finished) = visits.pop() else { return found };
                let place = places[finished.constituent.index()];
                if let Some(first) = boundaries.pop_if(|boundary| Some(*boundary) == place) {
                    for member in undecided.drain(first as usize..).rev() {
                        found.numbers[NodeId::index(member)] = Some(finished.constituent.0);
                        found.order.push(member);
                    }
                }
                continue;
            };
            match places[constituent.index()] {
                None => {
                    places[constituent.index()] = Some(undecided.len() as u32);
                    boundaries.push(undecided.len() as u32);
                    undecided.push(constituent);
                    visits.push(Visit { constituent, node: Some(constituent), part: 0 });
                }
                Some(place) if found.numbers[constituent.index()].is_none() => {
                    found.has_cycle = true;
                    boundaries.truncate(boundaries.partition_point(|&it| it <= place));
                }
                Some(_) => {}
            }
        }
    }

    fn next_daughter(&self, visit: &mut Visit) -> Option<NodeId> {
        loop {
            let node = visit.node?;
            let Some(part) = self.parts(node).get(visit.part) else {
                visit.node = self.next(node);
                visit.part = 0;
                continue;
            };
            visit.part += 1;
            if let Some(daughter) = part.daughter() {
                return Some(daughter);
            }
        }
    }
}
