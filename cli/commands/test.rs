//! `dcgen test`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dcgen_compiler::TestReport;
use dcgen_compiler::interface::text::shorten;
use dcgen_compiler::interface::{Loaded, Tested, UnusedRule, render};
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
    let mut compiled = arguments.loading.compiled(file, output)?;
    let tested = compiled.test();
    let grammar = compiled.loaded();
    output.raise(if tested.failures.is_empty() { Status::Success } else { Status::Negative });
    if tested.is_cut_short {
        output.raise(Status::Refused);
    }
    if arguments.format == Format::Json {
        let TestReport { passed, failures, unused_rules, .. } = TestReport::new(grammar, &tested);
        let file = file.to_string_lossy();
        let fields = json!({ "file": file, "passed": passed, "failures": failures, "unused_rules": unused_rules });
        output.add(&format!("{fields}\n"));
        return Ok(());
    }
    let Tested { passed, failures, unused, .. } = tested;
    for failure in &failures {
        output.add(
            &(render::full(grammar.program(), failure, wants_colour(std::io::stdout())) + "\n"),
        );
    }
    match passed + failures.len() {
        0 => output.line(&format!("{}: no %@example or %@reject lines", file.display())),
        _ => {
            list_unused(grammar, unused, output);
            output.line(&format!("{}: {passed} passed, {} failed", file.display(), failures.len()));
        }
    }
    Ok(())
}

fn list_unused(grammar: &Loaded, mut unused: Vec<UnusedRule>, output: &mut Output) {
    if !unused.is_empty() {
        output.line("No example uses these rules, or some alternative of them:");
    }
    let mut words: BTreeMap<String, usize> = BTreeMap::new();
    unused.sort_by_key(|it| (it.location.file, it.location.span));
    unused.dedup_by_key(|it| it.location);
    for UnusedRule { location, category, is_lexical } in unused {
        let shown = words.entry(category).or_default();
        *shown += usize::from(is_lexical);
        if !is_lexical || *shown <= WORDS_SHOWN {
            let text = grammar.source(location).split_whitespace().collect::<Vec<_>>().join(" ");
            output.line(&format!(
                "  {}: {}",
                render::place(grammar.program(), location),
                shorten(&text, 90)
            ));
        }
    }
    for (category, count) in words.into_iter().filter(|&(_, count)| count > WORDS_SHOWN) {
        output.line(&format!("  and {} more for {category}", count - WORDS_SHOWN));
    }
}
