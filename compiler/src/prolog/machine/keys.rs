//! What clauses are indexed by.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::prolog::term::{Heap, Symbol, Terms, Value};

pub(super) const ANY: u32 = u32::MAX;

/// The outer and the inner functor of two arguments. A variable has [`ANY`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Key(pub [[u32; 2]; 2]);

impl Key {
    pub const ANY: Key = Key([[ANY; 2]; 2]);

    #[inline(always)]
    pub fn of_call(args: &[Value], keyed: [u16; 2], heap: &Heap) -> Key {
        let of =
            |index: u16| args.get(usize::from(index)).map_or([ANY; 2], |&it| of_term(it, heap));
        Key([of(keyed[0]), of(keyed[1])])
    }

    #[inline(always)]
    pub fn fits(self, other: Key) -> bool {
        let pairs = self.0.as_flattened().iter().zip(other.0.as_flattened());
        pairs.fold(true, |fits, (&own, &other)| {
            fits & ((own == other) | (own == ANY) | (other == ANY))
        })
    }
}

/// A constant is its own inner functor.
#[inline(always)]
pub(super) fn of_term(term: Value, heap: &Heap) -> [u32; 2] {
    let number = |term: Value| term.symbol().map_or(ANY, |Symbol(number)| number);
    [number(term), number(if term.arity() == 0 { term } else { heap.arg(term, 0) })]
}

/// The clauses of a predicate by one functor.
pub(super) struct Column {
    /// The clauses that have the functor. Those in `open` are added on the first call with it.
    pub rows: FxHashMap<u32, (Range<u32>, bool)>,
    /// The clauses that have a variable there.
    pub open: Range<u32>,
}
