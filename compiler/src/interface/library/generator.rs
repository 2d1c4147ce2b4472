//! A compiled grammar, and the questions that it answers.

use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError};

use dcgen_syntax::Program;

use super::answers::{Completion, NoParse, Parses, Samples, Tree, WhyNot};
use super::{Error, Form, Grammar};
use crate::interface::{Cancel, Compiled, Extras, Note, Sampling, Trees, render};

/// A compiled grammar. Share one among any number of threads.
pub struct Generator {
    shared: Arc<Shared>,
    cancel: Cancel,
}

struct Shared {
    model: Compiled,
    lost: Vec<String>,
    /// Those that have built up tables, and are free for the next input.
    workers: Mutex<Vec<Compiled>>,
}

impl Shared {
    fn describe(&self, notes: Vec<Note>) -> Vec<String> {
        self.lost.iter().cloned().chain(notes.into_iter().map(|it| it.text)).collect()
    }
}

/// It goes back to its owner in the end.
struct Worker {
    owner: Arc<Shared>,
    compiled: Option<Compiled>,
}

impl Worker {
    fn compiled(&mut self) -> &mut Compiled {
        self.compiled.as_mut().expect("it is taken only when the worker is dropped")
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let idle = self.compiled.take().filter(|it| !it.is_cancelled());
        self.owner.workers.lock().unwrap_or_else(PoisonError::into_inner).extend(idle);
    }
}

impl Generator {
    pub(super) fn new(mut model: Compiled) -> Generator {
        model.invert();
        let (program, lost) = (model.loaded().program(), model.loaded().lost_clauses());
        let lost = lost.iter().map(|it| render::short(program, it)).collect();
        let (workers, cancel) = Default::default();
        Generator { shared: Arc::new(Shared { model, lost, workers }), cancel }
    }

    /// The same generator, whose work ends when a flag is raised.
    #[doc(hidden)]
    pub fn with_cancel(&self, cancel: Cancel) -> Generator {
        Generator { shared: Arc::clone(&self.shared), cancel }
    }

    /// Puts any question of the interface.
    #[doc(hidden)]
    pub fn ask<T>(&self, question: impl FnOnce(&mut Compiled) -> T) -> T {
        question(self.worker().compiled())
    }

    /// Notes, after the clauses that are left out.
    #[doc(hidden)]
    pub fn caveats(&self, notes: Vec<Note>) -> Vec<String> {
        self.shared.describe(notes)
    }

    fn worker(&self) -> Worker {
        let idle = self.shared.workers.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut compiled = idle.unwrap_or_else(|| self.shared.model.clone());
        compiled.set_cancel(self.cancel.clone());
        Worker { owner: Arc::clone(&self.shared), compiled: Some(compiled) }
    }

    fn grammar(&self) -> Grammar {
        Grammar(self.shared.model.loaded().clone())
    }

    fn program(&self) -> &Program {
        self.shared.model.loaded().program()
    }

    /// The distinct sentences of a form, in the same order on every run. Where there are many,
    /// each is spelled out only when it is asked for.
    pub fn generate(&self, form: &Form) -> Sentences<'_> {
        let mut worker = self.worker();
        let spelled = worker.compiled().begin(|sink| form.emit(sink));
        Sentences { worker, spelled: spelled.into_iter(), generator: PhantomData }
    }

    /// The same for a form in Prolog's syntax, which is quicker than reading it first.
    pub fn generate_from_text(&self, form: &str) -> Result<Sentences<'_>, Error> {
        let mut worker = self.worker();
        let spelled =
            worker.compiled().begin_from_text(form).map_err(|it| Error::in_form(form, &it))?;
        Ok(Sentences { worker, spelled: spelled.into_iter(), generator: PhantomData })
    }

    /// Each derivation of a form with its sentence, up to the limit on sentences.
    pub fn trees(&self, form: &Form) -> Vec<(String, Tree)> {
        let (text, extras) = (
            form.write(self.program().dialect()),
            Extras { trees: Trees::All, ..Extras::default() },
        );
        let answer = self.ask(|it| it.generate(&text, extras));
        let trees = answer.trees.into_iter().flatten().map(|it| Tree::new(self.program(), it));
        answer.sentences.into_iter().zip(trees).collect()
    }

    /// Why a form has no sentence, or `None` if it has one or a limit is passed.
    pub fn why_not(&self, form: &Form) -> Option<WhyNot> {
        let (text, extras) =
            (form.write(self.program().dialect()), Extras { why_not: true, ..Extras::default() });
        Some(WhyNot::new(self.program(), &text, self.ask(|it| it.generate(&text, extras)).why_not?))
    }

    /// The forms of a sentence, which may be ordinary text.
    pub fn parse(&self, sentence: &str) -> Parses {
        let (answer, grammar) =
            (self.ask(|it| it.parse(sentence, Extras::default())), self.grammar());
        let (mut forms, mut caveats) = (Vec::new(), self.caveats(answer.notes));
        for text in answer.forms {
            match grammar.form(&text) {
                Ok(form) => forms.push(form),
                Err(error) => caveats.push(format!("a form is left out: {error}")),
            }
        }
        let failure =
            answer.failure.map(|it| NoParse { bytes: it.span.range(), message: it.message });
        Parses { forms, caveats, failure }
    }

    /// The distinct sentences of all forms of a sentence.
    pub fn paraphrase(&self, sentence: &str) -> Vec<String> {
        let sentences =
            self.parse(sentence).forms.into_iter().flat_map(|form| self.generate(&form));
        indexmap::IndexSet::<String>::from_iter(sentences).into_iter().collect()
    }

    /// The pairs with so many words that fit the patterns, up to the limit on sentences. Each
    /// variable of `form` is a hole. In `sentence`, `_` is any word and `...` any words.
    pub fn sample(
        &self,
        form: Option<&Form>,
        sentence: Option<&str>,
        lengths: RangeInclusive<usize>,
    ) -> Result<Samples, Error> {
        let (form, grammar) = (form.map(|it| it.write(self.program().dialect())), self.grammar());
        let wanted = Sampling {
            form: form.as_deref(),
            sentence,
            lengths: Some(lengths),
            ..Sampling::default()
        };
        let found = self.ask(|it| it.sample(&wanted)).map_err(Error)?;
        let pairs = found.pairs.into_iter().map(|it| Ok((grammar.form(&it.form)?, it.sentence)));
        Ok(Samples { pairs: pairs.collect::<Result<_, _>>()?, caveats: self.caveats(found.notes) })
    }

    /// The words that can follow the start of a sentence.
    pub fn complete(&self, words: &str) -> Completion {
        let answer = self.ask(|it| it.complete(words));
        Completion { words: answer.next, caveats: self.caveats(answer.notes) }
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
        let notes = self.worker.compiled.iter().flat_map(Compiled::notes_so_far);
        self.worker.owner.describe(notes.collect())
    }

    /// The same sentences, free to outlive their generator.
    pub fn into_owned(self) -> Sentences<'static> {
        Sentences { worker: self.worker, spelled: self.spelled, generator: PhantomData }
    }
}

impl Iterator for Sentences<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.spelled.next().or_else(|| self.worker.compiled().next_sentence())
    }
}
