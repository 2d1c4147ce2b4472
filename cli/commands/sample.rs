//! `dcgen sample`.

use std::path::PathBuf;

use dcgen_compiler::grammar::{Grammar, RuleId};
use dcgen_compiler::sample::{Order, Request, Sampler};
use dcgen_compiler::text::{as_prose, line_and_column, printable};

use crate::loading::Loading;
use crate::output::{Format, Outcome, Output, Status};

const DEFAULT_COUNT: usize = 20;

/// Print distinct pairs of a form and a sentence, smallest first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dcgen sample grammars/tutorial.dcg --limit 50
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
    /// Print ordinary text: a capital at the start, no space before punctuation
    #[arg(long)]
    text: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let (loading, limits) = (&arguments.loading, arguments.loading.limits());
    let grammar = loading.grammar(&arguments.file, loading.start.as_deref(), output)?;
    let is_random = arguments.random || arguments.seed.is_some();
    let order = if is_random {
        Order::Random { seed: arguments.seed.unwrap_or(0) }
    } else {
        Order::Smallest
    };
    let targets = match &arguments.rule {
        Some(place) => rules_on(&grammar, place)?.into_iter().map(Some).collect(),
        None => vec![None],
    };
    let (count, mut samples) = (loading.limit.unwrap_or(DEFAULT_COUNT), Vec::new());
    let mut sampler = Sampler::new(&grammar, Default::default());
    for (index, &through) in targets.iter().enumerate() {
        let count = (count - samples.len()).div_ceil(targets.len() - index);
        let new: Vec<_> = sampler
            .sample(Request { order, count, through, steps: limits.steps })
            .into_iter()
            .filter(|it| index == 0 || !samples.contains(it))
            .collect();
        samples.extend(new);
        output.caveats(sampler.caveats(), &grammar, &loading.context("pairs", "", &limits));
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
    for sample in samples {
        let sentence = if arguments.text && !grammar.is_text() {
            as_prose(&sample.sentence)
        } else {
            sample.sentence
        };
        output.add(&match arguments.format {
            Format::Text => format!("{}\t{}\n", printable(&sample.form), printable(&sentence)),
            Format::Json => {
                format!("{}\n", serde_json::json!({ "form": sample.form, "sentence": sentence }))
            }
        });
    }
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
