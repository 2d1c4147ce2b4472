//! `char_type/2` and `code_type/2`, with SWI-Prolog's types under a UTF-8 locale, and Scryer's.

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use super::{Env, Error, Outcome, Result, Table};
use crate::term::{Terms, Value};

pub(super) const TABLE: Table = &[
    ("char_type", 2, |env, args| char_type(env, args, true)),
    ("code_type", 2, |env, args| char_type(env, args, false)),
];

/// The last white space. No type that is enumerated has a member beyond it.
const LAST_SPACE: char = '\u{3000}';

const LIKELIEST_FIRST: &str =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_ \n\t\r.,";

#[derive(Clone, Copy)]
enum Type {
    /// With the last member, if the members are few enough to enumerate.
    Class(fn(char) -> bool, Option<char>),
    /// A digit, with its weight as the argument.
    Digit(u32),
    /// From the character to the argument, and from the argument to the character.
    Pair(fn(char) -> Option<char>, fn(char) -> Option<char>),
    EndOfFile,
}

pub(super) fn is_space(it: char) -> bool {
    it.is_whitespace() && !matches!(it, '\u{85}' | '\u{A0}' | '\u{2007}' | '\u{202F}')
}

/// A character whose capital is several letters stays as it is.
pub(super) fn to_upper(it: char) -> char {
    let mut upper = it.to_uppercase();
    upper.next().filter(|_| upper.next().is_none()).unwrap_or(it)
}

pub(super) fn to_lower(it: char) -> char {
    it.to_lowercase().next().unwrap_or(it)
}

fn is_decimal(it: char) -> bool {
    it.is_ascii_digit() || !it.is_ascii() && it.general_category() == GeneralCategory::DecimalNumber
}

fn is_alpha(it: char) -> bool {
    it.is_alphabetic() || !it.is_ascii() && is_decimal(it)
}

fn is_alnum(it: char) -> bool {
    it.is_ascii_digit() || is_alpha(it)
}

fn is_control(it: char) -> bool {
    it.is_control() || matches!(it, '\u{2028}' | '\u{2029}')
}

fn is_print(it: char) -> bool {
    !is_control(it) && (it.is_ascii() || it.general_category() != GeneralCategory::Unassigned)
}

fn is_graph(it: char) -> bool {
    is_print(it) && !is_space(it)
}

pub(super) fn is_symbol(it: char) -> bool {
    use GeneralCategoryGroup::{Punctuation, Symbol};
    match it.is_ascii() {
        true => "#$&*+-./:<=>?@\\^~".contains(it),
        false => matches!(it.general_category_group(), Punctuation | Symbol),
    }
}

pub(super) fn continues_name(it: char) -> bool {
    it == '_'
        || is_alnum(it)
        || !it.is_ascii() && it.general_category_group() == GeneralCategoryGroup::Mark
}

pub(super) fn starts_atom(it: char) -> bool {
    it.is_alphabetic() && !it.is_uppercase()
}

fn lower_of_upper(it: char) -> Option<char> {
    it.is_uppercase().then(|| to_lower(it))
}

fn upper_of_lower(it: char) -> Option<char> {
    it.is_lowercase().then(|| to_upper(it))
}

fn closing_bracket(it: char) -> Option<char> {
    ")]}".chars().nth("([{".find(it)?)
}

fn opening_bracket(it: char) -> Option<char> {
    "([{".chars().nth(")]}".find(it)?)
}

