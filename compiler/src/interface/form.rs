//! Logical forms built in code.
#![warn(missing_docs)]

use std::collections::VecDeque;

use dcgen_syntax::{Dialect, Shape, Sink, Term, TreeBuilder, write_term};

use super::error::Error;
use super::json_forms;
use crate::import::formulas;

/// A logical form. Build one here, or read one with [`Grammar::form`](crate::Grammar::form).
/// `Display` writes it in Prolog's syntax.
#[derive(Clone, Debug, PartialEq)]
pub struct Form(VecDeque<Part>);

/// The parts of a form are in post-order, so that nothing recurses on a deep one.
#[derive(Clone, Debug, PartialEq)]
enum Part {
    Name(String, usize),
    Variable(String, u32),
    Integer(String),
    Float(f64),
    String(String),
    Nil,
}

/// The outermost part of a form.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum View<'a> {
    /// An atom's name.
    Atom(&'a str),
    /// A functor's name, and its arguments.
    Compound(&'a str, Vec<Form>),
    /// An integer's sign and digits, of which it may have any number.
    Integer(&'a str),
    /// A floating-point number.
    Float(f64),
    /// A string's text.
    String(&'a str),
    /// A variable's name.
    Variable(&'a str),
    /// The items of a list that ends in `[]`.
    List(Vec<Form>),
}

impl Form {
    /// Takes the form apart, by one level.
    pub fn view(&self) -> View<'_> {
        // Where the subterm that ends before some part begins.
        let start_before = |mut end: usize| {
            let mut open = 1;
            while open > 0 {
                end -= 1;
                open = open - 1 + if let Part::Name(_, arity) = self.0[end] { arity } else { 0 };
            }
            end
        };
        let terms_before = |mut end: usize| {
            let mut terms = Vec::new();
            while end > 0 {
                let start = start_before(end);
                terms.push(Form(self.0.range(start..end).cloned().collect()));
                end = start;
            }
            terms.reverse();
            terms
        };
        let is_cell = |part: &&Part| matches!(part, Part::Name(name, 2) if name == "[|]");
        let last = self.0.len() - 1;
        let end = last - self.0.iter().rev().take_while(is_cell).count();
        match &self.0[last] {
            _ if self.0[end] == Part::Nil => View::List(terms_before(end)),
            Part::Name(name, 0) => View::Atom(name),
            Part::Name(name, _) => View::Compound(name, terms_before(last)),
            Part::Variable(name, _) => View::Variable(name),
            Part::Integer(digits) => View::Integer(digits),
            Part::Float(value) => View::Float(*value),
            Part::String(text) => View::String(text),
            Part::Nil => View::List(Vec::new()),
        }
    }

    /// Reads JSON as SWI-Prolog's `json_read/2` does: `{"a": ["b", null]}` is
    /// `json([a = [b, @(null)]])`. A string becomes an atom, whatever it looks like.
    pub fn from_json(text: &str) -> Result<Form, Error> {
        json_forms::read(text).map(|tree| Form::from_term(tree.root()))
    }

    /// Reads a formula in NLTK's notation, such as `all x.(dog(x) -> bark(x))`, as a grammar from
    /// [`import_nltk`](crate::import_nltk) has it.
    pub fn from_nltk(text: &str) -> Result<Form, Error> {
        formulas::read(text).map(|tree| Form::from_term(tree.root())).map_err(Error)
    }

    /// Writes such a form in NLTK's notation.
    pub fn to_nltk(&self) -> Result<String, Error> {
        formulas::write(self.tree().root()).map_err(Error)
    }

    pub(super) fn write(&self, dialect: &Dialect) -> String {
        write_term(self.tree().root(), dialect)
    }

    fn tree(&self) -> dcgen_syntax::Tree {
        let mut builder = TreeBuilder::new();
        self.emit(&mut builder);
        builder.finish()
    }

    /// An atom, such as `john`. The name needs no quotes.
    pub fn atom(name: &str) -> Form {
        Form::compound(name, [])
    }

    /// A functor with its arguments, such as `sleep(john)`.
    pub fn compound(name: &str, arguments: impl IntoIterator<Item = Form>) -> Form {
        let (mut parts, mut arity) = (VecDeque::new(), 0);
        for Form(mut argument) in arguments {
            arity += 1;
            if argument.len() > parts.len() {
                std::mem::swap(&mut parts, &mut argument);
                argument.into_iter().rev().for_each(|part| parts.push_front(part));
            } else {
                parts.append(&mut argument);
            }
        }
        parts.push_back(Part::Name(name.to_owned(), arity));
        Form(parts)
    }

    /// An integer.
    pub fn integer(value: i64) -> Form {
        Form([Part::Integer(value.to_string())].into())
    }

    /// A floating-point number.
    pub fn float(value: f64) -> Form {
        Form([Part::Float(value)].into())
    }

    /// What text in double quotes stands for.
    pub fn string(text: &str) -> Form {
        Form([Part::String(text.to_owned())].into())
    }

    /// A variable such as the `X` of `all(X, man(X))`. It is equal only to variables of that name.
    pub fn variable(name: &str) -> Form {
        Form([Part::Variable(name.to_owned(), 0)].into())
    }

    /// A list.
    pub fn list(items: impl IntoIterator<Item = Form>) -> Form {
        let items: Vec<Form> = items.into_iter().collect();
        items
            .into_iter()
            .rfold(Form([Part::Nil].into()), |rest, item| Form::compound("[|]", [item, rest]))
    }

    pub(super) fn from_term(term: Term<'_>) -> Form {
        let mut parts = Parts(VecDeque::new());
        term.emit(&mut parts);
        Form(parts.0)
    }

    pub(super) fn emit(&self, sink: &mut impl Sink) {
        for part in &self.0 {
            match part {
                Part::Name(name, 0) => sink.leaf(Shape::Atom(name)),
                Part::Name(name, arity) => sink.compound(name, *arity),
                Part::Variable(name, index) => sink.leaf(Shape::Var { index: *index, name }),
                Part::Integer(digits) => sink.leaf(Shape::BigInt(digits)),
                Part::Float(value) => sink.leaf(Shape::Float(*value)),
                Part::String(text) => sink.leaf(Shape::Str(text)),
                Part::Nil => sink.leaf(Shape::Nil),
            }
        }
    }
}

struct Parts(VecDeque<Part>);

impl Sink for Parts {
    fn leaf(&mut self, leaf: Shape<'_>) {
        self.0.push_back(match leaf {
            Shape::Atom(name) | Shape::Compound(name, _) => Part::Name(name.to_owned(), 0),
            // Only anonymous variables need more than their names to be told apart.
            Shape::Var { index, name } => {
                Part::Variable(name.to_owned(), if name == "_" { index } else { 0 })
            }
            Shape::Int(value) => Part::Integer(value.to_string()),
            Shape::BigInt(digits) => Part::Integer(digits.to_owned()),
            Shape::Float(value) => Part::Float(value),
            Shape::Str(text) => Part::String(text.to_owned()),
            Shape::Nil => Part::Nil,
        });
    }

    fn compound(&mut self, name: &str, arity: usize) {
        self.0.push_back(Part::Name(name.to_owned(), arity));
    }
}

impl std::fmt::Display for Form {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.write(&Dialect::default()))
    }
}

/// A string in Prolog's syntax, as the commands' JSON has a form.
impl serde::Serialize for Form {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
