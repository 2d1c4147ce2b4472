//! Follows `:- if`, `:- elif`, `:- else` and `:- endif` through one file.

use dcgen_syntax::{Span, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Taken,
    /// No branch has been taken so far.
    Waiting,
    /// An earlier branch was taken, or the whole lies in a branch that is not.
    Done,
}

/// The conditionals that are open, each with the place of its `:- if`.
#[derive(Default)]
pub(super) struct Conditionals(Vec<(State, Span)>);

pub(super) fn is_conditional(goal: Term<'_>) -> bool {
    matches!(goal.functor(), Some(("if" | "elif", 1) | ("else" | "endif", 0)))
}

impl Conditionals {
    pub fn is_loading(&self) -> bool {
        self.0.last().is_none_or(|&(state, _)| state == State::Taken)
    }

    pub fn unclosed(&self) -> Option<Span> {
        self.0.last().map(|&(_, span)| span)
    }

    /// Takes one of the four directives. There is no result if it has no `:- if` before it.
    pub fn follow<'a>(
        &mut self,
        goal: Term<'a>,
        span: Span,
        holds: impl FnOnce(Term<'a>) -> bool,
    ) -> Option<()> {
        match goal.functor()?.0 {
            "endif" => return self.0.pop().map(drop),
            "if" => {
                self.0.push((if self.is_loading() { State::Waiting } else { State::Done }, span))
            }
            _ => {}
        }
        let (state, _) = self.0.last_mut()?;
        *state = match *state {
            State::Waiting if goal.args().next().is_none_or(holds) => State::Taken,
            State::Waiting => State::Waiting,
            State::Taken | State::Done => State::Done,
        };
        Some(())
    }
}
