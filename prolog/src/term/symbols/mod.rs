//! The table of functors and constants.

mod table;

use std::sync::Arc;

pub use table::Kind;
use table::{Key, MAX_SYMBOLS, Record, Table};

crate::index_type! {
    /// A name with its arity, or a constant. `f/1` and `f/2` are two symbols.
    Symbol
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
const ENTRY: u32 = MAX_SYMBOLS;
const CLASS: u32 = 3 << 24;

impl Symbol {
    /// No term has it.
    pub const NONE: Symbol = Symbol(0);
    pub const CUT: Symbol = Symbol(FIRST_CHARACTER + '!' as u32);
    /// Two more that are in no table, to blank parts of terms out with.
    pub const BLANKS: [Symbol; 2] = [Symbol((4 << 24) - 1), Symbol((4 << 24) - 2)];

    /// Stands, as one word, for the words of the lexical entry with this rule index.
    pub fn entry(rule: usize) -> Symbol {
        Symbol(ENTRY | rule as u32)
    }

    #[inline]
    pub fn as_entry(self) -> Option<usize> {
        (self.0 & CLASS == ENTRY).then_some((self.0 & !ENTRY) as usize)
    }

    /// The functor of the goal that looks up a word of a class. Its arity is not [`WIDE`].
    pub fn class(class: usize) -> Symbol {
        Symbol(CLASS | class as u32)
    }

    pub fn as_class(self) -> Option<usize> {
        (self.0 & CLASS == CLASS).then_some((self.0 & !CLASS) as usize)
    }
}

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
            symbols.recent.find_or_add_integer(value.into(), 0);
        }
        for code in 0..SMALL as u8 {
            symbols.atom(char::from(code).encode_utf8(&mut [0; 4]));
        }
        // Most variables of forms have these names, which are then found in the first table.
        for letter in 'A'..='Z' {
            symbols.intern(Kind::FormVariable, letter.encode_utf8(&mut [0; 4]), 0);
        }
        symbols
    }
}

impl Symbols {
    #[inline(always)]
    pub fn intern(&mut self, kind: Kind, text: &str, arity: u16) -> Symbol {
        if kind == Kind::Integer
            && let Ok(value) = text.parse()
        {
            return self.integer(value);
        }
        let key = Key::new(kind, text.as_bytes(), arity);
        let first = self.frozen.records.len();
        let recent = || first as u32 + self.recent.find_or_add(key, (kind, text, arity), first);
        Symbol(self.frozen.find(key, text).unwrap_or_else(recent))
    }

    /// It is not for integers.
    #[inline(always)]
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
            _ => self.large_integer(value),
        }
    }

    #[inline(never)]
    fn large_integer(&mut self, value: i64) -> Symbol {
        let first = self.frozen.records.len();
        let recent = || first as u32 + self.recent.find_or_add_integer(value, first);
        Symbol(self.frozen.find_integer(value).unwrap_or_else(recent))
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

    pub fn reserve(&mut self, count: usize) {
        self.recent.reserve(count);
    }

    pub fn make_room(&mut self, most_bytes: usize) {
        self.recent.make_room(most_bytes);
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
        self.recent.bytes()
    }

    /// Makes the symbols of a new table shared. It does nothing the second time.
    pub fn freeze(&mut self) {
        if self.frozen.records.is_empty() {
            self.frozen = Arc::new(std::mem::take(&mut self.recent));
        }
    }
}
