//! Chooses the goal of an item that goes next.

use smallvec::SmallVec;

use super::calls::Called;
use super::chart::{Job, Search};
use super::item::{Goal, Item, Next, Status};
use super::work::Work;
use crate::grammar::{ItemKind, Pattern, Predicate, State};
use dcgen_prolog::common::few::few;
use dcgen_prolog::predicates::Urgency;
use dcgen_prolog::term::{Symbol, Terms, Value};

/// How much a call knows. The first goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// It has all that parsing would get from it, so it only tests.
    Test,
    /// The same for a phrase.
    KnownPhrase,
    /// A disjunction, or a call that a waiting built-in needs values from and that knows something.
    Narrowing,
    /// Such a call that knows nothing. It has few answers, and they let the built-in run.
    Feeding,
    /// It knows a part of the form.
    Guided,
    /// It knows another ground term, such as the characters of a name or the filler of a gap.
    Supplied,
    /// It knows something else, such as a feature.
    Informed,
    Finite,
    Blind,
}

impl<'a> Work<'a> {
    /// Adds each derivation that an item has from here, and tells whether there is any.
    pub(super) fn advance(&mut self, mut item: Item<'a>) -> bool {
        if self.is_over() && !self.store.heap.is_exhausted() {
            self.interrupt(&item);
            return true;
        }
        if self.is_full(item.table) {
            let suspended = self.suspend(&item, &[]);
            self.defer_rest(item.table, Job::Resume(Box::new(suspended)));
            return true;
        }
        while self.store.heap.spend(1 + item.goals.len() as u64 / 4) {
            let must_hold = self.must_hold(item.table);
            let next = if must_hold { self.hold_item(&item) } else { self.step(&mut item) };
            if let Next::End { has_derivation } = next {
                return has_derivation;
            }
        }
        false
    }

    /// Does the first of these that can be done. The later ones guess more.
    fn step(&mut self, item: &mut Item<'a>) -> Next {
        if let Some(next) = self.read_word(item).or_else(|| self.run_ready_goal(item)) {
            return next;
        }
        let mut floundered = None;
        for index in self.calls_in_order(item) {
            if floundered.is_some() && !self.may_overtake(item, index) {
                continue;
            }
            match self.call_goal(item, index, Urgency::CanWait) {
                Some(next) => return next,
                None => _ = floundered.get_or_insert(index),
            }
        }
        if let Some(next) = self.run_listing_goal(item).or_else(|| self.try_likeliest_inputs(item))
        {
            return next;
        }
        // A test of a character is best called with each character.
        let tests_word = |&index: &usize| self.tests_open_word(item, index);
        if let Some(index) = floundered.filter(|index| !tests_word(index)) {
            if let Some(next) = self.hold_before_guess(item) {
                return next;
            }
            if self.has_only_checks_left(item) {
                return self.skip(item, index, None);
            }
            self.suspect_waiting_goal(item, index);
            return self.call_goal(item, index, Urgency::Now).unwrap_or(Next::FAIL);
        }
        self.fill_open_word(item)
            .or_else(|| self.run_any_goal(item))
            .or_else(|| self.give_up_goal(item))
            .unwrap_or_else(|| Next::End { has_derivation: self.conclude(item) })
    }

    /// Whether an item has all its words and phrases, and what is left can only rule them out. Prolog
    /// will see to that when it confirms the sentence, so nothing need be guessed. Should a caller
    /// have wanted the guess for a word of its own, the restricted search makes it.
    fn has_only_checks_left(&mut self, item: &Item<'a>) -> bool {
        let meaning = self.grammar.meaning();
        let is_led_by_form = self.search() == Search::Backward
            && self.chart.automaton.is_trivial()
            && !self.chart.task.is_sampling
            && !self.grammar.has_characters()
            && meaning.computed_at.is_none();
        let mut is_check = |goal: &Goal| match goal.status {
            Status::Call(predicate) => self.known.profile(self.grammar, predicate).is_silent,
            _ => !goal.is_open() || goal.kind == ItemKind::Goal,
        };
        is_led_by_form
            && !meaning.is_pure
            && item.goals.iter().all(&mut is_check)
            && item.rule.predicate.is_phrase
            && self.open_word(item).is_none()
    }

