//! Turns samples into a model.

use std::sync::Arc;

use dcgen_syntax::{PragmaKind, read_term, write_term};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::choose::{Candidate, Chooser, Listing, list};
use super::features::{Feature, by_clauses, each_feature};
use super::fit::{Contest, Rival, fit};
use super::model::{Model, from_score};
use super::sites::Outline;
use crate::budget::{
    DERIVATIONS_TO_LIST, MAX_FORMS_OF_SAMPLE, RIVALS_FROM_FOREST, ROUNDS_OF_RIVALS,
};
use crate::derivation::Branch;
use crate::generate::Generator;
use crate::grammar::Grammar;
use crate::parse::Parser;
use dcgen_prolog::term::Symbols;

/// A file of sentences to imitate.
#[derive(Clone, Debug)]
pub struct Samples {
    /// What messages call it.
    pub name: String,
    pub text: Arc<String>,
}

/// A derivation as the model sees it.
#[derive(Clone)]
struct Profile {
    /// The numbers of its features, sorted.
    features: Vec<u32>,
    given: f64,
}

/// One form of a sample.
struct Reading {
    form: String,
    /// The sample as the generator writes it.
    sentence: String,
    branches: Vec<Branch>,
}

/// A contest whose form has more derivations than were listed.
struct OpenContest {
    index: usize,
    form: String,
    sentence: String,
    sample: Profile,
}

struct Learner {
    grammar: Arc<Grammar>,
    generator: Generator,
    parser: Parser,
    model: Model,
    features: IndexSet<Feature, FxBuildHasher>,
    contests: Vec<Contest>,
    open: Vec<OpenContest>,
    outlines: Vec<Outline>,
}

/// Learns from the grammar's `%@example` and `%@like` lines, and from some more samples.
pub fn learn(generator: Generator, parser: Parser, more: &[Samples]) -> Model {
    let grammar = Arc::clone(generator.grammar());
    let mut learner = Learner {
        grammar: Arc::clone(&grammar),
        generator,
        parser,
        model: Model::new(&grammar),
        features: IndexSet::default(),
        contests: Vec::new(),
        open: Vec::new(),
        outlines: Vec::new(),
    };
    for (.., pragma) in grammar.program.pragmas() {
        // `dcgen test` reports the examples that fail.
        if let PragmaKind::Example(example) = &pragma.kind
            && let Some((sentence, _)) = &example.sentence
        {
            let dialect = grammar.program.dialect();
            let form = example.form.as_ref().map(|it| write_term(it.root(), dialect));
            learner.add_sample(form.as_deref(), sentence);
        }
    }
    let of_examples = std::mem::take(&mut learner.outlines);
    for file in grammar.program.samples() {
        if let Ok(text) = &file.text {
            learner.add_file(&file.name, text);
        }
    }
    more.iter().for_each(|samples| learner.add_file(&samples.name, &samples.text));
    // An example has to fit on its line, so it says nothing against the layout of a file.
    if learner.outlines.is_empty() {
        learner.outlines = of_examples;
    }
    learner.finish()
}

impl Learner {
    fn add_file(&mut self, name: &str, saved: &str) {
        let saved = saved.trim_start_matches('\u{feff}');
        let text = saved.replace("\r\n", "\n").replace('\r', "\n");
        // A final line break belongs to the file and not to the text, unless the grammar needs it.
        let wholes = [text.strip_suffix('\n').unwrap_or(&text), &text, saved];
        if self.grammar.has_characters() && wholes.iter().any(|it| self.add_sample(None, it)) {
            return;
        }
        let mut count = 0;
        let mut skipped = Vec::new();
        for (index, line) in text.lines().enumerate().filter(|(_, it)| !it.trim().is_empty()) {
            if self.generator.cancel().is_cancelled() {
                return;
            }
            count += 1;
            if !self.add_line(line) {
                skipped.push(index + 1);
            }
        }
        // The lines are not quoted, since a grammar can name any file.
        self.model.warnings.extend(match skipped[..] {
            _ if count == 0 => Some(format!("{name} has no sentence to imitate")),
            [] => None,
            [line] => {
                Some(format!("{name}: skipped 1 of {count} lines, which does not parse: line {line}"))
            }
            [first, ..] => Some(format!(
                "{name}: skipped {} of {count} lines, which do not parse; the first is line {first}",
                skipped.len()
            )),
        });
    }

