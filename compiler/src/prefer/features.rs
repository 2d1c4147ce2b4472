//! What the model sees of a derivation: its rules, their parents, its words and their pairs.

use std::sync::Arc;

use dcgen_syntax::FileId;

use crate::derivation::{Branch, Derivation};
use crate::grammar::{Grammar, RuleId};
use dcgen_prolog::common::fingerprint::fingerprint;
use dcgen_prolog::term::{Symbol, Symbols};

/// Prolog's run does not record which branch of a `;` it took, so rules go by their clauses. This is
/// an address, on which no order may depend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClauseId(usize);

impl ClauseId {
    pub fn of(grammar: &Grammar, rule: RuleId) -> ClauseId {
        ClauseId(Arc::as_ptr(&grammar.rules[rule].clause) as usize)
    }
}

/// The hash of a word's text, which is the same in the parser's symbols and in the generator's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WordId(u64);

impl WordId {
    /// What stands before the first word and after the last.
    pub const EDGE: WordId = WordId(0);
    /// Any word that no pair of the model has.
    pub const UNKNOWN: WordId = WordId(1);

    pub fn of(symbols: &Symbols, word: Symbol) -> WordId {
        WordId(fingerprint(symbols.text(word)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feature {
    Rule(ClauseId),
    Below { parent: ClauseId, own: ClauseId },
    Word(WordId),
    Pair(WordId, WordId),
}

/// Whether a rule stands for a clause, and not for a `;` group inside one.
pub fn is_whole_clause(grammar: &Grammar, rule: RuleId) -> bool {
    !grammar.is_group(grammar.rules[rule].predicate)
}

/// A derivation with one rule for each use of a clause, whichever engine has found it.
pub fn by_clauses(grammar: &Grammar, derivation: &Derivation) -> Vec<Branch> {
    let whole = |rule: RuleId| {
        if is_whole_clause(grammar, rule) {
            return Some(rule);
        }
        // Prolog's run names a clause by any of its rules.
        let rules = grammar.with_alternatives(derivation.is_as_written.then_some(rule).into_iter());
        rules.into_iter().find(|&it| is_whole_clause(grammar, it))
    };
    let mut is_kept = Vec::new();
    let mut branches = derivation.as_written(grammar).branches;
    branches.retain_mut(|branch| match branch {
        Branch::Word(_) => true,
        Branch::Close => is_kept.pop().unwrap_or(false),
        Branch::Open(rule) => {
            let kept = whole(*rule);
            *rule = kept.unwrap_or(*rule);
            is_kept.push(kept.is_some());
            kept.is_some()
        }
    });
    branches
}

/// Passes each feature of a derivation [by clauses](by_clauses), as often as it occurs.
pub fn each_feature(
    grammar: &Grammar,
    symbols: &Symbols,
    branches: &[Branch],
    mut visit: impl FnMut(Feature),
) {
    let mut open = Vec::new();
    let mut previous = WordId::EDGE;
    for &branch in branches {
        match branch {
            Branch::Open(rule) => {
                let own = ClauseId::of(grammar, rule);
                visit(Feature::Rule(own));
                if let Some(&parent) = open.last() {
                    visit(Feature::Below { parent, own });
                }
                open.push(own);
            }
            Branch::Word(word) => {
                let word = WordId::of(symbols, word);
                visit(Feature::Word(word));
                visit(Feature::Pair(previous, word));
                previous = word;
            }
            Branch::Close => drop(open.pop()),
        }
    }
    visit(Feature::Pair(previous, WordId::EDGE));
}

/// Sorts rules as Prolog tries them. Their ids do not, since the lexicon's come last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct SourceOrder {
    clause: Option<(FileId, u32)>,
    rule: RuleId,
}

impl SourceOrder {
    pub fn of(grammar: &Grammar, rule: RuleId) -> SourceOrder {
        SourceOrder { clause: grammar.location(rule).map(|it| (it.file, it.span.start)), rule }
    }
}
