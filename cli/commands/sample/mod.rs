//! `dcgen sample`.

mod printer;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use dcgen_compiler::interface::{BadSetting, Compiled, Note, Request, Sampling};

use self::printer::Printer;
use crate::bytes::Encoding;
use crate::choosing::learn;
use crate::loading::Loading;
use crate::output::{Format, Line, Outcome, Output, Status};

/// Print distinct pairs of a form and a sentence, smallest first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dcgen sample grammars/tutorial.dcg --limit 50
  dcgen sample grammars/tutorial.dcg --length 2..4
  dcgen sample grammars/paper.dcg --sentence 'John _ Mary'
  dcgen sample grammars/weather_en.dcg --random --seed 7 --text
  dcgen sample grammars/typed.dcg --random --length 40..200 --limit 100 --out inputs
  dcgen sample grammars/typed.dcg --cover")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// Choose at random
    #[arg(long)]
    random: bool,
    /// The same seed gives the same random pairs
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Draw each pair independently, so that it may come again
    #[arg(long)]
    repeats: bool,
    /// Give each derivation of the lengths the same chance
    #[arg(long, requires = "length")]
    uniform: bool,
    /// Draw pairs at random that resemble the sentences of this file; it may be given more than once
    #[arg(long, value_name = "FILE", conflicts_with_all = ["uniform", "cover", "count"])]
    like: Vec<PathBuf>,
    /// A small set of pairs that uses every rule
    #[arg(long, conflicts_with_all = ["random", "repeats", "uniform", "rule", "form", "sentence", "length"])]
    cover: bool,
    /// Write each text to a new file in this folder
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["tree", "format"])]
    out: Option<PathBuf>,
    /// Print each pair's tree; in JSON each node has the offsets of its text
    #[arg(long)]
    tree: bool,
    /// Threads for random pairs; the output is the same for any number
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: u16,
    /// Only pairs that use the rule on this line: LINE, or FILE:LINE for a loaded file
    #[arg(long, value_name = "LINE")]
    rule: Option<String>,
    /// Only pairs with this form, in which each variable is a hole
    #[arg(long, value_name = "FORM", conflicts_with = "rule", allow_negative_numbers = true)]
    form: Option<String>,
    /// Only pairs with this sentence, in which _ is any word and ... any words
    #[arg(long, value_name = "PATTERN", conflicts_with = "rule")]
    sentence: Option<String>,
    /// Only sentences of so many words
    #[arg(long, value_name = "N|MIN..MAX", conflicts_with = "rule", value_parser = lengths)]
    length: Option<RangeInclusive<usize>>,
    /// Print the number of pairs in place of the pairs
    #[arg(long, conflicts_with_all = ["rule", "random", "seed", "limit", "repeats", "uniform", "cover", "out", "tree"])]
    count: bool,
    /// Split the pattern at white space, and do nothing else to it
    #[arg(long)]
    tokens: bool,
    /// Print ordinary text: a capital at the start, no space before punctuation
    #[arg(long)]
    text: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

fn lengths(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    let number = |part: &str, default| match part.trim() {
        "" if text.contains("..") => Ok(default),
        part => part
            .parse::<u16>()
            .map(usize::from)
            .map_err(|_| "write a number of words up to 65535, or a range such as 2..5".to_owned()),
    };
    let range = number(least, 0)?..=number(most, usize::MAX)?;
    if range.is_empty() { Err("the range ends before it starts".to_owned()) } else { Ok(range) }
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let mut compiled = arguments.loading.compiled(&arguments.file, output)?;
    let mut wanted = Sampling::default();
    wanted.form.clone_from(&arguments.form);
    let encoding = Encoding::of(compiled.loaded());
    wanted.sentence = arguments.sentence.as_ref().map(|it| encoding.argument(it).into_owned());
    wanted.min_length = arguments.length.as_ref().map(|range| *range.start());
    wanted.max_length = arguments.length.as_ref().map(|range| *range.end());
    wanted.rule.clone_from(&arguments.rule);
    wanted.random = arguments.random || !arguments.like.is_empty();
    wanted.seed = arguments.seed;
    wanted.repeats = arguments.repeats;
    wanted.uniform = arguments.uniform;
    wanted.cover = arguments.cover;
    wanted.jobs = arguments.jobs.into();
    wanted.limit = arguments.loading.limit;
    if wanted.random_seed().is_some() {
        learn(&arguments.like, &mut compiled, &arguments.loading, output)?;
    }
    let mut request = Request::default();
    request.count = arguments.count;
    request.text = arguments.text;
    request.tokens = arguments.tokens;
    if request.count && !wanted.has_pattern() {
        return Err("--count needs --length, --sentence or --form".to_owned());
    }
    if request.count {
        return count(arguments.format, compiled, &wanted, &request, output).map_err(bad_flag);
    }
    list(arguments, compiled, &wanted, &request, output)
}

fn bad_flag(error: BadSetting) -> String {
    format!("--{}: {}", error.name, error.message)
}

fn count(
    format: Format,
    mut compiled: Compiled,
    wanted: &Sampling,
    request: &Request,
    output: &mut Output,
) -> Result<(), BadSetting> {
    let answer = compiled.sample(wanted, request)?;
    output.notes(&answer.notes, "pairs", Line(None), false);
    let Some(count) = &answer.count else { return Ok(()) };
    match format {
        Format::Json => output.json(&serde_json::json!({ "count": count }).to_string()),
        Format::Text => output.count(count, Line(None)),
    }
    if count.digits() == Some("0") {
        output.raise(Status::Negative);
    }
    Ok(())
}

/// Prints the pairs as they come.
fn list(
    arguments: &Arguments,
    mut compiled: Compiled,
    wanted: &Sampling,
    request: &Request,
    output: &mut Output,
) -> Outcome {
    let mut printer = Printer::new(&compiled, arguments.format, arguments.tree);
    if let Some(folder) = &arguments.out {
        printer.write_into(folder)?;
    }
    let mut printed = Ok(());
    let notes = compiled.each_pair(wanted, request, |pair| {
        printed = printer.print(pair, output);
        printed.is_ok()
    });
    let notes = notes.map_err(bad_flag)?;
    output.notes(&notes, "pairs", Line(None), wanted.limit.is_some());
    printed?;
    if printer.count == 0 && wanted.limit != Some(0) {
        say_why_none(wanted, &notes, output);
    }
    Ok(())
}

fn say_why_none(wanted: &Sampling, notes: &[Note], output: &mut Output) {
    output.raise(Status::Negative);
    let is_certain = !notes.iter().any(Note::is_warning);
    if wanted.has_pattern() {
        if is_certain {
            output.say("no sentence", "none fits");
        }
        return;
    }
    let reason = if !is_certain {
        "the search found no sentence before it had to stop or leave something out"
    } else if wanted.rule.is_some() {
        "no sentence uses that rule"
    } else {
        "the grammar has no sentence"
    };
    output.say("error", reason);
}
