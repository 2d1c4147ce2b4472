//! `dcgen complete`.

use std::path::PathBuf;

use dcgen_compiler::paper::parse::Parser;
use serde_json::json;

use crate::batch::{self, Batch, Worker};
use crate::loading::Loading;
use crate::output::{Format, Outcome, Output, Status};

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
    let grammar = loading.grammar(&arguments.file, loading.start.as_deref(), output)?;
    let mut job =
        Job { arguments, parser: Parser::new(grammar, loading.limits(), Default::default()) };
    job.parser.as_split = arguments.tokens;
    match &arguments.batch.batch {
        Some(path) => drop(batch::run(path, &arguments.batch, loading.max_file_size, job, output)?),
        None => job.answer(None, arguments.words.as_deref().unwrap_or_default(), output),
    }
    Ok(())
}

#[derive(Clone)]
struct Job<'a> {
    arguments: &'a Arguments,
    parser: Parser,
}

impl Worker for Job<'_> {
    fn line(&mut self, number: usize, text: &str, output: &mut Output) {
        self.answer(Some(number), text, output);
    }

    fn empty_result(&self, text: &str) -> Option<serde_json::Value> {
        (self.arguments.format == Format::Json)
            .then(|| json!({ "words": text, "next": [], "notes": [] }))
    }
}

impl Job<'_> {
    fn answer(&mut self, line: Option<usize>, text: &str, output: &mut Output) {
        let (loading, parser) = (&self.arguments.loading, &mut self.parser);
        let (mut words, limits) = (parser.next_words(text), loading.limits());
        words.truncate(loading.limit.unwrap_or(usize::MAX));
        let place = line.map_or(String::new(), |line| format!("line {line}: "));
        output.caveats(
            parser.caveats(),
            parser.grammar(),
            &loading.context("words", &place, &limits),
        );
        let notes = Vec::from_iter(
            parser.caveats().iter().map(|it| it.describe(parser.grammar(), &limits)),
        );
        if words.is_empty() && notes.is_empty() {
            let reason = if parser.has_parse(text) {
                "the sentence is whole"
            } else {
                "no sentence begins like this"
            };
            output.say("no word", &format!("{place}{reason}"));
        }
        output.raise(if words.is_empty() { Status::Negative } else { Status::Success });
        match (self.arguments.format, line) {
            (Format::Json, _) => output
                .add(&format!("{}\n", json!({ "words": text, "next": words, "notes": notes }))),
            (Format::Text, Some(_)) => output.row(&words),
            (Format::Text, None) => words.iter().for_each(|word| output.line(word)),
        }
    }
}
