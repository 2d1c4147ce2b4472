//! The best of a form's few derivations, straight from the tables' scripts.
//!
//! Each fragment is scored once. A derivation's score is the sum of its fragments' scores, and of the
//! features that reach from one fragment into the next.

use std::cmp::Ordering;

use super::features::{ClauseId, Feature, SourceOrder, WordId, is_whole_clause};
use super::model::{Model, Score, to_score};
use crate::derivation::{Branch, Derivation};
use crate::generate::Generator;
use crate::grammar::{Grammar, is_rounds};
use crate::tables::descent::{Derivations, Fragment, FragmentId, index_of};
use dcgen_prolog::term::{Symbols, Value};

/// The score of a feature that reaches into a fragment, by what the fragment came after last time. A
/// form's derivations have most of their neighbours in common, so this saves most look-ups.
#[derive(Clone)]
struct Joint<Neighbour>(Option<(Neighbour, Score)>);

impl<Neighbour> Default for Joint<Neighbour> {
    fn default() -> Self {
        Joint(None)
    }
}

impl<Neighbour: Copy + PartialEq> Joint<Neighbour> {
    #[inline]
    fn get(&mut self, neighbour: Neighbour, look_up: impl FnOnce() -> Score) -> Score {
        match self.0 {
            Some((known, score)) if known == neighbour => score,
            _ => self.0.insert((neighbour, look_up())).1,
        }
    }
}

/// What a fragment is to the model.
#[derive(Clone, Default)]
struct Summary {
    score: Score,
    /// Its first word and its last.
    ends: Option<(WordId, WordId)>,
    /// The clause that it begins below the previous fragment's mother.
    daughter: Option<ClauseId>,
    /// The clause that it leaves open.
    mother: Option<ClauseId>,
    below: Joint<ClauseId>,
    after: Joint<WordId>,
    rules: Vec<SourceOrder>,
    /// Its words, with a space before each.
    text: String,
}

/// The summaries of one generator's fragments under one model.
#[derive(Clone, Default)]
pub(super) struct Summaries {
    edition: usize,
    by_fragment: Vec<Summary>,
    at_end: Joint<WordId>,
    /// Whether some fragment has had no summary. The forest then serves all forms.
    is_unsuited: bool,
}

/// The best derivation of a form.
pub(super) struct Winner<'a> {
    summaries: &'a Summaries,
    derivations: Derivations<'a>,
    ids: &'a [FragmentId],
    pub score: Score,
}

impl Summaries {
    /// There is none if the form has no sentence, or needs a forest.
    #[inline]
    pub fn best<'a>(
        &'a mut self,
        model: &Model,
        generator: &'a mut Generator,
        form: Value,
    ) -> Option<Winner<'a>> {
        // The weight of a fact depends on the rule around its word, which a fragment may lack.
        if self.is_unsuited || model.has_weights_of_facts() {
            return None;
        }
        let (grammar, derivations) = generator.derive_directly(form)?;
        if std::mem::replace(&mut self.edition, derivations.edition) != self.edition {
            self.by_fragment.clear();
        }
        for fragment in &derivations.fragments[self.by_fragment.len()..] {
            let summary = Summary::new(grammar, derivations.symbols, model, fragment);
            self.is_unsuited = summary.is_none();
            self.by_fragment.push(summary?);
        }
        let mut all = derivations.iter();
        let mut best = all.next()?;
        let mut highest = self.score(model, best);
        for ids in all {
            let score = self.score(model, ids);
            if score > highest || score == highest && self.by_rules(ids, best).is_lt() {
                best = ids;
                highest = score;
            }
        }
        Some(Winner { summaries: self, derivations, ids: best, score: highest })
    }

    #[inline]
    fn of(&self, id: FragmentId) -> &Summary {
        &self.by_fragment[index_of(id)]
    }

    #[inline]
    fn score(&mut self, model: &Model, ids: &[FragmentId]) -> Score {
        let mut score = 0;
        if !model.has_learnt() {
            for &id in ids {
                score += self.of(id).score;
            }
            return score;
        }
        let mut previous = WordId::EDGE;
        let mut mother = None;
        for &id in ids {
            let summary = &mut self.by_fragment[index_of(id)];
            score += summary.score;
            if let (Some(parent), Some(own)) = (mother, summary.daughter) {
                score +=
                    summary.below.get(parent, || model.of_feature(Feature::Below { parent, own }));
            }
            mother = summary.mother;
            if let Some((first, last)) = summary.ends {
                score += summary
                    .after
                    .get(previous, || model.of_feature(Feature::Pair(previous, first)));
                previous = last;
            }
        }
        score
            + self.at_end.get(previous, || model.of_feature(Feature::Pair(previous, WordId::EDGE)))
    }

    /// The derivation that Prolog would find first is the lesser.
    fn by_rules(&self, one: &[FragmentId], other: &[FragmentId]) -> Ordering {
        let shared = one.iter().zip(other).take_while(|(one, other)| one == other).count();
        let rules = |&id: &FragmentId| &self.of(id).rules;
        one[shared..].iter().flat_map(rules).cmp(other[shared..].iter().flat_map(rules))
    }
}

