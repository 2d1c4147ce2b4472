//! Reads sentences out of a forest, shortest first, and repairs those that Prolog would misread.
//!
//! A *run* spells one derivation from left to right. It takes the shortest node at each choice, but for
//! those that its *plan* names. Where a guard objects, the choices between the guard's place and the
//! objection are changed, cheapest first, until the run gets past it. So a text with many gaps that
//! need a space takes one repair for each, and no search through their combinations.
//!
//! Further sentences come from plans that differ from a finished run's in one more choice (Lawler
//! 1972). A node that goes round a cycle, or that only has other white space, is *redundant*: it gives
//! no sentence of its own, and is taken only as a repair.

mod frontier;
mod redundancy;
mod run;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use self::frontier::Frontier;
use self::redundancy::is_redundant;
use self::run::{Decision, Objection, Run};
use super::chart::Deduction;
use super::cycles::{Length, Survey};
use super::knowledge::Knowledge;
use crate::budget::MAX_ROUNDS_OF_REPAIR;
use crate::caveat::Cause;
use crate::derivation::Derivation;
use crate::grammar::Grammar;
use crate::search::Store;
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::Symbol;

/// What Prolog makes of a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Judgement {
    Accepted,
    Refuted,
    /// It is accepted, and it is the last that is wanted.
    Last,
    /// No more are wanted.
    Enough,
}

/// Hears the words of each sentence, and can ask for its derivation.
pub type Judge<'a> = dyn FnMut(&mut Store, &[Symbol], &dyn Fn() -> Derivation) -> Judgement + 'a;

/// How to read a forest.
#[derive(Clone, Copy)]
pub struct Spelling {
    /// Whether each gap that may have a space gets one.
    pub is_spaced: bool,
}

/// A plan that has not been tried. The greatest comes first, by these fields in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// Where Prolog has refuted a whole text, another kind of white space is the last thing to try.
    is_likely: bool,
    length: Reverse<Length>,
    /// For a repair, how near its choice is to the objection. Otherwise the later choice goes first.
    precedence: u32,
    choice: u32,
    decision: Reverse<Decision>,
    is_redundant: bool,
}

/// What other nodes at a choice are wanted for.
#[derive(Clone, Copy)]
enum Purpose {
    NextSentence,
    Repair(Objection),
}

/// The first sentence that was accepted.
#[derive(Clone, Copy)]
struct First {
    words: u32,
    needs_redundancy: bool,
}

struct Speller<'a> {
    survey: &'a Survey<'a>,
    run: Run<'a>,
    store: &'a mut Store,
    first: Option<First>,
}

impl Deduction {
    /// Offers sentences with their derivations until `judge` has had enough or the steps run out, and
    /// notes in the store what it leaves out.
    pub fn spell(
        &self,
        grammar: &Grammar,
        known: &mut Knowledge,
        store: &mut Store,
        spelling: Spelling,
        judge: &mut Judge<'_>,
    ) {
        let Some(root) = self.root() else { return };
        store.heap.spend(self.forest.node_count() as u64 / 4);
        let survey = Survey::new(self, grammar, &store.symbols, root);
        let run = Run::new(&survey, &mut known.guards, store, root, spelling.is_spaced);
        Speller { survey: &survey, run, store, first: None }.search(judge)
    }
}

