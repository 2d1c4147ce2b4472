//! Removes derivations that are bound to repeat the words of an earlier one, so that a grammar with
//! a duplicate derivation at every level does not take exponential time to give one sentence.
//!
//! ```text
//! np(N) --> n(N).     np(N) --> nbar(N).     nbar(N) --> n(N).
//! ```
//!
//! Both derivations of an `np` have the words of the same `n`, so the second is unlinked.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::constituents::Constituents;
use crate::forest::NodeId;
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

impl Constituents {
    /// Unlinks the duplicates, once for a form. Tells whether it found any.
    pub(super) fn drop_duplicates(&mut self, root: NodeId, inverted: &InvertedGrammar) -> bool {
        if std::mem::replace(&mut self.has_dropped_duplicates, true) {
            return false;
        }
        let constituents = self.forest.components([root]);
        let mut classes: FxHashMap<Vec<Vec<Part>>, usize> = FxHashMap::default();
        let mut class_of = vec![0; self.forest.node_count()];
        let mut found_any = false;
        for &first in constituents.constituents() {
            let mut distinct: IndexSet<Vec<Part>> = IndexSet::new();
            let mut kept = first;
            for node in Vec::from_iter(self.forest.alternatives(first)) {
                if distinct.insert(self.parts(node, inverted, &class_of)) {
                    self.forest.pack(kept, node);
                    kept = node;
                } else {
                    found_any = true;
                }
            }
            self.forest.end_at(kept);
            let next_class = classes.len();
            class_of[first.index()] =
                *classes.entry(Vec::from_iter(distinct)).or_insert(next_class);
        }
        found_any
    }

    /// A node's strings, and then those that fill its children's holes.
    fn parts(&self, id: NodeId, inverted: &InvertedGrammar, class_of: &[usize]) -> Vec<Part> {
        let node = &self.forest[id];
        let words = &inverted[node.rule].words;
        let mut parts = Vec::new();
        let mut add = |pieces: &[Piece]| {
            for &piece in pieces {
                parts.extend(match piece {
                    Piece::Word(word) => Some(Part::Word(word)),
                    Piece::Entry => Some(Part::Word(node.entry.1)),
                    Piece::Child { child, string } => {
                        let link = self.forest.parts(id)[child as usize];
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
        (node.late.start..node.late.end).for_each(|index| add(self.late.get(index as usize)));
        parts
    }
}
