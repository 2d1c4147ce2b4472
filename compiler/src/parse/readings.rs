//! From a sentence as people type it to the lists of terminals that the machine is to try.
//!
//! The *plain* readings split it at white space, and join what the grammar has as one word. The
//! others also split words at marks, so that `Mary?` is two. They are tried if no plain one has a form.

use std::ops::Range;
use std::sync::OnceLock;

use dcgen_syntax::{Terminals, Token, read_term, tokens};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::words::{key_of, lower_first, may_be_capital, pieces};
use crate::grammar::Grammar;
use crate::search::Store;
use dcgen_prolog::term::{Kind, Symbol, TermSink, Value};

/// No more readings of one sentence are tried.
const MAX_READINGS: usize = 512;

#[derive(Clone, Debug, Default)]
pub(super) struct Reading {
    pub words: Vec<Symbol>,
    /// Where each word is in the sentence. It is empty for characters.
    pub spans: Vec<Range<usize>>,
}

/// What the readings need to know of a grammar.
#[derive(Default)]
pub(super) struct Lexis {
    /// The constants of several pieces by those pieces, and the most pieces that one has.
    long: OnceLock<(ByPieces, usize)>,
    /// The first words of the constants that have a space.
    openers: OnceLock<FxHashSet<String>>,
    used: OnceLock<FxHashSet<Symbol>>,
    pub guide: OnceLock<std::sync::Arc<crate::sample::Guide>>,
}

type ByPieces = FxHashMap<String, SmallVec<[Symbol; 1]>>;

/// A word, and the number of the piece after it.
type Edge = (Symbol, usize);

fn constants(grammar: &Grammar) -> impl Iterator<Item = (Symbol, &str)> {
    let symbols = &grammar.symbols;
    let all = (0..symbols.count()).map(Symbol::new);
    all.filter(|&it| {
        symbols.arity(it) == 0 && matches!(symbols.kind(it), Kind::Name | Kind::String)
    })
    .map(|it| (it, symbols.text(it)))
}

impl Lexis {
    /// Whether some rule has a constant of this text. Each character has a symbol in any case.
    pub fn has(&self, grammar: &Grammar, text: &str) -> bool {
        let used = || {
            grammar
                .rules
                .iter()
                .flat_map(|(_, it)| it.terms.cells())
                .filter_map(|it| it.symbol())
                .collect()
        };
        let mut found = [Kind::Name, Kind::String]
            .into_iter()
            .filter_map(|kind| grammar.symbols.find(kind, text, 0));
        found.any(|symbol| text.len() > 1 || self.used.get_or_init(used).contains(&symbol))
    }

    /// The one plain reading of most sentences, or else `false`.
    #[inline]
    pub fn read_plainly(
        &self,
        grammar: &Grammar,
        store: &mut Store,
        sentence: &str,
        words: &mut Vec<Symbol>,
    ) -> bool {
        words.clear();
        if grammar.has_characters() {
            let as_atoms = grammar.terminals == Terminals::Chars;
            words.extend(sentence.chars().map(|it| store.symbols.character(it, as_atoms)));
            return true;
        }
        let openers = self.openers.get_or_init(|| {
            let spaced = constants(grammar).filter(|it| it.1.contains(' '));
            let terminals: FxHashSet<Symbol> = spaced.map(|it| it.0).collect();
            let rules = grammar.rules.iter().filter(|_| !terminals.is_empty());
            let used = rules
                .flat_map(|(_, it)| it.terms.cells())
                .filter_map(|it| it.symbol())
                .filter(|it| terminals.contains(it));
            used.filter_map(|it| grammar.symbols.text(it).split_whitespace().next())
                .map(str::to_lowercase)
                .collect()
        });
        grammar.terminals == Terminals::Words
            && sentence.split_ascii_whitespace().all(|word| {
                // A numeral that the grammar has as an atom may be either.
                let is_numeral = word.as_bytes()[0].is_ascii_digit();
                if is_numeral && self.has(grammar, word) {
                    return false;
                }
                let known = grammar.symbols.find(Kind::Name, word, 0).filter(|_| !is_numeral);
                let is_capital = word.len() == 1 && word.as_bytes()[0].is_ascii_uppercase();
                let symbol = known
                    .filter(|_| !is_capital || self.has(grammar, word))
                    .or_else(|| number(store, word))
                    .or_else(|| {
                        let is_new = word.bytes().all(|it| it.is_ascii_lowercase())
                            && grammar.symbols.find(Kind::String, word, 0).is_none();
                        is_new.then(|| store.symbols.atom(word))
                    });
                words.extend(symbol);
                symbol.is_some() && (openers.is_empty() || !openers.contains(&word.to_lowercase()))
            })
    }

