//! `dcgen generate`.

use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use dcgen_compiler::common::text::{line_and_column, printable};
use dcgen_compiler::explain::render;
use dcgen_compiler::explain::show::{self, Tree};
use dcgen_compiler::explain::why_not::{self, WhyNot};
use dcgen_compiler::paper::caveat::Caveat;
use dcgen_compiler::paper::generate::{Generator, Stats};
use dcgen_compiler::paper::prose::as_prose;
use dcgen_compiler::paper::shdg::Shdg;

use serde_json::{Value, json};

use crate::batch::{self, Batch, Worker};
use crate::loading::Loading;
use crate::output::{Format, Outcome, Output, Status, wants_colour};

/// Print the sentences of a logical form
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dcgen generate grammars/paper.dcg 'mod(sleep(john), ynq)' --text
  dcgen generate grammars/paper.dcg --batch forms.txt --jobs 2")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// A Prolog term
    #[arg(
        required_unless_present = "batch",
        conflicts_with = "batch",
        allow_negative_numbers = true
    )]
    form: Option<String>,
    #[command(flatten)]
    batch: Batch,
    /// Print ordinary text: a capital at the start, no space before punctuation
    #[arg(long)]
    text: bool,
    /// Print the number of derivations in place of the sentences
    #[arg(long, conflicts_with = "tree")]
    count: bool,
    /// Only derivations whose form is the input itself, not a more general one
    #[arg(long)]
    exact: bool,
    /// Show each derivation as a tree of the grammar's rules
    #[arg(long)]
    tree: bool,
    /// Show the descend, goto and reduce steps on standard error
    #[arg(long)]
    trace: bool,
    /// In a batch, say why a form has no sentence
    #[arg(long)]
    why: bool,
    /// Print the size of the tables and of the search on standard error
    #[arg(long)]
    stats: bool,
    #[arg(long, value_enum, default_value = "tables")]
    engine: Engine,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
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
    let shdg = (arguments.engine == Engine::Shdg && Shdg::suits(&grammar))
        .then(|| Shdg::new(Arc::clone(&grammar)));
    let mut generator = loading.generator(grammar, arguments.exact)?;
    if arguments.trace {
        // States are numbered as they are built, so this gives them the numbers of `show`.
        let (tables, mut builder) = generator.tables_mut();
        tables.complete(&mut builder);
    }
    generator.record_steps(arguments.trace || arguments.stats);
    let is_plain = shdg.is_none()
        && arguments.format == Format::Text
        && !(arguments.text || arguments.count || arguments.trace || arguments.stats);
    let (stats, detours, told) = Default::default();
    let mut job = Job { arguments, generator, shdg, is_plain, stats, detours, told };
    let jobs = match &arguments.batch.batch {
        Some(path) => batch::run(path, &arguments.batch, loading.max_file_size, job, output)?,
        None => {
            job.answer(None, arguments.form.as_deref().unwrap_or_default(), output);
            vec![job]
        }
    };
    if arguments.stats {
        output.report(statistics(&jobs));
    }
    Ok(())
}

fn statistics(jobs: &[Job<'_>]) -> String {
    if jobs[0].shdg.is_some() {
        return format!(
            "search steps: {}\n",
            jobs.iter().flat_map(|job| &job.shdg).map(|shdg| shdg.steps).sum::<u64>()
        );
    }
    let mut stats = Stats::default();
    jobs.iter().for_each(|job| stats += job.stats);
    let tables = jobs.iter().map(|job| job.generator.tables());
    let (states, entries) = tables
        .map(|tables| (tables.states().len(), tables.entry_count()))
        .max()
        .unwrap_or_default();
    let detours: BTreeSet<&String> = jobs.iter().flat_map(|job| &job.detours).collect();
    let detours: String =
        detours.iter().map(|it| format!("found by: {}\n", printable(it))).collect();
    let Stats { steps, reductions, failed_reductions } = stats;
    format!(
        "states: {states}\nentries: {entries}\nsearch steps: {steps}\nreductions tried: {reductions}\nreductions failed: {failed_reductions}\n{detours}"
    )
}

#[derive(Clone)]
struct Job<'a> {
    arguments: &'a Arguments,
    generator: Generator,
    shdg: Option<Shdg>,
    /// Whether sentences can go straight to the output.
    is_plain: bool,
    stats: Stats,
    detours: BTreeSet<String>,
    told: HashSet<Caveat>,
}

