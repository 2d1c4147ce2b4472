//! From the heap's terms to text.

use dcgen_syntax::{Dialect, Shape, Sink, Tree, TreeBuilder, is_plain_name, write_term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kind, Symbol, Symbols, Terms, Value};

/// Names for the unbound variables of terms that are printed together.
#[derive(Clone, Debug, Default)]
pub struct Names {
    given: FxHashMap<Value, (u32, String)>,
    taken: FxHashSet<String>,
    invented: usize,
}

impl Names {
    /// Names a variable unless it has a name, adding a number if another variable has this one.
    pub fn suggest(&mut self, variable: Value, name: &str) {
        if !variable.is_var() || self.given.contains_key(&variable) {
            return;
        }
        let mut free = name.to_owned();
        for number in 1.. {
            if name == "_" || self.taken.insert(free.clone()) {
                break;
            }
            free = format!("{name}{number}");
        }
        self.given.insert(variable, (self.given.len() as u32, free));
    }

    /// The variable's index and name; `A`, `B`, and so on if it had none.
    fn of(&mut self, variable: Value) -> (u32, &str) {
        while !self.given.contains_key(&variable) {
            let (round, letter) =
                (self.invented / 26, char::from(b'A' + (self.invented % 26) as u8));
            let name = if round == 0 { letter.to_string() } else { format!("{letter}{round}") };
            self.invented += 1;
            if !self.taken.contains(&name) {
                self.suggest(variable, &name);
            }
        }
        let (index, name) = &self.given[&variable];
        (*index, name)
    }
}

/// Prints terms with a grammar's operators.
pub struct Writer<'a> {
    pub symbols: &'a Symbols,
    pub dialect: &'a Dialect,
    pub names: Names,
}

impl<'a> Writer<'a> {
    pub fn new(symbols: &'a Symbols, dialect: &'a Dialect) -> Self {
        Writer { symbols, dialect, names: Names::default() }
    }

    pub fn write(&mut self, terms: &impl Terms, term: Value) -> String {
        let mut text = String::with_capacity(64);
        match self.write_plain(terms, terms.resolve(term), 0, &mut text) {
            Some(()) => text,
            None => write_term(self.tree(terms, term).root(), self.dialect),
        }
    }

    /// Spares the tree for a shallow term with no operators, quotes or floats, as most forms are.
    fn write_plain(
        &mut self,
        terms: &impl Terms,
        mut term: Value,
        depth: usize,
        text: &mut String,
    ) -> Option<()> {
        let Some(symbol) = term.symbol() else {
            text.push_str(self.names.of(term).1);
            return Some(());
        };
        let name = Some(self.symbols.text(symbol)).filter(|_| depth < 64)?;
        match self.symbols.kind(symbol) {
            Kind::Integer => text.push_str(name),
            Kind::Nil => text.push_str("[]"),
            _ if symbol == Symbol::CONS => {
                let mut before = "[";
                while term.symbol() == Some(Symbol::CONS) {
                    text.push_str(std::mem::replace(&mut before, ", "));
                    self.write_plain(terms, terms.arg(term, 0), depth + 1, text)?;
                    term = terms.arg(term, 1);
                }
                text.push(Some(']').filter(|_| term == Value::NIL)?);
            }
            Kind::Name if is_plain_name(name, self.dialect) => {
                text.push_str(name);
                for index in 0..term.arity() {
                    text.push_str(if index == 0 { "(" } else { ", " });
                    self.write_plain(terms, terms.arg(term, index), depth + 1, text)?;
                }
                text.extend((term.arity() > 0).then_some(')'));
            }
            _ => return None,
        }
        Some(())
    }

    /// The term as the reader would give it.
    pub fn tree(&mut self, terms: &impl Terms, term: Value) -> Tree {
        let mut builder = TreeBuilder::new();
        let mut pending = vec![(terms.resolve(term), 0)];
        while let Some((term, done)) = pending.pop() {
            if done < term.arity() {
                pending.extend([(term, done + 1), (terms.arg(term, done), 0)]);
            } else if let (Some(symbol), 1..) = (term.symbol(), done) {
                builder.compound(self.symbols.text(symbol), done);
            } else {
                builder.leaf(self.leaf(term));
            }
        }
        builder.finish()
    }

    fn leaf(&mut self, term: Value) -> Shape<'_> {
        let Some(symbol) = term.symbol() else {
            let (index, name) = self.names.of(term);
            return Shape::Var { index, name };
        };
        let text = self.symbols.text(symbol);
        match self.symbols.kind(symbol) {
            Kind::Name => Shape::Atom(text),
            Kind::Nil => Shape::Nil,
            Kind::Integer => text.parse().map_or(Shape::BigInt(text), Shape::Int),
            Kind::Float => Shape::Float(text.parse().unwrap_or(f64::NAN)),
            Kind::String => Shape::Str(text),
            Kind::FormVariable => {
                let next = self.names.given.len() as u32;
                let index = self.names.given.entry(term).or_insert((next, String::new())).0;
                Shape::Var { index, name: if text.starts_with("_#") { "_" } else { text } }
            }
        }
    }
}
