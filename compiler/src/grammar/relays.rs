//! Form paths at which no rule puts a functor, because the rules only relay what their mother gives
//! them. In a grammar whose noun phrases are all names, the second `S` of `np((X^S)^S)` is one.

use rustc_hash::FxHashSet;

use super::form_paths::{FormPaths, Solved, form_places, paths_of};
use super::{Predicate, Start, occurrences};
use crate::term::{Path, Reached, Terms, Value};

type Places = FxHashSet<(Predicate, Path)>;

/// Adds the relays that lead to a piece of form that nothing else realises.
pub(super) fn add(rules: &[Solved], starts: &[Start], carried: &FormPaths, realised: &mut Places) {
    let relays = relays(rules, carried, realised);
    for start in starts {
        let own =
            paths_of(carried, start.predicate).first().map(|path| (start.predicate, path.clone()));
        realised.extend(own.filter(|place| relays.contains(place)));
    }
    let mut known = 0;
    while !relays.is_empty() && std::mem::replace(&mut known, realised.len()) != realised.len() {
        rules.iter().for_each(|rule| follow(rule, carried, &relays, realised));
    }
}

/// Each place of a daughter that is among some places and has a variable, with that variable.
fn holders<'a>(
    rule: &'a Solved,
    carried: &'a FormPaths,
    places: &'a Places,
) -> impl Iterator<Item = (usize, &'a Path, Value)> {
    rule.daughters.iter().enumerate().flat_map(move |(index, &(predicate, goal))| {
        paths_of(carried, predicate).iter().filter_map(move |path| {
            match rule.terms.follow(goal, path) {
                Reached::Variable(variable, _) if places.contains(&(predicate, path.clone())) => {
                    Some((index, path, variable))
                }
                _ => None,
            }
        })
    })
}

/// The places whose variable a head has again outside its forms, or passes to such a place.
fn relays(rules: &[Solved], carried: &FormPaths, realised: &Places) -> Places {
    let (mut relays, mut known) = (Places::default(), usize::MAX);
    while std::mem::replace(&mut known, relays.len()) != relays.len() {
        for rule in rules.iter().rev() {
            let (head, own) = (rule.terms.root(0), paths_of(carried, rule.predicate));
            let is_realised = |path: &Path| realised.contains(&(rule.predicate, path.clone()));
            for path in own.iter().filter(|path| !is_realised(path)) {
                let Reached::Variable(variable, _) = rule.terms.follow(head, path) else {
                    continue;
                };
                let twins = occurrences(&rule.terms, head, variable);
                let is_in_form = |twin: &Path| {
                    own.iter().any(|form| twin.starts_with(form) && is_realised(form))
                };
                if twins.len() > 1 && !twins.iter().any(is_in_form)
                    || holders(rule, carried, &relays).any(|(.., held)| held == variable)
                {
                    relays.insert((rule.predicate, path.clone()));
                }
            }
        }
    }
    relays
}

fn follow(rule: &Solved, carried: &FormPaths, relays: &Places, realised: &mut Places) {
    let (terms, own) = (&rule.terms, paths_of(carried, rule.predicate));
    let forms = form_places(terms, terms.root(0), own)
        .filter(|it| realised.contains(&(rule.predicate, it.0.clone())));
    let pieces = forms.flat_map(|(_, reached)| match reached {
        Reached::Term(form) | Reached::Variable(form, _) => Vec::from_iter(terms.variables(form)),
        Reached::Mismatch => Vec::new(),
    });
    let (mut pending, mut followed): (Vec<Value>, _) = (pieces.collect(), Vec::new());
    // A daughter that has some piece at a place of its own needs no relay to find it.
    let served: Vec<_> =
        holders(rule, carried, realised).filter(|it| pending.contains(&it.2)).collect();
    let is_served = |daughter, piece| {
        served.iter().any(|&(other, path, held)| {
            (other == daughter || held == piece)
                && !relays.contains(&(rule.daughters[other].0, path.clone()))
        })
    };
    let mut found = Vec::new();
    while let Some(piece) = pending.pop() {
        for (daughter, path, _) in holders(rule, carried, relays).filter(|it| it.2 == piece) {
            if !is_served(daughter, piece) && !followed.contains(&daughter) {
                followed.push(daughter);
                found.push((rule.daughters[daughter].0, path.clone()));
                pending.extend(terms.variables(rule.daughters[daughter].1));
            }
        }
    }
    realised.extend(found);
}
