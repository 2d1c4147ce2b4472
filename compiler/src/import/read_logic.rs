//! Reads what stands between `<` and `>`. From tight to loose, NLTK has `\x.` and `-`, application,
//! `=`, the quantifiers, `&` and `+`, `|`, `->` and `<->`. Each connective groups to the left.

use chumsky::prelude::*;

use super::notation::{Formula, IMPLIES, Kind, LAMBDA, MERGE};
use super::reading::{Reader, describe, nested, sign, space};

/// This bounds the depth of a chain of connectives.
pub const MAX_FORMULA_BYTES: usize = 4000;

const QUANTIFIERS: [(&str, &str); 6] = [
    ("all", "all"),
    ("forall", "all"),
    ("exists", "exists"),
    ("exist", "exists"),
    ("some", "exists"),
    ("iota", "iota"),
];

fn is_keyword(word: &str) -> bool {
    ["not", "and", "or", "implies", "iff"].contains(&word)
        || QUANTIFIERS.iter().any(|it| it.0 == word)
}

fn word<'a>() -> Reader<'a, &'a str> {
    let letter =
        any().filter(|it: &char| !it.is_whitespace() && !r"\.(),-!&^|=+[]<>".contains(*it));
    letter.repeated().at_least(1).to_slice().then_ignore(space()).boxed()
}

/// An operator in any of its spellings, which are words or signs.
fn operator<'a>(spellings: &'static [&'static str]) -> Reader<'a, ()> {
    let spelled = |&spelling: &&'static str| match spelling.starts_with(char::is_alphabetic) {
        true => word().filter(move |word| *word == spelling).ignored().boxed(),
        false => just(spelling).ignore_then(space()).boxed(),
    };
    choice(spellings.iter().map(spelled).collect::<Vec<_>>()).labelled("a connective").boxed()
}

fn chain<'a>(
    operand: Reader<'a, Formula<'a>>,
    operator: Reader<'a, &'static str>,
) -> Reader<'a, Formula<'a>> {
    let rest = operator.then(operand.clone()).repeated();
    let join = |left, (functor, right)| match functor {
        "!=" => Formula::Connective("not", vec![Formula::Connective("=", vec![left, right])]),
        _ => Formula::Connective(functor, vec![left, right]),
    };
    operand.foldl(rest, join).boxed()
}

fn apply<'a>(function: Formula<'a>, arguments: Vec<Formula<'a>>) -> Formula<'a> {
    match function {
        Formula::Application(function, mut all) => {
            all.extend(arguments);
            Formula::Application(function, all)
        }
        function => Formula::Application(Box::new(function), arguments),
    }
}

fn bind<'a>(((binder, names), scope): ((&'static str, Vec<&'a str>), Formula<'a>)) -> Formula<'a> {
    names.into_iter().rfold(scope, |scope, name| Formula::Binder(binder, name, Box::new(scope)))
}

fn variable<'a>() -> Reader<'a, &'a str> {
    let name = word().filter(|word| !is_keyword(word)).labelled("a variable");
    name.validate(|name: &str, extra, errors| {
        let digits = name.strip_prefix(|first: char| first.is_ascii_alphabetic());
        if !digits.is_some_and(|digits| digits.chars().all(char::is_numeric)) {
            let message =
                format!("`{name}` cannot be bound: a variable is one letter, then digits");
            errors.emit(Rich::custom(extra.span(), message));
        }
        name
    })
    .boxed()
}

/// NLTK wants parentheses around an argument that has a connective. Reading it without is safe.
fn arguments<'a>(whole: &Reader<'a, Formula<'a>>) -> Reader<'a, Vec<Formula<'a>>> {
    let all = whole.clone().separated_by(sign(",")).at_least(1).collect();
    all.delimited_by(sign("("), sign(")")).boxed()
}

/// The end of a function's arguments. With no other way to read a `(`, nothing is read twice.
fn no_arguments<'a>() -> Reader<'a, ()> {
    just('(').not().boxed()
}

fn equation<'a>(
    primary: Reader<'a, Formula<'a>>,
    whole: &Reader<'a, Formula<'a>>,
) -> Reader<'a, Formula<'a>> {
    let equality = operator(&["==", "="]).to("=").or(operator(&["!="]).to("!="));
    let application =
        primary.foldl(nested(arguments(whole)).repeated(), apply).then_ignore(no_arguments());
    chain(application.boxed(), equality.boxed())
}

