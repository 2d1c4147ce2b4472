//! `dcgen complete`.

use std::path::PathBuf;

use dcgen_compiler::interface::{Compiled, Completed};

use crate::batch::{self, Batch, Worker};
use crate::loading::Loading;
use crate::output::{Format, Line, Outcome, Output, Status};

/// Print the words that can come next in some whole sentence
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dcgen complete grammars/paper.dcg 'John sees'")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The start of a sentence, which may be empty
    #[arg(conflicts_with = "batch", allow_negative_numbers = true)]
    words: Option<String>,
    #[command(flatten)]
    batch: Batch,
    /// Split the words at white space, and do nothing else to them
    #[arg(long)]
    tokens: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let loading = &arguments.loading;
    let mut compiled = loading.compiled(&arguments.file, output)?;
    compiled.set_split(arguments.tokens);
    let (words, job) = (arguments.words.as_deref(), Job { arguments, compiled });
    batch::run(words, &arguments.batch, loading.max_file_size, job, output).map(drop)
}

#[derive(Clone)]
struct Job<'a> {
    arguments: &'a Arguments,
    compiled: Compiled,
}

impl Worker for Job<'_> {
    fn empty_result(&self, words: &str) -> Option<serde_json::Value> {
        (self.arguments.format == Format::Json)
            .then(|| Completed { words, ..Completed::default() }.json())
    }

    fn answer(&mut self, line: Line, words: &str, output: &mut Output) {
        let (mut answer, limit) = (self.compiled.complete(words), self.arguments.loading.limit);
        answer.next.truncate(limit.unwrap_or(usize::MAX));
        output.notes(&answer.notes, "words", line, limit.is_some());
        answer.reason.iter().for_each(|it| output.say("no word", &format!("{line}{it}")));
        output.raise(if answer.next.is_empty() { Status::Negative } else { Status::Success });
        match (self.arguments.format, line.0) {
            (Format::Json, _) => output.json(&answer.json()),
            (Format::Text, Some(_)) => output.row(&answer.next),
            (Format::Text, None) => answer.next.iter().for_each(|word| output.line(word)),
        }
    }
}
