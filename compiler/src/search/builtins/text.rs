//! Atoms, strings, characters and codes.

use dcgen_syntax::{Dialect, Shape, read_term};

use super::{Goal, Outcome, either};
use crate::search::Store;
use crate::term::{Kind, Terms, Value};

/// How a text is given.
#[derive(Clone, Copy, PartialEq)]
enum As {
    Atom,
    String,
    Number,
    /// A number if it can be, and else an atom.
    Atomic,
    Chars,
    Codes,
}

pub(super) fn run(store: &mut Store, goal: &Goal<'_>) -> Option<Outcome> {
    let own = if goal.name.contains("string") { As::String } else { As::Atom };
    Some(either(match (goal.name, goal.args) {
        ("atom_concat" | "string_concat", &[left, right, whole]) => {
            concat(store, goal, [left, right, whole], own)
        }
        ("atomic_list_concat", &[list, whole]) => join(store, list, "", whole),
        ("atomic_list_concat", &[list, separator, whole]) => {
            text_of(store, separator).and_then(|it| join(store, list, &it, whole))
        }
        ("sub_atom" | "sub_string", [whole, rest @ ..]) if rest.len() == 4 => {
            part(store, goal, *whole, rest, own)
        }
        ("atom_length" | "string_length", &[whole, length]) => text_of(store, whole).map(|text| {
            let count = store.new_integer(text.chars().count());
            store.equate(length, count)
        }),
        ("upcase_atom" | "string_upper", &[from, to]) => {
            text_of(store, from).map(|text| equate(store, to, &text.to_uppercase(), own))
        }
        ("downcase_atom" | "string_lower", &[from, to]) => {
            text_of(store, from).map(|text| equate(store, to, &text.to_lowercase(), own))
        }
        ("char_code", &[character, code]) => {
            let codes = store.heap.list(&[code], Value::NIL);
            convert(store, (character, As::Atom), (codes, As::Codes), true)
        }
        (name @ ("char_type" | "code_type"), &[character, class]) => {
            character_type(store, character, class, name == "char_type")
        }
        (name, &[left, right]) => {
            let (from, to) = conversion(name)?;
            convert(store, (left, from), (right, to), goal.is_final)
        }
        _ => return None,
    }))
}

fn conversion(name: &str) -> Option<(As, As)> {
    Some(match name {
        "atom_chars" => (As::Atom, As::Chars),
        "atom_codes" => (As::Atom, As::Codes),
        "atom_string" => (As::Atom, As::String),
        "atom_number" => (As::Atom, As::Number),
        "name" => (As::Atomic, As::Codes),
        "number_chars" => (As::Number, As::Chars),
        "number_codes" => (As::Number, As::Codes),
        "number_string" => (As::Number, As::String),
        "string_chars" => (As::String, As::Chars),
        "string_codes" => (As::String, As::Codes),
        "string_to_atom" => (As::String, As::Atom),
        _ => return None,
    })
}

/// The text of a constant, or of a list of characters or codes.
fn text_of(store: &mut Store, term: Value) -> Result<String, Outcome> {
    let text = match (term.symbol(), store.kind_of(term)) {
        (None, _) => return Err(Outcome::Wait),
        (_, Some(Kind::FormVariable)) => return Err(Outcome::False),
        (Some(symbol), Some(kind)) if kind != Kind::Nil => store.symbols.text(symbol).to_owned(),
        _ => store
            .items(term)?
            .into_iter()
            .map(|item| character_of(store, item))
            .collect::<Result<_, _>>()?,
    };
    // Text counts by its length, so that one that doubles again and again comes to an end.
    if store.heap.spend(text.len() as u64) { Ok(text) } else { Err(Outcome::False) }
}

fn character_of(store: &Store, term: Value) -> Result<char, Outcome> {
    let mut characters = store.symbols.text(term.symbol().ok_or(Outcome::Wait)?).chars();
    let character = match store.kind_of(term) {
        Some(Kind::Integer) => {
            store.integer(term).and_then(|code| char::from_u32(code.try_into().ok()?))
        }
        Some(Kind::Name | Kind::String) => {
            characters.next().filter(|_| characters.next().is_none())
        }
        _ => None,
    };
    character.ok_or(Outcome::False)
}

