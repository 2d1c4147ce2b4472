//! Why Prolog's run finds no form: the first word after which no sentence can go on.

use dcgen_syntax::{Span, Terminals};

use super::{Engine, NoParse, Parser, Reading};
use crate::search::Query;
use dcgen_prolog::Halt;
use dcgen_prolog::common::text::{alternatives, printable, shorten};
use dcgen_prolog::term::Symbol;

/// Only so many readings are searched for the place of the fault.
const MAX_READINGS: usize = 8;
/// What may follow is found by trying each character, so only after a text shorter than this.
const MAX_PREFIX: usize = 10_000;

pub(super) fn misprint(sentence: &str, form: &str, printed: Option<String>) -> NoParse {
    let instead = printed.map_or("nothing".to_owned(), |it| format!("\"{}\"", shorten(&it, 60)));
    let message = format!(
        "the rules could make this of `{}`, but Prolog prints {instead} for that",
        shorten(form, 60)
    );
    NoParse { message, span: (0..sentence.len()).into(), location: None }
}

impl Parser {
    /// Whether Prolog's run gets past some words, and asks for what follows or ends there.
    fn goes_past(&mut self, words: &[Symbol]) -> bool {
        let (grammar, caveats) = (&*self.grammar, self.store.caveats.len());
        let goes_past = self.store.with_words(grammar, words, false, |store, words, setup| {
            let Some((goal, _)) = store.start_goal(grammar, words) else { return false };
            let goal = store.heap.compound(Symbol::AND, &[setup, goal]);
            let halt = store.solve(grammar, goal, Query::default(), |_: &mut (), _, _| false).1;
            matches!(halt, Some(Halt::Exception | Halt::Steps | Halt::Memory))
        });
        self.store.caveats.truncate(caveats);
        goes_past
    }

    pub(super) fn refusal(&mut self, sentence: &str, readings: Vec<Reading>) -> NoParse {
        let (grammar, whole) =
            (std::sync::Arc::clone(&self.grammar), Span::from(0..sentence.len()));
        if self.store.heap.is_exhausted() {
            return NoParse { message: String::new(), span: whole, location: None };
        }
        // What the pure reading refuses, Prolog does too, and the LR parser can say more about why.
        if grammar.terminals == Terminals::Words && !self.as_split {
            let caveats = self.store.caveats.clone();
            let result = self.parse_by_lr(sentence, self.limits.steps.min(super::STEPS_FOR_TURN));
            let is_sure = self.store.caveats.iter().all(|it| caveats.contains(it));
            (self.engine, self.store.caveats) = (Engine::Machine, caveats);
            if let (Err(failure), true) = (result, is_sure) {
                return failure;
            }
            self.store.heap.allow(self.limits.steps);
        }
        let mut furthest = (0, 0, Reading::default());
        for reading in readings.into_iter().take(MAX_READINGS) {
            let lengths: Vec<usize> = (1..=reading.words.len()).collect();
            let taken = lengths.partition_point(|&length| self.goes_past(&reading.words[..length]));
            let offset = match reading.spans.get(taken) {
                None if grammar.has_characters() => {
                    sentence.char_indices().nth(taken).map(|it| it.0)
                }
                span => span.map(|it| it.start),
            };
            if offset.unwrap_or(sentence.len()) >= furthest.0 {
                furthest = (offset.unwrap_or(sentence.len()), taken, reading);
            }
        }
        let (offset, taken, Reading { mut words, spans }) = furthest;
        let end =
            spans.get(taken).map_or_else(|| sentence.ceil_char_boundary(offset + 1), |it| it.end);
        let mut message = match &sentence[offset..end] {
            "" if grammar.has_characters() => "the text ends too soon".to_owned(),
            "" => "the sentence ends too soon, or a cut or a test refuses it".to_owned(),
            word => format!("no rule goes on with \"{}\"", printable(&shorten(word, 40))),
        };
        words.truncate(taken);
        message.extend(self.expected(words).map(|expected| format!("; expected {expected}")));
        NoParse { message, span: (offset..end).into(), location: None }
    }

    /// The characters that could follow a short text.
    fn expected(&mut self, mut words: Vec<Symbol>) -> Option<String> {
        (self.grammar.has_characters() && words.len() < MAX_PREFIX).then_some(())?;
        let as_atoms = self.grammar.terminals == Terminals::Chars;
        let fitting = ('!'..='~').filter(|&character| {
            words.push(self.store.symbols.character(character, as_atoms));
            let fits = self.goes_past(&words);
            words.pop();
            fits
        });
        let fitting: Vec<char> = fitting.collect();
        let runs = fitting.chunk_by(|one, next| {
            one.is_alphanumeric() && *one as u8 + 1 == *next as u8 && next.is_alphanumeric()
        });
        let names = runs.flat_map(|run| match run {
            [first, _, .., last] => vec![format!("`{first}`…`{last}`")],
            _ => run.iter().map(|it| format!("`{it}`")).collect(),
        });
        Some(alternatives(names)).filter(|it| !it.is_empty())
    }
}
