//! The `dcgen.*` commands. Each takes one object with the `uri` of a grammar.

mod json;

use dcgen_compiler::interface::text::{counted, printable};
use dcgen_compiler::interface::{
    Count, Document, FileContext, Location, Request, Sampling, Stage, warnings,
};
use serde::Deserialize;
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
const PARAPHRASE: &str = "dcgen.paraphrase";
pub const NAMES: [&str; 8] = [GENERATE, PARSE, EXAMPLES, SHOW, STEPS, SAMPLE, COMPLETE, PARAPHRASE];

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
    let overridden = json::overridden(context, argument)?;
    let mut grammar = context.in_file();
    if let Some(inspector) = &overridden {
        grammar.inspector = inspector;
    }
    let question = Question { context, grammar, request: json::read(argument)? };
    match command {
        GENERATE => question.generate(field("form")?, &argument["input"]),
        PARSE => Ok(question.parse(field("sentence")?)),
        PARAPHRASE => Ok(question.paraphrase(field("sentence")?)),
        STEPS => Ok(question.steps(field("form")?)),
        SAMPLE => question.sample(argument),
        COMPLETE => Ok(match field("form") {
            Ok(form) => next_functors(&question.grammar, form),
            Err(_) => question.complete(field("words")?),
        }),
        EXAMPLES => Ok(run_examples(context, &question.grammar, argument["line"].as_u64())),
        SHOW => question.show(field("view")?),
        _ => Err(format!("there is no command {command}")),
    }
}

/// What all commands have in common.
struct Question<'a> {
    context: &'a Context,
    /// With the command's own overrides.
    grammar: FileContext<'a>,
    request: Request,
}

impl Question<'_> {
    fn generate(mut self, form: &str, input: &Value) -> Result<Reply, String> {
        self.request.first_trees = MAX_TREES;
        self.request.words = true;
        self.request.why_not = true;
        let answer = if input == "json" {
            self.grammar.generate_from_json(form, &self.request)
        } else if input == "prolog" || input.is_null() {
            self.grammar.generate(form, &self.request)
        } else {
            return Err("`input` is `prolog` or `json`".to_owned());
        };
        let mut result = json::result(self.context, &answer);
        if let Some(reason) = &answer.why_not {
            result["whyNot"] = result["why_not"].clone();
            result["whyNot"]["message"] = reason.with_help().into();
        }
        let remarks = answer.remarks();
        Ok(Reply { result, remarks, found: count_or(answer.count, answer.sentences) })
    }

    fn parse(self, sentence: &str) -> Reply {
        let answer = self.grammar.parse(sentence, &self.request);
        let mut result = json::result(self.context, &answer);
        let remarks = answer.remarks();
        if answer.failure.is_some() {
            result["error"] = json!(remarks[0]);
        }
        Reply { result, remarks, found: count_or(answer.count, answer.forms) }
    }

    fn paraphrase(self, sentence: &str) -> Reply {
        let answer = self.grammar.paraphrase(sentence, &self.request);
        let reason = answer.failure.iter().map(|it| format!("no form: {}", it.message));
        let remarks = reason.chain(warnings(&answer.notes)).collect();
        Reply { result: json::result(self.context, &answer), remarks, found: answer.sentences }
    }

    fn steps(self, form: &str) -> Reply {
        let (answer, states) = self.grammar.steps(form);
        let mut result = json::result(self.context, &answer);
        result["states"] = states.into();
        let found = answer.steps.iter().flatten().map(|it| it.text.clone()).collect();
        Reply { result, remarks: answer.remarks(), found }
    }

    fn sample(self, argument: &Value) -> Result<Reply, String> {
        for name in ["minLength", "maxLength"] {
            let is_length = argument[name].as_u64().is_some_and(|it| u16::try_from(it).is_ok());
            if !is_length && !argument[name].is_null() {
                return Err(format!("`{name}` is a number of words up to {}", u16::MAX));
            }
        }
        let mut wanted: Sampling = json::read(argument)?;
        // With nothing else to go by, an editor lists the shortest sentences.
        if wanted.rule.is_none() && wanted.random_seed().is_none() {
            wanted.min_length.get_or_insert(0);
        }
        let answer = self.grammar.sample(&wanted, &self.request).map_err(|it| it.to_string())?;
        let lines = answer.pairs.iter().map(|(form, sentence)| format!("{form}: {sentence}"));
        Ok(Reply {
            result: json::result(self.context, &answer),
            remarks: warnings(&answer.notes).collect(),
            found: count_or(answer.count, lines.collect()),
        })
    }

    fn complete(self, prefix: &str) -> Reply {
        let answer = self.grammar.complete_sentence(prefix, &self.request);
        let remarks = warnings(&answer.notes).collect();
        Reply { result: json::result(self.context, &answer), remarks, found: answer.words }
    }

    fn show(self, view: &str) -> Result<Reply, String> {
        let lines = |text: &str| text.lines().map(str::to_owned).collect();
        // Two of the views are also documents, in which hover and go-to-definition work.
        if let Some(view) = Document::from_name(view) {
            let text = self.grammar.document(view);
            let result = json!({ "uri": views::uri(self.context, view), "text": text });
            return Ok(Reply { result, found: lines(&text), remarks: Vec::new() });
        }
        let stage = Stage::deserialize(json!(view))
            .map_err(|_| "`view` is `normal`, `inverted`, `states`, `tables` or `parser`")?;
        let shown = self.grammar.show(stage);
        let mut remarks: Vec<String> = warnings(&shown.notes).collect();
        if shown.is_partial {
            remarks.push("this is only a part: the whole is too large to list".to_owned());
        }
        let result = json!({ "text": shown.text, "notes": remarks });
        Ok(Reply { result, found: lines(&shown.text), remarks })
    }
}

/// The lines to show: a count stands in place of the results.
fn count_or(count: Option<Count>, results: Vec<String>) -> Vec<String> {
    match count {
        Some(count) => count.digits().map(str::to_owned).into_iter().collect(),
        None => results,
    }
}

/// Each is the form so far with one more name, and its bracket if it has arguments.
fn next_functors(grammar: &FileContext<'_>, form: &str) -> Reply {
    let found = grammar.form_completions(form);
    let stem = &form[..found.span.start as usize];
    let next = found
        .candidates
        .iter()
        .map(|it| format!("{stem}{}{}", it.name, if it.args.is_empty() { "" } else { "(" }));
    let next = Vec::from_iter(next);
    Reply { result: json!({ "form": form, "next": next }), found: next, remarks: Vec::new() }
}

/// The examples of the file, or the one on a line, counted from 0.
fn run_examples(context: &Context, grammar: &FileContext<'_>, line: Option<u64>) -> Reply {
    let is_wanted = |place: Location| {
        place.file == context.file
            && line.is_none_or(|line| u64::from(context.range(place.span).start.line) == line)
    };
    let outcomes = grammar.compiled().run_examples(is_wanted);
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
