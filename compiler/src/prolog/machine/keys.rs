//! What clauses are indexed by.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::prolog::term::{Heap, Symbol, Terms, Value};

/// The low bits of the outer and the inner functor of two arguments. A call and a clause can match only
/// if they agree in the bits that both know.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
pub(super) struct Key {
    bits: u64,
    known: u64,
}

/// The arguments that the keys of a predicate are made of.
#[derive(Clone, Copy)]
pub(super) struct Keyed {
    pub arguments: [u16; 2],
    /// Whether the last two arguments of some clause are one variable, as in a rule with no words.
    /// They are compared first, or the clause would cost a choice point, and an occurs check on all
    /// that it hands back.
    pub has_empty: bool,
}

impl Keyed {
    pub const NONE: Keyed = Keyed { arguments: [u16::MAX; 2], has_empty: false };
}

/// The bit that tells whether the last two arguments differ.
const HAS_WORDS: u64 = 1 << 63;

impl Key {
    pub const ANY: Key = Key { bits: 0, known: 0 };

    pub fn of_clause(functors: [[Symbol; 2]; 2], is_empty: bool) -> Key {
        let mut key = Key { bits: 0, known: if is_empty { HAS_WORDS } else { 0 } };
        for (lane, &functor) in functors.as_flattened().iter().enumerate() {
            if functor != Symbol::NONE {
                key.add(lane, functor);
            }
        }
        key
    }

    /// The arguments have their bindings followed.
    #[inline(always)]
    pub fn of_call(args: &[Value], keyed: Keyed, heap: &Heap) -> Key {
        let mut key = Key::ANY;
        if let Some(&term) = args.get(usize::from(keyed.arguments[0])) {
            key.add_term(0, term, heap);
            if let Some(&term) = args.get(usize::from(keyed.arguments[1])) {
                key.add_term(2, term, heap);
            }
        }
        if let (true, [.., one, other]) = (keyed.has_empty, args)
            && !other.is_var()
            && !one.is_var()
            && one.functor() != other.functor()
        {
            (key.bits, key.known) = (key.bits | HAS_WORDS, key.known | HAS_WORDS);
        }
        key
    }

    #[inline(always)]
    fn add_term(&mut self, lane: usize, term: Value, heap: &Heap) {
        if !term.is_var() {
            self.add(lane, term.functor());
            if term.has_args()
                && let inner = heap.arg(term, 0)
                && !inner.is_var()
            {
                self.add(lane + 1, inner.functor());
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, lane: usize, functor: Symbol) {
        let known = 0xFFFF << (16 * lane) & !HAS_WORDS;
        self.bits |= u64::from(functor.0) << (16 * lane) & known;
        self.known |= known;
    }

    #[inline(always)]
    pub fn fits(&self, other: Key) -> bool {
        (self.bits ^ other.bits) & self.known & other.known == 0
    }
}

/// The clauses of a predicate by one functor.
pub(super) struct Column {
    /// The clauses that have the functor. Those in `open` are added on the first call with it.
    pub rows: FxHashMap<Symbol, (Range<u32>, bool)>,
    /// The clauses that have a variable there.
    pub open: Range<u32>,
}

impl Column {
    /// The clauses that a functor may match, unless they have yet to be put together.
    #[inline(always)]
    pub fn whole_row(&self, functor: Symbol) -> Option<Range<u32>> {
        match self.rows.get(&functor) {
            Some((row, is_whole)) => is_whole.then(|| row.clone()),
            None => Some(self.open.clone()),
        }
    }
}
