//! From a sentence as people type it to a lattice of the grammar's words.
//!
//! Text falls into pieces: runs of letters and digits, and single marks. A word of the grammar
//! matches pieces whatever the spaces between them, so `Mary?` is two words and `café crème` one.

use std::ops::Range;

use dcgen_syntax::Terminals;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Lexis;
use super::backbone::{Backbone, Label, LabelId, is_preterminal};
use crate::grammar::{Grammar, RuleId};
use dcgen_prolog::term::{Kind, Symbol, Symbols};

/// A word that a variable stands for has at most this many pieces.
const MAX_PIECES_OF_ANY_WORD: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// A word in a phrasal rule, which needs no unification.
    Literal,
    Entry(RuleId),
    Constant(Symbol),
}

/// A word from one position to a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub start: u32,
    pub end: u32,
    pub label: LabelId,
    pub meaning: Meaning,
}

pub(super) struct Lattice {
    /// In bytes of the sentence. Position `n` is before piece `n`.
    pub pieces: Vec<Range<usize>>,
    /// Sorted by start.
    pub edges: Vec<Edge>,
}

pub(super) struct Vocabulary {
    /// By their pieces, with a space after each.
    words: FxHashMap<Box<str>, SmallVec<[(LabelId, Meaning); 2]>>,
    most_pieces: usize,
    any_word: Option<LabelId>,
}

pub(super) fn pieces(text: &str, characters: bool) -> Vec<Range<usize>> {
    let is_mark =
        |it: char| it.is_ascii_punctuation() && it != '_' || "¿¡«»„“”‘’…–—。，、？！".contains(it);
    let (mut pieces, mut goes_on): (Vec<Range<usize>>, _) = (Vec::new(), false);
    for (start, character) in text.char_indices() {
        let is_letter = !characters
            && (character.is_ascii_alphanumeric()
                || !character.is_whitespace() && !is_mark(character));
        match pieces.last_mut() {
            Some(last) if goes_on && is_letter => last.end = start + character.len_utf8(),
            _ if character.is_whitespace() && !characters => {}
            _ => pieces.push(start..start + character.len_utf8()),
        }
        goes_on = is_letter;
    }
    pieces
}

fn add_piece(key: &mut String, piece: &str) {
    key.push_str(if piece == "’" { "'" } else { piece });
    key.push(' ');
}

/// The same for any spacing of the same pieces.
pub(super) fn key_of(text: &str, pieces: &[Range<usize>]) -> String {
    let mut key = String::new();
    pieces.iter().for_each(|piece| add_piece(&mut key, &text[piece.clone()]));
    key
}

/// Whether a piece starts a sentence, and so may have a capital that its word lacks.
pub(super) fn may_be_capital(sentence: &str, pieces: &[Range<usize>], piece: usize) -> bool {
    let before = piece.checked_sub(1).map(|before| &sentence[pieces[before].clone()]);
    matches!(
        before,
        None | Some("." | "?" | "!" | "¿" | "¡" | "\"" | "«" | "“" | "(" | "[" | "{" | "'")
    )
}

pub(super) fn lower_first(text: &str) -> Option<String> {
    let first = text.chars().next().filter(|first| first.is_uppercase())?;
    Some(first.to_lowercase().chain(text[first.len_utf8()..].chars()).collect())
}

impl Vocabulary {
    pub fn new(grammar: &Grammar, backbone: &Backbone) -> Self {
        let mut vocabulary = Vocabulary {
            words: FxHashMap::default(),
            most_pieces: 1,
            any_word: backbone.find(Label::AnyWord),
        };
        let mut add = |word: Symbol, label, meaning| {
            let text = grammar.symbols.sentence([word], grammar.is_text());
            let pieces = pieces(&text, grammar.is_text());
            vocabulary.most_pieces = vocabulary.most_pieces.max(pieces.len());
            vocabulary
                .words
                .entry(key_of(&text, &pieces).into())
                .or_default()
                .push((label, meaning));
        };
        for (index, label) in backbone.labels.iter().enumerate() {
            if let Label::Word(word) = *label {
                add(word, LabelId::new(index), Meaning::Literal);
            }
        }
        for (id, rule) in grammar.rules.iter().filter(|(_, rule)| is_preterminal(grammar, rule)) {
            if let (Some(phrase), Some(label)) =
                (rule.phrase, backbone.find(Label::Category(rule.predicate.symbol)))
            {
                add(phrase, label, Meaning::Entry(id));
            }
        }
        vocabulary
    }

