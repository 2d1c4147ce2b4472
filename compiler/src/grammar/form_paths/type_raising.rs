//! Form paths at which no rule puts a functor, because the rules are type-raised and only pass on
//! what their mother gives them.
//!
//! ```text
//! np((john^S)^S) --> [john].
//! ```
//!
//! If all noun phrases are names, no rule for `np` has a functor at the second `S`. It is a form path
//! all the same.

use super::{FormPaths, Solved, add, form_places, has, paths_of};
use crate::grammar::{Start, occurrences};
use dcgen_prolog::term::{Path, Reached, Terms, Value};

/// Adds the relays that lead to a piece of form that nothing else realises.
pub(super) fn realise(
    rules: &[Solved],
    starts: &[Start],
    carried: &FormPaths,
    realised: &mut FormPaths,
) {
    let relays = relays(rules, carried, realised);
    for &Start { predicate, .. } in starts {
        if let Some(path) =
            paths_of(carried, predicate).first().filter(|it| has(&relays, predicate, it))
        {
            add(realised, predicate, path.clone());
        }
    }
    while rules.iter().fold(false, |grew, rule| follow(rule, carried, &relays, realised) | grew) {}
}

/// Each of some places at which a daughter has a variable, with that variable.
fn holders<'a>(rule: &Solved, places: &'a FormPaths) -> Vec<(usize, &'a Path, Value)> {
    let daughters = rule.daughters.iter().enumerate();
    let found = daughters.flat_map(|(index, &(predicate, goal))| {
        paths_of(places, predicate).iter().filter_map(move |path| {
            match rule.terms.follow(goal, path) {
                Reached::Variable(variable, _) => Some((index, path, variable)),
                _ => None,
            }
        })
    });
    found.collect()
}

/// The places whose variable a head has again outside its forms, or passes to such a place.
fn relays(rules: &[Solved], carried: &FormPaths, realised: &FormPaths) -> FormPaths {
    let (mut relays, mut grew) = (FormPaths::default(), true);
    while std::mem::take(&mut grew) {
        for rule in rules.iter().rev() {
            let (head, forms) = (rule.terms.root(0), paths_of(realised, rule.predicate));
            let held: Vec<Value> = holders(rule, &relays).iter().map(|it| it.2).collect();
            let recurs = |variable| {
                rule.terms.variables(head).filter(|&it| it == variable).count() > 1
                    && !occurrences(&rule.terms, head, variable)
                        .iter()
                        .any(|alias| forms.iter().any(|it| alias.starts_with(it)))
            };
            for path in paths_of(carried, rule.predicate).iter().filter(|it| !forms.contains(it)) {
                if !has(&relays, rule.predicate, path)
                    && let Reached::Variable(variable, _) = rule.terms.follow(head, path)
                    && (held.contains(&variable) || recurs(variable))
                {
                    grew |= add(&mut relays, rule.predicate, path.clone());
                }
            }
        }
    }
    relays
}

/// Follows the pieces of a rule's form from relay to relay, and tells whether any of those is new.
fn follow(
    rule: &Solved,
    carried: &FormPaths,
    relays: &FormPaths,
    realised: &mut FormPaths,
) -> bool {
    let (terms, own) = (&rule.terms, paths_of(carried, rule.predicate));
    let forms =
        form_places(terms, terms.root(0), own).filter(|it| has(realised, rule.predicate, it.0));
    let pieces = forms.flat_map(|(_, reached)| match reached {
        Reached::Term(form) | Reached::Variable(form, _) => Vec::from_iter(terms.variables(form)),
        Reached::Mismatch => Vec::new(),
    });
    let (mut pending, mut followed): (Vec<Value>, _) = (pieces.collect(), Vec::new());
    // A daughter that has some piece at a place of its own needs no relay to find it.
    let served = holders(rule, realised).into_iter().filter(|&(daughter, path, held)| {
        pending.contains(&held) && !has(relays, rule.daughters[daughter].0, path)
    });
    let served: Vec<_> = served.map(|(daughter, _, held)| (daughter, held)).collect();
    let (holders, mut grew) = (holders(rule, relays), false);
    while let Some(piece) = pending.pop() {
        for &(daughter, path, _) in holders.iter().filter(|it| it.2 == piece) {
            if served.iter().all(|it| it.0 != daughter && it.1 != piece)
                && !followed.contains(&daughter)
            {
                followed.push(daughter);
                grew |= add(realised, rule.daughters[daughter].0, path.clone());
                pending.extend(terms.variables(rule.daughters[daughter].1));
            }
        }
    }
    grew
}
