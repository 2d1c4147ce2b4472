//! Conversions between atoms, strings, numbers, and lists of codes or characters.

use num_bigint::{BigInt, Sign};

use super::TextType::{self, Atom, Chars, Codes};
use super::characters::{is_space, to_lower, to_upper};
use super::{Env, Error, Outcome, Result, Table, Text};
use crate::term::{Kind, Terms, Value};

pub(super) const TABLE: Table = &[
    ("atom_codes", 2, |env, args| spell(env, args, Atom, Codes)),
    ("atom_chars", 2, |env, args| spell(env, args, Atom, Chars)),
    ("string_codes", 2, |env, args| spell(env, args, TextType::String, Codes)),
    ("string_chars", 2, |env, args| spell(env, args, TextType::String, Chars)),
    ("number_codes", 2, |env, args| spell_number(env, args, Codes)),
    ("number_chars", 2, |env, args| spell_number(env, args, Chars)),
    ("name", 2, name),
    ("char_code", 2, char_code),
    ("atom_number", 2, atom_number),
    ("number_string", 2, number_string),
    ("atom_string", 2, |env, args| convert(env, [(args[0], Atom), (args[1], TextType::String)])),
    ("string_to_atom", 2, |env, args| convert(env, [(args[0], TextType::String), (args[1], Atom)])),
    ("text_to_string", 2, |env, args| {
        let text = env.strict_text(args[0])?;
        env.unify_text(args[1], &text, TextType::String)
    }),
    ("$hexadecimal", 2, hexadecimal),
    ("atom_length", 2, length),
    ("string_length", 2, length),
    ("upcase_atom", 2, |env, args| map_case(env, args, to_upper, Atom)),
    ("downcase_atom", 2, |env, args| map_case(env, args, to_lower, Atom)),
    ("string_upper", 2, |env, args| map_case(env, args, to_upper, TextType::String)),
    ("string_lower", 2, |env, args| map_case(env, args, to_lower, TextType::String)),
    ("normalize_space", 2, |env, args| {
        let text = env.text(args[1])?;
        let words: Vec<&str> = text.split(is_space).filter(|word| !word.is_empty()).collect();
        env.output(args[0], &words.join(" "))
    }),
];

impl Env<'_> {
    /// Any text but a number.
    pub(super) fn strict_text(&mut self, term: Value) -> Result<Text> {
        if self.is_number(term) { Err(self.type_error("text", term)) } else { self.text(term) }
    }

    fn is_number(&self, term: Value) -> bool {
        matches!(self.kind(term), Some(Kind::Integer | Kind::Float))
    }

    /// Gives a text to `atom(A)`, `string(S)`, `codes(Cs)`, `chars(Cs)` or one of those with a tail.
    /// What goes to a standard stream is dropped.
    pub(super) fn output(&mut self, sink: Value, text: &str) -> Result {
        let wanted = match (self.name(sink), sink.arity()) {
            (Some("atom"), 1) => Atom,
            (Some("string"), 1) => TextType::String,
            (Some("codes"), 1 | 2) => Codes,
            (Some("chars"), 1 | 2) => Chars,
            (Some("user_output" | "user_error" | "current_output"), 0) => return Ok(Outcome::True),
            _ if sink.is_var() => return Err(Error::Instantiation),
            (Some(_), 0) => return Err(self.error("existence_error", &["stream"], &[sink])),
            _ => return Err(self.type_error("output", sink)),
        };
        let mut made = self.make_text(text, wanted)?;
        if sink.arity() == 2 {
            let (items, tail) = (self.heap.list_items(made).0, self.heap.arg(sink, 1));
            made = self.heap.list(&items, tail);
        }
        self.unify(self.heap.arg(sink, 0), made)
    }
}

/// The list may be of the other type, or a string, if it is given.
fn match_list(env: &mut Env<'_>, list: Value, text: &str, items: TextType) -> Result {
    if list.is_var() {
        return env.unify_text(list, text, items);
    }
    match env.list_text(list) {
        Ok(given) => Ok((given == text).into()),
        Err(Error::Instantiation) => env.unify_text(list, text, items),
        Err(error) => Err(error),
    }
}

fn spell(env: &mut Env<'_>, args: &[Value], whole: TextType, items: TextType) -> Result {
    if args[0].is_var() {
        let text = env.list_text(args[1])?;
        return env.unify_text(args[0], &text, whole);
    }
    let text =
        if whole == Atom { env.atomic_argument(args[0], "atom") } else { env.text(args[0]) }?;
    match_list(env, args[1], &text, items)
}

