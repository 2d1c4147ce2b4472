//! The tokeniser: from a sentence as people type it to a lattice of terminals, for both parsers.
//!
//! A text is cut into *pieces*, and a *token* is a terminal that covers some of them. Tokens may
//! overlap, as `café`, `crème` and `café crème` do. A way through them all is a *reading*.

use std::ops::Range;

use dcgen_syntax::{Terminals, read_term};
use smallvec::SmallVec;

use super::vocabulary::{Vocabulary, Words, composed, is_mark, lower_first, pieces};
use crate::budget::{MAX_OPEN_PIECE, MAX_READINGS};
use crate::grammar::Grammar;
use crate::prose;
use crate::search::Store;
use dcgen_prolog::term::{Kind, Symbol, TermSink};

/// The longest kind of number, as in `-1.5e-7`, has so many pieces.
const PIECES_OF_NUMBER: usize = 6;

/// How far the terminals may be from the text. Each allows all that those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Spelling {
    /// Split at white space, and nothing else.
    Verbatim,
    /// A constant may have spaces in it, and an accent may be encoded in either way.
    AsTyped,
    /// Marks at the ends of a word are terminals of their own: `(Mary?)`.
    Punctuated,
    /// A word of the grammar may have got a capital at the start of a sentence.
    Uncapitalised,
    /// Words are also cut at the marks inside them: `l'eau`.
    Split,
    /// The commas and full stops that [`prose::as_prose`] leaves out are put back.
    Restored,
    /// Any word may have got a capital, `4` may be an atom, and `the-det` a compound term.
    Guessed,
}

/// Position `n` is before piece `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token {
    pub start: usize,
    pub end: usize,
    pub word: Symbol,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Tokens {
    /// In bytes of the text.
    pub pieces: Vec<Range<usize>>,
    /// Sorted by start.
    pub list: Vec<Token>,
}

impl Tokens {
    pub fn starting_at(&self, position: usize) -> &[Token] {
        let rest = &self.list[self.list.partition_point(|token| token.start < position)..];
        &rest[..rest.iter().take_while(|token| token.start == position).count()]
    }

    /// The bytes of the text that a token covers.
    pub fn span(&self, token: Token) -> Range<usize> {
        self.pieces[token.start].start..self.pieces[token.end - 1].end
    }

    /// The terminals of the only reading, if each piece is one token.
    pub fn only_reading(&self) -> Option<Vec<Symbol>> {
        let is_piece = |(index, it): (usize, &Token)| it.start == index && it.end == index + 1;
        let is_chain =
            self.list.len() == self.pieces.len() && self.list.iter().enumerate().all(is_piece);
        is_chain.then(|| self.list.iter().map(|token| token.word).collect())
    }

    /// Whether some piece is in no token.
    pub fn has_gap(&self) -> bool {
        let mut reached = 0;
        for token in self.list.iter() {
            if token.start <= reached {
                reached = reached.max(token.end);
            }
        }
        reached < self.pieces.len()
    }

    /// The readings, and one more than [`MAX_READINGS`] if there are too many.
    pub fn readings(&self) -> Vec<Vec<Token>> {
        if self.pieces.is_empty() {
            return vec![Vec::new()];
        }
        // Leaving out dead ends first keeps the search in proportion to what it finds.
        let mut reaches_end = vec![false; self.pieces.len()];
        reaches_end.push(true);
        for token in self.list.iter().rev() {
            reaches_end[token.start] |= reaches_end[token.end];
        }
        let mut readings = Vec::new();
        let mut path = Vec::new();
        let mut choices = vec![self.starting_at(0).iter()];
        while let Some(choice) = choices.last_mut().filter(|_| readings.len() <= MAX_READINGS) {
            let Some(&token) = choice.find(|token| reaches_end[token.end]) else {
                choices.pop();
                path.pop();
                continue;
            };
            path.push(token);
            choices.push(self.starting_at(token.end).iter());
            if token.end == self.pieces.len() {
                readings.push(path.clone());
            }
        }
        readings
    }