    fn add_line(&mut self, line: &str) -> bool {
        let pair = line.split_once('\t');
        pair.is_some_and(|(form, sentence)| self.add_sample(Some(form), sentence))
            || self.add_sample(None, line)
            || self.grammar.has_characters() && self.add_sample(None, &format!("{line}\n"))
    }

    /// Tells whether the sentence parses, and has the form if one is given.
    fn add_sample(&mut self, form: Option<&str>, sentence: &str) -> bool {
        // A sentence that is found among those of its form needs no parsing.
        if let Some(form) = form.filter(|_| !self.grammar.has_characters())
            && self.add_contest(form, sentence, None, 1.0)
        {
            return true;
        }
        let mut readings = self.read(sentence);
        if let Some(form) = form {
            let Ok(tree) = read_term(form, self.grammar.program.dialect()) else { return false };
            if readings.is_empty() || self.parser.has_form(tree.root()).is_none() {
                return false;
            }
            let written = write_term(tree.root(), self.grammar.program.dialect());
            let own = readings.iter().position(|it| it.form == written).unwrap_or(0);
            readings = vec![Reading { form: written, ..readings.swap_remove(own) }];
        }
        if self.grammar.has_characters() && !readings.is_empty() {
            self.outlines.extend(Outline::of_parse(&mut self.parser));
        }
        let share = 1.0 / readings.len() as f64;
        for reading in &readings {
            self.add_contest(&reading.form, &reading.sentence, Some(&reading.branches), share);
        }
        !readings.is_empty()
    }

    fn read(&mut self, sentence: &str) -> Vec<Reading> {
        let mut readings: Vec<Reading> = Vec::new();
        if !self.parser.has_parse(sentence) {
            return readings;
        }
        let grammar = &*self.grammar;
        let mut count = 0;
        self.parser.each_derivation(|store, form, derivation| {
            let form = store.write_form(grammar, form);
            if readings.iter().all(|known| known.form != form) {
                let sentence = store.sentence(grammar, &Vec::from_iter(derivation.words()));
                readings.push(Reading {
                    form,
                    sentence,
                    branches: by_clauses(grammar, derivation),
                });
            }
            count += 1;
            count < MAX_FORMS_OF_SAMPLE
        });
        readings
    }

    /// Sets a sentence against the others of a form. `parse` is the parser's derivation, which stands
    /// in if the generator does not list the sentence. Tells whether there was a derivation.
    fn add_contest(
        &mut self,
        form: &str,
        sentence: &str,
        parse: Option<&[Branch]>,
        share: f64,
    ) -> bool {
        let Listing { candidates, is_cut } = match self.generator.read_form(form) {
            Ok(form) if !self.grammar.is_formless() => {
                list(&mut self.generator, form, DERIVATIONS_TO_LIST)
            }
            _ => Listing { candidates: Vec::new(), is_cut: false },
        };
        let mut is_sample = Vec::from_iter(candidates.iter().map(|it| it.sentence == sentence));
        if !is_sample.contains(&true) {
            is_sample = candidates.iter().map(|it| self.is_same(&it.sentence, sentence)).collect();
        }
        let listed = is_sample.iter().position(|&it| it);
        let (branches, symbols) = match (listed, parse) {
            (Some(index), _) => (
                by_clauses(&self.grammar, &candidates[index].derivation),
                &self.generator.store().symbols,
            ),
            (None, Some(parse)) => (parse.to_vec(), &self.parser.store().symbols),
            (None, None) => return false,
        };
        self.model.count_uses(&self.grammar, parse.unwrap_or(&branches), share);
        if !is_sample.contains(&false) && !is_cut {
            return true;
        }
        let sample = profile(&self.grammar, &self.model, &mut self.features, symbols, &branches);
        let mut rivals = vec![rival(&sample, &sample, true)];
        for (index, candidate) in candidates.iter().enumerate().filter(|it| Some(it.0) != listed) {
            rivals.push(rival(&self.profile(candidate), &sample, is_sample[index]));
        }
        if is_cut {
            let index = self.contests.len();
            self.open.push(OpenContest {
                index,
                form: form.into(),
                sentence: sentence.into(),
                sample,
            });
        }
        self.contests.push(Contest { rivals, share });
        true
    }

