//! Numbers the rules, with the entries of classes last.

use dcgen_syntax::Shelf;
use rustc_hash::FxHashSet;

use super::build::{Classified, Lowered, Place};
use super::lexicon::Classifier;
use super::{Analysis, ClassId, Entry, Lexicon, Outline, Predicate, Rule, RuleId, RuleSet, Start};
use crate::term::{Symbol, Symbols};

pub(super) struct Sorted {
    pub rules: RuleSet,
    pub places: Vec<Option<Place>>,
    pub outline: Outline,
    pub lexicon: Lexicon,
}

/// An entry whose key is mentioned by another rule stays a rule of its own: the inversion has to
/// know whether such a word exists.
pub(super) fn sort(
    shelf: &Shelf<Rule>,
    all: &[Lowered],
    classifier: &Classifier,
    starts: &[Start],
    analysis: &Analysis,
    symbols: &Symbols,
) -> Sorted {
    let (count, all) = (all.len(), all.iter().filter(|lowered| !lowered.is_replaced));
    let mentioned = mentioned(shelf, all.clone(), classifier, starts, analysis);
    let mut is_mentioned = vec![false; symbols.count()];
    mentioned
        .iter()
        .filter(|it| it.index() < symbols.count())
        .for_each(|it| is_mentioned[it.index()] = true);
    let as_entry = |lowered: &Lowered| match lowered.class {
        Classified::As { class, key, phrase } if !is_mentioned[key.index()] => {
            Some(Entry { rule: RuleId(0), class, key, phrase })
        }
        _ => None,
    };

    let (mut slots, mut places) = (Vec::with_capacity(count), Vec::with_capacity(count));
    let mut examples = vec![None; classifier.classes.len()];
    for lowered in all.clone() {
        match as_entry(lowered) {
            Some(entry) => _ = examples[entry.class.index()].get_or_insert(lowered.slot),
            None => {
                slots.push(lowered.slot);
                places.push(lowered.place);
            }
        }
    }

    let mut kept: Vec<(usize, u32)> =
        examples.into_iter().enumerate().filter_map(|(class, slot)| Some((class, slot?))).collect();
    kept.sort_by_cached_key(|&(class, _)| classifier.classes[class].sort_key(symbols));
    let (mut outline_slots, mut classes) = (slots.clone(), Vec::new());
    let mut renumbered = vec![ClassId(0); classifier.classes.len()];
    for (class, example) in kept {
        renumbered[class] = ClassId::new(classes.len());
        outline_slots
            .push(shelf.add(classifier.classes[class].rule(renumbered[class], &shelf[example])));
        classes.push(classifier.classes[class].clone());
    }

    let mut entries = Vec::with_capacity(count);
    for (lowered, entry) in all.filter_map(|lowered| Some((lowered, as_entry(lowered)?))) {
        entries.push(Entry {
            rule: RuleId::new(slots.len()),
            class: renumbered[entry.class.index()],
            ..entry
        });
        slots.push(lowered.slot);
        places.push(lowered.place);
    }
    let lexicon = Lexicon::new(&entries, classes.len(), symbols.count());
    let outline_predicates: Vec<Predicate> =
        outline_slots.iter().map(|&slot| shelf[slot].predicate).collect();
    let (ordinary, of_classes) = outline_predicates.split_at(outline_slots.len() - classes.len());
    let predicates =
        ordinary.iter().copied().chain(entries.iter().map(|entry| of_classes[entry.class.index()]));
    let rules = RuleSet::new(shelf.clone(), slots, predicates, analysis);
    let outline_rules =
        RuleSet::new(shelf.clone(), outline_slots, outline_predicates.iter().copied(), analysis);
    Sorted { rules, places, outline: Outline::new(outline_rules, classes, mentioned), lexicon }
}

/// See [`Outline::mentioned`].
fn mentioned<'a>(
    shelf: &Shelf<Rule>,
    all: impl Iterator<Item = &'a Lowered>,
    classifier: &Classifier,
    starts: &[Start],
    analysis: &Analysis,
) -> FxHashSet<Symbol> {
    let mut is_used = vec![false; classifier.classes.len()];
    let cells = starts.iter().flat_map(|start| start.terms.cells());
    let mut mentioned: FxHashSet<Symbol> = cells.filter_map(|cell| cell.symbol()).collect();
    for lowered in all {
        match lowered.class {
            Classified::As { class, .. }
                if std::mem::replace(&mut is_used[class.index()], true) => {}
            Classified::As { class, .. } => {
                mentioned.extend(classifier.classes[class.index()].symbols())
            }
            _ if analysis.is_reachable(shelf[lowered.slot].predicate) => {
                mentioned.extend(shelf[lowered.slot].data())
            }
            _ => {}
        }
    }
    mentioned
}
