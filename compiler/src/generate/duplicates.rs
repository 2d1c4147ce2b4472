//! Removes derivations that are bound to repeat the words of an earlier one, so that a grammar with
//! a duplicate derivation at every level does not take exponential time to give one sentence.
//!
//! ```text
//! np(N) --> n(N).     np(N) --> nbar(N).     nbar(N) --> n(N).
//! ```
//!
//! Both derivations of an `np` have the words of the same `n`, so the second is unlinked.

use rustc_hash::FxHashMap;

use super::forest::{Forest, NodeId};
use crate::invert::{InvertedGrammar, Piece};
use dcgen_prolog::term::Symbol;

/// A part of a string, with each child named by the class of constituents that say the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Word(Symbol),
    Child { class: usize, string: u32, holes: u32 },
    Late(u32),
    Hole(u32),
    End,
}

impl Forest {
    /// Unlinks the duplicates, once for a form. Tells whether it found any.
    pub(super) fn drop_duplicates(&mut self, inverted: &InvertedGrammar) -> bool {
        if std::mem::replace(&mut self.has_dropped_duplicates, true) {
            return false;
        }
        let mut is_first = vec![true; self.nodes.len()];
        self.nodes
            .iter()
            .filter(|node| node.next != NodeId::NONE)
            .for_each(|node| is_first[node.next.index()] = false);
        let mut firsts: Vec<NodeId> =
            (0..self.nodes.len()).filter(|&index| is_first[index]).map(NodeId::new).collect();
        firsts.sort_by_cached_key(|&first| self.alternatives(first).last());

        let mut classes: FxHashMap<Vec<Vec<Part>>, usize> = FxHashMap::default();
        let (mut class_of, mut found_any) = (vec![0; self.nodes.len()], false);
        for first in firsts {
            let (mut distinct, mut kept): (Vec<Vec<Part>>, NodeId) = (Vec::new(), first);
            let mut seen = rustc_hash::FxHashSet::default();
            for id in self.alternatives(first).collect::<Vec<_>>() {
                let parts = self.parts(id, inverted, &class_of);
                if seen.insert(parts.clone()) {
                    distinct.push(parts);
                    self.nodes[kept.index()].next = id;
                    kept = id;
                } else {
                    found_any = true;
                }
            }
            self.nodes[kept.index()].next = NodeId::NONE;
            let next_class = classes.len();
            class_of[first.index()] = *classes.entry(distinct).or_insert(next_class);
        }
        found_any
    }

    /// A node's strings, and then those that fill its children's holes.
    fn parts(&self, id: NodeId, inverted: &InvertedGrammar, class_of: &[usize]) -> Vec<Part> {
        let node = &self.nodes[id.index()];
        let words = &inverted[node.rule].words;
        let mut parts = Vec::new();
        let mut add = |pieces: &[Piece]| {
            for &piece in pieces {
                parts.extend(match piece {
                    Piece::Word(word) => Some(Part::Word(word)),
                    Piece::Entry => Some(Part::Word(node.entry.1)),
                    Piece::Child { child, string } => {
                        let link = self.links(node)[child as usize];
                        Some(Part::Child {
                            class: class_of[link.first.index()],
                            string,
                            holes: link.holes,
                        })
                    }
                    Piece::Late(index) => Some(Part::Late(index)),
                    Piece::Hole(index) => Some(Part::Hole(index)),
                    Piece::Open(_) | Piece::Close => None,
                });
            }
            parts.push(Part::End);
        };
        (0..words.ends.len()).for_each(|index| add(words.get(index)));
        (node.late.0..node.late.1).for_each(|index| add(self.late.get(index as usize)));
        parts
    }
}
