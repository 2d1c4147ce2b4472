//! `dcgen complete`.

use std::path::PathBuf;

use dcgen_compiler::interface::{Answer, Compiled, Completion, Request};

use crate::batch::{self, Batch, Worker};
use crate::bytes::Encoding;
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
    let compiled = loading.compiled(&arguments.file, output)?;
    let mut request = Request::default();
    request.tokens = arguments.tokens;
    let job = Job { arguments, compiled, request };
    let words = arguments.words.as_deref();
    batch::run(words, &arguments.batch, loading.max_file_size, job, output).map(drop)
}

#[derive(Clone)]
struct Job<'a> {
    arguments: &'a Arguments,
    compiled: Compiled,
    request: Request,
}

impl Worker for Job<'_> {
    fn empty_result(&self, prefix: &str) -> Option<String> {
        let mut answer = Completion::default();
        prefix.clone_into(&mut answer.prefix);
        (self.arguments.format == Format::Json).then(|| answer.to_json())
    }

    fn encoding(&self) -> Encoding {
        Encoding::of(self.compiled.loaded())
    }

    fn answer(&mut self, line: Line, prefix: &str, output: &mut Output) {
        let mut answer = match self.arguments.format {
            Format::Json => self.compiled.complete(prefix, &self.request),
            Format::Text => self.compiled.next_words(prefix, &self.request),
        };
        let limit = self.arguments.loading.limit;
        answer.words.truncate(limit.unwrap_or(usize::MAX));
        output.notes(&answer.notes, "words", line, limit.is_some());
        if let Some(reason) = answer.reason {
            output.say("no word", &format!("{line}{reason}"));
        }
        if answer.words.is_empty() {
            output.raise(Status::Negative);
        }
        match self.arguments.format {
            Format::Json => output.json(&answer.to_json()),
            Format::Text if line.is_in_batch() => output.sentences(&answer.words, self.encoding()),
            Format::Text => output.with_trees(&answer.words, None, self.encoding()),
        }
    }
}
