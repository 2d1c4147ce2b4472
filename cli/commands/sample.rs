//! `dcgen sample`.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use dcgen_compiler::common::text::line_and_column;
use dcgen_compiler::paper::grammar::{Grammar, RuleId};
use dcgen_compiler::paper::parse::{Parser, Wanted};
use dcgen_compiler::paper::prose::as_prose;
use dcgen_compiler::paper::sample::{Order, Request, Sample, Sampler};
use dcgen_syntax::read_term;

use crate::loading::Loading;
use crate::output::{Format, Outcome, Output, Status};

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
    let loading = &arguments.loading;
    let grammar = loading.grammar(&arguments.file, loading.start.as_deref(), output)?;
    let seed = arguments.seed.or(arguments.random.then_some(0));
    match (&arguments.form, &arguments.sentence, &arguments.length, arguments.count) {
        (None, None, None, false) => smallest(arguments, &grammar, seed, output),
        (None, None, None, true) => Err("--count needs --length, --sentence or --form".to_owned()),
        _ => fill(arguments, grammar, seed, output),
    }
}

/// Prints the answers as they come.
fn fill(
    arguments: &Arguments,
    grammar: Arc<Grammar>,
    seed: Option<u64>,
    output: &mut Output,
) -> Outcome {
    let (loading, limits) = (&arguments.loading, arguments.loading.limits());
    let read = |text: &String| {
        read_term(text, grammar.program.dialect()).map_err(|error| {
            format!(
                "--form: malformed form at column {}: {error}",
                line_and_column(text, error.span.start).1
            )
        })
    };
    let form = arguments.form.as_ref().map(read).transpose()?;
    let mut parser = Parser::new(Arc::clone(&grammar), limits, Default::default());
    parser.as_split = arguments.tokens;
    let lengths = arguments.length.clone().unwrap_or(0..=usize::MAX);
    let wanted = Wanted {
        form: form.as_ref().map(|it| it.root()),
        sentence: arguments.sentence.as_deref(),
        lengths,
        seed,
    };
    let (most, mut count) =
        (loading.limit.or(seed.map(|_| DEFAULT_COUNT)).unwrap_or(usize::MAX), 0);
    parser.fill(wanted, &mut |sample| {
        if !arguments.count && count < most {
            print(arguments, &grammar, sample, output);
            output.flush();
        }
        count += 1;
        count < most
    });
    output.caveats(parser.caveats(), &grammar, &loading.context("pairs", "", &limits));
    match (arguments.count, arguments.format) {
        (true, Format::Json) => output.line(&serde_json::json!({ "count": count }).to_string()),
        (true, Format::Text) => output.line(&count.to_string()),
        _ if count == 0 && parser.caveats().is_empty() => output.say("no sentence", "none fits"),
        _ => {}
    }
    output.raise(if count == 0 { Status::Negative } else { Status::Success });
    Ok(())
}

fn print(arguments: &Arguments, grammar: &Grammar, sample: Sample, output: &mut Output) {
    let sentence = if arguments.text && !grammar.is_text() {
        as_prose(&sample.sentence)
    } else {
        sample.sentence
    };
    match arguments.format {
        Format::Text if grammar.is_formless() => output.line(&sentence),
        Format::Text => output.row(&[sample.form, sentence]),
        Format::Json => output.add(&format!(
            "{}\n",
            serde_json::json!({ "form": sample.form, "sentence": sentence })
        )),
    }
}

fn smallest(
    arguments: &Arguments,
    grammar: &Grammar,
    seed: Option<u64>,
    output: &mut Output,
) -> Outcome {
    let (loading, limits) = (&arguments.loading, arguments.loading.limits());
    let order = seed.map_or(Order::Smallest, |seed| Order::Random { seed });
    let targets = match &arguments.rule {
        Some(place) => rules_on(grammar, place)?.into_iter().map(Some).collect(),
        None => vec![None],
    };
    let (count, mut samples) = (loading.limit.unwrap_or(DEFAULT_COUNT), Vec::new());
    let mut sampler = Sampler::new(grammar, Default::default());
    for (index, &through) in targets.iter().enumerate() {
        let count = (count - samples.len()).div_ceil(targets.len() - index);
        let new: Vec<_> = sampler
            .sample(Request { order, count, through, steps: limits.steps })
            .into_iter()
            .filter(|it| index == 0 || !samples.contains(it))
            .collect();
        samples.extend(new);
        output.caveats(sampler.caveats(), grammar, &loading.context("pairs", "", &limits));
    }
    if samples.is_empty() && count > 0 {
        output.fail(
            Status::Negative,
            if !sampler.caveats().is_empty() {
                "the search found no sentence before it had to stop or leave something out"
            } else if arguments.rule.is_some() {
                "no sentence uses that rule"
            } else {
                "the grammar has no sentence"
            },
        );
    }
    samples.into_iter().for_each(|sample| print(arguments, grammar, sample, output));
    Ok(())
}

/// The alternatives of the clause on a line.
fn rules_on(grammar: &Grammar, place: &str) -> Outcome<Vec<RuleId>> {
    let (name, line) = place.rsplit_once(':').unwrap_or(("", place));
    let line: usize = line
        .parse()
        .map_err(|_| format!("--rule takes the number of a line, or FILE:LINE, not `{place}`"))?;
    let program = &grammar.program;
    let file = program
        .files()
        .find(|&file| program.path(file).ends_with(name))
        .ok_or_else(|| format!("--rule: the grammar has no file {name}"))?;
    let clauses: Vec<_> = program
        .document(file)
        .clauses()
        .filter_map(|(offset, clause)| Some(clause.term()?.span().shifted(offset)))
        .collect();
    let line_of = |offset| line_and_column(program.text(file), offset).0;
    let clause = clauses
        .get(clauses.partition_point(|span| line_of(span.end) < line))
        .filter(|span| line_of(span.start) <= line);
    let rules =
        clause.map(|span| grammar.rules_at(file, span.start)).filter(|rules| !rules.is_empty());
    rules.ok_or_else(|| {
        format!("--rule: there is no rule on line {line} of {}", program.path(file).display())
    })
}
