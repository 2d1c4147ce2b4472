//! The constants of a grammar, found by the text that people type for them.

use std::borrow::Cow;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::grammar::{Grammar, ItemKind};
use dcgen_prolog::term::{Kind, Symbol};

/// The terminals that one stretch of text can stand for.
pub(super) type Words = SmallVec<[Symbol; 2]>;

/// Any constant in a rule counts as a word, since a goal may take the words from facts.
#[derive(Default)]
pub(super) struct Vocabulary {
    constants: FixedBitSet,
    /// The constants with marks, spaces or decomposed accents, by their [`key`].
    by_key: FxHashMap<String, Words>,
    /// The texts that may stand for something other than their own atom: they are also a string or
    /// a decomposed constant, or they begin a longer constant.
    irregular: FxHashSet<String>,
    /// The most [`pieces`] of a constant, or characters if terminals have no spaces between them.
    pub longest: usize,
    /// Whether some rule has a variable for a terminal.
    pub has_open_words: bool,
    /// Whether some rule has a terminal that leaves no trace in a sentence.
    pub has_silent_words: bool,
}

/// Whether a terminal leaves no trace in a sentence.
pub(super) fn is_silent(grammar: &Grammar, word: Symbol) -> bool {
    let text = grammar.symbols.text(word);
    if grammar.is_text() { text.is_empty() } else { text.trim().is_empty() }
}

pub(super) fn is_mark(character: char) -> bool {
    character.is_ascii_punctuation() && character != '_'
        || !character.is_ascii() && "¿¡«»„“”‘’…–—。，、？！".contains(character)
}

/// The runs of letters and digits in a text, and its single marks. A run ends before `n't`.
pub(super) fn pieces(text: &str) -> Vec<Range<usize>> {
    let mut pieces: Vec<Range<usize>> = Vec::new();
    let mut is_in_run = false;
    for (start, character) in text.char_indices() {
        let end = start + character.len_utf8();
        let is_letter = !character.is_whitespace() && !is_mark(character);
        let is_negation = text[start..].starts_with("n't") || text[start..].starts_with("n’t");
        match pieces.last_mut() {
            Some(run) if is_in_run && is_letter && !is_negation => run.end = end,
            _ if character.is_whitespace() => {}
            _ => pieces.push(start..end),
        }
        is_in_run = is_letter;
    }
    pieces
}

/// A text in which each accent is one character with its letter.
pub(super) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect() }
}

pub(super) fn lower_first(text: &str) -> Option<String> {
    let first = text.chars().next().filter(|first| first.is_uppercase())?;
    Some(first.to_lowercase().chain(text[first.len_utf8()..].chars()).collect())
}

/// The same for texts that differ only in their spaces, their apostrophes and how accents are encoded.
pub(super) fn key(text: &str) -> String {
    let text = composed(text).replace('’', "'");
    Vec::from_iter(pieces(&text).into_iter().map(|piece| &text[piece])).join(" ")
}

impl Vocabulary {
    pub fn new(grammar: &Grammar) -> Vocabulary {
        let symbols = &grammar.symbols;
        let mut vocabulary = Vocabulary::default();
        vocabulary.constants.grow(symbols.count());
        for (_, rule) in grammar.rules.iter() {
            let constants = rule.terms.cells().iter().filter(|cell| cell.is_constant());
            for constant in constants.filter_map(|cell| cell.symbol()) {
                vocabulary.add(grammar, constant);
            }
            for (_, word) in rule.items().filter(|(item, _)| item.kind == ItemKind::Word) {
                match word.symbol() {
                    Some(word) => vocabulary.has_silent_words |= is_silent(grammar, word),
                    None => {
                        vocabulary.has_open_words |= grammar.analysis.is_reachable(rule.predicate)
                    }
                }
            }
        }
        vocabulary
    }

    fn add(&mut self, grammar: &Grammar, constant: Symbol) {
        let kind = grammar.symbols.kind(constant);
        let is_number = matches!(kind, Kind::Integer | Kind::Float);
        if is_number || constant.index() >= self.constants.len() {
            return;
        }
        if self.constants.put(constant.index()) {
            return;
        }
        let text = grammar.symbols.text(constant);
        if grammar.is_text() {
            self.longest = self.longest.max(text.chars().count());
            return;
        }
        let is_composed = composed(text) == text;
        let has_space = text.contains(char::is_whitespace);
        if kind != Kind::Name || has_space || !is_composed {
            self.irregular.extend(composed(text).split_whitespace().next().map(str::to_owned));
        }
        if has_space || !is_composed || text.contains(is_mark) {
            let key = key(text);
            self.longest = self.longest.max(key.split(' ').count());
            self.irregular.extend(key.split_once(' ').map(|(first, _)| first.to_owned()));
            self.by_key.entry(key).or_default().push(constant);
        }
    }

    /// The atom of a text that can be no other terminal, nor the start of one. Most words are such.
    #[inline]
    pub fn regular(&self, grammar: &Grammar, text: &str) -> Option<Symbol> {
        let may_be_number = text.starts_with(|first: char| first.is_ascii_digit() || first == '-');
        if may_be_number || !self.irregular.is_empty() && self.irregular.contains(text) {
            return None;
        }
        let atom = grammar.symbols.find(Kind::Name, text, 0)?;
        self.constants.contains(atom.index()).then_some(atom)
    }

    /// Whether a constant that starts with this piece may go on after white space.
    pub fn may_go_on(&self, piece: &str) -> bool {
        let is_first = |text: &str| {
            self.irregular.contains(&*composed(text)) || text == "’" && self.irregular.contains("'")
        };
        !self.by_key.is_empty()
            && (is_first(piece) || lower_first(piece).is_some_and(|it| is_first(&it)))
    }

    /// The constants that have exactly this text.
    pub fn exactly(&self, grammar: &Grammar, text: &str) -> Words {
        let kinds = [Kind::Name, Kind::String, Kind::Nil].into_iter();
        let found = kinds.filter_map(|kind| grammar.symbols.find(kind, text, 0));
        found.filter(|constant| self.constants.contains(constant.index())).collect()
    }

    pub fn has(&self, grammar: &Grammar, text: &str) -> bool {
        !self.exactly(grammar, text).is_empty()
    }

    /// The constants that have the same [`key`] as a text.
    pub fn alike(&self, grammar: &Grammar, text: &str) -> Words {
        let mut words = self.exactly(grammar, &composed(text));
        if !self.by_key.is_empty() && !text.bytes().all(|it| it.is_ascii_alphanumeric()) {
            let others = self.by_key.get(&key(text)).into_iter().flatten();
            let others = Words::from_iter(others.copied().filter(|it| !words.contains(it)));
            words.extend(others);
        }
        words
    }
}
