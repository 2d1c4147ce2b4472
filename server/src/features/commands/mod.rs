//! The `dcgen.*` commands. Each takes one object with the `uri` of a grammar.

mod examples;
mod json;
mod overrides;

use dcgen_compiler::interface::text::printable;
use dcgen_compiler::interface::{
    Answer, Count, Document, FileContext, Pair, Ranked, Request, Sampling, Stage, warnings,
    with_offsets,
};
use dcgen_syntax::FileId;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::WorkspaceEdit;

use super::views;
use crate::project::Context;

pub const GENERATE: &str = "dcgen.generate";
pub const PARSE: &str = "dcgen.parse";
pub const EXAMPLES: &str = "dcgen.examples";
pub const SHOW: &str = "dcgen.show";
pub const COVER: &str = "dcgen.cover";
const UNUSED: &str = "dcgen.unused";
const PREFER: &str = "dcgen.prefer";
const STEPS: &str = "dcgen.steps";
const SAMPLE: &str = "dcgen.sample";
const COMPLETE: &str = "dcgen.complete";
const PARAPHRASE: &str = "dcgen.paraphrase";
pub const NAMES: [&str; 11] =
    [GENERATE, PARSE, EXAMPLES, SHOW, STEPS, SAMPLE, COMPLETE, PARAPHRASE, PREFER, UNUSED, COVER];

const MAX_TREES: usize = 20;

#[derive(Default)]
pub struct Reply {
    pub result: Value,
    /// The sentences or forms.
    pub found: Vec<String>,
    /// Why there are none, or why some may be missing.
    pub remarks: Vec<String>,
    /// What the client is to write into the grammar.
    pub edit: Option<WorkspaceEdit>,
}

impl Reply {
    fn new(result: Value, found: Vec<String>, remarks: Vec<String>) -> Reply {
        Reply { result, found, remarks, edit: None }
    }

    /// Adds which lines of the samples were skipped. A bad pragma is marked at its own place.
    fn tell_of_samples(&mut self, grammar: &FileContext<'_>) {
        let skipped = grammar.compiled().learn().unwrap_or_default();
        if let Some(notes) = self.result["notes"].as_array_mut() {
            notes.extend(skipped.iter().map(|it| json!(it)));
        }
        self.remarks.extend(skipped);
    }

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
    let overridden = overrides::own(context, argument)?;
    let mut grammar = context.in_file();
    if let Some(inspector) = &overridden {
        grammar.inspector = inspector;
    }
    let choosing: Choosing = json::read(argument)?;
    let mut request: Request = json::read(argument)?;
    // As on the command line, samples are given in order to get the best.
    if request.best == 0 && !choosing.like.is_empty() && choosing.ranked.is_none() {
        request.best = choosing.limit.unwrap_or(1);
    }
    // With `trees`, a sentence is to come once for each of its derivations.
    let is_ranked_unasked = grammar.states_preferences() && !request.trees;
    let ranked = request.best == 0 && choosing.ranked.unwrap_or(is_ranked_unasked);
    let question = Question { context, grammar, request, ranked };
    match command {
        GENERATE => question.generate(field("form")?, &argument["input"]),
        PARSE => Ok(question.parse(field("sentence")?)),
        PARAPHRASE => question.paraphrase(field("sentence")?, argument),
        STEPS => Ok(question.steps(field("form")?)),
        SAMPLE => question.sample(argument),
        COMPLETE => Ok(match field("form") {
            Ok(form) => next_functors(&question.grammar, form),
            Err(_) => question.complete(field("words")?),
        }),
        EXAMPLES => {
            Ok(examples::run(context, &question.grammar, argument["line"].as_u64(), ranked))
        }
        UNUSED => Ok(examples::unused(context, &question.grammar)),
        COVER => Ok(examples::cover(context, &question.grammar)),
        PREFER => examples::prefer(context, &question.grammar, field("form")?, field("sentence")?),
        SHOW => question.show(field("view")?, &argument["format"]),
        _ => Err(format!("there is no command {command}")),
    }
}

/// The fields that bear on the order of sentences, beside `best`.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Choosing {
    ranked: Option<bool>,
    like: Vec<String>,
    limit: Option<usize>,
}

