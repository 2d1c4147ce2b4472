//! Chain rules, pivots, and the link table that says which of them can lead to a goal.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, ItemKind, Predicate, RuleId};
use dcgen_prolog::term::{Heap, Path, Reached, Symbol, Terms};

/// A category, and one of its form paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub predicate: Predicate,
    pub path: usize,
}

impl Place {
    pub fn path(self, grammar: &Grammar) -> &Path {
        &grammar.analysis.form_paths(self.predicate)[self.path]
    }
}

/// A chain rule, seen from its semantic head.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub rule: RuleId,
    pub head: usize,
    pub mother: Place,
}

/// The rules of a place.
#[derive(Clone, Default)]
struct Rules {
    /// Each with the place of its head.
    chain: Vec<(Link, Place)>,
    /// By the functor of their form, if they have one.
    pivots: FxHashMap<Option<Symbol>, Vec<RuleId>>,
}

/// A place, and the chain rules that lead up from it.
type Below = (Place, Arc<[Link]>);

/// Built as goals come up.
#[derive(Clone, Default)]
pub(super) struct Links {
    rules: FxHashMap<Place, Rules>,
    /// For each goal, the places below it.
    below: FxHashMap<Place, Vec<Below>>,
}

impl Links {
    /// The non-chain rules that can have this functor and be connected to the goal.
    pub fn pivots(
        &mut self,
        grammar: &Grammar,
        top: Place,
        functor: Symbol,
    ) -> Vec<(Place, RuleId)> {
        if !self.below.contains_key(&top) {
            let below = self.places_below(grammar, top);
            self.below.insert(top, below);
        }
        let of_place = |&(place, _): &(Place, _)| {
            let pivots = &self.rules[&place].pivots;
            [Some(functor), None]
                .into_iter()
                .filter_map(|key| pivots.get(&key))
                .flatten()
                .map(move |&rule| (place, rule))
        };
        self.below[&top].iter().flat_map(of_place).collect()
    }

    pub fn above(&self, top: Place, place: Place) -> impl Iterator<Item = Link> + use<> {
        let links = self.below[&top]
            .iter()
            .find(|(below, _)| *below == place)
            .map(|(_, links)| Arc::clone(links))
            .unwrap_or_default();
        (0..links.len()).map(move |index| links[index])
    }

    fn places_below(&mut self, grammar: &Grammar, top: Place) -> Vec<Below> {
        let (mut places, mut next): (Vec<(Place, Vec<Link>)>, _) = (vec![(top, Vec::new())], 0);
        while let Some(&(place, _)) = places.get(next) {
            next += 1;
            for &(link, head) in
                &self.rules.entry(place).or_insert_with(|| sort_rules(grammar, place)).chain
            {
                match places.iter_mut().find(|(known, _)| *known == head) {
                    Some((_, links)) => links.push(link),
                    None => places.push((head, vec![link])),
                }
            }
        }
        places.into_iter().map(|(place, links)| (place, links.into())).collect()
    }
}

/// A chain rule has a daughter whose form is its own.
fn sort_rules(grammar: &Grammar, mother: Place) -> Rules {
    let (mut rules, mut heap) = (Rules::default(), Heap::default());
    for &id in grammar.rules.of(mother.predicate) {
        heap.reset(u64::MAX);
        let (rule, roots) = (&grammar.rules[id], heap.load(&grammar.rules[id].terms));
        let Some(form) = heap.open_path(roots.get(0), mother.path(grammar), &grammar.symbols)
        else {
            continue;
        };
        let phrases = rule
            .loaded_items(roots)
            .enumerate()
            .filter(|(_, (item, _))| item.kind == ItemKind::Phrase);
        let mut heads = phrases.filter_map(|(index, (item, goal))| {
            let predicate = item.kind.predicate(heap.resolve(goal))?;
            let has_form = |path: &Path| matches!(heap.follow(goal, path), Reached::Variable(own, []) | Reached::Term(own) if heap.identical(own, form));
            Some((index, Place { predicate, path: grammar.analysis.form_paths(predicate).iter().position(has_form)? }))
        });
        match heads.next() {
            Some((head, place)) => rules.chain.push((Link { rule: id, head, mother }, place)),
            None => rules.pivots.entry(form.symbol()).or_default().push(id),
        }
    }
    rules
}
