//! `dcgen parse`.

use std::path::PathBuf;

use dcgen_compiler::common::text::line_and_column;
use dcgen_compiler::explain::render;
use dcgen_compiler::explain::show::Tree;
use dcgen_compiler::paper::parse::{NoParse, Parser};
use serde_json::json;

use crate::batch::{self, Batch, Worker};
use crate::loading::Loading;
use crate::output::{Format, Outcome, Output, Status};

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
    let grammar = loading.grammar(&arguments.file, loading.start.as_deref(), output)?;
    let mut job =
        Job { arguments, parser: Parser::new(grammar, loading.limits(), Default::default()) };
    job.parser.as_split = arguments.tokens;
    match &arguments.batch.batch {
        Some(path) => drop(batch::run(path, &arguments.batch, loading.max_file_size, job, output)?),
        None => job.answer(None, arguments.sentence.as_deref().unwrap_or_default(), output),
    }
    Ok(())
}

/// Says why a sentence has no form, unless a limit is the reason.
pub fn tell_failure(
    parser: &Parser,
    place: &str,
    sentence: &str,
    failure: &NoParse,
    output: &mut Output,
) {
    output.raise(Status::Negative);
    if parser.caveats().iter().all(|caveat| caveat.limit().is_none()) {
        let rule = failure
            .location
            .map(|location| format!(" ({})", render::place(&parser.grammar().program, location)));
        let (line, column) = line_and_column(sentence, failure.span.start);
        let line =
            if sentence.contains(['\n', '\r']) { format!("line {line}, ") } else { String::new() };
        output.say(
            "no form",
            &format!(
                "{place}at {line}column {column}, {}{}",
                failure.message,
                rule.unwrap_or_default()
            ),
        );
    }
}

#[derive(Clone)]
struct Job<'a> {
    arguments: &'a Arguments,
    parser: Parser,
}

impl Worker for Job<'_> {
    fn empty_result(&self, text: &str) -> Option<serde_json::Value> {
        (self.arguments.format == Format::Json)
            .then(|| json!({ "sentence": text, "forms": [], "notes": [] }))
    }

    fn line(&mut self, number: usize, text: &str, output: &mut Output) {
        self.answer(Some(number), text, output);
    }
}

impl Job<'_> {
    fn answer(&mut self, line: Option<usize>, sentence: &str, output: &mut Output) {
        let (arguments, parser) = (self.arguments, &mut self.parser);
        let failure = parser.parse(sentence).err();
        let limits = arguments.loading.limits();
        let (forms, trees): (Vec<String>, Vec<Tree>) = match (arguments.count, arguments.tree) {
            (true, _) => (vec![parser.count().to_string()], Vec::new()),
            (_, true) if failure.is_none() => {
                Tree::of_parses(parser, limits.sentences).into_iter().unzip()
            }
            _ => (parser.forms(), Vec::new()),
        };
        if failure.is_some() || !parser.caveats().is_empty() {
            let place = line.map_or(String::new(), |line| format!("line {line}: "));
            output.caveats(
                parser.caveats(),
                parser.grammar(),
                &arguments.loading.context("forms", &place, &limits),
            );
            failure
                .iter()
                .for_each(|failure| tell_failure(parser, &place, sentence, failure, output));
        }
        match (arguments.format, line) {
            (Format::Json, _) => {
                let (key, value) = if arguments.count {
                    ("count", super::count_json(&forms[0]))
                } else {
                    ("forms", json!(forms))
                };
                let notes: Vec<String> = parser
                    .caveats()
                    .iter()
                    .map(|caveat| caveat.describe(parser.grammar(), &limits))
                    .collect();
                let mut json = json!({ "sentence": sentence, key: value, "notes": notes });
                if arguments.tree {
                    let place =
                        |location| render::location_json(&parser.grammar().program, location);
                    json["trees"] = trees.iter().map(|tree| tree.json(&place)).collect();
                }
                failure.into_iter().for_each(|failure| json["error"] = failure.message.into());
                output.add(&format!("{json}\n"));
            }
            (Format::Text, Some(_)) => output.row(&forms),
            (Format::Text, None) => {
                for (index, form) in forms.iter().enumerate() {
                    output.line(form);
                    trees
                        .get(index)
                        .iter()
                        .for_each(|it| output.add(&(it.text(parser.grammar()) + "\n")));
                }
            }
        }
    }
}
