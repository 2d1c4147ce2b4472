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

impl Reading {
    fn of(env: &mut Env<'_>, goal: Value) -> Option<Reading> {
        let (number_at, text_type) = match env.name(goal)? {
            "number_codes" | "name" => (0, TextType::Codes),
            "number_chars" => (0, TextType::Chars),
            "number_string" => (0, TextType::String),
            "atom_number" => (1, TextType::Atom),
            _ => return None,
        };
        let number = env.heap.arg(goal, number_at);
        env.as_number(number).ok()??;
        let text = env.heap.arg(goal, 1 - number_at);
        Some(Reading { print: env.text(number).ok()?, text, text_type })
    }

    fn sign_and_digits(&self) -> (&str, &str) {
        self.print.split_at(usize::from(self.print.starts_with('-')))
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

/// `number_codes/2` and the like. A list is filled with zeros to the length that it has.
pub(super) fn numeral(env: &mut Env<'_>, call: Call<'_>) -> Option<Inverted> {
    let reading = Reading::of(env, call.goal).filter(|it| !env.heap.is_ground(it.text))?;
    let (items, tail) = env.heap.list_items(reading.text);
    let width = if tail.is_var() { items.len().max(reading.print.len()) } else { items.len() };
    // A sign that is not needed is written only if the list has no room for anything else.
    let signs: &[&str] = match reading.sign_and_digits() {
        ("-", _) => &["-"],
        (_, "0") => &["", "+", "-"],
        _ => &["", "+"],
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
    let (sign, digits) = reading.sign_and_digits();
    let padded = env.make_text(&format!("{sign}{}{digits}", "0".repeat(zeros)), reading.text_type);
    padded.is_ok_and(|padded| env.heap.unify(reading.text, padded))
}
