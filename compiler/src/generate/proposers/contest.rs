//! Judges the turns of the ways to generate: who goes on, with how many steps, and whose caveats stand.

use smallvec::SmallVec;

use super::Proposer;
use crate::caveat::{Cause, Caveat};
use crate::chart::Way;
use crate::generate::Collector;
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::Value;

pub(super) const FIRST_STEPS: u64 = 40_000;
/// The goals that one constituent may hand up in a first turn. This grows in the same way.
pub(super) const FIRST_WAITING: usize = 128;
/// Where a goal computes the form, the ways that have to reverse it get this share of a turn.
const SHARE_OF_OUTSIDER: u64 = 32;
/// Once some way has come to an end with sentences left out, the others get this share of the limit.
const SHARE_AFTER_SHORTFALL: u64 = 16;

const FORWARD: Proposer = Proposer::Chart(Way::Forward);

#[derive(Clone)]
pub(in crate::generate) struct Found {
    pub form: Value,
    pub sentences: Collector,
    pub proposer: Proposer,
    /// Where the tables fell short.
    pub obstacle: Option<Caveat>,
}

/// A proposer that is still in the running.
#[derive(Clone, Copy)]
pub(super) struct Entrant {
    pub proposer: Proposer,
    /// How often it lets a recursion go on without progress.
    pub patience: u16,
}

pub(super) struct Turn {
    pub entrant: Entrant,
    pub sentences: Collector,
    pub caveats: Vec<Caveat>,
    pub ran_out: bool,
}

#[derive(PartialEq, Eq)]
enum Ending {
    /// It has found all there is, or all that is asked for.
    Whole,
    /// A limit has stopped it.
    Stopped,
    /// It has come to an end, with sentences left out.
    Short,
}

impl Turn {
    fn has(&self, test: impl Fn(&Cause) -> bool) -> bool {
        self.caveats.iter().any(|it| test(&it.cause))
    }

    fn ending(&self) -> Ending {
        let is_full = self
            .has(|it| matches!(it, Cause::Limit(Limit::Sentences | Limit::Chains | Limit::States)));
        // Sentences that go round a cycle count if Prolog refutes all the others.
        let needs_detours = self.entrant.proposer == Proposer::Tables
            && self.sentences.count() == 0
            && self.sentences.refuted.is_some()
            && self.has(|it| matches!(it, Cause::Cycle(_)));
        if self.ran_out || !is_full && self.caveats.iter().any(Caveat::is_limit) {
            Ending::Stopped
        } else if !is_full && (needs_detours || self.caveats.iter().any(Caveat::is_shortfall)) {
            Ending::Short
        } else {
            Ending::Whole
        }
    }
}

pub(super) struct Contest {
    proposers: &'static [Proposer],
    /// Those of the next round.
    pub entrants: SmallVec<[Entrant; 3]>,
    /// No turn begins after this step.
    pub last_step: u64,
    found: Found,
    /// The caveats of the way that came nearest, and of one that a limit stopped.
    nearest: Option<Vec<Caveat>>,
    stopped: Vec<Caveat>,
}

impl Contest {
    pub fn new(proposers: &'static [Proposer], sentences: Collector) -> Contest {
        let entrants =
            proposers.iter().map(|&proposer| Entrant { proposer, patience: 0 }).collect();
        let found =
            Found { form: sentences.form, sentences, proposer: proposers[0], obstacle: None };
        Contest {
            proposers,
            entrants,
            last_step: u64::MAX,
            found,
            nearest: None,
            stopped: Vec::new(),
        }
    }

    /// The steps for a turn. A way with no rival, and the first for a text, need not begin again.
    pub fn allowance(&self, entrant: Entrant, steps: u64, spent: u64, is_text: bool) -> u64 {
        let is_first = entrant.proposer == self.proposers[0];
        if self.proposers.len() == 1 || is_first && is_text && entrant.patience == 0 {
            return u64::MAX;
        }
        let is_outsider = self.proposers[0] == FORWARD && !is_first;
        let share = if is_outsider { FIRST_STEPS.max(steps / SHARE_OF_OUTSIDER) } else { steps };
        share.min(self.last_step - spent)
    }

    /// Takes in a turn, after which so many of all steps are spent.
    pub fn is_decided_by(&mut self, mut turn: Turn, spent: u64, all: u64) -> bool {
        let (Entrant { proposer, patience }, ending) = (turn.entrant, turn.ending());
        let [is_endless, loses_meaning, lacks_memory] = [
            turn.has(|it| matches!(it, Cause::EndlessSearch(_))),
            turn.has(|it| *it == Cause::LostMeaning),
            turn.has(|it| *it == Cause::Limit(Limit::Memory)),
        ];
        let (found, caveats) = (&mut self.found, turn.caveats);
        if proposer == Proposer::Tables {
            found.obstacle =
                caveats.iter().find(|it| it.is_shortfall()).or(caveats.first()).cloned();
        }
        if ending == Ending::Whole {
            std::mem::swap(&mut found.sentences, &mut turn.sentences);
        }
        let (had_none, has_news) =
            (found.sentences.count() == 0, found.sentences.merge(turn.sentences));
        match ending {
            Ending::Whole => {
                // The forward chart rests on an assumption, so the others may try to prove it wrong.
                let is_doubted = had_none && proposer == FORWARD && self.proposers[0] == FORWARD;
                if is_doubted || !had_none || !self.nearest.as_ref().is_some_and(Vec::is_empty) {
                    (found.proposer, self.nearest) = (proposer, Some(caveats));
                }
                self.last_step = spent + 2 * FIRST_STEPS;
                return !is_doubted;
            }
            Ending::Stopped => {
                self.entrants.extend((turn.ran_out && !lacks_memory).then_some(turn.entrant));
                if !self.stopped.iter().any(|it| it.is_limit() && it.origin.is_some()) {
                    self.stopped = caveats;
                }
            }
            Ending::Short => {
                let can_go_deeper = proposer != Proposer::Tables && is_endless
                    || patience == 0 && found.sentences.count() == 0 && loses_meaning;
                let deeper =
                    patience.checked_mul(2).filter(|_| can_go_deeper && (has_news || had_none));
                self.entrants.extend(deeper.map(|it| Entrant { proposer, patience: it.max(3) }));
                if has_news || self.nearest.is_none() {
                    (found.proposer, self.nearest) = (proposer, Some(caveats));
                }
                self.last_step =
                    self.last_step.min(spent.saturating_mul(2) + all / SHARE_AFTER_SHORTFALL);
            }
        }
        false
    }

    pub fn result(self) -> (Found, Vec<Caveat>) {
        // A goal that does not end is refused, and is no sign that the form has no sentence.
        let is_endless_goal =
            |it: &Caveat| matches!(it.cause, Cause::EndlessSearch(it) if !it.is_phrase);
        let is_refused =
            self.found.sentences.count() == 0 && self.stopped.iter().any(Caveat::is_limit);
        let nearest = self.nearest.filter(|it| !(is_refused && it.iter().any(is_endless_goal)));
        (self.found, nearest.unwrap_or(self.stopped))
    }
}
