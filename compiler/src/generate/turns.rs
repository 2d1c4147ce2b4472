//! One turn of each strategy.

use super::collector::Evidence;
use super::{Collector, Generator, Strategy};
use crate::budget::Verdict;
use crate::caveat::{Cause, Caveat};
use crate::deduce::{Judgement, Progress, Search, Spelling, Task};
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::Value;

/// How a turn has ended.
pub(super) enum Turn {
    /// Its steps are used up.
    Paused,
    /// The strategy has nothing to say.
    Passed,
    /// It has offered all that it has found. A deduction may yet go deeper in a later turn, or give its
    /// goals more steps.
    Reported(Verdict),
    /// The tables have all sentences, and none needs confirming.
    InForest,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Stage {
    New,
    Searching,
    /// The search is done, with these caveats, and its sentences are being offered.
    Listing(Vec<Caveat>),
    Ended,
}

/// A strategy at work on one form.
pub(super) struct Contender {
    pub strategy: Strategy,
    stage: Stage,
    /// Where it was when the steps of a turn last ran out.
    pub last_stop: Option<Caveat>,
}

impl Contender {
    pub fn new(strategy: Strategy) -> Contender {
        Contender { strategy, stage: Stage::New, last_stop: None }
    }

    pub fn has_ended(&self) -> bool {
        self.stage == Stage::Ended
    }
}

impl Generator {
    /// Lets a strategy work up to some step.
    pub(super) fn take_turn(
        &mut self,
        contender: &mut Contender,
        sentences: &mut Collector,
        end: u64,
    ) -> Turn {
        self.descent.store.caveats.clear();
        let turn = match contender.strategy {
            Strategy::Tables => self.run_tables(contender, sentences, end),
            Strategy::Deduction(search) => self.run_deduction(search, contender, sentences, end),
            Strategy::Machine => self.run_machine(contender, sentences, end),
        };
        if let Some(limit) = self.caveats().iter().find(|it| it.is_limit()) {
            contender.last_stop = Some(limit.clone());
        }
        turn
    }

    /// Runs work that cannot pause, and tells whether it was done by some step.
    #[inline]
    pub(super) fn finishes_by(&mut self, end: u64, work: impl FnOnce(&mut Self)) -> bool {
        let limit = self.descent.store.heap.restrict(end);
        work(self);
        let is_done = !self.descent.store.heap.is_exhausted();
        self.descent.store.heap.release(limit);
        is_done
    }

    /// A descent cannot pause, but the states that it has built are kept for its next turn.
    fn run_tables(
        &mut self,
        contender: &mut Contender,
        sentences: &mut Collector,
        end: u64,
    ) -> Turn {
        if contender.stage == Stage::New {
            if !self.finishes_by(end, |this| _ = this.generate_by_tables(sentences.form)) {
                return Turn::Paused;
            }
            if self.is_whole_forest() {
                return Turn::InForest;
            }
            contender.stage = Stage::Listing(self.take_verdict().caveats().to_vec());
            sentences.begin_listing();
        }
        let Generator { grammar, descent, reader, .. } = self;
        while !sentences.is_full() && reader.advance(descent).is_some() {
            let derivation = reader.derivation(grammar, descent);
            let words = Vec::from_iter(derivation.words());
            sentences.offer(
                grammar,
                &mut descent.store,
                &words,
                &|| derivation.clone(),
                Evidence::PureReading,
            );
            if descent.store.heap.steps() > end || descent.store.heap.is_exhausted() {
                contender.keep_caveats(&descent.store.caveats);
                return sentences.pause();
            }
        }
        let mut caveats = self.end_listing(contender);
        // The tables have no derivation that goes round a cycle, which counts if Prolog refutes the rest.
        if sentences.is_empty() && sentences.refuted.is_some() {
            let cycles = caveats.iter().filter(|it| matches!(it.cause, Cause::Cycle(_)));
            let places = Vec::from_iter(cycles.map(|it| it.origin).take(1));
            caveats
                .extend(places.into_iter().map(|origin| Caveat { cause: Cause::GivenUp, origin }));
        }
        Turn::Reported(Verdict::of(caveats))
    }

    /// Whether the tables' last descent has left nothing for another strategy or for Prolog to do. Its
    /// other caveats, such as cycles, still stand.
    #[inline]
    pub(super) fn is_whole_forest(&self) -> bool {
        let is_cycle = |caveat: &Caveat| matches!(caveat.cause, Cause::Cycle(_));
        self.grammar.is_plain()
            && !self.grammar.may_leave_form_open()
            && !self.store().has_untyped_words
            && self.caveats().iter().all(|it| {
                is_cycle(it) || self.reader.root().is_some() && !it.is_shortfall() && !it.is_limit()
            })
    }

    /// The caveats of a search and of its listing.
    fn end_listing(&mut self, contender: &mut Contender) -> Vec<Caveat> {
        contender.keep_caveats(self.caveats());
        match std::mem::replace(&mut contender.stage, Stage::Ended) {
            Stage::Listing(caveats) => caveats,
            _ => Vec::new(),
        }
    }

