//! Terms to text that reads back as the same term.

use std::borrow::Cow;
use std::fmt::Write;
use std::marker::PhantomData;

use crate::lexer::{continues_name, is_plain_name, is_symbol, starts_atom};
use crate::tree::CONS;
use crate::{Dialect, Operator, Shape, Term};

const ARGUMENT: u16 = 999;

/// Terms in any store, as the writer sees them.
pub trait Printable<'a> {
    type Term: Copy;

    /// The name of a variable is not read from here.
    fn shape(&mut self, term: Self::Term) -> Shape<'a>;
    fn arg(&self, term: Self::Term, index: usize) -> Self::Term;
    fn variable_name(&mut self, term: Self::Term) -> &str;
}

struct Trees<'a>(PhantomData<Term<'a>>);

impl<'a> Printable<'a> for Trees<'a> {
    type Term = Term<'a>;

    fn shape(&mut self, term: Term<'a>) -> Shape<'a> {
        term.shape()
    }

    fn arg(&self, term: Term<'a>, index: usize) -> Term<'a> {
        term.arg(index)
    }

    fn variable_name(&mut self, term: Term<'a>) -> &str {
        if let Shape::Var { name, .. } = term.shape() { name } else { "_" }
    }
}

/// Standard operators that are words, such as `mod`, are written as ordinary functors, as grammars do.
pub fn write_term(term: Term<'_>, dialect: &Dialect) -> String {
    write_from(&mut Trees(PhantomData), term, dialect)
}

/// The same for a term of another store.
pub fn write_from<'a, P: Printable<'a>>(terms: &mut P, term: P::Term, dialect: &Dialect) -> String {
    let mut writer = Writer { terms, dialect, text: String::with_capacity(96), depth: 0 };
    writer.term(term, 1200, false);
    writer.text
}

struct Writer<'w, P> {
    terms: &'w mut P,
    dialect: &'w Dialect,
    text: String,
    depth: usize,
}

/// Adds a token, after a space if it would run into the one before.
#[inline]
fn append(text: &mut String, token: &str) {
    if !matches!(text.as_bytes().last(), None | Some(b'(' | b' ' | b'['))
        && let (Some(last), Some(first)) = (text.chars().next_back(), token.chars().next())
        && (is_symbol(last) && is_symbol(first)
            || continues_name(last) && (continues_name(first) || first == '\''))
    {
        text.push(' ');
    }
    text.push_str(token);
}