impl Summary {
    /// There is none for a control character, which would need escaping, or for the rounds of an
    /// accumulator, which have other mothers in the source.
    fn new(
        grammar: &Grammar,
        symbols: &Symbols,
        model: &Model,
        fragment: &Fragment,
    ) -> Option<Summary> {
        let mut summary = Summary::default();
        let mut open = Vec::from_iter(fragment.inside.iter().map(|&it| ClauseId::of(grammar, it)));
        for &branch in &fragment.branches {
            match branch {
                Branch::Open(rule) if is_rounds(grammar.rules[rule].predicate, symbols) => {
                    return None;
                }
                Branch::Open(rule) => {
                    let own = ClauseId::of(grammar, rule);
                    if is_whole_clause(grammar, rule) {
                        summary.score += to_score(grammar.weight(rule).ln());
                        summary.add_clause(model, open.last().copied(), own);
                    }
                    summary.rules.push(SourceOrder::of(grammar, rule));
                    open.push(own);
                }
                Branch::Word(word) => {
                    symbols.spell(word, false, &mut summary.text);
                    summary.add_word(model, WordId::of(symbols, word));
                }
                Branch::Close => drop(open.pop()),
            }
        }
        summary.mother = open.pop();
        (!summary.text.contains(char::is_control)).then_some(summary)
    }

    fn add_clause(&mut self, model: &Model, parent: Option<ClauseId>, own: ClauseId) {
        self.score += model.of_feature(Feature::Rule(own));
        match parent {
            Some(parent) => self.score += model.of_feature(Feature::Below { parent, own }),
            None => self.daughter = Some(own),
        }
    }

    fn add_word(&mut self, model: &Model, word: WordId) {
        self.score += model.of_feature(Feature::Word(word));
        match &mut self.ends {
            Some((_, last)) => {
                self.score += model.of_feature(Feature::Pair(*last, word));
                *last = word;
            }
            None => self.ends = Some((word, word)),
        }
    }
}

impl Winner<'_> {
    /// Passes its sentence in parts.
    #[inline]
    pub fn spell(&self, mut visit: impl FnMut(&str)) {
        let texts = self.ids.iter().map(|&id| self.summaries.of(id).text.as_str());
        let mut texts = texts.filter(|text| !text.is_empty());
        if let Some(first) = texts.next() {
            visit(&first[1..]);
        }
        texts.for_each(visit);
    }

    pub fn derivation(&self) -> Derivation {
        let fragments = self.ids.iter().map(|&id| &self.derivations.fragments[index_of(id)]);
        Derivation::new(fragments.flat_map(|it| &it.branches).copied().collect())
    }
}
