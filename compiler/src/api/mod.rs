//! The library's public face.
#![warn(missing_docs)]

mod form;

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use dcgen_syntax::{Dialect, Disk, Program, read_term};

pub use form::Form;

use crate::diagnostic::Severity;
use crate::{check, generate, grammar, render};

/// Why a file, a form or a start goal could not be read. `Display` gives the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// A grammar that has been read. Clauses with errors are left out, and the rest works.
#[derive(Clone)]
pub struct Grammar(Arc<grammar::Grammar>);

impl Grammar {
    /// Reads a grammar that is all in one text.
    pub fn from_source(source: &str) -> Grammar {
        Grammar(Arc::new(grammar::Grammar::new(Program::single(source))))
    }

    /// Reads a file and the files that it loads.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Grammar, Error> {
        let path = path.as_ref();
        let program = Program::load(path, &Disk::default(), Dialect::default());
        let program =
            program.map_err(|error| Error(format!("cannot read {}: {error}", path.display())))?;
        Ok(Grammar(Arc::new(grammar::Grammar::new(program))))
    }

    /// The same grammar with another start goal, such as `np(LF)`.
    pub fn with_start(&self, goal: &str) -> Result<Grammar, Error> {
        grammar::Grammar::with_start(self.0.program.clone(), Some(goal))
            .map(|grammar| Grammar(Arc::new(grammar)))
            .map_err(Error)
    }

    /// The errors in the grammar, each as a line of `dcgen check --format short`.
    pub fn errors(&self) -> Vec<String> {
        let found =
            check::all(&mut generate::Generator::new(Arc::clone(&self.0), Default::default()));
        found
            .iter()
            .filter(|it| it.severity == Severity::Error)
            .map(|error| render::short(&self.0.program, error))
            .collect()
    }

    /// Reads a form, with the grammar's operators.
    pub fn form(&self, text: &str) -> Result<Form, Error> {
        match read_term(text, self.0.program.dialect()) {
            Ok(tree) => Ok(Form::from_term(tree.root())),
            Err(error) => Err(Error(format!(
                "column {}: {error}",
                crate::text::line_and_column(text, error.span.start).1
            ))),
        }
    }

    /// A generator with the default options.
    pub fn compile(&self) -> Generator {
        self.compile_with(Options::default())
    }

    /// A generator with these options.
    pub fn compile_with(&self, options: Options) -> Generator {
        let mut model = generate::Generator::new(Arc::clone(&self.0), options.0);
        let (tables, mut builder) = model.tables_mut();
        tables.invert_all(&mut builder);
        let lost = check::lost_clauses(&self.0)
            .iter()
            .map(|error| render::short(&self.0.program, error))
            .collect();
        Generator { model, lost, idle: Mutex::default() }
    }
}

/// How to generate. Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
pub struct Options(generate::Options);

impl Options {
    /// The most sentences for one form. The default is 1000.
    pub fn limit(mut self, sentences: usize) -> Self {
        self.0.limits.sentences = sentences;
        self
    }

    /// The most solver steps for one form.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.0.limits.steps = steps;
        self
    }

    /// Whether to keep only the derivations whose form is the input itself, not a more general one.
    pub fn exact(mut self, exact: bool) -> Self {
        self.0.exact = exact;
        self
    }
}

/// A compiled grammar. Share one among any number of threads.
pub struct Generator {
    model: generate::Generator,
    lost: Vec<String>,
    /// Workers that have built up tables, and are free for the next form.
    idle: Mutex<Vec<generate::Generator>>,
}

impl Generator {
    /// The distinct sentences of a form, in the same order on every run. Where there are many,
    /// each is spelled out only when it is asked for.
    pub fn generate(&self, form: &Form) -> Sentences<'_> {
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut worker = idle.unwrap_or_else(|| self.model.clone());
        let form = worker.build_form(|sink| form.emit(sink));
        let spelled = worker.spell_directly(form).map(|sentences| {
            Vec::from_iter(sentences.map(|it| String::from_utf8_lossy(it).into_owned())).into_iter()
        });
        if spelled.is_none() {
            worker.generate(form);
        }
        Sentences { owner: self, spelled: spelled.unwrap_or_default(), worker: Some(worker) }
    }
}

/// The sentences of one form.
pub struct Sentences<'a> {
    owner: &'a Generator,
    spelled: std::vec::IntoIter<String>,
    /// It goes back to the owner in the end.
    worker: Option<generate::Generator>,
}

impl Sentences<'_> {
    /// Why sentences may be missing: a cycle, a limit, a clause with an error, or a goal that
    /// cannot be run. If this is empty after the last sentence, there are no others.
    pub fn caveats(&self) -> Vec<String> {
        let own = self.worker.iter().flat_map(|worker| {
            worker
                .caveats()
                .iter()
                .map(|it| it.describe(worker.grammar(), &worker.options().limits))
        });
        self.owner.lost.iter().cloned().chain(own).collect()
    }
}

impl Iterator for Sentences<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.spelled.next().or_else(|| self.worker.as_mut()?.next_sentence().map(str::to_owned))
    }
}

impl Drop for Sentences<'_> {
    fn drop(&mut self) {
        self.owner.idle.lock().unwrap_or_else(PoisonError::into_inner).extend(self.worker.take());
    }
}
