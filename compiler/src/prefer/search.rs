//! The derivations of a forest from the best down, without listing the others.
//!
//! What a phrase adds to its mother's score depends on its first word, its last word and its rule. So
//! each constituent is split into a *vertex* for each such *state*, and a rule is taken a piece at a
//! time. Scores then add up along the edges, and the next best derivation is found lazily (Huang and
//! Chiang 2005, algorithm 3). A vertex keeps one derivation for each text (Huang et al. 2006).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::features::{ClauseId, Feature, SourceOrder, WordId, is_whole_clause};
use super::model::{Model, Score, to_score};
use crate::budget::MAX_STATES_OF_PHRASE;
use crate::deduce::{Application, Piece};
use crate::derivation::{Branch, Derivation};
use crate::forest::{Forest, NodeId};
use crate::grammar::{Grammar, RuleId};
use crate::search::Store;

/// What making a vertex or taking a derivation from one costs, in the steps of other searches.
const STEPS_FOR_EDGE: u64 = 4;

type VertexId = usize;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    /// The first word and the last.
    ends: Option<(WordId, WordId)>,
    clause: Option<ClauseId>,
}

type States = IndexMap<State, VertexId, FxBuildHasher>;

/// Its derivations are one of each tail, and then its branch.
#[derive(Clone, Copy)]
struct Edge {
    tails: [Option<VertexId>; 2],
    branch: Option<Branch>,
    score: Score,
}

/// A derivation of a vertex. The greatest has the highest score, and then the earliest rules.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hypothesis {
    score: Score,
    edge: Reverse<usize>,
    /// Which derivation of each tail it has.
    ranks: Reverse<[usize; 2]>,
    text: Fingerprint,
}

#[derive(Default)]
struct Vertex {
    edges: Vec<Edge>,
    best: Option<Score>,
    found: Vec<Hypothesis>,
    texts: FxHashSet<Fingerprint>,
    frontier: BinaryHeap<Hypothesis>,
    /// The last that was taken from the frontier. Its successors are not there yet.
    taken: Option<Hypothesis>,
}

pub struct BestFirst<'a> {
    grammar: &'a Grammar,
    model: &'a Model,
    forest: &'a Forest<Application, Piece>,
    vertices: Vec<Vertex>,
    /// By constituent. One that is being split has none, so no derivation goes round a cycle.
    splits: FxHashMap<NodeId, States>,
    top: VertexId,
    rank: usize,
}

impl<'a> BestFirst<'a> {
    pub fn new(
        grammar: &'a Grammar,
        model: &'a Model,
        forest: &'a Forest<Application, Piece>,
        root: NodeId,
        store: &mut Store,
    ) -> Self {
        let mut search = BestFirst {
            grammar,
            model,
            forest,
            vertices: vec![Vertex::default()],
            splits: FxHashMap::default(),
            top: 0,
            rank: 0,
        };
        for (state, vertex) in search.split(store, root) {
            let pair = |first, second| model.of_feature(Feature::Pair(first, second));
            let score = match state.ends {
                Some((first, last)) => pair(WordId::EDGE, first) + pair(last, WordId::EDGE),
                None => pair(WordId::EDGE, WordId::EDGE),
            };
            let edge = Edge { tails: [Some(vertex), None], branch: None, score };
            search.vertices[search.top].edges.push(edge);
        }
        search
    }

    /// The best derivation of a text that has not come yet. There is none once the steps run out.
    pub fn next(&mut self, store: &mut Store) -> Option<Derivation> {
        self.nth(store, self.top, self.rank).filter(|_| !store.heap.is_exhausted())?;
        let mut branches: Vec<Branch> = Vec::new();
        let mut pending = vec![(self.top, self.rank)];
        // It is read from its end.
        while let Some((vertex, rank)) = pending.pop() {
            // Shared phrases can make a text exponentially longer than its forest.
            store.check_memory(size_of_val(&branches[..]), None);
            store.heap.spend(1).then_some(())?;
            let hypothesis = self.vertices[vertex].found[rank];
            let edge = self.vertices[vertex].edges[hypothesis.edge.0];
            branches.extend(edge.branch);
            let tails = edge.tails.into_iter().zip(hypothesis.ranks.0);
            pending.extend(tails.filter_map(|(tail, rank)| Some((tail?, rank))));
        }
        branches.reverse();
        self.rank += 1;
        Some(Derivation::new(branches))
    }

