//! The crate's public face: a grammar, and a generator that threads can share.
#![warn(missing_docs)]

mod generator;
mod pool;
mod testing;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcgen_syntax::{Dialect, Disk, Loader, Program, read_term};

pub use generator::{Generator, Sentences};
pub use testing::TestReport;

use super::reasons::Diagnostic;
use super::text::nearest;
use super::{
    BadSetting, Code, Compiled, Error, Form, Loaded, SettingNames, Settings, Severity, render,
};
use crate::prefer::Samples;

/// Lays out the text of a grammar, as `dcgen fmt` does. A clause with a syntax error stays as it is.
pub fn format_source(source: &str) -> String {
    dcgen_syntax::format_text(source)
}

/// What a diagnostic means, with an example and its fix, as `dcgen explain` prints it.
pub fn explain(code: &str) -> Result<String, Error> {
    if let Some(known) = Code::from_name(code) {
        return Ok(format!("{code} ({})\n\n{}", known.severity().name(), super::explain(known)));
    }
    let hint = match nearest(code, Code::ALL.iter().map(|it| it.name())) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`dcgen explain` lists them".to_owned(),
    };
    Err(Error(format!("there is no diagnostic `{code}`; {hint}")))
}

/// A grammar that has been read. Clauses with errors are left out, and the rest works.
#[derive(Clone)]
pub struct Grammar {
    loaded: Loaded,
    /// The overrides so far, which a further one keeps.
    settings: Settings,
}

impl Grammar {
    /// Reads a grammar that is all in one text.
    pub fn from_source(source: &str) -> Grammar {
        Grammar::plain(Program::single(source))
    }

    /// Reads a file and the files that it loads.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Grammar, Error> {
        Grammar::from_file_with_libraries(path, &[])
    }

    /// The same with folders in which `library(NAME)` is looked for, before an installed SWI-Prolog.
    pub fn from_file_with_libraries(
        path: impl AsRef<Path>,
        folders: &[PathBuf],
    ) -> Result<Grammar, Error> {
        let path = path.as_ref();
        let program =
            Program::load(path, &Disk::default(), Dialect::default().with_libraries(folders));
        let program =
            program.map_err(|error| Error(format!("cannot read {}: {error}", path.display())))?;
        Ok(Grammar::plain(program))
    }

    fn plain(program: Program) -> Grammar {
        let loaded = Loaded::plain(program, SettingNames::LIBRARY);
        Grammar { loaded, settings: Settings::default() }
    }

    /// For a front end that has its own names for the settings.
    #[doc(hidden)]
    pub fn with_settings(program: Program, settings: Settings) -> Result<Grammar, BadSetting> {
        Ok(Grammar { loaded: Loaded::new(program, &settings)?, settings })
    }

    /// The same grammar with another start goal, such as `np(LF)`.
    pub fn with_start(&self, goal: &str) -> Result<Grammar, Error> {
        self.with_override("start", goal)
    }

    /// The same grammar as if it said `%@direction`, with `parse` or `generate`.
    pub fn with_direction(&self, direction: &str) -> Result<Grammar, Error> {
        self.with_override("direction", direction)
    }

    /// The same grammar as if it said `%@terminals`, with a kind such as `words` or `codes`.
    pub fn with_terminals(&self, terminals: &str) -> Result<Grammar, Error> {
        self.with_override("terminals", terminals)
    }

    /// The same grammar as if it said `%@unordered`, with functors such as `[], and/2`.
    pub fn with_unordered(&self, functors: &str) -> Result<Grammar, Error> {
        self.with_override("unordered", functors)
    }

    fn with_override(&self, name: &'static str, text: &str) -> Result<Grammar, Error> {
        let mut settings = self.settings.clone();
        settings.set(name, text)?;
        Ok(Grammar::with_settings(self.loaded.program().clone(), settings)?)
    }

    /// The errors in the grammar, each as a line of `dcgen check --format short`.
    pub fn errors(&self) -> Vec<String> {
        let found = Compiled::new(self.loaded.clone(), Default::default()).check();
        found
            .iter()
            .filter(|it| it.severity == Severity::Error)
            .map(|error| render::short(self.loaded.program(), error))
            .collect()
    }

    /// Reads a form, with the grammar's operators.
    pub fn form(&self, text: &str) -> Result<Form, Error> {
        let tree = read_term(text, self.loaded.program().dialect());
        Ok(Form::from_term(tree.map_err(|error| Error::in_form(text, &error))?.root()))
    }

    /// Writes a form with the grammar's operators.
    pub fn write(&self, form: &Form) -> String {
        form.write(self.loaded.program().dialect())
    }

    /// All that `dcgen check --all` reports.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let found = Compiled::new(self.loaded.clone(), Default::default()).check();
        found.iter().map(|it| Diagnostic::new(self.loaded.program(), it)).collect()
    }

    /// A generator with the default options.
    pub fn compile(&self) -> Generator {
        self.compile_with(Options::default())
    }

    /// A generator with these options.
    pub fn compile_with(&self, options: Options) -> Generator {
        let mut compiled = Compiled::new(self.loaded.clone(), options.own);
        for Samples { name, text } in options.samples {
            compiled.imitate(&name, text);
        }
        Generator::new(compiled)
    }
}

/// How to generate. Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
pub struct Options {
    own: super::Options,
    samples: Vec<Samples>,
}

impl Options {
    /// The most sentences for one form. The default is 1000.
    pub fn limit(mut self, sentences: usize) -> Self {
        self.own.limits.sentences = sentences;
        self
    }

    /// The most solver steps for one form.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.own.limits.steps = steps;
        self
    }

    /// The most bytes for the goals and the chart of one form or sentence.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.own.limits.memory = bytes;
        self
    }

    /// Whether to keep only the derivations whose form is the input itself, not a more general one.
    pub fn exact(mut self, exact: bool) -> Self {
        self.own.exact = exact;
        self
    }

    /// Adds sentences to imitate, as the text of a file for `--like`.
    pub fn like(mut self, samples: impl Into<String>) -> Self {
        let name = format!("sample text {}", self.samples.len() + 1);
        self.samples.push(Samples { name, text: Arc::new(samples.into()) });
        self
    }

    /// The same from a file, which may have any encoding that a grammar may.
    pub fn like_file(mut self, path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let text = Disk::default().read(path.as_ref());
        let text = text.map_err(|error| Error(format!("cannot read {name}: {error}")))?;
        self.samples.push(Samples { name, text });
        Ok(self)
    }

    /// Whether a text of characters gets one space at each gap that may have one.
    pub fn spaced(mut self, spaced: bool) -> Self {
        self.own.spaced = spaced;
        self
    }
}
