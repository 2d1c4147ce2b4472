//! The words that can follow some words.
//!
//! A restricted deduction proposes them, and each needs a *witness*: a whole sentence that Prolog
//! parses. The shortest way through the forest is nearly always one. Where it is not, Prolog may fail
//! within the words themselves, or else a search for a witness decides. An exact forest needs no parse.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::listing::Lengths;
use super::questions::{Inquirer, Question};
use super::random::words_of;
use crate::budget::{self, Verdict};
use crate::caveat::{Cause, Caveat};
use crate::deduce::{Hole, Piece};
use crate::forest::NodeId;
use crate::search::Query;
use dcgen_prolog::term::Symbol;

/// A part of a node.
#[derive(Clone, Copy)]
struct Place {
    constituent: NodeId,
    node: NodeId,
    part: usize,
}

/// The places of the next word, and for each constituent one place at which the root has it.
struct Paths {
    next: Vec<Place>,
    mothers: FxHashMap<NodeId, Place>,
}

impl Lengths<'_> {
    fn paths(&self) -> Paths {
        let mut paths = Paths { next: Vec::new(), mothers: FxHashMap::default() };
        let mut pending = VecDeque::from([self.root]);
        while let Some(constituent) = pending.pop_front() {
            for &node in self.shortest.alternatives(constituent) {
                for (part, &piece) in self.chart.forest().parts(node).iter().enumerate() {
                    match piece {
                        Piece::Next => paths.next.push(Place { constituent, node, part: part + 1 }),
                        Piece::Daughter(daughter) if !paths.mothers.contains_key(&daughter) => {
                            paths.mothers.insert(daughter, Place { constituent, node, part });
                            pending.push_back(daughter);
                        }
                        _ => {}
                    }
                }
            }
        }
        // Nodes are numbered in the order of the rules.
        paths.next.sort_by_key(|place| place.node);
        paths
    }

    /// The shortest words that can come after a place, up to the end of the sentence.
    fn ending(&self, paths: &Paths, place: Place) -> Vec<Symbol> {
        let forest = self.chart.forest();
        let mut words = Vec::new();
        for place in
            std::iter::successors(Some(place), |it| paths.mothers.get(&it.constituent).copied())
        {
            let mut pending =
                Vec::from_iter(forest.parts(place.node)[place.part + 1..].iter().rev());
            while let Some(&piece) = pending.pop() {
                match piece {
                    Piece::Word(word) => words.push(word),
                    Piece::AnyEntry(class) => {
                        words.extend(words_of(self.grammar, self.grammar.lexicon.first_of(class)))
                    }
                    Piece::Daughter(daughter) => {
                        pending.extend(
                            forest.parts(self.shortest.alternatives(daughter)[0]).iter().rev(),
                        );
                    }
                    _ => {}
                }
            }
        }
        words
    }
}

