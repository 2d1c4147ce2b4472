//! Places inside terms.

use super::{Symbol, Value};

/// A move from a functor to one of its arguments, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub symbol: Symbol,
    pub index: u16,
}

/// The way from a term's root to a place in it.
pub type Path = Vec<Step>;

/// Where following a path ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reached<'p> {
    /// At the path's end, on a functor.
    Term(Value),
    /// On a variable, with these steps still to go.
    Variable(Value, &'p [Step]),
    /// On a functor that is not the path's.
    Mismatch,
}
