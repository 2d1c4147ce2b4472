//! Reads a category with its features.

use chumsky::prelude::*;
use rustc_hash::FxHashSet;

use super::notation::{Category, Constant, Features, Kind, SLASH, TYPE, Value, feature};
use super::read_logic::logic;
use super::reading::{Reader, name, nested, sign, space};

fn identifier<'a>() -> Reader<'a, &'a str> {
    let rest = any().filter(|it: &char| it.is_alphanumeric() || *it == '_');
    rest.filter(|it| !it.is_numeric()).then(rest.repeated()).to_slice().boxed()
}

fn tag<'a>() -> Reader<'a, &'a str> {
    text::digits(10).to_slice().delimited_by(just('('), sign(")")).boxed()
}

fn valued<'a>(kind: Reader<'a, Kind<'a>>) -> Reader<'a, Value<'a>> {
    kind.map_with(|kind, extra| Value { text: str::trim_end(extra.slice()), kind }).boxed()
}

/// A string of Python.
fn string<'a>() -> Reader<'a, String> {
    let hex = |letter, count| {
        let digits = text::digits(16).exactly(count).to_slice();
        let code = |digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
        just(letter).ignore_then(digits.filter_map(code))
    };
    let simple = any().filter_map(|letter| {
        "\\'\"abfnrtv".find(letter).and_then(|at| "\\'\"\x07\x08\x0C\n\r\t\x0B".chars().nth(at))
    });
    let unknown = none_of("xuUN01234567").rewind().to('\\');
    let escape = choice((hex('x', 2), hex('u', 4), hex('U', 8), simple, unknown));
    let escape = just('\\').ignore_then(escape.labelled("an escape such as `\\n` or `\\u00e9`"));
    let quoted = |quote: char| {
        let (plain, close) = (none_of([quote, '\\']), just(quote).labelled("a closing quote"));
        let raw = plain.ignored().or(just('\\').then(any()).ignored()).repeated().to_slice();
        let raw = one_of("rR").ignore_then(raw.delimited_by(just(quote), close));
        let cooked = plain.or(escape).repeated().collect().delimited_by(just(quote), close);
        raw.map(str::to_owned).or(cooked).boxed()
    };
    one_of("uU").or_not().ignore_then(quoted('\'').or(quoted('"'))).boxed()
}

fn constant<'a>() -> Reader<'a, Constant> {
    let integer = just('-').or_not().then(text::digits(10).at_most(4300)).to_slice();
    let symbol = identifier().map(|name| match name {
        "True" => Constant::Boolean(true),
        "False" => Constant::Boolean(false),
        "None" => Constant::None,
        _ => Constant::Symbol(name.to_owned()),
    });
    let integer = integer.filter_map(|digits: &str| digits.parse().ok()).map(Constant::Integer);
    choice((string().map(Constant::Symbol), integer, symbol)).boxed()
}

/// `(a, b)`, `(?a + ?b)` or `(/)`.
fn sequence<'a>(
    value: Reader<'a, Value<'a>>,
    open: &'static str,
    close: &'static str,
) -> Reader<'a, Kind<'a>> {
    let separator = sign("+").to(true).or(sign(",").to(false));
    let last = sign(close).rewind().to(false);
    let items = value.then(separator.or(last)).repeated().collect::<Vec<_>>();
    let items = sign("/").to(Vec::new()).or(items).delimited_by(sign(open), sign(close));
    items
        .map(|items| match items.iter().any(|it| it.1) {
            true => Kind::Concatenation(items.into_iter().map(|it| it.0).collect()),
            false => Kind::Tuple(items.into_iter().map(|it| it.0).collect()),
        })
        .boxed()
}

/// What stands between the brackets of a structure.
fn features<'a>(
    value: Reader<'a, Value<'a>>,
    slash: Reader<'a, Value<'a>>,
) -> Reader<'a, Features<'a>> {
    let letter = any().filter(|it: &char| !it.is_whitespace() && !"()<>\"'-=[],".contains(*it));
    let name = letter.repeated().at_least(1).to_slice().then_ignore(space());
    let name = name.labelled("the name of a feature").boxed();
    let truth = one_of("+-").map(|sign| Kind::Constant(Constant::Boolean(sign == '+')));
    let one = choice((
        just(SLASH).then_ignore(space().then(sign("="))).then(slash),
        valued(truth.labelled("the name of a feature").boxed())
            .then(name.clone())
            .map(|(value, name)| (name, value)),
        name.clone().then(reference()),
        name.filter(|name| *name != SLASH).then_ignore(sign("=")).then(value),
    ));
    one.separated_by(sign(",")).allow_trailing().collect().boxed()
}

