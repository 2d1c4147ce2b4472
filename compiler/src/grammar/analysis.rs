//! What is known of each predicate before any rule is unfolded.

use rustc_hash::{FxHashMap, FxHashSet};

use super::form_paths::{FormPaths, arrivals_and_paths};
use super::{Calls, ItemKind, Predicate, Recursion, Start};
use crate::term::{Path, Symbol, Symbols, Terms};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Analysis {
    reachable: FxHashSet<Predicate>,
    recursions: FxHashMap<Predicate, Recursion>,
    form_paths: FormPaths,
    arrivals: FormPaths,
    /// The arguments of Prolog predicates that end up as words.
    word_arguments: FxHashSet<(Predicate, usize)>,
}

impl Analysis {
    /// `data` gives the names that the rules of some predicates pass around.
    pub(super) fn new(
        calls: &Calls<'_>,
        starts: &[Start],
        symbols: &Symbols,
        data: impl Fn(&[Predicate]) -> Vec<Symbol>,
    ) -> Self {
        let reachable = calls.reachable(starts.iter().map(|start| start.predicate), data);
        let (arrivals, form_paths) = arrivals_and_paths(starts, calls, &reachable, symbols);
        Analysis {
            recursions: calls.recursions(),
            form_paths,
            arrivals,
            word_arguments: word_arguments(calls, &reachable),
            reachable: reachable.into_iter().collect(),
        }
    }

    /// Whether a start goal leads to this defined predicate.
    pub fn is_reachable(&self, predicate: Predicate) -> bool {
        self.reachable.contains(&predicate)
    }

    pub fn recursion(&self, predicate: Predicate) -> Option<&Recursion> {
        self.recursions.get(&predicate)
    }

    /// Where a goal of this predicate has its logical form, likeliest place first.
    /// See [`super::form_places`] for the places in a given goal.
    pub fn form_paths(&self, predicate: Predicate) -> &[Path] {
        self.form_paths.get(&predicate).map_or(&[], Vec::as_slice)
    }

    /// Where a predicate is handed a piece of form, whether or not its rules give it a functor.
    pub(super) fn arrivals(&self, predicate: Predicate) -> &[Path] {
        self.arrivals.get(&predicate).map_or(&[], Vec::as_slice)
    }

    /// Whether entries fall into the same classes under both.
    pub(super) fn classifies_like(&self, other: &Analysis) -> bool {
        self.form_paths == other.form_paths && self.word_arguments == other.word_arguments
    }

    pub fn is_word_argument(&self, predicate: Predicate, argument: usize) -> bool {
        self.word_arguments.contains(&(predicate, argument))
    }
}

fn word_arguments(calls: &Calls<'_>, reachable: &[Predicate]) -> FxHashSet<(Predicate, usize)> {
    let mut found = FxHashSet::default();
    for &predicate in reachable {
        for rule in calls.rules_of(predicate) {
            let own = rule.terms.args(rule.head()).enumerate();
            let mut words: Vec<_> = own
                .filter(|&(index, _)| found.contains(&(predicate, index)))
                .map(|(_, arg)| arg)
                .collect();
            words.extend(
                rule.items().filter(|(item, _)| item.kind == ItemKind::Word).map(|(_, word)| word),
            );
            for (item, goal) in rule.items().filter(|(item, _)| item.kind == ItemKind::Goal) {
                let Some(callee) = item.kind.predicate(goal) else { continue };
                let args = rule.terms.args(goal).enumerate();
                found.extend(
                    args.filter(|(_, arg)| arg.is_var() && words.contains(arg))
                        .map(|(index, _)| (callee, index)),
                );
            }
        }
    }
    found
}
