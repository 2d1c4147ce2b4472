//! Terms: interned symbols, a heap that unifies them, and a packed form to store them in.
//!
//! Nothing here recurses, so the depth of a term is no danger to the stack.

mod heap;
mod interned;
mod packed;
mod path;
mod read;
mod symbols;
mod value;
mod write;

pub use heap::{Heap, Mark, Place};
pub use interned::Interned;
pub use packed::{Packed, Roots};
pub use path::{Path, Reached, Step};
pub use read::{FormSink, TermSink};
pub use symbols::{Kind, Symbol, Symbols};
pub use value::{Cell, Value, WIDE};
pub use write::{Names, Writer};

use crate::common::few::push_few;

/// A place where terms can be inspected: the [`Heap`] or a [`Packed`].
/// Every value that these methods return has its bindings followed.
pub trait Terms {
    /// Follows bindings to an unbound variable or a functor.
    fn resolve(&self, value: Value) -> Value;

    /// An argument, counted from 0, of a resolved compound.
    fn arg(&self, value: Value, index: usize) -> Value;

    fn args(&self, value: Value) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator {
        (0..value.arity()).map(move |index| self.arg(value, index))
    }

    /// The term and its subterms, parents first. Pieces of an input form are not entered.
    fn subterms(&self, value: Value) -> impl Iterator<Item = Value> {
        let mut pending = smallvec::SmallVec::<[Value; 16]>::new();
        pending.push(self.resolve(value));
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            if next.is_open_compound() {
                push_few(&mut pending, self.args(next).rev());
            }
            Some(next)
        })
    }

    /// Each occurrence of an unbound variable, from left to right.
    fn variables(&self, value: Value) -> impl Iterator<Item = Value> {
        self.subterms(value).filter(|term| term.is_var())
    }

    fn is_ground(&self, value: Value) -> bool {
        match self.resolve(value) {
            term if term.is_open_compound() => self.variables(term).next().is_none(),
            leaf => !leaf.is_var(),
        }
    }

    fn contains(&self, value: Value, variable: Value) -> bool {
        self.variables(value).any(|other| other == variable)
    }

    /// Prolog's `==`.
    fn identical(&self, left: Value, right: Value) -> bool {
        let mut pending = smallvec::SmallVec::<[(Value, Value); 8]>::new();
        pending.push((self.resolve(left), self.resolve(right)));
        while let Some((left, right)) = pending.pop() {
            if left == right {
                continue;
            }
            if left.is_var() || left.symbol() != right.symbol() {
                return false;
            }
            push_few(&mut pending, self.args(left).zip(self.args(right)));
        }
        true
    }

    /// The items of a list, and what it ends in: [`Value::NIL`] if it is a proper one.
    fn list_items(&self, list: Value) -> (Vec<Value>, Value) {
        let (mut items, mut rest) = (Vec::new(), self.resolve(list));
        while rest.symbol() == Some(Symbol::CONS) {
            items.push(self.arg(rest, 0));
            rest = self.arg(rest, 1);
        }
        (items, rest)
    }

    /// Follows a path down from a term.
    fn follow<'p>(&self, value: Value, path: &'p [Step]) -> Reached<'p> {
        let mut here = self.resolve(value);
        for (done, step) in path.iter().enumerate() {
            match here.symbol() {
                None => return Reached::Variable(here, &path[done..]),
                Some(symbol) if symbol == step.symbol => here = self.arg(here, step.index.into()),
                Some(_) => return Reached::Mismatch,
            }
        }
        if here.is_var() { Reached::Variable(here, &[]) } else { Reached::Term(here) }
    }
}
