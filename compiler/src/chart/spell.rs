//! Reads sentences out of a forest, shortest first, and repairs those that Prolog would misread.
//!
//! A *run* spells one derivation from left to right, and takes the shortest way at each choice but
//! those that its *plan* names. Where a guard objects, the choices between the guard's place and the
//! objection are changed, cheapest first, until the run gets past it. So a text with many gaps that
//! need a space takes one repair for each, and no search through their combinations.
//!
//! Further sentences come from plans that differ from a finished run's in one more choice (Lawler
//! 1972). A way that leads round a cycle is a *detour*, and is taken only as a repair.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::forest::{AnswerId, Forest, GuardId, Piece};
use super::guards::{Guards, Reading};
use crate::caveat::Cause;
use crate::derivation::{Branch, Derivation};
use crate::grammar::Grammar;
use crate::search::Store;
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::Symbol;

/// How often a repair may go round the same cycle.
const MAX_ROUNDS: usize = 2;
/// The most plans that are kept for later.
const MAX_PLANS: usize = 1 << 16;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Accepted,
    Refuted,
    /// It is accepted, and it is the last that is wanted.
    Last,
    /// No more are wanted.
    Enough,
}

/// Hears the words of each sentence, and can ask for its derivation.
pub type Judge<'a> = dyn FnMut(&mut Store, &[Symbol], &dyn Fn() -> Derivation) -> Verdict + 'a;

impl Verdict {
    pub fn goes_on(self) -> bool {
        self != Verdict::Enough
    }
}

/// The last decision of a plan: at this choice, this rank of derivation. The rest is its parent.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Decision {
    choice: u32,
    rank: u32,
    parent: u32,
}

/// A derivation that is being spelled.
#[derive(Clone, Copy)]
struct Node {
    derivation: u32,
    /// Where to go on in its mother.
    mother: Cursor,
    choice: u32,
}

#[derive(Clone, Copy)]
struct Cursor {
    node: u32,
    piece: u32,
}

/// All of a run's state that is not on a stack.
#[derive(Clone, Copy)]
struct State {
    cursor: Cursor,
    /// The fewest words that are still to come.
    remaining: u32,
    /// The innermost condition that has begun, in [`Speller::conditions`].
    condition: u32,
    plan: u32,
    has_detour: bool,
}

/// An answer with several derivations, and the state just before it.
#[derive(Clone, Copy)]
struct Choice {
    answer: AnswerId,
    rank: u32,
    state: State,
    /// The heights of the stacks.
    words: u32,
    nodes: u32,
    conditions: u32,
    saved: u32,
}

/// A guard that has not seen enough of the text.
#[derive(Clone, Copy)]
struct Pending {
    guard: GuardId,
    start: u32,
    /// Where its first solution has to end, or [`NONE`] if it has to fail.
    end: u32,
    /// The length of the text at which it is next tried.
    next: u32,
    node: u32,
}

struct Speller<'a> {
    forest: &'a Forest,
    guards: &'a mut Guards,
    grammar: &'a Grammar,
    store: &'a mut Store,
    is_spaced: bool,
    state: State,
    words: Vec<Symbol>,
    nodes: Vec<Node>,
    choices: Vec<Choice>,
    /// The start of each condition, and the one around it.
    conditions: Vec<(u32, u32)>,
    pending: Vec<Pending>,
    /// What was pending at each choice.
    saved: Vec<Pending>,
    plans: IndexSet<Decision, FxBuildHasher>,
    /// The decisions that the run has yet to come to, last first.
    ahead: Vec<u32>,
}

/// Plans by the length that they promise. Among equals, that with the later choice comes first.
type Frontier = BinaryHeap<(Reverse<u32>, u32, Reverse<u32>, u32, bool)>;

