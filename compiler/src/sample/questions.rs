//! Sentences with holes, sentences by length, and the words that can come next.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::by_words::{ByWords, Followers};
use super::{Guide, MAX_VAIN_TRIES, STEPS_FOR_RANDOM_TRY, Sample, read_samples};
use crate::caveat::Cause;
use crate::grammar::{Grammar, ItemKind};
use crate::search::{Search, Solver, Store, Waiting};
use dcgen_prolog::term::{Packed, Symbol};

/// A sentence that shows a word to be possible is looked for with up to this many more words.
const MAX_COMPLETION: usize = 64;
/// A random sentence has up to this many words beyond the fewest that are asked for.
const MAX_RANDOM_WORDS: usize = 24;

/// A part of a pattern for sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hole {
    Word(Symbol),
    AnyWord,
    AnyWords,
}

pub struct Question {
    /// A form with variables.
    pub form: Option<Packed>,
    pub sentence: Option<Vec<Hole>>,
    pub lengths: RangeInclusive<usize>,
    /// For random pairs.
    pub seed: Option<u64>,
    /// The most steps from one answer to the next.
    pub steps: u64,
}

/// Each way for a pattern to have so many words.
fn spreads(pattern: &[Hole], length: usize) -> Vec<Vec<Option<Symbol>>> {
    let mut spreads = vec![Vec::new()];
    for (index, &hole) in pattern.iter().enumerate() {
        let later = &pattern[index + 1..];
        let room = length.saturating_sub(later.iter().filter(|&&it| it != Hole::AnyWords).count());
        match hole {
            Hole::Word(word) => spreads.iter_mut().for_each(|it| it.push(Some(word))),
            Hole::AnyWord => spreads.iter_mut().for_each(|it| it.push(None)),
            Hole::AnyWords => {
                let grow = |start: Vec<Option<Symbol>>| {
                    let least = if later.contains(&Hole::AnyWords) {
                        start.len()
                    } else {
                        room.max(start.len())
                    };
                    (least..=room)
                        .map(move |end| [start.clone(), vec![None; end - start.len()]].concat())
                };
                spreads = spreads.into_iter().flat_map(grow).collect();
            }
        }
    }
    spreads.retain(|it| it.len() == length);
    spreads
}