fn reference<'a>() -> Reader<'a, Value<'a>> {
    valued(sign("->").ignore_then(tag()).map(Kind::Reference).boxed())
}

fn tagged<'a>(kind: Reader<'a, Kind<'a>>) -> Reader<'a, Value<'a>> {
    let both = tag().or_not().then(valued(kind));
    valued(
        both.map(|(tag, value)| match tag {
            Some(tag) => Kind::Tagged(tag, Box::new(value)),
            None => value.kind,
        })
        .boxed(),
    )
}

fn prefix<'a>() -> Reader<'a, Value<'a>> {
    let kind = just('?').or_not().then(name("-")).to_slice().map(|name: &str| match name {
        _ if name.starts_with('?') => Kind::Variable(name),
        _ => Kind::Constant(Constant::Symbol(name.to_owned())),
    });
    valued(kind.boxed())
}

/// `NP[…]` or `[…]`.
fn bracketed<'a>(
    value: Reader<'a, Value<'a>>,
    slash: Reader<'a, Value<'a>>,
) -> Reader<'a, Features<'a>> {
    let both = prefix().or_not().then(features(value, slash).delimited_by(sign("["), sign("]")));
    both.map(|(prefix, rest)| prefix.map(|it| (TYPE, it)).into_iter().chain(rest).collect()).boxed()
}

/// The features of `front`, and `/NP` if that follows.
fn with_slash<'a>(
    front: Reader<'a, Features<'a>>,
    slash: Reader<'a, Value<'a>>,
) -> Reader<'a, Kind<'a>> {
    let both = front.then(sign("/").ignore_then(slash).or_not());
    both.validate(|(mut all, slash), extra, errors| {
        all.extend(slash.map(|value| (SLASH, value)));
        let mut names = FxHashSet::default();
        if let Some((name, _)) = all.iter().find(|it| !names.insert(it.0)) {
            errors.emit(Rich::custom(extra.span(), format!("`{name}` is given twice here")));
        }
        Kind::Structure(all)
    })
    .boxed()
}

fn value<'a>(slash: &Reader<'a, Value<'a>>) -> Reader<'a, Value<'a>> {
    let value = recursive(|value| {
        let value = value.boxed();
        let structure = with_slash(bracketed(value.clone(), slash.clone()), slash.clone());
        let items = reference().or(value.clone()).separated_by(sign(",")).allow_trailing();
        let list = items.collect().delimited_by(sign("["), sign("]")).map(Kind::List);
        let set = sequence(value.clone(), "{", "}").validate(|kind, extra, errors| {
            let message = "a set has no counterpart in Prolog; write a tuple, as in `(?a + ?b)`";
            errors.emit(Rich::custom(extra.span(), message));
            kind
        });
        let others = [
            just('?').then(identifier()).to_slice().map(Kind::Variable).boxed(),
            constant().map(Kind::Constant).boxed(),
            logic(),
            set.boxed(),
            sequence(value, "(", ")"),
        ];
        let any = tagged(structure.or(list).boxed()).or(valued(choice(others).boxed()));
        nested(any.labelled("a value").then_ignore(space()).boxed())
    });
    value.boxed()
}

/// What a category can be, and what can follow a slash.
fn structure<'a>() -> Reader<'a, Value<'a>> {
    let structure = recursive(|slash| {
        let slash = slash.boxed();
        let bare = prefix().then_ignore(just('[').not()).then_ignore(space());
        let front = bracketed(value(&slash), slash.clone());
        let whole = with_slash(front.or(bare.map(|it| vec![(TYPE, it)])).boxed(), slash);
        nested(tagged(whole).labelled("a category").boxed())
    });
    structure.boxed()
}

pub fn category<'a>() -> Reader<'a, Category<'a>> {
    let category = structure().validate(|Value { text, mut kind }, extra, errors| {
        if let Kind::Tagged(_, value) = kind {
            kind = value.kind;
        }
        let mut features = if let Kind::Structure(features) = kind { features } else { Vec::new() };
        let name = feature(&features, TYPE)
            .filter(
                |it| matches!(&it.kind, Kind::Constant(Constant::Symbol(name)) if name == it.text),
            )
            .map(|it| it.text);
        if name.is_none() {
            let message =
                "a category needs a name right before its `[`, and a variable will not do";
            errors.emit(Rich::custom(extra.span(), message));
        }
        features.retain(|it| it.0 != TYPE);
        Category { text, name: name.unwrap_or_default(), features }
    });
    category.labelled("a category").boxed()
}
