//! The texts that read as a number.

use super::call::{Call, Coverage, Inverted};
use super::choices::one_of;
use crate::Env;
use crate::builtins::{Outcome, Text, TextType};
use crate::term::{Terms, Value};

/// A goal that reads a known number from a text.
struct Reading {
    /// The number as Prolog writes it.
    print: Text,
    text: Value,
    text_type: TextType,
}

/// The place and the type of the text, in a conversion between a number and a text.
fn numeral_in(name: &str) -> Option<(usize, TextType)> {
    match name {
        "number_codes" | "name" => Some((1, TextType::Codes)),
        "number_chars" => Some((1, TextType::Chars)),
        "number_string" => Some((1, TextType::String)),
        "atom_number" => Some((0, TextType::Atom)),
        _ => None,
    }
}

/// The argument that is the text, if a predicate converts between a number and a text.
pub fn place_of_numeral(name: &str, arity: usize) -> Option<usize> {
    numeral_in(name).filter(|_| arity == 2).map(|(place, _)| place)
}

impl Reading {
    fn of(env: &mut Env<'_>, goal: Value) -> Option<Reading> {
        let (text_at, text_type) = numeral_in(env.name(goal)?)?;
        let number = env.heap.arg(goal, 1 - text_at);
        env.as_number(number).ok()??;
        let text = env.heap.arg(goal, text_at);
        let print = in_radix(env, number, text).or_else(|| env.text(number).ok())?;
        Some(Reading { print, text, text_type })
    }

    /// The mark of a radix counts as a sign.
    fn sign_and_digits(&self) -> (&str, &str) {
        let has_radix = matches!(self.print.get(..2), Some("0b" | "0o" | "0x"));
        self.print.split_at(if has_radix { 2 } else { usize::from(self.print.starts_with('-')) })
    }

    /// The spellings of a width that start with a sign, and are filled with zeros.
    fn spellings(&self, sign: &str, width: usize) -> Vec<String> {
        let digits = self.sign_and_digits().1;
        let Some(zeros) = width.checked_sub(sign.len() + digits.len()) else { return Vec::new() };
        let ends_in_fraction = digits.contains('.') && !digits.contains(char::is_alphabetic);
        let most_behind = if ends_in_fraction { zeros } else { 0 };
        let spelling =
            |behind| format!("{sign}{}{digits}{}", "0".repeat(zeros - behind), "0".repeat(behind));
        (0..=most_behind).map(spelling).collect()
    }
}

/// The print of a natural number whose text is known to begin with `0b`, `0o` or `0x`.
fn in_radix(env: &mut Env<'_>, number: Value, text: Value) -> Option<Text> {
    let number = u64::try_from(env.as_integer(number)?).ok()?;
    let (items, _) = env.heap.list_items(text);
    let character = |index: usize| env.symbols.as_character(items.get(index)?.symbol()?);
    let print = match (character(0)?, character(1)?) {
        ('0', 'b') => format!("{number:#b}"),
        ('0', 'o') => format!("{number:#o}"),
        ('0', 'x') => format!("{number:#x}"),
        _ => return None,
    };
    Some(print.as_str().into())
}

/// `number_codes/2` and the like. A list is filled with zeros to the length that it has.
pub(super) fn numeral(env: &mut Env<'_>, call: Call<'_>) -> Option<Inverted> {
    let reading = Reading::of(env, call.goal).filter(|it| !env.heap.is_ground(it.text))?;
    let (items, tail) = env.heap.list_items(reading.text);
    let width = if tail.is_var() { items.len().max(reading.print.len()) } else { items.len() };
    // A sign that is not needed is written only if the list has no room for anything else.
    let signs: &[&str] = match reading.sign_and_digits() {
        ("", "0") => &["", "+", "-"],
        ("", _) => &["", "+"],
        (own, _) => &[own],
    };
    let mut outcome = Outcome::False;
    for sign in signs {
        let mut rows = Vec::new();
        for spelling in reading.spellings(sign, width) {
            rows.push(vec![env.make_text(&spelling, reading.text_type).ok()?]);
        }
        outcome = one_of(env, &[reading.text], &rows);
        if outcome != Outcome::False {
            break;
        }
    }
    Some(Inverted { outcome, coverage: Coverage::ButOtherSpellings })
}

/// Gives the text of `number_codes/2`, `atom_number/2` or the like so many leading zeros.
pub fn pad(env: &mut Env<'_>, goal: Value, zeros: usize) -> bool {
    let Some(reading) = Reading::of(env, goal) else { return false };
    let (own_sign, digits) = reading.sign_and_digits();
    let first = env.heap.list_items(reading.text).0.first().and_then(|item| item.symbol());
    let has_plus = first.and_then(|first| env.symbols.as_character(first)) == Some('+');
    let sign = if has_plus && own_sign.is_empty() { "+" } else { own_sign };
    let padded = env.make_text(&format!("{sign}{}{digits}", "0".repeat(zeros)), reading.text_type);
    padded.is_ok_and(|padded| env.heap.unify(reading.text, padded))
}
