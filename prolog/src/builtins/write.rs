//! Writes terms to the letter as SWI-Prolog does, since the text can end up in a form.

use std::borrow::Cow;
use std::fmt::Write;

use super::characters::{continues_name, is_symbol, starts_atom};
use super::{Env, Result, Text};
use crate::term::{Cell, Kind, Symbol, Terms, Value};

const ARGUMENT: u16 = 999;

/// The options of `write_term/2`.
#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    pub quoted: bool,
    pub numbervars: bool,
    pub ignore_ops: bool,
    /// A space after each comma.
    pub spacing: bool,
}

enum Job {
    /// With the highest priority that needs no parentheses.
    Term(Value, u16),
    /// The same beside an operator, where an atom that is an operator gets parentheses.
    Operand(Value, u16),
    Tail(Value),
    Prefix(Symbol),
    Infix(Symbol),
    Name(Symbol),
    Punctuation(&'static str),
}

struct Output<'a, 'e> {
    env: &'a mut Env<'e>,
    style: Style,
    text: Text,
    /// Whether the last token was a prefix operator.
    is_after_prefix: bool,
    /// What is left to write, last first.
    jobs: Vec<Job>,
}

impl Env<'_> {
    pub(super) fn written(&mut self, term: Value, style: Style) -> Result<Text> {
        let jobs = vec![Job::Term(term, 1200)];
        let mut output =
            Output { env: self, style, text: Text::new(), is_after_prefix: false, jobs };
        while let Some(job) = output.jobs.pop() {
            output.env.charge(1)?;
            output.run(job)?;
        }
        Ok(output.text)
    }

    /// Reads a list of options, and passes over those that it does not know.
    pub(super) fn style(&mut self, options: Value, mut style: Style) -> Result<Style> {
        for option in self.list_argument(options)?.into_iter().filter(|it| it.arity() == 1) {
            let value = self.name(self.heap.arg(option, 0));
            match self.name(option) {
                Some("quoted") => style.quoted = value == Some("true"),
                Some("numbervars") => style.numbervars = value == Some("true"),
                Some("ignore_ops") => style.ignore_ops = value == Some("true"),
                Some("spacing") => style.spacing = value == Some("next_argument"),
                Some(name @ ("max_depth" | "variable_names" | "fullstop" | "nl" | "priority")) => {
                    return Err(super::Error::Unsupported(format!("the option `{name}`").into()));
                }
                _ => {}
            }
        }
        Ok(style)
    }
}

impl Output<'_, '_> {
    /// Tells whether the token needed a space before it.
    fn token(&mut self, token: &str) -> Result<bool> {
        let ends = self.text.chars().next_back().zip(token.chars().next());
        let needs_space = ends.is_some_and(|(last, first)| {
            continues_name(last) && continues_name(first)
                || is_symbol(last) && is_symbol(first)
                || first == '\'' && (last == '\'' || last.is_ascii_digit())
                || self.is_after_prefix
                    && (first == '(' || first == '{' || last == '-' && first.is_ascii_digit())
        });
        self.text.extend(needs_space.then_some(' '));
        self.is_after_prefix = false;
        self.env.append(&mut self.text, token)?;
        Ok(needs_space)
    }

    fn name(&mut self, symbol: Symbol) -> Result<bool> {
        let name = Text::from(self.env.symbols.text(symbol));
        let is_quoted = self.style.quoted && !is_bare(&name);
        self.token(&if is_quoted { quote(&name, '\'').into() } else { Cow::from(&*name) })
    }

    fn comma(&self) -> Job {
        Job::Punctuation(if self.style.spacing { ", " } else { "," })
    }

    fn then<const N: usize>(&mut self, jobs: [Job; N]) {
        self.jobs.extend(jobs.into_iter().rev());
    }

    fn run(&mut self, job: Job) -> Result<()> {
        match job {
            Job::Operand(term, _)
                if term.is_constant()
                    && self.env.name(term).is_some_and(|it| self.env.dialect.is_operator(it)) =>
            {
                self.then([Job::Punctuation("("), Job::Term(term, 1200), Job::Punctuation(")")]);
            }
            Job::Term(term, priority) | Job::Operand(term, priority) => match term.symbol() {
                Some(symbol) if term.arity() > 0 => self.compound(term, symbol, priority)?,
                _ => self.leaf(term)?,
            },
            Job::Tail(Value::NIL) => drop(self.token("]")?),
            Job::Tail(list) if list.symbol() == Some(Symbol::CONS) => {
                let (item, rest) = (self.env.heap.arg(list, 0), self.env.heap.arg(list, 1));
                self.then([self.comma(), Job::Term(item, ARGUMENT), Job::Tail(rest)]);
            }
            Job::Tail(end) => {
                self.then([Job::Punctuation("|"), Job::Term(end, ARGUMENT), Job::Punctuation("]")]);
            }
            Job::Prefix(symbol) => {
                self.name(symbol)?;
                self.is_after_prefix = true;
            }
            Job::Infix(Symbol::AND) => self.then([self.comma()]),
            Job::Infix(Symbol::BAR) => self.then([Job::Punctuation("|")]),
            Job::Infix(symbol) => {
                let is_spaced = self.name(symbol)?;
                self.text.extend(is_spaced.then_some(' '));
            }
            Job::Name(symbol) => drop(self.name(symbol)?),
            Job::Punctuation(text) => drop(self.token(text)?),
        }
        Ok(())
    }

