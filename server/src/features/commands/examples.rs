//! The commands that run examples, and those that write them.

use dcgen_compiler::interface::text::{alternatives, counted};
use dcgen_compiler::interface::{FileContext, Fix, Location, UnusedClauses};
use serde_json::{Value, json};

use super::Reply;
use crate::features::edits;
use crate::project::Context;

/// The examples of the file, or the one on a line, counted from 0.
pub fn run(context: &Context, grammar: &FileContext<'_>, line: Option<u64>, ranked: bool) -> Reply {
    let is_wanted = |place: Location| {
        place.file == context.file
            && line.is_none_or(|line| u64::from(context.range(place.span).start.line) == line)
    };
    let mut outcomes = grammar.compiled().run_examples(is_wanted);
    if ranked {
        outcomes.iter_mut().for_each(|outcome| grammar.rank_outcome(outcome));
    }
    let results = outcomes.iter().map(|outcome| {
        json!({
            "label": context.grammar().source(outcome.location).trim_start_matches("%@"),
            "range": context.range(outcome.location.span),
            "passed": outcome.failures.is_empty(),
            "message": outcome.failures.join("\n"),
            "sentences": outcome.sentences,
            "forms": outcome.forms,
        })
    });
    let passed = outcomes.iter().filter(|outcome| outcome.failures.is_empty()).count();
    let passed = format!("{} passed", counted(passed, "example"));
    Reply {
        result: json!({ "examples": results.collect::<Value>() }),
        remarks: outcomes.iter().flat_map(|it| &it.failures).cloned().chain([passed]).collect(),
        ..Reply::default()
    }
}

/// The clauses that no example uses, in all files of the grammar.
pub fn unused(context: &Context, grammar: &FileContext<'_>) -> Reply {
    let mut compiled = grammar.compiled();
    let (outcomes, _) = compiled.judge_examples();
    let unused = compiled.unused_clauses(&outcomes);
    Reply {
        result: json!({ "unused": locations(context, &unused) }),
        found: unused.iter().map(|it| describe(context, it)).collect(),
        ..Reply::default()
    }
}

pub fn cover(context: &Context, grammar: &FileContext<'_>) -> Reply {
    let covering = grammar.cover();
    let places = alternatives(covering.left.iter().map(|it| describe(context, it)));
    let note = if !covering.left.is_empty() {
        Some(format!("no example was found that uses {places}"))
    } else {
        covering.pairs.is_empty().then(|| "the examples use every rule already".to_owned())
    };
    let mut reply = writing(context, covering.fix.as_ref(), Vec::from_iter(note));
    reply.result["pairs"] = json!(covering.pairs);
    reply.result["unused"] = locations(context, &covering.left);
    reply
}

pub fn prefer(
    context: &Context,
    grammar: &FileContext<'_>,
    form: &str,
    sentence: &str,
) -> Result<Reply, String> {
    match grammar.prefer(form, sentence) {
        Some(fix) => Ok(writing(context, Some(&fix), Vec::new())),
        None => Err(format!("\"{sentence}\" is no sentence of `{form}`")),
    }
}

fn writing(context: &Context, fix: Option<&Fix>, notes: Vec<String>) -> Reply {
    let edit = fix.map(|fix| edits::of_fix(&context.project, fix));
    let lines = fix.iter().flat_map(|fix| fix.replacement.trim().lines());
    Reply {
        result: json!({ "edit": edit, "notes": notes }),
        found: lines.map(str::to_owned).collect(),
        remarks: notes,
        edit,
    }
}

fn locations(context: &Context, unused: &[UnusedClauses]) -> Value {
    unused.iter().map(|it| json!(context.project.location(it.all))).collect()
}

/// As in `words.dcg:3`, or `words.dcg:3-7` for several entries.
fn describe(context: &Context, unused: &UnusedClauses) -> String {
    let file = context.project.program.path(unused.all.file).file_name().unwrap_or_default();
    let range = context.project.range(unused.all);
    let first = format!("{}:{}", file.display(), range.start.line + 1);
    if unused.count == 1 { first } else { format!("{first}-{}", range.end.line + 1) }
}
