//! The strings that scripts copy from and to. Each word has a space before it.

use dcgen_prolog::term::{Symbol, Symbols};

/// Text is copied in blocks of a fixed size, which need no call. What they copy too much is
/// overwritten later.
const BLOCK: usize = 48;
/// The room for one form. The grammar's words come after it, and stay.
const MAX_BYTES: usize = 1 << 16;
const MAX_STRINGS: usize = 1 << 12;

/// The words with a space before each, unless they have a control character.
pub(super) fn spelling(
    words: impl IntoIterator<Item = Symbol>,
    symbols: &Symbols,
) -> Option<String> {
    let mut text = String::new();
    words.into_iter().for_each(|word| symbols.spell(word, false, &mut text));
    (!text.contains(char::is_control)).then_some(text)
}

/// For each slot, the number of its first string.
pub(super) struct Bases([u32; Bases::SLOTS]);

impl Bases {
    pub const SLOTS: usize = 8;
    /// The slots of the rules' own words, of the entries of the form's functor, and of the first
    /// argument that is generated.
    pub const RULES: u8 = 0;
    pub const ENTRIES: u8 = 1;
    pub const ARGUMENTS: u8 = 2;

    #[inline]
    pub fn new(entries: u32) -> Bases {
        let mut bases = Bases([0; _]);
        bases.set(Bases::ENTRIES, entries);
        bases
    }

    #[inline]
    pub fn get(&self, slot: u8) -> u32 {
        self.0[usize::from(slot) % Bases::SLOTS]
    }

    #[inline]
    pub fn set(&mut self, slot: u8, first: u32) {
        self.0[usize::from(slot) % Bases::SLOTS] = first;
    }
}

/// Adds a string of a slot to the string that is being made.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct CopyStep {
    pub slot: u8,
    pub string: u32,
    pub is_last: bool,
}

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    length: u32,
}

#[derive(Clone, Default)]
pub(super) struct Text {
    bytes: Vec<u8>,
    strings: Vec<Span>,
    /// How many of each the current form has used.
    length: u32,
    count: usize,
}

impl Text {
    pub fn new() -> Text {
        let (bytes, strings) = (vec![0; MAX_BYTES + 2 * BLOCK], vec![Span::default(); MAX_STRINGS]);
        Text { bytes, strings, length: 0, count: 0 }
    }

    #[inline]
    pub fn clear(&mut self) {
        (self.length, self.count) = (0, 0);
    }

    /// The number that the next kept string gets.
    pub fn next_kept(&self) -> u32 {
        self.strings.len() as u32
    }

    /// Adds a string for all forms to come, and returns its number.
    pub fn keep(&mut self, words: &[u8]) -> u32 {
        let start = self.bytes.len() - BLOCK;
        self.bytes.splice(start..start, words.iter().copied());
        self.strings.push(Span { start: start as u32, length: words.len() as u32 });
        self.strings.len() as u32 - 1
    }

    /// Makes new strings, and returns the number of the first, unless there is no room for them.
    #[inline(always)]
    pub fn run(&mut self, copies: &[CopyStep], bases: &Bases) -> Option<u32> {
        let (bytes, strings, first) = (&mut self.bytes[..], &mut self.strings[..], self.count);
        let (mut start, mut end, mut count) = (self.length, self.length, first);
        (count + copies.len() <= MAX_STRINGS).then_some(())?;
        for copy in copies {
            let span = strings[(bases.get(copy.slot) + copy.string) as usize];
            let (from, to) = (span.start as usize, end as usize);
            end += span.length;
            (end as usize <= MAX_BYTES).then_some(())?;
            bytes.copy_within(from..from + BLOCK, to);
            if span.length as usize > BLOCK {
                copy_rest(bytes, from, to..end as usize);
            }
            strings[count] = Span { start, length: end - start };
            count += usize::from(copy.is_last);
            start = if copy.is_last { end } else { start };
        }
        (self.length, self.count) = (end, count);
        Some(first as u32)
    }

    #[inline]
    pub fn string(&self, number: usize) -> &[u8] {
        let span = self.strings[number];
        &self.bytes[span.start as usize..][..span.length as usize]
    }

    /// Some strings, each once and without its first space.
    #[inline]
    pub fn distinct(&self, numbers: std::ops::Range<usize>) -> impl Iterator<Item = &[u8]> {
        let all = &self.strings[numbers];
        let bytes = |span: &Span| &self.bytes[span.start as usize..][..span.length as usize];
        let is_new = move |&(index, span): &(usize, &Span)| {
            !all[..index]
                .iter()
                .any(|other| other.length == span.length && bytes(other) == bytes(span))
        };
        all.iter()
            .enumerate()
            .filter(is_new)
            .map(move |(_, span)| bytes(span).get(1..).unwrap_or_default())
    }
}

/// The blocks of a string after its first.
#[inline(always)]
fn copy_rest(bytes: &mut [u8], mut from: usize, mut to: std::ops::Range<usize>) {
    while to.start + BLOCK < to.end {
        (from, to.start) = (from + BLOCK, to.start + BLOCK);
        bytes.copy_within(from..from + BLOCK, to.start);
    }
}
