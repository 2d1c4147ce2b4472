//! Reads an NLTK grammar line by line. A bad line is a fault, and the next one is read.

use std::rc::Rc;

use chumsky::error::RichReason;
use chumsky::prelude::*;
use dcgen_syntax::DEFAULT_MAX_FILE_BYTES;

use super::fault::{Fault, MAX_ERRORS, TOO_LARGE};
use super::notation::{Category, Grammar, Line, Rule, Symbol};
use super::read_features::category;
use super::reading::{Reader, describe, name, sign, space};

const MAX_RULE_BYTES: usize = 20_000;

/// The source with spaces for each `\` that continues a line, and for the line end after it.
/// Every other byte stays in its place.
pub fn join_lines(source: &str) -> String {
    let mut joined = String::with_capacity(source.len());
    let mut is_continued = false;
    for line in lines(source) {
        let content = line.trim_end();
        let is_comment = !is_continued && content.trim_start().starts_with('#');
        is_continued = content.ends_with('\\') && !is_comment;
        let kept = if is_continued { content.len() - 1 } else { line.len() };
        joined.push_str(&line[..kept]);
        joined.extend(std::iter::repeat_n(' ', line.len() - kept));
    }
    if joined.starts_with('\u{FEFF}') {
        joined.replace_range(..3, "   ");
    }
    joined
}

/// Each with its line end, of whatever kind.
fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = text
            .find(['\n', '\r'])
            .map_or(text.len(), |at| at + if text[at..].starts_with("\r\n") { 2 } else { 1 });
        let line;
        (line, text) = text.split_at(end);
        (end > 0).then_some(line)
    })
}

pub fn read(text: &str) -> Result<Grammar<'_>, Vec<Fault<'_>>> {
    let category = if has_features(text) { category() } else { plain_category() };
    let directive = sign("%").then(sign("start")).ignore_then(category.clone());
    let production = production(category);
    let (mut all, mut rules, mut start, mut faults) = (Vec::new(), Vec::new(), None, Vec::new());
    for (index, line) in lines(text).map(str::trim).enumerate() {
        let errors = if line.is_empty() || line.starts_with('#') {
            all.push(Line::Comment(line));
            continue;
        } else if line.starts_with('%') {
            let errors;
            (start, errors) = directive.parse(line).into_output_errors();
            all.push(Line::Start(line));
            errors
        } else {
            let (read, errors) = production.parse(line).into_output_errors();
            if let Some((head, bodies)) = read {
                all.push(Line::Rules(rules.len()..rules.len() + bodies.len()));
                let rule = |(body, probability)| Rule {
                    line: index + 1,
                    head: Rc::clone(&head),
                    body,
                    probability,
                };
                rules.extend(bodies.into_iter().map(rule));
            }
            errors
        };
        faults.extend(errors.first().map(|error| fault(line, error)));
        if faults.len() > MAX_ERRORS {
            break;
        }
    }
    if faults.is_empty() {
        faults.extend(too_large(&rules));
    }
    match rules.first() {
        _ if !faults.is_empty() => Err(faults),
        None => Err(vec![Fault::new(&text[..0], "there is no rule, such as `S -> NP VP`")]),
        Some(first) => {
            let start = start.unwrap_or_else(|| Category::clone(&first.head));
            Ok(Grammar { lines: all, rules, start })
        }
    }
}

/// The work on a rule grows faster than its size, and each alternative repeats its line's head.
fn too_large<'a>(rules: &[Rule<'a>]) -> Option<Fault<'a>> {
    let mut total = 0;
    rules.iter().find_map(|rule| {
        let size = rule.head.text.len() + rule.daughters().map(|it| it.text.len()).sum::<usize>();
        total += size;
        let message = if size > MAX_RULE_BYTES {
            format!("the categories of this rule pass the limit of {MAX_RULE_BYTES} bytes")
        } else {
            (total > DEFAULT_MAX_FILE_BYTES).then(|| TOO_LARGE.to_owned())?
        };
        Some(Fault::new(rule.head.name, message))
    })
}

