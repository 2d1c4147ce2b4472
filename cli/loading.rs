//! The flags that say how to read and compile a grammar, and doing so.

use std::path::{Path, PathBuf};

use dcgen_compiler::interface::{
    Compiled, Limits, Loaded, Lookahead, Options, SettingNames, Settings, render,
};
use dcgen_syntax::{
    DEFAULT_MAX_FILE_BYTES, DEFAULT_MAX_NESTING, Dialect, Direction, Disk, Program, Terminals,
};

use crate::batch::Input;
use crate::output::{Outcome, Output};

pub const FLAGS: SettingNames = SettingNames {
    sentences: "--limit",
    steps: "--max-steps",
    memory: "--max-memory",
    chains: "--max-chains",
    states: "--max-states",
    nesting: "--max-nesting",
    file_size: "--max-file-size",
    lookahead: |value| format!("`--lookahead {value}`"),
};

#[derive(clap::Args)]
pub struct Loading {
    /// The start goal, with LF where the form is, as in 's(LF, nogap)'
    #[arg(long, value_name = "GOAL")]
    pub start: Option<String>,
    /// The direction in which Prolog's run gives the grammar its meaning
    #[arg(long, value_name = "parse|generate")]
    direction: Option<Direction>,
    /// What the terminals are
    #[arg(long, value_name = "words|pieces|chars|codes|bytes|terms")]
    terminals: Option<Terminals>,
    /// What has no order in a form, as in '[], and/2'
    #[arg(long, value_name = "FUNCTORS")]
    unordered: Option<String>,
    /// Where else library(NAME) is looked for, before an installed SWI-Prolog
    #[arg(long = "library", value_name = "FOLDER", value_parser = folder)]
    libraries: Vec<PathBuf>,
    /// In a text, put one space at each gap that may have one
    #[arg(long)]
    spaced: bool,
    /// How far the tables look into a form; 0 looks at the functor alone
    #[arg(long, value_name = "N|auto", default_value = "auto")]
    lookahead: Lookahead,
    /// A file of forms to spend the lookahead on
    #[arg(long, value_name = "FORMS")]
    train: Option<PathBuf>,
    /// The most results for one form or sentence [default: 1000; for sample with no pattern or length, 20]
    #[arg(long, value_name = "N")]
    pub limit: Option<usize>,
    /// The most solver steps for one form or sentence
    #[arg(long, value_name = "N", default_value_t = Limits::default().steps, help_heading = "Limits")]
    max_steps: u64,
    /// The most memory for one form or sentence
    #[arg(long, value_name = "MB", default_value_t = Limits::default().memory >> 20, help_heading = "Limits")]
    max_memory: usize,
    /// The most chains of rules below one category
    #[arg(long, value_name = "N", default_value_t = Limits::default().chains, help_heading = "Limits")]
    max_chains: usize,
    /// The most states
    #[arg(long, value_name = "N", default_value_t = Limits::default().states, help_heading = "Limits")]
    max_states: usize,
    /// The deepest nesting of brackets
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_NESTING, help_heading = "Limits")]
    max_nesting: usize,
    /// The largest grammar file, and the longest line of a batch
    #[arg(long, value_name = "BYTES", default_value_t = DEFAULT_MAX_FILE_BYTES, help_heading = "Limits")]
    pub max_file_size: usize,
}

/// Reads the value of `--library`.
pub fn folder(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|it| it.is_dir()).ok_or("there is no such folder")
}

impl Loading {
    fn limits(&self) -> Limits {
        let sentences = self.limit.unwrap_or(Limits::default().sentences);
        Limits {
            steps: self.max_steps,
            chains: self.max_chains,
            states: self.max_states,
            sentences,
            memory: self.max_memory.saturating_mul(1 << 20),
        }
    }

    pub fn read(&self, path: &Path, start: Option<&str>) -> Outcome<Loaded> {
        let disk = Disk { max_bytes: self.max_file_size };
        let dialect =
            Dialect::default().with_max_nesting(self.max_nesting).with_libraries(&self.libraries);
        let program = Program::load(path, &disk, dialect).map_err(|error| {
            format!("cannot read {}: {}", path.display(), FLAGS.load_error(&error))
        })?;
        let Loading { direction, terminals, ref unordered, .. } = *self;
        let own = Settings {
            start: start.map(str::to_owned),
            direction,
            terminals,
            unordered: unordered.clone(),
            names: FLAGS,
        };
        let grammar = Loaded::new(program, &own)
            .map_err(|error| format!("--{}: {}", error.name, error.message))?;
        // Freeing a large lexicon takes time, and the process ends soon enough.
        std::mem::forget(grammar.clone());
        Ok(grammar)
    }

    /// Reads a grammar to work with, and says what was lost or guessed in reading it.
    pub fn grammar(
        &self,
        path: &Path,
        start: Option<&str>,
        output: &mut Output,
    ) -> Outcome<Loaded> {
        let grammar = self.read(path, start)?;
        for error in grammar.lost_clauses() {
            let error = render::short(grammar.program(), &error);
            output.say("warning", &format!("results may be missing: {error}"));
        }
        for departure in grammar.departures() {
            let place = render::place(grammar.program(), departure.location);
            output.say("warning", &format!("{place}: {}", departure.message));
        }
        let start = grammar.start_goals().next();
        let start =
            start.ok_or_else(|| format!("{} has no grammar rules (`-->`)", path.display()))?;
        if start.is_guessed {
            let goal = start.text;
            output.say("note", &format!("taking `{goal}` as the start goal; to fix that or name another, add the line `%@start {goal}` or use --start"));
        }
        output.flush();
        Ok(grammar)
    }

    /// The same for the usual case, ready for questions.
    pub fn compiled(&self, path: &Path, output: &mut Output) -> Outcome<Compiled> {
        self.compile(self.grammar(path, self.start.as_deref(), output)?, false)
    }

    pub fn compile(&self, grammar: Loaded, exact: bool) -> Outcome<Compiled> {
        let Loading { lookahead, spaced, .. } = *self;
        let mut compiled =
            Compiled::new(grammar, Options { lookahead, limits: self.limits(), exact, spaced });
        let Some(path) = &self.train else { return Ok(compiled) };
        let mut input = Input::open(path, self.max_file_size)?;
        while let Some(chunk) = input.next_chunk()? {
            for (number, line) in chunk.lines() {
                // A second column, such as the sentence, is ignored.
                let first = line.split('\t').next().unwrap_or_default();
                let trained = compiled.train(&line).or_else(|_| compiled.train(first));
                trained.map_err(|error| {
                    format!("{}:{number}: malformed form: {error}", path.display())
                })?;
            }
        }
        Ok(compiled)
    }
}
