//! The sentences of a form, best first.
//!
//! Most forms have few derivations. The best of them comes [directly](super::direct) from the tables,
//! or else they are listed and sorted. For the other forms, a deduction builds the forest, and its
//! best derivations join the first of the list.

use rustc_hash::FxHashSet;

use super::direct::Summaries;
use super::features::{SourceOrder, by_clauses};
use super::model::{Model, Score, from_score};
use super::search::BestFirst;
use crate::budget::{self, DERIVATIONS_TO_LIST, MAX_REFUTED_OF_BEST};
use crate::caveat::Caveat;
use crate::deduce::{Deduction, Knowledge, Progress, Search, Task};
use crate::derivation::Derivation;
use crate::generate::{Collector, Evidence, Generator, Options, Strategy, strategies_for};
use crate::grammar::Grammar;
use crate::parse::Parser;
use crate::search::{Demands, Store};
use dcgen_prolog::common::limits::{Limit, Limits};
use dcgen_prolog::term::{Symbol, Value};

/// A confirmed sentence. Its words are symbols of the generator's store.
pub struct Candidate {
    pub sentence: String,
    pub derivation: Derivation,
    score: Score,
    /// Whether its own form leaves some part of the input open.
    is_general: bool,
}

impl Candidate {
    fn new(sentence: String, derivation: Derivation) -> Candidate {
        Candidate { sentence, derivation, score: 0, is_general: false }
    }

    pub fn score(&self) -> f64 {
        from_score(self.score)
    }
}

/// The first derivations of a form.
pub(super) struct Listing {
    pub candidates: Vec<Candidate>,
    /// Whether there may be more.
    pub is_cut: bool,
}

/// Keeps its room from form to form, and serves one generator and one model.
#[derive(Clone, Default)]
pub struct Chooser {
    deduction: Deduction,
    known: Knowledge,
    summaries: Summaries,
}

impl Chooser {
    /// Adds the best sentence of a form to a text, and tells whether it has. It is quicker than
    /// [`Chooser::best`], which has the answer otherwise. The sentence has no control character.
    #[inline]
    pub fn spell_best(
        &mut self,
        model: &Model,
        generator: &mut Generator,
        form: Value,
        text: &mut Vec<u8>,
    ) -> bool {
        let Some(winner) = self.summaries.best(model, generator, form) else { return false };
        winner.spell(|part| text.extend_from_slice(part.as_bytes()));
        true
    }

    /// So many distinct sentences of a form on the generator's heap. The generator has the caveats.
    pub fn best(
        &mut self,
        model: &Model,
        generator: &mut Generator,
        form: Value,
        wanted: usize,
    ) -> Vec<Candidate> {
        if wanted == 1
            && let Some(winner) = self.summaries.best(model, generator, form)
        {
            let mut sentence = String::new();
            winner.spell(|part| sentence.push_str(part));
            let candidate = Candidate::new(sentence, winner.derivation());
            return vec![Candidate { score: winner.score, ..candidate }];
        }
        let Listing { mut candidates, is_cut } = list(generator, form, DERIVATIONS_TO_LIST);
        if is_cut {
            let mut caveats = generator.caveats().to_vec();
            if let Some(best) = self.search(model, generator, form, wanted) {
                candidates.extend(best);
                caveats.retain(|it| it.limit() != Some(Limit::Sentences));
                generator.store_mut().caveats = caveats;
            } else if caveats.iter().all(|it| it.limit().is_none_or(|it| it == Limit::Sentences)) {
                let most = wanted.max(Limits::default().sentences);
                candidates.extend(list(generator, form, most).candidates);
            } else {
                generator.store_mut().caveats = caveats;
            }
        }
        sort(model, generator, form, &mut candidates);
        let mut seen = FxHashSet::default();
        let distinct = candidates.into_iter().filter(|it| seen.insert(it.sentence.clone()));
        distinct.take(wanted).collect()
    }

    /// The best sentences in a forest of all of them, unless no deduction ends or Prolog refutes too
    /// many.
    pub(super) fn search(
        &mut self,
        model: &Model,
        generator: &mut Generator,
        form: Value,
        wanted: usize,
    ) -> Option<Vec<Candidate>> {
        let grammar = &*generator.grammar().clone();
        let options = generator.options();
        let store = generator.store_mut();
        self.known.forget_input();
        // Any other forest that lacks nothing would have the same derivations, so the first decides.
        strategies_for(grammar).iter().find_map(|strategy| {
            let &Strategy::Deduction(search) = strategy else { return None };
            store.heap.allow(options.limits.steps);
            let end = budget::end_of_forest(store.heap.steps(), store.size_of(form));
            self.deduce(grammar, store, search, form, end)
        })?;
        let evidence = match self.deduction.has_approximated() {
            true => Evidence::Guess,
            false => Evidence::PureReading,
        };
        let root = self.deduction.root()?;
        let mut best_first = BestFirst::new(grammar, model, self.deduction.forest(), root, store);
        let mut found = Vec::new();
        let mut refuted = 0;
        while found.len() < wanted
            && let Some(derivation) = best_first.next(store)
        {
            match confirm(grammar, store, &options, form, &derivation, evidence) {
                Some(sentence) => found.push(Candidate::new(sentence, derivation)),
                None if refuted == MAX_REFUTED_OF_BEST * wanted => return None,
                None => refuted += 1,
            }
        }
        Some(found).filter(|found| !found.is_empty() && !store.heap.is_exhausted())
    }

