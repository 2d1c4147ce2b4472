//! Makes items from rules, copies them for a branch, and puts them away until they can go on.

use smallvec::SmallVec;

use super::ids::TableId;
use super::item::{Goal, Item, State, Status, Suspended};
use super::work::Work;
use crate::caveat::Cause;
use crate::grammar::{GuardKind, ItemKind, Origin, Predicate, Rule, RuleId};
use dcgen_prolog::common::few::{few, push_few};
use dcgen_prolog::term::{Roots, Symbol, Terms, Value};

fn guard_count(rule: &Rule) -> usize {
    rule.guards.iter().filter(|guard| guard.root.is_some()).count()
}

impl<'a> Work<'a> {
    /// Loads a rule if its head unifies with a goal. The caller undoes the heap.
    #[inline]
    pub(super) fn load_rule(&mut self, rule: &Rule, goal: Value) -> Option<Roots> {
        let heap = &mut self.store.heap;
        let may_fit = |(own, other): (Value, Value)| {
            own.is_var() || other.is_var() || own.symbol() == other.symbol()
        };
        if !heap.spend(1) || !rule.terms.args(rule.head()).zip(heap.args(goal)).all(may_fit) {
            return None;
        }
        let roots = heap.load(&rule.terms);
        heap.unify(roots.get(0), goal).then_some(roots)
    }

