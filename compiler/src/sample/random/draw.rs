//! One draw: random runs, until Prolog confirms the words of one.

use dcgen_syntax::Term;
use rustc_hash::FxHashSet;

use super::run::{Aim, Proposal, Room, Run};
use super::skeleton::Skeleton;
use crate::budget;
use crate::caveat::{Cause, Caveat};
use crate::grammar::{Grammar, RuleId};
use crate::search::{Query, Store};
use dcgen_prolog::common::limits::{Cancel, Limits};
use dcgen_prolog::term::{Packed, Symbol, TermSink, Value};
use dcgen_prolog::{Event, Machine};

/// What all draws for one question have in common.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub grammar: &'a Grammar,
    pub skeleton: &'a Skeleton,
    pub limits: Limits,
    pub cancel: &'a Cancel,
    pub form: Option<Term<'a>>,
    /// Whether it matters which rules a pair uses.
    pub checks_rules: bool,
    /// Whether a run needs no parse to confirm it, unless it has skipped a goal.
    pub trusts_runs: bool,
}

/// A confirmed pair, in print.
pub struct Drawn {
    pub form: String,
    pub sentence: String,
}

pub struct Draw {
    pub pair: Option<Drawn>,
    pub steps: u64,
    pub caveats: Vec<Caveat>,
}

pub struct Drawer<'a> {
    setting: Setting<'a>,
    store: Store,
    room: Room,
}

impl<'a> Drawer<'a> {
    pub fn new(setting: Setting<'a>) -> Self {
        let mut store = Store::new(setting.grammar);
        store.cancel = setting.cancel.clone();
        store.memory = setting.limits.memory;
        Drawer { setting, store, room: Room::default() }
    }

    /// The rules of the last pair.
    pub fn rules(&self) -> &[RuleId] {
        &self.room.rules
    }

    pub fn draw(&mut self, aim: Aim<'_>, seed: u64) -> Draw {
        if self.store.symbols.unshared_bytes() > budget::BYTES_OF_DRAWN_SYMBOLS {
            self.store.forget_symbols(self.setting.grammar);
        }
        let random = &mut fastrand::Rng::with_seed(seed);
        let limit = self.setting.limits.steps;
        let mut draw = Draw { pair: None, steps: 0, caveats: Vec::new() };
        let runs =
            if aim.covered.is_some() { budget::SHORTEST_RUNS } else { budget::RUNS_IN_A_DRAW };
        for number in 1..=runs {
            let allowed = budget::steps_of_random_run(aim.length.unwrap_or(0), random).min(limit);
            self.store.heap.reset(allowed);
            draw.pair = self.run(aim, budget::tries_of_random_run(number), random);
            draw.steps += 1 + self.store.heap.steps();
            if draw.pair.is_some() || draw.steps > budget::steps_of_vain_draws(limit, 0) {
                break;
            }
        }
        let is_lasting = |it: &Caveat| matches!(it.cause, Cause::Undefined(_) | Cause::LeftOut(_));
        draw.caveats.extend(self.store.caveats.drain(..).filter(is_lasting));
        draw
    }

    fn run(&mut self, aim: Aim<'_>, tries: usize, random: &mut fastrand::Rng) -> Option<Drawn> {
        let Setting { grammar, skeleton, .. } = self.setting;
        let store = &mut self.store;
        let roots = store.heap.load(&grammar.starts.first()?.terms);
        let form = roots.get(1);
        let mut pattern = None;
        if let Some(term) = self.setting.form {
            let sink = TermSink::new(&mut store.heap, &mut store.symbols);
            let wanted = sink.with_flag(grammar.program.dialect().double_quotes()).read(term);
            pattern = Some(store.heap.pack(&[wanted]));
            store.heap.unify(form, wanted).then_some(())?;
        }
        let run = Run::new(grammar, skeleton, aim, store, random, &mut self.room);
        let Proposal { words, has_skipped } = run.derive(roots.get(0), tries)?;
        if aim.length.is_some_and(|length| length != words.len()) {
            return None;
        }
        let form = if grammar.is_printer() {
            let is_printed = self.store.prints(grammar, form, |own| own == words);
            is_printed.then(|| self.store.write_form(grammar, form))?
        } else if self.setting.trusts_runs && !has_skipped {
            self.store.write_form(grammar, form)
        } else {
            self.parse(&words, form, pattern.as_ref())?
        };
        let is_aimed_at = |rule: &RuleId| self.room.rules.contains(rule);
        let is_hit = aim.route.is_none_or(|route| route.targets.iter().any(is_aimed_at));
        let sentence = self.store.sentence(grammar, &words);
        (is_hit && !self.store.heap.is_exhausted()).then_some(Drawn { form, sentence })
    }

    /// The form of Prolog's first parse that agrees with the run. A cut may send that parse through
    /// other rules than the run has taken, so it can be asked to strike those from the run's.
    fn parse(
        &mut self,
        words: &[Symbol],
        proposed: Value,
        pattern: Option<&Packed>,
    ) -> Option<String> {
        let Setting { grammar, checks_rules, .. } = self.setting;
        let rules = &mut self.room.rules;
        self.store.with_words(grammar, words, true, |store, words, _| {
            let (goal, form) = store.start_goal(grammar, words)?;
            let query = Query { records: checks_rules, ..Query::default() };
            let first = |found: &mut Option<String>, store: &mut Store, machine: &Machine| {
                if store.heap.unifiable(form, proposed) {
                    *found = store.write_if_it_fits(grammar, form, pattern);
                }
                if found.is_some() && checks_rules {
                    let parsed = rules_of_parse(grammar, machine);
                    rules.retain(|it| {
                        parsed.contains(it) || !grammar.rules[*it].predicate.is_phrase
                    });
                }
                found.is_none()
            };
            store.solve(grammar, goal, query, first).0
        })
    }
}

fn rules_of_parse(grammar: &Grammar, machine: &Machine) -> FxHashSet<RuleId> {
    let rules = machine.events().iter().flat_map(|event| match *event {
        Event::Open(clause, _) => grammar.rules_of_clause(clause),
        Event::Close(_) => &[],
    });
    rules.copied().collect()
}