fn number(store: &mut Store, text: &str) -> Option<Value> {
    let is_candidate =
        text.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit())
            && !text.ends_with('.');
    let tree = is_candidate.then(|| read_term(text, &Dialect::default()).ok())??;
    Some(Value::constant(match tree.root().shape() {
        Shape::Int(value) => store.symbols.integer(value),
        Shape::BigInt(digits) => store.symbols.intern(Kind::Integer, digits, 0),
        Shape::Float(value) => store.symbols.float(value),
        _ => return None,
    }))
}

fn make(store: &mut Store, text: &str, kind: As) -> Option<Value> {
    Some(match kind {
        As::Atom => Value::constant(store.symbols.atom(text)),
        As::String => Value::constant(store.symbols.intern(Kind::String, text, 0)),
        As::Number => number(store, text)?,
        As::Atomic => number(store, text).or_else(|| make(store, text, As::Atom))?,
        As::Chars | As::Codes => {
            let items = text.chars().map(|character| {
                Value::constant(store.symbols.character(character, kind == As::Chars))
            });
            let items: Vec<Value> = items.collect();
            store.heap.list(&items, Value::NIL)
        }
    })
}

/// A constant that is already there only has to have the text.
fn equate(store: &mut Store, term: Value, text: &str, kind: As) -> Outcome {
    let term = store.heap.resolve(term);
    if term.is_constant() && kind != As::Number {
        return text_of(store, term).is_ok_and(|own| own == text).into();
    }
    make(store, text, kind).map_or(Outcome::False, |value| store.equate(term, value))
}

/// Like [`equate`] for an argument that Prolog has as an input. Run backwards, digits could have come
/// from a number or an atom, so it waits for another goal to say which.
fn equate_input(store: &mut Store, term: Value, text: &str, kind: As, is_final: bool) -> Outcome {
    if term.is_var()
        && !is_final
        && matches!(kind, As::Atom | As::String)
        && number(store, text).is_some()
    {
        return Outcome::Wait;
    }
    equate(store, term, text, kind)
}

fn convert(
    store: &mut Store,
    left: (Value, As),
    right: (Value, As),
    is_final: bool,
) -> Result<Outcome, Outcome> {
    if !left.0.is_var() {
        let text = text_of(store, left.0)?;
        let is_typed = left.1 != As::Number
            || matches!(store.kind_of(left.0), Some(Kind::Integer | Kind::Float));
        return Ok(if is_typed { equate(store, right.0, &text, right.1) } else { Outcome::False });
    }
    let text = text_of(store, right.0)?;
    Ok(equate_input(store, left.0, &text, left.1, is_final || right.1 == As::Number))
}

fn concat(
    store: &mut Store,
    goal: &Goal<'_>,
    [left, right, whole]: [Value; 3],
    kind: As,
) -> Result<Outcome, Outcome> {
    if !left.is_var() && !right.is_var() {
        let text = text_of(store, left)? + &text_of(store, right)?;
        return Ok(equate(store, whole, &text, kind));
    }
    let text = text_of(store, whole)?;
    let (unknown, rest) = match (left, right) {
        (Value::Var(_), Value::Var(_)) if !goal.is_final => return Err(Outcome::Wait),
        (Value::Var(_), Value::Var(_)) => {
            let splits = (0..=text.len()).filter_map(|at| text.split_at_checked(at));
            let row = |(start, end)| {
                [start, end].into_iter().filter_map(|part| make(store, part, kind)).collect()
            };
            let rows = splits.map(row).collect();
            return Ok(store.one_of(&[left, right], rows));
        }
        (Value::Var(_), _) => (left, text.strip_suffix(&text_of(store, right)?)),
        _ => (right, text.strip_prefix(&text_of(store, left)?)),
    };
    Ok(equate_input(store, unknown, rest.ok_or(Outcome::False)?, kind, goal.is_final))
}

fn join(store: &mut Store, list: Value, separator: &str, whole: Value) -> Result<Outcome, Outcome> {
    if store.heap.is_ground(list) {
        let parts: Result<Vec<String>, _> =
            store.items(list)?.into_iter().map(|item| text_of(store, item)).collect();
        return Ok(equate(store, whole, &parts?.join(separator), As::Atom));
    }
    let text = text_of(store, whole)?;
    let Ok(items) = store.items(list) else {
        let parts = text.split(separator).map(|part| Value::constant(store.symbols.atom(part)));
        let parts: Vec<Value> = parts.collect();
        let parts = store.heap.list(&parts, Value::NIL);
        return Ok(if separator.is_empty() { Outcome::Wait } else { store.equate(list, parts) });
    };
    // With its length known, the list is a row of concatenations, which can run backwards.
    let separator = Value::constant(store.symbols.atom(separator));
    let (mut goals, mut rest) = (Vec::new(), whole);
    for &item in &items[..items.len() - 1] {
        let (after, next) = (store.heap.variable(), store.heap.variable());
        goals.extend([
            store.goal("atom_concat", &[item, after, rest]),
            store.goal("atom_concat", &[separator, next, after]),
        ]);
        rest = next;
    }
    let nothing = Value::constant(store.symbols.atom(""));
    let last = store.goal("atom_concat", &[items[items.len() - 1], nothing, rest]);
    Ok(Outcome::Becomes(goals.into_iter().rfold(last, |rest, goal| store.goal(",", &[goal, rest]))))
}

