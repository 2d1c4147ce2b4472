//! Puts [guards](super::guards) into nodes, and spares the rules that a cut keeps Prolog from.

use smallvec::SmallVec;

use super::chart::{Piece, Search};
use super::guards::{Entry, Reading};
use super::ids::GuardId;
use super::item::Item;
use super::work::Work;
use crate::grammar::{Guard, GuardKind, Pattern, State};
use crate::search::Unknowns;
use dcgen_prolog::term::{Heap, Terms, Value};

impl<'a> Work<'a> {
    /// Whether nodes get guards. Among words, cuts refute few sentences, and parsing finds those soon
    /// enough. Among characters, every gap that needs a space would double the search.
    pub(super) fn is_guarded(&self) -> bool {
        self.grammar.has_characters()
            && !self.grammar.meaning().is_pure
            && !self.grammar.is_printer()
            && self.search() != Search::Forward
            && !self.chart.task.is_sampling
    }

    /// Adds the pieces for the guards that stand before one of a rule's items.
    pub(super) fn add_guards(
        &mut self,
        item: &Item<'a>,
        at: usize,
        pieces: &mut SmallVec<[Piece; 8]>,
    ) {
        let guards = &item.rule.guards;
        if at > 0 && guards.iter().all(|guard| guard.at as usize != at) {
            return;
        }
        let mark = self.store.heap.mark();
        let entry = guards.iter().find(|guard| guard.kind == GuardKind::Entry);
        let first_cut = guards.iter().position(|guard| guard.kind == GuardKind::Cut);
        if at == entry.map_or(0, |guard| guard.at as usize) {
            let entry = self.entry(item).unwrap_or_default();
            pieces.extend(entry.earlier.iter().map(|&guard| Piece::Unless(guard)));
            if entry.own.is_some() && first_cut.is_some() {
                pieces.push(Piece::If);
            }
        }
        for (number, guard) in guards.iter().enumerate().filter(|(_, it)| it.at as usize == at) {
            pieces.extend(match guard.kind {
                GuardKind::Unless => self.condition(item, number, at).map(Piece::Unless),
                GuardKind::If => Some(Piece::If),
                GuardKind::Then => {
                    let start = start_of_condition(&guards[..=number]);
                    Some(Piece::Then(start.and_then(|start| self.condition(item, number, start))))
                }
                GuardKind::Cut if Some(number) == first_cut => {
                    self.entry(item).and_then(|entry| entry.own).map(|own| Piece::Then(Some(own)))
                }
                _ => None,
            });
        }
        self.store.heap.undo(mark);
    }

    /// Whether an earlier clause cuts this rule off whatever the text is, as the last round of a
    /// counted loop does. Inputs that are not known yet stand as names that nothing can match.
    pub(super) fn is_cut_off(&mut self, item: &Item<'a>) -> bool {
        let grammar = self.grammar;
        let table = &self.chart.tables[item.table.index()];
        let Some(patterns) = table.call.mode.map(|mode| self.modes.patterns(mode)) else {
            return false;
        };
        if !item.rule.predicate.is_phrase
            || grammar.is_rewritten(item.rule_id)
            || !patterns.contains(&Pattern::Leaf(State::Ground))
        {
            return false;
        }
        // The goal as it was before the rule's head was unified with it.
        let mark = self.store.heap.mark();
        let goal = self.store.heap.load_cells(table.key.of(&self.chart.cells)).get(0);
        let env = &mut self.store.env(grammar);
        let goal = env.heap.resolve(goal);
        let mut unknowns = SmallVec::<[Value; 4]>::new();
        for (index, pattern) in patterns.iter().enumerate() {
            while *pattern == Pattern::Leaf(State::Ground)
                && let Some(variable) = { env.heap.variables(env.heap.arg(goal, index)).next() }
            {
                let unknown = env.atom(&format!("$unknown{}", unknowns.len()));
                env.heap.unify(variable, unknown);
                unknowns.push(unknown);
            }
        }
        let guards = &mut self.known.guards;
        let call = as_called(&mut self.store.heap, goal, patterns);
        let earlier =
            call.map(|call| guards.entry(grammar, self.store, item.rule_id, call).earlier);
        self.store.heap.undo(mark);
        earlier.into_iter().flatten().any(|guard| {
            let is_known =
                !guards.goals[guard.index()].cells().iter().any(|it| unknowns.contains(it));
            is_known && guards.read(grammar, self.store, guard, &[], false) == Reading::Takes(0)
        })
    }

    /// The term of a guard, as it is before one of the rule's items in Prolog's run.
    fn guard_term(&mut self, item: &Item<'a>, guard: usize, at: usize) -> Option<Value> {
        let root = item.rule.guards[guard].root? as usize;
        let template = item.template(item.rule.terms.root(root), at)?;
        template.as_in_prolog(&mut self.store.heap, item.guard_term(root), Unknowns::Await).ok()
    }

    fn condition(&mut self, item: &Item<'a>, guard: usize, at: usize) -> Option<GuardId> {
        let body = self.guard_term(item, guard, at)?;
        let guards = &mut self.known.guards;
        let key = (item.rule_id, guards.pack(&mut self.store.heap, &[body]));
        if let Some(&known) = guards.conditions.get(&key) {
            return Some(known);
        }
        let steps = self.store.heap.steps();
        let guard =
            guards.add(self.grammar, self.store, body, self.grammar.is_library(item.rule_id));
        self.store.heap.refund_since(steps);
        guards.conditions.insert(key, guard);
        Some(guard)
    }

    fn entry(&mut self, item: &Item<'a>) -> Option<Entry> {
        let grammar = self.grammar;
        let rule = item.rule_id;
        let mode = self.chart.tables[item.table.index()].call.mode?;
        if let Some(known) = self.known.guards.free_entries.get(&(rule, mode)) {
            return Some(known.clone());
        }
        if let Some(number) = item.rule.guards.iter().position(|it| it.kind == GuardKind::Entry) {
            let head = self.guard_term(item, number, item.rule.guards[number].at as usize)?;
            return Some(self.known.guards.entry(grammar, self.store, rule, head));
        }
        if grammar.is_rewritten(rule) {
            return None;
        }
        let patterns = self.modes.patterns(mode);
        let goal = self.store.heap.resolve(item.call.get(0));
        let steps = self.store.heap.steps();
        let call = as_called(&mut self.store.heap, goal, patterns)?;
        let entry = self.known.guards.entry(grammar, self.store, rule, call);
        if patterns.iter().all(|pattern| *pattern == Pattern::Leaf(State::Free)) {
            self.known.guards.free_entries.insert((rule, mode), entry.clone());
            self.store.heap.refund_since(steps);
        }
        Some(entry)
    }
}

/// A goal as Prolog's run calls it, if all its inputs are known.
fn as_called(heap: &mut Heap, goal: Value, patterns: &[Pattern]) -> Option<Value> {
    let mut args = SmallVec::<[Value; 4]>::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let arg = heap.arg(goal, index);
        if !pattern.has_inputs(heap, arg) {
            return None;
        }
        args.push(pattern.as_called(heap, arg));
    }
    Some(heap.compound(goal.symbol()?, &args))
}

/// The number of items before the condition that the last of some guards ends.
fn start_of_condition(guards: &[Guard]) -> Option<usize> {
    let mut depth = 0;
    let opening = guards.iter().rfind(|guard| {
        depth += i32::from(guard.kind == GuardKind::Then) - i32::from(guard.kind == GuardKind::If);
        depth == 0
    });
    opening.map(|guard| guard.at as usize)
}
