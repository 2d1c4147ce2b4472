//! The `dcgen.*` commands. Each takes one object with the `uri` of a grammar.

use std::path::MAIN_SEPARATOR;
use std::sync::Arc;

use dcgen_compiler::common::text::{counted, printable};
use dcgen_compiler::explain::check;
use dcgen_compiler::explain::examples;
use dcgen_compiler::explain::render;
use dcgen_compiler::explain::show::Tree;
use dcgen_compiler::explain::why_not;
use dcgen_compiler::paper::caveat::Caveat;
use dcgen_compiler::paper::parse::Parser;

use serde_json::{Value, json};

use super::views::{self, View};
use crate::project::Context;
use crate::settings::for_editor;

pub const GENERATE: &str = "dcgen.generate";
pub const PARSE: &str = "dcgen.parse";
pub const EXAMPLES: &str = "dcgen.examples";
pub const SHOW: &str = "dcgen.show";
pub const NAMES: [&str; 4] = [GENERATE, PARSE, EXAMPLES, SHOW];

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
        EXAMPLES => Ok(run_examples(context, argument["line"].as_u64())),
        SHOW => {
            let view = View::from_name(field("view")?).ok_or("`view` is `inverted` or `states`")?;
            let text = views::text(context, view);
            Ok(Reply {
                result: json!({ "uri": views::uri(context, view), "text": text }),
                found: text.lines().map(str::to_owned).collect(),
                remarks: Vec::new(),
            })
        }
        _ => Err(format!("there is no command {command}")),
    }
}

/// Why results may be missing.
fn notes(context: &Context, caveats: &[Caveat]) -> Vec<String> {
    let (grammar, limits) = (context.grammar(), context.project.generator.options().limits);
    let lost = check::lost_clauses(grammar)
        .into_iter()
        .map(|error| format!("a clause is left out: {}", render::short(&grammar.program, &error)));
    let notes = lost.take(3).chain(caveats.iter().map(|caveat| caveat.describe(grammar, &limits)));
    // The grammar's own folder goes without saying.
    let folder = grammar.program.path(context.file).parent().filter(|it| it.parent().is_some());
    let folder = folder.map(|folder| format!("{}{MAIN_SEPARATOR}", folder.display()));
    notes.map(|note| for_editor(&note).replace(folder.as_deref().unwrap_or("\0"), "")).collect()
}

pub fn generate(context: &Context, form: &str) -> Reply {
    let (mut generator, project) = (context.generator(), &context.project);
    let value = match generator.read_form(form) {
        Ok(value) => value,
        Err(error) => {
            let error = for_editor(&format!("malformed form: {error}"));
            return Reply {
                result: json!({ "form": form, "sentences": [], "trees": [], "notes": [], "error": error }),
                found: Vec::new(),
                remarks: vec![error],
            };
        }
    };
    generator.generate(value);
    let (mut sentences, mut trees) = (Vec::new(), Vec::new());
    while !context.cancel.is_cancelled()
        && let Some(sentence) = generator.next_sentence()
    {
        sentences.push(sentence.to_owned());
        if trees.len() < MAX_TREES {
            let tree =
                Tree::new(&generator.derivation(), context.grammar(), &generator.store().symbols);
            trees.push(tree.json(&|place| json!(project.location(place))));
        }
    }
    let (notes, mut reason) = (notes(context, generator.caveats()), None);
    let mut result =
        json!({ "form": form, "sentences": sentences, "trees": trees, "notes": notes });
    if sentences.is_empty()
        && !context.cancel.is_cancelled()
        && generator.caveats().iter().all(|caveat| caveat.limit().is_none())
        && let Ok(Some(why)) = why_not::explain(&mut generator, form)
    {
        let related: Value = why.labels.iter().map(|label| json!({ "message": label.message, "location": project.location(label.location) })).collect();
        let message = for_editor(
            &why.help.map_or(why.message.clone(), |help| format!("{}; {help}", why.message)),
        );
        result["whyNot"] =
            json!({ "message": message, "part": form[why.part.range()], "related": related });
        reason = Some(format!("no sentence: {message}"));
    }
    Reply { result, found: sentences, remarks: reason.into_iter().chain(notes).collect() }
}

pub fn parse(context: &Context, sentence: &str) -> Reply {
    let mut parser = Parser::new(
        Arc::clone(context.grammar()),
        context.project.generator.options().limits,
        context.cancel.clone(),
    );
    let error = parser
        .parse(sentence)
        .err()
        .map(|failure| format!("no form: {}", for_editor(&failure.message)));
    let (forms, notes) = (parser.forms(), notes(context, parser.caveats()));
    let mut result = json!({ "sentence": sentence, "forms": forms, "notes": notes });
    error.iter().for_each(|error| result["error"] = json!(error));
    Reply { result, found: forms, remarks: error.into_iter().chain(notes).collect() }
}

/// The examples of the file, or the one on a line, counted from 0.
fn run_examples(context: &Context, line: Option<u64>) -> Reply {
    let is_wanted = |place: dcgen_compiler::explain::diagnostic::Location| {
        place.file == context.file
            && line.is_none_or(|line| u64::from(context.range(place.span).start.line) == line)
    };
    let outcomes = examples::run(&mut context.generator(), is_wanted);
    let results = outcomes.iter().map(|outcome| {
        json!({
            "label": context.grammar().source(outcome.location).trim_start_matches("%@"),
            "range": context.range(outcome.location.span),
            "passed": outcome.failures.is_empty(),
            "message": for_editor(&outcome.failures.join("\n")),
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
        remarks: outcomes
            .iter()
            .flat_map(|it| &it.failures)
            .map(|it| for_editor(it))
            .chain([passed])
            .collect(),
    }
}
