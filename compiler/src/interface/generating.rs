//! The sentences of a form.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::{Value, json};

use super::compiled::{Compiled, Note, count_json, notes_json};
use crate::baseline::Shdg;
use crate::explain::render::Places;
use crate::explain::show::{self, Step, Tree};
use crate::explain::why_not::{self, WhyNot};
use crate::generate::Stats;
use crate::prose::as_prose;
use dcgen_prolog::common::text::printable;
use dcgen_prolog::term;

/// What is wanted beside the sentences or the forms, or in their place.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    /// The number of derivations, in their place.
    pub count: bool,
    pub trees: Trees,
    /// Each sentence as a list of words too.
    pub words: bool,
    /// Sentences as ordinary text.
    pub prose: bool,
    pub why_not: bool,
    /// The steps of the tables.
    pub steps: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Trees {
    #[default]
    None,
    /// One for each derivation, so that sentences may repeat.
    All,
    /// One for each of so many sentences.
    First(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Generated {
    pub form: String,
    pub sentences: Vec<String>,
    pub count: Option<String>,
    pub trees: Option<Vec<Tree>>,
    pub words: Option<Vec<Vec<String>>>,
    pub steps: Option<Vec<Step>>,
    /// With the steps: what found the sentences and why, unless the tables did.
    pub detour: Option<String>,
    pub why_not: Option<WhyNot>,
    pub notes: Vec<Note>,
    /// Why the form cannot be read.
    pub error: Option<String>,
}

impl Generated {
    pub fn exists(&self) -> bool {
        !self.sentences.is_empty() || self.count.as_ref().is_some_and(|count| count != "0")
    }

    /// Why there is no sentence, and why some may be missing.
    pub fn remarks(&self) -> Vec<String> {
        let reason = self.why_not.as_ref().map(|it| format!("no sentence: {}", it.with_help()));
        let notes = self.notes.iter().map(|it| it.text.clone());
        self.error.iter().cloned().chain(reason).chain(notes).collect()
    }

    pub fn json(&self, places: Places<'_>) -> Value {
        let mut json = match &self.count {
            Some(count) => json!({ "form": self.form, "count": count_json(count) }),
            None => json!({ "form": self.form, "sentences": self.sentences }),
        };
        let optional = [
            (
                "trees",
                self.trees.as_ref().map(|all| all.iter().map(|it| it.json(places)).collect()),
            ),
            ("why_not", self.why_not.as_ref().map(|it| it.json(&self.form, places))),
            ("notes", Some(notes_json(&self.notes))),
            ("words", self.words.as_ref().map(|it| json!(it))),
            (
                "steps",
                self.steps.as_ref().map(|all| all.iter().map(|it| it.json(places)).collect()),
            ),
            ("found_by", self.detour.as_deref().map(Into::into)),
            ("error", self.error.as_deref().map(Into::into)),
        ];
        for (key, value) in optional {
            value.into_iter().for_each(|value| json[key] = value);
        }
        json
    }
}

/// The size of the tables, and of the search for all forms so far.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// The states and the entries. The baseline has none.
    pub tables: Option<(usize, usize)>,
    pub search: Stats,
    /// What found sentences that the tables did not, and why.
    pub detours: BTreeSet<String>,
}

impl Compiled {
    /// Generates by the semantic-head-driven baseline from now on, if the grammar suits it.
    pub fn use_baseline(&mut self) {
        let grammar = self.grammar();
        self.baseline = Shdg::suits(grammar).then(|| Box::new(Shdg::new(Arc::clone(grammar))));
    }

    pub fn keep_statistics(&mut self) {
        self.statistics = Some(Statistics::default());
    }

    pub fn statistics(&self) -> Statistics {
        let (mut own, tables) =
            (self.statistics.clone().unwrap_or_default(), self.generator().tables());
        match &self.baseline {
            Some(baseline) => own.search.steps = baseline.steps,
            None => own.tables = Some((tables.states().len(), tables.entry_count())),
        }
        own
    }

    /// The answer to no question.
    pub fn no_sentences(&self, form: &str, extras: Extras) -> Generated {
        let has_words = extras.words && !extras.count && !self.grammar().has_characters();
        Generated {
            form: form.to_owned(),
            trees: (extras.trees != Trees::None).then(Vec::new),
            words: has_words.then(Vec::new),
            ..Generated::default()
        }
    }

    pub fn generate(&mut self, form: &str, extras: Extras) -> Generated {
        let mut answer = self.no_sentences(form, extras);
        if extras.steps && !std::mem::replace(&mut self.has_all_states, true) {
            let (tables, mut builder) = self.generator_mut().tables_mut();
            tables.complete(&mut builder);
        }
        let records = extras.steps || self.statistics.is_some();
        self.generator_mut().record_steps(records);
        match self.generator_mut().read_form(form) {
            Err(error) => return Generated { error: Some(self.malformed(form, &error)), ..answer },
            Ok(form) if self.baseline.is_some() => self.ask_baseline(form, extras, &mut answer),
            Ok(form) => self.ask_tables(form, extras, &mut answer),
        }
        if extras.prose && !self.loaded().is_text() {
            answer.sentences.iter_mut().for_each(|sentence| *sentence = as_prose(sentence));
        }
        answer.notes = self.generator_notes();
        let is_settled = !answer.notes.iter().any(Note::is_limit) && !self.is_cancelled();
        if extras.why_not && is_settled && !answer.exists() {
            answer.why_not = why_not::explain(self.generator_mut(), form).ok().flatten();
        }
        answer
    }

    fn ask_baseline(&mut self, form: term::Value, extras: Extras, answer: &mut Generated) {
        let Some(mut baseline) = self.baseline.take() else { return };
        let generator = self.generator_mut();
        let found = baseline.collect(generator, form, extras.count, answer.trees.is_some());
        let tree = |it| Tree::new(it, generator.grammar(), &generator.store().symbols);
        answer.trees.iter_mut().for_each(|trees| trees.extend(found.derivations.iter().map(tree)));
        let words = |it: &String| it.split(' ').map(str::to_owned).collect();
        answer.words.iter_mut().for_each(|all| all.extend(found.sentences.iter().map(words)));
        answer.count = extras.count.then(|| found.count.to_string());
        (answer.sentences, self.baseline) = (found.sentences, Some(baseline));
    }

    fn ask_tables(&mut self, form: term::Value, extras: Extras, answer: &mut Generated) {
        self.generator_mut().generate(form);
        if let Some(mut statistics) = self.statistics.take() {
            statistics.search += self.generator().stats();
            statistics.detours.extend(self.generator().detour());
            self.statistics = Some(statistics);
        }
        let generator = self.generator_mut();
        answer.steps = extras.steps.then(|| show::steps(generator, form, &answer.form));
        answer.detour = extras.steps.then(|| generator.detour()).flatten();
        if extras.count {
            return answer.count = Some(generator.count().to_string());
        }
        while let Some(sentence) = match extras.trees {
            _ if generator.cancel().is_cancelled() => None,
            Trees::All => generator.next_derivation(),
            _ => generator.next_sentence(),
        } {
            answer.sentences.push(sentence.to_owned());
            if let Some(trees) =
                answer.trees.as_mut().filter(|it| extras.trees != Trees::First(it.len()))
            {
                trees.push(Tree::new(
                    &generator.derivation(),
                    generator.grammar(),
                    &generator.store().symbols,
                ));
            }
            answer.words.iter_mut().for_each(|all| all.push(generator.words()));
        }
    }

    /// Adds the sentences of a form to a text, each before a tab and with its control characters
    /// escaped. It is quicker than [`Compiled::generate`], which has the answer if this adds nothing.
    #[inline]
    pub fn spell(&mut self, form: &str, text: &mut Vec<u8>) {
        let mut add = |sentence: &[u8]| {
            text.extend_from_slice(sentence);
            text.push(b'\t');
        };
        let generator = self.generator_mut();
        let Ok(form) = generator.read_form(form) else { return };
        if let Some(sentences) = generator.spell_directly(form) {
            return sentences.for_each(add);
        }
        generator.generate(form);
        while let Some(sentence) = generator.next_sentence() {
            add(printable(sentence).as_bytes());
        }
    }
}
