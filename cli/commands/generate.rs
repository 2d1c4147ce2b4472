//! `dcgen generate`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use dcgen_compiler::interface::text::printable;
use dcgen_compiler::interface::{Answer, Compiled, Generated, Request, Statistics};

use crate::batch::{self, Batch, Worker};
use crate::bytes::Encoding;
use crate::choosing::Choosing;
use crate::loading::Loading;
use crate::output::{Format, Line, Outcome, Output, Status, wants_colour};

const SHDG_IS_NOT_USED: &str = "--engine shdg is not used, since this grammar has no semantic heads \
    for it to go by; the default engine runs in its place, and --stats says how";

/// Print the sentences of a logical form
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dcgen generate grammars/paper.dcg 'mod(sleep(john), ynq)' --text
  dcgen generate grammars/paper.dcg --batch forms.txt --jobs 2
  dcgen generate report.dcg --input json --batch data.jsonl")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// A Prolog term, or JSON with --input json
    #[arg(
        required_unless_present = "batch",
        conflicts_with = "batch",
        allow_negative_numbers = true
    )]
    form: Option<String>,
    #[command(flatten)]
    batch: Batch,
    /// How the forms are written
    #[arg(long, value_enum, default_value = "prolog")]
    input: Notation,
    /// Print ordinary text: a capital at the start, no space before punctuation
    #[arg(long)]
    text: bool,
    /// Print the number of derivations in place of the sentences
    #[arg(long, conflicts_with_all = ["tree", "best", "like"])]
    count: bool,
    /// Only derivations whose form is the input itself, not a more general one
    #[arg(long)]
    exact: bool,
    /// Show each derivation as a tree of the grammar's rules
    #[arg(long)]
    tree: bool,
    /// Show the descend, goto and reduce steps on standard error
    #[arg(long, conflicts_with_all = ["best", "like"])]
    trace: bool,
    /// In a batch, say why a form has no sentence
    #[arg(long)]
    why: bool,
    /// Print the size of the tables and of the search on standard error
    #[arg(long, conflicts_with_all = ["best", "like"])]
    stats: bool,
    #[arg(long, value_enum, default_value = "tables", conflicts_with_all = ["best", "like"])]
    engine: Engine,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    choosing: Choosing,
    #[command(flatten)]
    loading: Loading,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Notation {
    /// As Prolog terms
    Prolog,
    /// As JSON, which becomes the terms that SWI-Prolog's json_read/2 gives
    Json,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Engine {
    /// The generation tables
    Tables,
    /// Semantic-head-driven generation, as a baseline
    Shdg,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    if arguments.tree && arguments.batch.batch.is_some() && arguments.format == Format::Text {
        return Err(
            "a batch prints one line for each form, so --tree needs --format json there".to_owned()
        );
    } else if arguments.trace && arguments.engine == Engine::Shdg {
        return Err(
            "--trace shows the steps of the tables, which --engine shdg does not use".to_owned()
        );
    }
    let loading = &arguments.loading;
    let grammar = loading.grammar(&arguments.file, loading.start.as_deref(), output)?;
    let mut compiled = loading.compile(grammar, arguments.exact)?;
    if arguments.engine == Engine::Shdg && !compiled.use_baseline() {
        output.say("warning", SHDG_IS_NOT_USED);
        output.flush();
    }
    if arguments.stats {
        compiled.keep_statistics();
    }
    let mut request = Request::default();
    request.best = arguments.choosing.prepare(&mut compiled, loading, output)?;
    request.count = arguments.count;
    request.trees = arguments.tree;
    request.words = arguments.format == Format::Json;
    request.text = arguments.text;
    request.why_not = arguments.why || arguments.batch.batch.is_none();
    request.steps = arguments.trace;
    let is_plain = arguments.batch.batch.is_some()
        && request.best <= 1
        && arguments.input == Notation::Prolog
        && !compiled.loaded().has_bytes()
        && arguments.engine == Engine::Tables
        && arguments.format == Format::Text
        && !(arguments.text || arguments.count || arguments.trace || arguments.stats);
    let job = Job { arguments, compiled, request, is_plain };
    let jobs = batch::run(
        arguments.form.as_deref(),
        &arguments.batch,
        loading.max_file_size,
        job,
        output,
    )?;
    if arguments.stats {
        output.report(statistics(&Vec::from_iter(jobs.iter().map(|it| it.compiled.statistics()))));
    }
    Ok(())
}

fn statistics(all: &[Statistics]) -> String {
    let sum = |of: fn(&Statistics) -> u64| all.iter().map(of).sum::<u64>();
    let steps = format!("search steps: {}\n", sum(|it| it.search.steps));
    let Some((states, entries)) = all.iter().filter_map(|it| it.tables).max() else { return steps };
    let tried = sum(|it| it.search.reductions);
    let failed = sum(|it| it.search.failed_reductions);
    let fallbacks: BTreeSet<&String> = all.iter().flat_map(|it| &it.fallbacks).collect();
    let fallbacks: String =
        fallbacks.iter().map(|it| format!("found by: {}\n", printable(it))).collect();
    format!(
        "states: {states}\nentries: {entries}\n{steps}reductions tried: {tried}\nreductions failed: {failed}\n{fallbacks}"
    )
}

#[derive(Clone)]
struct Job<'a> {
    arguments: &'a Arguments,
    compiled: Compiled,
    request: Request,
    /// Whether sentences can go straight to the output.
    is_plain: bool,
}

