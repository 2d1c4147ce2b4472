//! What clauses are indexed by.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::term::{Heap, Symbol, Terms, Value};

/// For each of a few arguments, the low bits of a constant, or of a functor and that of its first
/// argument. A call and a clause can match only if they agree in the bits that both know.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
pub(super) struct Key {
    bits: u64,
    known: u64,
}

pub(super) const KEYED: usize = 4;

/// The arguments that the keys of a predicate are made of.
#[derive(Clone, Copy)]
pub(super) struct Keyed {
    /// Those that it has come first.
    pub arguments: [u16; KEYED],
    /// Whether the last two arguments of some clause are one variable, as in a rule with no words.
    /// They are compared first, or the clause would cost a choice point, and an occurs check on all
    /// that it hands back.
    pub has_empty: bool,
}

impl Keyed {
    pub const NONE: Keyed = Keyed { arguments: [u16::MAX; KEYED], has_empty: false };
}

/// The bit that tells whether the last two arguments differ.
const HAS_WORDS: u64 = 1 << 63;

impl Key {
    pub const ANY: Key = Key { bits: 0, known: 0 };

    /// Each argument comes with its functors, and with whether it is compound.
    pub fn of_clause(arguments: [([Symbol; 2], bool); KEYED], is_empty: bool) -> Key {
        let mut key = Key { bits: 0, known: if is_empty { HAS_WORDS } else { 0 } };
        for (lane, ([outer, inner], has_args)) in arguments.into_iter().enumerate() {
            if outer != Symbol::NONE {
                key.add(lane, outer, has_args.then_some(inner));
            }
        }
        key
    }

    /// The arguments have their bindings followed.
    #[inline(always)]
    pub fn of_call(args: &[Value], keyed: &Keyed, heap: &Heap) -> Key {
        let mut key = Key::ANY;
        for (lane, &argument) in keyed.arguments.iter().enumerate() {
            let Some(&term) = args.get(usize::from(argument)) else { break };
            if !term.is_var() {
                key.add(lane, term.functor(), term.has_args().then(|| heap.arg(term, 0).functor()));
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
    fn add(&mut self, lane: usize, outer: Symbol, inner: Option<Symbol>) {
        let (bits, known) = match inner {
            None => (outer.0, 0xFFFF),
            Some(Symbol::NONE) => (outer.0, 0x7F),
            Some(inner) => (outer.0 & 0x7F | inner.0 << 7, 0xFFFF),
        };
        let known: u64 = known << (16 * lane) & !HAS_WORDS;
        self.bits |= u64::from(bits) << (16 * lane) & known;
        self.known |= known;
    }

    /// Whether it knows the argument that tells the clauses apart best.
    #[inline(always)]
    pub fn is_telling(&self) -> bool {
        self.known & 1 == 1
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