    /// The plain readings, and the others.
    pub fn readings(
        &self,
        grammar: &Grammar,
        store: &mut Store,
        sentence: &str,
        as_split: bool,
    ) -> [Vec<Reading>; 2] {
        if grammar.has_characters() {
            let mut reading = Reading::default();
            self.read_plainly(grammar, store, sentence, &mut reading.words);
            return [vec![reading], Vec::new()];
        } else if grammar.terminals == Terminals::Terms {
            return [vec![terms(grammar, store, sentence)], Vec::new()];
        }
        let is_text = grammar.is_text();
        let chunks = sentence
            .split_whitespace()
            .map(|it| it.as_ptr() as usize - sentence.as_ptr() as usize..)
            .zip(sentence.split_whitespace());
        let pieces = if as_split {
            chunks.map(|(at, it)| at.start..at.start + it.len()).collect()
        } else {
            pieces(sentence, is_text)
        };
        let edges: Vec<[Vec<Edge>; 2]> = (0..pieces.len())
            .map(|start| self.edges(grammar, store, sentence, &pieces, (start, as_split)))
            .collect();
        let plain = paths(&pieces, |start| edges[start][0].clone());
        let mut others = paths(&pieces, |start| edges[start].concat());
        others.retain(|other| plain.iter().all(|it| it.words != other.words));
        [plain, others]
    }

    /// The plain words that start at a piece, and the others.
    fn edges(
        &self,
        grammar: &Grammar,
        store: &mut Store,
        sentence: &str,
        pieces: &[Range<usize>],
        (start, as_split): (usize, bool),
    ) -> [Vec<Edge>; 2] {
        let (long, most) = self.long.get_or_init(|| {
            let (mut long, mut most) = (FxHashMap::<String, SmallVec<_>>::default(), 1);
            for (symbol, text) in constants(grammar)
                .filter(|it| grammar.is_text() || !it.1.chars().all(char::is_alphanumeric))
            {
                let own = super::words::pieces(text, grammar.is_text());
                most = most.max(own.len());
                long.entry(key_of(text, &own)).or_default().push(symbol);
            }
            (long, most)
        });
        let is_end = |end: usize| {
            grammar.is_text() || pieces.get(end).is_none_or(|next| next.start > pieces[end - 1].end)
        };
        let (mut edges, is_start) = ([Vec::new(), Vec::new()], start == 0 || is_end(start));
        let chunk_end = (start + 1..=pieces.len()).find(|&end| is_end(end)).unwrap_or(pieces.len());
        let last = if grammar.is_text() {
            pieces.len().min(start + 64.max(*most))
        } else {
            chunk_end.max(pieces.len().min(start + most))
        };
        for end in (start + 1..=if as_split { chunk_end } else { last }).rev() {
            let text = &sentence[pieces[start].start..pieces[end - 1].end];
            let lowered =
                (!as_split && !grammar.is_text() && may_be_capital(sentence, pieces, start))
                    .then(|| lower_first(text))
                    .flatten();
            let known = |text: &str| -> SmallVec<[Symbol; 2]> {
                let own = [Kind::Name, Kind::String]
                    .into_iter()
                    .filter_map(|kind| grammar.symbols.find(kind, text, 0));
                let own = own.filter(|_| self.has(grammar, text));
                let key = key_of(text, &super::words::pieces(text, grammar.is_text()));
                let mut all: SmallVec<[Symbol; 2]> = own
                    .chain(long.get(&key).into_iter().flatten().copied().filter(|_| text.len() > 1))
                    .collect();
                all.dedup();
                all
            };
            let mut words = known(text);
            if let (true, Some(lowered)) = (words.is_empty(), &lowered) {
                words = known(lowered);
            }
            let is_plain = is_start && is_end(end);
            let number = number(store, text).filter(|_| !words.contains(&Symbol::NIL));
            edges[usize::from(!is_plain)]
                .extend(number.into_iter().chain(words.iter().copied()).map(|word| (word, end)));
            if words.is_empty()
                && (grammar.is_text() || end <= chunk_end && (is_plain || end == start + 1))
            {
                let is_first = is_plain && number.is_none() && !grammar.is_text();
                edges[usize::from(!is_first)].push((store.symbols.atom(text), end));
                edges[1].extend(lowered.map(|it| (store.symbols.atom(&it), end)));
                edges[usize::from(!is_plain)].extend(
                    text.contains(['-', '('])
                        .then(|| term(grammar, store, text))
                        .flatten()
                        .map(|it| (it, end)),
                );
            }
        }
        edges.iter_mut().for_each(Vec::dedup);
        edges
    }
}