pub(super) fn run(
    forest: &Forest,
    guards: &mut Guards,
    grammar: &Grammar,
    store: &mut Store,
    (root, is_spaced): (AnswerId, bool),
    judge: &mut Judge<'_>,
) {
    let (words, nodes, choices, conditions, pending, saved, plans, ahead) = Default::default();
    let cursor = Cursor { node: NONE, piece: 0 };
    let state = State {
        cursor,
        remaining: forest[root].length,
        condition: NONE,
        plan: NONE,
        has_detour: false,
    };
    let mut speller = Speller {
        forest,
        guards,
        grammar,
        store,
        is_spaced,
        state,
        words,
        nodes,
        choices,
        conditions,
        pending,
        saved,
        plans,
        ahead,
    };
    if forest[root].length < u32::MAX {
        speller.enter(root);
        speller.search(judge);
    }
    if speller.store.heap.is_exhausted() {
        speller.store.note_exhaustion(None);
    }
}

impl Speller<'_> {
    fn search(&mut self, judge: &mut Judge<'_>) {
        let (mut frontier, mut fixed, mut is_partial) = (Frontier::new(), 0, false);
        // The length of the first sentence, and whether it needed a detour.
        let mut first: Option<(u32, bool)> = None;
        while !self.store.heap.is_exhausted() {
            let (objection, length) = (
                self.finish(fixed, first.map_or(u32::MAX, |it| it.0)),
                self.words.len() as u32 + self.state.remaining,
            );
            let is_wanted = objection.is_none()
                && !(self.state.has_detour && first.is_some_and(|it| length > it.0));
            let (forest, nodes) = (self.forest, &self.nodes);
            let verdict = if is_wanted {
                judge(self.store, &self.words, &|| derivation(forest, nodes))
            } else {
                Verdict::Refuted
            };
            if verdict == Verdict::Enough {
                return;
            } else if verdict != Verdict::Refuted {
                first.get_or_insert((length, self.state.has_detour));
            }
            // What lies to the left of a guard cannot help it, unless it contains the guard's rule.
            let choices = match objection {
                Some(node) => {
                    self.ancestors(node).map(|it| it.choice).filter(|&it| it != NONE).collect()
                }
                None => Vec::from_iter(0..self.choices.len() as u32),
            };
            for choice in choices.into_iter().filter(|&it| it >= fixed) {
                self.add_plans(choice, length, first.map_or(u32::MAX, |_| 0), &mut frontier);
            }
            let is_barred =
                |length: u32, is_detour| first.is_some_and(|it| is_detour || it.1 && length > it.0);
            if frontier.len() > 2 * MAX_PLANS {
                frontier = frontier.into_sorted_vec().into_iter().rev().take(MAX_PLANS).collect();
                is_partial = true;
            }
            let mut open =
                std::iter::from_fn(|| frontier.pop()).filter(|it| !is_barred(it.0.0, it.4));
            let Some((_, choice, Reverse(rank), parent, _)) = open.next() else { break };
            if verdict == Verdict::Last {
                return self.store.note(Cause::Limit(Limit::Sentences), None);
            }
            fixed = choice + 1;
            self.switch(Decision { choice, rank, parent });
        }
        if is_partial {
            self.store.note(Cause::Limit(Limit::Steps), None);
        }
    }

    /// Runs to the end of the text, with repairs to the choices from `fixed` on. If that cannot be
    /// done, it returns the node whose guard objects.
    fn finish(&mut self, fixed: u32, longest_detour: u32) -> Option<u32> {
        let (mut repairs, mut tried, mut reached) =
            (Frontier::new(), FxHashSet::default(), u32::MAX);
        while let Some(objection) = self.go_on() {
            if self.state.remaining < reached {
                reached = self.state.remaining;
                repairs.clear();
            }
            let length = self.words.len() as u32 + self.state.remaining;
            let first =
                self.choices.partition_point(|choice| choice.words < objection.start) as u32;
            let own = self.nodes[objection.node as usize].choice;
            for choice in (first..self.choices.len() as u32)
                .chain((own < first).then_some(own))
                .filter(|&it| it >= fixed)
            {
                self.add_plans(choice, length, longest_detour, &mut repairs);
            }
            let mut decisions = std::iter::from_fn(|| repairs.pop())
                .map(|(_, choice, Reverse(rank), parent, _)| Decision { choice, rank, parent });
            match decisions.find(|&decision| tried.insert(decision)) {
                Some(decision) if !self.store.heap.is_exhausted() => self.switch(decision),
                _ => return Some(objection.node),
            }
        }
        self.store.heap.is_exhausted().then_some(0)
    }

    /// Adds a plan for each other derivation at a choice of a run that has this length.
    fn add_plans(
        &mut self,
        choice: u32,
        length: u32,
        longest_detour: u32,
        frontier: &mut Frontier,
    ) {
        let Choice { answer, rank: taken, state, .. } = self.choices[choice as usize];
        let derivations = self.forest.derivations_of(answer);
        let length_of = |rank: usize| self.forest.derivations[derivations[rank] as usize].length;
        let rounds = self.loop_above(state.cursor.node).iter().filter(|&&it| it == answer).count();
        for rank in (0..derivations.len()).filter(|&rank| rank != taken as usize) {
            let is_detour = self.is_detour(derivations[rank], state.cursor.node);
            let is_gap = self.is_spaced
                && length_of(taken as usize) > length_of(rank)
                && self.is_space(derivations[taken as usize]);
            let length = (length + length_of(rank)).saturating_sub(length_of(taken as usize));
            if !is_detour && !is_gap
                || length <= longest_detour && longest_detour > 0 && rounds < MAX_ROUNDS
            {
                frontier.push((
                    Reverse(length),
                    choice,
                    Reverse(rank as u32),
                    state.plan,
                    is_detour,
                ));
            }
        }
        self.store.heap.spend(derivations.len() as u64);
    }

    /// Goes back as far as another plan differs from the run's.
    fn switch(&mut self, decision: Decision) {
        let (mut own, mut new) = (self.state.plan, self.plans.insert_full(decision).0 as u32);
        let mut first = decision.choice;
        self.ahead.clear();
        while own != new {
            self.store.heap.spend(1);
            let [old_last, new_last] =
                [own, new].map(|plan| self.plans.get_index(plan as usize).copied());
            let is_old = old_last.map(|it| it.choice) > new_last.map(|it| it.choice);
            let Some(last) = (if is_old { old_last } else { new_last }) else { break };
            self.ahead.extend((!is_old).then_some(new));
            *(if is_old { &mut own } else { &mut new }) = last.parent;
            first = first.min(last.choice);
        }
        // A run that was objected to may not have got as far as the plan's first difference.
        let first = (first as usize).min(self.choices.len() - 1);
        let choice = self.choices[first];
        let is_undone = |plan: &u32| {
            self.plans.get_index(*plan as usize).is_some_and(|it| it.choice as usize >= first)
        };
        self.ahead.extend(
            std::iter::successors(Some(new), |&it| {
                self.plans.get_index(it as usize).map(|it| it.parent)
            })
            .take_while(is_undone),
        );
        let end = self.choices.get(first + 1).map_or(self.saved.len(), |next| next.saved as usize);
        self.pending.clear();
        self.pending.extend_from_slice(&self.saved[choice.saved as usize..end]);
        self.state = choice.state;
        self.choices.truncate(first);
        self.words.truncate(choice.words as usize);
        self.nodes.truncate(choice.nodes as usize);
        self.conditions.truncate(choice.conditions as usize);
        self.saved.truncate(choice.saved as usize);
        self.enter(choice.answer);
    }

    fn ancestors(&self, node: u32) -> impl Iterator<Item = &Node> {
        std::iter::successors(self.nodes.get(node as usize), |it| {
            self.nodes.get(it.mother.node as usize)
        })
    }

    /// The answers above a place that a cycle could come back to, outermost first.
    fn loop_above(&self, node: u32) -> Vec<AnswerId> {
        let derivations =
            self.ancestors(node).map(|it| &self.forest.derivations[it.derivation as usize]);
        let mut above =
            Vec::from_iter(derivations.take_while(|it| it.looping.is_some()).map(|it| it.answer));
        above.reverse();
        above
    }

    /// Whether every way on from a derivation comes back to an answer above it.
    #[inline]
    fn is_detour(&mut self, derivation: u32, mother: u32) -> bool {
        let Some(origin) = self.forest.derivations[derivation as usize].looping else {
            return false;
        };
        let is_detour = !self.ends(derivation, &mut self.loop_above(mother));
        if is_detour {
            let rule = self.forest.derivations[derivation as usize].rule.unwrap_or(origin.rule);
            self.store.note(Cause::Cycle(self.grammar.rules[rule].predicate), Some(origin));
        }
        is_detour
    }

    fn ends(&mut self, derivation: u32, above: &mut Vec<AnswerId>) -> bool {
        let (forest, own) = (self.forest, &self.forest.derivations[derivation as usize]);
        if own.looping.is_none() || !self.store.heap.spend(1) {
            return true;
        }
        above.push(own.answer);
        let ends = forest.pieces_of(own).iter().all(|piece| match *piece {
            Piece::Child(child) => {
                let mut ways = forest.derivations_of(child).iter();
                !forest.closes_cycle(above, child)
                    && ways.any(|&way| {
                        stacker::maybe_grow(32 << 10, 1 << 20, || self.ends(way, above))
                    })
            }
            _ => true,
        });
        above.pop();
        ends
    }

    /// Whether the shortest text of a derivation is one space.
    fn is_space(&self, mut derivation: u32) -> bool {
        while let own @ super::forest::Derivation { length: 1, .. } =
            &self.forest.derivations[derivation as usize]
        {
            for piece in self.forest.pieces_of(own) {
                match *piece {
                    Piece::Word(word) => return self.store.symbols.as_character(word) == Some(' '),
                    Piece::Child(child) if self.forest[child].length == 1 => {
                        derivation = self.forest.derivations_of(child)[0]
                    }
                    _ => {}
                }
            }
        }
        false
    }

    fn first_rank(&mut self, answer: AnswerId, derivations: &[u32]) -> usize {
        let is_after_word = || {
            self.words
                .last()
                .and_then(|&it| self.store.symbols.as_character(it))
                .is_some_and(|it| !it.is_whitespace())
        };
        let is_gap = self.is_spaced
            && self.forest[answer].length == 0
            && self.state.remaining > 0
            && is_after_word();
        let space = is_gap.then(|| derivations.iter().position(|&it| self.is_space(it))).flatten();
        space
            .or_else(|| {
                derivations.iter().position(|&it| !self.is_detour(it, self.state.cursor.node))
            })
            .unwrap_or(0)
    }

    /// Chooses a derivation of an answer, and moves into it.
    #[inline]
    fn enter(&mut self, answer: AnswerId) {
        let (derivations, mut choice, mut rank) = (self.forest.derivations_of(answer), NONE, 0);
        if derivations.len() > 1 {
            let state = self.state;
            choice = self.choices.len() as u32;
            if let Some(plan) =
                self.ahead.pop_if(|plan| self.plans[*plan as usize].choice == choice)
            {
                (rank, self.state.plan) = (self.plans[plan as usize].rank as usize, plan);
                self.state.has_detour |= self.is_detour(derivations[rank], state.cursor.node);
            } else {
                rank = self.first_rank(answer, derivations);
            }
            let [words, nodes, conditions, saved] =
                [self.words.len(), self.nodes.len(), self.conditions.len(), self.saved.len()]
                    .map(|it| it as u32);
            self.choices.push(Choice {
                answer,
                rank: rank as u32,
                state,
                words,
                nodes,
                conditions,
                saved,
            });
            self.saved.extend_from_slice(&self.pending);
        }
        let derivation = &self.forest.derivations[derivations[rank] as usize];
        self.state.remaining += derivation.length - self.forest[answer].length;
        self.nodes.push(Node { derivation: derivations[rank], mother: self.state.cursor, choice });
        self.state.cursor =
            Cursor { node: self.nodes.len() as u32 - 1, piece: derivation.pieces.0 };
    }

    /// Spells up to the end of the text, or to a guard that objects.
    fn go_on(&mut self) -> Option<Pending> {
        while let Some(&node) =
            self.nodes.get(self.state.cursor.node as usize).filter(|_| self.store.heap.spend(1))
        {
            let (Cursor { node: number, piece }, here) =
                (self.state.cursor, self.words.len() as u32);
            if piece == self.forest.derivations[node.derivation as usize].pieces.1 {
                self.state.cursor = node.mother;
                continue;
            }
            self.state.cursor.piece += 1;
            match self.forest.pieces[piece as usize] {
                Piece::Child(child) => self.enter(child),
                Piece::Word(word) => {
                    self.words.push(word);
                    self.state.remaining -= 1;
                    if let Some(objection) = self.ask_guards(false) {
                        return Some(objection);
                    }
                }
                Piece::Unless(guard) => self.pending.push(Pending {
                    guard,
                    start: here,
                    end: NONE,
                    next: here + 1,
                    node: number,
                }),
                Piece::If => {
                    self.conditions.push((here, self.state.condition));
                    self.state.condition = self.conditions.len() as u32 - 1;
                }
                end @ (Piece::Then(_) | Piece::Anyway) => {
                    let Some(&(start, outer)) = self.conditions.get(self.state.condition as usize)
                    else {
                        continue;
                    };
                    self.state.condition = outer;
                    if let Piece::Then(guard) = end {
                        self.pending.push(Pending {
                            guard,
                            start,
                            end: here,
                            next: here,
                            node: number,
                        });
                        if let Some(objection) = self.ask_guards(false) {
                            return Some(objection);
                        }
                    }
                }
            }
        }
        self.ask_guards(true)
    }

    fn ask_guards(&mut self, is_whole: bool) -> Option<Pending> {
        let here = self.words.len() as u32;
        for index in (0..self.pending.len()).rev() {
            let pending = self.pending[index];
            if pending.next > here && !is_whole {
                continue;
            }
            let words = &self.words[pending.start as usize..];
            match self.guards.read(self.grammar, self.store, pending.guard, words, is_whole) {
                // A long guard is run again only when the text has grown by a share of its length.
                Reading::NeedsMore if pending.end == here => self.pending[index].next = here + 1,
                Reading::NeedsMore => self.pending[index].next = here + 1 + words.len() as u32 / 4,
                Reading::Takes(count) if pending.start + count as u32 != pending.end => {
                    return Some(pending);
                }
                Reading::Fails if pending.end != NONE => return Some(pending),
                _ => drop(self.pending.remove(index)),
            }
        }
        None
    }
}

/// The nodes of a finished run are in the order of a walk.
fn derivation(forest: &Forest, nodes: &[Node]) -> Derivation {
    let (mut branches, mut open, mut next) = (Vec::new(), Vec::new(), nodes.iter());
    let mut enter = |branches: &mut Vec<Branch>| {
        let own = &forest.derivations[next.next()?.derivation as usize];
        branches.extend(own.rule.map(Branch::Open));
        Some((forest.pieces_of(own).iter(), own.rule.is_some()))
    };
    open.extend(enter(&mut branches));
    while let Some((pieces, has_rule)) = open.last_mut() {
        match pieces.next() {
            Some(Piece::Word(word)) => branches.push(Branch::Word(*word)),
            Some(Piece::Child(_)) => open.extend(enter(&mut branches)),
            Some(_) => {}
            None => {
                branches.extend(has_rule.then_some(Branch::Close));
                open.pop();
            }
        }
    }
    Derivation::new(branches)
}