/// `sub_atom/5`. `rest` is the count before, the length, the count after, and the part.
fn part(
    store: &mut Store,
    goal: &Goal<'_>,
    whole: Value,
    rest: &[Value],
    kind: As,
) -> Result<Outcome, Outcome> {
    let characters: Vec<char> = text_of(store, whole)?.chars().collect();
    let wanted = text_of(store, rest[3]).ok();
    let [before, length, after] =
        [0, 1, 2].map(|index| store.integer(rest[index]).map(|count| count as usize));
    let length = length.or(wanted.as_ref().map(|part| part.chars().count()));
    if !goal.is_final && [before, length, after].iter().flatten().count() < 2 {
        return Err(Outcome::Wait);
    }
    let (mut rows, total) = (Vec::new(), characters.len());
    for start in (0..=total).filter(|&start| before.is_none_or(|before| before == start)) {
        let fits = |&end: &usize| {
            length.is_none_or(|it| it == end - start) && after.is_none_or(|it| it == total - end)
        };
        for end in (start..=total).filter(fits) {
            let text: String = characters[start..end].iter().collect();
            store.heap.spend(1 + text.len() as u64).then_some(()).ok_or(Outcome::False)?;
            if wanted.as_ref().is_none_or(|wanted| *wanted == text) {
                let mut row = [start, end - start, total - end]
                    .map(|count| store.new_integer(count))
                    .to_vec();
                row.extend(if wanted.is_some() { Some(rest[3]) } else { make(store, &text, kind) });
                rows.push(row);
            }
        }
    }
    Ok(store.one_of(rest, rows))
}

fn character_type(
    store: &mut Store,
    term: Value,
    class: Value,
    as_atom: bool,
) -> Result<Outcome, Outcome> {
    let name = store.symbols.text(class.symbol().ok_or(Outcome::Wait)?).to_owned();
    let other = store.heap.args(class).next();
    let equate_character = |store: &mut Store, term, character: Option<char>| {
        let symbol = character.map(|character| store.symbols.character(character, as_atom));
        Ok(symbol.map_or(Outcome::False, |symbol| store.equate(term, Value::constant(symbol))))
    };
    if let (true, "digit", Some(weight)) =
        (term.is_var(), name.as_str(), other.filter(|weight| !weight.is_var()))
    {
        let digit =
            store.integer(weight).and_then(|weight| char::from_digit(weight.try_into().ok()?, 10));
        return equate_character(store, term, digit);
    }
    let character = character_of(store, term)?;
    Ok(Outcome::from(match (name.as_str(), other) {
        ("alpha" | "csym", None) => character.is_alphanumeric() || character == '_',
        ("csymf", None) => character.is_alphabetic() || character == '_',
        ("alnum", None) => character.is_alphanumeric(),
        ("digit", None) => character.is_ascii_digit(),
        ("space", None) => character.is_whitespace(),
        ("white", None) => matches!(character, ' ' | '\t'),
        ("upper", None) => character.is_uppercase(),
        ("lower", None) => character.is_lowercase(),
        ("punct", None) => character.is_ascii_punctuation(),
        ("graph", None) => !character.is_whitespace() && !character.is_control(),
        ("digit", Some(weight)) => {
            let value = store.new_integer(character.to_digit(10).ok_or(Outcome::False)?);
            store.heap.unify(weight, value)
        }
        ("upper", Some(lower)) if character.is_uppercase() => {
            return equate_character(store, lower, character.to_lowercase().next());
        }
        ("lower", Some(upper)) if character.is_lowercase() => {
            return equate_character(store, upper, character.to_uppercase().next());
        }
        ("upper" | "lower", Some(_)) => false,
        _ => {
            return Err(Outcome::Unsupported(crate::caveat::Cause::LeftOut(format!(
                "the character type `{name}`"
            ))));
        }
    }))
}
