//! Why one sentence of a form beats another, in words.
//!
//! A score is a sum, so the difference of two scores is the sum over what the two derivations do not
//! share. The reasons are the largest terms of that sum that speak for the winner.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::choose::Candidate;
use super::features::{ClauseId, Feature, SourceOrder, WordId, by_clauses, each_feature};
use super::model::{Model, Score, from_score, to_score};
use crate::derivation::Branch;
use crate::grammar::{Grammar, RuleId};
use dcgen_prolog::common::text::shorten;
use dcgen_prolog::term::{Symbol, Symbols};

/// More would not be read in a tooltip.
const MAX_REASONS: usize = 3;
/// So much of a rule is quoted.
const QUOTED_CHARACTERS: usize = 60;

/// One term of a score.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Term {
    WeightOfRule(ClauseId),
    WeightOfFact(WordId),
    Learnt(Feature),
}

/// What two derivations do not share, with the names of their rules and words.
struct Difference<'a> {
    model: &'a Model,
    grammar: &'a Grammar,
    symbols: &'a Symbols,
    terms: IndexMap<Term, Share>,
    rules: FxHashMap<ClauseId, RuleId>,
    words: FxHashMap<WordId, Symbol>,
}

#[derive(Default)]
struct Share {
    /// What one occurrence of the term adds to a score.
    score: Score,
    /// How many more of them the winner has.
    surplus: Score,
}

impl Model {
    /// Says why the first of two candidates of a form is ranked above the second.
    pub fn why_better(
        &self,
        grammar: &Grammar,
        symbols: &Symbols,
        winner: &Candidate,
        loser: &Candidate,
    ) -> String {
        let mut difference = Difference {
            model: self,
            grammar,
            symbols,
            terms: IndexMap::new(),
            rules: FxHashMap::default(),
            words: FxHashMap::default(),
        };
        difference.add(winner, 1);
        difference.add(loser, -1);
        if winner.score() > loser.score() {
            return difference.reasons().join("; ");
        }
        let mut rules = winner.derivation.rules().zip(loser.derivation.rules());
        let parting = rules.find(|(own, other)| own != other).filter(|&(own, other)| {
            SourceOrder::of(grammar, own) < SourceOrder::of(grammar, other)
        });
        match parting {
            _ if winner.score() < loser.score() => {
                "the other leaves a part of the form unsaid".to_owned()
            }
            Some((own, other)) if ClauseId::of(grammar, own) == ClauseId::of(grammar, other) => {
                let clause = quote(grammar, own);
                format!("they score the same, and it takes an earlier alternative of {clause}")
            }
            Some((own, other)) => format!(
                "they score the same, and {} comes before {}",
                quote(grammar, own),
                quote(grammar, other)
            ),
            None => "they score the same, and it is found first".to_owned(),
        }
    }
}

impl Difference<'_> {
    /// The sign is that of the winner or of the loser.
    fn add(&mut self, candidate: &Candidate, sign: Score) {
        let Difference { model, grammar, symbols, .. } = *self;
        let branches = by_clauses(grammar, &candidate.derivation);
        let mut count = |term, score| {
            self.terms.entry(term).or_insert(Share { score, surplus: 0 }).surplus += sign;
        };
        let mut open = Vec::new();
        for &branch in &branches {
            match branch {
                Branch::Open(rule) => {
                    let clause = ClauseId::of(grammar, rule);
                    self.rules.insert(clause, rule);
                    count(Term::WeightOfRule(clause), to_score(grammar.weight(rule).ln()));
                    open.push(rule);
                }
                Branch::Word(symbol) => {
                    let word = WordId::of(symbols, symbol);
                    self.words.insert(word, symbol);
                    let weight = open.last().map(|&rule| model.of_fact(grammar, rule, word));
                    if let Some(weight) = weight.filter(|&weight| weight != 0) {
                        count(Term::WeightOfFact(word), weight);
                    }
                }
                Branch::Close => drop(open.pop()),
            }
        }
        each_feature(grammar, symbols, &branches, |feature| {
            count(Term::Learnt(feature), model.of_feature(feature));
        });
    }

    fn reasons(&self) -> Vec<String> {
        let gain = |share: &Share| share.score * share.surplus;
        let mut terms = Vec::from_iter(self.terms.iter().filter(|(_, share)| gain(share) > 0));
        terms.sort_by_key(|(_, share)| Reverse(gain(share)));
        let mut reasons = Vec::new();
        let mut favoured = Vec::new();
        let mut avoided = Vec::new();
        for (&term, share) in terms.into_iter().take(MAX_REASONS) {
            let subject = self.describe(term);
            match term {
                Term::Learnt(_) if share.score > 0 => favoured.push(subject),
                Term::Learnt(_) => avoided.push(subject),
                Term::WeightOfRule(_) | Term::WeightOfFact(_) => {
                    // The logarithm has rounded it, and a float of half the size hides that.
                    let weight = from_score(share.score).exp() as f32;
                    reasons.push(format!("{subject} has the weight {weight}"));
                }
            }
        }
        for (verb, subjects) in [("favour", favoured), ("avoid", avoided)] {
            if !subjects.is_empty() {
                reasons.push(format!("the examples and samples {verb} {}", subjects.join(" and ")));
            }
        }
        reasons
    }

    fn describe(&self, term: Term) -> String {
        let rule = |clause| quote(self.grammar, self.rules[&clause]);
        let words = |words: &[WordId]| {
            let symbols = words.iter().map(|word| self.words[word]);
            format!("\"{}\"", self.symbols.sentence(symbols, self.grammar.is_text()))
        };
        match term {
            Term::WeightOfRule(clause) | Term::Learnt(Feature::Rule(clause)) => rule(clause),
            Term::WeightOfFact(word) => format!("the fact for {}", words(&[word])),
            Term::Learnt(Feature::Below { parent, own }) => {
                format!("{} below {}", rule(own), rule(parent))
            }
            Term::Learnt(Feature::Word(word)) => words(&[word]),
            Term::Learnt(Feature::Pair(WordId::EDGE, WordId::EDGE)) => "no words at all".to_owned(),
            Term::Learnt(Feature::Pair(WordId::EDGE, word)) => {
                format!("{} at the start", words(&[word]))
            }
            Term::Learnt(Feature::Pair(word, WordId::EDGE)) => {
                format!("{} at the end", words(&[word]))
            }
            Term::Learnt(Feature::Pair(first, second)) => words(&[first, second]),
        }
    }
}

/// The start of a rule's clause, on one line.
fn quote(grammar: &Grammar, rule: RuleId) -> String {
    let Some(location) = grammar.location(rule) else {
        return format!("a library rule for `{}`", grammar.describe(grammar.rules[rule].predicate));
    };
    let source = Vec::from_iter(grammar.source(location).split_whitespace()).join(" ");
    format!("`{}`", shorten(&source, QUOTED_CHARACTERS))
}
