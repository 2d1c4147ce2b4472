//! The characters of a type, and the texts that have a given upper or lower case.

use super::call::{Call, Coverage, Inverted, Urgency};
use super::choices::one_of;
use crate::Env;
use crate::builtins::{Outcome, TextType};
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

/// `upcase_atom/2` and the like. Of the many texts with one case, it offers those that people write:
/// all in one case, or with a capital first.
pub(super) fn case(env: &mut Env<'_>, call: Call<'_>) -> Option<Inverted> {
    let &[input, output] = call.args else { return None };
    if !input.is_var() || !output.is_constant() || call.urgency == Urgency::CanWait {
        return None;
    }
    let text = env.text(output).ok()?.to_string();
    let lower = text.to_lowercase();
    let mut letters = lower.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    let capitalised = String::from_iter(first.chain(letters));
    let mut spellings = vec![text.clone()];
    for spelling in [lower, text.to_uppercase(), capitalised] {
        if !spellings.contains(&spelling) {
            spellings.push(spelling);
        }
    }
    let mut rows = vec![vec![output]];
    if spellings.len() > 1 {
        // The goal that made the input may make atoms or strings.
        for text_type in [TextType::Atom, TextType::String] {
            for spelling in &spellings {
                let input = env.make_text(spelling, text_type).ok()?;
                rows.extend((input != output).then(|| vec![input]));
            }
        }
    }
    let coverage = if spellings.len() > 1 { Coverage::Partial } else { Coverage::Exact };
    let outcome = match one_of(env, &[input], &rows) {
        Outcome::Becomes(choice) => {
            Outcome::Becomes(env.heap.compound(Symbol::AND, &[choice, call.goal]))
        }
        outcome => outcome,
    };
    Some(Inverted { outcome, coverage })
}
