//! Choice points, whose alternatives come in a random order.

use std::sync::Arc;

use super::{Callee, Registers, Run, Suspension, TaskId};
use crate::grammar::RuleId;
use crate::sample::random::picks::Picks;
use dcgen_prolog::term::{Mark, Value};

/// The numbers below some count, each once, from a random start and with a random stride.
pub(super) struct Shuffle {
    count: u64,
    left: u64,
    current: u64,
    stride: Option<u64>,
}

impl Shuffle {
    pub fn new(count: u64) -> Shuffle {
        Shuffle { count, left: count, current: 0, stride: None }
    }

    fn next(&mut self, random: &mut fastrand::Rng) -> Option<u64> {
        self.left = self.left.checked_sub(1)?;
        let count = self.count;
        if self.left + 1 == count {
            self.current = random.u64(..count);
            return Some(self.current);
        }
        let stride = *self.stride.get_or_insert_with(|| {
            let mut strides = std::iter::repeat_with(|| random.u64(1..count));
            strides.find(|&it| num_integer::gcd(it, count) == 1).unwrap_or(1)
        });
        let next = (u128::from(self.current) + u128::from(stride)) % u128::from(count);
        self.current = next as u64;
        Some(self.current)
    }
}

pub(super) enum Alternatives {
    /// The first rule seldom fails, so the others are listed only when it has.
    Rules {
        callee: Callee,
        length: usize,
        tried: Option<RuleId>,
        rest: Option<Vec<RuleId>>,
    },
    Branches(Vec<Value>),
    Terms {
        variable: Value,
        terms: Vec<Value>,
    },
    Integers {
        variable: Value,
        low: i64,
        order: Shuffle,
    },
    Characters {
        variable: Value,
        members: Arc<[char]>,
        as_atom: bool,
        order: Shuffle,
    },
}

pub(super) struct Choice {
    task: TaskId,
    alternatives: Alternatives,
    registers: Registers,
    mark: Mark,
    tasks: usize,
    rules: usize,
    waiting: Vec<Suspension>,
}

impl Run<'_> {
    /// Opens a choice for a task, and takes its first alternative.
    pub(super) fn branch(&mut self, task: TaskId, alternatives: Alternatives) -> bool {
        self.take(Choice {
            task,
            alternatives,
            registers: self.now,
            mark: self.store.heap.mark(),
            tasks: self.room.tasks.len(),
            rules: self.room.rules.len(),
            waiting: self.room.waiting.clone(),
        })
    }

    /// Takes another alternative of the latest choice, if there is a choice.
    pub(super) fn backtrack(&mut self) -> Option<bool> {
        let choice = self.room.choices.pop()?;
        self.restore(&choice);
        Some(self.take(choice))
    }

    /// Drops the latest choices that have bound nothing in a task that has just failed. It would fail
    /// again after each of their alternatives, of which there may be no end.
    pub(super) fn jump_back(&mut self, failed: TaskId) {
        let term = [self.task(failed).term];
        let mut as_it_failed = None;
        while let Some(choice) = self.room.choices.last().filter(|it| it.tasks > failed as usize) {
            let heap = &mut self.store.heap;
            let as_it_failed = as_it_failed.get_or_insert_with(|| heap.pack(&term));
            heap.undo(choice.mark);
            if heap.pack(&term) != *as_it_failed {
                return;
            }
            self.room.choices.pop();
        }
    }

    fn restore(&mut self, choice: &Choice) {
        self.store.heap.undo(choice.mark);
        self.now = choice.registers;
        self.room.tasks.truncate(choice.tasks);
        self.room.rules.truncate(choice.rules);
        self.room.waiting.clone_from(&choice.waiting);
    }

    /// Takes the next alternative that unifies.
    fn take(&mut self, mut choice: Choice) -> bool {
        while let Some(holds) = self.try_next(choice.task, &mut choice.alternatives) {
            if holds {
                self.room.choices.push(choice);
                return true;
            }
            self.restore(&choice);
        }
        false
    }

    fn try_next(&mut self, id: TaskId, alternatives: &mut Alternatives) -> Option<bool> {
        let (variable, value) = match alternatives {
            Alternatives::Rules { callee, length, tried, rest } => {
                if tried.is_none() && rest.is_none() {
                    *tried = self.first_rule(id, *callee, *length);
                    if let Some(rule) = *tried {
                        return Some(self.apply(id, rule, *length));
                    }
                }
                let rest = rest
                    .get_or_insert_with(|| self.other_rules(id, callee.predicate, *length, *tried));
                return Some(self.apply(id, rest.pop()?, *length));
            }
            Alternatives::Branches(branches) => {
                let branch = take_any(branches, self.random)?;
                self.replace(id, &[(self.task(id).kind, branch)]);
                return Some(true);
            }
            Alternatives::Terms { variable, terms } => (*variable, take_any(terms, self.random)?),
            Alternatives::Integers { variable, low, order } => {
                let integer = low.wrapping_add_unsigned(order.next(self.random)?);
                (*variable, Value::constant(self.store.symbols.integer(integer)))
            }
            Alternatives::Characters { variable, members, as_atom, order } => {
                let member = members[order.next(self.random)? as usize];
                (*variable, Value::constant(self.store.symbols.character(member, *as_atom)))
            }
        };
        Some(self.store.heap.unify(variable, value))
    }
}

fn take_any(values: &mut Vec<Value>, random: &mut fastrand::Rng) -> Option<Value> {
    let place = random.one_of(0..values.len())?;
    Some(values.swap_remove(place))
}
