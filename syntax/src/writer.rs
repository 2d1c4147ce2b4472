//! Terms to text that reads back as the same term.

use std::borrow::Cow;
use std::fmt::Write;

use crate::lexer::{continues_name, is_symbol, starts_atom};
use crate::tree::CONS;
use crate::{Dialect, Shape, Term};

const ARGUMENT: u16 = 999;

enum Job<'a> {
    /// A term, the highest priority that needs no parentheses, and whether it is an operand.
    Term(Term<'a>, u16, bool),
    Text(Cow<'a, str>),
}

/// Standard operators that are words, such as `mod`, are written as ordinary functors, as grammars do.
pub fn write_term(term: Term<'_>, dialect: &Dialect) -> String {
    let (mut text, mut jobs) = (String::new(), vec![Job::Term(term, 1200, false)]);
    while let Some(job) = jobs.pop() {
        match job {
            Job::Text(token) => append(&mut text, &token),
            Job::Term(term, priority, is_operand) => {
                let start = jobs.len();
                plan(term, priority, is_operand, dialect, &mut jobs);
                jobs[start..].reverse();
            }
        }
    }
    text
}

/// Adds a token, after a space if it would run into the one before.
fn append(text: &mut String, token: &str) {
    if let (Some(last), Some(first)) = (text.chars().last(), token.chars().next())
        && (is_symbol(last) && is_symbol(first)
            || continues_name(last) && (continues_name(first) || first == '\''))
    {
        text.push(' ');
    }
    text.push_str(token);
}

/// Adds the parts of a term, from left to right.
fn plan<'a>(
    term: Term<'a>,
    allowed: u16,
    is_operand: bool,
    dialect: &Dialect,
    jobs: &mut Vec<Job<'a>>,
) {
    let text = |text: &'a str| Job::Text(text.into());
    let token: Cow<'a, str> = match term.shape() {
        Shape::Compound(CONS, 2) => return plan_list(term, jobs),
        Shape::Compound("{}", 1) => {
            return jobs.extend([text("{"), Job::Term(term.arg(0), 1200, false), text("}")]);
        }
        Shape::Compound(name, _) => return plan_compound(term, name, allowed, dialect, jobs),
        Shape::Atom(name) if is_operand && dialect.is_operator(name) => {
            format!("({})", write_atom(name)).into()
        }
        Shape::Atom(name) => write_atom(name),
        Shape::Var { name, .. } | Shape::BigInt(name) => name.into(),
        Shape::Nil => "[]".into(),
        Shape::Int(value) => value.to_string().into(),
        Shape::Float(value) if value.is_nan() => "1.5NaN".into(),
        Shape::Float(value) if value.is_infinite() => format!("{:?}Inf", value.signum()).into(),
        Shape::Float(value) => format!("{value:?}").into(),
        Shape::Str(content) => quote(content, '"').into(),
    };
    jobs.push(Job::Text(token));
}

fn plan_list<'a>(mut list: Term<'a>, jobs: &mut Vec<Job<'a>>) {
    let mut before = "[";
    while list.functor() == Some((CONS, 2)) {
        jobs.extend([Job::Text(before.into()), Job::Term(list.arg(0), ARGUMENT, false)]);
        (list, before) = (list.arg(1), ", ");
    }
    if list.shape() != Shape::Nil {
        jobs.extend([Job::Text("|".into()), Job::Term(list, ARGUMENT, false)]);
    }
    jobs.push(Job::Text("]".into()));
}

fn plan_compound<'a>(
    term: Term<'a>,
    name: &'a str,
    allowed: u16,
    dialect: &Dialect,
    jobs: &mut Vec<Job<'a>>,
) {
    let (uses, written) = (dialect.uses(name), write_atom(name));
    let is_word = name.starts_with(continues_name);
    let is_used = (written == name || name == "," || name == "|")
        && (uses.is_declared || !is_word || name == "is");
    let is_simple = |operand: Term<'_>| {
        matches!(operand.shape(), Shape::Var { .. } | Shape::Atom(_) | Shape::Nil | Shape::Str(_))
    };
    let operator = match term.args().len() {
        2 if is_used => uses.infix,
        1 if is_used && (is_simple(term.arg(0)) || !matches!(name, "-" | "+")) => {
            uses.prefix.or(uses.postfix)
        }
        _ => None,
    };
    let Some(operator) = operator else {
        let written = if name == "{}" { "'{}'".into() } else { written };
        jobs.push(Job::Text(format!("{written}(").into()));
        for (index, arg) in term.args().enumerate() {
            jobs.extend((index > 0).then(|| Job::Text(", ".into())));
            jobs.push(Job::Term(arg, ARGUMENT, false));
        }
        return jobs.push(Job::Text(")".into()));
    };
    let (left, right) = (Job::Term(term.arg(0), operator.left, true), |index| {
        Job::Term(term.arg(index), operator.right, true)
    });
    let needs_parentheses = operator.priority > allowed;
    jobs.extend(needs_parentheses.then(|| Job::Text("(".into())));
    match (term.args().len(), name) {
        (2, ",") => jobs.extend([left, Job::Text(", ".into()), right(1)]),
        (2, _) if is_word || operator.priority > 600 => {
            jobs.extend([left, Job::Text(format!(" {name} ").into()), right(1)])
        }
        (2, _) => jobs.extend([left, Job::Text(name.into()), right(1)]),
        _ if uses.prefix.is_none() => jobs.extend([left, Job::Text(name.into())]),
        (_, "-" | "+")
            if !term.arg(0).functor().is_some_and(|(name, _)| dialect.is_operator(name)) =>
        {
            jobs.extend([Job::Text(name.into()), right(0)]);
        }
        _ => jobs.extend([Job::Text(format!("{name} ").into()), right(0)]),
    }
    jobs.extend(needs_parentheses.then(|| Job::Text(")".into())));
}

/// Whether a name is written as it is, and as a functor before its arguments.
#[inline]
pub fn is_plain_name(name: &str, dialect: &Dialect) -> bool {
    name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && name != "is"
        && !dialect.uses(name).is_declared
}

/// An atom, in quotes if it needs them.
pub fn write_atom(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(starts_atom) && name.chars().all(continues_name);
    let is_symbolic =
        !name.is_empty() && name.chars().all(is_symbol) && name != "." && !name.starts_with("/*");
    if is_word || is_symbolic || matches!(name, "!" | ";" | "{}") {
        name.into()
    } else {
        quote(name, '\'').into()
    }
}

fn quote(content: &str, quote: char) -> String {
    let mut text = String::from(quote);
    for character in content.chars() {
        match character {
            '\n' => text.push_str("\\n"),
            '\t' => text.push_str("\\t"),
            _ if character == quote || character == '\\' => text.extend(['\\', character]),
            _ if character.is_control() => drop(write!(text, "\\x{:x}\\", u32::from(character))),
            _ => text.push(character),
        }
    }
    text.push(quote);
    text
}
