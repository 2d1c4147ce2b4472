//! Joins texts, and takes them apart.

use super::TextType::{self, Atom};
use super::characters::to_lower;
use super::{Env, Error, Outcome, Result, Table, Text};
use crate::term::Value;

pub(super) const TABLE: Table = &[
    ("atom_concat", 3, |env, args| concat(env, args, Atom)),
    ("string_concat", 3, |env, args| concat(env, args, TextType::String)),
    ("atomic_concat", 3, |env, args| {
        let list = env.heap.list(&args[..2], Value::NIL);
        let text = join(env, list, "")?;
        env.unify_text(args[2], &text, Atom)
    }),
    ("atomic_list_concat", 2, |env, args| {
        let text = join(env, args[0], "")?;
        env.unify_text(args[1], &text, Atom)
    }),
    ("atomics_to_string", 2, |env, args| {
        let text = join(env, args[0], "")?;
        env.unify_text(args[1], &text, TextType::String)
    }),
    ("atomic_list_concat", 3, atomic_list_concat),
    ("sub_atom", 5, |env, args| sub_text(env, args, Atom)),
    ("$sub_atom", 5, |env, args| sub_text(env, args, Atom)),
    ("sub_string", 5, |env, args| sub_text(env, args, TextType::String)),
    ("$sub_string", 5, |env, args| sub_text(env, args, TextType::String)),
    ("sub_atom_icasechk", 3, sub_atom_icasechk),
    ("string_code", 3, string_code),
    ("$string_code", 3, string_code),
    ("split_string", 4, split_string),
];

fn optional_text(env: &mut Env<'_>, term: Value, expected: &str) -> Result<Option<Text>> {
    if term.is_var() { Ok(None) } else { env.atomic_argument(term, expected).map(Some) }
}

fn sub_name(wanted: TextType) -> &'static str {
    if wanted == Atom { "$sub_atom" } else { "$sub_string" }
}

fn concat(env: &mut Env<'_>, args: &[Value], wanted: TextType) -> Result {
    let mut part =
        |term| optional_text(env, term, if term == Value::NIL { "atom" } else { "atomic" });
    let (unknown, rest) = match (part(args[0])?, part(args[1])?, part(args[2])?) {
        (Some(mut left), Some(right), _) => {
            env.reserve(left.len() + right.len())?;
            left.push_str(&right);
            return env.match_text(args[2], &left, wanted);
        }
        (_, _, None) => return Err(Error::Instantiation),
        (Some(left), _, Some(whole)) => (args[1], whole.strip_prefix(&*left).map(Text::from)),
        (_, Some(right), Some(whole)) => (args[0], whole.strip_suffix(&*right).map(Text::from)),
        (None, None, Some(_)) => {
            let [middle, after, length, right] = [(); 4].map(|()| env.heap.variable());
            let zero = env.integer(0);
            let first = env.term(sub_name(wanted), &[args[2], zero, middle, after, args[0]]);
            let second = env.term(sub_name(wanted), &[args[2], middle, length, zero, right]);
            let (parts, last) = (env.both(first, second), env.equals(args[1], right));
            return Ok(Outcome::Becomes(env.both(parts, last)));
        }
    };
    rest.map_or(Ok(Outcome::False), |rest| env.unify_text(unknown, &rest, wanted))
}

fn join(env: &mut Env<'_>, list: Value, separator: &str) -> Result<Text> {
    let mut text = Text::new();
    for (index, item) in env.list_argument(list)?.into_iter().enumerate() {
        if index > 0 {
            env.append(&mut text, separator)?;
        }
        let part = env.atomic_argument(item, "text")?;
        env.append(&mut text, &part)?;
    }
    Ok(text)
}

impl Env<'_> {
    /// Adds to a text that is being built.
    pub(super) fn append(&mut self, text: &mut Text, more: &str) -> Result<()> {
        if text.len() + more.len() > super::MAX_BYTES / 2 {
            return Err(self.exhausted());
        }
        self.reserve(more.len())?;
        text.push_str(more);
        Ok(())
    }

    fn unify_texts<'t>(
        &mut self,
        list: Value,
        texts: impl Iterator<Item = &'t str>,
        wanted: TextType,
    ) -> Result {
        let mut items = Vec::new();
        for text in texts {
            if items.len() > super::MAX_BYTES / (3 * size_of::<Value>()) {
                return Err(self.exhausted());
            }
            self.charge(1)?;
            items.push(self.make_text(text, wanted)?);
        }
        self.unify_list(list, &items)
    }
}

fn atomic_list_concat(env: &mut Env<'_>, args: &[Value]) -> Result {
    let separator = env.atomic_argument(args[1], "text")?;
    match join(env, args[0], &separator) {
        Ok(text) => env.unify_text(args[2], &text, Atom),
        Err(Error::Instantiation) => {
            if separator.is_empty() {
                return Err(env.domain_error("non_empty_atom", args[1]));
            }
            let whole = env.atomic_argument(args[2], "text")?;
            env.unify_texts(args[0], whole.split(&*separator), Atom)
        }
        Err(error) => Err(error),
    }
}