impl Worker for Job<'_> {
    fn empty_result(&self, text: &str) -> Option<String> {
        let is_json = self.arguments.format == Format::Json;
        is_json.then(|| self.compiled.no_sentences(text, &self.request).to_json())
    }

    fn encoding(&self) -> Encoding {
        match self.arguments.input {
            Notation::Prolog => Encoding::Text,
            Notation::Json => Encoding::Utf8,
        }
    }

    #[inline]
    fn answer(&mut self, line: Line, text: &str, output: &mut Output) {
        let start = output.text.len();
        // The user's limit may end a list, but a count that it cuts short is a failure.
        let is_limit_chosen = self.arguments.loading.limit.is_some() && !self.request.count;
        if self.is_plain && self.request.best == 0 {
            self.compiled.spell(text, &mut output.text);
        } else if self.is_plain && self.compiled.spell_best(text, &mut output.text) {
            return output.text.push(b'\n');
        }
        if let Some(tab) = output.text[start..].last_mut() {
            *tab = b'\n';
            return output.notes(
                &self.compiled.generator_notes(),
                "sentences",
                line,
                is_limit_chosen,
            );
        }
        let answer = match self.arguments.input {
            Notation::Prolog => self.compiled.generate(text, &self.request),
            Notation::Json => self.compiled.generate_from_json(text, &self.request),
        };
        if let Some(steps) = &answer.steps {
            output
                .report(steps.iter().map(|step| format!("{}\n", printable(&step.text))).collect());
        }
        output.notes(&answer.notes, "sentences", line, is_limit_chosen);
        answer.error.iter().for_each(|it| output.fail(Status::Refused, &format!("{line}{it}")));
        output.raise(if answer.exists() { Status::Success } else { Status::Negative });
        match self.arguments.format {
            Format::Json if self.arguments.count => output.json_with_count(answer.json()),
            Format::Json => output.json(&answer.to_json()),
            Format::Text => self.print(line, &answer, output),
        }
    }
}

impl Job<'_> {
    fn print(&self, line: Line, answer: &Generated, output: &mut Output) {
        let grammar = self.compiled.loaded();
        if let Some(reason) = &answer.why_not {
            let picture =
                reason.draw(grammar.program(), &answer.form, wants_colour(std::io::stderr()));
            output.report(format!("{line}{picture}"));
        }
        let encoding = Encoding::of(grammar);
        match (&answer.count, line.0, &answer.sentences[..], &answer.trees) {
            (Some(count), ..) => output.count(count, line),
            (None, Some(_), sentences, _) => output.sentences(sentences, encoding),
            (None, None, [text], None) if grammar.is_text() => output.only_text(text, encoding),
            (None, None, sentences, trees) => {
                output.with_trees(sentences, trees.as_deref(), encoding)
            }
        }
    }
}
