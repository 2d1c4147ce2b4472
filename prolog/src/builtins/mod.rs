//! The built-in predicates that call no other goal and keep no state.
//!
//! Each file has a table of its own. A name that starts with `$` is for the libraries, or for the goal
//! of an [`Outcome::Becomes`], where a program's own predicate must not replace it.

mod arguments;
mod arithmetic;
mod characters;
mod constraints;
mod conversion;
mod equation;
mod format;
mod functions;
mod index;
mod lists;
mod number;
mod order;
mod read;
mod structure;
mod substrings;
mod text;
mod unicode;
mod unsupported;
mod write;

pub use equation::Solved;
pub use index::{all, find, supported};
pub use number::Number;
pub use text::{Text, TextType};

use super::Env;
use crate::term::{Symbol, Value};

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

    /// Counts work that is about to be done. The error ends the built-in, and then the machine stops.
    #[inline]
    fn charge(&mut self, steps: usize) -> Result<()> {
        if self.heap.spend(steps as u64) { Ok(()) } else { Err(self.exhausted()) }
    }

    /// Counts memory that is about to be taken.
    #[inline]
    fn reserve(&mut self, bytes: usize) -> Result<()> {
        if bytes > MAX_BYTES { Err(self.exhausted()) } else { self.charge(bytes / 32) }
    }

    fn reserve_cells(&mut self, cells: usize) -> Result<()> {
        self.reserve(cells.saturating_mul(size_of::<Value>()))
    }

    #[cold]
    fn exhausted(&mut self) -> Error {
        self.heap.exhaust();
        self.error("resource_error", &["steps"], &[])
    }

    fn equals(&mut self, left: Value, right: Value) -> Value {
        self.heap.compound(Symbol::EQUALS, &[left, right])
    }

    fn both(&mut self, first: Value, second: Value) -> Value {
        self.heap.compound(Symbol::AND, &[first, second])
    }

    /// Runs a built-in for each solution of `between/3` on a range.
    fn for_each(&mut self, range: [Value; 3], name: &str, args: &[Value]) -> Outcome {
        let goals = (self.term("$between", &range), self.term(name, args));
        Outcome::Becomes(self.both(goals.0, goals.1))
    }

    /// One solution for each of some terms that `wanted` unifies with.
    fn one_of(&mut self, wanted: Value, terms: &[Value]) -> Result {
        self.reserve_cells(4 * terms.len())?;
        let mut rest = None;
        for &term in terms.iter().rev() {
            if self.heap.unifiable(wanted, term) {
                let goal = self.equals(wanted, term);
                rest = Some(rest.map_or(goal, |it| self.heap.compound(Symbol::OR, &[goal, it])));
            }
        }
        Ok(rest.map_or(Outcome::False, Outcome::Becomes))
    }
}

/// The most memory that one call may take.
const MAX_BYTES: usize = 100 << 20;

type Table = &'static [(&'static str, usize, Builtin)];
