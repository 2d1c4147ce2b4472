//! The table of functors and constants.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;

use super::value::{WIDE, WIDE_STEP};
use crate::common::limits::{leap, room_for};

crate::index_type! {
    /// A name with its arity, or a constant. `f/1` and `f/2` are two symbols.
    Symbol
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An atom or a functor.
    Name,
    /// `[]`, which is not the atom `'[]'`.
    Nil,
    /// Its text is decimal, and may not fit 64 bits.
    Integer,
    Float,
    String,
    /// A variable of an input form, which counts as a constant.
    FormVariable,
}

macro_rules! well_known {
    ($($constant:ident $text:literal $arity:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum WellKnown { NIL = 1, $($constant,)* }
        impl Symbol {
            pub const NIL: Symbol = Symbol(WellKnown::NIL as u32);
            $(pub const $constant: Symbol = Symbol(WellKnown::$constant as u32);)*
        }
        const WELL_KNOWN: &[(&str, u16)] = &[$(($text, $arity),)*];
    };
}

well_known! {
    EMPTY "" 0, CONS "[|]" 2, AND "," 2, OR ";" 2, BAR "|" 2, IF "->" 2, SOFT_IF "*->" 2,
    NOT "\\+" 1, CURLY "{}" 1, EQUALS "=" 2, UNIV "=.." 2, TRUE "true" 0, FAIL "fail" 0,
    COLON ":" 2, NECK ":-" 2, ARROW "-->" 2, SINGLE_SIDED "=>" 2, PLUS "+" 2, MINUS "-" 2, TIMES "*" 2,
}

/// The integers below this, and the atoms of one character with such a code, have fixed symbols.
const SMALL: u32 = 128;
const FIRST_INTEGER: u32 = 2 + WELL_KNOWN.len() as u32;
const FIRST_CHARACTER: u32 = FIRST_INTEGER + SMALL;

/// Symbols from here up are in no table: they stand for lexical entries and word classes.
const ENTRY: u32 = 2 << 24;
const CLASS: u32 = 3 << 24;

impl Symbol {
    /// No term has it.
    pub const NONE: Symbol = Symbol(0);
    pub const CUT: Symbol = Symbol(FIRST_CHARACTER + '!' as u32);
    /// Two more that are in no table, to blank parts of terms out with.
    pub const BLANKS: [Symbol; 2] = [Symbol((4 << 24) - 1), Symbol((4 << 24) - 2)];

    /// Stands, as one word, for the words of the lexical entry with this rule index.
    pub(crate) fn entry(rule: usize) -> Symbol {
        Symbol(ENTRY | rule as u32)
    }

    #[inline]
    pub(crate) fn as_entry(self) -> Option<usize> {
        (self.0 & CLASS == ENTRY).then_some((self.0 & !ENTRY) as usize)
    }

    /// The functor of the goal that looks up a word of a class. Its arity is not [`WIDE`].
    pub(crate) fn class(class: usize) -> Symbol {
        Symbol(CLASS | class as u32)
    }

    pub fn as_class(self) -> Option<usize> {
        (self.0 & CLASS == CLASS).then_some((self.0 & !CLASS) as usize)
    }
}

#[derive(Clone, Copy)]
struct Record {
    start: u32,
    length: u32,
    arity: u16,
    kind: Kind,
}

#[derive(Clone, Default)]
struct Table {
    /// Each name has a space before it, so that one copy puts a word into a sentence.
    text: String,
    records: Vec<Record>,
    by_name: HashTable<(Key, u32)>,
}

/// A symbol's kind, arity and length, and the ends of its name: all of a name of up to 16 bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(Rust, packed(4))]
struct Key {
    ends: (u64, u64),
    shape: u32,
}

impl Key {
    #[inline(always)]
    fn new(kind: Kind, text: &[u8], arity: u16) -> Key {
        let ends = if let (Some(&first), Some(&last)) = (text.first_chunk(), text.last_chunk()) {
            let middle = if text.len() > 16 { rustc_hash::FxBuildHasher.hash_one(text) } else { 0 };
            (u64::from_le_bytes(first), u64::from_le_bytes(last) ^ middle)
        } else if let (Some(&first), Some(&last)) = (text.first_chunk(), text.last_chunk()) {
            (u32::from_le_bytes(first).into(), u32::from_le_bytes(last).into())
        } else if let (Some(&first), Some(&last)) = (text.first(), text.last()) {
            (u64::from(first) << 8 | u64::from(text[text.len() / 2]), last.into())
        } else {
            (0, 0)
        };
        Key {
            ends,
            shape: u32::from(arity) << 16 | (text.len().min(255) as u32) << 8 | kind as u32,
        }
    }

    #[inline(always)]
    fn hash(self) -> u64 {
        let product = u128::from(self.ends.0 ^ 0x243F_6A88_85A3_08D3)
            * u128::from(self.ends.1 ^ u64::from(self.shape) << 32 ^ 0x1319_8A2E_0370_7344);
        product as u64 ^ (product >> 64) as u64
    }
}

impl Record {
    #[inline]
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }
}