    fn run_deduction(
        &mut self,
        search: Search,
        contender: &mut Contender,
        sentences: &mut Collector,
        end: u64,
    ) -> Turn {
        if contender.stage == Stage::New {
            let turn = end.saturating_sub(self.store().heap.steps());
            self.begin_deduction(search, sentences.form, Some(turn));
            contender.stage = Stage::Searching;
        }
        loop {
            if contender.stage == Stage::Searching {
                let deduction = &mut self.deductions[search as usize];
                let store = &mut self.descent.store;
                if deduction.run(&self.grammar, &mut self.known, store, end) == Progress::Paused {
                    return Turn::Paused;
                }
                contender.stage = Stage::Listing(deduction.verdict().caveats().to_vec());
            }
            if !self.finishes_by(end, |this| this.list_deduced(search, sentences)) {
                // A listing begins anew in each turn, but no sentence is confirmed twice.
                let reasons = self.caveats().iter().filter(|it| it.limit() != Some(Limit::Steps));
                contender.keep_caveats(&Vec::from_iter(reasons.cloned()));
                return sentences.pause();
            }
            let mut caveats = self.end_listing(contender);
            if sentences.is_empty() {
                // With no text to differ from, a text with more white space is a text that is missing.
                caveats
                    .iter_mut()
                    .filter(|it| it.is_note())
                    .for_each(|it| it.cause = Cause::GivenUp);
            }
            let deduction = &mut self.deductions[search as usize];
            if deduction.deepen() {
                contender.stage = Stage::Searching;
                if self.store().heap.steps() < end && !sentences.has_enough() {
                    self.descent.store.caveats.clear();
                    continue;
                }
            } else if deduction.has_hurried_goal() {
                contender.stage = Stage::New;
            }
            return Turn::Reported(Verdict::of(caveats));
        }
    }

    /// Offers the sentences of a deduction that is done.
    fn list_deduced(&mut self, search: Search, sentences: &mut Collector) {
        let Generator { grammar, descent, known, deductions, options, .. } = self;
        let deduction = &deductions[search as usize];
        let evidence =
            if deduction.has_approximated() { Evidence::Guess } else { Evidence::PureReading };
        if sentences.count_in_forest(grammar, deduction, evidence) {
            return;
        }
        sentences.begin_listing();
        let spelling = Spelling { is_spaced: options.spaced };
        deduction.spell(
            grammar,
            known,
            &mut descent.store,
            spelling,
            &mut |store, words, derivation| {
                sentences.offer(grammar, store, words, derivation, evidence)
            },
        );
    }

    pub(super) fn begin_deduction(
        &mut self,
        search: Search,
        form: Value,
        steps_for_goal: Option<u64>,
    ) {
        let grammar = &*self.grammar;
        // Where the form cannot guide the search from the top, answers would have every form there is.
        let is_unguided = grammar.meaning().computed_at.is_some() || !grammar.unordered.is_empty();
        let depth_of_forms = (search == Search::Restricted && is_unguided).then_some(0);
        let task =
            Task { search, form: Some(form), depth_of_forms, steps_for_goal, ..Task::default() };
        self.deductions[search as usize].begin(
            grammar,
            &mut self.known,
            &mut self.descent.store,
            task,
        );
    }

    /// The first goal that a strategy could not run or undo, or else the recursion that it could not end.
    pub(super) fn obstacle_of(&self, contender: &Contender) -> Option<Caveat> {
        let Strategy::Deduction(search) = contender.strategy else { return None };
        let goal = self.deductions[search as usize]
            .likeliest_culprit(&self.grammar)
            .filter(|_| contender.stage != Stage::New);
        let of_listing = || match &contender.stage {
            Stage::Listing(caveats) => caveats.iter().find(|it| it.is_shortfall()),
            _ => None,
        };
        goal.or_else(of_listing).cloned()
    }

    /// A printer means what this run gives. For a parser it is only a source of one sentence, since it
    /// goes round cycles, and cuts off what parsing would not.
    fn run_machine(
        &mut self,
        contender: &mut Contender,
        sentences: &mut Collector,
        end: u64,
    ) -> Turn {
        let is_printer = self.grammar.is_printer();
        let evidence = if is_printer { Evidence::Printed } else { Evidence::Guess };
        sentences.begin_listing();
        let is_done = !is_printer && !sentences.is_empty()
            || self.finishes_by(end, |this| {
                let grammar = &*this.grammar;
                this.descent.store.print(grammar, sentences.form, |store, words, derivation| {
                    match sentences.offer(grammar, store, words, &|| derivation.clone(), evidence) {
                        Judgement::Refuted => true,
                        Judgement::Accepted | Judgement::Last => is_printer,
                        Judgement::Enough => false,
                    }
                });
            });
        let lacks_memory = self.caveats().iter().any(|it| it.limit() == Some(Limit::Memory));
        if !is_done && !lacks_memory {
            return Turn::Paused;
        }
        contender.stage = Stage::Ended;
        if is_printer { Turn::Reported(Verdict::of(self.caveats().to_vec())) } else { Turn::Passed }
    }
}

impl Contender {
    fn keep_caveats(&mut self, noted: &[Caveat]) {
        let Stage::Listing(caveats) = &mut self.stage else { return };
        for caveat in noted {
            // A sentence on which Prolog throws is no sentence, so none is missing.
            if !caveats.contains(caveat) && !matches!(caveat.cause, Cause::Thrown(_)) {
                caveats.push(caveat.clone());
            }
        }
    }
}

impl Collector {
    /// The end of a turn in the middle of a listing.
    fn pause(&mut self) -> Turn {
        self.stop_looking_for_whole_forms();
        Turn::Paused
    }
}
