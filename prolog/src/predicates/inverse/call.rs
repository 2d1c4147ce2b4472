//! What an inverse is given, and what it answers.

use crate::builtins::Outcome;
use crate::term::Value;

/// Which of the inputs that give a result were offered. The later, the fewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    Exact,
    /// All but other spellings of a number, as with leading zeros or a plus sign.
    ButOtherSpellings,
    /// All but the characters beyond ASCII.
    AsciiOnly,
    Partial,
}

/// What came of running a built-in in any direction.
#[must_use]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inverted {
    /// If it is `Undecided`, the goal has to wait until more is bound.
    pub outcome: Outcome,
    pub coverage: Coverage,
}

impl Inverted {
    pub(super) const WAIT: Inverted = Inverted::exact(Outcome::Undecided);

    pub const fn exact(outcome: Outcome) -> Inverted {
        Inverted { outcome, coverage: Coverage::Exact }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// Other goals may yet bind the inputs.
    CanWait,
    /// Nothing else can run.
    Now,
}

/// A goal with its arguments, whose bindings have been followed.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub goal: Value,
    pub args: &'a [Value],
    pub urgency: Urgency,
}