    /// Whether two sentences are the same but for their layout.
    fn is_same(&self, one: &str, other: &str) -> bool {
        let is_print = |character: &char| !character.is_whitespace();
        one == other
            || self.grammar.has_characters()
                && one.chars().filter(is_print).eq(other.chars().filter(is_print))
    }

    fn profile(&mut self, candidate: &Candidate) -> Profile {
        let branches = by_clauses(&self.grammar, &candidate.derivation);
        let symbols = &self.generator.store().symbols;
        profile(&self.grammar, &self.model, &mut self.features, symbols, &branches)
    }

    fn finish(mut self) -> Model {
        self.refit();
        // The first derivations of a large forest differ only in its last choices. The rivals that
        // matter are those that the model so far prefers.
        let open = std::mem::take(&mut self.open);
        let mut chooser = Chooser::default();
        for _ in (0..ROUNDS_OF_RIVALS).filter(|_| !open.is_empty()) {
            open.iter().for_each(|contest| self.add_rivals(&mut chooser, contest));
            self.refit();
        }
        if !self.grammar.is_printer() {
            self.model.layout.learn(&self.grammar, &self.outlines);
        }
        self.model
    }

    fn add_rivals(&mut self, chooser: &mut Chooser, open: &OpenContest) {
        let Ok(form) = self.generator.read_form(&open.form) else { return };
        let best = chooser.search(&self.model, &mut self.generator, form, RIVALS_FROM_FOREST);
        for candidate in best.unwrap_or_default() {
            let is_sample = self.is_same(&candidate.sentence, &open.sentence);
            let new = rival(&self.profile(&candidate), &open.sample, is_sample);
            let rivals = &mut self.contests[open.index].rivals;
            if rivals.iter().all(|known| known.features != new.features) {
                rivals.push(new);
            }
        }
    }

    fn refit(&mut self) {
        let weights = fit(&self.contests, self.features.len());
        self.model.set_learnt(self.features.iter().copied().zip(weights));
    }
}

fn profile(
    grammar: &Grammar,
    model: &Model,
    numbers: &mut IndexSet<Feature, FxBuildHasher>,
    symbols: &Symbols,
    branches: &[Branch],
) -> Profile {
    let mut features = Vec::with_capacity(2 * branches.len());
    each_feature(grammar, symbols, branches, |it| features.push(numbers.insert_full(it).0 as u32));
    features.sort_unstable();
    Profile { features, given: from_score(model.given(grammar, symbols, branches)) }
}

/// A derivation by the features in which it differs from the sample. The others cancel out.
fn rival(own: &Profile, sample: &Profile, is_sample: bool) -> Rival {
    let mut features = Vec::new();
    let mut own_rest = &own.features[..];
    let mut sample_rest = &sample.features[..];
    while let Some(&feature) = own_rest.first().into_iter().chain(sample_rest.first()).min() {
        let take = |rest: &mut &[u32]| {
            let count = rest.iter().take_while(|&&it| it == feature).count();
            *rest = &rest[count..];
            count as f64
        };
        let surplus = take(&mut own_rest) - take(&mut sample_rest);
        if surplus != 0.0 {
            features.push((feature, surplus));
        }
    }
    Rival { features, given: own.given, is_sample }
}
