//! `dcgen sample`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use dcgen_compiler::interface::text::printable;
use dcgen_compiler::interface::{
    Answer, BadSetting, Compiled, Loaded, Note, Pair, Request, Sampling,
};

use crate::bytes::Encoding;
use crate::loading::Loading;
use crate::output::{Format, Line, Outcome, Output, Status};

/// Print distinct pairs of a form and a sentence, smallest first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dcgen sample grammars/tutorial.dcg --limit 50
  dcgen sample grammars/tutorial.dcg --length 2..4
  dcgen sample grammars/paper.dcg --sentence 'John _ Mary'
  dcgen sample grammars/weather_en.dcg --random --seed 7 --text")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// Choose at random
    #[arg(long)]
    random: bool,
    /// The same seed gives the same random pairs
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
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
    #[arg(long, conflicts_with_all = ["rule", "random", "seed", "limit"])]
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
    let compiled = arguments.loading.compiled(&arguments.file, output)?;
    let mut wanted = Sampling::default();
    wanted.form.clone_from(&arguments.form);
    let encoding = Encoding::of(compiled.loaded());
    wanted.sentence = arguments.sentence.as_ref().map(|it| encoding.argument(it).into_owned());
    wanted.min_length = arguments.length.as_ref().map(|range| *range.start());
    wanted.max_length = arguments.length.as_ref().map(|range| *range.end());
    wanted.rule.clone_from(&arguments.rule);
    wanted.random = arguments.random;
    wanted.seed = arguments.seed;
    wanted.limit = arguments.loading.limit;
    let mut request = Request::default();
    request.count = arguments.count;
    request.text = arguments.text;
    request.tokens = arguments.tokens;
    if request.count && !wanted.has_pattern() {
        return Err("--count needs --length, --sentence or --form".to_owned());
    }
    let printed = if request.count {
        count(arguments.format, compiled, &wanted, &request, output)
    } else {
        list(arguments.format, compiled, &wanted, &request, output)
    };
    printed.map_err(|error| format!("--{}: {}", error.name, error.message))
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
    format: Format,
    mut compiled: Compiled,
    wanted: &Sampling,
    request: &Request,
    output: &mut Output,
) -> Result<(), BadSetting> {
    let grammar = compiled.loaded().clone();
    let mut has_any = false;
    let notes = compiled.each_pair(wanted, request, |pair| {
        has_any = true;
        print(format, &grammar, pair, output);
        // The next pair that fits a pattern may take long. The others have all been found by now.
        if wanted.has_pattern() {
            output.flush();
        }
        true
    })?;
    output.notes(&notes, "pairs", Line(None), wanted.limit.is_some());
    if !has_any && wanted.limit != Some(0) {
        say_why_none(wanted, &notes, output);
    }
    Ok(())
}

fn print(format: Format, grammar: &Loaded, pair: Pair, output: &mut Output) {
    if format == Format::Json {
        return output.json(&pair.to_json());
    }
    if !grammar.is_formless() {
        output.add(&printable(&pair.form));
        output.add("\t");
    }
    output.sentences(&[pair.sentence], Encoding::of(grammar));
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