    /// Runs a goal that needs no table and has its inputs.
    fn run_ready_goal(&mut self, item: &mut Item<'a>) -> Option<Next> {
        for index in 0..item.goals.len() {
            let goal = &mut item.goals[index];
            if goal.status == Status::Builtin && goal.term.is_var() {
                goal.term = self.store.heap.resolve(goal.term);
                goal.status = self.status_of(goal.kind, goal.term);
            }
            if !goal.is_open() {
                continue;
            }
            if let Some(next) = self.try_goal(item, index, Urgency::CanWait) {
                return Some(next);
            }
            // Forward, a goal sees what it sees in Prolog's run, so it overtakes no call.
            if self.search() == Search::Forward && item.goals[index].status != Status::Builtin {
                break;
            }
        }
        None
    }

    /// The calls and disjunctions that may go next, best first.
    fn calls_in_order(&mut self, item: &Item<'a>) -> SmallVec<[usize; 8]> {
        let is_call =
            |&index: &usize| matches!(item.goals[index].status, Status::Call(_) | Status::Choice);
        let mut calls: SmallVec<[usize; 8]> = few((0..item.goals.len()).filter(is_call));
        if !self.chart.automaton.is_trivial() {
            // A phrase begins where the one before it has ended.
            let first = self.first_in_sentence(item);
            calls
                .retain(|index| item.goals[*index].kind == ItemKind::Goal || Some(*index) == first);
        } else if self.search() != Search::Forward && calls.len() > 1 {
            calls.sort_by_cached_key(|&index| match self.rank(item, index) {
                // Digits are found from the right, where divisibility tells them.
                rank @ (Rank::Narrowing | Rank::Feeding)
                    if item.goals[index].status != Status::Choice =>
                {
                    (rank, usize::MAX - index)
                }
                rank => (rank, index),
            });
        }
        calls
    }

    /// Whether a call may go before one that has floundered. Forward, a recursion would only guess at
    /// what that one has to tell it.
    fn may_overtake(&mut self, item: &Item<'a>, index: usize) -> bool {
        let Status::Call(predicate) = item.goals[index].status else { return true };
        self.search() != Search::Forward || self.known.profile(self.grammar, predicate).is_finite
    }

    /// The rank of a call that knows something, by what that is.
    fn rank_of_informed(&self, goal: Value) -> Rank {
        let is_named = |part: Value| {
            part.symbol()
                .is_some_and(|it| it != Symbol::NIL && self.chart.functors_of_form.contains(&it))
        };
        let ground_parts = self.store.heap.subterms(goal).skip(1);
        let ranks = ground_parts.filter(|part| part.is_form() || part.is_constant()).map(|part| {
            if is_named(part) {
                Rank::Guided
            } else if part.is_form() {
                Rank::Supplied
            } else {
                Rank::Informed
            }
        });
        ranks.min().unwrap_or(Rank::Informed)
    }

    fn rank(&mut self, item: &Item<'a>, index: usize) -> Rank {
        let Goal { status: Status::Call(predicate), term, .. } = item.goals[index] else {
            return Rank::Narrowing;
        };
        let is_finite = self.known.profile(self.grammar, predicate).is_finite;
        let heap = &self.store.heap;
        let mode = self.mode(item, index, predicate);
        let patterns = mode.map_or(&[][..], |mode| self.modes.patterns(mode));
        let is_output = |at: &usize| patterns.get(*at) != Some(&Pattern::Leaf(State::Ground));
        let outputs = || (0..term.arity()).filter(is_output).map(|at| heap.arg(term, at));
        let is_known = outputs().all(|output| heap.is_ground(output))
            && (is_finite || outputs().next().is_some() || heap.is_ground(term));
        if is_known {
            return if predicate.is_phrase { Rank::KnownPhrase } else { Rank::Test };
        }
        let is_informed = outputs().any(|output| !output.is_var());
        let is_fed = |other: &Goal| {
            other.status == Status::Builtin
                && heap.variables(term).any(|variable| heap.contains(other.term, variable))
        };
        match (is_finite && item.goals.iter().any(is_fed), is_informed) {
            (true, true) => Rank::Narrowing,
            (true, false) => Rank::Feeding,
            (false, true) => self.rank_of_informed(term),
            (false, false) if is_finite => Rank::Finite,
            (false, false) => Rank::Blind,
        }
    }

