//! Fills tables, and hands their answers to the items that wait for them.
//!
//! A new table is filled at once, while its caller stays on the heap. Most tables are then closed, and
//! the caller just goes through the answers. Only in a recursion, or where work was deferred, is the
//! caller stored as a consumer. Tables close together by Gabow's method for strong components.

use std::borrow::Cow;

use super::chart::{Consumer, Job, Search, Status};
use super::ids::{ConsumerId, TableId};
use super::item::{Item, Next};
use super::work::Work;
use crate::budget::BYTES_FOR_NESTED_CALL;
use crate::caveat::Cause;
use crate::grammar::{ClassId, GuardKind, Origin, RuleId};
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::{Roots, Terms, Value};

/// What a table may get answers from.
#[derive(Clone, Copy)]
enum Candidate {
    Rule(RuleId),
    /// All entries of a class at once.
    Class(ClassId),
}

impl<'a> Work<'a> {
    /// Runs the jobs above some height of the agenda. If the turn ends first, they are interrupted.
    pub(super) fn run_agenda(&mut self, height: usize) {
        while self.chart.agenda.len() > height
            && let Some(job) = self.chart.agenda.pop()
        {
            let mark = self.store.heap.mark();
            match job {
                Job::Close(table) if self.interrupted.is_empty() => self.close(table),
                job @ Job::Close(_) => self.interrupted.push(job),
                job if self.is_over() => self.interrupted.push(job),
                Job::Fill(table) => {
                    if self.chart.tables[table.index()].status == Status::Deferred {
                        self.fill(table);
                    }
                }
                Job::Rules(table, first) => self.try_rules(table, first),
                Job::Feed(consumer) => self.feed(consumer),
                Job::Resume(suspended) => {
                    let (item, _) = self.resume(&suspended);
                    self.advance(item);
                }
            }
            self.store.heap.undo(mark);
        }
    }

    /// Tries the rules of a table that has not been tried, and does all the work that comes of that.
    pub(super) fn fill(&mut self, table: TableId) {
        let own = &mut self.chart.tables[table.index()];
        own.status = Status::Open;
        // One that was deferred may have callers who wait for it already.
        own.is_needed |= !own.consumers.is_empty();
        self.chart.open.push(table);
        self.chart.leaders.push(table);
        self.check_limits(table);
        self.run_nested(|work| {
            work.chart.agenda.push(Job::Close(table));
            work.try_rules(table, 0);
        });
    }

    /// Runs `start`, and then the jobs that come of it, while the caller's item stays on the heap.
    pub(super) fn run_nested(&mut self, start: impl FnOnce(&mut Self)) {
        let height = self.chart.agenda.len();
        self.depth += 1;
        stacker::maybe_grow(128 << 10, 4 << 20, || {
            start(self);
            self.run_agenda(height);
        });
        self.depth -= 1;
    }

    pub(super) fn check_limits(&mut self, table: TableId) {
        let bytes =
            self.chart.bytes() + self.store.heap.bytes() + self.depth * BYTES_FOR_NESTED_CALL;
        if bytes > self.chart.memory {
            self.store.note(Cause::Limit(Limit::Memory), self.chart.tables[table.index()].origin);
            self.store.heap.exhaust();
        } else if self.store.cancel.is_cancelled() {
            self.store.heap.exhaust();
        }
    }

    /// Whether a table has as many answers as it may have for now. One that lists all values of a field
    /// would otherwise keep the search from the rules that need no such list.
    #[inline]
    pub(super) fn is_full(&self, table: TableId) -> bool {
        self.chart.tables[table.index()].answers.len() >= self.chart.width
    }

    pub(super) fn defer_rest(&mut self, table: TableId, job: Job) {
        let reason = self.chart.reason(Cause::GivenUp, self.chart.tables[table.index()].origin);
        self.chart.lose(table, reason, Some(job));
    }

