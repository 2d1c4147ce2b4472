//! Lets the ways to generate take turns, with ever more steps, until one has found all there is.
//!
//! No way ends on every grammar, and which will cannot be told beforehand. With the turns, a form
//! costs a few times what the best way for it would, whichever that is. Steps are counted and not
//! timed, so the same way wins on every run.

use super::{Collector, Generator};
use crate::caveat::{Cause, Caveat};
use crate::chart::{Chart, Way};
use crate::grammar::{Grammar, Origin};
use crate::limits::Limit;
use crate::term::Value;

/// The steps of a first turn, in all and for each cell of the form. Each later turn has four times as many.
const FIRST_STEPS: u64 = 40_000;
const STEPS_FOR_CELL: u64 = 400;
/// Where a goal computes the form, the ways that have to reverse it get this share of a turn.
const SHARE_OF_OUTSIDER: u64 = 32;
/// Once some way has come to an end with sentences left out, the others get this share of the limit.
const SHARE_AFTER_SHORTFALL: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proposer {
    Tables,
    Chart(Way),
    /// The machine, with the form bound.
    Printer,
}

impl Proposer {
    pub fn describe(self) -> &'static str {
        match self {
            Proposer::Tables => "the tables",
            Proposer::Chart(Way::Backward) => "a chart, from the form down",
            Proposer::Chart(Way::Forward) => "a chart, from the form's words up",
            Proposer::Printer => "Prolog's run, with the form bound",
        }
    }
}

/// In the order of their turns.
#[inline]
pub fn proposers_for(grammar: &Grammar) -> &'static [Proposer] {
    use Proposer::{Printer, Tables};
    const BACKWARD: Proposer = Proposer::Chart(Way::Backward);
    const FORWARD: Proposer = Proposer::Chart(Way::Forward);
    match grammar {
        _ if grammar.is_plain() => &[Tables, BACKWARD, FORWARD],
        _ if grammar.is_printer() => &[Printer, Tables, BACKWARD],
        _ if !grammar.unordered.is_empty() => &[FORWARD],
        _ if grammar.has_characters() => &[BACKWARD, FORWARD],
        _ if grammar.meaning().computed_at.is_some() => &[FORWARD, Tables, BACKWARD],
        _ => &[Tables, BACKWARD, FORWARD],
    }
}

/// Why the tables do not have the first turn, if they do not.
pub fn reason_for_detour(grammar: &Grammar) -> Option<String> {
    let place = |origin: Option<Origin>| {
        let location = origin.and_then(|it| it.location(grammar));
        location.map_or(String::new(), |it| {
            format!(" at {}", crate::location::place(&grammar.program, it))
        })
    };
    let meaning = grammar.meaning();
    Some(match proposers_for(grammar)[0] {
        Proposer::Tables => return None,
        Proposer::Printer => format!("the grammar is a printer{}", place(meaning.printer_sign)),
        _ if !grammar.unordered.is_empty() => "parts of the form have no order".to_owned(),
        _ if grammar.has_characters() => "texts of characters come shortest first".to_owned(),
        _ => format!("the goal{} computes the form", place(meaning.computed_at)),
    })
}

#[derive(Clone)]
pub(super) struct Found {
    pub form: Value,
    pub sentences: Collector,
    pub proposer: Proposer,
    /// Where the tables fell short.
    pub obstacle: Option<Caveat>,
}

/// A proposer that is still in the running.
#[derive(Clone, Copy)]
struct Entrant {
    proposer: Proposer,
    /// How often it lets a recursion go on without progress.
    patience: u16,
}

impl Generator {
    /// What found the sentences of the current form and why, unless the tables did.
    pub fn detour(&self) -> Option<String> {
        let (found, grammar) =
            (self.found.as_ref().filter(|it| it.proposer != Proposer::Tables)?, &self.grammar);
        let obstacle = || {
            let origin = found.obstacle.as_ref()?.origin?;
            let (name, place) =
                (grammar.name(grammar.rules[origin.rule].predicate), origin.location(grammar)?);
            Some(format!(
                "the tables do not come to an end in `{name}` at {}",
                crate::location::place(&grammar.program, place)
            ))
        };
        let reason = reason_for_detour(grammar).or_else(obstacle);
        Some(format!(
            "{}, since {}",
            found.proposer.describe(),
            reason.as_deref().unwrap_or("the tables take longer")
        ))
    }

