//! What a call comes to, by the kind of its predicate.

use super::code::{Definition, PredicateId};
use super::waiting::AtEnd;
use super::{Halt, Machine, Next};
use crate::builtins::{self, Outcome};
use crate::term::{Heap, Value};
use crate::{Database, Env};

/// What it takes a built-in to put its solutions together as a goal.
const STEPS_FOR_BUILT_GOAL: u64 = 12;

impl Machine {
    /// The same as [`Machine::call`], for calls that no instruction makes.
    #[inline(never)]
    pub(super) fn call_apart(
        &mut self,
        env: &mut Env<'_>,
        database: &Database,
        id: PredicateId,
    ) -> Next {
        self.call(env, database, id)
    }

    #[inline(always)]
    pub(super) fn call(&mut self, env: &mut Env<'_>, database: &Database, id: PredicateId) -> Next {
        if let Some(halt) = self.count_call(env) {
            return self.stop(halt);
        }
        match self.code.predicates[id.index()].definition {
            Definition::Clauses => self.enter(env, id),
            Definition::Builtin(builtin) => match builtin(env, &self.args) {
                Ok(Outcome::True) => Next::Proceed,
                Ok(Outcome::False) => Next::Fail,
                other => self.settle(env, database, id, other),
            },
            _ => self.call_other(env, database, id),
        }
    }

    /// Goes on after a built-in.
    #[inline(never)]
    fn settle(
        &mut self,
        env: &mut Env<'_>,
        database: &Database,
        id: PredicateId,
        result: builtins::Result,
    ) -> Next {
        match result {
            Ok(Outcome::True) => Next::Proceed,
            Ok(Outcome::False) => Next::Fail,
            Ok(Outcome::Becomes(goal)) => {
                env.heap.spend(STEPS_FOR_BUILT_GOAL);
                self.call_term(env, database, goal, &[])
            }
            Ok(Outcome::Undecided) => {
                let goal = self.goal(env.heap, id);
                self.suspend(env.heap, goal, goal, AtEnd::Holds);
                Next::Proceed
            }
            Err(error) => self.raise(env, database, id, error),
        }
    }

    #[inline(never)]
    fn call_other(&mut self, env: &mut Env<'_>, database: &Database, id: PredicateId) -> Next {
        match self.code.predicates[id.index()].definition {
            Definition::Primitive(primitive) => primitive(self, env, database)
                .unwrap_or_else(|error| self.raise(env, database, id, error)),
            Definition::LeftRecursive if !self.tables_left_recursion => {
                match self.tables.is_looping(self.free_frame(), &self.args) {
                    true => self.stop(Halt::LeftRecursion),
                    false => self.enter(env, id),
                }
            }
            Definition::LeftRecursive | Definition::Tabled => {
                let goal = self.goal(env.heap, id);
                self.call_library(env, database, "$tabled", &[goal])
            }
            Definition::Unread => {
                self.code.read(env, database, id, self.records);
                self.begin_counting(env);
                Next::Call(id)
            }
            Definition::Undefined => self.undefined(env, database, id),
            Definition::Clauses | Definition::Builtin(_) => Next::Call(id),
        }
    }

    /// The current call as a term.
    pub(super) fn goal(&self, heap: &mut Heap, id: PredicateId) -> Value {
        heap.compound(self.code.predicates[id.index()].symbol, &self.args)
    }
}
