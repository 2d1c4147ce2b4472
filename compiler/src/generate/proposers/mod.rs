//! Lets the ways to generate take turns, with ever more steps, until one has found all there is.
//!
//! No way ends on every grammar, and which will cannot be told beforehand. With the turns, a form
//! costs a few times what the best way for it would, whichever that is. Steps are counted and not
//! timed, so the same way wins on every run.

mod contest;

use std::sync::Arc;

pub(super) use contest::Found;
use contest::{Contest, Entrant, FIRST_WAITING, Turn};

use super::{Collector, Generator};
use crate::chart::{Chart, Way};
use crate::grammar::{Grammar, Origin};
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::Value;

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
            format!(" at {}", dcgen_prolog::common::location::place(&grammar.program, it))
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
                dcgen_prolog::common::location::place(&grammar.program, place)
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
        let steps = crate::budget::first_turn(self.store().heap.form_count());
        let has_run_out = self.grammar.is_plain()
            && self.in_turn((steps, FIRST_WAITING), |this| this.has_whole_forest(form))?;
        self.take_turns(form, counts, steps, has_run_out)
    }

    /// Tells whether the turn was too short for the work, unless that says that it has all that is needed.
    #[inline]
    fn in_turn(
        &mut self,
        (steps, _): (u64, usize),
        work: impl FnOnce(&mut Self) -> bool,
    ) -> Option<bool> {
        let heap = &mut self.descent.store.heap;
        let last_step = heap.steps().saturating_add(steps);
        let whole = heap.restrict(last_step);
        let is_done = work(self);
        self.descent.store.heap.release(whole);
        (!is_done).then(|| self.store().heap.steps() > last_step)
    }

    #[inline]
    fn has_whole_forest(&mut self, form: Value) -> bool {
        self.generate_by_tables(form);
        !self.caveats().iter().any(|it| it.is_shortfall() || it.limit() == Some(Limit::Steps))
    }

    /// With `has_run_out`, the tables have just had the first turn, and have used up its steps.
    fn take_turns(
        &mut self,
        form: Value,
        counts: bool,
        mut steps: u64,
        mut has_run_out: bool,
    ) -> Option<Found> {
        let (grammar, options) = (Arc::clone(&self.grammar), self.options());
        let mut contest =
            Contest::new(proposers_for(&grammar), Collector::new(form, &options, counts));
        let mut most_waiting = FIRST_WAITING;
        'turns: while !contest.entrants.is_empty() {
            for entrant in std::mem::take(&mut contest.entrants) {
                let (spent, is_exhausted) =
                    (self.store().heap.steps(), self.store().heap.is_exhausted());
                if is_exhausted || spent > contest.last_step || self.cancel().is_cancelled() {
                    break 'turns;
                }
                let mut sentences = Collector::new(form, &options, counts);
                let allowed = contest.allowance(entrant, steps, spent, grammar.has_characters());
                let ran_out = std::mem::take(&mut has_run_out)
                    || self.in_turn((allowed, most_waiting), |this| {
                        this.run(entrant, form, &mut sentences)
                    })?;
                let caveats = std::mem::take(&mut self.descent.store.caveats);
                let turn = Turn { entrant, sentences, caveats, ran_out };
                if contest.is_decided_by(turn, self.store().heap.steps(), options.limits.steps) {
                    break 'turns;
                }
            }
            (steps, most_waiting) = (steps.saturating_mul(4), most_waiting.saturating_mul(4));
        }
        let (mut found, caveats) = contest.result();
        let store = &mut self.descent.store;
        store.caveats = caveats;
        if store.cancel.is_cancelled() || store.caveats.is_empty() && store.heap.is_exhausted() {
            store.note_exhaustion(None);
        }
        if grammar.has_characters() && !grammar.is_printer() {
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
        let Generator { grammar, options, descent, reader, chart, .. } = self;
        match entrant.proposer {
            Proposer::Tables => {
                while reader.advance(descent).is_some() && !descent.store.heap.is_exhausted() {
                    let derivation = reader.derivation(grammar, descent);
                    let words = Vec::from_iter(derivation.words());
                    if !sentences
                        .offer(grammar, &mut descent.store, &words, &|| derivation.clone(), false)
                        .goes_on()
                    {
                        break;
                    }
                }
            }
            Proposer::Chart(way) => {
                descent.store.caveats.clear();
                let patience = entrant.patience
                    + if way == Way::Forward { Chart::FORWARD_PATIENCE } else { 0 };
                chart.fill(grammar, &mut descent.store, form, way, patience);
                chart.spell(
                    grammar,
                    &mut descent.store,
                    options.spaced,
                    &mut |store, words, derivation| {
                        sentences.offer(grammar, store, words, derivation, false)
                    },
                );
            }
            Proposer::Printer => {
                descent.store.caveats.clear();
                descent.store.print(grammar, form, |store, words, derivation| {
                    sentences.offer(grammar, store, words, &|| derivation.clone(), true).goes_on()
                });
            }
        }
        if descent.store.heap.is_exhausted() {
            descent.store.note_exhaustion(None);
        }
        false
    }
}