/// All that was found for a form.
#[derive(Default)]
struct Answer {
    sentences: Vec<String>,
    /// With `--tree`, one for each of `sentences`, which may then repeat.
    trees: Vec<Tree>,
    /// For JSON, the words of each of `sentences`.
    words: Vec<Vec<String>>,
    count: Option<String>,
    exists: bool,
}

impl Worker for Job<'_> {
    fn empty_result(&self, text: &str) -> Option<serde_json::Value> {
        (self.arguments.format == Format::Json)
            .then(|| json!({ "form": text, "sentences": [], "notes": [] }))
    }

    #[inline]
    fn line(&mut self, number: usize, text: &str, output: &mut Output) {
        let form = self.is_plain.then(|| self.generator.read_form(text).ok()).flatten();
        if !form.is_some_and(|form| self.add_sentences(form, output)) {
            return self.answer(Some(number), text, output);
        }
        if !self.generator.caveats().is_empty() {
            self.tell_caveats(&format!("line {number}: "), output);
        }
    }
}

impl Job<'_> {
    /// Adds the line of a form, if it has any sentence.
    #[inline]
    fn add_sentences(
        &mut self,
        form: dcgen_compiler::prolog::term::Value,
        output: &mut Output,
    ) -> bool {
        if let Some(sentences) = self.generator.spell_directly(form) {
            output.fields(sentences);
            return true;
        }
        self.generator.generate(form);
        let start = output.text.len();
        while let Some(sentence) = self.generator.next_sentence() {
            output.add(&printable(sentence));
            output.text.push(b'\t');
        }
        output.text[start..].last_mut().map(|tab| *tab = b'\n').is_some()
    }

    /// `line` is the form's place in a batch.
    fn answer(&mut self, line: Option<usize>, text: &str, output: &mut Output) {
        let (place, is_json) = (
            line.map_or(String::new(), |line| format!("line {line}: ")),
            self.arguments.format == Format::Json,
        );
        let form = match self.generator.read_form(text) {
            Ok(form) => form,
            Err(error) => {
                let message = format!(
                    "malformed form at column {}: {error}",
                    line_and_column(text, error.span.start).1
                );
                output.fail(Status::Refused, &format!("{place}{message}"));
                return match (is_json, line) {
                    (true, _) => output.add(&format!(
                        "{}\n",
                        json!({ "form": text, "sentences": [], "error": message })
                    )),
                    (false, Some(_)) => output.line(""),
                    (false, None) => {}
                };
            }
        };
        let mut answer = self.find(form, output);
        if self.arguments.text && !self.generator.grammar().is_text() {
            answer.sentences.iter_mut().for_each(|sentence| *sentence = as_prose(sentence));
        }
        self.tell_caveats(&place, output);
        let (grammar, limits) =
            (Arc::clone(self.generator.grammar()), self.generator.options().limits);
        let notes: Vec<String> = self
            .generator
            .caveats()
            .iter()
            .map(|caveat| caveat.describe(&grammar, &limits))
            .collect();
        let wants_reason = !answer.exists
            && (line.is_none() || self.arguments.why)
            && self.generator.caveats().iter().all(|it| it.limit().is_none());
        let reason = wants_reason
            .then(|| why_not::explain(&mut self.generator, text).ok().flatten())
            .flatten();
        output.raise(if answer.exists { Status::Success } else { Status::Negative });
        if is_json {
            return output.add(&format!("{}\n", self.json(text, &answer, &notes, reason.as_ref())));
        }
        if let Some(reason) = reason {
            output.report(place + &reason.draw(&grammar, text, wants_colour(std::io::stderr())));
        }
        match (answer.count, line) {
            (Some(count), _) => output.line(&count),
            (None, Some(_)) => output.row(&answer.sentences),
            (None, None)
                if grammar.is_text() && answer.trees.is_empty() && answer.sentences.len() == 1 =>
            {
                output.document(&answer.sentences[0])
            }
            (None, None) => {
                for (index, sentence) in answer.sentences.iter().enumerate() {
                    output.line(sentence);
                    if let Some(tree) = answer.trees.get(index) {
                        output.add(&(tree.text(&grammar) + "\n"));
                    }
                }
            }
        }
    }

    fn find(&mut self, form: dcgen_compiler::prolog::term::Value, output: &mut Output) -> Answer {
        let (arguments, generator, mut answer) =
            (self.arguments, &mut self.generator, Answer::default());
        let grammar = Arc::clone(generator.grammar());
        if let Some(shdg) = &mut self.shdg {
            let found = shdg.collect(generator, form, arguments.count, arguments.tree);
            let trees = found
                .derivations
                .iter()
                .map(|derivation| Tree::new(derivation, &grammar, &generator.store().symbols))
                .collect();
            return Answer {
                words: found
                    .sentences
                    .iter()
                    .map(|it| it.split(' ').map(str::to_owned).collect())
                    .collect(),
                sentences: found.sentences,
                trees,
                count: arguments.count.then(|| found.count.to_string()),
                exists: found.count > 0,
            };
        }
        generator.generate(form);
        self.stats += generator.stats();
        self.detours.extend(arguments.stats.then(|| generator.detour()).flatten());
        if arguments.trace {
            output.report(
                show::trace(generator)
                    .iter()
                    .map(|step| format!("{}\n", printable(step)))
                    .collect(),
            );
        }
        if arguments.count {
            answer.count = Some(generator.count().to_string());
        }
        while let Some(sentence) = match (arguments.count, arguments.tree) {
            (true, _) => None,
            (_, true) => generator.next_derivation(),
            _ => generator.next_sentence(),
        } {
            answer.sentences.push(sentence.to_owned());
            if arguments.tree {
                answer.trees.push(Tree::new(
                    &generator.derivation(),
                    &grammar,
                    &generator.store().symbols,
                ));
            }
            if arguments.format == Format::Json && !grammar.has_characters() {
                answer.words.push(generator.words());
            }
        }
        Answer {
            exists: !answer.sentences.is_empty()
                || answer.count.as_ref().is_some_and(|count| count != "0"),
            ..answer
        }
    }

    fn tell_caveats(&mut self, place: &str, output: &mut Output) {
        let caveats = self
            .generator
            .caveats()
            .iter()
            .filter(|&caveat| caveat.limit().is_some() || !self.told.contains(caveat));
        let caveats: Vec<Caveat> = caveats.cloned().collect();
        output.caveats(
            &caveats,
            self.generator.grammar(),
            &self.arguments.loading.context("sentences", place, &self.generator.options().limits),
        );
        self.told.extend(caveats);
    }

    fn json(
        &self,
        text: &str,
        answer: &Answer,
        notes: &[String],
        reason: Option<&WhyNot>,
    ) -> Value {
        let program = &self.generator.grammar().program;
        let mut line = match &answer.count {
            Some(count) => json!({ "form": text, "count": super::count_json(count) }),
            None => json!({ "form": text, "sentences": answer.sentences }),
        };
        if self.arguments.tree {
            line["trees"] = answer
                .trees
                .iter()
                .map(|tree| tree.json(&|location| render::location_json(program, location)))
                .collect();
        }
        reason.iter().for_each(|it| line["why_not"] = it.json(program, text));
        line["notes"] = json!(notes);
        if answer.count.is_none() && !self.generator.grammar().has_characters() {
            line["words"] = json!(answer.words);
        }
        line
    }
}
