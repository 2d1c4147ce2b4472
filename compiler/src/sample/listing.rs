//! Lists the sentences of a forest that have some length, though the forest may have cycles.
//!
//! The *slack* of a derivation is the number of words that it has beyond the shortest of its
//! constituent. A table says which slacks each constituent can have, so the listing meets no dead end.

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;

use crate::deduce::{Application, Deduction, Piece};
use crate::forest::{Components, Forest, NodeId, Ranking};
use crate::grammar::{ClassId, Grammar};
use crate::sample::random::picks::Picks;
use crate::sample::random::words_of;
use crate::search::Store;
use dcgen_prolog::term::Symbol;

/// A forest, and the lengths that its parts can have.
pub(super) struct Lengths<'a> {
    pub chart: &'a Deduction,
    pub grammar: &'a Grammar,
    pub root: NodeId,
    pub components: Components,
    pub shortest: Ranking<u32>,
    /// By slack: a bit for each constituent, and one for each node's parts from each place on.
    slacks: Vec<FixedBitSet>,
    /// By node: its first bit of the second kind.
    offsets: Vec<usize>,
}

/// What is left to do after the words so far.
#[derive(Clone, Copy)]
struct Rest {
    node: NodeId,
    part: usize,
    slack: usize,
    /// The node's constituent with its slack, and the place in the trail of the rest that comes after it.
    constituent: (NodeId, usize),
    after: Option<usize>,
}

pub(super) type Visitor<'a> = dyn FnMut(&mut Store, &[Symbol]) -> ControlFlow<()> + 'a;

struct Listing<'a, 'b> {
    lengths: &'a Lengths<'a>,
    store: &'a mut Store,
    random: Option<&'a mut fastrand::Rng>,
    visit: &'a mut Visitor<'b>,
    pieces: Vec<Piece>,
    trail: Vec<Rest>,
}

impl<'a> Lengths<'a> {
    pub fn new(chart: &'a Deduction, grammar: &'a Grammar) -> Option<Self> {
        let root = chart.root()?;
        let forest = chart.forest();
        let components = forest.components([root]);
        let shortest = forest.rank(&components, |node| own_words(forest, grammar, node));
        let mut next = forest.node_count();
        let mut offsets = Vec::from_iter((0..forest.node_count()).map(|node| {
            let count = forest.parts(NodeId::new(node)).len() + 1;
            next += count;
            next - count
        }));
        offsets.push(next);
        Some(Lengths { chart, grammar, root, components, shortest, slacks: Vec::new(), offsets })
    }

    pub fn fewest_words(&self) -> usize {
        self.shortest.of_constituent(self.root) as usize
    }

    /// The length of the longest sentence, unless a cycle adds words.
    pub fn most_words(&self) -> Option<usize> {
        let forest = self.chart.forest();
        let mut longest = vec![0usize; forest.node_count()];
        for component in self.components.bottom_up() {
            let length = |longest: &[usize], node: NodeId| {
                let daughters = forest.daughters(node).map(|daughter| longest[daughter.index()]);
                daughters
                    .fold(own_words(forest, self.grammar, node) as usize, usize::saturating_add)
            };
            let nodes = || component.iter().flat_map(|&member| forest.alternatives(member));
            let most = nodes().map(|node| length(&longest, node)).max().unwrap_or(0);
            component.iter().for_each(|member| longest[member.index()] = most);
            if nodes().any(|node| length(&longest, node) > most) {
                return None;
            }
        }
        Some(longest[self.root.index()])
    }

    fn can_have(&self, constituent: NodeId, slack: usize) -> bool {
        self.slacks[slack][constituent.index()]
    }

    fn can_finish(&self, node: NodeId, part: usize, slack: usize) -> bool {
        self.slacks[slack][self.offsets[node.index()] + part]
    }

    /// The slack that is left for a node's daughters, if the node has room.
    fn slack_in(&self, constituent: NodeId, node: NodeId, slack: usize) -> Option<usize> {
        let own = self.shortest.of_node(node) - self.shortest.of_constituent(constituent);
        slack.checked_sub(own as usize).filter(|&left| self.can_finish(node, 0, left))
    }

    /// Fills the table for the next slack. A cycle that adds no word may take several passes.
    fn add_slack(&mut self, store: &mut Store) {
        let slack = self.slacks.len();
        self.slacks.push(FixedBitSet::with_capacity(self.offsets[self.offsets.len() - 1]));
        let forest = self.chart.forest();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) && !store.heap.is_exhausted() {
            for index in 0..self.components.constituents().len() {
                let constituent = self.components.constituents()[index];
                for node in forest.alternatives(constituent) {
                    let parts = forest.parts(node);
                    store.heap.spend(1 + (parts.len() * slack) as u64 / 64);
                    for part in (0..=parts.len()).rev() {
                        let can_finish = match parts.get(part) {
                            None => slack == 0,
                            Some(&Piece::Daughter(daughter)) => (0..=slack).any(|own| {
                                self.can_have(daughter, own)
                                    && self.can_finish(node, part + 1, slack - own)
                            }),
                            Some(_) => self.can_finish(node, part + 1, slack),
                        };
                        self.slacks[slack].set(self.offsets[node.index()] + part, can_finish);
                    }
                    if self.slack_in(constituent, node, slack).is_some()
                        && !self.slacks[slack].put(constituent.index())
                    {
                        has_changed = self.components.has_cycle();
                    }
                }
            }
        }
    }

    /// Passes the words of each derivation of a length, in the order of the rules or at random.
    pub fn list(
        &mut self,
        store: &mut Store,
        length: usize,
        random: Option<&mut fastrand::Rng>,
        visit: &mut Visitor<'_>,
    ) -> ControlFlow<()> {
        let Some(slack) = length.checked_sub(self.fewest_words()) else {
            return ControlFlow::Continue(());
        };
        while self.slacks.len() <= slack {
            self.add_slack(store);
            if store.heap.is_exhausted() {
                return ControlFlow::Break(());
            }
        }
        let mut listing =
            Listing { lengths: self, store, random, visit, pieces: Vec::new(), trail: Vec::new() };
        listing.enter(self.root, slack, None)
    }
}