    /// The item for a rule, if its head fits the call of a table.
    pub(super) fn new_item(
        &mut self,
        table: TableId,
        call: Roots,
        rule_id: RuleId,
    ) -> Option<Item<'a>> {
        let rule = &self.grammar.rules[rule_id];
        let roots = self.load_rule(rule, self.store.heap.resolve(call.get(0)))?;
        let goals = rule.loaded_items(roots).enumerate().map(|(source, (item, term))| Goal {
            is_whole_item: true,
            ..self.new_goal(item.kind, term, source as u32)
        });
        let own = self.chart.tables[table.index()].call;
        let state = State {
            table,
            rule_id,
            goals: few(goals),
            at: own.start,
            approximation: None,
            is_recursive: false,
            has_tried_likeliest: false,
        };
        let run =
            own.mode.filter(|_| !rule.is_lexical()).and_then(|it| self.modes.run(rule_id, it));
        let mut item = Item { state, rule, run, call, guards: (roots, rule.variable_roots().end) };
        self.note_if_asserted(&mut item, rule_id);
        Some(item)
    }

    /// A rule that stands for whatever may be asserted binds nothing.
    pub(super) fn note_if_asserted(&mut self, item: &mut Item<'a>, rule: RuleId) {
        let own = &self.grammar.rules[rule];
        if own.guards.first().is_some_and(|guard| guard.kind == GuardKind::Asserted) {
            let cause = Cause::Stuck(self.grammar.describe(own.predicate));
            let reason = self.chart.reason(cause, Some(Origin { rule, item: usize::MAX }));
            self.approximate(item, reason);
        }
    }

    fn new_goal(&self, kind: ItemKind, term: Value, source: u32) -> Goal {
        let term = self.store.heap.resolve(term);
        Goal { kind, term, status: self.status_of(kind, term), source, is_whole_item: false }
    }

    /// That of a resolved term that has not been dealt with.
    #[inline]
    pub(super) fn status_of(&self, kind: ItemKind, term: Value) -> Status {
        match kind.predicate(term) {
            _ if kind == ItemKind::Word && self.chart.automaton.is_trivial() => Status::Word,
            _ if kind == ItemKind::Word => Status::Unread,
            Some(Predicate { symbol: Symbol::OR | Symbol::BAR, .. }) => Status::Choice,
            Some(predicate) if self.grammar.rules.defines(predicate) => Status::Call(predicate),
            _ => Status::Builtin,
        }
    }

    /// Puts some goals or words in the place of one.
    pub(super) fn replace(&self, item: &mut Item<'a>, index: usize, parts: &[(ItemKind, Value)]) {
        let source = item.goals[index].source;
        // The goal stays, since it may be run again as Prolog would when its rule is done.
        item.goals[index].status = match item.goals[index] {
            Goal { kind: ItemKind::Goal, is_whole_item: true, .. } => Status::Reversed,
            _ => Status::Solved,
        };
        let parts = parts.iter().map(|&(kind, term)| self.new_goal(kind, term, source));
        item.goals.insert_many(index + 1, parts);
        if item.goals[index].status == Status::Solved {
            item.goals.remove(index);
        }
    }

    /// Follows one alternative with a copy of an item, and comes back. Tells whether it has a derivation.
    pub(super) fn branch(
        &mut self,
        item: &Item<'a>,
        take: impl FnOnce(&mut Self, &mut Item<'a>) -> bool,
    ) -> bool {
        let mark = self.store.heap.mark();
        let mut copy = item.clone();
        let has_derivation =
            take(self, &mut copy) && stacker::maybe_grow(128 << 10, 4 << 20, || self.advance(copy));
        self.store.heap.undo(mark);
        has_derivation
    }

    /// The place in the user's rules of one of an item's goals.
    pub(super) fn origin(&self, item: &Item<'a>, index: usize) -> Option<Origin> {
        let source = item.goals.get(index).map_or(usize::MAX, |goal| goal.source as usize);
        self.chart.origin(self.grammar, item.table, Origin { rule: item.rule_id, item: source })
    }

    /// The terms that the table's caller wants values for.
    pub(super) fn wanted_of_call(&self, item: &Item<'a>) -> impl Iterator<Item = Value> + use<> {
        let call = item.call;
        self.chart.tables[item.table.index()].call.wanted.roots().map(move |root| call.get(root))
    }

    /// Stores an item, with some further terms that share its variables.
    pub(super) fn suspend(&mut self, item: &Item<'a>, further: &[Value]) -> Suspended {
        let key = 0..self.chart.tables[item.table.index()].call.wanted.roots().end;
        let guards = (0..guard_count(item.rule)).map(|it| item.guards.0.get(item.guards.1 + it));
        let goals = item.goals.iter().map(|goal| match (goal.status, goal.kind) {
            (Status::Solved, _) | (Status::Answered(_), ItemKind::Phrase) => Value::NIL,
            _ => goal.term,
        });
        let mut cells: SmallVec<[Value; 32]> = few(key.map(|root| item.call.get(root)));
        push_few(&mut cells, guards.chain(goals).chain(further.iter().copied()));
        self.store.heap.pack_in_place(&mut cells);
        self.store.heap.spend(8);
        self.chart.suspended_bytes += size_of_val(&cells[..]) + size_of_val(&item.goals[..]);
        self.check_limits(item.table);
        Suspended { state: item.state.clone(), cells: cells[..].into(), further: further.len() }
    }

    /// Puts an item and its further terms back on the heap.
    pub(super) fn resume(&mut self, suspended: &Suspended) -> (Item<'a>, SmallVec<[Value; 4]>) {
        let roots = self.store.heap.load_cells(&suspended.cells);
        self.store.heap.spend(1 + suspended.cells.len() as u64 / 8);
        let mut state = suspended.state.clone();
        let call = self.chart.tables[state.table.index()].call;
        let rule = &self.grammar.rules[state.rule_id];
        let first_guard = call.wanted.roots().end;
        let first_goal = first_guard + guard_count(rule);
        for (index, goal) in state.goals.iter_mut().enumerate() {
            goal.term = self.store.heap.resolve(roots.get(first_goal + index));
        }
        let first_further = first_goal + state.goals.len();
        let further = few((0..suspended.further).map(|index| roots.get(first_further + index)));
        let run = call.mode.and_then(|mode| self.modes.run(state.rule_id, mode));
        (Item { state, rule, run, call: roots, guards: (roots, first_guard) }, further)
    }
}
