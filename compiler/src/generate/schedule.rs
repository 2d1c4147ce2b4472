//! Says which strategy runs when, and when `generate` may say "that is all".
//!
//! No strategy ends on every grammar, and which will cannot be told beforehand. So those that suit the
//! grammar take turns, and each round's turns are twice as long as the last's. All put their sentences
//! into one [`Collector`]. The search ends in the first of these ways:
//!
//! 1. A strategy ends with no shortfall: nothing is left out that another could find. The verdict is
//!    that strategy's, and it is "that is all" if it has no caveat. If it has no sentence, Prolog's own
//!    run first gets one turn to show otherwise.
//! 2. A turn ends with as many sentences as the limit.
//! 3. Every strategy has ended, or the steps have run out, or the proof that there are no more
//!    sentences takes too long. The verdict is "cut short". Its reasons are those of the strategy that
//!    ended with the first sentence, or else of the first that ended.
//!
//! On a pure grammar of words, the tables run once before all this. If they end with no shortfall,
//! that is the first way too.

use super::turns::{Contender, Turn};
use super::{Collector, Generator, Strategy, strategies_for};
use crate::budget::{self, Verdict};
use crate::caveat::{Cause, Caveat};
use crate::grammar::Origin;
use dcgen_prolog::common::limits::Limit;

/// Where the sentences of a form are.
#[derive(Clone)]
pub(super) enum Sentences {
    /// In the tables' forest, from which they are read as they are asked for.
    InForest,
    Collected(Box<Collected>),
}

#[derive(Clone)]
pub(super) struct Collected {
    pub sentences: Collector,
    /// The strategy whose verdict stands.
    pub strategy: Strategy,
    /// Where the tables fell short.
    pub obstacle: Option<Origin>,
}

/// What a strategy had left out when it last came to an end.
struct Report {
    strategy: Strategy,
    caveats: Vec<Caveat>,
}

