//! The best sentences of a form, and the likeliest forms of a sentence.

use std::sync::{Arc, OnceLock};

use dcgen_syntax::PragmaKind;

use super::Compiled;
use crate::explain::show::Tree;
use crate::generate::Generator;
use crate::interface::{Generated, NoteKind, Parses, Request};
use crate::parse::Parser;
use crate::prefer::{self, Candidate, Chooser, Model, Samples};
use dcgen_prolog::common::limits::Limits;
use dcgen_prolog::common::location::{Location, place};
use dcgen_prolog::term::Value;

/// The samples that a front end has given, and their model. Clones share the model.
#[derive(Clone, Default)]
pub(super) struct Preferences {
    samples: Vec<Samples>,
    model: Arc<OnceLock<Arc<Model>>>,
    chooser: Option<Box<Chooser>>,
}

impl Compiled {
    /// Adds the text of a file of sentences to imitate. Messages call it by the name.
    pub fn imitate(&mut self, name: &str, text: Arc<String>) {
        self.preferences.samples.push(Samples { name: name.to_owned(), text });
        self.preferences.model = Arc::default();
        self.preferences.chooser = None;
    }

    /// Whether a front end or a `%@like` line has given sentences to imitate.
    pub(crate) fn has_samples(&self) -> bool {
        !self.preferences.samples.is_empty() || !self.loaded().program().samples().is_empty()
    }

    /// What the weights, the examples and the samples say. It is learnt when it is first needed.
    pub(crate) fn model(&self) -> Arc<Model> {
        if let Some(model) = self.preferences.model.get() {
            return Arc::clone(model);
        }
        // With its own engines and no limit on results, it does not depend on what else is asked.
        let mut options = self.options();
        options.limits.sentences = Limits::default().sentences;
        options.exact = false;
        options.spaced = false;
        let parser = Parser::new(Arc::clone(self.grammar()), options.limits, self.cancel().clone());
        let mut generator = Generator::new(Arc::clone(self.grammar()), options);
        generator.set_cancel(self.cancel().clone());
        let model = Arc::new(prefer::learn(generator, parser, &self.preferences.samples));
        if self.is_cancelled() {
            return model;
        }
        Arc::clone(self.preferences.model.get_or_init(|| model))
    }

    /// Learns from the samples now, and says which of their lines were skipped. The error names the
    /// first `%@weight` or `%@like` line that cannot be obeyed.
    pub fn learn(&self) -> Result<Vec<String>, String> {
        match self.bad_preference() {
            Some(error) => Err(error),
            None => Ok(self.model().warnings.clone()),
        }
    }

    fn bad_preference(&self) -> Option<String> {
        let program = self.loaded().program();
        let malformed = program.pragmas().find_map(|(file, offset, pragma)| {
            let PragmaKind::Malformed(error) = &pragma.kind else { return None };
            let line = &program.text(file)[offset as usize..];
            let at = place(program, Location { file, span: error.span.shifted(offset) });
            (line.starts_with("%@weight") || line.starts_with("%@like"))
                .then(|| format!("{at}: {error}"))
        });
        malformed.or_else(|| {
            program.samples().iter().find_map(|sample| {
                let reason = self.grammar().setting_names().load_error(sample.text.as_ref().err()?);
                let at = place(program, Location { file: sample.file, span: sample.span });
                Some(format!("{at}: cannot read the samples `{}`: {reason}", sample.name))
            })
        })
    }

    /// The best sentences of a form in Prolog's syntax.
    pub(crate) fn generate_best(&mut self, text: &str, request: &Request) -> Generated {
        let mut answer = self.no_sentences(text, request);
        if let Ok(form) = self.generator_mut().read_form(text) {
            self.choose_sentences(form, request.best, &mut answer);
        }
        if answer.sentences.is_empty() {
            // That has the error, or the reason and the warnings.
            return self.generate(text, &Request { best: 0, ..request.clone() });
        }
        answer.notes = self.generator_notes();
        // Who gets the best has no use for a warning that there are others. JSON still has the notes.
        answer.notes.iter_mut().for_each(|note| note.kind = NoteKind::Layout);
        if request.text {
            self.loaded().make_text(text, &mut answer.sentences);
        }
        answer
    }

