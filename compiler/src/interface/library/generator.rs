//! A compiled grammar, and the questions that it answers.

use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::sync::Arc;

use dcgen_syntax::{Dialect, read_term};

use super::pool::{Pool, Worker};
use crate::interface::reasons::WhyNot;
use crate::interface::{
    Cancel, Compiled, Completion, Error, Form, Generated, Loaded, Note, Paraphrases, Parses,
    Request, Samples, Sampling, Shown, Stage, Tree,
};

/// A compiled grammar. Share one among any number of threads.
///
/// Each question has a short method for the usual case, and one that ends in `_with` and takes a
/// [`Request`]. The answers of those always have their caveats.
pub struct Generator {
    pool: Arc<Pool>,
    cancel: Cancel,
}

impl Generator {
    pub(super) fn new(model: Compiled) -> Generator {
        Generator { pool: Pool::new(model), cancel: Cancel::default() }
    }

    /// The same generator, whose work ends when a flag is raised.
    #[doc(hidden)]
    pub fn with_cancel(&self, cancel: Cancel) -> Generator {
        Generator { pool: Arc::clone(&self.pool), cancel }
    }

    /// Puts any question of the interface.
    #[doc(hidden)]
    pub fn ask<T>(&self, question: impl FnOnce(&mut Compiled) -> T) -> T {
        question(self.pool.lend(&self.cancel).compiled())
    }

    /// The caveats of an answer with these notes.
    #[doc(hidden)]
    pub fn caveats(&self, notes: &[Note]) -> Vec<String> {
        self.pool.caveats(notes)
    }

    #[doc(hidden)]
    pub fn grammar(&self) -> &Loaded {
        self.pool.grammar()
    }

    fn dialect(&self) -> &Dialect {
        self.grammar().program().dialect()
    }

    fn read(&self, text: &str) -> Result<Form, Error> {
        let tree = read_term(text, self.dialect()).map_err(|it| Error::in_form(text, &it))?;
        Ok(Form::from_term(tree.root()))
    }

