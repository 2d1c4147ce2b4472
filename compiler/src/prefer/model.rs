//! The scores of derivations.

use rustc_hash::{FxHashMap, FxHashSet};

use super::features::{ClauseId, Feature, WordId, each_feature};
use super::layout::Layout;
use crate::derivation::Branch;
use crate::grammar::{Grammar, ItemKind, Predicate, RuleId};
use dcgen_prolog::term::{Symbols, Terms};

/// A natural logarithm in fixed point, so that a sum does not depend on the order of its terms.
pub type Score = i64;

const UNITS_IN_ONE: f64 = 1e9;

pub fn to_score(logarithm: f64) -> Score {
    (logarithm * UNITS_IN_ONE).round() as Score
}

pub fn from_score(score: Score) -> f64 {
    score as f64 / UNITS_IN_ONE
}

/// What the author's weights and the samples say of one grammar.
#[derive(Default)]
pub struct Model {
    learnt: FxHashMap<Feature, Score>,
    /// The words of the learnt pairs.
    paired: FxHashSet<WordId>,
    /// A derivation does not record the facts that its goals have used. So a fact's weight goes to
    /// its word, where a rule that calls the fact has that word.
    facts: FxHashMap<(Predicate, WordId), Score>,
    /// How often the samples use each clause, and the clauses of each category.
    uses: FxHashMap<ClauseId, f64>,
    calls: FxHashMap<Predicate, f64>,
    pub(super) layout: Layout,
    /// A message for each source of samples that has lines which taught nothing.
    pub warnings: Vec<String>,
}

impl Model {
    /// With the author's weights alone.
    pub(super) fn new(grammar: &Grammar) -> Model {
        Model { facts: weights_of_facts(grammar), ..Model::default() }
    }

    /// The author's weight of a rule, times its share of the samples' uses of its category. Each rule
    /// counts as used once more than it is, so that none has no chance. Without samples, this is
    /// [`Grammar::weight`].
    pub fn weight(&self, grammar: &Grammar, rule: RuleId) -> f64 {
        let predicate = grammar.rules[rule].predicate;
        if self.uses.is_empty() || grammar.is_group(predicate) {
            return grammar.weight(rule);
        }
        let uses = self.uses.get(&ClauseId::of(grammar, rule)).unwrap_or(&0.0);
        let calls = self.calls.get(&predicate).unwrap_or(&0.0);
        let rivals = grammar.rules.of(predicate).len().max(1) as f64;
        grammar.weight(rule) * (uses + 1.0) / (calls + rivals)
    }

    pub(super) fn count_uses(&mut self, grammar: &Grammar, branches: &[Branch], share: f64) {
        for branch in branches {
            if let &Branch::Open(rule) = branch {
                *self.uses.entry(ClauseId::of(grammar, rule)).or_default() += share;
                *self.calls.entry(grammar.rules[rule].predicate).or_default() += share;
            }
        }
    }

    pub(super) fn set_learnt(&mut self, weights: impl Iterator<Item = (Feature, f64)>) {
        let scores = weights.map(|(feature, weight)| (feature, to_score(weight)));
        self.learnt = scores.filter(|&(_, score)| score != 0).collect();
        for feature in self.learnt.keys() {
            if let &Feature::Pair(first, second) = feature {
                self.paired.extend([first, second]);
            }
        }
    }

    pub(super) fn has_weights_of_facts(&self) -> bool {
        !self.facts.is_empty()
    }

    #[inline]
    pub(super) fn has_learnt(&self) -> bool {
        !self.learnt.is_empty()
    }

    #[inline]
    pub(super) fn of_feature(&self, feature: Feature) -> Score {
        self.learnt.get(&feature).copied().unwrap_or(0)
    }

    /// A word, as far as its pairs can tell it from others.
    pub(super) fn in_pairs(&self, word: WordId) -> WordId {
        if self.paired.contains(&word) { word } else { WordId::UNKNOWN }
    }

    /// That of the fact from which a rule has a word.
    pub(super) fn of_fact(&self, grammar: &Grammar, rule: RuleId, word: WordId) -> Score {
        if self.facts.is_empty() {
            return 0;
        }
        let goals = grammar.rules[rule].items().filter(|(item, _)| item.kind == ItemKind::Goal);
        let mut callees = goals.filter_map(|(item, term)| item.kind.predicate(term));
        callees.find_map(|callee| self.facts.get(&(callee, word)).copied()).unwrap_or(0)
    }

    /// The part of a derivation's score that comes from `%@weight` lines.
    pub(super) fn given(&self, grammar: &Grammar, symbols: &Symbols, branches: &[Branch]) -> Score {
        if !grammar.has_weights() {
            return 0;
        }
        let mut score = 0;
        let mut open = Vec::new();
        for &branch in branches {
            match (branch, open.last()) {
                (Branch::Open(rule), _) => {
                    score += to_score(grammar.weight(rule).ln());
                    open.push(rule);
                }
                (Branch::Word(word), Some(&rule)) => {
                    score += self.of_fact(grammar, rule, WordId::of(symbols, word));
                }
                (Branch::Word(_), None) => {}
                (Branch::Close, _) => drop(open.pop()),
            }
        }
        score
    }

    /// The score of a derivation by clauses, among those of its form.
    pub(super) fn score(&self, grammar: &Grammar, symbols: &Symbols, branches: &[Branch]) -> Score {
        let mut score = self.given(grammar, symbols, branches);
        if self.has_learnt() {
            each_feature(grammar, symbols, branches, |feature| score += self.of_feature(feature));
        }
        score
    }
}

/// By predicate and constant: the greatest weight of the facts that have that constant.
fn weights_of_facts(grammar: &Grammar) -> FxHashMap<(Predicate, WordId), Score> {
    let mut weights = FxHashMap::default();
    if !grammar.has_weights() {
        return weights;
    }
    for (id, rule) in grammar.rules.iter().filter(|(_, rule)| !rule.predicate.is_phrase) {
        let score = to_score(grammar.weight(id).ln());
        let arguments = rule.terms.args(rule.head()).enumerate();
        // A meaning may be spelled like another fact's word.
        let words = arguments.filter(|it| grammar.analysis.is_word_argument(rule.predicate, it.0));
        for word in words.filter_map(|(_, word)| word.symbol()) {
            let key = (rule.predicate, WordId::of(&grammar.symbols, word));
            let greatest = weights.entry(key).or_insert(score);
            *greatest = score.max(*greatest);
        }
    }
    weights.retain(|_, score| *score != 0);
    weights
}