    fn leaf(&mut self, term: Value) -> Result<()> {
        match (term.cell(), self.env.kind(term)) {
            (Cell::Var(cell), _) => self.token(&format!("_{cell}")),
            (Cell::App { symbol, .. }, Some(Kind::Name)) => self.name(symbol),
            (Cell::App { symbol, .. }, Some(Kind::Nil | Kind::FormVariable)) => {
                self.token(&Text::from(self.env.symbols.text(symbol)))
            }
            (_, kind) => {
                let text = self.env.text(term)?;
                let is_quoted = self.style.quoted && kind == Some(Kind::String);
                self.token(&if is_quoted { quote(&text, '"').into() } else { Cow::from(&*text) })
            }
        }
        .map(drop)
    }

    /// The name that `'$VAR'(Number)` stands for.
    fn variable_name(&self, number: Value) -> Option<String> {
        Some(match self.env.as_integer(number) {
            Some(negative @ ..0) => format!("S_{}", negative.unsigned_abs()),
            Some(first @ 0..26) => char::from(b'A' + first as u8).into(),
            Some(later) => format!("{}{}", char::from(b'A' + (later % 26) as u8), later / 26),
            None => {
                let name = self.env.name(number).filter(|_| number.is_constant())?;
                let starts_well = name.starts_with(|it: char| it == '_' || it.is_uppercase());
                (starts_well && name.chars().all(continues_name)).then(|| name.to_owned())?
            }
        })
    }

    fn compound(&mut self, term: Value, symbol: Symbol, allowed: u16) -> Result<()> {
        let (name, arity) = (self.env.symbols.text(symbol), term.arity());
        let (first, last) = (self.env.heap.arg(term, 0), self.env.heap.arg(term, arity - 1));
        let is_variable = self.style.numbervars && (name, arity) == ("$VAR", 1);
        if let Some(name) = is_variable.then(|| self.variable_name(first)).flatten() {
            return self.token(&name).map(drop);
        }
        let uses =
            if self.style.ignore_ops { Default::default() } else { self.env.dialect.uses(name) };
        let operator = match arity {
            1 => uses.prefix.or(uses.postfix),
            2 => uses.infix,
            _ => None,
        };
        match (symbol, operator) {
            (Symbol::CONS, _) => {
                self.then([Job::Punctuation("["), Job::Term(first, ARGUMENT), Job::Tail(last)]);
            }
            (Symbol::CURLY, _) => {
                self.then([Job::Punctuation("{"), Job::Term(first, 1200), Job::Punctuation("}")]);
            }
            (_, Some(operator)) => {
                let (left, right) =
                    (Job::Operand(first, operator.left), Job::Operand(last, operator.right));
                if operator.priority > allowed {
                    self.token("(")?;
                    self.then([Job::Punctuation(")")]);
                }
                match (arity, uses.prefix) {
                    (2, _) => self.then([left, Job::Infix(symbol), right]),
                    (_, Some(_)) => self.then([Job::Prefix(symbol), right]),
                    (_, None) => self.then([left, Job::Name(symbol)]),
                }
            }
            (_, None) => {
                self.then([Job::Punctuation(")")]);
                for index in (1..arity).rev() {
                    self.then([self.comma(), Job::Term(self.env.heap.arg(term, index), ARGUMENT)]);
                }
                self.then([Job::Name(symbol), Job::Punctuation("("), Job::Term(first, ARGUMENT)]);
                self.env.reserve_cells(2 * arity)?;
            }
        }
        Ok(())
    }
}

/// Whether an atom reads back without quotes.
fn is_bare(name: &str) -> bool {
    name.starts_with(starts_atom) && name.chars().all(continues_name)
        || !matches!(name, "" | ".") && name.chars().all(is_symbol) && !name.starts_with("/*")
        || matches!(name, "!" | ";" | "{}")
}

fn quote(content: &str, mark: char) -> String {
    let mut text = String::from(mark);
    for character in content.chars() {
        match character {
            '\x07'..='\r' => text.extend(['\\', char::from(b"abtnvfr"[character as usize - 7])]),
            _ if character == mark || character == '\\' => text.extend(['\\', character]),
            _ if character.is_control() || matches!(character, '\u{A0}' | '\u{AD}') => {
                let _ = write!(text, "\\x{:X}\\", u32::from(character));
            }
            _ => text.push(character),
        }
    }
    text.push(mark);
    text
}