/// So many characters from a start, which are known to be there.
fn slice(text: &str, start: usize, length: usize) -> &str {
    if text.is_ascii() {
        return &text[start..start + length];
    }
    let offset = |text: &str, count| text.char_indices().nth(count).map_or(text.len(), |it| it.0);
    let rest = &text[offset(text, start)..];
    &rest[..offset(rest, length)]
}

fn sub_text(env: &mut Env<'_>, args: &[Value], wanted: TextType) -> Result {
    let expected = if wanted == Atom { "atom" } else { "string" };
    let text = env.atomic_argument(args[0], expected)?;
    let size = text.chars().count();
    let (before, mut length) = (env.optional_natural(args[1])?, env.optional_natural(args[2])?);
    let (after, part) = (env.optional_natural(args[3])?, optional_text(env, args[4], expected)?);
    if let Some(part) = &part {
        length = Some(part.chars().count());
    }
    let rest = |a: usize, b: usize| size.checked_sub(a)?.checked_sub(b);
    let place = match (before, length, after, &part) {
        (Some(before), Some(length), ..) => rest(before, length).map(|_| (before, length)),
        (Some(before), _, Some(after), _) => rest(before, after).map(|length| (before, length)),
        (_, Some(length), Some(after), _) => rest(length, after).map(|before| (before, length)),
        (.., Some(part)) => return occurrences(env, args, &text, part),
        _ => {
            let Some(most) = size.checked_sub(before.or(length).or(after).unwrap_or(0)) else {
                return Ok(Outcome::False);
            };
            let range = [env.integer(0), env.count(most), args[1 + usize::from(before.is_some())]];
            return Ok(env.for_each(range, sub_name(wanted), args));
        }
    };
    let Some((before, length)) = place else { return Ok(Outcome::False) };
    for (&arg, count) in args[1..].iter().zip([before, length, size - before - length]) {
        let count = env.count(count);
        if !env.heap.unify(arg, count) {
            return Ok(Outcome::False);
        }
    }
    match part {
        Some(part) => Ok((part == slice(&text, before, length)).into()),
        None => env.unify_text(args[4], slice(&text, before, length), wanted),
    }
}

fn occurrences(env: &mut Env<'_>, args: &[Value], text: &str, part: &str) -> Result {
    let (size, length) = (text.chars().count(), part.chars().count());
    let (mut places, mut rest, mut before) = (Vec::new(), text, 0);
    while let Some(offset) = rest.find(part) {
        if places.len() > super::MAX_BYTES / 128 {
            return Err(env.exhausted());
        }
        env.charge(1 + part.len() / 32)?;
        before += rest[..offset].chars().count();
        let place = [before, length, size - before - length].map(|count| env.count(count));
        places.push(env.term("place", &place));
        let Some(first) = rest[offset..].chars().next() else { break };
        (rest, before) = (&rest[offset + first.len_utf8()..], before + 1);
    }
    let wanted = env.term("place", &args[1..4]);
    env.one_of(wanted, &places)
}

fn sub_atom_icasechk(env: &mut Env<'_>, args: &[Value]) -> Result {
    let (text, part): (Text, _) =
        (env.text(args[0])?.chars().map(to_lower).collect(), env.text(args[2])?);
    if let Some(start) = env.optional_natural(args[1])? {
        return Ok(text.chars().skip(start).collect::<Text>().starts_with(&*part).into());
    }
    let Some(offset) = text.find(&*part) else { return Ok(Outcome::False) };
    let start = env.count(text[..offset].chars().count());
    env.unify(args[1], start)
}

fn string_code(env: &mut Env<'_>, args: &[Value]) -> Result {
    let text = env.strict_text(args[1])?;
    let Some(number) = env.optional_natural(args[0])? else {
        let range = [env.integer(1), env.count(text.chars().count()), args[0]];
        return Ok(env.for_each(range, "$string_code", args));
    };
    let Some(character) = number.checked_sub(1).and_then(|index| text.chars().nth(index)) else {
        return Ok(Outcome::False);
    };
    let code = env.character(character, false);
    env.unify(args[2], code)
}

/// A separator that is padding too takes the padding after it along, and so makes no empty fields.
fn split_string(env: &mut Env<'_>, args: &[Value]) -> Result {
    let text = env.strict_text(args[0])?;
    let (separators, padding) = (env.strict_text(args[1])?, env.strict_text(args[2])?);
    env.charge(text.len().saturating_mul(1 + (separators.len() + padding.len()) / 32) / 8)?;
    let is_padding = |it: char| padding.contains(it);
    let mut rest = Some(text.trim_matches(is_padding));
    let fields = std::iter::from_fn(|| {
        let text = rest?;
        let (field, after) =
            text.split_at(text.find(|it| separators.contains(it)).unwrap_or(text.len()));
        rest = match after.chars().next() {
            Some(separator) if is_padding(separator) => Some(after.trim_start_matches(is_padding)),
            separator => separator.map(|it| &after[it.len_utf8()..]),
        };
        Some(field.trim_matches(is_padding))
    });
    env.unify_texts(args[3], fields, TextType::String)
}