fn type_named(name: &str, arity: usize) -> Option<Type> {
    let (many, ascii) = (|test| Type::Class(test, None), |test| Type::Class(test, Some('\x7F')));
    Some(match (name, arity) {
        ("digit" | "decimal_digit", 0) => ascii(|it| it.is_ascii_digit()),
        ("space", 0) => Type::Class(is_space, Some(LAST_SPACE)),
        ("alpha", 0) => many(is_alpha),
        ("alnum", 0) => many(is_alnum),
        ("csym", 0) => many(|it| it == '_' || is_alnum(it)),
        ("csymf", 0) => many(|it| it == '_' || is_alpha(it)),
        ("white", 0) => ascii(|it| it == ' ' || it == '\t'),
        ("upper", 0) => many(char::is_uppercase),
        ("lower", 0) => many(char::is_lowercase),
        ("punct", 0) => many(|it| is_graph(it) && !is_alnum(it)),
        ("graph", 0) => many(is_graph),
        ("print", 0) => many(is_print),
        ("ascii", 0) => ascii(|it| it.is_ascii()),
        ("cntrl", 0) => Type::Class(is_control, Some(LAST_SPACE)),
        ("end_of_line", 0) => ascii(|it| ('\n'..='\r').contains(&it)),
        ("newline", 0) => ascii(|it| it == '\n'),
        ("period", 0) => ascii(|it| ".!?".contains(it)),
        ("quote", 0) => ascii(|it| "'\"`".contains(it)),
        ("decimal", 0) => many(is_decimal),
        ("prolog_var_start", 0) => many(|it| it == '_' || it.is_uppercase()),
        ("prolog_atom_start", 0) => many(starts_atom),
        ("prolog_identifier_continue", 0) => many(continues_name),
        ("prolog_symbol", 0) => many(is_symbol),
        ("end_of_file", 0) => Type::EndOfFile,
        ("digit" | "decimal", 1) => Type::Digit(10),
        ("xdigit", 1) => Type::Digit(16),
        ("upper", 1) => Type::Pair(lower_of_upper, upper_of_lower),
        ("lower", 1) => Type::Pair(upper_of_lower, lower_of_upper),
        ("paren", 1) => Type::Pair(closing_bracket, opening_bracket),
        ("to_lower", 1) => Type::Pair(|it| Some(to_upper(it)), |it| Some(to_lower(it))),
        ("to_upper", 1) => Type::Pair(|it| Some(to_lower(it)), |it| Some(to_upper(it))),
        // Scryer Prolog's.
        ("alphabetic", 0) => many(char::is_alphabetic),
        ("alphanumeric", 0) => many(char::is_alphanumeric),
        ("numeric", 0) => many(char::is_numeric),
        ("whitespace", 0) => Type::Class(char::is_whitespace, Some(LAST_SPACE)),
        ("control", 0) => Type::Class(char::is_control, Some('\u{9F}')),
        ("octet", 0) => Type::Class(|it| it <= '\u{FF}', Some('\u{FF}')),
        ("ascii_graphic", 0) => ascii(|it| it.is_ascii_graphic()),
        ("ascii_punctuation", 0) => ascii(|it| it.is_ascii_punctuation()),
        ("binary_digit", 0) => ascii(|it| it.is_digit(2)),
        ("octal_digit", 0) => ascii(|it| it.is_digit(8)),
        ("hexadecimal_digit", 0) => ascii(|it| it.is_ascii_hexdigit()),
        ("layout", 0) => ascii(|it| it.is_ascii() && is_space(it)),
        ("graphic", 0) => ascii(|it| it.is_ascii() && it != '\\' && is_symbol(it)),
        ("graphic_token", 0) => ascii(|it| it.is_ascii() && is_symbol(it)),
        ("solo", 0) => ascii(|it| "!(),;[]{}|%".contains(it)),
        ("meta", 0) => ascii(|it| "\\'\"`".contains(it)),
        ("sign", 0) => ascii(|it| it == '+' || it == '-'),
        ("exponent", 0) => ascii(|it| it == 'e' || it == 'E'),
        _ => return None,
    })
}

impl Env<'_> {
    fn character_type(&mut self, term: Value) -> Result<Type> {
        let found = self.name(term).and_then(|name| type_named(name, term.arity()));
        found.ok_or_else(|| self.type_error("char_type", term))
    }

    fn character_argument(&mut self, term: Value) -> Result<char> {
        self.character_of(term).ok_or_else(|| self.type_error("character", term))
    }

    /// The ASCII characters that have a resolved type, such as `alpha` or `digit(W)`, likeliest first.
    pub fn members_of_type(&mut self, term: Value) -> Result<Vec<char>> {
        let (wanted, mut members) = (self.character_type(term)?, Vec::new());
        let others = ('!'..='\x7F').chain('\0'..' ').filter(|&it| !LIKELIEST_FIRST.contains(it));
        for character in LIKELIEST_FIRST.chars().chain(others) {
            let mark = self.heap.mark();
            let outcome = has_type(self, character, wanted, term, false)?;
            self.heap.undo(mark);
            members.extend((outcome == Outcome::True).then_some(character));
        }
        self.charge(16)?;
        Ok(members)
    }
}

