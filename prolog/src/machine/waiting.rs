//! Goals that wait for variables to be bound.
//!
//! ```text
//! s(M) --> { M is N + 1 }, [N].
//! ```
//!
//! Prolog would raise an instantiation error. Here the goal watches `M` and `N`, and runs again
//! before the first instruction after either is bound.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Alternative, Change, Machine, Next, ProblemKind};
use crate::common::text::shorten;
use crate::term::{Cell, Heap, Symbol, Terms, Value};
use crate::{Database, Env};

/// What becomes of a goal that is still waiting when the query has nothing else to do.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum AtEnd {
    /// Its truth is not known, so the solution does not count.
    Stuck,
    /// It is a constraint, such as `dif/2`, and goes on waiting.
    Holds,
    /// This goal runs in its place.
    Runs(Value),
}

#[derive(Clone, Copy)]
struct Suspension {
    goal: Value,
    /// A variable that is bound once the goal has been woken.
    done: Value,
    at_end: AtEnd,
    clause: Option<u32>,
}

#[derive(Default)]
pub(super) struct Waiting {
    suspensions: Vec<Suspension>,
    watchers: FxHashMap<u32, SmallVec<[u32; 2]>>,
    /// How much of the trail has been searched for watched variables.
    pub scanned: usize,
}

impl Waiting {
    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.suspensions.is_empty()
    }

    pub fn count(&self) -> u32 {
        self.suspensions.len() as u32
    }

    pub fn drop_last(&mut self) {
        self.suspensions.pop();
    }

    pub fn unwatch(&mut self, variable: u32) {
        if self.watchers.get_mut(&variable).is_some_and(|it| it.pop().is_some() && it.is_empty()) {
            self.watchers.remove(&variable);
        }
    }

    /// The conjunction of the goals whose variables have been bound since the last look.
    pub fn woken(&mut self, heap: &mut Heap) -> Option<Value> {
        let bound = heap.trail().get(self.scanned..).unwrap_or_default().iter();
        let mut woken: SmallVec<[u32; 4]> =
            bound.filter_map(|variable| self.watchers.get(variable)).flatten().copied().collect();
        woken.sort_unstable();
        let mut goals = None;
        for suspension in woken.into_iter().rev().map(|index| self.suspensions[index as usize]) {
            if let Cell::Var(done) = heap.resolve(suspension.done).cell() {
                heap.bind(done, Value::NIL);
                let both = |rest| heap.compound(Symbol::AND, &[suspension.goal, rest]);
                goals = Some(goals.map_or(suspension.goal, both));
            }
        }
        self.scanned = heap.trail().len();
        goals
    }

    /// The goals from a number on that have not been woken.
    fn pending(&self, heap: &Heap, first: u32) -> impl Iterator<Item = Suspension> {
        let suspensions = self.suspensions[first as usize..].iter().copied();
        suspensions.filter(|it| heap.resolve(it.done).is_var())
    }

    /// The goals that watch a variable.
    pub fn goals_on(&self, heap: &Heap, variable: u32) -> Vec<Value> {
        let all = self.watchers.get(&variable).into_iter().flatten();
        let all = all.map(|&index| self.suspensions[index as usize]);
        all.filter(|it| heap.resolve(it.done).is_var()).map(|it| it.goal).collect()
    }
}

impl Machine {
    /// The goals that the current solution leaves waiting, as those of `when/2` and `dif/2`.
    pub fn waiting_goals(&self, heap: &Heap) -> Vec<Value> {
        self.waiting.pending(heap, 0).map(|it| heap.resolve(it.goal)).collect()
    }

    /// Puts a goal off until a variable of `watched` is bound.
    pub(super) fn suspend(&mut self, heap: &mut Heap, watched: Value, goal: Value, at_end: AtEnd) {
        if self.waiting.is_idle() {
            self.waiting.scanned = heap.trail().len();
        }
        let (number, mut size) = (self.waiting.count(), 0);
        let clause = if at_end == AtEnd::Stuck { self.current_clause() } else { None };
        self.waiting.suspensions.push(Suspension { goal, done: heap.variable(), at_end, clause });
        self.changes.push(Change::Suspension);
        for term in heap.subterms(watched) {
            size += 1;
            let Cell::Var(variable) = term.cell() else { continue };
            let watchers = self.waiting.watchers.entry(variable).or_default();
            if watchers.last() != Some(&number) {
                watchers.push(number);
                self.changes.push(Change::Watch(variable));
            }
        }
        heap.spend(4 + size / 4);
    }

    /// Whether a goal of the condition that made a choice point still waits for its inputs.
    pub(super) fn is_undecided(&self, heap: &Heap, choice: usize) -> bool {
        let alternative = self.choices.get(choice).map(|choice| choice.alternative);
        matches!(alternative, Some(Alternative::Else(first)) if self.has_stuck_goal(heap, first))
    }

    pub(super) fn has_stuck_goal(&self, heap: &Heap, first: u32) -> bool {
        self.waiting.pending(heap, first).any(|it| it.at_end == AtEnd::Stuck)
    }

    /// Undoes an undecided condition, and lets its branch and those after it wait as one goal.
    #[cold]
    pub(super) fn put_off(&mut self, env: &mut Env<'_>, choice: usize, conditional: u32) {
        self.cut(choice + 1);
        self.retreat(env.heap);
        let (heap, conditional) = (&mut *env.heap, &self.code.conditionals[conditional as usize]);
        let (terms, slots) = &*conditional.terms;
        let (roots, start) =
            (heap.load(terms), self.frames[self.continuation.frame as usize].start);
        for (index, slot) in slots.iter().enumerate() {
            heap.unify(roots.get(1 + index), self.slots[(start + slot) as usize]);
        }
        let rest =
            (0..conditional.branch).fold(heap.resolve(roots.get(0)), |it, _| heap.arg(it, 1));
        let is_last = !matches!(rest.symbol(), Some(Symbol::OR | Symbol::BAR));
        let condition = heap.arg(if is_last { rest } else { heap.arg(rest, 0) }, 0);
        self.continuation.instruction = conditional.end;
        self.suspend(heap, condition, rest, AtEnd::Stuck);
    }

    /// Decides whether the end of the query is a solution.
    pub(super) fn conclude(&mut self, env: &mut Env<'_>, database: &Database) -> Next {
        if self.waiting.is_idle() {
            return Next::Solution;
        }
        env.heap.spend(u64::from(self.waiting.count()) / 4);
        let pending: Vec<Suspension> = self.waiting.pending(env.heap, 0).collect();
        for suspension in &pending {
            if let AtEnd::Runs(goal) = suspension.at_end {
                env.heap.unify(suspension.done, Value::NIL);
                return self.call_term(env, database, env.heap.resolve(goal), &[]);
            }
        }
        let Some(stuck) = pending.iter().find(|it| it.at_end == AtEnd::Stuck) else {
            return Next::Solution;
        };
        let goal = env.write(stuck.goal);
        env.heap.spend(goal.len() as u64);
        let goal = shorten(&goal, 80).into_owned();
        self.note(ProblemKind::Stuck(goal), stuck.clause);
        Next::Fail
    }
}
