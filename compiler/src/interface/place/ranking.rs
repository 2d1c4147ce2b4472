//! All sentences of a form, best first, and why they are in that order.

use std::sync::Arc;

use super::FileContext;
use crate::explain::examples::Outcome;
use crate::explain::show::Tree;
use crate::interface::{Generated, Request};
use dcgen_prolog::common::text::shorten;

/// So much of a sentence is quoted in a reason.
const QUOTED_CHARACTERS: usize = 80;

pub struct Ranked {
    pub answer: Generated,
    /// For each sentence with a score, why the best beats it. The best's own is about the second. A
    /// sentence that stands alone has none.
    pub reasons: Vec<String>,
}

impl FileContext<'_> {
    /// Whether a `%@weight` or a `%@like` line asks for an order.
    pub fn states_preferences(&self) -> bool {
        self.grammar().has_weights() || !self.grammar().program.samples().is_empty()
    }

    /// Sorts an answer that [`FileContext::generate`] has given for a request. Unlike one for the
    /// best alone, it keeps its warnings that sentences are missing.
    pub fn rank(&self, listed: Generated, request: &Request) -> Ranked {
        let grammar = Arc::clone(self.grammar());
        // A single text may still be laid out as the samples are.
        let fewest = if grammar.has_characters() { 1 } else { 2 };
        if listed.sentences.len() < fewest {
            return Ranked { answer: listed, reasons: Vec::new() };
        }
        let mut compiled = self.compiled();
        let Ok(form) = compiled.generator_mut().read_form(&listed.form) else {
            return Ranked { answer: listed, reasons: Vec::new() };
        };
        let mut answer = Generated { trees: None, ..compiled.no_sentences(&listed.form, request) };
        let best = compiled.choose_sentences(form, listed.sentences.len(), &mut answer);
        if request.text {
            compiled.loaded().make_text(&listed.form, &mut answer.sentences);
        }
        let model = compiled.model();
        // Texts that differ only in their gaps become one. Any other loss is due to a limit.
        let is_whole = model.has_layout() || listed.sentences.len() <= answer.sentences.len();
        if best.is_empty() || !is_whole && !request.trees {
            return Ranked { answer: listed, reasons: Vec::new() };
        }
        let symbols = &compiled.generator().store().symbols;
        answer.trees = listed.trees.map(|trees| {
            let first = best.iter().take(trees.len());
            first.map(|it| Tree::new(&it.derivation, &answer.form, &grammar, symbols)).collect()
        });
        answer.notes = listed.notes;
        let quoted = |rank: usize| shorten(&answer.sentences[rank], QUOTED_CHARACTERS);
        let reason = |rank: usize| {
            let why = model.why_better(&grammar, symbols, &best[0], &best[rank]);
            format!("\"{}\" beats \"{}\": {why}.", quoted(0), quoted(rank))
        };
        let mut reasons = Vec::from_iter(self.while_wanted(1..best.len()).map(reason));
        if let Some(second) = reasons.first().cloned() {
            reasons.insert(0, second);
        }
        Ranked { answer, reasons }
    }

    /// Puts the best first among the sentences that an example of any file has given.
    pub fn rank_outcome(&self, outcome: &mut Outcome) {
        if outcome.sentences.len() < 2 || outcome.is_cut_short {
            return;
        }
        let file = FileContext { file: outcome.location.file, diagnostics: Vec::new(), ..*self };
        let Some(form) = file.example_at(outcome.location.span.start).and_then(|it| it.form) else {
            return;
        };
        let sentences = std::mem::take(&mut outcome.sentences);
        let listed = Generated { form: form.to_owned(), sentences, ..Generated::default() };
        outcome.sentences = self.rank(listed, &Request::default()).answer.sentences;
    }
}