    fn try_rules(&mut self, table: TableId, first: usize) {
        let mark = self.store.heap.mark();
        let key = self.chart.tables[table.index()].key;
        let call = self.store.heap.load_cells(key.of(&self.chart.cells));
        let (rules, classes) = self.candidates(table, call);
        let candidates = rules.iter().map(|&rule| Candidate::Rule(rule));
        let candidates = candidates.chain(classes.into_iter().map(Candidate::Class));
        let mut is_after_cut = first > 0;
        for (number, candidate) in candidates.enumerate().skip(first) {
            // Each job gets one rule further, so that a turn of any length makes progress.
            if number > first && self.is_over() {
                self.interrupted.push(Job::Rules(table, number));
                break;
            }
            if self.must_hold(table) {
                self.hold(table, Job::Rules(table, number));
                break;
            }
            if self.is_full(table) {
                self.defer_rest(table, Job::Rules(table, number));
                break;
            }
            let before = self.store.heap.mark();
            match candidate {
                Candidate::Rule(rule) => {
                    self.try_rule(table, call, rule, is_after_cut);
                    let mut guards = self.grammar.rules[rule].guards.iter();
                    is_after_cut |= guards.any(|guard| guard.kind == GuardKind::Cut);
                }
                Candidate::Class(class) => self.try_class(table, call, class),
            }
            self.store.heap.undo(before);
        }
        self.store.heap.undo(mark);
    }

    fn try_rule(&mut self, table: TableId, call: Roots, rule: RuleId, is_after_cut: bool) {
        if let Some(item) = self.new_item(table, call, rule)
            && !(is_after_cut && self.is_cut_off(&item))
        {
            self.advance(item);
        }
        if self.store.heap.is_exhausted() {
            let place = Origin { rule, item: usize::MAX };
            self.store.note_exhaustion(self.chart.origin(self.grammar, table, place));
        }
    }

    /// The rules whose heads may fit a call, and the classes that stand for their entries.
    fn candidates(&mut self, table: TableId, call: Roots) -> (Cow<'a, [RuleId]>, Vec<ClassId>) {
        let predicate = self.chart.tables[table.index()].call.predicate;
        let goal = self.store.heap.resolve(call.get(0));
        if self.chart.task.is_sampling && predicate.is_phrase {
            let (rules, classes) = self.rules_and_classes(table, goal);
            return (Cow::Owned(rules), classes);
        }
        let rules = self.grammar.rules.candidates(predicate, &self.store.heap, goal);
        match self.search() {
            Search::Forward if predicate.is_phrase => {
                (self.rules_for_form(table, call, rules), Vec::new())
            }
            _ => (rules, Vec::new()),
        }
    }

    fn close(&mut self, table: TableId) {
        let is_leader = self.chart.leaders.pop_if(|leader| *leader == table).is_some();
        if !is_leader || self.hold_component(table) {
            return;
        }
        while let Some(member) = self.chart.open.pop() {
            self.chart.tables[member.index()].status = Status::Closed;
            if member == table {
                break;
            }
        }
        self.notice_endless_goal(table);
    }

    /// A goal that calls itself and never succeeds has failed for tabling, but Prolog would hang on it.
    fn notice_endless_goal(&mut self, id: TableId) {
        let table = &self.chart.tables[id.index()];
        let predicate = table.call.predicate;
        if predicate.is_phrase || !table.answers.is_empty() {
            return;
        }
        // Whoever waits for a table that is still open is inside it.
        let Some(own) = table.consumers.first().map(|it| &self.chart.consumers[it.index()]) else {
            return;
        };
        let name = self.store.symbols.text(predicate.symbol);
        let arity = self.store.symbols.arity(predicate.symbol).into();
        let origin = self.chart.origin(self.grammar, own.item.table(), own.item.place_of(own.goal));
        let is_ground = table.key.of(&self.chart.cells).iter().all(|cell| !cell.is_var());
        // Backward, a loop on unknown inputs says nothing of Prolog's run. The other searches may have
        // taken from the goal the arguments that made it go on for ever.
        if (is_ground || self.search() != Search::Backward)
            && !self.grammar.consulted.is_tabled(name, arity)
        {
            let reason = self.chart.reason(Cause::EndlessSearch(predicate), origin);
            self.chart.lose(id, reason, None);
        }
    }

