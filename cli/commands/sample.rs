//! `dcgen sample`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use dcgen_compiler::interface::{Compiled, Loaded, Pair, Sampling};
use dcgen_syntax::FileId;

use crate::loading::Loading;
use crate::output::{Format, Line, Outcome, Output, Status};

const DEFAULT_COUNT: usize = 20;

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
    let wanted = Sampling {
        form: arguments.form.as_deref(),
        sentence: arguments.sentence.as_deref(),
        lengths: arguments.length.clone(),
        seed: arguments.seed.or(arguments.random.then_some(0)),
        prose: arguments.text,
    };
    match (wanted.form, wanted.sentence, &wanted.lengths, arguments.count) {
        (None, None, None, false) => smallest(arguments, compiled, &wanted, output),
        (None, None, None, true) => Err("--count needs --length, --sentence or --form".to_owned()),
        _ => fill(arguments, compiled, &wanted, output),
    }
}

/// Prints the answers as they come.
fn fill(
    arguments: &Arguments,
    mut compiled: Compiled,
    wanted: &Sampling<'_>,
    output: &mut Output,
) -> Outcome {
    let (limit, grammar) = (arguments.loading.limit, compiled.loaded().clone());
    let (most, mut count) = (limit.or(wanted.seed.map(|_| DEFAULT_COUNT)).unwrap_or(usize::MAX), 0);
    compiled.set_split(arguments.tokens);
    let notes = compiled.fill(wanted, |pair| {
        if !arguments.count && count < most {
            print(arguments, &grammar, pair, output);
            output.flush();
        }
        count += 1;
        count < most
    });
    let notes = notes.map_err(|error| format!("--form: {error}"))?;
    output.notes(&notes, "pairs", Line(None), limit.is_some());
    match (arguments.count, arguments.format) {
        (true, Format::Json) => output.json(&serde_json::json!({ "count": count })),
        (true, Format::Text) => output.line(&count.to_string()),
        _ if count == 0 && notes.is_empty() => output.say("no sentence", "none fits"),
        _ => {}
    }
    output.raise(if count == 0 { Status::Negative } else { Status::Success });
    Ok(())
}

fn print(arguments: &Arguments, grammar: &Loaded, pair: Pair, output: &mut Output) {
    match arguments.format {
        Format::Text if grammar.is_formless() => output.line(&pair.sentence),
        Format::Text => output.row(&[pair.form, pair.sentence]),
        Format::Json => output.json(&pair.json()),
    }
}

fn smallest(
    arguments: &Arguments,
    mut compiled: Compiled,
    wanted: &Sampling<'_>,
    output: &mut Output,
) -> Outcome {
    let (limit, grammar) = (arguments.loading.limit, compiled.loaded().clone());
    let line = arguments.rule.as_ref().map(|place| read_line(&grammar, place)).transpose()?;
    let found =
        compiled.smallest(wanted, limit.unwrap_or(DEFAULT_COUNT), line).ok_or_else(|| {
            let (file, line) = line.unwrap_or_default();
            format!(
                "--rule: there is no rule on line {line} of {}",
                grammar.program().path(file).display()
            )
        })?;
    output.notes(&found.notes, "pairs", Line(None), limit.is_some());
    if found.pairs.is_empty() && limit != Some(0) {
        let reason = match (found.notes.is_empty(), line) {
            (false, _) => {
                "the search found no sentence before it had to stop or leave something out"
            }
            (true, Some(_)) => "no sentence uses that rule",
            (true, None) => "the grammar has no sentence",
        };
        output.fail(Status::Negative, reason);
    }
    found.pairs.into_iter().for_each(|pair| print(arguments, &grammar, pair, output));
    Ok(())
}

fn read_line(grammar: &Loaded, place: &str) -> Outcome<(FileId, usize)> {
    let ((name, line), program) =
        (place.rsplit_once(':').unwrap_or(("", place)), grammar.program());
    let malformed = |_| format!("--rule takes the number of a line, or FILE:LINE, not `{place}`");
    let line = line.parse().map_err(malformed)?;
    let file = program.files().find(|&file| program.path(file).ends_with(name));
    Ok((file.ok_or_else(|| format!("--rule: the grammar has no file {name}"))?, line))
}
