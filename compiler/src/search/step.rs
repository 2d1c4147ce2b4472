//! What comes of trying a goal.

use dcgen_prolog::builtins::Outcome;
use dcgen_prolog::term::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Nothing has been changed. It may do better when more is bound.
    Wait,
    True,
    False,
    /// There is no telling whether it holds, and parsing is left to decide. It has bound nothing.
    Skipped,
    /// It means the same as this goal, of `,`, `;`, `=` and built-ins.
    Becomes(Value),
}

impl From<bool> for Step {
    fn from(holds: bool) -> Self {
        if holds { Step::True } else { Step::False }
    }
}

impl From<Outcome> for Step {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::True => Step::True,
            Outcome::False => Step::False,
            Outcome::Becomes(goal) => Step::Becomes(goal),
            Outcome::Undecided => Step::Wait,
        }
    }
}
