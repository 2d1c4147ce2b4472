//! Runs the goals of an item that need no table: built-ins, and helpers that the machine runs whole.

use smallvec::SmallVec;

use super::chart::{Doubts, Search};
use super::item::{Filling, Goal, Item, Next, Status};
use super::work::Work;
use crate::budget;
use crate::caveat::{Cause, Caveat};
use crate::grammar::{ItemKind, Nature, Predicate};
use crate::search::{CallSite, Step, Unknowns};
use dcgen_prolog::common::few::few;
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::predicates::{Urgency, pad, place_of_numeral};
use dcgen_prolog::term::{Terms, Value};

impl<'a> Work<'a> {
    /// Whether all that Prolog's run has bound before a goal is bound here too, and nothing else.
    pub(super) fn is_as_in_prolog(&self, item: &Item<'a>, index: usize) -> bool {
        let heap = &self.store.heap;
        let is_behind =
            |goal: &Goal| goal.is_open() || goal.is_word() && !heap.is_ground(goal.term);
        self.chart.tables[item.table.index()].call.is_as_in_prolog
            && item.approximation.is_none()
            && !item.goals[..index].iter().any(is_behind)
    }

    pub(super) fn site(&self, item: &Item<'a>, index: usize, urgency: Urgency) -> CallSite<'a> {
        let goal = item.goals[index];
        let source = goal.source as usize;
        let template = item.template(item.rule.terms.root(1 + source), source);
        let is_trusted = item.rule.predicate.is_phrase && self.is_as_in_prolog(item, index);
        CallSite {
            origin: self.origin(item, index),
            template: template.filter(|_| goal.is_whole_item),
            unknowns: if is_trusted { Unknowns::Trust } else { Unknowns::Refuse },
            is_final: urgency == Urgency::Now,
            ignores_words: false,
        }
    }

    /// Whether the machine runs a goal with rules as a whole. Forward, it has the inputs that it has in
    /// parsing, so that is the quickest way to run any recursion.
    fn runs_on_machine(&mut self, predicate: Predicate) -> bool {
        self.grammar.runs_on_machine(predicate)
            || self.search() == Search::Forward
                && !predicate.is_phrase
                && !self.known.profile(self.grammar, predicate).is_finite
                && !self.grammar.is_group(predicate)
    }

    /// Runs an open goal, unless it needs a table or has to wait.
    pub(super) fn try_goal(
        &mut self,
        item: &mut Item<'a>,
        index: usize,
        urgency: Urgency,
    ) -> Option<Next> {
        let goal = item.goals[index];
        let grammar = self.grammar;
        if goal.term.is_var() || goal.status == Status::Choice {
            return None;
        }
        if goal.kind == ItemKind::Goal && self.store.has_stated_inverses(grammar) {
            let site = self.site(item, index, urgency);
            let undone = |work: &mut Self| work.store.try_stated_inverse(grammar, goal.term, &site);
            if let Some(next) = self.attempt(item, index, urgency, Status::Solved, undone) {
                // The author may be wrong.
                self.chart.doubt(item.table, Doubts::APPROXIMATE);
                return Some(next);
            }
        }
        if let Status::Call(predicate) = goal.status {
            if !self.runs_on_machine(predicate) {
                return None;
            }
            let site = self.site(item, index, urgency);
            return self.attempt(item, index, Urgency::CanWait, Status::Solved, |work| {
                work.store.try_in_prolog(grammar, goal.term, &site).unwrap_or(Step::Wait)
            });
        }
        match self.store.parts(grammar, goal.kind, goal.term) {
            Some(parts) => {
                self.replace(item, index, &parts?);
                return Some(Next::On);
            }
            // An undefined category is blamed only if the rest of its rule has a derivation.
            None if goal.kind == ItemKind::Phrase => return None,
            None => {}
        }
        if let Some(next) = self.try_twins(item, index) {
            return Some(next);
        }
        let site = self.site(item, index, urgency);
        if !self.chart.task.is_sampling
            && let Some(tail) = self.open_numeral(goal.term)
            && !self.store.prints_number(goal.term, &site)
        {
            return Some(self.pad_number(item, index, tail));
        }
        // Other spellings of a text that nobody reads give no other sentence.
        let is_unread =
            self.nature(goal.term) == Nature::Conversion && !self.has_use_for_results(item, index);
        self.attempt(item, index, urgency, Status::Reversed, |work| {
            let step = work.store.try_goal(grammar, goal.term, &site);
            work.store.caveats.pop_if(|caveat| is_unread && caveat.is_note());
            step
        })
    }

    /// Runs `work` within a share of the steps, and takes in what it has noted in the store.
    fn attempt(
        &mut self,
        item: &mut Item<'a>,
        index: usize,
        urgency: Urgency,
        status: Status,
        work: impl FnOnce(&mut Self) -> Step,
    ) -> Option<Next> {
        let mark = self.store.heap.mark();
        let known = self.store.caveats.len();
        let all = self.store.heap.restrict_to_run(budget::GOALS_TO_A_RUN);
        let own_end = self.chart.task.steps_for_goal.map(|steps| self.store.heap.steps() + steps);
        let share_end = self.store.heap.restrict(own_end.unwrap_or(u64::MAX));
        let step = work(self);
        let is_stopped = self.store.heap.is_exhausted();
        self.chart.has_hurried_goal |= is_stopped && own_end.is_some_and(|end| end < share_end);
        self.store.heap.release(all);
        let mut filling = Filling::Nothing;
        if is_stopped && self.store.caveats.len() == known {
            self.store.note_exhaustion(self.origin(item, index));
        }
        if self.store.caveats.len() > known && !self.store.heap.is_exhausted() {
            for caveat in self.store.caveats.split_off(known) {
                match caveat.cause {
                    // If a sentence really reaches it, parsing that sentence will say so.
                    Cause::Undefined(_) | Cause::LeftOut(_) | Cause::Stuck(_) => {
                        self.store.heap.undo(mark);
                        return (urgency == Urgency::Now)
                            .then(|| self.skip(item, index, Some(caveat)));
                    }
                    // Prolog's run ends there, so no sentence is lost.
                    Cause::Thrown(_) => {}
                    // The restricted search may lose nothing, and sampling no spelling of a number.
                    Cause::PartialInverse(_) | Cause::Layout
                        if self.needs_every_input(&caveat.cause) =>
                    {
                        self.store.heap.undo(mark);
                        return None;
                    }
                    Cause::Layout => filling = Filling::Numeral,
                    Cause::OpenCharacter => filling = Filling::Other,
                    cause => {
                        let origin = match cause {
                            Cause::Limit(Limit::Steps | Limit::Memory) => caveat.origin,
                            _ => self.origin(item, index),
                        };
                        let reason = self.chart.reason(cause, origin);
                        self.chart.lose(item.table, reason, None);
                    }
                }
            }
        }
        let term = item.goals[index].term;
        match step {
            Step::Wait => return None,
            Step::False if filling != Filling::Other => return Some(Next::FAIL),
            Step::Skipped => return Some(self.skip(item, index, None)),
            Step::True | Step::False => item.goals[index].status = status,
            Step::Becomes(goal) => {
                self.replace(item, index, &[(ItemKind::Goal, goal)]);
                if item.goals[index].status == Status::Reversed {
                    item.goals[index].status = status;
                }
            }
        }
        match filling {
            Filling::Nothing => {}
            Filling::Other => {
                item.note_filling(self.store.heap.arg(term, 0), filling);
                let has_derivation = self.branch(item, |_, _| step != Step::False);
                if !has_derivation {
                    self.lose_open_word(item, index);
                }
                return Some(Next::End { has_derivation });
            }
            _ => item.note_filling(Value::NIL, filling),
        }
        Some(Next::On)
    }

    fn needs_every_input(&self, cause: &Cause) -> bool {
        self.chart.task.is_sampling
            || self.search() == Search::Restricted && *cause != Cause::Layout
    }

    pub(super) fn nature(&self, goal: Value) -> Nature {
        let name = goal.symbol().map(|symbol| self.store.symbols.text(symbol));
        name.map_or(Nature::Ordered, |name| Nature::of(name, goal.arity()))
    }

    /// Has a built-in list its solutions, as `between/3` and the inverses can. Forward, this is also
    /// where a goal may overtake the calls that have floundered.
    pub(super) fn run_listing_goal(&mut self, item: &mut Item<'a>) -> Option<Next> {
        let is_sum = |goal: &Goal| {
            goal.status == Status::Builtin
                && goal.term.symbol().is_some_and(|it| self.store.symbols.text(it) == "is")
                && self.store.heap.is_ground(self.store.heap.arg(goal.term, 0))
        };
        let mut order: SmallVec<[usize; 8]> = few(0..item.goals.len());
        // Digits are found from the right, where divisibility tells them.
        if self.search() != Search::Forward && item.goals.iter().any(is_sum) {
            order.reverse();
        }
        order.into_iter().find_map(|index| {
            let goal = item.goals[index];
            match (goal.status, self.search()) {
                (Status::Builtin, _)
                    if matches!(self.nature(goal.term), Nature::Logical | Nature::Conversion) =>
                {
                    // A constraint that holds so far lists nothing, and has to see the values to come.
                    let is_constraint = self.store.symbols.text(goal.term.symbol()?) == "dif";
                    // With nothing to start from, as in `length(List, Count)`, the solutions have no end.
                    let is_blind = self.store.heap.args(goal.term).all(|arg| arg.is_var());
                    if is_constraint || is_blind {
                        None
                    } else {
                        self.try_goal(item, index, Urgency::Now)
                    }
                }
                (Status::Builtin, Search::Forward) => self.try_goal(item, index, Urgency::CanWait),
                _ => None,
            }
        })
    }

    /// Runs a built-in with whatever it has by now.
    pub(super) fn run_any_goal(&mut self, item: &mut Item<'a>) -> Option<Next> {
        (0..item.goals.len()).find_map(|index| match item.goals[index].status {
            Status::Builtin => self.try_goal(item, index, Urgency::Now),
            _ => None,
        })
    }

    /// When nothing can run: a goal is skipped, and a phrase or a word that is not known is a loss.
    pub(super) fn give_up_goal(&mut self, item: &mut Item<'a>) -> Option<Next> {
        let is_goal = |goal: &Goal| goal.is_open() && goal.kind == ItemKind::Goal;
        if let Some(index) = item.goals.iter().position(is_goal) {
            return Some(self.skip(item, index, None));
        }
        if let Some(index) = item.goals.iter().position(Goal::is_open) {
            let goal = item.goals[index];
            let origin = self.origin(item, index);
            let cause = match goal.kind.predicate(goal.term) {
                Some(category)
                    if self.store.parts(self.grammar, goal.kind, goal.term).is_none() =>
                {
                    self.store.undefined_category(self.grammar, category)
                }
                _ => Some(Cause::Stuck(self.store.write_goal(self.grammar, goal.term))),
            };
            if let Some(cause) = cause {
                let reason = self.chart.reason(cause, origin);
                self.chart.lose(item.table, reason, None);
            }
            return Some(Next::FAIL);
        }
        let index = self.open_word(item)?;
        let reason = match item.approximation {
            Some(reason) => reason,
            None => self.chart.reason(Cause::UnboundWord, self.origin(item, index)),
        };
        self.chart.lose(item.table, reason, None);
        Some(Next::FAIL)
    }

    /// A call is about to guess. If a goal that is no test waits for what it guesses, that goal could
    /// not be undone, and is to blame should the search come to no end.
    pub(super) fn suspect_waiting_goal(&mut self, item: &Item<'a>, call: usize) {
        let heap = &self.store.heap;
        let is_suspect = |goal: &Goal| {
            goal.status == Status::Builtin
                && goal.kind == ItemKind::Goal
                && goal.term.arity() > 1
                && !matches!(self.nature(goal.term), Nature::Test)
                && heap.variables(goal.term).any(|it| heap.contains(item.goals[call].term, it))
        };
        if let Some(index) = item.goals.iter().rposition(is_suspect)
            && self.chart.suspect.is_none()
            && !self.grammar.is_library(item.rule_id)
        {
            let cause = Cause::Stuck(self.store.write_goal(self.grammar, item.goals[index].term));
            self.chart.suspect = Some(Caveat { cause, origin: self.origin(item, index) });
        }
    }

    /// Goes on as if a goal held. That loses no derivation, and parsing refutes those that it adds.
    pub(super) fn skip(
        &mut self,
        item: &mut Item<'a>,
        index: usize,
        reason: Option<Caveat>,
    ) -> Next {
        let goal = item.goals[index];
        item.goals[index].status = Status::Solved;
        self.chart.doubt(item.table, Doubts::APPROXIMATE);
        let nature = self.nature(goal.term);
        if nature == Nature::Test
            || nature != Nature::Effect && self.store.heap.is_ground(goal.term)
        {
            // It binds nothing, so all values are still Prolog's.
            if !self.store.heap.is_ground(goal.term) {
                self.chart.doubt(item.table, Doubts::FLOUNDERED);
            }
            return Next::On;
        }
        let origin = self.origin(item, index);
        let is_known = |it: &Caveat| it.origin == origin && matches!(it.cause, Cause::Stuck(_));
        let reason = reason.or_else(|| self.chart.reasons.iter().find(|it| is_known(it)).cloned());
        let cause = reason.map_or_else(
            || Cause::Stuck(self.store.write_goal(self.grammar, goal.term)),
            |it| it.cause,
        );
        let reason = self.chart.reason(cause, origin);
        self.approximate(item, reason);
        Next::On
    }

    /// The unknown end of the text, if a goal reads a known number from a text of unknown length.
    fn open_numeral(&self, goal: Value) -> Option<Value> {
        let text_at = place_of_numeral(self.store.symbols.text(goal.symbol()?), goal.arity())?;
        let heap = &self.store.heap;
        let is_known =
            heap.arg(goal, 1 - text_at).symbol().is_some_and(|it| self.store.is_number(it));
        let tail = heap.list_items(heap.arg(goal, text_at)).1;
        (is_known && tail.is_var()).then_some(tail)
    }

    /// Leading zeros are a cycle, so a number gets no more of them than its rule needs.
    fn pad_number(&mut self, item: &mut Item<'a>, index: usize, tail: Value) -> Next {
        let goal = item.goals[index].term;
        let heap = &self.store.heap;
        let is_seen = self.wanted_of_call(item).any(|term| heap.contains(term, tail));
        item.goals[index].status = Status::Solved;
        if !self.has_use_for_results(item, index) {
            return Next::on_if(pad(&mut self.store.env(self.grammar), goal, 0));
        }
        item.note_filling(Value::NIL, Filling::Numeral);
        let has_derivation = self.without_pause(item, |work| {
            let losses = work.chart.losses.len();
            for zeros in 0..=budget::MAX_LEADING_ZEROS {
                if work.branch(item, |work, _| pad(&mut work.store.env(work.grammar), goal, zeros))
                {
                    return true;
                }
                // The rest of the rule is a search without end, so its failure is no call for zeros.
                if work.chart.losses.len() > losses {
                    break;
                }
            }
            false
        });
        // The caller may need a wider field than this rule does. A rule that takes no spelling at all
        // is a loss only if nothing else gives a sentence, which a note is taken for.
        if is_seen || !has_derivation {
            let cause = if is_seen {
                Cause::PartialInverse(self.store.write_goal(self.grammar, goal))
            } else {
                Cause::Layout
            };
            let reason = self.chart.reason(cause, self.origin(item, index));
            self.chart.lose(item.table, reason, None);
        }
        Next::End { has_derivation }
    }
}