    /// Allows some commas before each mark that absorbs them. Each gets an empty piece.
    fn restore_commas(&mut self, text: &str, comma: Symbol) {
        let old = std::mem::take(self);
        // For each old position, the new one that comes before its commas.
        let mut moved = vec![0];
        for piece in &old.pieces {
            if prose::absorbs_comma(&text[piece.clone()]) {
                let empty = piece.start..piece.start;
                self.pieces.extend(std::iter::repeat_n(empty, prose::MOST_COMMAS_ABSORBED));
            }
            self.pieces.push(piece.clone());
            moved.push(self.pieces.len());
        }
        for position in 0..old.pieces.len() {
            for start in moved[position]..moved[position + 1] {
                let tokens = old.starting_at(position).iter();
                self.list.extend(tokens.map(|it| Token { start, end: moved[it.end], ..*it }));
                if self.pieces[start].is_empty() {
                    self.list.push(Token { start, end: start + 1, word: comma });
                }
            }
        }
    }
}

/// The one reading of a text in a grammar of characters.
pub fn characters(grammar: &Grammar, store: &mut Store, text: &str) -> Vec<Symbol> {
    let as_atoms = grammar.terminals == Terminals::Chars;
    text.chars().map(|character| store.symbols.character(character, as_atoms)).collect()
}

pub(super) struct Tokeniser<'a> {
    pub grammar: &'a Grammar,
    pub vocabulary: &'a Vocabulary,
    pub store: &'a mut Store,
    pub text: &'a str,
    pub spelling: Spelling,
}

