//! From the heap's terms to text.

use dcgen_syntax::{Dialect, Shape, Sink, Tree, TreeBuilder, is_plain_name, write_term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kind, Symbols, Terms, Value};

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

    /// Spares the tree for a shallow term with nothing but plain names, as most forms are.
    fn write_plain(
        &self,
        terms: &impl Terms,
        term: Value,
        depth: usize,
        text: &mut String,
    ) -> Option<()> {
        let symbol =
            term.symbol().filter(|&it| depth < 64 && self.symbols.kind(it) == Kind::Name)?;
        text.push_str(
            Some(self.symbols.text(symbol)).filter(|it| is_plain_name(it, self.dialect))?,
        );
        for (index, arg) in terms.args(term).enumerate() {
            text.push_str(if index == 0 { "(" } else { ", " });
            self.write_plain(terms, arg, depth + 1, text)?;
        }
        text.extend((term.arity() > 0).then_some(')'));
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
