//! A compiled grammar, and the questions that it answers.

use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError};

use dcgen_syntax::read_term;

use super::answers::{Completion, NoParse, Parses, Samples, Tree, WhyNot};
use super::{Error, Form, Grammar};
use crate::common::limits::{Cancel, Limit};
use crate::explain::check;
use crate::explain::render;
use crate::explain::show;
use crate::explain::why_not;
use crate::paper::caveat::{Cause, Caveat};
use crate::paper::generate;
use crate::paper::parse::{Parser, Wanted};

/// A compiled grammar. Share one among any number of threads.
pub struct Generator {
    shared: Arc<Shared>,
    cancel: Cancel,
}

/// Workers that have built up tables, and are free for the next input. They are too large to move.
type Pool<T> = Mutex<Vec<Box<T>>>;

struct Shared {
    model: generate::Generator,
    lost: Vec<String>,
    generators: Pool<generate::Generator>,
    parsers: Pool<Parser>,
}

impl Shared {
    fn describe(&self, caveats: &[Caveat]) -> Vec<String> {
        let (grammar, limits) = (self.model.grammar(), &self.model.options().limits);
        self.lost
            .iter()
            .cloned()
            .chain(caveats.iter().map(|it| it.describe(grammar, limits)))
            .collect()
    }
}

impl Generator {
    pub(super) fn new(mut model: generate::Generator) -> Generator {
        let grammar = Arc::clone(model.grammar());
        if generate::reason_for_detour(&grammar).is_none() {
            let (tables, mut builder) = model.tables_mut();
            tables.invert_all(&mut builder);
        }
        let lost = check::lost_clauses(&grammar)
            .iter()
            .map(|it| render::short(&grammar.program, it))
            .collect();
        let (generators, parsers, cancel) = Default::default();
        Generator { shared: Arc::new(Shared { model, lost, generators, parsers }), cancel }
    }

    /// The same generator, whose work ends when a flag is raised.
    #[doc(hidden)]
    pub fn with_cancel(&self, cancel: Cancel) -> Generator {
        Generator { shared: Arc::clone(&self.shared), cancel }
    }

    fn worker(&self) -> Box<generate::Generator> {
        let idle = self.shared.generators.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut worker = idle.unwrap_or_else(|| Box::new(self.shared.model.clone()));
        worker.set_cancel(self.cancel.clone());
        worker
    }

