//! The `dcgen.*` commands. Each takes one object with the `uri` of a grammar.

use dcgen_compiler::interface::text::{counted, printable};
use dcgen_compiler::interface::{Document, Extras, Location, Note, Sampling, Trees};
use serde_json::{Value, json};

use super::views;
use crate::project::Context;

pub const GENERATE: &str = "dcgen.generate";
pub const PARSE: &str = "dcgen.parse";
pub const EXAMPLES: &str = "dcgen.examples";
pub const SHOW: &str = "dcgen.show";
const STEPS: &str = "dcgen.steps";
const SAMPLE: &str = "dcgen.sample";
const COMPLETE: &str = "dcgen.complete";
pub const NAMES: [&str; 7] = [GENERATE, PARSE, EXAMPLES, SHOW, STEPS, SAMPLE, COMPLETE];

const MAX_TREES: usize = 20;

pub struct Reply {
    pub result: Value,
    /// The sentences or forms.
    pub found: Vec<String>,
    /// Why there are none, or why some may be missing.
    pub remarks: Vec<String>,
}

impl Reply {
    /// For a client that only shows messages.
    pub fn summary(&self) -> String {
        let lines = self.found.iter().chain(&self.remarks).map(|line| printable(line));
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// The error says what is wrong with the argument.
pub fn run(context: &Context, command: &str, argument: &Value) -> Result<Reply, String> {
    let field = |name: &str| {
        argument[name].as_str().ok_or_else(|| format!("{command} needs the string `{name}`"))
    };
    match command {
        GENERATE => Ok(generate(context, field("form")?)),
        PARSE => Ok(parse(context, field("sentence")?)),
        STEPS => Ok(steps(context, field("form")?)),
        SAMPLE => sample(context, argument),
        COMPLETE => Ok(match field("form") {
            Ok(form) => next_functors(context, form),
            Err(_) => next_words(context, field("words")?),
        }),
        EXAMPLES => Ok(run_examples(context, argument["line"].as_u64())),
        SHOW => {
            let view =
                Document::from_name(field("view")?).ok_or("`view` is `inverted` or `states`")?;
            let text = context.in_file().document(view);
            Ok(Reply {
                result: json!({ "uri": views::uri(context, view), "text": text }),
                found: text.lines().map(str::to_owned).collect(),
                remarks: Vec::new(),
            })
        }
        _ => Err(format!("there is no command {command}")),
    }
}

fn generate(context: &Context, form: &str) -> Reply {
    let extras =
        Extras { trees: Trees::First(MAX_TREES), words: true, why_not: true, ..Extras::default() };
    let answer = context.in_file().generate(form, extras);
    let mut result = answer.json(&|it| context.place_json(it));
    if let Some(reason) = &answer.why_not {
        result["whyNot"] = result["why_not"].clone();
        result["whyNot"]["message"] = reason.with_help().into();
    }
    Reply { result, remarks: answer.remarks(), found: answer.sentences }
}

fn parse(context: &Context, sentence: &str) -> Reply {
    let answer = context.in_file().parse(sentence, Extras::default());
    let (mut result, remarks) = (answer.json(&|it| context.place_json(it)), answer.remarks());
    answer.failure.iter().for_each(|_| result["error"] = json!(remarks[0]));
    Reply { result, remarks, found: answer.forms }
}

fn steps(context: &Context, form: &str) -> Reply {
    let (answer, states) = context.in_file().steps(form);
    let mut result = answer.json(&|it| context.place_json(it));
    result["states"] = states.into();
    Reply {
        result,
        remarks: answer.remarks(),
        found: answer.steps.iter().flatten().map(|it| it.text()).collect(),
    }
}

fn texts(notes: Vec<Note>) -> Vec<String> {
    notes.into_iter().map(|it| it.text).collect()
}

fn sample(context: &Context, argument: &Value) -> Result<Reply, String> {
    let bound = |name, default| match &argument[name] {
        Value::Null => Ok(default),
        value => value
            .as_u64()
            .filter(|&it| it <= u16::MAX.into())
            .map(|it| it as usize)
            .ok_or_else(|| format!("`{name}` is a number of words up to 65535")),
    };
    let lengths = Some(bound("minLength", 0)?..=bound("maxLength", usize::MAX)?);
    let (form, sentence) = (argument["form"].as_str(), argument["sentence"].as_str());
    let found =
        context.in_file().sample(&Sampling { form, sentence, lengths, ..Sampling::default() })?;
    let lines = found.pairs.iter().map(|it| format!("{}: {}", it.form, it.sentence)).collect();
    Ok(Reply { result: found.json(), found: lines, remarks: texts(found.notes) })
}

fn next_words(context: &Context, words: &str) -> Reply {
    let answer = context.in_file().next_words(words);
    Reply { result: answer.json(), found: answer.next, remarks: texts(answer.notes) }
}

/// Each is the form so far with one more name, and its bracket if it has arguments.
fn next_functors(context: &Context, form: &str) -> Reply {
    let found = context.in_file().form_completions(form);
    let stem = &form[..found.span.start as usize];
    let next = found
        .candidates
        .iter()
        .map(|it| format!("{stem}{}{}", it.name, if it.args.is_empty() { "" } else { "(" }));
    let next = Vec::from_iter(next);
    Reply { result: json!({ "form": form, "next": next }), found: next, remarks: Vec::new() }
}

/// The examples of the file, or the one on a line, counted from 0.
fn run_examples(context: &Context, line: Option<u64>) -> Reply {
    let is_wanted = |place: Location| {
        place.file == context.file
            && line.is_none_or(|line| u64::from(context.range(place.span).start.line) == line)
    };
    let outcomes = context.in_file().compiled().run_examples(is_wanted);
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
    let passed = format!(
        "{} passed",
        counted(outcomes.iter().filter(|outcome| outcome.failures.is_empty()).count(), "example")
    );
    Reply {
        result: json!({ "examples": results.collect::<Value>() }),
        found: Vec::new(),
        remarks: outcomes.iter().flat_map(|it| &it.failures).cloned().chain([passed]).collect(),
    }
}
