//! The value with which a grammar says that a phrase lacks nothing.
//!
//! ```text
//! np(X, gap(X)) --> [].      np(X, nogap) --> [X].      rel(X, S) --> [that], s(S, gap(X)).
//! ```
//!
//! A *gap* is a value with which a category can be empty, and which some rule hands down without
//! having been given it. If the sort of a gap has one other constant, a whole sentence has that.

use rustc_hash::FxHashSet;

use super::{Calls, ItemKind, Predicate, Rule, Sorts};
use dcgen_prolog::term::{Symbol, Symbols, Terms, Value};

/// The constant for an argument of a category, if the argument holds a gap or says that there is none.
pub(super) fn no_gap(
    calls: &Calls<'_>,
    symbols: &Symbols,
    category: Predicate,
    index: usize,
) -> Option<Value> {
    let definitions = calls.definitions.iter().filter(|(predicate, _)| predicate.is_phrase);
    let rules: Vec<&Rule> = definitions.flat_map(|(_, rules)| rules).copied().collect();
    if !rules.iter().any(|rule| rule.body.is_empty()) {
        return None;
    }
    let sorts = Sorts::new(&rules, None, symbols);
    let sort = sorts.argument(category, index)?;
    // The arguments of a head or a call that have this sort, and are no variables.
    let values = |rule: &Rule, predicate: Predicate, term: Value| {
        let args = rule.terms.args(term).enumerate();
        let own =
            args.filter(|&(at, arg)| !arg.is_var() && sorts.argument(predicate, at) == Some(sort));
        Vec::from_iter(own.map(|(_, arg)| arg))
    };
    let mut empty = FxHashSet::<Symbol>::default();
    let mut worded = FxHashSet::<Symbol>::default();
    let mut introduced = FxHashSet::<Symbol>::default();
    let mut constants = FxHashSet::default();
    for rule in rules {
        let own = values(rule, rule.predicate, rule.head());
        let functors = || own.iter().filter_map(|it| it.symbol());
        if rule.body.is_empty() {
            empty.extend(functors());
        } else if rule.body.iter().all(|item| item.kind != ItemKind::Phrase) {
            worded.extend(functors());
        }
        constants.extend(own.iter().copied().filter(|it| it.is_constant()));
        for (item, term) in rule.items().filter(|(item, _)| item.kind == ItemKind::Phrase) {
            let Some(callee) = item.kind.predicate(term) else { continue };
            for value in values(rule, callee, term) {
                constants.extend(value.is_constant().then_some(value));
                // A plain constant may be a number or a case, unless a whole sentence is given it.
                let is_telling = value.arity() > 0 || callee == category;
                let is_new = |symbol: &Symbol| is_telling && !functors().any(|it| it == *symbol);
                introduced.extend(value.symbol().filter(is_new));
            }
        }
    }
    let is_gap =
        |it: &Symbol| empty.contains(it) && introduced.contains(it) && !worded.contains(it);
    if !empty.iter().any(is_gap) {
        return None;
    }
    constants.retain(|it| !it.symbol().is_some_and(|it| is_gap(&it)));
    constants.iter().next().copied().filter(|_| constants.len() == 1)
}
