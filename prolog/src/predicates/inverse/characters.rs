//! The characters of a type, and the texts that have a given upper or lower case.

use super::call::{Call, Coverage, Inverted, Urgency};
use super::choices::one_of;
use crate::Env;
use crate::builtins::Outcome;
use crate::term::{Symbol, Terms, Value};

/// `char_type/2` and `code_type/2`.
pub(super) fn of_type(env: &mut Env<'_>, call: Call<'_>) -> Option<Inverted> {
    let &[character, class] = call.args else { return None };
    let is_digit = matches!(env.name(class), Some("digit" | "xdigit"));
    let has_known_argument = class.arity() == 1 && env.heap.is_ground(class);
    if !character.is_var() || has_known_argument && !is_digit {
        return None;
    }
    if call.urgency == Urgency::CanWait && !has_known_argument {
        return Some(Inverted::WAIT);
    }
    let as_atom = env.name(call.goal) == Some("char_type");
    let members = env.members_of_type(class).ok()?.into_iter();
    let rows = members.map(|it| vec![Value::constant(env.symbols.character(it, as_atom))]);
    let rows = Vec::from_iter(rows);
    let outcome = match one_of(env, &[character], &rows) {
        // The type is tested again, since it may have an argument to bind.
        Outcome::Becomes(choice) => {
            Outcome::Becomes(env.heap.compound(Symbol::AND, &[choice, call.goal]))
        }
        outcome => outcome,
    };
    let is_ascii = is_digit || env.name(class) == Some("ascii");
    let coverage = if is_ascii { Coverage::Exact } else { Coverage::AsciiOnly };
    Some(Inverted { outcome, coverage })
}

/// `upcase_atom/2` and the like. Of the many texts with one upper case, it offers that case itself.
pub(super) fn case(env: &mut Env<'_>, call: Call<'_>) -> Option<Inverted> {
    let &[input, output] = call.args else { return None };
    if !input.is_var() || !output.is_constant() || call.urgency == Urgency::CanWait {
        return None;
    }
    let has_case = env.text(output).ok()?.chars().any(|it| it.is_lowercase() || it.is_uppercase());
    let same = env.heap.compound(Symbol::EQUALS, &[input, output]);
    Some(Inverted {
        outcome: Outcome::Becomes(env.heap.compound(Symbol::AND, &[same, call.goal])),
        coverage: if has_case { Coverage::Partial } else { Coverage::Exact },
    })
}