impl Tokeniser<'_> {
    pub fn run(&mut self, tokens: &mut Tokens) {
        tokens.list.clear();
        tokens.pieces.clear();
        self.cut(&mut tokens.pieces);
        for start in 0..tokens.pieces.len() {
            let piece = &self.text[tokens.pieces[start].clone()];
            let is_whole =
                self.spelling < Spelling::Split || is_boundary(&tokens.pieces, start + 1);
            match self.only_word(piece, is_whole) {
                Some(word) => tokens.list.push(Token { start, end: start + 1, word }),
                None => self.add_tokens(tokens, start),
            }
        }
        if self.spelling >= Spelling::Restored
            && !self.grammar.is_text()
            && let Some(&comma) = self.vocabulary.exactly(self.grammar, ",").first()
        {
            tokens.restore_commas(self.text, comma);
        }
    }

    fn cut(&self, found: &mut Vec<Range<usize>>) {
        let text = self.text;
        let is_verbatim = self.spelling == Spelling::Verbatim;
        if self.grammar.has_characters() || self.grammar.is_text() && !is_verbatim {
            found.extend(text.char_indices().map(|(at, it)| at..at + it.len_utf8()));
        } else if self.grammar.terminals == Terminals::Terms {
            cut_between_terms(text, found);
        } else if self.spelling >= Spelling::Split {
            *found = pieces(text);
        } else if self.spelling >= Spelling::Punctuated {
            between_spaces(text).for_each(|word| self.cut_off_marks(word, found));
        } else {
            found.extend(between_spaces(text));
        }
    }

    fn cut_off_marks(&self, whole: Range<usize>, found: &mut Vec<Range<usize>>) {
        let word = &self.text[whole.clone()];
        let has_marks = word.starts_with(is_mark) || word.ends_with(is_mark);
        if !has_marks || self.vocabulary.has(self.grammar, word) || numeral(word).is_some() {
            return found.push(whole);
        }
        let start = whole.end - word.trim_start_matches(is_mark).len();
        let end = start + word.trim_matches(is_mark).len();
        let marks = |run: Range<usize>| {
            let marks = pieces(&self.text[run.clone()]).into_iter();
            marks.map(move |mark| run.start + mark.start..run.start + mark.end)
        };
        found.extend(marks(whole.start..start));
        found.extend((start < end).then_some(start..end));
        found.extend(marks(end..whole.end));
    }

    /// The terminal of a piece at which no other token can start. This is the quick path.
    #[inline]
    fn only_word(&mut self, piece: &str, is_whole: bool) -> Option<Symbol> {
        match self.grammar.terminals {
            Terminals::Words if is_whole && self.spelling < Spelling::Guessed => {
                self.vocabulary.regular(self.grammar, piece)
            }
            Terminals::Words | Terminals::Pieces => None,
            Terminals::Terms => self.term(piece).or_else(|| Some(self.store.symbols.atom(piece))),
            _ => characters(self.grammar, self.store, piece).pop(),
        }
    }

    /// Adds the tokens that start at a position: the grammar's words first, and the longest first.
    fn add_tokens(&mut self, Tokens { pieces, list }: &mut Tokens, start: usize) {
        let whole = self.text;
        let longest = match self.spelling {
            Spelling::Verbatim => 1,
            _ if self.grammar.is_text() => self.vocabulary.longest.max(MAX_OPEN_PIECE),
            _ => self.vocabulary.longest.max(PIECES_OF_NUMBER),
        };
        let before = start.checked_sub(1).map(|before| &whole[pieces[before].clone()]);
        let may_have_capital = self.spelling >= Spelling::Uncapitalised
            && !self.grammar.is_text()
            && before.is_none_or(prose::may_precede_capital);
        let may_span_spaces =
            self.grammar.is_text() || self.vocabulary.may_go_on(&whole[pieces[start].clone()]);
        let ends = start + 1..=pieces.len().min(start + longest);
        let is_within_word = |&end: &usize| end == start + 1 || !is_boundary(pieces, end - 1);
        let mut ends = SmallVec::<[usize; 8]>::from_iter(
            ends.take_while(|end| may_span_spaces || is_within_word(end)),
        );
        if self.spelling == Spelling::Guessed && !self.grammar.is_text() {
            ends.extend(end_of_word(pieces, start).filter(|&end| end > start + longest));
        }
        let mut open = Vec::new();
        for &end in ends.iter().rev() {
            let text = &whole[pieces[start].start..pieces[end - 1].end];
            let lowered = may_have_capital.then(|| lower_first(text)).flatten();
            let mut known = self.known(text);
            let is_known = !known.is_empty();
            let may_respell = !is_known || self.spelling == Spelling::Guessed;
            if let Some(lowered) = lowered.as_deref().filter(|_| may_respell) {
                known.extend(self.known(lowered));
            }
            if may_respell && self.may_be_open_word(pieces, start..end) {
                let words = self.open_words(text, lowered.as_deref(), is_known).into_iter();
                let words = words.filter(|word| !known.contains(word));
                open.extend(words.map(|word| Token { start, end, word }));
            }
            list.extend(known.iter().map(|&word| Token { start, end, word }));
            // The full stop of `p.m.` may be that of the sentence as well.
            if self.spelling >= Spelling::Restored
                && !self.grammar.is_text()
                && prose::is_abbreviation(text)
            {
                list.extend(known.iter().map(|&word| Token { start, end: end - 1, word }));
            }
        }
        list.extend(open);
    }

    /// The number and the grammar's constants that a text stands for.
    fn known(&mut self, text: &str) -> Words {
        let (grammar, vocabulary) = (self.grammar, self.vocabulary);
        let mut words = vocabulary.exactly(grammar, text);
        if self.spelling > Spelling::Verbatim && !grammar.is_text() {
            let is_spaced_alike = |word: Symbol| {
                let own = grammar.symbols.text(word).split_whitespace();
                own.map(composed).eq(text.split_whitespace().map(composed))
            };
            words = vocabulary.alike(grammar, text);
            words.retain(|word| self.spelling >= Spelling::Split || is_spaced_alike(*word));
        }
        if let Some(kind) = numeral(text) {
            words.insert(0, self.store.symbols.intern(kind, text, 0));
        }
        words
    }

    /// Whether some pieces may be one word that no rule names, for a variable terminal to take.
    fn may_be_open_word(&self, pieces: &[Range<usize>], own: Range<usize>) -> bool {
        let span = pieces[own.start].start..pieces[own.end - 1].end;
        let text = &self.text[span.clone()];
        let ends_sentence = own.end == pieces.len() && text.ends_with(['.', '?', '!']);
        match self.spelling {
            Spelling::Verbatim => true,
            _ if self.grammar.is_text() => self.spelling == Spelling::Guessed,
            // In `I like rice.` the word is `rice`, unless nothing else fits.
            Spelling::AsTyped => own.len() == 1 && (text.len() == 1 || !ends_sentence),
            _ if own.len() == 1 => true,
            Spelling::Guessed if end_of_word(pieces, own.start) == Some(own.end) => true,
            _ => text.trim_matches(is_mark) == text && !text.contains(char::is_whitespace),
        }
    }

    fn open_words(&mut self, text: &str, lowered: Option<&str>, is_known: bool) -> Words {
        let symbols = &mut self.store.symbols;
        if self.spelling == Spelling::Verbatim || self.grammar.is_text() {
            return smallvec::smallvec![symbols.atom(text)];
        }
        let mut words: Words = smallvec::smallvec![symbols.atom(&composed(text))];
        if self.spelling == Spelling::Guessed {
            words.push(symbols.atom(text));
            words.extend(lowered.map(|lowered| symbols.atom(lowered)));
            if !is_known && text.contains(['-', '(']) {
                words.extend(self.term(text));
            }
            words.dedup();
        }
        words
    }

    /// A ground Prolog term as a terminal.
    fn term(&mut self, text: &str) -> Option<Symbol> {
        let tree = read_term(text, self.grammar.program.dialect()).ok()?;
        if tree.variable_count() > 0 {
            return None;
        }
        let term = TermSink::new(&mut self.store.heap, &mut self.store.symbols).read(tree.root());
        self.store.word(self.grammar, term, None)
    }
}