fn drs<'a>(whole: &Reader<'a, Formula<'a>>) -> Reader<'a, Formula<'a>> {
    let referents = variable().then_ignore(sign(",").or_not()).repeated().collect();
    let conditions = whole.clone().then_ignore(sign(",").or_not()).repeated().collect();
    word()
        .filter(|word| word.eq_ignore_ascii_case("DRS"))
        .or_not()
        .ignore_then(sign("("))
        .ignore_then(referents.delimited_by(sign("["), sign("]")))
        .then_ignore(sign(",").or_not())
        .then(conditions.delimited_by(sign("["), sign("]")))
        .then_ignore(sign(")"))
        .map(|(referents, conditions)| Formula::Box(referents, conditions))
        .boxed()
}

fn primary<'a>(whole: &Reader<'a, Formula<'a>>) -> Reader<'a, Formula<'a>> {
    let primary = recursive(|primary| {
        let primary = primary.boxed();
        let variables = variable().repeated().at_least(1).collect().then_ignore(sign(".").or_not());
        let quantifier =
            word().filter_map(|word| QUANTIFIERS.iter().find(|it| it.0 == word).map(|it| it.1));
        let name = word().filter(|word| !is_keyword(word)).map(Formula::Name);
        let negation = operator(&["-", "!", "not"]).ignore_then(primary.clone());
        let choices = [
            drs(whole),
            name.clone().then(arguments(whole)).map(|(name, all)| apply(name, all)).boxed(),
            name.then_ignore(no_arguments()).boxed(),
            negation.map(|operand| Formula::Connective("not", vec![operand])).boxed(),
            sign("\\").to(LAMBDA).then(variables.clone()).then(primary.clone()).map(bind).boxed(),
            quantifier.then(variables).then(equation(primary, whole)).map(bind).boxed(),
            whole.clone().delimited_by(sign("("), sign(")")).boxed(),
        ];
        nested(choice(choices).labelled("a formula").boxed())
    });
    primary.boxed()
}

pub fn formula<'a>() -> Reader<'a, Formula<'a>> {
    let whole = recursive(|whole| {
        let whole = whole.boxed();
        let level =
            |operand, spellings, functor| chain(operand, operator(spellings).to(functor).boxed());
        let and = operator(&["&", "^", "and"]).to("and").or(operator(&["+"]).to(MERGE));
        let conjunction = chain(equation(primary(&whole), &whole), and.boxed());
        let disjunction = level(conjunction, &["|", "or"], "or");
        level(level(disjunction, &["->", "implies"], IMPLIES), &["<->", "iff"], "iff")
    });
    space().ignore_then(whole).boxed()
}

/// `<…>`, which ends at the first `>` that is no part of an arrow.
pub fn logic<'a>() -> Reader<'a, Kind<'a>> {
    let formula = formula();
    let inside = just("->").ignored().or(none_of('>').ignored()).repeated().to_slice();
    let read = inside.validate(move |text: &str, extra, errors| {
        let span: SimpleSpan = extra.span();
        let (place, message) = if text.len() > MAX_FORMULA_BYTES {
            (0..text.len(), format!("this formula passes the limit of {MAX_FORMULA_BYTES} bytes"))
        } else {
            match formula.parse(text).into_result() {
                Ok(formula) => return value(formula),
                Err(found) => describe(text, &found[0], "`>`"),
            }
        };
        errors
            .emit(Rich::custom((span.start + place.start..span.start + place.end).into(), message));
        Kind::Tuple(Vec::new())
    });
    read.delimited_by(just('<'), just('>').labelled("`>`")).boxed()
}

fn value(formula: Formula<'_>) -> Kind<'_> {
    match formula {
        Formula::Name(name) if formula.is_variable() => Kind::Variable(name),
        // The old way to write `?f(?x)`.
        Formula::Application(function, mut arguments)
            if matches!(*function, Formula::Name("app"))
                && arguments.len() == 2
                && arguments.iter().all(Formula::is_variable) =>
        {
            Kind::Formula(Formula::Application(Box::new(arguments.remove(0)), arguments))
        }
        formula => Kind::Formula(formula),
    }
}
