//! `dcgen parse`.

use std::path::PathBuf;

use dcgen_compiler::interface::text::line_and_column;
use dcgen_compiler::interface::{Compiled, Extras, Loaded, Note, Parsed, Trees, render};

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
    let mut compiled = loading.compiled(&arguments.file, output)?;
    compiled.set_split(arguments.tokens);
    let (sentence, job) = (arguments.sentence.as_deref(), Job { arguments, compiled });
    batch::run(sentence, &arguments.batch, loading.max_file_size, job, output).map(drop)
}

/// Says why forms may be missing, and why there is none, unless a limit is the reason.
#[inline]
pub fn tell(
    answer: &Parsed<'_>,
    grammar: &Loaded,
    line: Line,
    loading: &Loading,
    output: &mut Output,
) {
    output.notes(&answer.notes, "forms", line, loading.limit.is_some());
    let Some(failure) = &answer.failure else { return };
    output.raise(Status::Negative);
    if !answer.notes.iter().any(Note::is_limit) {
        let rule =
            failure.location.map(|it| format!(" ({})", render::place(grammar.program(), it)));
        let (row, column) = line_and_column(answer.sentence, failure.span.start);
        let row = if answer.sentence.contains(['\n', '\r']) {
            format!("line {row}, ")
        } else {
            String::new()
        };
        let message = format!(
            "{line}at {row}column {column}, {}{}",
            failure.message,
            rule.unwrap_or_default()
        );
        output.say("no form", &message);
    }
}

#[derive(Clone)]
struct Job<'a> {
    arguments: &'a Arguments,
    compiled: Compiled,
}

impl Worker for Job<'_> {
    fn empty_result(&self, sentence: &str) -> Option<serde_json::Value> {
        let (answer, grammar) = (Parsed { sentence, ..Parsed::default() }, self.compiled.loaded());
        (self.arguments.format == Format::Json).then(|| answer.json(&|it| grammar.place_json(it)))
    }

    fn answer(&mut self, line: Line, sentence: &str, output: &mut Output) {
        let Arguments { count, tree, format, ref loading, .. } = *self.arguments;
        let trees = if tree { Trees::All } else { Trees::None };
        let answer = self.compiled.parse(sentence, Extras { count, trees, ..Extras::default() });
        let grammar = self.compiled.loaded();
        tell(&answer, grammar, line, loading, output);
        match (format, &answer.count, line.0) {
            (Format::Json, ..) => output.json(&answer.json(&|it| grammar.place_json(it))),
            (Format::Text, Some(count), _) => output.line(count),
            (Format::Text, None, Some(_)) => output.row(&answer.forms),
            (Format::Text, None, None) => {
                output.with_trees(&answer.forms, answer.trees.as_deref(), grammar.program())
            }
        }
    }
}