#[inline]
fn has_type(
    env: &mut Env<'_>,
    character: char,
    wanted: Type,
    term: Value,
    as_atom: bool,
) -> Result {
    let found = match wanted {
        Type::Class(test, _) => return Ok(test(character).into()),
        Type::EndOfFile => None,
        Type::Digit(radix) => character.to_digit(radix).map(|weight| env.integer(weight.into())),
        Type::Pair(forward, backward) => match env.heap.arg(term, 0) {
            open if open.is_var() => forward(character).map(|it| env.character(it, as_atom)),
            other => {
                let other = env.character_argument(other)?;
                return Ok((forward(character) == Some(other)
                    || backward(other) == Some(character))
                .into());
            }
        },
    };
    found.map_or(Ok(Outcome::False), |found| env.unify(env.heap.arg(term, 0), found))
}

fn char_type(env: &mut Env<'_>, args: &[Value], as_atom: bool) -> Result {
    let wanted = env.character_type(args[1])?;
    match env.character_of(args[0]) {
        Some(character) => has_type(env, character, wanted, args[1], as_atom),
        None if args[0].is_var() => enumerate(env, args, wanted, as_atom),
        None if env.as_integer(args[0]) == Some(-1) || args[0] == env.atom("end_of_file") => {
            Ok(matches!(wanted, Type::EndOfFile).into())
        }
        None => Err(env.type_error("character", args[0])),
    }
}

fn enumerate(env: &mut Env<'_>, args: &[Value], wanted: Type, as_atom: bool) -> Result {
    let members: Vec<char> = match wanted {
        Type::Class(_, None) => return Err(Error::Instantiation),
        Type::Class(test, Some(last)) => {
            env.charge(last as usize / 32)?;
            ('\0'..=last).filter(|&it| test(it)).collect()
        }
        Type::EndOfFile => {
            let end = if as_atom { env.atom("end_of_file") } else { env.integer(-1) };
            return env.unify(args[0], end);
        }
        Type::Pair(forward, _)
            if env.heap.arg(args[1], 0).is_var() && env.name(args[1]) == Some("paren") =>
        {
            let pairs = "([{".chars().filter_map(|it| Some([it, forward(it)?]));
            let pairs = Vec::from_iter(pairs.map(|pair| {
                let pair = pair.map(|it| env.character(it, as_atom));
                env.term("-", &pair)
            }));
            let pair = env.term("-", &[args[0], env.heap.arg(args[1], 0)]);
            return env.one_of(pair, &pairs);
        }
        Type::Pair(_, backward) => {
            Vec::from_iter(backward(env.character_argument(env.heap.arg(args[1], 0))?))
        }
        Type::Digit(radix) if env.heap.arg(args[1], 0).is_var() => {
            let digits = ('0'..='f').filter_map(|it| Some((it, it.to_digit(radix)?)));
            let pairs = Vec::from_iter(digits.map(|(digit, weight)| {
                let pair = [env.character(digit, as_atom), env.integer(weight.into())];
                env.term("-", &pair)
            }));
            let pair = env.term("-", &[args[0], env.heap.arg(args[1], 0)]);
            return env.one_of(pair, &pairs);
        }
        Type::Digit(radix) => {
            let weight = u32::try_from(env.integer_argument(env.heap.arg(args[1], 0))?).ok();
            Vec::from_iter(weight.and_then(|weight| char::from_digit(weight, radix)))
        }
    };
    let members = Vec::from_iter(members.into_iter().map(|it| env.character(it, as_atom)));
    env.one_of(args[0], &members)
}