impl Table {
    #[inline(always)]
    fn find(&self, key: Key, text: &str) -> Option<u32> {
        if text.len() > 16 {
            return self.find_long(key, text);
        }
        self.by_name.find(key.hash(), |&(other, _)| other == key).map(|&(_, index)| index)
    }

    #[inline(never)]
    fn find_long(&self, key: Key, text: &str) -> Option<u32> {
        let is_it = |&(other, index): &(Key, u32)| {
            other == key && self.text[self.records[index as usize].range()] == *text
        };
        self.by_name.find(key.hash(), is_it).map(|&(_, index)| index)
    }

    /// `first` is the number of this table's first symbol.
    #[inline(never)]
    fn find_or_add(&mut self, key: Key, (kind, text, arity): Name<'_>, first: usize) -> u32 {
        self.find(key, text).unwrap_or_else(|| {
            self.text.push(' ');
            let (start, length) = (self.text.len() as u32, text.len() as u32);
            let record = Record { start, length, arity, kind };
            let skipped = usize::from(arity).wrapping_sub(first + self.records.len());
            let skipped = if arity < WIDE { 0 } else { skipped % usize::from(WIDE_STEP) };
            self.records.extend(std::iter::repeat_n(record, skipped + 1));
            assert!(first + self.records.len() <= ENTRY as usize, "more than {ENTRY} names");
            self.text.push_str(text);
            let index = self.records.len() as u32 - 1;
            self.by_name.insert_unique(key.hash(), (key, index), |(key, _)| key.hash());
            index
        })
    }
}

type Name<'a> = (Kind, &'a str, u16);

/// Interned symbols. A clone shares all that was there at the last [`Symbols::freeze`], so each
/// thread and each edit can have its own.
#[derive(Clone)]
pub struct Symbols {
    frozen: Arc<Table>,
    recent: Table,
    /// Some answers of [`Symbols::with_arity`], which `call/N` and `=..` ask all the time.
    namesakes: Box<[(Symbol, u16, Symbol); NAMESAKES]>,
}

const NAMESAKES: usize = 256;

impl Default for Symbols {
    fn default() -> Self {
        let namesakes = Box::new([(Symbol::NONE, 0, Symbol::NONE); NAMESAKES]);
        let mut symbols = Symbols { frozen: Arc::default(), recent: Table::default(), namesakes };
        symbols.intern(Kind::Nil, "", 0);
        symbols.intern(Kind::Nil, "[]", 0);
        for &(text, arity) in WELL_KNOWN {
            symbols.intern(Kind::Name, text, arity);
        }
        for value in 0..SMALL {
            symbols.intern(Kind::Integer, itoa::Buffer::new().format(value), 0);
        }
        for code in 0..SMALL as u8 {
            symbols.atom(char::from(code).encode_utf8(&mut [0; 4]));
        }
        symbols
    }
}

impl Symbols {
    #[inline(always)]
    pub fn intern(&mut self, kind: Kind, text: &str, arity: u16) -> Symbol {
        let key = Key::new(kind, text.as_bytes(), arity);
        let first = self.frozen.records.len();
        let recent = || first as u32 + self.recent.find_or_add(key, (kind, text, arity), first);
        Symbol(self.frozen.find(key, text).unwrap_or_else(recent))
    }

    #[inline]
    pub fn find(&self, kind: Kind, text: &str, arity: u16) -> Option<Symbol> {
        let key = Key::new(kind, text.as_bytes(), arity);
        let recent = || Some(self.frozen.records.len() as u32 + self.recent.find(key, text)?);
        self.frozen.find(key, text).or_else(recent).map(Symbol)
    }

