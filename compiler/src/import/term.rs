//! The terms of one clause, and their text.

use dcgen_syntax::{Dialect, Shape, Sink, TreeBuilder, write_term};
use rustc_hash::FxHashMap;

#[derive(Clone, PartialEq)]
pub enum Term {
    Variable(usize),
    Integer(String),
    /// With no arguments, it is an atom.
    Compound(String, Vec<Term>),
    List(Vec<Term>),
}

pub fn atom(name: &str) -> Term {
    compound(name, [])
}

pub fn compound(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
    Term::Compound(name.to_owned(), arguments.into_iter().collect())
}

/// Joins terms with an operator that groups to the right. There is none of no terms.
pub fn joined(operator: &str, terms: impl IntoIterator<Item = Term>) -> Option<Term> {
    let terms: Vec<_> = terms.into_iter().collect();
    terms.into_iter().rev().reduce(|rest, first| compound(operator, [first, rest]))
}

#[derive(Default)]
struct Variable {
    /// What to call it. One that the source does not name has none.
    hint: Option<String>,
    value: Option<Term>,
    uses: usize,
    name: Option<String>,
}

/// The variables of a clause.
#[derive(Default)]
pub struct Variables {
    all: Vec<Variable>,
    /// How many have been named after each stem.
    stems: FxHashMap<String, usize>,
}

impl Variables {
    pub fn anonymous(&mut self) -> Term {
        self.all.push(Variable::default());
        Term::Variable(self.all.len() - 1)
    }

    pub fn fresh(&mut self, hint: &str) -> Term {
        self.all.push(Variable { hint: Some(hint.to_owned()), ..Variable::default() });
        Term::Variable(self.all.len() - 1)
    }

    /// Writes `value` wherever the variable stands.
    pub fn bind(&mut self, variable: &Term, value: Term) {
        if let Term::Variable(index) = variable {
            self.all[*index].value = Some(value);
        }
    }

    /// Gives a variable this very name, even if it stands only once.
    pub fn insist(&mut self, variable: &Term, name: &str) {
        if let Term::Variable(index) = variable {
            self.all[*index].name = Some(name.to_owned());
        }
    }

    pub fn write(mut self, term: &Term) -> String {
        self.count(term);
        let mut builder = TreeBuilder::new();
        self.emit(term, &mut builder);
        write_term(builder.finish().root(), &Dialect::default())
    }

    fn count(&mut self, term: &Term) {
        match term {
            Term::Variable(index) => match self.all[*index].value.clone() {
                Some(value) => self.count(&value),
                None => self.all[*index].uses += 1,
            },
            Term::Compound(_, parts) | Term::List(parts) => {
                parts.iter().for_each(|it| self.count(it))
            }
            Term::Integer(_) => {}
        }
    }

    fn emit(&mut self, term: &Term, sink: &mut TreeBuilder) {
        match term {
            Term::Variable(index) => match self.all[*index].value.clone() {
                Some(value) => self.emit(&value, sink),
                None => sink.leaf(Shape::Var { index: *index as u32, name: self.name(*index) }),
            },
            Term::Integer(digits) => sink.leaf(Shape::BigInt(digits)),
            Term::Compound(name, arguments) if arguments.is_empty() => sink.leaf(Shape::Atom(name)),
            Term::Compound(name, arguments) => {
                arguments.iter().for_each(|it| self.emit(it, sink));
                sink.compound(name, arguments.len());
            }
            Term::List(items) => {
                items.iter().for_each(|it| self.emit(it, sink));
                sink.leaf(Shape::Nil);
                items.iter().for_each(|_| sink.compound("[|]", 2));
            }
        }
    }

    /// `?subj` is `Subj`. A second variable of that name is `Subj_2`; no stem has an underscore.
    fn name(&mut self, index: usize) -> &str {
        let Variable { hint, uses, name, .. } = &mut self.all[index];
        name.get_or_insert_with(|| {
            if *uses == 1 && hint.is_none() {
                return "_".to_owned();
            }
            let stem = stem(hint.as_deref().unwrap_or("x"));
            let count = self.stems.entry(stem.clone()).or_default();
            *count += 1;
            let suffix = if *count > 1 { format!("_{count}") } else { String::new() };
            format!("{}{stem}{suffix}", if *uses == 1 { "_" } else { "" })
        })
    }
}

/// Only the first letter of each word is a capital, so it is never `LF`, which marks the form.
fn stem(hint: &str) -> String {
    let words = hint.split(|it: char| !it.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..].to_lowercase();
    match words.map(capitalised).collect::<String>() {
        stem if stem.starts_with(char::is_uppercase) && !stem.starts_with("LF") => stem,
        stem => format!("V{stem}"),
    }
}