    fn split(&mut self, store: &mut Store, constituent: NodeId) -> States {
        if let Some(known) = self.splits.get(&constituent) {
            return known.clone();
        }
        self.splits.insert(constituent, States::default());
        let mut nodes = Vec::from_iter(self.forest.alternatives(constituent));
        nodes.sort_by_key(|&node| {
            // A node of the root has no rule of its own.
            let first = self.forest.daughters(node).next().and_then(|it| self.forest[it].rule);
            self.forest[node].rule.or(first).map(|rule| SourceOrder::of(self.grammar, rule))
        });
        let mut states = States::default();
        for node in nodes {
            stacker::maybe_grow(32 << 10, 1 << 20, || self.add_node(store, node, &mut states));
        }
        self.prune(&mut states);
        if states.is_empty() {
            // It may yet have derivations where it is not inside the constituent that it needs.
            self.splits.remove(&constituent);
        } else {
            self.splits.insert(constituent, states.clone());
        }
        states
    }

    fn add_node(&mut self, store: &mut Store, node: NodeId, to: &mut States) {
        let rule = self.forest[node].rule;
        let clause = rule.map(|rule| ClauseId::of(self.grammar, rule));
        let whole_clause = clause.filter(|_| {
            self.model.has_learnt() && rule.is_some_and(|it| is_whole_clause(self.grammar, it))
        });
        let score = rule.map_or(0, |rule| to_score(self.grammar.weight(rule).ln()))
            + whole_clause.map_or(0, |it| self.model.of_feature(Feature::Rule(it)));
        let mut prefixes = States::default();
        let open = Edge { tails: [None, None], branch: rule.map(Branch::Open), score };
        self.add_edge(&mut prefixes, State::default(), open);
        for &piece in self.forest.parts(node) {
            if matches!(piece, Piece::Word(_) | Piece::Daughter(_)) {
                prefixes = self.extend(store, &prefixes, rule, piece);
            }
        }
        for (state, prefix) in prefixes {
            let branch = rule.map(|_| Branch::Close);
            let close = Edge { tails: [Some(prefix), None], branch, score: 0 };
            self.add_edge(to, State { clause: whole_clause, ..state }, close);
        }
    }

    /// The states of the start of a rule with one more piece.
    fn extend(
        &mut self,
        store: &mut Store,
        prefixes: &States,
        rule: Option<RuleId>,
        piece: Piece,
    ) -> States {
        let mut longer = States::default();
        if prefixes.is_empty() || store.heap.is_exhausted() {
            return longer;
        }
        // Each way to have the piece is an edge that still lacks its first tail.
        let mut ways = Vec::new();
        if let Piece::Word(symbol) = piece {
            let word = WordId::of(&store.symbols, symbol);
            let score = self.model.of_feature(Feature::Word(word))
                + rule.map_or(0, |rule| self.model.of_fact(self.grammar, rule, word));
            let edge = Edge { tails: [None, None], branch: Some(Branch::Word(symbol)), score };
            let word = self.model.in_pairs(word);
            ways.push((self.model.has_learnt().then_some((word, word)), edge));
        } else if let Piece::Daughter(daughter) = piece {
            let parent = rule.map(|rule| ClauseId::of(self.grammar, rule));
            for (state, vertex) in self.split(store, daughter) {
                let below =
                    parent.zip(state.clause).map(|(parent, own)| Feature::Below { parent, own });
                let score = below.map_or(0, |it| self.model.of_feature(it));
                ways.push((state.ends, Edge { tails: [None, Some(vertex)], branch: None, score }));
            }
        }
        store.heap.spend(STEPS_FOR_EDGE * (1 + prefixes.len() * ways.len()) as u64);
        store.check_memory(size_of_val(&self.vertices[..]), None);
        for (before, &prefix) in prefixes {
            for &(after, mut edge) in &ways {
                edge.tails[0] = Some(prefix);
                let mut ends = before.ends.or(after);
                if let Some(((first, left), (right, last))) = before.ends.zip(after) {
                    edge.score += self.model.of_feature(Feature::Pair(left, right));
                    ends = Some((first, last));
                }
                self.add_edge(&mut longer, State { ends, clause: None }, edge);
            }
        }
        self.prune(&mut longer);
        longer
    }