    /// The words, with spaces between their pieces.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.keys().map(|key| key.trim_end())
    }

    pub fn lattice(
        &self,
        grammar: &Grammar,
        sentence: &str,
        symbols: &mut Symbols,
        lexis: &Lexis,
    ) -> Lattice {
        let pieces = pieces(sentence, grammar.is_text());
        let (mut edges, mut key) = (Vec::with_capacity(2 * pieces.len()), String::new());
        let is_capital = |piece: usize| {
            !grammar.is_text()
                && may_be_capital(sentence, &pieces, piece)
                && !lexis.has(grammar, &sentence[pieces[piece].clone()])
        };
        for start in 0..pieces.len() {
            let may_be_capital = is_capital(start);
            let mut add = |end: usize, label, meaning| {
                edges.push(Edge { start: start as u32, end: end as u32 + 1, label, meaning })
            };
            let mut lowered = None::<String>;
            key.clear();
            for end in start..pieces.len().min(start + self.most_pieces) {
                let piece = &sentence[pieces[end].clone()];
                match lower_first(piece).filter(|_| is_capital(end)) {
                    Some(small) => add_piece(lowered.get_or_insert_with(|| key.clone()), &small),
                    None => lowered.iter_mut().for_each(|it| add_piece(it, piece)),
                }
                add_piece(&mut key, piece);
                let known = [Some(key.as_str()), lowered.as_deref()]
                    .into_iter()
                    .filter_map(|key| self.words.get(key?));
                known.flatten().for_each(|&(label, meaning)| add(end, label, meaning));
            }
            let Some(label) = self.any_word else { continue };
            let most_pieces = match grammar.terminals {
                Terminals::Chars | Terminals::Codes => 1,
                Terminals::Pieces => 8 * MAX_PIECES_OF_ANY_WORD,
                Terminals::Words | Terminals::Terms => MAX_PIECES_OF_ANY_WORD,
            };
            for end in start..pieces.len().min(start + most_pieces) {
                let text = &sentence[pieces[start].start..pieces[end].end];
                let lowered = may_be_capital.then(|| lower_first(text)).flatten();
                for text in [Some(text), lowered.as_deref()].into_iter().flatten() {
                    constants(grammar, text, symbols)
                        .into_iter()
                        .for_each(|it| add(end, label, Meaning::Constant(it)));
                }
            }
        }
        Lattice { pieces, edges }
    }
}

/// What a variable word can be bound to for a text. With spaces in it, it has to be one of the grammar's.
fn constants(grammar: &Grammar, text: &str, symbols: &mut Symbols) -> SmallVec<[Symbol; 2]> {
    if let (true, Some(character)) = (grammar.has_characters(), text.chars().next()) {
        return smallvec::smallvec![
            symbols.character(character, grammar.terminals == Terminals::Chars)
        ];
    }
    let known = [Kind::Name, Kind::String]
        .into_iter()
        .filter_map(|kind| grammar.symbols.find(kind, text, 0));
    let mut constants: SmallVec<[Symbol; 2]> = known.collect();
    let has_final_mark = text.len() > 1 && text.ends_with(['.', '?', '!', ',']);
    match (text.parse::<i64>(), text.parse::<f64>()) {
        (Ok(integer), _) if integer.to_string() == text => constants.push(symbols.integer(integer)),
        (_, Ok(float)) if format!("{float:?}") == text && float.is_finite() => {
            constants.push(symbols.float(float))
        }
        _ if constants.is_empty() && !text.contains(char::is_whitespace) && !has_final_mark => {
            constants.push(symbols.atom(text))
        }
        _ => {}
    }
    constants
}