impl Guide {
    fn strategy<'a>(
        &'a self,
        store: &'a mut Store,
        given: &'a [Option<Symbol>],
        lengths: RangeInclusive<usize>,
    ) -> ByWords<'a> {
        let solver = Solver { repeats: 2, ..Solver::new(store) };
        ByWords {
            solver,
            guide: self,
            given,
            lengths,
            followers: None,
            follows_form: false,
            random: None,
            was_bounded: false,
        }
    }

    /// Passes the distinct answers, shortest first or at random, until `visit` returns `false`.
    pub fn answer(
        &self,
        grammar: &Grammar,
        store: &mut Store,
        question: &Question,
        visit: &mut dyn FnMut(Sample) -> bool,
    ) {
        let pattern = question.sentence.as_deref().unwrap_or(&[Hole::AnyWords]);
        let fixed = pattern.iter().filter(|&&it| it != Hole::AnyWords).count();
        let most = if pattern.contains(&Hole::AnyWords) { usize::MAX } else { fixed };
        let (least, most) =
            (fixed.max(*question.lengths.start()), most.min(*question.lengths.end()));
        let (mut seen, form) = (FxHashSet::default(), question.form.as_ref());
        store.heap.allow(question.steps);
        if let Some(mut random) = question.seed.map(fastrand::Rng::with_seed) {
            let mut vain_tries = 0;
            while vain_tries < MAX_VAIN_TRIES && least <= most && !store.cancel.is_cancelled() {
                let length = random.usize(least..=most.min(least.saturating_add(MAX_RANDOM_WORDS)));
                let (given, mut found) =
                    (random.choice(spreads(pattern, length)).unwrap_or_default(), None);
                store.heap.allow(
                    STEPS_FOR_RANDOM_TRY
                        + 100 * (length as u64).saturating_pow(2).min(question.steps),
                );
                let follows_form = form.is_some() && question.sentence.is_none();
                let strategy = ByWords {
                    random: Some(&mut random),
                    follows_form,
                    ..self.strategy(store, &given, length..=length)
                };
                run(grammar, strategy, form, |_, samples| {
                    found = samples.into_iter().next();
                    found.is_none()
                });
                store.caveats.retain(|caveat| !caveat.is_limit());
                vain_tries += 1;
                if let Some(sample) = found.filter(|it| seen.insert(it.clone())) {
                    vain_tries = if visit(sample) { 0 } else { MAX_VAIN_TRIES };
                }
            }
            return;
        }
        for length in least..=most {
            let (mut goes_on, mut was_bounded) = (true, false);
            seen.clear();
            for given in spreads(pattern, length) {
                let follows_form = form.is_some() && question.sentence.is_none();
                let strategy =
                    ByWords { follows_form, ..self.strategy(store, &given, length..=length) };
                was_bounded |= run(grammar, strategy, form, |strategy, samples| {
                    for sample in samples.into_iter().filter(|it| seen.insert(it.clone())) {
                        goes_on = goes_on && visit(sample);
                        strategy.solver.host.heap.allow(question.steps);
                    }
                    goes_on
                });
                if !goes_on || store.heap.is_exhausted() {
                    return;
                }
            }
            // Words that are given after a gap move with the length, so they prove nothing about it.
            let first = Vec::from_iter(
                pattern
                    .iter()
                    .take_while(|&&it| it != Hole::AnyWords)
                    .copied()
                    .chain([Hole::AnyWords]),
            );
            let is_open = |store: &mut Store| {
                let given = spreads(&first, length).pop().unwrap_or_default();
                run(grammar, self.strategy(store, &given, length + 1..=length), form, |_, _| true)
            };
            if !was_bounded && (first == pattern || !is_open(store)) {
                return;
            }
        }
    }

    /// The words that follow some words in any sentence. The steps are those that the heap has left.
    pub fn next_words(
        &self,
        grammar: &Grammar,
        store: &mut Store,
        words: &[Symbol],
    ) -> Vec<Symbol> {
        let (given, mut followers) =
            (Vec::from_iter(words.iter().copied().map(Some)), Followers::default());
        for more in std::iter::successors(Some(2), |it| Some(2 * it)) {
            let lengths = words.len() + 1..=words.len() + more;
            let strategy = ByWords {
                followers: Some(&mut followers),
                ..self.strategy(store, &given, lengths)
            };
            let was_bounded = run(grammar, strategy, None, |strategy, samples| {
                if let Some(followers) = strategy.followers.as_mut().filter(|_| !samples.is_empty())
                {
                    followers.words.extend(followers.candidate);
                }
                true
            });
            if !was_bounded || store.heap.is_exhausted() {
                break;
            } else if more >= MAX_COMPLETION {
                grammar
                    .starts
                    .iter()
                    .take(1)
                    .for_each(|it| store.note(Cause::EndlessSearch(it.predicate), None));
                break;
            }
        }
        followers.words.into_iter().collect()
    }
}

/// Passes the pairs of each derivation until `visit` returns `false`. Tells whether more words would
/// allow more.
fn run<'a>(
    grammar: &Grammar,
    mut strategy: ByWords<'a>,
    form: Option<&Packed>,
    mut visit: impl FnMut(&mut ByWords<'a>, Vec<Sample>) -> bool,
) -> bool {
    let Some(start) = grammar.starts.first() else { return false };
    let heap = &mut strategy.solver.host.heap;
    let (mark, roots) = (heap.mark(), heap.load(&start.terms));
    // A goal that computes the form is run forward, and its result is compared afterwards.
    let early =
        form.filter(|_| grammar.meaning().computed_at.is_none() && grammar.unordered.is_empty());
    let early = early.map(|it| heap.load(it).get(0));
    if early.is_none_or(|it| heap.unify(it, roots.get(1))) {
        let goal = (Waiting { kind: ItemKind::Phrase, origin: None }, roots.get(0));
        let mut search = Search::new(grammar, &grammar.outline.rules, [goal]);
        while search.next(&mut strategy) {
            let samples =
                read_samples(&search, strategy.solver.host, roots.get(1), form, usize::MAX);
            if !visit(&mut strategy, samples) {
                break;
            }
        }
    }
    strategy.solver.host.heap.undo(mark);
    strategy.was_bounded
}