    /// Goes on with each answer of a table for a goal, and waits for more if more can come.
    pub(super) fn consume(
        &mut self,
        item: &mut Item<'a>,
        goal: usize,
        id: TableId,
        wanted: &[Value],
    ) -> Next {
        let table = &self.chart.tables[id.index()];
        let count = table.answers.len();
        let doubts = table.doubts;
        let is_open = table.status == Status::Open;
        if doubts != Default::default() {
            self.chart.doubt(item.table, doubts);
        }
        if is_open {
            self.depend_on(id);
            item.is_recursive = true;
        }
        let may_grow = is_open || doubts.is_partial;
        if count == 1 && !may_grow {
            let only = self.chart.tables[id.index()].answers[0];
            return Next::on_if(self.take_answer(item, goal, only, wanted));
        }
        let consumer = may_grow.then(|| self.add_consumer(item, goal, id, wanted, count));
        let mut has_derivation = is_open;
        for number in 0..count {
            if self.is_over() {
                let consumer =
                    consumer.unwrap_or_else(|| self.add_consumer(item, goal, id, wanted, 0));
                self.chart.consumers[consumer.index()].taken = number;
                self.interrupt_feeding(consumer);
                return Next::End { has_derivation: true };
            }
            let answer = self.chart.tables[id.index()].answers[number];
            has_derivation |=
                self.branch(item, |work, item| work.take_answer(item, goal, answer, wanted));
        }
        Next::End { has_derivation }
    }

    /// The tables that were opened after this one cannot close before it does.
    fn depend_on(&mut self, table: TableId) {
        // A deferred table opens late, so its number does not tell its age.
        let mut younger = self.chart.open.iter().rev().take_while(|&&it| it != table);
        while let Some(&leader) = self.chart.leaders.last()
            && younger.any(|&it| it == leader)
        {
            self.chart.leaders.pop();
        }
    }

    fn add_consumer(
        &mut self,
        item: &Item<'a>,
        goal: usize,
        table: TableId,
        wanted: &[Value],
        taken: usize,
    ) -> ConsumerId {
        let item = self.suspend(item, wanted);
        let id = ConsumerId::new(self.chart.consumers.len());
        self.chart.consumers.push(Consumer { item, goal, table, taken, is_on_agenda: false });
        self.chart.tables[table.index()].consumers.push(id);
        id
    }

    /// Puts the consumers of a table that has a new answer on the agenda.
    pub(super) fn wake_consumers(&mut self, table: TableId) {
        let consumers = &self.chart.tables[table.index()].consumers;
        self.store.heap.spend(consumers.len() as u64 / 8);
        for &id in consumers.iter().rev() {
            if !std::mem::replace(&mut self.chart.consumers[id.index()].is_on_agenda, true) {
                self.chart.agenda.push(Job::Feed(id));
            }
        }
    }

    fn interrupt_feeding(&mut self, consumer: ConsumerId) {
        self.chart.consumers[consumer.index()].is_on_agenda = true;
        self.interrupted.push(Job::Feed(consumer));
    }

    fn feed(&mut self, id: ConsumerId) {
        let Consumer { goal, table, .. } = self.chart.consumers[id.index()];
        let suspended = self.chart.consumers[id.index()].item.clone();
        let (mut item, wanted) = self.resume(&suspended);
        // After a pause, the answers of a table that was closed all along come this way too.
        let source = &self.chart.tables[table.index()];
        item.is_recursive |= source.doubts.is_partial;
        loop {
            let taken = self.chart.consumers[id.index()].taken;
            let Some(&answer) = self.chart.tables[table.index()].answers.get(taken) else { break };
            self.chart.consumers[id.index()].taken += 1;
            self.branch(&item, |work, item| work.take_answer(item, goal, answer, &wanted));
            if self.is_over() {
                return self.interrupt_feeding(id);
            }
        }
        self.chart.consumers[id.index()].is_on_agenda = false;
    }
}
