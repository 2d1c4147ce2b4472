//! Goes through the derivations of a forest, one at a time, like an odometer.

use super::constituents::Constituents;
use super::residual::entry_pieces;
use crate::derivation::{Branch, Derivation};
use crate::forest::NodeId;
use crate::grammar::Grammar;
use crate::invert::{InvertedGrammar, Piece};
use dcgen_prolog::term::Symbols;

/// A constituent of the current derivation, and the node that is chosen for it.
#[derive(Clone, Copy)]
struct Wheel {
    node: NodeId,
    parent: u32,
    holes: u32,
    children: u32,
}

/// Derivations come in the order of their choices: a rule's own, and then each child's in turn.
#[derive(Clone, Default)]
pub(super) struct Odometer {
    /// A node whose text is settled needs no wheels below it.
    wheels: Vec<Wheel>,
    /// The node of each wheel, in that order.
    choices: Vec<NodeId>,
    pending: Vec<u32>,
}

impl Odometer {
    #[inline]
    pub fn reset(&mut self) {
        self.choices.clear();
    }

    pub fn size(&self) -> usize {
        self.wheels.len()
    }

    /// Takes the next choice at the last wheel that has one, and the first choice at all after it.
    /// When there is none, it has come round to its start.
    #[inline]
    pub fn advance(&mut self, found: &Constituents, root: NodeId) -> bool {
        if !self.choices.is_empty() {
            let mut last_first = std::iter::from_fn(|| self.choices.pop());
            let Some(next) = last_first.find_map(|node| found.forest.next(node)) else {
                return false;
            };
            self.choices.push(next);
        }
        self.wheels.clear();
        self.wheels.push(Wheel { node: root, parent: 0, holes: 0, children: 1 });
        self.pending.push(0);
        let mut turned = 0;
        while let Some(index) = self.pending.pop() {
            let wheel = &mut self.wheels[index as usize];
            match self.choices.get(turned) {
                Some(&choice) => wheel.node = choice,
                None => self.choices.push(wheel.node),
            }
            turned += 1;
            if found.forest[wheel.node].text.is_none() {
                let children = self.open(index as usize, found);
                self.pending.extend(children.rev());
            }
        }
        true
    }

    /// Adds a wheel at its first choice for each child of a wheel.
    #[inline]
    fn open(&mut self, index: usize, found: &Constituents) -> std::ops::Range<u32> {
        let first = self.wheels.len() as u32;
        self.wheels[index].children = first;
        for link in found.forest.parts(self.wheels[index].node) {
            self.wheels.push(Wheel {
                node: link.first,
                parent: index as u32,
                holes: link.holes,
                children: 0,
            });
        }
        first..self.wheels.len() as u32
    }

    /// Adds the words of the current derivation to a text.
    #[inline]
    pub fn spell(
        &self,
        found: &Constituents,
        inverted: &InvertedGrammar,
        symbols: &Symbols,
        characters: bool,
        text: &mut String,
    ) {
        self.visit::<false>(found, inverted, |piece, node| match (piece, &found.forest[node]) {
            (Piece::Word(word), _) => symbols.spell(word, characters, text),
            (Piece::Entry, node) => symbols.spell(node.entry.1, characters, text),
            (Piece::Child { .. }, node) => {
                text.push_str(node.text.map_or("", |settled| &found.text[settled.range()]))
            }
            _ => {}
        });
    }

    pub fn derivation(
        &self,
        grammar: &Grammar,
        found: &Constituents,
        inverted: &InvertedGrammar,
    ) -> Derivation {
        let mut wheels = Vec::with_capacity(self.wheels.len() + 16);
        wheels.extend_from_slice(&self.wheels);
        let (mut whole, mut index, mut branches) =
            (Odometer { wheels, ..Odometer::default() }, 0, Vec::with_capacity(32));
        while let Some(wheel) = whole.wheels.get(index) {
            if found.forest[wheel.node].text.is_some() {
                whole.open(index, found);
            }
            index += 1;
        }
        let branch = |piece| match piece {
            Piece::Open(rule) => Branch::Open(rule),
            Piece::Word(word) => Branch::Word(word),
            _ => Branch::Close,
        };
        whole.visit::<true>(found, inverted, |piece, node| match piece {
            Piece::Entry => {
                branches.extend(entry_pieces(grammar, found.forest[node].entry.0).map(branch))
            }
            _ => branches.push(branch(piece)),
        });
        Derivation::new(branches)
    }

    /// Goes through the pieces of the current derivation, each with its node. With `RULES`, the source
    /// rules are among them. Without, a child whose text is settled is one piece, with its own node.
    #[inline]
    fn visit<const RULES: bool>(
        &self,
        found: &Constituents,
        inverted: &InvertedGrammar,
        mut visit: impl FnMut(Piece, NodeId),
    ) {
        let wheels = &self.wheels[..];
        let node = |wheel: u32| &found.forest[wheels[wheel as usize].node];
        let string = |wheel: u32, index: u32| {
            let rule = &inverted[node(wheel).rule];
            if RULES { &rule.derivation } else { &rule.words }.get(index as usize)
        };
        let late =
            |wheel: u32, index: u32| found.late.get((node(wheel).late.start + index) as usize);
        let Some(root) = wheels.first() else { return };
        if !RULES && node(0).text.is_some() {
            return visit(Piece::Child { child: 0, string: 0 }, root.node);
        }
        let mut suspended = smallvec::SmallVec::<[(u32, &[Piece]); 16]>::new();
        let (mut wheel, mut pieces) = (0, string(0, 0));
        loop {
            let Some((&piece, rest)) = pieces.split_first() else {
                let Some(outer) = suspended.pop() else { return };
                (wheel, pieces) = outer;
                continue;
            };
            pieces = rest;
            let Wheel { node: own, parent, holes, children, .. } = wheels[wheel as usize];
            let inner = match piece {
                Piece::Child { child, .. } if !RULES && node(children + child).text.is_some() => {
                    visit(piece, wheels[(children + child) as usize].node);
                    continue;
                }
                Piece::Child { child, string: index } => {
                    (children + child, string(children + child, index))
                }
                Piece::Late(index) => (wheel, late(wheel, index)),
                Piece::Hole(index) => (parent, late(parent, holes + index)),
                Piece::Word(_) | Piece::Entry | Piece::Open(_) | Piece::Close => {
                    visit(piece, own);
                    continue;
                }
            };
            if !pieces.is_empty() {
                suspended.push((wheel, pieces));
            }
            (wheel, pieces) = inner;
        }
    }
}
