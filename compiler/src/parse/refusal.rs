//! Why a sentence has no form: a limit, a lost clause, or the first word that no sentence goes on with.

use dcgen_syntax::Terminals;

use super::tokens::Spelling;
use super::{Engine, NoParse, Parser};
use crate::budget::SHORT_LR_TURN;
use crate::caveat::{Cause, Caveat};
use crate::lost;
use crate::search::Query;
use dcgen_prolog::Halt;
use dcgen_prolog::common::text::{alternatives, printable, shorten};
use dcgen_prolog::term::Symbol;

/// What may follow is found by trying each character, so only after a text shorter than this.
const MAX_PREFIX: usize = 10_000;

impl Parser {
    /// The reason why the search has found nothing. It leaves the caveats as they are.
    pub(super) fn why_no_parse(&mut self, sentence: &str) -> NoParse {
        let mut caveats = self.caveats().iter();
        if let Some(limit) = caveats.find(|it| it.is_limit() || it.cause == Cause::Cancelled) {
            return NoParse {
                message: limit.message(&self.grammar, &self.limits),
                span: (0..sentence.len()).into(),
                location: limit.location(&self.grammar),
            };
        }
        let mut failure = self.misprint.take().unwrap_or_else(|| self.find_fault(sentence));
        if failure.span.end as usize >= sentence.trim_end().len()
            && failure.span.start > 0
            && let Some(length) = self.length_without_final_mark()
        {
            failure = self.find_fault(&sentence[..length]);
        }
        let word = sentence.get(failure.span.range()).unwrap_or_default();
        let is_unknown = !word.is_empty()
            && word.chars().all(char::is_alphanumeric)
            && !self.grammar.is_text()
            && !self.vocabulary().has(&self.grammar, word)
            && !self.vocabulary().has(&self.grammar, &word.to_lowercase());
        let missing = lost::Missing { name: is_unknown.then_some(word), sentence: Some(sentence) };
        match lost::cause_of(&self.grammar, missing) {
            Some(loss) => {
                NoParse { message: loss.message, location: Some(loss.label.location), ..failure }
            }
            None => self.with_true_expectations(sentence, failure),
        }
    }

    /// Parses a text, which the sentence begins with, once more to see where it goes wrong.
    fn find_fault(&mut self, text: &str) -> NoParse {
        let spelling = match self.grammar.terminals {
            _ if self.as_split => Spelling::Verbatim,
            Terminals::Pieces => Spelling::Guessed,
            _ => Spelling::Split,
        };
        let caveats = std::mem::take(&mut self.store.caveats);
        let has_words = self.grammar.terminals == Terminals::Words;
        let is_for_lr = self.grammar.is_printer()
            || self.engine == Engine::Lr && (has_words || self.grammar.has_characters());
        self.tokenise(spelling, text.len());
        // What the pure reading refuses, Prolog does too, and the LR parser can say more about why.
        let mut failure = None;
        if is_for_lr || has_words {
            self.run_lr(if is_for_lr { self.limits.steps } else { SHORT_LR_TURN });
            let is_harmless = |it: &Caveat| {
                self.grammar.meaning().is_pure && !it.is_limit() && !it.is_shortfall()
            };
            let is_sure = self.caveats().iter().all(|it| caveats.contains(it) || is_harmless(it));
            if !self.lr.has_parse() && (is_sure || is_for_lr) {
                failure = Some(self.lr.failure(&self.grammar, &mut self.store, text, &self.tokens));
            }
        }
        self.begin_turn(Engine::Machine);
        let failure = failure.unwrap_or_else(|| self.where_prolog_stops(text));
        self.store.caveats = caveats;
        failure
    }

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

    /// The first word of the likeliest reading that Prolog's run does not get past.
    fn where_prolog_stops(&mut self, text: &str) -> NoParse {
        let mut words = self.readings().into_iter().next().unwrap_or_default();
        let lengths = Vec::from_iter(1..=words.len());
        let taken = lengths.partition_point(|&length| self.goes_past(&words[..length]));
        let span = if self.grammar.has_characters() {
            text.char_indices().nth(taken).map(|(at, it)| at..at + it.len_utf8())
        } else {
            let tokens = self.tokens.readings().into_iter().next().unwrap_or_default();
            tokens.get(taken).map(|&token| self.tokens.span(token))
        };
        let span = span.unwrap_or(text.len()..text.len());
        let mut message = match &text[span.clone()] {
            "" if self.grammar.has_characters() => "the text ends too soon".to_owned(),
            "" => "the sentence ends too soon, or a cut or a test refuses it".to_owned(),
            word => format!("no rule goes on with \"{}\"", printable(&shorten(word, 40))),
        };
        words.truncate(taken);
        message.extend(self.expected(words).map(|expected| format!("; expected {expected}")));
        NoParse { message, span: span.into(), location: None }
    }

    /// The characters that could follow a short text.
    fn expected(&mut self, mut words: Vec<Symbol>) -> Option<String> {
        if !self.grammar.has_characters() || words.len() >= MAX_PREFIX {
            return None;
        }
        let as_atoms = self.grammar.terminals == Terminals::Chars;
        let mut fits = |character: char| {
            words.push(self.store.symbols.character(character, as_atoms));
            let fits = self.goes_past(&words);
            words.pop();
            fits
        };
        let fitting = Vec::from_iter(('!'..='~').filter(|&character| fits(character)));
        // A space is seldom what is missing, but a line break often is.
        let line_break = fits('\n').then(|| "a line break".to_owned());
        let runs = fitting.chunk_by(|one, next| {
            one.is_alphanumeric() && *one as u8 + 1 == *next as u8 && next.is_alphanumeric()
        });
        let names = runs.flat_map(|run| match run {
            [first, _, .., last] => vec![format!("`{first}`…`{last}`")],
            _ => run.iter().map(|it| format!("`{it}`")).collect(),
        });
        Some(alternatives(names.chain(line_break))).filter(|it| !it.is_empty())
    }
}