impl<'a, P: Printable<'a>> Writer<'_, P> {
    fn token(&mut self, token: &str) {
        append(&mut self.text, token);
    }

    /// `allowed` is the highest priority that needs no parentheses.
    fn term(&mut self, term: P::Term, allowed: u16, is_operand: bool) {
        match self.terms.shape(term) {
            Shape::Compound(name, arity) => {
                self.depth += 1;
                if self.depth.is_multiple_of(32) {
                    let write = || self.compound(term, name, arity, allowed);
                    stacker::maybe_grow(128 << 10, 1 << 20, write);
                } else {
                    self.compound(term, name, arity, allowed);
                }
                self.depth -= 1;
            }
            Shape::Atom(name) if is_operand && self.dialect.is_operator(name) => {
                self.token(&format!("({})", write_atom(name)));
            }
            Shape::Atom(name) => self.token(&write_atom(name)),
            Shape::Var { .. } => append(&mut self.text, self.terms.variable_name(term)),
            Shape::BigInt(digits) => self.token(digits),
            Shape::Nil => self.text.push_str("[]"),
            Shape::Int(value) => self.token(&value.to_string()),
            Shape::Float(value) if value.is_nan() => self.token("1.5NaN"),
            Shape::Float(value) if value.is_infinite() => {
                self.token(&format!("{:?}Inf", value.signum()));
            }
            Shape::Float(value) => self.token(&format!("{value:?}")),
            Shape::Str(content) => self.token(&quote(content, '"')),
        }
    }

    fn argument(&mut self, term: P::Term, index: usize, allowed: u16, is_operand: bool) {
        self.term(self.terms.arg(term, index), allowed, is_operand);
    }

    fn compound(&mut self, term: P::Term, name: &str, arity: usize, allowed: u16) {
        match (name, arity) {
            (CONS, 2) => return self.list(term),
            ("{}", 1) => {
                self.text.push('{');
                self.argument(term, 0, 1200, false);
                return self.text.push('}');
            }
            _ => {}
        }
        if is_plain_name(name) && !self.dialect.has_declared_words && name != "is" {
            self.token(name);
        } else if let Some(operator) = self.operator(term, name, arity) {
            self.text.extend((operator.priority > allowed).then_some('('));
            self.operation(term, name, arity, operator);
            return self.text.extend((operator.priority > allowed).then_some(')'));
        } else {
            self.token(&if name == "{}" { "'{}'".into() } else { write_atom(name) });
        }
        self.text.push('(');
        for index in 0..arity {
            if index > 0 {
                self.text.push_str(", ");
            }
            self.argument(term, index, ARGUMENT, false);
        }
        self.text.push(')');
    }

    fn list(&mut self, mut list: P::Term) {
        self.text.push('[');
        loop {
            self.argument(list, 0, ARGUMENT, false);
            list = self.terms.arg(list, 1);
            match self.terms.shape(list) {
                Shape::Compound(CONS, 2) => self.text.push_str(", "),
                Shape::Nil => break,
                _ => {
                    self.text.push('|');
                    break self.term(list, ARGUMENT, false);
                }
            }
        }
        self.text.push(']');
    }

    /// The operator that a compound is written with, if any.
    fn operator(&mut self, term: P::Term, name: &str, arity: usize) -> Option<Operator> {
        let uses = self.dialect.uses(name);
        let operator = match arity {
            2 => uses.infix,
            1 if !matches!(name, "-" | "+") => uses.prefix.or(uses.postfix),
            1 => uses.prefix.or(uses.postfix).filter(|_| {
                let operand = self.terms.shape(self.terms.arg(term, 0));
                matches!(operand, Shape::Var { .. } | Shape::Atom(_) | Shape::Nil | Shape::Str(_))
            }),
            _ => None,
        }?;
        let is_used = (uses.is_declared || !name.starts_with(continues_name) || name == "is")
            && (write_atom(name) == name || name == "," || name == "|");
        is_used.then_some(operator)
    }

    fn operation(&mut self, term: P::Term, name: &str, arity: usize, operator: Operator) {
        if arity == 1 && self.dialect.uses(name).prefix.is_some() {
            let is_sign = matches!(name, "-" | "+")
                && !matches!(self.terms.shape(self.terms.arg(term, 0)),
                    Shape::Atom(operand) if self.dialect.is_operator(operand));
            self.token(name);
            self.text.extend((!is_sign).then_some(' '));
            return self.argument(term, 0, operator.right, true);
        }
        self.argument(term, 0, operator.left, true);
        match name {
            _ if arity == 1 => return self.token(name),
            "," => self.text.push_str(", "),
            _ if operator.priority > 600 || name.starts_with(continues_name) => {
                self.text.extend([" ", name, " "]);
            }
            _ => self.token(name),
        }
        self.argument(term, 1, operator.right, true);
    }
}

/// An atom, in quotes if it needs them.
#[inline]
pub fn write_atom(name: &str) -> Cow<'_, str> {
    if is_plain_name(name) { name.into() } else { write_other_atom(name) }
}

fn write_other_atom(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(starts_atom) && name.chars().all(continues_name);
    let is_symbolic =
        !name.is_empty() && name.chars().all(is_symbol) && name != "." && !name.starts_with("/*");
    if is_word || is_symbolic || matches!(name, "!" | ";" | "{}") {
        name.into()
    } else {
        quote(name, '\'').into()
    }
}

/// A text in double quotes.
pub fn write_string(content: &str) -> String {
    quote(content, '"')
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