impl Speller<'_> {
    fn search(&mut self, judge: &mut Judge<'_>) {
        let mut frontier = Frontier::default();
        let mut found = BinaryHeap::new();
        // The choices before this one belong to the plan, and repairs leave them alone.
        let mut fixed = 0;
        let mut has_dropped_plans = false;
        loop {
            let objection = self.finish(fixed);
            if self.store.heap.is_exhausted() {
                return;
            }
            let judgement = if objection.is_some() {
                // The guard might let another spelling of a number pass, or another character.
                self.note_fillings();
                Judgement::Refuted
            } else {
                self.offer(judge)
            };
            if judgement == Judgement::Enough || self.store.heap.is_exhausted() {
                return;
            }
            // What lies to the left of a guard cannot help it, unless it contains the guard's rule.
            let choices = match objection {
                Some(objection) => self.run.choices_above(objection),
                None => Vec::from_iter(0..self.run.choice_count()),
            };
            for choice in choices.into_iter().filter(|&choice| choice >= fixed) {
                self.add_candidates(choice, Purpose::NextSentence, &mut found);
            }
            for candidate in found.drain() {
                frontier.push(candidate, candidate.is_redundant || self.run.is_redundant());
            }
            has_dropped_plans |= frontier.drop_worst();
            let mut candidates = std::iter::from_fn(|| frontier.pop(self.first.is_some()));
            let Some(next) = candidates.find(|candidate| self.may_try(candidate)) else { break };
            if judgement == Judgement::Last {
                self.store.note(Cause::Limit(Limit::Sentences), None);
                return;
            }
            fixed = next.choice + 1;
            self.run.switch(self.store, next.decision.0);
        }
        if has_dropped_plans {
            self.store.note(Cause::Limit(Limit::Steps), None);
        }
    }

    /// Once there is a sentence, no cycle is gone round for another. If that one needed a cycle itself,
    /// only the shortest are given.
    fn may_try(&self, candidate: &Candidate) -> bool {
        self.first.is_none_or(|first| {
            let is_too_long = first.needs_redundancy && candidate.length.0.words > first.words;
            !candidate.is_redundant && !is_too_long
        })
    }

    fn offer(&mut self, judge: &mut Judge<'_>) -> Judgement {
        let words = self.run.length().words;
        let needs_redundancy = self.run.is_redundant();
        if needs_redundancy && self.first.is_some_and(|first| words > first.words) {
            return Judgement::Refuted;
        }
        self.note_fillings();
        let judgement = judge(self.store, self.run.words(), &|| self.run.derivation());
        if judgement != Judgement::Refuted {
            self.first.get_or_insert(First { words, needs_redundancy });
        }
        judgement
    }

    /// Says which words of the run stand for others that were not tried.
    fn note_fillings(&mut self) {
        for node in self.run.nodes() {
            if let Some(caveat) = self.survey.chart.caveat_for_filling(self.survey.grammar, node) {
                self.store.note(caveat.cause, caveat.origin);
            }
        }
    }

    /// Runs to the end of the text, with repairs to the choices from `fixed` on. If that cannot be
    /// done, it returns the objection.
    fn finish(&mut self, fixed: u32) -> Option<Objection> {
        let mut repairs = BinaryHeap::new();
        let mut tried = FxHashSet::default();
        let mut fewest_to_come = u32::MAX;
        while let Some(objection) = self.run.go_on(self.store) {
            // A run that has got further keeps the repairs that have brought it there.
            let to_come = self.run.length().words - objection.place();
            if to_come < fewest_to_come {
                fewest_to_come = to_come;
                repairs.clear();
            }
            for choice in self.run.choices_seen_by(objection).filter(|&choice| choice >= fixed) {
                self.add_candidates(choice, Purpose::Repair(objection), &mut repairs);
            }
            let mut decisions = std::iter::from_fn(|| repairs.pop()).map(|it| it.decision.0);
            match decisions.find(|&decision| tried.insert(decision)) {
                Some(decision) if !self.store.heap.is_exhausted() => {
                    self.run.switch(self.store, decision)
                }
                _ => return Some(objection),
            }
        }
        None
    }

    /// Adds a candidate for each other node at a choice of the run. Once there is a sentence, a
    /// redundant node serves only as a repair that makes the text no longer than that.
    fn add_candidates(&mut self, choice: u32, purpose: Purpose, to: &mut BinaryHeap<Candidate>) {
        let (longest_redundant, precedence) = match purpose {
            Purpose::NextSentence => (self.first.is_none().then_some(u32::MAX), choice),
            Purpose::Repair(objection) => {
                let longest = self.first.map_or(u32::MAX, |first| first.words);
                (Some(longest), u32::MAX - self.run.place_of(choice).abs_diff(objection.place()))
            }
        };
        let ranking = &self.survey.ranking;
        let (constituent, taken) = self.run.taken_at(choice);
        let alternatives = ranking.alternatives(constituent);
        let above = self.run.loop_above_choice(choice);
        let rounds = above.iter().filter(|&&it| it == constituent).count();
        self.store.heap.spend(alternatives.len() as u64);
        for (rank, &node) in alternatives.iter().enumerate().filter(|&(_, &node)| node != taken) {
            let is_redundant = is_redundant(self.survey, self.store, constituent, node, &above);
            let length = self.run.length() + ranking.of_node(node) - ranking.of_node(taken);
            let may_repair = rounds < MAX_ROUNDS_OF_REPAIR
                && longest_redundant.is_some_and(|it| length.words <= it);
            // A gap may be any of forty characters, and trying each at every gap would find nothing new.
            let may_repair = may_repair
                && !(self.first.is_some() && self.survey.is_odd_space(&self.store.symbols, node));
            if may_repair || !is_redundant && !self.run.closes_gap(self.store, taken, node) {
                let decision = Reverse(self.run.decision(choice, rank));
                let is_likely = matches!(purpose, Purpose::Repair(_))
                    || !(is_redundant
                        && self.survey.has_better_twin(&self.store.symbols, constituent, node));
                let length = Reverse(length);
                to.push(Candidate {
                    is_likely,
                    length,
                    precedence,
                    choice,
                    decision,
                    is_redundant,
                });
            }
        }
    }
}
