//! `dcgen test`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dcgen_compiler::common::text::shorten;
use dcgen_compiler::explain::examples;
use dcgen_compiler::explain::render;
use dcgen_compiler::paper::grammar::{Grammar, RuleId};

use serde_json::json;

use crate::loading::Loading;
use crate::output::{Format, Outcome, Output, Status, wants_colour};

/// How many unused words of one category are listed.
const WORDS_SHOWN: usize = 5;

/// Run the %@example and %@reject lines of grammars
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dcgen test grammars/*.dcg")]
pub struct Arguments {
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    for file in &arguments.files {
        if let Err(message) = test_file(arguments, file, output) {
            output.fail(Status::Refused, &message);
        }
        output.flush();
    }
    Ok(())
}

fn test_file(arguments: &Arguments, file: &Path, output: &mut Output) -> Outcome {
    let grammar = arguments.loading.grammar(file, arguments.loading.start.as_deref(), output)?;
    let outcomes =
        examples::run(&mut arguments.loading.generator(grammar.clone(), false)?, |_| true);
    let mut failures: Vec<_> = outcomes.iter().filter_map(examples::Outcome::diagnostic).collect();
    let passed = outcomes.len() - failures.len();
    failures.extend(dcgen_compiler::explain::check::unread_examples(&grammar));
    let unused = examples::unused_rules(&grammar, &outcomes);
    output.raise(if failures.is_empty() { Status::Success } else { Status::Negative });
    if outcomes.iter().any(|outcome| outcome.is_cut_short) {
        output.raise(Status::Refused);
    }
    if arguments.format == Format::Json {
        let failures: Vec<_> =
            failures.iter().map(|failure| render::json(&grammar.program, failure)).collect();
        let unused: Vec<_> = unused
            .iter()
            .filter_map(|&rule| grammar.location(rule))
            .map(|it| render::location_json(&grammar.program, it))
            .collect();
        output.add(&format!(
            "{}\n",
            json!({ "file": file.to_string_lossy(), "passed": passed, "failures": failures, "unused_rules": unused })
        ));
        return Ok(());
    }
    for failure in &failures {
        output.add(
            &(render::full(&grammar.program, failure, wants_colour(std::io::stdout())) + "\n"),
        );
    }
    match outcomes.len() + failures.len() {
        0 => output.line(&format!("{}: no %@example or %@reject lines", file.display())),
        _ => {
            list_unused(&grammar, &unused, output);
            output.line(&format!("{}: {passed} passed, {} failed", file.display(), failures.len()));
        }
    }
    Ok(())
}

fn list_unused(grammar: &Grammar, unused: &[RuleId], output: &mut Output) {
    if !unused.is_empty() {
        output.line("No example uses these rules, or some alternative of them:");
    }
    let mut words: BTreeMap<String, usize> = BTreeMap::new();
    let mut places: Vec<_> =
        unused.iter().filter_map(|&id| Some((grammar.location(id)?, &grammar.rules[id]))).collect();
    places.sort_by_key(|(location, _)| (location.file, location.span));
    for alternatives in places.chunk_by(|one, other| one.0 == other.0) {
        let (location, rule) = alternatives[0];
        let shown = words.entry(grammar.describe(rule.predicate)).or_default();
        *shown += usize::from(rule.is_lexical());
        if !rule.is_lexical() || *shown <= WORDS_SHOWN {
            let text = grammar.source(location).split_whitespace().collect::<Vec<_>>().join(" ");
            output.line(&format!(
                "  {}: {}",
                render::place(&grammar.program, location),
                shorten(&text, 90)
            ));
        }
    }
    for (category, count) in words.into_iter().filter(|&(_, count)| count > WORDS_SHOWN) {
        output.line(&format!("  and {} more for {category}", count - WORDS_SHOWN));
    }
}
