//! The flags that say how to read and compile a grammar, and doing so.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcgen_compiler::common::limits::Limits;
use dcgen_compiler::explain::check;
use dcgen_compiler::explain::render;
use dcgen_compiler::paper::generate::{Generator, Options};
use dcgen_compiler::paper::grammar::{Grammar, Settings, StartOrigin};
use dcgen_compiler::paper::tables::Lookahead;

use dcgen_syntax::{
    DEFAULT_MAX_FILE_BYTES, DEFAULT_MAX_NESTING, Dialect, Direction, Disk, Program, Terminals,
};

use crate::batch::Input;
use crate::output::{CaveatContext, Outcome, Output};

#[derive(clap::Args)]
pub struct Loading {
    /// The start goal, with LF where the form is, as in 's(LF, nogap)'
    #[arg(long, value_name = "GOAL")]
    pub start: Option<String>,
    /// The direction in which Prolog's run gives the grammar its meaning
    #[arg(long, value_name = "parse|generate")]
    direction: Option<Direction>,
    /// What the terminals are
    #[arg(long, value_name = "words|pieces|chars|codes|terms")]
    terminals: Option<Terminals>,
    /// What has no order in a form, as in '[], and/2'
    #[arg(long, value_name = "FUNCTORS")]
    unordered: Option<String>,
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

impl Loading {
    pub fn limits(&self) -> Limits {
        let sentences = self.limit.unwrap_or(Limits::default().sentences);
        Limits {
            steps: self.max_steps,
            chains: self.max_chains,
            states: self.max_states,
            sentences,
            memory: self.max_memory.saturating_mul(1 << 20),
        }
    }

    pub fn context<'a>(
        &self,
        results: &'a str,
        place: &'a str,
        limits: &'a Limits,
    ) -> CaveatContext<'a> {
        CaveatContext { results, place, limits, is_limit_chosen: self.limit.is_some() }
    }

    pub fn read(&self, path: &Path, start: Option<&str>) -> Outcome<Arc<Grammar>> {
        let (disk, dialect) = (
            Disk { max_bytes: self.max_file_size },
            Dialect::default().with_max_nesting(self.max_nesting),
        );
        let program = Program::load(path, &disk, dialect)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let Loading { direction, terminals, ref unordered, .. } = *self;
        let own = Settings {
            start: start.map(str::to_owned),
            direction,
            terminals,
            unordered: unordered.clone(),
        };
        let grammar = Grammar::with_settings(program, &own);
        let grammar =
            Arc::new(grammar.map_err(|error| format!("--{}: {}", error.name, error.message))?);
        // Freeing a large lexicon takes time, and the process ends soon enough.
        std::mem::forget(Arc::clone(&grammar));
        Ok(grammar)
    }

    /// Reads a grammar to work with, and says what was lost or guessed in reading it.
    pub fn grammar(
        &self,
        path: &Path,
        start: Option<&str>,
        output: &mut Output,
    ) -> Outcome<Arc<Grammar>> {
        let grammar = self.read(path, start)?;
        for error in check::lost_clauses(&grammar) {
            output.say(
                "warning",
                &format!("results may be missing: {}", render::short(&grammar.program, &error)),
            );
        }
        for warning in check::premature_tests(&grammar) {
            let place = render::place(&grammar.program, warning.primary.location);
            output.say("warning", &format!("{place}: {}", warning.message));
        }
        for (location, message) in &grammar.bad_starts {
            output.say(
                "warning",
                &format!("{}: {message}", render::place(&grammar.program, *location)),
            );
        }
        let start = grammar
            .starts
            .first()
            .ok_or_else(|| format!("{} has no grammar rules (`-->`)", path.display()))?;
        if start.origin == StartOrigin::Guessed {
            let goal = start.text(grammar.writer());
            output.say("note", &format!("taking `{goal}` as the start goal; to fix that or name another, add the line `%@start {goal}` or use --start"));
        }
        output.flush();
        Ok(grammar)
    }

    pub fn generator(&self, grammar: Arc<Grammar>, exact: bool) -> Outcome<Generator> {
        let mut generator = Generator::new(
            grammar,
            Options {
                lookahead: self.lookahead,
                limits: self.limits(),
                exact,
                spaced: self.spaced,
            },
        );
        let Some(path) = &self.train else { return Ok(generator) };
        let mut input = Input::open(path, self.max_file_size)?;
        while let Some(chunk) = input.next_chunk()? {
            for (number, line) in chunk.lines() {
                // A second column, such as the sentence, is ignored.
                let form = generator
                    .read_form(&line)
                    .or_else(|_| generator.read_form(line.split('\t').next().unwrap_or_default()));
                generator.train(form.map_err(|error| {
                    format!("{}:{number}: malformed form: {error}", path.display())
                })?);
            }
        }
        Ok(generator)
    }
}
