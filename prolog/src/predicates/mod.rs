//! What is known of each built-in, library and control predicate, without running it.
//!
//! The analyses, the searches and the editor's features ask [`describe`], and keep no lists of names.
//! A predicate that has no row is taken to do anything with its arguments, so a gap in the table
//! costs time or a refusal, and never a wrong answer.

mod description;
mod inverse;
mod table;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Env;
use crate::term::{Terms, Value};

pub use description::{Argument, Description, Feature, Leaves, Nature, Needs};
pub use inverse::{Coverage, Inverse, Inverted, Urgency, pad, place_of_numeral};

/// The functor of the negated condition that guards an else-branch.
pub const ELSE: &str = table::ELSE;

/// Binds the inputs that are likeliest to have given a goal its known result, and tells whether it has
/// any. There may be others, and even these may fail. The caller undoes the heap if there are none.
pub fn bind_likeliest_inputs(env: &mut Env<'_>, goal: Value) -> bool {
    let Some(name) = env.name(goal) else { return false };
    let Some(place) = describe(name, goal.arity()).kept_list else {
        return inverse::split_into_digits(env, goal);
    };
    let input = env.heap.arg(goal, place);
    let result = env.heap.arg(goal, goal.arity() - 1);
    !env.heap.is_ground(input) && env.heap.is_ground(result) && env.heap.unify(input, result)
}

/// The conversions that give the same as one another for a known text, and make lists for an unknown one.
#[derive(Clone, Copy)]
pub struct Twins {
    pub codes: &'static str,
    pub chars: &'static str,
}

/// Those of a conversion whose second argument may be any text.
pub fn twins(name: &str) -> Option<Twins> {
    let (codes, chars) = match name {
        "atom_codes" | "atom_chars" | "atom_string" => ("atom_codes", "atom_chars"),
        "string_codes" | "string_chars" => ("string_codes", "string_chars"),
        "number_codes" | "number_chars" | "number_string" => ("number_codes", "number_chars"),
        _ => return None,
    };
    Some(Twins { codes, chars })
}

/// The row of a predicate. A category counts with its two lists.
pub fn describe(name: &str, arity: usize) -> &'static Description {
    type Rows = SmallVec<[&'static Description; 2]>;
    static BY_NAME: LazyLock<FxHashMap<&str, Rows>> = LazyLock::new(|| {
        let mut by_name = FxHashMap::<_, Rows>::default();
        for row in table::ROWS {
            for name in row.names() {
                by_name.entry(name).or_default().push(row);
            }
        }
        by_name
    });
    let mut rows = BY_NAME.get(name).into_iter().flatten();
    rows.find(|row| row.has_arity(arity)).copied().unwrap_or(&Description::UNKNOWN)
}

/// Whether some predicate of this name, of any arity, has a feature.
pub fn name_has(name: &str, feature: Feature) -> bool {
    table::ROWS.iter().any(|row| row.has(feature) && row.names().any(|own| own == name))
}

impl Nature {
    /// Of a goal that the grammar has no rules for.
    pub fn of(name: &str, arity: usize) -> Nature {
        describe(name, arity).nature
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_predicate_has_two_rows() {
        for row in table::ROWS {
            for name in row.names() {
                let found = describe(name, row.arguments.len());
                assert_eq!(found.names, row.names, "{name}/{}", row.arguments.len());
            }
        }
    }

    #[test]
    fn a_predicate_with_an_inverse_is_a_built_in() {
        for row in table::ROWS.iter().filter(|row| row.inverse.is_some()) {
            for name in row.names() {
                assert!(crate::builtins::find(name, row.arguments.len()).is_some(), "{name}");
            }
        }
    }
}