    /// Adds the best sentence of a form to a text, and tells whether it has. It is quicker than
    /// [`Compiled::generate`], which has the answer otherwise.
    #[inline]
    pub fn spell_best(&mut self, form: &str, text: &mut Vec<u8>) -> bool {
        let model = self.model();
        let Ok(form) = self.generator_mut().read_form(form) else { return false };
        let mut chooser = self.preferences.chooser.take().unwrap_or_default();
        let is_spelled = chooser.spell_best(&model, self.generator_mut(), form, text);
        self.preferences.chooser = Some(chooser);
        is_spelled
    }

    /// The likeliest forms of a sentence.
    pub(crate) fn parse_best(&mut self, sentence: &str, request: &Request) -> Parses<String> {
        let mut answer = Parses { sentence: sentence.to_owned(), ..Parses::default() };
        if self.parser_for(request).parse(sentence).is_err() {
            return self.parse(sentence, &Request { best: 0, ..request.clone() });
        }
        answer.trees = request.trees.then(Vec::new);
        self.choose_forms(request.best, &mut answer);
        answer.notes = self.parser_notes();
        if answer.forms.is_empty() {
            return answer;
        }
        for note in &mut answer.notes {
            // The best form may be among those that a limit on work has kept from being compared.
            let is_on_work = note.kind == NoteKind::Limit;
            note.kind = if is_on_work { NoteKind::Omission } else { NoteKind::Layout };
        }
        answer
    }

    /// Fills the lists of an answer with so many of the best sentences of a form. Returns the candidate
    /// of each.
    pub(crate) fn choose_sentences(
        &mut self,
        form: Value,
        wanted: usize,
        answer: &mut Generated,
    ) -> Vec<Candidate> {
        let model = self.model();
        let grammar = Arc::clone(self.grammar());
        let mut chooser = self.preferences.chooser.take().unwrap_or_default();
        let best = chooser.best(&model, self.generator_mut(), form, wanted);
        self.preferences.chooser = Some(chooser);
        let mut chosen = Vec::new();
        for candidate in best {
            let mut laid_out = None;
            if model.has_layout() {
                let (generator, parser) = self.engines();
                laid_out = model.lay_out(generator, parser, form, &candidate.sentence);
            }
            let laid_out = laid_out.filter(|text| *text != candidate.sentence);
            // Texts that differed in their gaps alone are now the same.
            let sentence = laid_out.clone().unwrap_or_else(|| candidate.sentence.clone());
            if answer.sentences.contains(&sentence) {
                continue;
            }
            if let Some(trees) = &mut answer.trees {
                let parsed = laid_out.and_then(|text| self.first_tree(&text));
                let symbols = &self.generator().store().symbols;
                trees.push(parsed.unwrap_or_else(|| {
                    Tree::new(&candidate.derivation, &answer.form, &grammar, symbols)
                }));
            }
            if let Some(lists) = &mut answer.words {
                let store = self.generator_mut().store_mut();
                let words = Vec::from_iter(candidate.derivation.words());
                let words = store.without_pushback(&words).unwrap_or(words);
                lists.push(words.into_iter().map(|it| store.sentence(&grammar, &[it])).collect());
            }
            chosen.push(candidate);
            answer.sentences.push(sentence);
        }
        answer.scores = Some(chosen.iter().map(Candidate::score).collect());
        chosen
    }

    fn first_tree(&mut self, text: &str) -> Option<Tree> {
        self.parser().has_parse(text).then_some(())?;
        Tree::of_parses(self.parser(), 1).pop().map(|(_, tree)| tree)
    }

    /// Fills the lists of an answer with so many of the likeliest forms of the last sentence.
    fn choose_forms(&mut self, wanted: usize, answer: &mut Parses<String>) {
        let model = self.model();
        let parser = self.parser();
        let mut best = Vec::new();
        if answer.trees.is_none() {
            best = prefer::likeliest_in_forest(&model, parser, wanted);
        }
        if best.is_empty() {
            best = prefer::likeliest(&model, parser, wanted);
        }
        if let Some(trees) = &mut answer.trees {
            let symbols = &parser.store().symbols;
            trees.extend(
                best.iter()
                    .map(|it| Tree::new(&it.derivation, &it.form, parser.grammar(), symbols)),
            );
        }
        answer.scores = Some(best.iter().map(|it| it.score()).collect());
        answer.forms = best.into_iter().map(|it| it.form).collect();
    }
}