    fn add_edge(&mut self, states: &mut States, state: State, edge: Edge) {
        let tails = edge.tails.iter().flatten().filter_map(|&tail| self.vertices[tail].best);
        let score = tails.fold(edge.score, Score::saturating_add);
        let vertex = *states.entry(state).or_insert_with(|| {
            self.vertices.push(Vertex::default());
            self.vertices.len() - 1
        });
        let vertex = &mut self.vertices[vertex];
        vertex.best = vertex.best.max(Some(score));
        vertex.edges.push(edge);
    }

    fn prune(&self, states: &mut States) {
        if states.len() > MAX_STATES_OF_PHRASE {
            states.sort_by_cached_key(|_, &vertex| Reverse(self.vertices[vertex].best));
            states.truncate(MAX_STATES_OF_PHRASE);
        }
    }

    /// The derivation of a vertex that has so many better ones.
    fn nth(&mut self, store: &mut Store, vertex: VertexId, rank: usize) -> Option<Hypothesis> {
        while self.vertices[vertex].found.len() <= rank {
            if !store.heap.spend(STEPS_FOR_EDGE) {
                return None;
            }
            stacker::maybe_grow(32 << 10, 1 << 20, || self.refill(store, vertex));
            let own = &mut self.vertices[vertex];
            let next = own.frontier.pop()?;
            own.taken = Some(next);
            if own.texts.insert(next.text) {
                own.found.push(next);
            }
        }
        Some(self.vertices[vertex].found[rank])
    }

    /// Puts on a vertex's frontier all that may be its next derivation.
    fn refill(&mut self, store: &mut Store, vertex: VertexId) {
        if self.vertices[vertex].found.is_empty() {
            for edge in 0..self.vertices[vertex].edges.len() {
                self.propose(store, vertex, edge, [0, 0]);
            }
        }
        let Some(taken) = self.vertices[vertex].taken.take() else { return };
        let [left, right] = taken.ranks.0;
        self.propose(store, vertex, taken.edge.0, [left, right + 1]);
        // So each pair of ranks is reached in one way.
        if right == 0 {
            self.propose(store, vertex, taken.edge.0, [left + 1, 0]);
        }
    }

    fn propose(&mut self, store: &mut Store, vertex: VertexId, edge: usize, ranks: [usize; 2]) {
        let Edge { tails, branch, mut score } = self.vertices[vertex].edges[edge];
        let mut text = Fingerprint::EMPTY;
        for (tail, rank) in tails.into_iter().zip(ranks) {
            if tail.is_none() && rank == 0 {
                continue;
            }
            let Some(part) = tail.and_then(|tail| self.nth(store, tail, rank)) else { return };
            score = score.saturating_add(part.score);
            text = text.then(part.text);
        }
        if let Some(Branch::Word(word)) = branch {
            text = text.then(Fingerprint::of_word(word.index()));
        }
        let hypothesis = Hypothesis { score, edge: Reverse(edge), ranks: Reverse(ranks), text };
        self.vertices[vertex].frontier.push(hypothesis);
    }
}

/// A hash of a row of words that can be had from those of its halves (Karp and Rabin 1987).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Fingerprint {
    value: u64,
    /// The base to the power of the length.
    shift: u64,
}

impl Fingerprint {
    const PRIME: u128 = (1 << 61) - 1;
    const BASE: u64 = 0x0123_4567_89ab_cdef;
    const EMPTY: Fingerprint = Fingerprint { value: 0, shift: 1 };

    fn of_word(word: usize) -> Fingerprint {
        Fingerprint { value: word as u64, shift: Self::BASE }
    }

    fn then(self, next: Fingerprint) -> Fingerprint {
        let shifted = |number: u64| u128::from(number) * u128::from(next.shift);
        Fingerprint {
            value: ((shifted(self.value) + u128::from(next.value)) % Self::PRIME) as u64,
            shift: (shifted(self.shift) % Self::PRIME) as u64,
        }
    }
}
