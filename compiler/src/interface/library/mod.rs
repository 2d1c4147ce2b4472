//! The library's public face.
#![warn(missing_docs)]

mod answers;
mod form;
mod generator;

use std::path::Path;

use dcgen_syntax::{Dialect, Disk, Program, SyntaxError, read_term};

pub use answers::{Completion, Diagnostic, NoParse, Parses, Place, Samples, Tree, WhyNot};
pub use form::{Form, View};
pub use generator::{Generator, Sentences};

use crate::interface::{self, Compiled, Loaded, SettingNames, Settings, Severity, render};

/// Why a file, a form or a start goal could not be read. `Display` gives the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl Error {
    fn in_form(text: &str, error: &SyntaxError) -> Error {
        Error(format!(
            "column {}: {error}",
            dcgen_prolog::common::text::line_and_column(text, error.span.start).1
        ))
    }
}

/// A grammar that has been read. Clauses with errors are left out, and the rest works.
#[derive(Clone)]
pub struct Grammar(Loaded);

#[doc(hidden)]
impl From<Loaded> for Grammar {
    fn from(loaded: Loaded) -> Grammar {
        Grammar(loaded)
    }
}

impl Grammar {
    /// Reads a grammar that is all in one text.
    pub fn from_source(source: &str) -> Grammar {
        Grammar(Loaded::plain(Program::single(source), SettingNames::LIBRARY))
    }

    /// Reads a file and the files that it loads.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Grammar, Error> {
        let path = path.as_ref();
        let program = Program::load(path, &Disk::default(), Dialect::default());
        let program =
            program.map_err(|error| Error(format!("cannot read {}: {error}", path.display())))?;
        Ok(Grammar(Loaded::plain(program, SettingNames::LIBRARY)))
    }

    /// The same grammar with another start goal, such as `np(LF)`.
    pub fn with_start(&self, goal: &str) -> Result<Grammar, Error> {
        let settings = Settings { start: Some(goal.to_owned()), ..Settings::default() };
        Loaded::new(self.0.program().clone(), &settings)
            .map(Grammar)
            .map_err(|it| Error(it.message))
    }

    /// The errors in the grammar, each as a line of `dcgen check --format short`.
    pub fn errors(&self) -> Vec<String> {
        let found = Compiled::new(self.0.clone(), Default::default()).check();
        found
            .iter()
            .filter(|it| it.severity == Severity::Error)
            .map(|error| render::short(self.0.program(), error))
            .collect()
    }

    /// Reads a form, with the grammar's operators.
    pub fn form(&self, text: &str) -> Result<Form, Error> {
        let tree = read_term(text, self.0.program().dialect());
        Ok(Form::from_term(tree.map_err(|error| Error::in_form(text, &error))?.root()))
    }

    /// Writes a form with the grammar's operators.
    pub fn write(&self, form: &Form) -> String {
        form.write(self.0.program().dialect())
    }

    /// All that `dcgen check --all` reports.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let found = Compiled::new(self.0.clone(), Default::default()).check();
        found.into_iter().map(|it| Diagnostic::new(self.0.program(), it)).collect()
    }

    /// A generator with the default options.
    pub fn compile(&self) -> Generator {
        self.compile_with(Options::default())
    }

    /// A generator with these options.
    pub fn compile_with(&self, options: Options) -> Generator {
        Generator::new(Compiled::new(self.0.clone(), options.0))
    }
}

/// How to generate. Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
pub struct Options(interface::Options);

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

    /// The most bytes for the goals and the chart of one form or sentence.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.0.limits.memory = bytes;
        self
    }

    /// Whether to keep only the derivations whose form is the input itself, not a more general one.
    pub fn exact(mut self, exact: bool) -> Self {
        self.0.exact = exact;
        self
    }
}
