//! The sentences of a form.

use std::collections::BTreeSet;
use std::sync::Arc;

use dcgen_syntax::write_term;

use super::answers::{Count, Generated};
use super::compiled::Compiled;
use super::json_forms;
use super::notes::{Note, warnings};
use super::questions::Request;
use super::reasons::WhyNot;
use crate::baseline::Shdg;
use crate::explain::show::{self, Tree};
use crate::explain::why_not;
use crate::generate::Stats;
use dcgen_prolog::common::text::printable;
use dcgen_prolog::term::Value;

/// The size of the tables, and of the search for all forms so far.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// The states and the entries. The baseline has none.
    pub tables: Option<(usize, usize)>,
    pub search: Stats,
    /// What found sentences that the tables did not, and why.
    pub fallbacks: BTreeSet<String>,
}

#[doc(hidden)]
impl Generated {
    /// Whether the form is known to have a sentence.
    pub fn exists(&self) -> bool {
        let count = self.count.as_ref().and_then(Count::digits);
        !self.sentences.is_empty() || count.is_some_and(|digits| digits != "0")
    }

    /// Why there is no sentence, and why some may be missing.
    pub fn remarks(&self) -> Vec<String> {
        let reason = self.why_not.as_ref().map(|it| format!("no sentence: {}", it.with_help()));
        self.error.iter().cloned().chain(reason).chain(warnings(&self.notes)).collect()
    }
}

impl Compiled {
    /// Generates by the semantic-head-driven baseline from now on. Returns `false`, and changes
    /// nothing, if the grammar does not suit it.
    #[must_use]
    pub fn use_baseline(&mut self) -> bool {
        let grammar = self.grammar();
        self.baseline = Shdg::suits(grammar).then(|| Box::new(Shdg::new(Arc::clone(grammar))));
        self.baseline.is_some()
    }

    pub fn keep_statistics(&mut self) {
        self.statistics = Some(Statistics::default());
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.statistics.clone().unwrap_or_default();
        let tables = self.generator().tables();
        match &self.baseline {
            Some(baseline) => statistics.search.steps = baseline.steps,
            None => statistics.tables = Some((tables.states().len(), tables.entry_count())),
        }
        statistics
    }

    /// An answer with nothing in the lists that the request asks for.
    pub fn no_sentences(&self, form: &str, request: &Request) -> Generated {
        let has_trees = !request.count && (request.trees || request.first_trees > 0);
        let has_words = !request.count && request.words && !self.grammar().has_characters();
        Generated {
            form: form.to_owned(),
            trees: has_trees.then(Vec::new),
            words: has_words.then(Vec::new),
            ..Generated::default()
        }
    }

    /// The sentences of a form in Prolog's syntax.
    pub fn generate(&mut self, text: &str, request: &Request) -> Generated {
        if request.best > 0 && !request.count {
            return self.generate_best(text, request);
        }
        let mut answer = self.no_sentences(text, request);
        if request.steps {
            self.build_all_states();
        }
        let records_steps = request.steps || self.statistics.is_some();
        self.generator_mut().record_steps(records_steps);
        let form = match self.generator_mut().read_form(text) {
            Ok(form) => form,
            Err(error) => return Generated { error: Some(self.malformed(text, &error)), ..answer },
        };
        let count = if self.baseline.is_some() {
            self.ask_baseline(form, request, &mut answer)
        } else {
            self.ask_tables(form, request, &mut answer)
        };
        answer.notes = self.generator_notes();
        answer.count = count.map(|count| Count::new(count, &answer.notes));
        if request.text {
            self.loaded().make_text(text, &mut answer.sentences);
        }
        // A search that was stopped has not shown that there is no sentence.
        let has_ended = !answer.notes.iter().any(Note::is_limit) && !self.is_cancelled();
        if request.why_not && has_ended && !answer.exists() {
            let reason = why_not::explain(self.generator_mut(), text).ok().flatten();
            answer.why_not = reason.map(|it| WhyNot::new(self.loaded().program(), text, it));
        }
        answer
    }

    /// The same for a form in JSON. The answer has it in Prolog's syntax, unless it is malformed.
    pub fn generate_from_json(&mut self, json: &str, request: &Request) -> Generated {
        match json_forms::read(json) {
            Ok(tree) => {
                let form = write_term(tree.root(), self.loaded().program().dialect());
                self.generate(&form, request)
            }
            Err(error) => {
                Generated { error: Some(error.to_string()), ..self.no_sentences(json, request) }
            }
        }
    }

    /// States are numbered as they are built, and steps must have the numbers of `dcgen show`.
    fn build_all_states(&mut self) {
        if !self.has_all_states {
            self.has_all_states = true;
            let (tables, mut builder) = self.generator_mut().tables_mut();
            tables.complete(&mut builder);
        }
    }

    /// Fills the answer's lists, or returns the count if that is wanted.
    fn ask_baseline(
        &mut self,
        form: Value,
        request: &Request,
        answer: &mut Generated,
    ) -> Option<String> {
        let mut baseline = self.baseline.take()?;
        let generator = self.generator_mut();
        let found = baseline.collect(generator, form, request.count, answer.trees.is_some());
        if let Some(trees) = &mut answer.trees {
            let tree =
                |it| Tree::new(it, &answer.form, generator.grammar(), &generator.store().symbols);
            trees.extend(found.derivations.iter().map(tree));
        }
        if let Some(words) = &mut answer.words {
            let split = |sentence: &String| sentence.split(' ').map(str::to_owned).collect();
            words.extend(found.sentences.iter().map(split));
        }
        answer.sentences = found.sentences;
        self.baseline = Some(baseline);
        request.count.then(|| found.count.to_string())
    }

    /// Fills the answer's lists, or returns the count if that is wanted.
    fn ask_tables(
        &mut self,
        form: Value,
        request: &Request,
        answer: &mut Generated,
    ) -> Option<String> {
        self.generator_mut().generate(form);
        if let Some(mut statistics) = self.statistics.take() {
            statistics.search += self.generator().stats();
            statistics.fallbacks.extend(self.generator().fallback());
            self.statistics = Some(statistics);
        }
        let generator = self.generator_mut();
        if request.steps {
            answer.steps = Some(show::steps(generator, form, &answer.form));
            answer.found_by = generator.fallback();
        }
        if request.count {
            return Some(generator.count().to_string());
        }
        while !generator.cancel().is_cancelled() {
            let next =
                if request.trees { generator.next_derivation() } else { generator.next_sentence() };
            let Some(sentence) = next else { break };
            answer.sentences.push(sentence.to_owned());
            if let Some(trees) = &mut answer.trees
                && (request.trees || trees.len() < request.first_trees)
            {
                let symbols = &generator.store().symbols;
                trees.push(Tree::new(
                    &generator.derivation(),
                    &answer.form,
                    generator.grammar(),
                    symbols,
                ));
            }
            if let Some(words) = &mut answer.words {
                words.push(generator.words());
            }
        }
        None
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