    /// Builds a forest that lacks no derivation, if that can be done by some step.
    fn deduce(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        search: Search,
        form: Value,
        end: u64,
    ) -> Option<()> {
        let is_unguided = grammar.meaning().computed_at.is_some() || !grammar.unordered.is_empty();
        let depth_of_forms = (search == Search::Restricted && is_unguided).then_some(0);
        let steps_for_goal = Some(end.saturating_sub(store.heap.steps()));
        let task =
            Task { search, form: Some(form), depth_of_forms, steps_for_goal, ..Task::default() };
        self.deduction.begin(grammar, &mut self.known, store, task);
        while self.deduction.run(grammar, &mut self.known, store, end) == Progress::Done {
            if !self.deduction.verdict().caveats().iter().any(Caveat::is_shortfall) {
                return Some(());
            }
            if !self.deduction.deepen() || store.heap.steps() >= end {
                break;
            }
        }
        None
    }
}

pub(super) fn list(generator: &mut Generator, form: Value, most: usize) -> Listing {
    let limits = *generator.limits_mut();
    generator.limits_mut().sentences = most;
    generator.store_mut().heap.allow(limits.steps);
    generator.generate(form);
    let mut candidates = Vec::new();
    while let Some(sentence) = generator.next_derivation().map(str::to_owned) {
        candidates.push(Candidate::new(sentence, generator.derivation()));
    }
    *generator.limits_mut() = limits;
    let is_cut = candidates.len() >= most || generator.caveats().iter().any(Caveat::is_limit);
    Listing { candidates, is_cut }
}

/// The sentence of a derivation, if it passes the tests that all generated sentences do.
fn confirm(
    grammar: &Grammar,
    store: &mut Store,
    options: &Options,
    form: Value,
    derivation: &Derivation,
    evidence: Evidence,
) -> Option<String> {
    let mut options = options.clone();
    options.limits.sentences = 1;
    let mut collector = Collector::new(grammar, form, &options, false);
    let words = Vec::from_iter(derivation.words());
    collector.offer(grammar, store, &words, &|| derivation.clone(), evidence);
    collector.next(false).map(str::to_owned)
}

fn sort(model: &Model, generator: &mut Generator, form: Value, candidates: &mut [Candidate]) {
    let grammar = &*generator.grammar().clone();
    let steps = generator.limits_mut().steps;
    let store = generator.store_mut();
    let may_be_general = candidates.len() > 1 && grammar.may_leave_form_open();
    let caveats = std::mem::take(&mut store.caveats);
    store.heap.allow(steps);
    for candidate in candidates.iter_mut() {
        let branches = by_clauses(grammar, &candidate.derivation);
        candidate.score = model.score(grammar, &store.symbols, &branches);
        if may_be_general && !grammar.is_printer() {
            let words = Vec::from_iter(candidate.derivation.words());
            let words = store.without_pushback(&words).unwrap_or(words);
            candidate.is_general =
                store.confirmation(grammar, &words, form, Demands::default()).is_general;
        }
    }
    store.caveats = caveats;
    candidates.sort_by(|one, other| {
        let order = |rule| SourceOrder::of(grammar, rule);
        let by_rules =
            || one.derivation.rules().map(order).cmp(other.derivation.rules().map(order));
        one.is_general.cmp(&other.is_general).then(other.score.cmp(&one.score)).then_with(by_rules)
    });
}

impl Model {
    /// Whether the samples have shown how to fill the gaps of a text.
    pub fn has_layout(&self) -> bool {
        !self.layout.is_empty()
    }

    /// A text of a form with its gaps filled as in the samples, as far as it then still has the form.
    pub fn lay_out(
        &self,
        generator: &mut Generator,
        parser: &mut Parser,
        form: Value,
        text: &str,
    ) -> Option<String> {
        let grammar = &*generator.grammar().clone();
        let options = generator.options();
        let store = generator.store_mut();
        let caveats = std::mem::take(&mut store.caveats);
        store.heap.allow(options.limits.steps);
        let laid_out = self.layout.apply(parser, text, |text| {
            let words: Vec<Symbol> = crate::parse::characters(grammar, store, text);
            let demands = Demands { is_exact: options.exact, counts: false };
            store.confirmation(grammar, &words, form, demands).parses > 0
        });
        store.caveats = caveats;
        laid_out
    }
}