fn own_words(forest: &Forest<Application, Piece>, grammar: &Grammar, node: NodeId) -> u32 {
    let words = forest.parts(node).iter().map(|piece| match *piece {
        Piece::Word(_) => 1,
        Piece::AnyEntry(class) => words_of(grammar, grammar.lexicon.first_of(class)).count() as u32,
        _ => 0,
    });
    words.sum()
}

impl Listing<'_, '_> {
    /// The numbers below some count. At random, they start anywhere and wrap round.
    fn in_turn(&mut self, count: usize) -> impl Iterator<Item = usize> + use<> {
        let first = self
            .random
            .as_mut()
            .filter(|_| count > 0)
            .map_or(0, |random| random.place_among(count));
        (first..count).chain(0..first)
    }

    fn enter(
        &mut self,
        constituent: NodeId,
        slack: usize,
        after: Option<usize>,
    ) -> ControlFlow<()> {
        let lengths = self.lengths;
        let above = std::iter::successors(after, |&place| self.trail[place].after);
        let mut above =
            above.map(|place| self.trail[place].constituent).take_while(|&(other, its_slack)| {
                lengths.components.are_together(other, constituent)
                    && lengths.shortest.of_constituent(other) as usize + its_slack
                        == lengths.shortest.of_constituent(constituent) as usize + slack
            });
        if above.any(|(other, _)| other == constituent) {
            return ControlFlow::Continue(());
        }
        let nodes = lengths.chart.forest().alternatives(constituent);
        let nodes = Vec::from_iter(
            nodes.filter_map(|it| Some((it, lengths.slack_in(constituent, it, slack)?))),
        );
        for number in self.in_turn(nodes.len()) {
            let (node, left) = nodes[number];
            if let Some(caveat) = lengths.chart.caveat_for_filling(lengths.grammar, node) {
                self.store.note(caveat.cause, caveat.origin);
            }
            self.go_on(Rest {
                node,
                part: 0,
                slack: left,
                constituent: (constituent, slack),
                after,
            })?;
        }
        ControlFlow::Continue(())
    }

    fn go_on(&mut self, mut rest: Rest) -> ControlFlow<()> {
        let lengths = self.lengths;
        let known = self.pieces.len();
        let flow = loop {
            if !self.store.heap.spend(1) {
                break ControlFlow::Break(());
            }
            let piece = lengths.chart.forest().parts(rest.node).get(rest.part).copied();
            rest.part += 1;
            match (piece, rest.after) {
                (Some(Piece::Daughter(daughter)), _) => break self.share_slack(daughter, rest),
                (Some(piece), _) => self.pieces.push(piece),
                (None, Some(place)) => rest = self.trail[place],
                (None, None) => break self.choose_entries(0, &mut Vec::new()),
            }
        };
        self.pieces.truncate(known);
        flow
    }

    /// Goes through the ways to share the slack between a daughter and the parts after it.
    fn share_slack(&mut self, daughter: NodeId, rest: Rest) -> ControlFlow<()> {
        let lengths = self.lengths;
        let fits = |&own: &usize| {
            lengths.can_have(daughter, own)
                && lengths.can_finish(rest.node, rest.part, rest.slack - own)
        };
        let shares = Vec::from_iter((0..=rest.slack).filter(fits));
        for number in self.in_turn(shares.len()) {
            self.trail.push(Rest { slack: rest.slack - shares[number], ..rest });
            let after = Some(self.trail.len() - 1);
            let flow = stacker::maybe_grow(64 << 10, 1 << 20, || {
                self.enter(daughter, shares[number], after)
            });
            self.trail.pop();
            flow?;
        }
        ControlFlow::Continue(())
    }

    /// Entries come last, so that one structure is shown with all its words before the next.
    fn choose_entries(&mut self, from: usize, words: &mut Vec<Symbol>) -> ControlFlow<()> {
        for index in from..self.pieces.len() {
            match self.pieces[index] {
                Piece::Word(word) => words.push(word),
                Piece::AnyEntry(class) => return self.choose_entry(class, index, words),
                _ => {}
            }
        }
        if self.store.heap.spend(1 + words.len() as u64) {
            (self.visit)(self.store, words)
        } else {
            ControlFlow::Break(())
        }
    }

    fn choose_entry(
        &mut self,
        class: ClassId,
        index: usize,
        words: &mut Vec<Symbol>,
    ) -> ControlFlow<()> {
        let grammar = self.lengths.grammar;
        let entries = grammar.lexicon.of_class(class);
        let known = words.len();
        for number in self.in_turn(entries.len()) {
            words.truncate(known);
            words.extend(words_of(grammar, entries[number]));
            stacker::maybe_grow(64 << 10, 1 << 20, || self.choose_entries(index + 1, words))?;
        }
        ControlFlow::Continue(())
    }
}
