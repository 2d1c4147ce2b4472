//! Pairs that fit a pattern: sentences with holes, forms with holes, and sentences by length.
//!
//! A restricted deduction gives a forest that has every sentence that fits, and maybe others. Its
//! sentences are listed by length, and parsing gives the forms of each or refutes it. If it refutes too
//! many, a deduction that keeps more of the forms and features is run beside the listing, and takes over
//! when it is done.

use std::ops::{ControlFlow, RangeInclusive};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Sample;
use super::listing::Lengths;
use super::random::picks::Picks;
use super::random::{Chance, ForestDrawer, Seen};
use crate::budget::{self, Verdict};
use crate::caveat::{Cause, Caveat};
use crate::deduce::{Deduction, Hole, Knowledge, Progress, Search, Task};
use crate::grammar::Grammar;
use crate::search::Store;
use dcgen_prolog::term::{Packed, Symbol, Terms, Value};

#[derive(Clone)]
pub struct Question {
    /// A form with variables.
    pub form: Option<Packed>,
    pub sentence: Option<Vec<Hole>>,
    pub lengths: RangeInclusive<usize>,
    /// For random pairs.
    pub seed: Option<u64>,
}

/// How random pairs are drawn, where they are not just listed in a random order.
#[derive(Clone)]
pub struct Drawing {
    pub chance: Chance,
    /// Whether a pair may come again. The draws then go on for ever.
    pub repeats: bool,
}

/// Answers questions about one grammar.
pub struct Inquirer<'a> {
    pub grammar: &'a Grammar,
    pub known: &'a mut Knowledge,
    pub store: &'a mut Store,
}

/// A deduction that is done, and the finer ones that have begun, with the next one last.
pub(super) struct Approximation {
    task: Task,
    pub chart: Deduction,
    finer: Vec<Deduction>,
    /// The steps that have gone into deductions.
    pub cost: u64,
}

/// Why a listing has stopped before its end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    Enough,
    /// Refuted sentences have cost more than the deductions.
    TooCoarse,
    Limit,
}