/// What all commands have in common.
struct Question<'a> {
    context: &'a Context,
    /// With the command's own overrides.
    grammar: FileContext<'a>,
    request: Request,
    /// Whether all sentences are wanted, with the best first.
    ranked: bool,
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
        let Ranked { answer, reasons } = if self.ranked {
            self.grammar.rank(answer, &self.request)
        } else {
            Ranked { answer, reasons: Vec::new() }
        };
        let mut result = json::result(&self.context.project, &answer);
        result["characters"] = self.grammar.inspector.loaded().is_text().into();
        if self.ranked {
            result["reasons"] = reasons.into();
        }
        if let Some(reason) = &answer.why_not {
            result["whyNot"] = result["why_not"].clone();
            result["whyNot"]["message"] = reason.with_help().into();
        }
        let remarks = answer.remarks();
        let mut reply = Reply::new(result, count_or(answer.count, answer.sentences), remarks);
        if answer.scores.is_some() {
            reply.tell_of_samples(&self.grammar);
        }
        Ok(reply)
    }

    fn parse(self, sentence: &str) -> Reply {
        let answer = self.grammar.parse(sentence, &self.request);
        let mut result = json::result(&self.context.project, &answer);
        let remarks = answer.remarks();
        result["characters"] = self.grammar.inspector.loaded().is_text().into();
        if answer.failure.is_some() {
            result["error"] = json!(remarks[0]);
        }
        let mut reply = Reply::new(result, count_or(answer.count, answer.forms), remarks);
        if answer.scores.is_some() {
            reply.tell_of_samples(&self.grammar);
        }
        reply
    }

    fn paraphrase(self, sentence: &str, argument: &Value) -> Result<Reply, String> {
        let other = overrides::target(self.context, argument)?;
        let mut target = FileContext { diagnostics: Vec::new(), ..self.grammar };
        let mut sources = &self.context.project.sources;
        if let Some(other) = &other {
            target.inspector = &other.inspector;
            target.file = FileId::default();
            sources = &other.sources;
        }
        let answer = self.grammar.translate(sentence, &target, &self.request);
        let reason = answer.failure.iter().map(|it| format!("no form: {}", it.message));
        let remarks = reason.chain(warnings(&answer.notes)).collect();
        let mut reply = Reply::new(json::result(sources, &answer), answer.sentences, remarks);
        if self.request.best > 0 {
            reply.tell_of_samples(&target);
        }
        Ok(reply)
    }

    fn steps(self, form: &str) -> Reply {
        let (answer, states) = self.grammar.steps(form);
        let mut result = json::result(&self.context.project, &answer);
        result["states"] = states.into();
        let found = answer.steps.iter().flatten().map(|it| it.text.clone()).collect();
        Reply::new(result, found, answer.remarks())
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
        if wanted.rule.is_none() && wanted.random_seed().is_none() && !wanted.cover {
            wanted.min_length.get_or_insert(0);
        }
        let answer = self.grammar.sample(&wanted, &self.request).map_err(|it| it.to_string())?;
        let lines = answer.pairs.iter().map(|(form, sentence)| format!("{form}: {sentence}"));
        let mut result = answer.json();
        if self.request.trees {
            self.add_trees(&answer.pairs, &mut result["pairs"]);
        }
        json::convert_places(&self.context.project, &mut result);
        let remarks = warnings(&answer.notes).collect();
        let mut reply = Reply::new(result, count_or(answer.count, lines.collect()), remarks);
        if !argument["like"].is_null() {
            reply.tell_of_samples(&self.grammar);
        }
        Ok(reply)
    }

    fn add_trees(&self, pairs: &[(String, String)], results: &mut Value) {
        let mut compiled = self.grammar.compiled();
        for (index, (form, sentence)) in pairs.iter().cloned().enumerate() {
            let pair = Pair { form, sentence };
            if let Some(tree) = compiled.tree_of(&pair) {
                results[index]["tree"] = with_offsets(&tree, &pair.sentence);
            }
        }
    }

    fn complete(self, prefix: &str) -> Reply {
        let answer = self.grammar.complete_sentence(prefix, &self.request);
        let remarks = warnings(&answer.notes).collect();
        Reply::new(json::result(&self.context.project, &answer), answer.words, remarks)
    }

    fn show(self, view: &str, format: &Value) -> Result<Reply, String> {
        let lines = |text: &str| text.lines().map(str::to_owned).collect();
        // Two of the views are also documents, in which hover and go-to-definition work.
        let is_text = format.is_null() || format == "text";
        if let Some(view) = Document::from_name(view).filter(|_| is_text) {
            let text = self.grammar.document(view);
            let result = json!({ "uri": views::uri(self.context, view), "text": text });
            return Ok(Reply::new(result, lines(&text), Vec::new()));
        }
        let stage = Stage::deserialize(json!(view))
            .map_err(|_| "`view` is `normal`, `inverted`, `states`, `tables` or `parser`")?;
        let shown = self.grammar.show(stage);
        let mut remarks: Vec<String> = warnings(&shown.notes).collect();
        if shown.is_partial {
            remarks.push("this is only a part: the whole is too large to list".to_owned());
        }
        let text = match format.as_str() {
            _ if is_text => shown.text,
            Some("json") => shown.to_json(),
            Some("dot") => shown.dot.ok_or("only `states` and `parser` can be shown as dot")?,
            _ => return Err("`format` is `text`, `json` or `dot`".to_owned()),
        };
        Ok(Reply::new(json!({ "text": text, "notes": remarks }), lines(&text), remarks))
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
    Reply::new(json!({ "form": form, "next": next }), next, Vec::new())
}
