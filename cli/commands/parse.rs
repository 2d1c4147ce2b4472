//! `dcgen parse`.

use std::path::PathBuf;

use dcgen_compiler::interface::text::line_and_column;
use dcgen_compiler::interface::{Answer, Compiled, Note, Parses, Request};

use super::source::Source;
use crate::batch::{self, Batch, Worker};
use crate::bytes::Encoding;
use crate::choosing::Choosing;
use crate::loading::Loading;
use crate::output::{Format, Line, Outcome, Output, Status};

/// Print the logical forms of a sentence
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dcgen parse grammars/paper.dcg 'John sleeps in Paris?'
  dcgen parse config.dcg --file settings.ini")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    #[arg(
        required_unless_present_any = ["batch", "text_file"],
        conflicts_with_all = ["batch", "text_file"],
        allow_negative_numbers = true
    )]
    sentence: Option<String>,
    /// Parse this whole file (- is standard input) as one text
    #[arg(long = "file", value_name = "PATH", conflicts_with = "batch")]
    text_file: Option<PathBuf>,
    #[command(flatten)]
    batch: Batch,
    /// Print the number of parses in place of the forms
    #[arg(long, conflicts_with_all = ["best", "like"])]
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
    choosing: Choosing,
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
    let mut compiled = loading.compiled(&arguments.file, output)?;
    let mut request = Request::default();
    request.best = arguments.choosing.prepare(&mut compiled, loading, output)?;
    request.count = arguments.count;
    request.trees = arguments.tree;
    request.tokens = arguments.tokens;
    let mut job = Job { arguments, compiled, request };
    if let Some(path) = &arguments.text_file {
        let source = Source { max_file_size: loading.max_file_size };
        let text = source.read_sentence(path, job.encoding())?;
        job.answer(Line(None), &text, output);
        return Ok(());
    }
    let sentence = arguments.sentence.as_deref();
    batch::run(sentence, &arguments.batch, loading.max_file_size, job, output).map(drop)
}

/// Says why forms may be missing, and why there is none, unless a limit is the reason.
#[inline]
pub fn tell(
    answer: &Parses<String>,
    encoding: Encoding,
    line: Line,
    loading: &Loading,
    output: &mut Output,
) {
    // The user's limit may end a list, but a count that it cuts short is a failure.
    let is_limit_chosen = loading.limit.is_some() && answer.count.is_none();
    output.notes(&answer.notes, "forms", line, is_limit_chosen);
    let Some(failure) = &answer.failure else { return };
    output.raise(Status::Negative);
    if answer.notes.iter().any(Note::is_limit) {
        return;
    }
    let position = position(&answer.sentence, failure.bytes.start, encoding);
    let rule = failure.place.as_ref().map(|place| format!(" ({place})")).unwrap_or_default();
    output.say("no form", &format!("{line}at {position}, {}{rule}", failure.message));
}

/// Where an offset is in a sentence, as its reader would count.
fn position(sentence: &str, offset: usize, encoding: Encoding) -> String {
    if encoding == Encoding::Bytes {
        let before = sentence.char_indices().take_while(|&(at, _)| at < offset).count();
        return format!("byte {}", before + 1);
    }
    let (line, column) = line_and_column(sentence, offset as u32);
    if sentence.contains(['\n', '\r']) {
        return format!("line {line}, column {column}");
    }
    format!("column {column}")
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

    fn encoding(&self) -> Encoding {
        Encoding::of(self.compiled.loaded())
    }

    fn answer(&mut self, line: Line, sentence: &str, output: &mut Output) {
        let answer = self.compiled.parse(sentence, &self.request);
        tell(&answer, self.encoding(), line, &self.arguments.loading, output);
        match (self.arguments.format, &answer.count) {
            (Format::Json, _) if self.arguments.count => output.json_with_count(answer.json()),
            (Format::Json, _) => output.json(&answer.to_json()),
            (Format::Text, Some(count)) => output.count(count, line),
            (Format::Text, None) if line.is_in_batch() => output.row(&answer.forms),
            (Format::Text, None) => {
                output.with_trees(&answer.forms, answer.trees.as_deref(), Encoding::Text)
            }
        }
    }
}