fn spell_number(env: &mut Env<'_>, args: &[Value], items: TextType) -> Result {
    if !args[0].is_var() && !env.is_number(args[0]) {
        return Err(env.type_error("number", args[0]));
    }
    match env.list_text(args[1]) {
        Ok(text) => match env.read_number(&text) {
            Some(number) => env.unify(args[0], number),
            None => Err(env.error("syntax_error", &["illegal_number"], &[])),
        },
        Err(Error::Instantiation) => {
            let text = env.text(args[0])?;
            env.unify_text(args[1], &text, items)
        }
        Err(error) => Err(error),
    }
}

fn name(env: &mut Env<'_>, args: &[Value]) -> Result {
    if !args[0].is_var() {
        let text = env.atomic_argument(args[0], "atomic")?;
        return match_list(env, args[1], &text, Codes);
    }
    let text = env.list_text(args[1])?;
    match env.read_bare_number(&text) {
        Some(number) => env.unify(args[0], number),
        None => env.unify_text(args[0], &text, Atom),
    }
}

fn char_code(env: &mut Env<'_>, args: &[Value]) -> Result {
    let character = env.character_of(args[0]).filter(|_| env.kind(args[0]) == Some(Kind::Name));
    if character.is_none() && !args[0].is_var() {
        return Err(env.type_error("character", args[0]));
    }
    if let Some(character) = character.filter(|_| args[1].is_var()) {
        let code = env.character(character, false);
        return env.unify(args[1], code);
    }
    let code = env.integer_argument(args[1])?;
    let character = match env.character_of(args[1]) {
        Some(character) => env.character(character, true),
        None if code < 0 => return Err(env.type_error("character_code", args[1])),
        None => return Err(env.error("representation_error", &["character_code"], &[])),
    };
    env.unify(args[0], character)
}

fn atom_number(env: &mut Env<'_>, args: &[Value]) -> Result {
    if let Some(Kind::Name | Kind::String) = env.kind(args[0]) {
        let text = env.text(args[0])?;
        return env.read_bare_number(&text).map_or(Ok(Outcome::False), |it| env.unify(args[1], it));
    }
    if env.is_number(args[1]) {
        let text = env.text(args[1])?;
        return env.unify_text(args[0], &text, Atom);
    }
    Err(if args[1].is_var() {
        env.type_error("atom", args[0])
    } else {
        env.type_error("number", args[1])
    })
}

fn number_string(env: &mut Env<'_>, args: &[Value]) -> Result {
    if !args[0].is_var() && !env.is_number(args[0]) {
        return Err(env.type_error("number", args[0]));
    }
    if !args[1].is_var() {
        let text = env.list_text(args[1])?;
        return env.read_bare_number(&text).map_or(Ok(Outcome::False), |it| env.unify(args[0], it));
    }
    let text = env.text(args[0])?;
    env.unify_text(args[1], &text, TextType::String)
}

fn convert(env: &mut Env<'_>, [first, second]: [(Value, TextType); 2]) -> Result {
    let (from, (to, wanted)) = if first.0.is_var() { (second.0, first) } else { (first.0, second) };
    match env.text(from) {
        Ok(text) => env.match_text(to, &text, wanted),
        Err(_) if !to.is_var() => Ok(Outcome::False),
        Err(_) => Err(env.type_error(if wanted == Atom { "string" } else { "atom" }, from)),
    }
}

fn length(env: &mut Env<'_>, args: &[Value]) -> Result {
    let length = env.text(args[0])?.chars().count();
    if !args[1].is_var() {
        env.integer_argument(args[1])?;
    }
    let length = env.count(length);
    env.unify(args[1], length)
}

fn map_case(env: &mut Env<'_>, args: &[Value], map: fn(char) -> char, wanted: TextType) -> Result {
    let text =
        env.atomic_argument(args[0], if args[0] == Value::NIL { "atom" } else { "atomic" })?;
    env.charge(text.len() / 8)?;
    env.match_text(args[1], &text.chars().map(map).collect::<Text>(), wanted)
}

/// Between the weights of hexadecimal digits and their value, as `number_codes/2` does for decimal codes.
fn hexadecimal(env: &mut Env<'_>, args: &[Value]) -> Result {
    let weights = env.list_argument(args[0]).and_then(|weights| {
        weights
            .into_iter()
            .map(|it| Ok(env.natural_argument(it)? as u8))
            .collect::<Result<Vec<u8>>>()
    });
    if weights == Err(Error::Instantiation) {
        let value = env.whole_argument(args[1])?.to_big().and_then(|it| it.to_biguint());
        let Some(value) = value else { return Ok(Outcome::False) };
        let weights = value.to_radix_be(16).into_iter().map(|it| env.integer(it.into()));
        let weights = Vec::from_iter(weights);
        return env.unify_list(args[0], &weights);
    }
    let weights = weights?;
    env.charge_bits(4 * weights.len() as u64)?;
    let value = BigInt::from_radix_be(Sign::Plus, &weights, 16);
    value.map_or(Ok(Outcome::False), |value| env.unify_number(args[1], &value.into()))
}