fn number(store: &mut Store, text: &str) -> Option<Symbol> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    digits.starts_with(|it: char| it.is_ascii_digit()).then_some(())?;
    match (digits.bytes().all(|it| it.is_ascii_digit()), text.parse::<f64>()) {
        (true, _) if !digits.starts_with('0') || text == "0" => {
            Some(store.symbols.intern(Kind::Integer, text, 0))
        }
        (false, Ok(float)) if format!("{float:?}") == text => Some(store.symbols.float(float)),
        _ => None,
    }
}

/// A ground Prolog term as a word.
fn term(grammar: &Grammar, store: &mut Store, text: &str) -> Option<Symbol> {
    let tree =
        read_term(text, grammar.program.dialect()).ok().filter(|it| it.variable_count() == 0)?;
    let term: Value = TermSink::new(&mut store.heap, &mut store.symbols).read(tree.root());
    store.word(grammar, term, None)
}

/// Terms with white space between them. What is no term is an atom.
fn terms(grammar: &Grammar, store: &mut Store, sentence: &str) -> Reading {
    let (mut reading, mut depth, mut spans) =
        (Reading::default(), 0usize, Vec::<Range<usize>>::new());
    for (_, span) in tokens(sentence).filter(|it| it.0 != Token::Comment) {
        let (span, text) = (span.range(), &sentence[span.range()]);
        match spans.last_mut() {
            Some(last) if depth > 0 || last.end == span.start => last.end = span.end,
            _ => spans.push(span.clone()),
        }
        let is_inside = spans.last().is_some_and(|last| last.start < span.start);
        depth += usize::from(text.ends_with(['(', '[', '{']) && (is_inside || text.len() > 1));
        depth -= usize::from(depth > 0 && matches!(text, ")" | "]" | "}"));
    }
    for span in spans {
        let text = &sentence[span.clone()];
        reading.words.push(term(grammar, store, text).unwrap_or_else(|| store.symbols.atom(text)));
        reading.spans.push(span);
    }
    reading
}

/// The first ways through the edges from the first piece to the end.
fn paths(pieces: &[Range<usize>], edges: impl Fn(usize) -> Vec<Edge>) -> Vec<Reading> {
    let mut edges: Vec<Vec<Edge>> = (0..pieces.len()).map(edges).collect();
    for start in (0..pieces.len()).rev() {
        let (own, later) = edges[start..].split_at_mut(1);
        own[0].retain(|&(_, end)| later.get(end - start - 1).is_none_or(|it| !it.is_empty()));
    }
    let (mut found, mut path, mut next) = (Vec::new(), Vec::<(usize, usize)>::new(), (0, 0));
    while found.len() < MAX_READINGS {
        if let Some(&(_, end)) = edges.get(next.0).and_then(|it| it.get(next.1)) {
            path.push(std::mem::replace(&mut next, (end, 0)));
            continue;
        } else if next.0 == pieces.len() {
            let words = path.iter().map(|&(start, edge)| (start, edges[start][edge]));
            let (words, spans) = words
                .map(|(start, (word, end))| (word, pieces[start].start..pieces[end - 1].end))
                .unzip();
            found.push(Reading { words, spans });
        }
        let Some((start, edge)) = path.pop() else { break };
        next = (start, edge + 1);
    }
    found
}