impl Inquirer<'_> {
    /// The words that follow some words in any sentence, within the steps that the heap has left.
    pub fn next_words(&mut self, given: &[Symbol]) -> (Vec<Symbol>, Verdict) {
        let mut given = given.to_vec();
        let mut found = IndexSet::<Symbol, FxBuildHasher>::default();
        let mut caveats = IndexSet::<Caveat, FxBuildHasher>::default();
        // An empty terminal shows nothing, so the words after it are next words too.
        loop {
            let (words, verdict) = self.next_terminals(&given);
            caveats.extend(verdict.caveats().iter().cloned());
            let empty =
                words.iter().copied().find(|&word| self.store.symbols.text(word).is_empty());
            let known = found.len();
            found.extend(words);
            match empty.filter(|_| found.len() > known) {
                Some(empty) => given.push(empty),
                None => break,
            }
        }
        found.retain(|&word| !self.store.symbols.text(word).is_empty());
        (found.into_iter().collect(), Verdict::of(caveats.into_iter().collect()))
    }

    fn next_terminals(&mut self, given: &[Symbol]) -> (Vec<Symbol>, Verdict) {
        let grammar = self.grammar;
        let known = self.store.caveats.len();
        let pattern =
            given.iter().map(|&word| Hole::Word(word)).chain([Hole::NextWord, Hole::AnyWords]);
        let approximation = self.approximate(None, Some(pattern.collect()));
        let mut caveats =
            approximation.as_ref().map_or(Vec::new(), |it| it.chart.verdict().caveats().to_vec());
        // Each word that the forest has, and whether it has a witness.
        let mut proposed = indexmap::IndexMap::<Symbol, bool, FxBuildHasher>::default();
        if let Some(lengths) =
            approximation.as_ref().and_then(|it| Lengths::new(&it.chart, grammar))
        {
            let paths = lengths.paths();
            let is_exact = grammar.meaning().is_pure && !lengths.chart.has_approximated();
            for &place in &paths.next {
                caveats.extend(lengths.chart.caveat_for_filling(grammar, place.node));
                let beginnings = match lengths.chart.forest().parts(place.node)[place.part] {
                    Piece::AnyEntry(class) => {
                        let entries = grammar.lexicon.of_class(class).iter();
                        entries.map(|&entry| Vec::from_iter(words_of(grammar, entry))).collect()
                    }
                    Piece::Word(word) => vec![vec![word]],
                    _ => Vec::new(),
                };
                let mut ending = None;
                // In a pure grammar, the entries of a class fit or fail alike.
                let mut has_fellow = false;
                for beginning in beginnings {
                    let has_witness = proposed.entry(beginning[0]).or_default();
                    *has_witness |= is_exact;
                    if !*has_witness && !has_fellow && !self.store.heap.is_exhausted() {
                        let ending = ending.get_or_insert_with(|| lengths.ending(&paths, place));
                        *has_witness = self.is_sentence(&[given, &beginning, ending].concat());
                        has_fellow = *has_witness && grammar.meaning().is_pure;
                    }
                    *has_witness |= has_fellow;
                }
            }
        }
        // A search for a witness has to get through a deduction like this one. After one has been given
        // up, the others get only a first turn.
        let cost = approximation.as_ref().map_or(0, |it| it.cost);
        let mut extra = cost.saturating_mul(budget::TURNS_OF_FIRST_STRATEGY);
        for (&word, has_witness) in proposed.iter_mut().filter(|(_, has_witness)| !**has_witness) {
            let known = caveats.len();
            *has_witness = self.begins_sentence(&[given, &[word]].concat(), extra, &mut caveats);
            if caveats.len() > known {
                extra = 0;
            }
        }
        let words =
            proposed.into_iter().filter_map(|(word, has_witness)| has_witness.then_some(word));
        (words.collect(), self.verdict(caveats, known))
    }

    /// Searches for a sentence that begins with some words. If it finds none, and cannot rule one out,
    /// it says why.
    fn begins_sentence(
        &mut self,
        words: &[Symbol],
        extra_steps: u64,
        caveats: &mut Vec<Caveat>,
    ) -> bool {
        if self.store.heap.is_exhausted() {
            return false;
        }
        let end = self.store.heap.steps() + budget::first_turn(words.len()) + extra_steps;
        let limit = self.store.heap.restrict(end);
        let mut is_found = false;
        let verdict = if self.fails_within(words) {
            Verdict::Complete
        } else {
            let sentence =
                Some(words.iter().map(|&word| Hole::Word(word)).chain([Hole::AnyWords]).collect());
            let question = Question { form: None, sentence, lengths: 0..=usize::MAX, seed: None };
            self.draw_and_list(&question, None, &mut |_, _| {
                is_found = true;
                ControlFlow::Break(())
            })
        };
        self.store.heap.release(limit);
        let reasons = verdict.caveats().iter().filter(|_| !is_found).cloned();
        caveats.extend(
            reasons
                .map(|it| if it.is_limit() { Caveat { cause: Cause::GivenUp, ..it } } else { it }),
        );
        is_found
    }

    /// Whether Prolog's run fails on some words without looking at what comes after them.
    fn fails_within(&mut self, words: &[Symbol]) -> bool {
        let grammar = self.grammar;
        let known = self.store.caveats.len();
        let fails = !grammar.is_printer()
            && self.store.with_words(grammar, words, false, |store, list, setup| {
                let Some((goal, _)) = store.start_goal(grammar, list) else { return true };
                let goal = store.heap.compound(Symbol::AND, &[setup, goal]);
                let query = Query { halts_on_left_recursion: true, ..Query::default() };
                let (is_solved, halt) =
                    store.solve(grammar, goal, query, |is_solved: &mut bool, _, _| {
                        *is_solved = true;
                        false
                    });
                !is_solved && halt.is_none() && store.caveats.len() == known
            });
        self.store.caveats.truncate(known);
        fails
    }
}
