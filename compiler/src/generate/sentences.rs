//! Reads derivations out of the forest, one at a time, like an odometer.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Engine;
use super::forest::{Forest, NodeId};
use super::residual::entry_pieces;
use crate::caveat::Cause;
use crate::grammar::{Grammar, RuleId};
use crate::invert::Piece;
use crate::limits::Limit;
use crate::term::{Symbol, Value};

/// Up to this many sentences are compared one by one, and more are hashed.
const FEW: usize = 8;

/// A derivation in terms of the source rules: its rules and words in the order of a walk.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Derivation(pub Vec<Branch>);

impl Derivation {
    pub fn words(&self) -> impl Iterator<Item = Symbol> {
        self.0.iter().filter_map(|branch| match *branch {
            Branch::Word(word) => Some(word),
            _ => None,
        })
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.0.iter().filter_map(|branch| match *branch {
            Branch::Open(rule) => Some(rule),
            _ => None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Branch {
    /// A rule begins. Its words and daughters follow, up to the matching `Close`.
    Open(RuleId),
    /// A symbol of the generator's store.
    Word(Symbol),
    Close,
}

/// A constituent of the current derivation, and the node that is chosen for it.
#[derive(Clone, Copy)]
struct Frame {
    node: NodeId,
    first: NodeId,
    parent: u32,
    holes: u32,
    children: u32,
}

#[derive(Clone, Default)]
pub(super) struct Reader {
    root: Option<(NodeId, Value)>,
    is_finished: bool,
    /// Breadth first. Empty before the first derivation.
    frames: Vec<Frame>,
    /// The sentences so far, one after the other.
    text: String,
    ends: Vec<u32>,
    by_text: HashTable<u32>,
}

impl Reader {
    #[inline]
    pub fn start(&mut self, root: Option<NodeId>, form: Value) {
        self.root = root.map(|root| (root, form));
        self.is_finished = root.is_none();
        self.frames.clear();
        self.text.clear();
        self.ends.clear();
        self.by_text.clear();
    }

    pub fn root(&self) -> Option<NodeId> {
        self.root.map(|(root, _)| root)
    }

    #[inline]
    pub fn next_sentence(&mut self, grammar: &Grammar, engine: &mut Engine) -> Option<&str> {
        let mut repeats = 0;
        loop {
            self.spell_next(grammar, engine)?;
            if self.is_new() {
                break;
            }
            repeats += 1;
            if repeats == 64
                && !engine.options.exact
                && engine.forest.drop_twins(&engine.tables.inverted)
            {
                self.frames.clear();
            }
            if !engine.store.heap.spend(self.frames.len() as u64) {
                engine.report_exhaustion();
                self.is_finished = true;
            }
        }
        self.keep(engine)
    }

    pub fn next_derivation(&mut self, grammar: &Grammar, engine: &mut Engine) -> Option<&str> {
        self.spell_next(grammar, engine)?;
        self.keep(engine)
    }

    /// Adds the current sentence to those so far, unless they are at their limit.
    #[inline]
    fn keep(&mut self, engine: &mut Engine) -> Option<&str> {
        if self.ends.len() >= engine.options.limits.sentences {
            engine.store.note(Cause::Limit(Limit::Sentences), None);
            self.is_finished = true;
            return None;
        }
        let start = self.start_of_current();
        self.ends.push(self.text.len() as u32);
        Some(&self.text[start..])
    }

    #[inline]
    fn start_of_current(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    #[inline]
    fn is_new(&mut self) -> bool {
        let (text, ends) = (self.text.as_bytes(), &self.ends);
        let sentence = |index: usize| {
            &text[if index == 0 { 0 } else { ends[index - 1] as usize }..ends[index] as usize]
        };
        let current = &text[self.start_of_current()..];
        if ends.len() <= FEW {
            return (0..ends.len()).all(|index| sentence(index) != current);
        }
        let hash = |&index: &u32| FxBuildHasher.hash_one(sentence(index as usize));
        for index in self.by_text.len() as u32..ends.len() as u32 {
            self.by_text.insert_unique(hash(&index), index, hash);
        }
        self.by_text
            .find(FxBuildHasher.hash_one(current), |&index| sentence(index as usize) == current)
            .is_none()
    }

    /// Moves to the next derivation, and writes its sentence after those so far.
    #[inline]
    pub fn spell_next(&mut self, grammar: &Grammar, engine: &mut Engine) -> Option<()> {
        loop {
            self.is_finished = self.is_finished || !self.advance(&engine.forest);
            let (_, form) = self.root.filter(|_| !self.is_finished)?;
            if !engine.options.exact
                || super::exact::is_exact(
                    grammar,
                    &self.derivation(grammar, engine),
                    form,
                    &mut engine.store,
                )
            {
                break;
            }
            self.is_finished = engine.store.heap.is_exhausted();
        }
        let start = self.start_of_current();
        self.text.truncate(start);
        let Reader { frames, text, .. } = self;
        let symbols = &engine.store.symbols;
        visit::<false>(frames, grammar, engine, &mut |piece| {
            if let Piece::Word(word) = piece {
                symbols.spell(word, grammar.characters, text, start);
            }
        });
        Some(())
    }

    /// Takes the next choice at the last frame that has one, and the first choice at all after it.
    #[inline]
    fn advance(&mut self, forest: &Forest) -> bool {
        let frames = &mut self.frames;
        let changed = if let (true, Some((root, _))) = (frames.is_empty(), self.root) {
            frames.push(Frame { node: root, first: root, parent: 0, holes: 0, children: 1 });
            0
        } else {
            let next = |frame: &Frame| forest.nodes[frame.node.index()].next;
            let Some(changed) = frames.iter().rposition(|frame| next(frame) != NodeId::NONE) else {
                return false;
            };
            frames[changed].node = next(&frames[changed]);
            frames.truncate(frames[changed].children as usize);
            frames[changed + 1..].iter_mut().for_each(|frame| frame.node = frame.first);
            changed
        };
        let mut index = changed;
        while index < frames.len() {
            frames[index].children = frames.len() as u32;
            for link in forest.links(&forest.nodes[frames[index].node.index()]) {
                frames.push(Frame {
                    node: link.first,
                    first: link.first,
                    parent: index as u32,
                    holes: link.holes,
                    children: 0,
                });
            }
            index += 1;
        }
        true
    }

    pub fn derivation(&self, grammar: &Grammar, engine: &Engine) -> Derivation {
        let mut branches = Vec::new();
        if !self.frames.is_empty() {
            visit::<true>(&self.frames, grammar, engine, &mut |piece| {
                branches.push(match piece {
                    Piece::Open(rule) => Branch::Open(rule),
                    Piece::Word(word) => Branch::Word(word),
                    _ => Branch::Close,
                });
            });
        }
        Derivation(branches)
    }
}

/// Goes through the words of the current derivation, and, if `RULES`, its source rules too.
#[inline]
fn visit<const RULES: bool>(
    frames: &[Frame],
    grammar: &Grammar,
    engine: &Engine,
    visit: &mut impl FnMut(Piece),
) {
    let forest = &engine.forest;
    let node = |frame: u32| &forest.nodes[frames[frame as usize].node.index()];
    let string = |frame: u32, index: u32| {
        let rule = &engine.tables.inverted[node(frame).rule];
        if RULES { &rule.derivation } else { &rule.words }.get(index as usize)
    };
    let late = |frame: u32, index: u32| forest.late.get((node(frame).late.0 + index) as usize);
    let mut suspended = smallvec::SmallVec::<[(u32, &[Piece]); 16]>::new();
    let (mut frame, mut pieces) = (0, string(0, 0));
    loop {
        let Some((&piece, rest)) = pieces.split_first() else {
            match suspended.pop() {
                Some(outer) => (frame, pieces) = outer,
                None => return,
            }
            continue;
        };
        pieces = rest;
        let inner = match piece {
            Piece::Child { child, string: index } => {
                let child = frames[frame as usize].children + child;
                (child, string(child, index))
            }
            Piece::Late(index) => (frame, late(frame, index)),
            Piece::Hole(index) => {
                let Frame { parent, holes, .. } = frames[frame as usize];
                (parent, late(parent, holes + index))
            }
            Piece::Entry if RULES => {
                entry_pieces(grammar, node(frame).entry.0).for_each(&mut *visit);
                continue;
            }
            Piece::Entry => {
                visit(Piece::Word(node(frame).entry.1));
                continue;
            }
            Piece::Word(_) | Piece::Open(_) | Piece::Close => {
                visit(piece);
                continue;
            }
        };
        if !pieces.is_empty() {
            suspended.push((frame, pieces));
        }
        (frame, pieces) = inner;
    }
}
