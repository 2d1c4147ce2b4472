//! Questions that start from typed words: what can come next, and what fills some holes.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;

use dcgen_syntax::{Term, read_term};

use super::{NoParse, Parser};
use crate::deduce::Hole;
use crate::sample::{Drawing, Inquirer, Question, Sample};
use dcgen_prolog::common::text::{alternatives, printable};
use dcgen_prolog::term::{TermSink, Terms, Value};

/// What a failed parse may spend on finding the words that it expected.
const STEPS_FOR_EXPECTED: u64 = 200_000;

/// Which pairs of a form and a sentence are wanted.
pub struct Wanted<'a> {
    /// Its variables are holes.
    pub form: Option<Term<'a>>,
    /// `_` is any word, and `...` any words.
    pub sentence: Option<&'a str>,
    pub lengths: RangeInclusive<usize>,
    /// For random pairs.
    pub seed: Option<u64>,
    pub drawing: Option<Drawing>,
}

impl Parser {
    /// The words that can follow some words, each in some whole sentence.
    pub fn next_words(&mut self, text: &str) -> Vec<String> {
        self.next_words_within(text, self.limits.steps)
    }

    fn next_words_within(&mut self, text: &str, steps: u64) -> Vec<String> {
        self.store.heap.reset(steps);
        self.store.caveats.clear();
        let readings = self.readings_of(text);
        let Parser { grammar, known, store, .. } = self;
        known.forget_input();
        let mut found = indexmap::IndexSet::<String>::new();
        for reading in &readings {
            let (words, verdict) = Inquirer { grammar, known, store }.next_words(reading);
            verdict.caveats().iter().for_each(|it| store.note(it.cause.clone(), it.origin));
            found.extend(words.into_iter().map(|word| store.sentence(grammar, &[word])));
        }
        found.into_iter().collect()
    }

    /// Passes the wanted pairs, until `visit` returns `false`.
    pub fn fill(&mut self, wanted: Wanted<'_>, visit: &mut dyn FnMut(Sample) -> bool) {
        let steps = self.limits.steps;
        self.store.heap.reset(steps);
        self.store.caveats.clear();
        let (sentence, store) = (wanted.sentence.map(|it| self.holes(it)), &mut self.store);
        let form = wanted.form.map(|form| {
            let sink = TermSink::new(&mut store.heap, &mut store.symbols);
            let form = sink.with_flag(self.grammar.program.dialect().double_quotes()).read(form);
            store.heap.pack(&[form])
        });
        let Wanted { lengths, seed, drawing, .. } = wanted;
        let question = Question { form, sentence, lengths, seed };
        let known = &mut self.known;
        known.forget_input();
        let verdict = Inquirer { grammar: &self.grammar, known, store }.draw_and_list(
            &question,
            drawing.as_ref(),
            &mut |store, sample| {
                // The limit is on the steps from one pair to the next.
                store.heap.allow(steps);
                if visit(sample) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        );
        verdict.caveats().iter().for_each(|it| store.note(it.cause.clone(), it.origin));
    }

    fn holes(&mut self, pattern: &str) -> Vec<Hole> {
        let (grammar, mut holes, mut start) = (Arc::clone(&self.grammar), Vec::new(), 0);
        let is_apart = |text: &str| grammar.is_text() || text.chars().all(char::is_whitespace);
        let marks = pattern.char_indices().filter_map(|(at, _)| {
            let marks = [("_", Hole::AnyWord), ("...", Hole::AnyWords), ("…", Hole::AnyWords)];
            let (mark, hole) = marks.into_iter().find(|it| pattern[at..].starts_with(it.0))?;
            let (before, end) =
                (pattern.floor_char_boundary(at.saturating_sub(1)), at + mark.len());
            let after = pattern.ceil_char_boundary(end + 1);
            (is_apart(&pattern[before..at]) && is_apart(&pattern[end..after]))
                .then_some((at..end, Some(hole)))
        });
        for (span, hole) in marks.chain([(pattern.len()..pattern.len(), None)]) {
            let Some(text) = pattern.get(start..span.start) else { continue };
            let readings = self.readings_of(text);
            let is_known =
                |word: &dcgen_prolog::term::Symbol| word.index() < grammar.symbols.count();
            let best = readings.iter().find(|it| it.iter().all(is_known)).or(readings.first());
            holes.extend(best.into_iter().flatten().map(|&it| Hole::Word(it)).chain(hole));
            start = span.end;
        }
        holes.dedup_by(|one, other| one == other && *one == Hole::AnyWords);
        holes
    }

    /// Puts the words that really can come in place of those that the rules' shapes suggest.
    pub(super) fn with_true_expectations(&mut self, sentence: &str, failure: NoParse) -> NoParse {
        let Some((lead, _)) =
            failure.message.split_once("; expected ").filter(|_| !self.grammar.is_text())
        else {
            return failure;
        };
        let caveats = std::mem::take(&mut self.store.caveats);
        let words =
            self.next_words_within(&sentence[..failure.span.start as usize], STEPS_FOR_EXPECTED);
        let is_sure = std::mem::replace(&mut self.store.caveats, caveats).is_empty();
        let message = match alternatives(words.iter().map(|it| format!("\"{}\"", printable(it)))) {
            _ if !is_sure && words.is_empty() || failure.message.ends_with("a word") => {
                return failure;
            }
            none if none.is_empty() && failure.message.ends_with("of the sentence") => {
                return failure;
            }
            none if none.is_empty() => {
                format!("{lead}, and the features rule out any other word there")
            }
            words => format!("{lead}; expected {words}"),
        };
        NoParse { message, ..failure }
    }

    /// The sentence that a Prolog list of words stands for.
    pub(super) fn unlisted(&mut self, text: &str) -> Option<String> {
        let (grammar, store) = (&*self.grammar, &mut self.store);
        text.trim_start().starts_with('[').then_some(())?;
        let tree = read_term(text, grammar.program.dialect())
            .ok()
            .filter(|it| it.variable_count() == 0)?;
        store.heap.allow(self.limits.steps);
        let list = TermSink::new(&mut store.heap, &mut store.symbols).read(tree.root());
        let (items, end) = store.heap.list_items(list);
        let words: Option<Vec<_>> =
            items.into_iter().map(|it| store.word(grammar, it, None)).collect();
        words.filter(|_| end == Value::NIL).map(|words| store.sentence(grammar, &words))
    }
}