fn between_spaces(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.split_whitespace().map(move |word| {
        let start = word.as_ptr() as usize - text.as_ptr() as usize;
        start..start + word.len()
    })
}

/// Whether a position is at white space, or at an end of the text.
fn is_boundary(pieces: &[Range<usize>], at: usize) -> bool {
    at == 0 || at == pieces.len() || pieces[at - 1].end < pieces[at].start
}

/// The next boundary, if this position is one.
fn end_of_word(pieces: &[Range<usize>], start: usize) -> Option<usize> {
    is_boundary(pieces, start).then(|| (start + 1..).find(|&end| is_boundary(pieces, end)))?
}

/// Cuts at the white space that is outside quotes and brackets.
fn cut_between_terms(text: &str, found: &mut Vec<Range<usize>>) {
    let mut depth = 0usize;
    for (kind, span) in dcgen_syntax::tokens(text) {
        let span = span.range();
        let token = &text[span.clone()];
        // Prolog would read `3 4` as a number with its digits in groups.
        let may_have_groups = kind == dcgen_syntax::Token::Number && !token.contains('\'');
        let parts = match kind {
            dcgen_syntax::Token::Comment => continue,
            _ if may_have_groups => between_spaces(token).collect(),
            _ => Vec::from_iter(std::iter::once(0..token.len())),
        };
        for part in parts.into_iter().map(|it| span.start + it.start..span.start + it.end) {
            match found.last_mut() {
                Some(term) if depth > 0 || term.end == part.start => term.end = part.end,
                _ => found.push(part),
            }
        }
        // A bracket that stands alone is an atom.
        let is_inside_term = found.last().is_some_and(|term| term.start < span.start);
        match token {
            "(" | "[" | "{" if is_inside_term => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
}

/// The kind of number that is printed exactly so, if any is.
fn numeral(text: &str) -> Option<Kind> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    if !digits.starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return (!digits.starts_with('0') || text == "0").then_some(Kind::Integer);
    }
    let float: f64 = text.parse().ok()?;
    (format!("{float:?}") == text).then_some(Kind::Float)
}