    /// The sentences of a form, or `None` if they are to be read from the tables' forest.
    #[inline]
    pub(super) fn propose(&mut self, form: Value, counts: bool) -> Option<Found> {
        let steps = FIRST_STEPS + STEPS_FOR_CELL * self.engine.store.heap.form_count() as u64;
        if self.grammar.is_plain() && self.in_turn(steps, |this| this.has_whole_forest(form)) {
            return None;
        }
        self.take_turns(form, counts, steps)
    }

    #[inline]
    fn in_turn<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let heap = &mut self.engine.store.heap;
        let whole = heap.restrict(heap.steps().saturating_add(steps));
        let result = work(self);
        self.engine.store.heap.release(whole);
        result
    }

    #[inline]
    fn has_whole_forest(&mut self, form: Value) -> bool {
        self.generate_by_tables(form);
        !self.caveats().iter().any(|it| it.is_shortfall() || it.limit() == Some(Limit::Steps))
    }

    #[cold]
    fn take_turns(&mut self, form: Value, counts: bool, mut steps: u64) -> Option<Found> {
        let proposers = proposers_for(&self.grammar);
        let mut entrants: Vec<_> =
            proposers.iter().map(|&proposer| Entrant { proposer, patience: 0 }).collect();
        let sentences = Collector::new(form, &self.engine.options, counts);
        let mut found = Found { form, sentences, proposer: proposers[0], obstacle: None };
        // Those of the way that came nearest, and of one that ran out of steps.
        let (mut shortfall, mut stopped) = (None::<Vec<Caveat>>, Vec::new());
        let mut last_step = u64::MAX;
        'turns: while !entrants.is_empty() {
            for Entrant { proposer, patience } in std::mem::take(&mut entrants) {
                let (heap, mut sentences) =
                    (&self.engine.store.heap, Collector::new(form, &self.engine.options, counts));
                if heap.is_exhausted() || heap.steps() > last_step || self.cancel().is_cancelled() {
                    break 'turns;
                }
                // The last one in the running need not begin again.
                let is_alone = proposers.len() == 1
                    || proposer == proposers[0] && self.grammar.has_characters() && patience == 0;
                let is_outsider =
                    proposers[0] == Proposer::Chart(Way::Forward) && proposer != proposers[0];
                let share =
                    if is_outsider { FIRST_STEPS.max(steps / SHARE_OF_OUTSIDER) } else { steps };
                let turn = if is_alone { u64::MAX } else { share.min(last_step - heap.steps()) };
                let (is_lazy, ran_out) = self.in_turn(turn, |this| {
                    let is_lazy = this.run(Entrant { proposer, patience }, form, &mut sentences);
                    (is_lazy, this.engine.store.heap.is_exhausted())
                });
                if is_lazy {
                    return None;
                }
                let caveats = std::mem::take(&mut self.engine.store.caveats);
                if proposer == Proposer::Tables {
                    found.obstacle =
                        caveats.iter().find(|it| it.is_shortfall()).or(caveats.first()).cloned();
                }
                let has = |test: fn(&Caveat) -> bool| caveats.iter().any(test);
                let is_full = has(|it| {
                    matches!(it.limit(), Some(Limit::Sentences | Limit::Chains | Limit::States))
                });
                // Sentences that go round a cycle count if Prolog refutes all the others.
                let needs_detours = proposer == Proposer::Tables
                    && sentences.count() == 0
                    && sentences.refuted.is_some()
                    && has(|it| matches!(it.cause, Cause::Cycle(_)));
                let is_whole = !ran_out
                    && (is_full || !needs_detours && !has(|it| it.is_shortfall() || it.is_limit()));
                if is_whole {
                    std::mem::swap(&mut found.sentences, &mut sentences);
                }
                let had = found.sentences.count();
                let has_news = found.sentences.merge(sentences);
                // The forward chart rests on an assumption, so the others may try to prove it wrong.
                let is_nothing = is_whole
                    && had == 0
                    && proposer == proposers[0]
                    && proposer == Proposer::Chart(Way::Forward);
                if is_nothing {
                    (found.proposer, shortfall) = (proposer, Some(caveats));
                    last_step = self.engine.store.heap.steps() + 2 * FIRST_STEPS;
                    continue;
                } else if is_whole && had == 0 && shortfall.as_ref().is_some_and(Vec::is_empty) {
                    break 'turns;
                } else if is_whole {
                    (found.proposer, shortfall) = (proposer, Some(caveats));
                    break 'turns;
                } else if ran_out || has(|it| it.is_limit()) {
                    entrants.extend(
                        (ran_out && !has(|it| it.limit() == Some(Limit::Memory)))
                            .then_some(Entrant { proposer, patience }),
                    );
                    if !stopped.iter().any(|it: &Caveat| it.is_limit() && it.origin.is_some()) {
                        stopped = caveats;
                    }
                    continue;
                }
                let can_go_deeper = proposer != Proposer::Tables
                    && has(|it| matches!(it.cause, Cause::EndlessSearch(_)));
                let can_go_deeper = can_go_deeper
                    || patience == 0
                        && found.sentences.count() == 0
                        && has(|it| it.cause == Cause::LostMeaning);
                let deeper = patience.checked_mul(2).map(|it| it.max(3));
                entrants.extend(
                    deeper
                        .filter(|_| can_go_deeper && (has_news || had == 0))
                        .map(|patience| Entrant { proposer, patience }),
                );
                if has_news || shortfall.is_none() {
                    (found.proposer, shortfall) = (proposer, Some(caveats));
                }
                let share = self.engine.options.limits.steps / SHARE_AFTER_SHORTFALL;
                last_step = last_step.min(self.engine.store.heap.steps().saturating_mul(2) + share);
            }
            steps = steps.saturating_mul(4);
        }
        let store = &mut self.engine.store;
        // A goal that does not end is refused, and is no sign that the form has no sentence.
        let is_endless_goal =
            |it: &Caveat| matches!(it.cause, Cause::EndlessSearch(it) if !it.is_phrase);
        let is_refused = found.sentences.count() == 0 && stopped.iter().any(|it| it.is_limit());
        store.caveats = shortfall
            .filter(|it| !(is_refused && it.iter().any(is_endless_goal)))
            .unwrap_or(stopped);
        if store.cancel.is_cancelled() || store.caveats.is_empty() && store.heap.is_exhausted() {
            store.note_exhaustion(None);
        }
        if self.grammar.has_characters() && !self.grammar.is_printer() {
            found.sentences.sort_by_length();
        }
        Some(found)
    }

    /// One turn. Tells whether the tables' forest has all sentences, and they need no confirming.
    fn run(&mut self, entrant: Entrant, form: Value, sentences: &mut Collector) -> bool {
        if entrant.proposer == Proposer::Tables
            && self.has_whole_forest(form)
            && self.grammar.is_plain()
        {
            return true;
        }
        let Generator { grammar, engine, reader, chart, .. } = self;
        match entrant.proposer {
            Proposer::Tables => {
                while reader.advance(engine).is_some() && !engine.store.heap.is_exhausted() {
                    let derivation = reader.derivation(grammar, engine);
                    let words = Vec::from_iter(derivation.words());
                    if !sentences
                        .offer(grammar, &mut engine.store, &words, &|| derivation.clone(), false)
                        .goes_on()
                    {
                        break;
                    }
                }
            }
            Proposer::Chart(way) => {
                engine.store.caveats.clear();
                let patience = entrant.patience
                    + if way == Way::Forward { Chart::FORWARD_PATIENCE } else { 0 };
                chart.fill(grammar, &mut engine.store, form, way, patience);
                chart.spell(
                    grammar,
                    &mut engine.store,
                    engine.options.spaced,
                    &mut |store, words, derivation| {
                        sentences.offer(grammar, store, words, derivation, false)
                    },
                );
            }
            Proposer::Printer => {
                engine.store.caveats.clear();
                engine.store.print(grammar, form, |store, words, derivation| {
                    sentences.offer(grammar, store, words, &|| derivation.clone(), true).goes_on()
                });
            }
        }
        if engine.store.heap.is_exhausted() {
            engine.store.note_exhaustion(None);
        }
        false
    }
}
