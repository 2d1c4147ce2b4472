//! The built-in predicates that call no other goal and keep no state.

use super::Env;
use crate::term::{Terms, Value};

/// What came of a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    True,
    False,
    /// It has bound nothing, and means the same as this goal. Several solutions are given so. The goal
    /// is made of `,`, `;`, `=` and built-ins alone.
    Becomes(Value),
    /// It is a constraint that holds so far, and has bound nothing. It runs again when a variable is bound.
    Undecided,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// Some input is not bound. The built-in has bound nothing, and can be tried again later.
    Instantiation,
    /// The first argument of the `error/2` term that SWI-Prolog would throw.
    Raised(Value),
    /// Something that SWI-Prolog can do and dcgen cannot, named so that it fits "the rule uses …".
    Unsupported(Box<str>),
}

pub type Result<T = Outcome> = std::result::Result<T, Error>;

/// It gets the goal's arguments with their bindings followed.
pub type Builtin = fn(&mut Env<'_>, &[Value]) -> Result;

impl From<bool> for Outcome {
    #[inline]
    fn from(holds: bool) -> Self {
        if holds { Outcome::True } else { Outcome::False }
    }
}

impl Env<'_> {
    #[inline]
    pub fn unify(&mut self, left: Value, right: Value) -> Result {
        Ok(self.heap.unify(left, right).into())
    }

    /// A type error, or an instantiation error if the culprit is unbound.
    pub fn type_error(&mut self, expected: &str, culprit: Value) -> Error {
        if culprit.is_var() {
            return Error::Instantiation;
        }
        let expected = self.atom(expected);
        Error::Raised(self.term("type_error", &[expected, culprit]))
    }
}

pub fn find(name: &str, arity: usize) -> Option<Builtin> {
    Some(match (name, arity) {
        ("var", 1) => |_, args| Ok(args[0].is_var().into()),
        ("nonvar", 1) => |_, args| Ok((!args[0].is_var()).into()),
        ("ground", 1) => |env, args| Ok(env.heap.is_ground(args[0]).into()),
        ("==", 2) => |env, args| Ok(env.heap.identical(args[0], args[1]).into()),
        _ => return None,
    })
}