/// Without features, `S/NP` and `NP^S` are names like any other.
fn has_features(text: &str) -> bool {
    lines(text).filter(|line| !line.trim_start().starts_with('#')).any(|line| {
        let mut quote = None;
        line.char_indices().any(|(at, character)| {
            match quote {
                None if matches!(character, '\'' | '"') => quote = Some(character),
                Some(open) if open == character => quote = None,
                _ => {}
            }
            let opens_features = character == '[' && !is_number(line[at + 1..].trim_start());
            quote.is_none() && (opens_features || character == '?')
        })
    })
}

fn is_number(text: &str) -> bool {
    text.starts_with(|it: char| it.is_ascii_digit() || it == '.')
}

fn plain_category<'a>() -> Reader<'a, Category<'a>> {
    let name = name("/^<>-").filter(|name| !name.starts_with(['^', '<', '>', '-']));
    let category = name.map(|name| Category { text: name, name, features: Vec::new() });
    category.labelled("a category").then_ignore(space()).boxed()
}

/// A body, and its probability if it has one.
type Alternative<'a> = (Vec<Symbol<'a>>, Option<f64>);
type Production<'a> = (Rc<Category<'a>>, Vec<Alternative<'a>>);

fn probability<'a>() -> Reader<'a, f64> {
    let digits = one_of("0123456789.eE+-").repeated().at_least(1).to_slice();
    let number = digits.validate(|text: &str, extra, errors| {
        let number = text.parse().unwrap_or(f64::NAN);
        if !(0.0..=1.0).contains(&number) {
            errors.emit(Rich::custom(extra.span(), format!("`{text}` is no probability")));
        }
        number
    });
    let number = number.labelled("a probability").then_ignore(space());
    number.delimited_by(just('[').then(space()), sign("]")).boxed()
}

fn production<'a>(category: Reader<'a, Category<'a>>) -> Reader<'a, Production<'a>> {
    let quoted = |quote: char| {
        let close = just(quote).labelled("a closing quote");
        none_of(quote).repeated().to_slice().delimited_by(just(quote), close)
    };
    let word = quoted('\'').or(quoted('"')).labelled("a word in quotes").then_ignore(space());
    let body = word.map(Symbol::Word).or(category.clone().map(Symbol::Category)).repeated();
    let bodies = body.collect().then(probability().or_not()).separated_by(sign("|")).collect();
    category.map(Rc::new).then_ignore(sign("->")).then(bodies).boxed()
}

fn fault<'a>(line: &'a str, error: &Rich<'a, char>) -> Fault<'a> {
    let (place, message) = describe(line, error, "the end of the line");
    let (before, rest) = line.split_at(place.start);
    let is_explained = matches!(error.reason(), RichReason::Custom(_));
    Fault {
        help: help(before, rest).filter(|_| !is_explained),
        ..Fault::new(&line[place], message)
    }
}

fn help(before: &str, rest: &str) -> Option<&'static str> {
    let bracket = before.rfind(['[', ']']).map_or(rest, |at| &before[at..]);
    let value = before.rsplit_once('=').map_or("", |it| it.1.trim_start());
    let is_odd_value = value.chars().all(|it| it.is_alphanumeric() || it == '-')
        && value.contains(char::is_alphabetic)
        && (value.contains('-') || is_number(value));
    Some(match rest.chars().next() {
        Some('#') => "a comment needs a line of its own",
        Some('‘' | '’' | '“' | '”') => "write straight quotes: ' or \"",
        _ if [bracket, rest].iter().any(|it| it.strip_prefix('[').is_some_and(is_number)) => {
            "a probability stands at the end of its rule"
        }
        _ if is_odd_value => "a value with a hyphen, or with a digit first, needs quotes",
        Some('|') if before.is_empty() => "to go on with a rule, end the line before with `\\`",
        _ => return None,
    })
}
