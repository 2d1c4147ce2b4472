//! Prolog as SWI-Prolog runs it: left to right, with cuts. This crate knows nothing of forms.
//!
//! It departs from SWI-Prolog where that could not go on. Unification has the occurs check. A goal
//! that would raise an instantiation error waits for its arguments, and one that would raise another
//! error fails, unless a `catch/3` takes the error. Left recursion can be tabled. Every step and all
//! memory are counted, and no goal reaches anything outside the machine.
//!
//! It is a part of `dcgen-compiler`, kept apart to shorten builds, and changes without notice.

pub mod builtins;
pub mod common;
mod consult;
mod database;
mod dcg;
pub mod fixpoint;
pub mod library;
mod machine;
pub mod manual;
pub mod predicates;
mod provided;
mod system;
pub mod term;

use dcgen_syntax::Dialect;

pub use consult::{Consulted, consult};
pub use database::{Database, Indicator, Literals, SourceClause, clause_head, unqualified};
pub use machine::{Event, Halt, Machine, Problem, ProblemKind};
pub use provided::is_provided;

use crate::term::{Heap, Kind, Symbols, Terms, Value, Writer};

/// The terms that goals work on.
pub struct Env<'a> {
    pub heap: &'a mut Heap,
    pub symbols: &'a mut Symbols,
    /// The operators with which goals read and write terms.
    pub dialect: &'a Dialect,
}

impl Env<'_> {
    pub fn atom(&mut self, name: &str) -> Value {
        Value::constant(self.symbols.atom(name))
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Value {
        Value::constant(self.symbols.integer(value))
    }

    /// The value of a resolved term that is an integer of up to 64 bits.
    #[inline]
    pub fn as_integer(&self, term: Value) -> Option<i64> {
        self.symbols.as_integer(term.symbol()?)
    }

    /// The name of a resolved atom or compound.
    pub fn name(&self, term: Value) -> Option<&str> {
        let symbol = term.symbol().filter(|&it| self.symbols.kind(it) == Kind::Name)?;
        Some(self.symbols.text(symbol))
    }

    /// A compound term, or an atom if there are no arguments.
    pub fn term(&mut self, name: &str, args: &[Value]) -> Value {
        let functor = self.symbols.intern(Kind::Name, name, args.len() as u16);
        self.heap.compound(functor, args)
    }

    /// A term as dcgen prints it in messages. Of a huge one, that is its name alone.
    pub fn write(&self, term: Value) -> String {
        if self.heap.subterms(term).nth(1 << 20).is_some() {
            return format!("{}(…)", self.name(self.heap.resolve(term)).unwrap_or_default());
        }
        Writer::new(self.symbols, self.dialect).write(self.heap, term)
    }
}

/// Declares an index type, so that one kind of index cannot stand for another.
#[macro_export]
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
