//! From the heap's terms to text.

use dcgen_syntax::{Dialect, Printable, Shape, Sink, Tree, TreeBuilder, write_from};
use rustc_hash::{FxHashMap, FxHashSet};

use smallstr::SmallString;

use super::{Kind, Symbol, Symbols, Terms, Value};

/// Names for the unbound variables of terms that are printed together.
#[derive(Clone, Debug, Default)]
pub struct Names {
    given: FxHashMap<Value, (u32, Name)>,
    /// The names that were suggested.
    taken: FxHashSet<Name>,
    /// So many of `A`, `B`, and so on are in use.
    invented: usize,
}

type Name = SmallString<[u8; 16]>;

fn invent(number: usize) -> Name {
    let mut name = Name::from(char::from(b'A' + (number % 26) as u8));
    if number >= 26 {
        name.push_str(itoa::Buffer::new().format(number / 26));
    }
    name
}

impl Names {
    /// Names a variable unless it has a name, adding a number if another variable has this one.
    pub fn suggest(&mut self, variable: Value, name: &str) {
        if !variable.is_var() || self.given.contains_key(&variable) {
            return;
        }
        let mut free = Name::from(name);
        for number in 1.. {
            let is_invented = (0..self.invented).any(|it| invent(it) == free);
            if name == "_" || !is_invented && self.taken.insert(free.clone()) {
                break;
            }
            free = format!("{name}{number}").into();
        }
        self.given.insert(variable, (self.given.len() as u32, free));
    }

    /// It keeps its room, unless that is much.
    pub fn emptied(mut self) -> Names {
        self.given.clear();
        self.given.shrink_to(64);
        Names { given: self.given, ..Names::default() }
    }

    /// Names all variables of a term that have no name `_`.
    pub fn hide(&mut self, terms: &impl Terms, term: Value) {
        terms.variables(term).for_each(|variable| self.suggest(variable, "_"));
    }

    /// The variable's index and name; `A`, `B`, and so on if it had none.
    fn of(&mut self, variable: Value) -> (u32, &str) {
        let index = self.given.len() as u32;
        let (index, name) = self.given.entry(variable).or_insert_with(|| {
            loop {
                let name = invent(self.invented);
                self.invented += 1;
                if self.taken.is_empty() || !self.taken.contains(&name) {
                    return (index, name);
                }
            }
        });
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
        self.write_within(terms, term, usize::MAX).0
    }

    /// With the number of its parts. If that is `most`, the rest is left out.
    pub fn write_within(
        &mut self,
        terms: &impl Terms,
        term: Value,
        most: usize,
    ) -> (String, usize) {
        let Writer { symbols, dialect, names } = self;
        let mut parts = Parts { terms, symbols, names, left: most };
        (write_from(&mut parts, terms.resolve(term), dialect), most - parts.left)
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
        match shape(self.symbols, symbol, 0) {
            Shape::Var { name, .. } => {
                let next = self.names.given.len() as u32;
                let index = self.names.given.entry(term).or_insert((next, Name::new())).0;
                Shape::Var { index, name }
            }
            Shape::BigInt(digits) => digits.parse().map_or(Shape::BigInt(digits), Shape::Int),
            other => other,
        }
    }
}

#[inline]
fn shape(symbols: &Symbols, symbol: Symbol, arity: usize) -> Shape<'_> {
    let text = symbols.text(symbol);
    match symbols.kind(symbol) {
        _ if arity > 0 => Shape::Compound(text, arity),
        Kind::Name => Shape::Atom(text),
        Kind::Nil => Shape::Nil,
        Kind::Integer => Shape::BigInt(text),
        Kind::Float => Shape::Float(text.parse().unwrap_or(f64::NAN)),
        Kind::String => Shape::Str(text),
        Kind::FormVariable => {
            Shape::Var { index: 0, name: if text.starts_with("_#") { "_" } else { text } }
        }
    }
}

struct Parts<'a, T> {
    terms: &'a T,
    symbols: &'a Symbols,
    names: &'a mut Names,
    left: usize,
}

impl<'a, T: Terms> Printable<'a> for Parts<'a, T> {
    type Term = Value;

    #[inline]
    fn shape(&mut self, term: Value) -> Shape<'a> {
        self.left = self.left.saturating_sub(1);
        match term.symbol() {
            _ if self.left == 0 => Shape::Nil,
            Some(symbol) => shape(self.symbols, symbol, term.arity()),
            None => Shape::Var { index: 0, name: "" },
        }
    }

    #[inline]
    fn arg(&self, term: Value, index: usize) -> Value {
        self.terms.arg(term, index)
    }

    fn variable_name(&mut self, term: Value) -> &str {
        match term.symbol().map(|symbol| shape(self.symbols, symbol, 0)) {
            Some(Shape::Var { name, .. }) => name,
            _ => self.names.of(term).1,
        }
    }
}
