//! Exceptions, and what becomes of a goal that cannot be run.

use super::code::PredicateId;
use super::{Alternative, Change, Halt, Machine, Next, Problem, ProblemKind};
use crate::builtins::Error;
use crate::common::text::shorten;
use crate::term::{Terms, Value};
use crate::{Database, Env};

impl Machine {
    /// The innermost clause of the program that is running.
    pub(super) fn current_clause(&self) -> Option<u32> {
        let callers = std::iter::successors(Some(self.continuation), |it| {
            (it.frame > 0).then(|| self.frames[it.frame as usize].caller)
        });
        callers
            .take_while(|it| it.frame > 0)
            .find_map(|it| self.code.source(it.instruction.saturating_sub(1)))
    }

    pub(super) fn note(&mut self, kind: ProblemKind, clause: Option<u32>) {
        let is_like = |known: &Problem| match (&known.kind, &kind) {
            (ProblemKind::Stuck(_), ProblemKind::Stuck(_)) => known.clause == clause,
            _ => known.kind == kind && known.clause == clause,
        };
        if !self.problems.iter().any(is_like) {
            self.problems.push(Problem { kind, clause });
        }
    }

    #[cold]
    pub(super) fn stop(&mut self, halt: Halt) -> Next {
        let clause = self.code.source(self.last_call).or_else(|| self.current_clause());
        self.note(ProblemKind::Halted(halt), clause);
        self.halt = Some(halt);
        Next::End
    }

    #[cold]
    pub(super) fn raise(
        &mut self,
        env: &mut Env<'_>,
        database: &Database,
        predicate: PredicateId,
        error: Error,
    ) -> Next {
        let formal = match &error {
            Error::Instantiation if self.handler.is_some() => Some(env.atom("instantiation_error")),
            Error::Raised(formal) => Some(*formal),
            _ => None,
        };
        if let Some(next) = formal.and_then(|formal| self.throw_error(env, database, formal)) {
            return next;
        }
        match error {
            Error::Instantiation => {
                let goal = self.goal(env.heap, predicate);
                self.suspend(env.heap, goal, goal, super::waiting::AtEnd::Stuck);
                return Next::Proceed;
            }
            Error::Raised(_) => self.has_raised = true,
            Error::Unsupported(what) => {
                self.note(ProblemKind::Unsupported(what.into()), self.current_clause());
            }
        }
        self.give_up()
    }

    #[cold]
    pub(super) fn undefined(
        &mut self,
        env: &mut Env<'_>,
        database: &Database,
        predicate: PredicateId,
    ) -> Next {
        let symbol = self.code.predicates[predicate.index()].symbol;
        let name = Value::constant(env.symbols.with_arity(symbol, 0));
        let (arity, kind) = (env.integer(self.args.len() as i64), env.atom("procedure"));
        let indicator = env.term("/", &[name, arity]);
        let formal = env.term("existence_error", &[kind, indicator]);
        // SWI-Prolog may well have the predicate, so this is worth a word even if it is caught.
        self.note(ProblemKind::Undefined(symbol), self.current_clause());
        self.throw_error(env, database, formal).unwrap_or_else(|| self.give_up())
    }

    /// Fails a goal whose truth is not known. So is that of the conditions around it, and neither of
    /// their branches is taken.
    pub(super) fn give_up(&mut self) -> Next {
        let is_condition = |it: &super::Choice| matches!(it.alternative, Alternative::Else(_));
        if let Some(outermost) = self.choices.iter().position(is_condition) {
            self.cut(outermost);
        }
        Next::Fail
    }

    fn throw_error(
        &mut self,
        env: &mut Env<'_>,
        database: &Database,
        formal: Value,
    ) -> Option<Next> {
        self.handler?;
        let context = env.heap.variable();
        let ball = env.term("error", &[formal, context]);
        self.catch(env, database, ball)
    }

    /// Goes on with the recovery of the innermost `catch/3` that takes the ball, if there is any.
    fn catch(&mut self, env: &mut Env<'_>, database: &Database, ball: Value) -> Option<Next> {
        let outer = |&handler: &u32| match self.choices.get(handler as usize)?.alternative {
            Alternative::Catch(outer) => outer,
            _ => None,
        };
        let handler = std::iter::successors(self.handler, outer).find(|&handler| {
            let catcher = self.choices.get(handler as usize).map(|it| self.args.kept_at(it.kept));
            catcher.is_some_and(|catcher| env.heap.unifiable(catcher, ball))
        })?;
        let ball = env.heap.pack(&[ball]);
        self.cut(handler as usize + 1);
        self.retreat(env.heap);
        self.continuation = self.frames[self.continuation.frame as usize].caller;
        let ball = env.heap.load(&ball).get(0);
        env.heap.unify(self.args[0], ball);
        Some(self.call_term(env, database, env.heap.resolve(self.args[1]), &[]))
    }

    pub(super) fn throw(&mut self, env: &mut Env<'_>, database: &Database, ball: Value) -> Next {
        self.catch(env, database, ball).unwrap_or_else(|| {
            let text = shorten(&env.write(ball), 80).into_owned();
            self.note(ProblemKind::Thrown(text), self.current_clause());
            self.halt = Some(Halt::Exception);
            Next::End
        })
    }

    pub(super) fn set_handler(&mut self, handler: Option<u32>) {
        self.changes.push(Change::Handler(std::mem::replace(&mut self.handler, handler)));
    }
}