    /// Goes on with each solution of a call or a disjunction. If it can wait and its table has
    /// floundered, this does nothing, since another goal may bind what it lacks.
    fn call_goal(&mut self, item: &mut Item<'a>, index: usize, urgency: Urgency) -> Option<Next> {
        let Status::Call(predicate) = item.goals[index].status else {
            return Some(self.choose(item, index));
        };
        if self.known.profile(self.grammar, predicate).is_facts {
            return Some(self.look_up(item, index, predicate));
        }
        if self.only_builds_form(item, index, predicate) {
            return (urgency == Urgency::Now).then(|| self.skip(item, index, None));
        }
        let mark = self.store.heap.mark();
        match self.call(item, index, predicate) {
            Called::Rejected => Some(Next::FAIL),
            Called::Interrupted => Some(self.interrupt(item)),
            Called::Table(table, wanted) => {
                let has_floundered = self.chart.tables[table.index()].doubts.has_floundered;
                if has_floundered && urgency == Urgency::CanWait {
                    self.store.heap.undo(mark);
                    return None;
                }
                self.take_up(table);
                if !self.interrupted.is_empty() {
                    return Some(self.interrupt(item));
                }
                Some(self.consume(item, index, table, &wanted))
            }
        }
    }

    /// Leaves an item to the next turn.
    fn interrupt(&mut self, item: &Item<'a>) -> Next {
        let suspended = self.suspend(item, &[]);
        self.interrupted.push(Job::Resume(Box::new(suspended)));
        Next::End { has_derivation: true }
    }

    fn choose(&mut self, item: &mut Item<'a>, index: usize) -> Next {
        let Goal { kind, term: mut rest, .. } = item.goals[index];
        let mut has_derivation = false;
        loop {
            if self.is_over() {
                let mut left = item.clone();
                self.replace(&mut left, index, &[(kind, rest)]);
                return self.interrupt(&left);
            }
            let is_last = !matches!(rest.symbol(), Some(Symbol::OR | Symbol::BAR));
            // `between(1, inf, N)` ends in another choice each time, and so must not take the stack.
            if is_last && !has_derivation {
                self.check_limits(item.table);
                self.replace(item, index, &[(kind, rest)]);
                return Next::On;
            }
            let own = if is_last { rest } else { self.store.heap.arg(rest, 0) };
            has_derivation |= self.branch(item, |work, item| {
                work.replace(item, index, &[(kind, own)]);
                true
            });
            if is_last {
                return Next::End { has_derivation };
            }
            rest = self.store.heap.arg(rest, 1);
        }
    }

    /// Facts need no table.
    fn look_up(&mut self, item: &Item<'a>, index: usize, predicate: Predicate) -> Next {
        let goal = item.goals[index].term;
        let mut facts = self.grammar.rules.candidates(predicate, &self.store.heap, goal);
        if self.search() == Search::Forward {
            facts = self.facts_for_form(item, index, facts);
        }
        let mut has_derivation = false;
        for &fact in facts.iter() {
            let mark = self.store.heap.mark();
            if self.load_rule(&self.grammar.rules[fact], goal).is_some() {
                has_derivation |= self.branch(item, |work, item| {
                    item.goals[index].status = Status::Reversed;
                    work.note_if_asserted(item, fact);
                    true
                });
            }
            self.store.heap.undo(mark);
        }
        Next::End { has_derivation }
    }
}