    /// The distinct sentences of a form, in the same order on every run. Where there are many,
    /// each is spelled out only when it is asked for.
    pub fn generate(&self, form: &Form) -> Sentences<'_> {
        let mut worker = self.pool.lend(&self.cancel);
        let mut spelled = Vec::new();
        worker.compiled().begin(form, |it| spelled.push(String::from_utf8_lossy(it).into_owned()));
        Sentences { worker, spelled: spelled.into_iter(), generator: PhantomData }
    }

    /// The same for a form in Prolog's syntax, which is quicker than reading it first.
    pub fn generate_from_text(&self, form: &str) -> Result<Sentences<'_>, Error> {
        let mut worker = self.pool.lend(&self.cancel);
        let mut spelled = Vec::new();
        let keep = |it: &[u8]| spelled.push(String::from_utf8_lossy(it).into_owned());
        worker.compiled().begin_from_text(form, keep)?;
        Ok(Sentences { worker, spelled: spelled.into_iter(), generator: PhantomData })
    }

    /// All that the request asks about a form, at once.
    pub fn generate_with(&self, form: &Form, request: &Request) -> Generated {
        let text = form.write(self.dialect());
        let answer = self.ask(|it| it.generate(&text, request));
        Generated { caveats: self.caveats(&answer.notes), ..answer }
    }

    /// The sentence of a form that the weights and the samples prefer. [`Request::best`] gives more.
    pub fn best(&self, form: &Form) -> Option<String> {
        self.generate_with(form, &Request { best: 1, ..Request::default() }).sentences.pop()
    }

    /// Learns from the samples now, and not when the best is first asked for. The messages count the
    /// lines that were skipped. The error is a `%@weight` or `%@like` line that cannot be obeyed.
    pub fn learn(&self) -> Result<Vec<String>, Error> {
        self.ask(|it| it.learn()).map_err(Error)
    }

    /// Each derivation of a form with its sentence, up to the limit on sentences.
    /// [`Generator::generate_with`] also says whether some are missing.
    pub fn trees(&self, form: &Form) -> Vec<(String, Tree)> {
        let answer = self.generate_with(form, &Request { trees: true, ..Request::default() });
        answer.sentences.into_iter().zip(answer.trees.unwrap_or_default()).collect()
    }

    /// Why a form has no sentence, or `None` if it has one or a limit is passed.
    pub fn why_not(&self, form: &Form) -> Option<WhyNot> {
        self.generate_with(form, &Request { why_not: true, ..Request::default() }).why_not
    }

    /// The forms of a sentence, which may be ordinary text.
    pub fn parse(&self, sentence: &str) -> Parses {
        self.parse_with(sentence, &Request::default())
    }

    /// The forms of a sentence, their trees, or their count.
    pub fn parse_with(&self, sentence: &str, request: &Request) -> Parses {
        let Parses { sentence, forms: texts, mut scores, count, notes, mut trees, failure, .. } =
            self.ask(|it| it.parse(sentence, request));
        let mut caveats = self.caveats(&notes);
        let mut forms = Vec::new();
        for text in texts {
            match self.read(&text) {
                Ok(form) => forms.push(form),
                // It is nested too deep to be read back. Its tree goes with it.
                Err(error) => {
                    caveats.push(format!("a form is left out: {error}"));
                    if let Some(trees) = &mut trees {
                        trees.remove(forms.len());
                    }
                    if let Some(scores) = &mut scores {
                        scores.remove(forms.len());
                    }
                }
            }
        }
        Parses { sentence, forms, scores, count, notes, trees, failure, caveats }
    }

    /// The distinct sentences of all forms of a sentence.
    /// [`Generator::paraphrase_with`] also says whether some are missing.
    pub fn paraphrase(&self, sentence: &str) -> Vec<String> {
        self.paraphrase_with(sentence, self, &Request::default()).sentences
    }

    /// Parses a sentence, and generates from each of its forms with `target`. That is this
    /// generator for paraphrases, or another one for translations.
    pub fn paraphrase_with(
        &self,
        sentence: &str,
        target: &Generator,
        request: &Request,
    ) -> Paraphrases {
        let parses = self.ask(|it| it.parse(sentence, &request.for_parsing()));
        let mut caveats = indexmap::IndexSet::<String>::from_iter(self.caveats(&parses.notes));
        let mut answer = target.ask(|it| it.paraphrase(self.grammar(), parses, request));
        for generated in &mut answer.generated {
            generated.caveats = target.caveats(&generated.notes);
            caveats.extend(generated.error.iter().map(|it| format!("a form is left out: {it}")));
            caveats.extend(generated.caveats.iter().cloned());
        }
        Paraphrases { caveats: caveats.into_iter().collect(), ..answer }
    }

    /// The pairs with so many words that fit the patterns, up to the limit on sentences. Each
    /// variable of `form` is a hole. In `sentence`, `_` is any word and `...` any words.
    pub fn sample(
        &self,
        form: Option<&Form>,
        sentence: Option<&str>,
        lengths: RangeInclusive<usize>,
    ) -> Result<Samples, Error> {
        let wanted = Sampling {
            form: form.map(|it| it.write(self.dialect())),
            sentence: sentence.map(str::to_owned),
            min_length: Some(*lengths.start()),
            max_length: Some(*lengths.end()),
            ..Sampling::default()
        };
        self.sample_with(&wanted, &Request::default())
    }

    /// The smallest pairs, random ones, or those that fit patterns; or the count of the last.
    pub fn sample_with(&self, wanted: &Sampling, request: &Request) -> Result<Samples, Error> {
        let Samples { pairs, count, notes, .. } = self.ask(|it| it.sample(wanted, request))?;
        let pairs = pairs.into_iter().map(|(form, sentence)| Ok((self.read(&form)?, sentence)));
        let pairs = pairs.collect::<Result<_, Error>>()?;
        Ok(Samples { pairs, count, caveats: self.caveats(&notes), notes })
    }

    /// The words that can follow the start of a sentence.
    pub fn complete(&self, words: &str) -> Completion {
        self.complete_with(words, &Request::default())
    }

    /// The same, with the words read as the request says.
    pub fn complete_with(&self, words: &str, request: &Request) -> Completion {
        let answer = self.ask(|it| it.complete(words, request));
        Completion { caveats: self.caveats(&answer.notes), ..answer }
    }

    /// A stage of the compilation, as `dcgen show` prints it.
    pub fn show(&self, stage: Stage) -> Shown {
        // States are numbered as they are built, so a worker's would depend on its earlier forms.
        let mut fresh = Compiled::new(self.grammar().clone(), self.pool.options());
        fresh.set_cancel(self.cancel.clone());
        let answer = fresh.show(stage);
        Shown { caveats: self.caveats(&answer.notes), ..answer }
    }
}

/// The sentences of one form.
pub struct Sentences<'a> {
    worker: Worker,
    spelled: std::vec::IntoIter<String>,
    generator: PhantomData<&'a Generator>,
}

impl Sentences<'_> {
    /// Why sentences may be missing: a cycle, a limit, a clause with an error, or a goal that
    /// cannot be run. If this is empty after the last sentence, there are no others.
    pub fn caveats(&self) -> Vec<String> {
        self.worker.caveats()
    }

    /// The same sentences, free to outlive their generator.
    pub fn into_owned(self) -> Sentences<'static> {
        Sentences { worker: self.worker, spelled: self.spelled, generator: PhantomData }
    }
}

impl Iterator for Sentences<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.spelled.next().or_else(|| self.worker.compiled().next_sentence().map(str::to_owned))
    }
}