    fn sentences(
        &self,
        mut worker: Box<generate::Generator>,
        form: crate::prolog::term::Value,
    ) -> Sentences<'_> {
        let spelled = worker.spell_directly(form).map(|sentences| {
            Vec::from_iter(sentences.map(|it| String::from_utf8_lossy(it).into_owned())).into_iter()
        });
        if spelled.is_none() {
            worker.generate(form);
        }
        let work = Work {
            owner: Arc::clone(&self.shared),
            spelled: spelled.unwrap_or_default(),
            worker: Some(worker),
        };
        Sentences { work, generator: PhantomData }
    }

    /// The distinct sentences of a form, in the same order on every run. Where there are many,
    /// each is spelled out only when it is asked for.
    pub fn generate(&self, form: &Form) -> Sentences<'_> {
        let mut worker = self.worker();
        let form = worker.build_form(|sink| form.emit(sink));
        self.sentences(worker, form)
    }

    /// The same for a form in Prolog's syntax, which is quicker than reading it first.
    pub fn generate_from_text(&self, form: &str) -> Result<Sentences<'_>, Error> {
        let mut worker = self.worker();
        let value = worker.read_form(form).map_err(|error| Error::in_form(form, &error))?;
        Ok(self.sentences(worker, value))
    }

    /// Each derivation of a form with its sentence, up to the limit on sentences.
    pub fn trees(&self, form: &Form) -> Vec<(String, Tree)> {
        let (mut worker, grammar, mut found) =
            (self.worker(), self.shared.model.grammar(), Vec::new());
        let form = worker.build_form(|sink| form.emit(sink));
        worker.generate(form);
        while let Some(sentence) = worker.next_derivation().map(str::to_owned) {
            let tree = show::Tree::new(&worker.derivation(), grammar, &worker.store().symbols);
            found.push((sentence, Tree::new(grammar, tree)));
        }
        found
    }

    /// Why a form has no sentence, or `None` if it has one.
    pub fn why_not(&self, form: &Form) -> Option<WhyNot> {
        let program = &self.shared.model.grammar().program;
        let text = form.write(program.dialect());
        let reason = why_not::explain(&mut self.worker(), &text).ok()??;
        Some(WhyNot::new(program, &text, reason))
    }

    fn with_parser<T>(&self, work: impl FnOnce(&mut Parser) -> T) -> T {
        let (model, pool) = (&self.shared.model, || {
            self.shared.parsers.lock().unwrap_or_else(PoisonError::into_inner)
        });
        let idle = pool().pop();
        let mut parser = idle.unwrap_or_else(|| {
            Box::new(Parser::new(
                Arc::clone(model.grammar()),
                model.options().limits,
                Cancel::default(),
            ))
        });
        parser.set_cancel(self.cancel.clone());
        let result = work(&mut parser);
        pool().extend((!self.cancel.is_cancelled()).then_some(parser));
        result
    }

    /// The forms of a sentence, which may be ordinary text.
    pub fn parse(&self, sentence: &str) -> Parses {
        let grammar = Grammar(Arc::clone(self.shared.model.grammar()));
        self.with_parser(|parser| {
            let failure = parser
                .parse(sentence)
                .err()
                .map(|it| NoParse { bytes: it.span.range(), message: it.message });
            let (texts, mut forms) = (parser.forms(), Vec::new());
            let mut caveats = self.shared.describe(parser.caveats());
            for text in texts {
                match grammar.form(&text) {
                    Ok(form) => forms.push(form),
                    Err(error) => caveats.push(format!("a form is left out: {error}")),
                }
            }
            Parses { forms, caveats, failure }
        })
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
        let grammar = Grammar(Arc::clone(self.shared.model.grammar()));
        let (dialect, limit) =
            (grammar.0.program.dialect(), self.shared.model.options().limits.sentences);
        let read =
            |text: String| read_term(&text, dialect).map_err(|error| Error::in_form(&text, &error));
        let (form, mut found) = (form.map(|it| read(it.write(dialect))).transpose()?, Vec::new());
        let mut caveats = self.with_parser(|parser| {
            let wanted =
                Wanted { form: form.as_ref().map(|it| it.root()), sentence, lengths, seed: None };
            parser.fill(wanted, &mut |sample| {
                found.push(sample);
                found.len() <= limit
            });
            parser.caveats().to_vec()
        });
        caveats.extend(
            (found.len() > limit)
                .then_some(Caveat { cause: Cause::Limit(Limit::Sentences), origin: None }),
        );
        let pairs =
            found.into_iter().take(limit).map(|it| Ok((grammar.form(&it.form)?, it.sentence)));
        Ok(Samples {
            pairs: pairs.collect::<Result<_, _>>()?,
            caveats: self.shared.describe(&caveats),
        })
    }

    /// The words that can follow the start of a sentence.
    pub fn complete(&self, words: &str) -> Completion {
        self.with_parser(|parser| Completion {
            words: parser.next_words(words),
            caveats: self.shared.describe(parser.caveats()),
        })
    }
}

/// The sentences of one form.
pub struct Sentences<'a> {
    work: Work,
    generator: PhantomData<&'a Generator>,
}

struct Work {
    owner: Arc<Shared>,
    spelled: std::vec::IntoIter<String>,
    /// It goes back to the owner in the end.
    worker: Option<Box<generate::Generator>>,
}

impl Sentences<'_> {
    /// Why sentences may be missing: a cycle, a limit, a clause with an error, or a goal that
    /// cannot be run. If this is empty after the last sentence, there are no others.
    pub fn caveats(&self) -> Vec<String> {
        self.work.owner.describe(self.work.worker.as_ref().map_or(&[], |it| it.caveats()))
    }

    /// The same sentences, free to outlive their generator.
    pub fn into_owned(self) -> Sentences<'static> {
        Sentences { work: self.work, generator: PhantomData }
    }
}

impl Iterator for Sentences<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let Work { spelled, worker, .. } = &mut self.work;
        spelled.next().or_else(|| worker.as_mut()?.next_sentence().map(str::to_owned))
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        let worker = self.worker.take().filter(|it| !it.cancel().is_cancelled());
        self.owner.generators.lock().unwrap_or_else(PoisonError::into_inner).extend(worker);
    }
}
