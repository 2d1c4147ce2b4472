//! The predicates that a program has without defining them.

use crate::{builtins, library, machine};

/// Whether the machine has a predicate that a program does not define, given the libraries that it loads.
pub fn is_provided(name: &str, arity: usize, libraries: &[String]) -> bool {
    machine::is_primitive(name, arity)
        || builtins::find(name, arity).is_some()
        || library::definition(&(name.to_owned(), arity), libraries).is_some()
}