impl Inquirer<'_> {
    /// The coarsest approximation that leaves out no word for want of a value, if one is soon found.
    /// There is none if the steps run out.
    pub(super) fn approximate(
        &mut self,
        form: Option<Value>,
        words: Option<Vec<Hole>>,
    ) -> Option<Approximation> {
        let turn = budget::TURNS_OF_FIRST_STRATEGY
            * budget::first_turn(self.grammar.outline.rules.iter().len());
        let task = Task {
            search: Search::Restricted,
            form,
            words,
            bound: 2,
            depth_of_forms: Some(0),
            is_sampling: true,
            ..Task::default()
        };
        let first_step = self.store.heap.steps();
        let mut chart = self.begin(task.clone());
        let mut finer = Vec::new();
        if !self.run_for(&mut chart, turn) {
            // Terms that grow are given up at once, and the first deduction goes on if need be.
            finer.push(chart);
            chart = self.coarser(Task { bound: 0, ..task.clone() }, turn, &mut finer)?;
        }
        let cost = self.store.heap.steps() - first_step;
        let mut found = Approximation { task, chart, finer, cost };
        let end = budget::end_of_proof(self.store.heap.steps(), budget::first_turn(0), 0);
        while lacks_values(&found.chart) && self.refine(&mut found, end) {}
        Some(found)
    }

    /// A deduction for a task, or a flat one if that is done sooner and leaves out no word. They take
    /// turns that double. A form would be lost on a flat one.
    fn coarser(
        &mut self,
        task: Task,
        mut turn: u64,
        finer: &mut Vec<Deduction>,
    ) -> Option<Deduction> {
        let mut chart = self.begin(task.clone());
        let mut flat = task.form.is_none().then(|| self.begin(Task { is_flat: true, ..task }));
        while !self.run_for(&mut chart, turn) {
            if self.store.heap.is_exhausted() {
                return None;
            }
            let done = flat.take_if(|flat| self.run_for(flat, turn));
            if let Some(flat) = done.filter(|flat| !lacks_values(flat)) {
                finer.push(chart);
                return Some(flat);
            }
            turn = turn.saturating_mul(2);
        }
        Some(chart)
    }

    /// Gives a deduction so many more steps, and tells whether it is done.
    pub(super) fn run_for(&mut self, chart: &mut Deduction, steps: u64) -> bool {
        let end = self.store.heap.steps().saturating_add(steps);
        chart.run(self.grammar, self.known, self.store, end) == Progress::Done
    }

    pub(super) fn begin(&mut self, task: Task) -> Deduction {
        let mut chart = Deduction::default();
        chart.begin(self.grammar, self.known, self.store, task);
        chart
    }

    /// Works on the next finer deduction up to some step. Tells whether that is done and has taken over.
    fn refine(&mut self, own: &mut Approximation, end: u64) -> bool {
        let first_step = self.store.heap.steps();
        if !own.chart.has_approximated() || own.task.bound == u16::MAX || first_step >= end {
            return false;
        }
        let mut finer = own.finer.pop().unwrap_or_else(|| {
            own.task.bound = own.task.bound.saturating_mul(2);
            own.task.depth_of_forms =
                own.task.depth_of_forms.map(|depth| depth.saturating_mul(2).max(1));
            self.begin(own.task.clone())
        });
        let is_done = self.run_for(&mut finer, end - first_step);
        own.cost += self.store.heap.steps().saturating_sub(first_step);
        if is_done {
            own.chart = finer;
        } else {
            own.finer.push(finer);
        }
        is_done
    }

    /// Passes the distinct pairs, shortest first or at random, until `visit` breaks. With a drawing, it
    /// first draws pairs by their chance, for as long as new ones come.
    pub fn draw_and_list(
        &mut self,
        question: &Question,
        mut drawing: Option<&Drawing>,
        visit: &mut dyn FnMut(&mut Store, Sample) -> ControlFlow<()>,
    ) -> Verdict {
        let mark = self.store.heap.mark();
        let known = self.store.caveats.len();
        let form = question.form.as_ref().map(|form| self.store.heap.load(form).get(0));
        let form = form.map(|form| self.store.heap.resolve(form));
        let mut caveats = Vec::new();
        if let Some(mut approximation) = self.approximate(form, question.sentence.clone()) {
            let mut listed =
                Listed { seen: FxHashSet::default(), length: *question.lengths.start(), wasted: 0 };
            let mut random = question.seed.map(fastrand::Rng::with_seed);
            let stop = loop {
                let stop = match (drawing, &mut random) {
                    (Some(drawing), Some(random)) => {
                        self.draw(question, drawing, &approximation, &mut listed, random, visit)
                    }
                    _ => self.list(question, &approximation, &mut listed, random.as_mut(), visit),
                };
                // Only a listing can find the last pairs, and tell that they are the last.
                if stop.is_none() && drawing.take().is_some() {
                    continue;
                }
                if stop != Some(Stop::TooCoarse) {
                    break stop;
                }
                let end =
                    self.store.heap.steps().saturating_add(std::mem::take(&mut listed.wasted));
                if !self.refine(&mut approximation, end) {
                    approximation.cost = approximation.cost.saturating_mul(2);
                }
            };
            if stop != Some(Stop::Enough) {
                caveats.extend_from_slice(approximation.chart.verdict().caveats());
            }
        }
        self.store.heap.undo(mark);
        self.verdict(caveats, known)
    }

    /// That of some caveats, and of those that the store has got since it had so many.
    pub(super) fn verdict(&mut self, caveats: Vec<Caveat>, known: usize) -> Verdict {
        if self.store.heap.is_exhausted() {
            self.store.note_exhaustion(None);
        }
        let own =
            self.store.caveats.drain(known..).filter(|it| !matches!(it.cause, Cause::Thrown(_)));
        let distinct = IndexSet::<_, FxBuildHasher>::from_iter(caveats.into_iter().chain(own));
        Verdict::of(distinct.into_iter().collect())
    }

    /// Draws pairs from the forest, as long as new ones come.
    fn draw(
        &mut self,
        question: &Question,
        drawing: &Drawing,
        approximation: &Approximation,
        listed: &mut Listed,
        random: &mut fastrand::Rng,
        visit: &mut dyn FnMut(&mut Store, Sample) -> ControlFlow<()>,
    ) -> Option<Stop> {
        let grammar = self.grammar;
        let chart = &approximation.chart;
        let lengths = Lengths::new(chart, grammar)?;
        let first = lengths.fewest_words().max(*question.lengths.start());
        let last = match *question.lengths.end() {
            usize::MAX => lengths.most_words().unwrap_or(budget::end_of_random_lengths(first)),
            end => end.min(lengths.most_words().unwrap_or(end)),
        };
        let heap = &mut self.store.heap;
        let drawer = ForestDrawer::new(grammar, chart, &drawing.chance, first..=last, heap);
        let tolerance = budget::first_turn(0).saturating_add(approximation.cost);
        let mut seen = Seen::default();
        let mut repeats = 0;
        while repeats <= budget::DRAWS_IN_A_ROUND {
            let first_step = self.store.heap.steps();
            let Some(words) = drawer.as_ref().and_then(|it| it.draw(&mut self.store.heap, random))
            else {
                break;
            };
            let mut forms = Vec::new();
            let most = budget::MAX_FORMS_TO_DRAW_FROM;
            _ = self.each_form(&words, question.form.as_ref(), most, &mut |_, form| {
                forms.push(form);
                ControlFlow::Continue(())
            });
            let Some(form) = random.one_of(forms) else {
                listed.wasted += self.store.heap.steps().saturating_sub(first_step);
                repeats += usize::from(!drawing.repeats);
                if listed.wasted > tolerance && !self.store.heap.is_exhausted() {
                    return Some(Stop::TooCoarse);
                }
                continue;
            };
            if !drawing.repeats && !seen.is_new((&form, &words)) {
                repeats += 1;
                continue;
            }
            repeats = 0;
            let sample = Sample::new(grammar, self.store, form, &words);
            if visit(self.store, sample).is_break() {
                return Some(Stop::Enough);
            }
        }
        self.store.heap.is_exhausted().then_some(Stop::Limit)
    }

    /// Lists the sentences that have not been seen, from the current length on.
    fn list(
        &mut self,
        question: &Question,
        approximation: &Approximation,
        listed: &mut Listed,
        mut random: Option<&mut fastrand::Rng>,
        visit: &mut dyn FnMut(&mut Store, Sample) -> ControlFlow<()>,
    ) -> Option<Stop> {
        let Inquirer { grammar, known, store } = self;
        let mut lengths = Lengths::new(&approximation.chart, grammar)?;
        let first = listed.length.max(lengths.fewest_words());
        let last = lengths.most_words().unwrap_or(usize::MAX).min(*question.lengths.end());
        let tolerance = budget::first_turn(0).saturating_add(approximation.cost);
        // The lengths in play. As one runs out of sentences, the next longer takes its place.
        let mut longest = match (&random, *question.lengths.end()) {
            (None, _) => first,
            (Some(_), usize::MAX) => budget::end_of_random_lengths(first),
            (Some(_), most) => most,
        };
        let mut open = Vec::from_iter(first..=longest.min(last));
        while !open.is_empty() {
            let place = random.as_mut().map_or(0, |random| random.place_among(open.len()));
            let is_random = random.is_some();
            let mut stop = None;
            let flow =
                lengths.list(store, open[place], random.as_deref_mut(), &mut |store, words| {
                    if listed.seen.contains(words) {
                        return ControlFlow::Continue(());
                    }
                    let first_step = store.heap.steps();
                    let mut has_form = false;
                    let flow = Inquirer { grammar, known, store }.each_form(
                        words,
                        question.form.as_ref(),
                        usize::MAX,
                        &mut |store, form| {
                            has_form = true;
                            let sample = Sample::new(grammar, store, form, words);
                            visit(store, sample)
                        },
                    );
                    listed.seen.insert(words.to_vec());
                    if !has_form {
                        listed.wasted +=
                            store.heap.steps().saturating_sub(first_step) + words.len() as u64;
                    }
                    stop = match flow {
                        ControlFlow::Break(()) => Some(Stop::Enough),
                        _ if listed.wasted > tolerance => Some(Stop::TooCoarse),
                        _ => None,
                    };
                    if stop.is_some() || is_random {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                });
            if stop.is_some() || store.heap.is_exhausted() {
                return stop.or(Some(Stop::Limit));
            }
            if flow.is_continue() {
                open.swap_remove(place);
                longest += 1;
                open.extend((longest <= last).then_some(longest));
                if !is_random {
                    listed.seen.clear();
                    listed.length = longest;
                }
            }
        }
        None
    }
}

/// Whether a deduction has left out words because it did not know some value.
fn lacks_values(chart: &Deduction) -> bool {
    let is_lack = |it: &Caveat| it.is_shortfall() && it.cause != Cause::OpenCharacter;
    chart.verdict().caveats().iter().any(is_lack)
}

/// How far a listing has got.
struct Listed {
    /// The sentences of the current length that have been parsed, or all of them at random.
    seen: FxHashSet<Vec<Symbol>>,
    length: usize,
    /// The steps that refuted sentences have cost since the last refinement.
    wasted: u64,
}