    #[inline(always)]
    pub fn atom(&mut self, text: &str) -> Symbol {
        self.intern(Kind::Name, text, 0)
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Symbol {
        match u32::try_from(value) {
            Ok(small @ ..SMALL) => Symbol(FIRST_INTEGER + small),
            _ => self.intern(Kind::Integer, itoa::Buffer::new().format(value), 0),
        }
    }

    /// The value of an integer that fits 64 bits.
    #[inline]
    pub fn as_integer(&self, symbol: Symbol) -> Option<i64> {
        match symbol.0.wrapping_sub(FIRST_INTEGER) {
            small @ ..SMALL => Some(small.into()),
            _ if self.kind(symbol) == Kind::Integer => self.text(symbol).parse().ok(),
            _ => None,
        }
    }

    /// The character that a code, or an atom of one character, stands for.
    #[inline]
    pub fn as_character(&self, symbol: Symbol) -> Option<char> {
        let fixed = symbol.0.wrapping_sub(FIRST_INTEGER);
        if fixed < 2 * SMALL {
            return char::from_u32(fixed % SMALL);
        }
        let mut characters = self.text(symbol).chars();
        match (self.kind(symbol), self.arity(symbol)) {
            (Kind::Integer, _) => char::from_u32(self.as_integer(symbol)?.try_into().ok()?),
            (Kind::Name, 0) => characters.next().filter(|_| characters.next().is_none()),
            _ => None,
        }
    }

    pub fn float(&mut self, value: f64) -> Symbol {
        self.intern(Kind::Float, &format!("{value:?}"), 0)
    }

    /// A character as a one-letter atom, or as its code.
    #[inline]
    pub fn character(&mut self, character: char, as_atom: bool) -> Symbol {
        if as_atom && character.is_ascii() {
            Symbol(FIRST_CHARACTER + u32::from(character))
        } else if as_atom {
            self.atom(character.encode_utf8(&mut [0; 4]))
        } else {
            self.integer(u32::from(character).into())
        }
    }

    /// Adds a terminal to a text: after a space, or, in a grammar of characters, as the character
    /// that it is the code of.
    #[inline(always)]
    pub fn spell(&self, word: Symbol, characters: bool, text: &mut String) {
        let (table, record) = self.record(word);
        if characters {
            match self.as_character(word) {
                Some(character) => text.push(character),
                None => text.push_str(self.text(word)),
            }
        } else if record.length > 0 {
            text.push_str(&table.text[record.start as usize - 1..record.range().end]);
        }
    }

    pub fn sentence(&self, words: impl IntoIterator<Item = Symbol>, characters: bool) -> String {
        let mut text = String::new();
        words.into_iter().for_each(|word| self.spell(word, characters, &mut text));
        text.get(usize::from(!characters)..).unwrap_or_default().to_owned()
    }

    /// The symbol with the same name and another arity.
    #[inline]
    pub fn with_arity(&mut self, symbol: Symbol, arity: u16) -> Symbol {
        let place = (symbol.index() + 37 * usize::from(arity)) % NAMESAKES;
        if (self.namesakes[place].0, self.namesakes[place].1) != (symbol, arity) {
            self.namesakes[place] = (symbol, arity, self.namesake(symbol, arity));
        }
        self.namesakes[place].2
    }

    #[inline(never)]
    fn namesake(&mut self, symbol: Symbol, arity: u16) -> Symbol {
        self.find(Kind::Name, self.text(symbol), arity).unwrap_or_else(|| {
            let name = self.text(symbol).to_owned();
            self.intern(Kind::Name, &name, arity)
        })
    }

    #[inline]
    fn record(&self, symbol: Symbol) -> (&Table, Record) {
        const INTERNAL: Record = Record { start: 0, length: 0, arity: 0, kind: Kind::Name };
        match self.frozen.records.get(symbol.index()) {
            Some(&record) => (&self.frozen, record),
            None => {
                let record = self.recent.records.get(symbol.index() - self.frozen.records.len());
                (&self.recent, record.copied().unwrap_or(INTERNAL))
            }
        }
    }

    /// The name or the constant as it stands in a sentence: without quotes.
    #[inline]
    pub fn text(&self, symbol: Symbol) -> &str {
        let (table, record) = self.record(symbol);
        &table.text[record.range()]
    }

    pub fn kind(&self, symbol: Symbol) -> Kind {
        self.record(symbol).1.kind
    }

    pub fn arity(&self, symbol: Symbol) -> u16 {
        self.record(symbol).1.arity
    }

    /// The symbol as Prolog programmers name it: `sleep/1`, or `john` for a constant.
    pub fn describe(&self, symbol: Symbol) -> String {
        match self.arity(symbol) {
            0 => self.text(symbol).to_owned(),
            arity => format!("{}/{arity}", self.text(symbol)),
        }
    }

    /// One more than the highest symbol.
    pub fn count(&self) -> usize {
        self.frozen.records.len() + self.recent.records.len()
    }

    /// Makes room for so many more at once. A table that grows step by step leaves its old room behind.
    pub fn reserve(&mut self, count: usize) {
        self.recent.records.reserve(count);
        self.recent.by_name.reserve(count, |(key, _)| key.hash());
    }

    pub fn make_room(&mut self, most_bytes: usize) {
        let Table { text, records, .. } = &mut self.recent;
        leap(records, most_bytes);
        _ = text.try_reserve_exact(room_for(text.len(), text.capacity(), most_bytes));
    }

    /// Whether goals had better make no more.
    pub fn is_nearly_full(&self) -> bool {
        self.count() > ENTRY as usize / 4 * 3
    }

    /// How many symbols a clone has to copy.
    pub fn unshared(&self) -> usize {
        self.recent.records.len()
    }

    /// The memory that the unshared symbols take.
    pub fn unshared_bytes(&self) -> usize {
        self.recent.text.len() + self.unshared() * (size_of::<Record>() + 3 * size_of::<Key>())
    }

    /// Makes the symbols of a new table shared. It does nothing the second time.
    pub fn freeze(&mut self) {
        if self.frozen.records.is_empty() {
            self.frozen = Arc::new(std::mem::take(&mut self.recent));
        }
    }
}
