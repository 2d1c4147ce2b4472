//! Logical forms built in code.

use std::collections::VecDeque;

use dcgen_syntax::{Dialect, Shape, Sink, Term, TreeBuilder, write_term};

/// A logical form. Build one here, or read one with [`Grammar::form`](super::Grammar::form).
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

impl Form {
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
        let mut builder = TreeBuilder::new();
        self.emit(&mut builder);
        formatter.write_str(&write_term(builder.finish().root(), &Dialect::default()))
    }
}
