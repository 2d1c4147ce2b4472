//! `dcgen parse`.

use std::path::PathBuf;

use dcgen_compiler::interface::text::line_and_column;
use dcgen_compiler::interface::{Answer, Compiled, Note, Parses, Request};

use crate::batch::{self, Batch, Worker};
use crate::loading::Loading;
use crate::output::{Format, Line, Outcome, Output, Status};

/// Print the logical forms of a sentence
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dcgen parse grammars/paper.dcg 'John sleeps in Paris?'")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    #[arg(
        required_unless_present = "batch",
        conflicts_with = "batch",
        allow_negative_numbers = true
    )]
    sentence: Option<String>,
    #[command(flatten)]
    batch: Batch,
    /// Print the number of parses in place of the forms
    #[arg(long)]
    count: bool,
    /// Show each parse as a tree of the grammar's rules
    #[arg(long, conflicts_with = "count")]
    tree: bool,
    /// Split the sentence at white space, and do nothing else to it
    #[arg(long)]
    tokens: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    if arguments.tree && arguments.batch.batch.is_some() && arguments.format == Format::Text {
        return Err(
            "a batch prints one line for each sentence, so --tree needs --format json there"
                .to_owned(),
        );
    }
    let loading = &arguments.loading;
    let compiled = loading.compiled(&arguments.file, output)?;
    let mut request = Request::default();
    request.count = arguments.count;
    request.trees = arguments.tree;
    request.tokens = arguments.tokens;
    let job = Job { arguments, compiled, request };
    let sentence = arguments.sentence.as_deref();
    batch::run(sentence, &arguments.batch, loading.max_file_size, job, output).map(drop)
}

/// Says why forms may be missing, and why there is none, unless a limit is the reason.
#[inline]
pub fn tell(answer: &Parses<String>, line: Line, loading: &Loading, output: &mut Output) {
    // The user's limit may end a list, but a count that it cuts short is a failure.
    let is_limit_chosen = loading.limit.is_some() && answer.count.is_none();
    output.notes(&answer.notes, "forms", line, is_limit_chosen);
    let Some(failure) = &answer.failure else { return };
    output.raise(Status::Negative);
    if answer.notes.iter().any(Note::is_limit) {
        return;
    }
    let (row, column) = line_and_column(&answer.sentence, failure.bytes.start as u32);
    let has_rows = answer.sentence.contains(['\n', '\r']);
    let row = if has_rows { format!("line {row}, ") } else { String::new() };
    let rule = failure.place.as_ref().map(|place| format!(" ({place})")).unwrap_or_default();
    output.say("no form", &format!("{line}at {row}column {column}, {}{rule}", failure.message));
}

#[derive(Clone)]
struct Job<'a> {
    arguments: &'a Arguments,
    compiled: Compiled,
    request: Request,
}

impl Worker for Job<'_> {
    fn empty_result(&self, sentence: &str) -> Option<String> {
        let mut answer = Parses::<String>::default();
        sentence.clone_into(&mut answer.sentence);
        (self.arguments.format == Format::Json).then(|| answer.to_json())
    }

    fn answer(&mut self, line: Line, sentence: &str, output: &mut Output) {
        let answer = self.compiled.parse(sentence, &self.request);
        tell(&answer, line, &self.arguments.loading, output);
        match (self.arguments.format, &answer.count) {
            (Format::Json, _) => output.json(&answer.to_json()),
            (Format::Text, Some(count)) => output.count(count, line),
            (Format::Text, None) if line.is_in_batch() => output.row(&answer.forms),
            (Format::Text, None) => output.with_trees(&answer.forms, answer.trees.as_deref()),
        }
    }
}