impl Generator {
    pub(super) fn schedule(&mut self, mut sentences: Collector) -> (Sentences, Verdict) {
        let strategies = strategies_for(&self.grammar);
        let mut contenders = Vec::from_iter(strategies.iter().map(|&it| Contender::new(it)));
        let first_turn = budget::first_turn(self.store().size_of(sentences.form));
        let mut turn = first_turn;
        let mut deadline = u64::MAX;
        let mut blamed: Option<Report> = None;
        let mut obstacle = None;
        'rounds: while contenders.iter().any(|it| !it.has_ended()) {
            for contender in contenders.iter_mut().filter(|it| !it.has_ended()) {
                let strategy = contender.strategy;
                let spent = self.store().heap.steps();
                if spent >= deadline
                    || self.store().heap.is_exhausted()
                    || self.cancel().is_cancelled()
                {
                    break 'rounds;
                }
                let share =
                    if strategy == strategies[0] { budget::TURNS_OF_FIRST_STRATEGY } else { 1 };
                let end = spent.saturating_add(turn.saturating_mul(share)).min(deadline);
                let known = sentences.len();
                let mut is_in_doubt = false;
                match self.take_turn(contender, &mut sentences, end) {
                    Turn::InForest => return (Sentences::InForest, self.take_verdict()),
                    Turn::Paused | Turn::Passed => {}
                    Turn::Reported(verdict) => {
                        let caveats = verdict.caveats().to_vec();
                        if strategy == Strategy::Tables {
                            obstacle = caveats
                                .iter()
                                .find(|it| it.is_shortfall())
                                .and_then(|it| it.origin);
                        }
                        if !caveats.iter().any(Caveat::is_shortfall) && !self.is_stopped(&caveats) {
                            if self.is_behind_prolog(&mut sentences, first_turn) {
                                let more = Caveat { cause: Cause::HiddenWords, origin: None };
                                return sentences.with(
                                    Strategy::Machine,
                                    obstacle,
                                    Verdict::of(vec![more]),
                                );
                            }
                            return sentences.with(strategy, obstacle, verdict);
                        }
                        is_in_doubt =
                            contender.has_ended() && speaks_against_form(strategy, &caveats);
                        let is_update = blamed.as_ref().is_some_and(|it| it.strategy == strategy);
                        if blamed.is_none() || is_update || known == 0 && !sentences.is_empty() {
                            blamed = Some(Report { strategy, caveats });
                        }
                    }
                }
                if sentences.has_enough() {
                    let full = Caveat { cause: Cause::Limit(Limit::Sentences), origin: None };
                    return sentences.with(strategy, obstacle, Verdict::of(vec![full]));
                }
                let spent = self.store().heap.steps();
                if !sentences.is_empty() || is_in_doubt {
                    let limit = self.descent.limits.steps;
                    deadline = deadline.min(budget::end_of_proof(spent, first_turn, limit));
                }
            }
            turn = turn.saturating_mul(2);
        }
        let strategy = blamed.as_ref().map_or(strategies[0], |it| it.strategy);
        let caveats = self.reasons_for_giving_up(blamed, &contenders, &sentences);
        sentences.with(strategy, obstacle, Verdict::of(caveats))
    }

    /// Whether Prolog's own run has a sentence where a search has found none. It does if a goal hides
    /// words from the searches, as one that builds a call of a category can.
    fn is_behind_prolog(&mut self, sentences: &mut Collector, turn: u64) -> bool {
        if !sentences.is_empty() || self.grammar.is_printer() {
            return false;
        }
        let end = self.store().heap.steps().saturating_add(turn);
        self.take_turn(&mut Contender::new(Strategy::Machine), sentences, end);
        !sentences.is_empty()
    }

    /// Whether a limit on work has stopped some part of a strategy's search.
    fn is_stopped(&self, caveats: &[Caveat]) -> bool {
        let is_on_work = |it: &Caveat| matches!(it.limit(), Some(Limit::Steps | Limit::Memory));
        self.store().heap.is_exhausted() || caveats.iter().any(is_on_work)
    }

    fn reasons_for_giving_up(
        &mut self,
        blamed: Option<Report>,
        contenders: &[Contender],
        sentences: &Collector,
    ) -> Vec<Caveat> {
        if self.cancel().is_cancelled() {
            return vec![Caveat { cause: Cause::Cancelled, origin: None }];
        }
        let mut caveats = blamed.map(|report| report.caveats).unwrap_or_default();
        // The goal that could not be run is more to blame than whichever rule ran last.
        let goal = contenders.iter().find_map(|it| self.obstacle_of(it));
        let origin = goal.as_ref().and_then(|it| it.origin);
        let store = &mut self.descent.store;
        if sentences.is_empty() && store.heap.is_exhausted() {
            let stopped = contenders.iter().filter_map(|it| it.last_stop.clone());
            store.caveats.extend(stopped);
            store.note_exhaustion(None);
            let limits = store.caveats.drain(..).filter(Caveat::is_limit);
            let limit = limits.min_by_key(|it| it.origin.is_none());
            caveats.retain(|it| !it.is_limit());
            caveats.extend(limit.map(|it| Caveat { origin: origin.or(it.origin), ..it }));
        } else if !sentences.is_empty() {
            // Sentences are an answer, so a limit that only kept the proof from ending is no error.
            for caveat in caveats.iter_mut().filter(|it| it.is_limit()) {
                caveat.cause = Cause::GivenUp;
            }
        }
        let is_explained = caveats.iter().any(|it| it.is_shortfall() || it.is_limit());
        if is_explained && sentences.is_empty() && !store.heap.is_exhausted() {
            caveats.extend(goal.filter(|goal| !caveats.contains(goal)));
        } else if !is_explained {
            caveats.push(goal.unwrap_or(Caveat { cause: Cause::GivenUp, origin: None }));
        }
        caveats
    }

    pub(super) fn take_verdict(&mut self) -> Verdict {
        Verdict::of(std::mem::take(&mut self.descent.store.caveats))
    }
}

/// Whether it is likely that a form has no sentence, if a strategy has ended with none but with these
/// caveats. The tables give up on a whole grammar at once, and a goal that never ends may hide anything.
fn speaks_against_form(strategy: Strategy, caveats: &[Caveat]) -> bool {
    let is_endless_goal = |caveat: &Caveat| match caveat.cause {
        Cause::EndlessSearch(predicate) => !predicate.is_phrase,
        _ => caveat.is_limit(),
    };
    matches!(strategy, Strategy::Deduction(_)) && !caveats.iter().any(is_endless_goal)
}

impl Collector {
    fn with(
        mut self,
        strategy: Strategy,
        obstacle: Option<Origin>,
        verdict: Verdict,
    ) -> (Sentences, Verdict) {
        self.put_in_order();
        let mut caveats = verdict.caveats().to_vec();
        caveats.extend(
            self.unsure_refutations.iter().filter(|it| !verdict.caveats().contains(it)).cloned(),
        );
        let verdict = Verdict::of(caveats);
        (Sentences::Collected(Box::new(Collected { sentences: self, strategy, obstacle })), verdict)
    }
}
