//! Numbers the rules, with the entries of classes last.

use std::sync::Arc;

use dcgen_syntax::Shelf;
use rustc_hash::FxHashSet;

use super::draft::{Lowered, Place};
use super::lexicon::{Classified, Classifier};
use super::{Analysis, ClassId, Lexicon, Outline, Rule, RuleId, RuleSet, Start};
use dcgen_prolog::term::{Symbol, Symbols};

pub(super) struct Numbered {
    pub rules: RuleSet,
    pub places: Vec<Option<Place>>,
    pub outline: Outline,
    pub lexicon: Lexicon,
}

/// An entry whose key is mentioned by another rule stays a rule of its own: the inversion has to
/// know whether such a word exists.
pub(super) fn number(
    shelf: &Shelf<Rule>,
    all: &[Lowered],
    classifier: &Classifier,
    starts: &[Start],
    analysis: &Arc<Analysis>,
    symbols: &Symbols,
) -> Numbered {
    let (count, all) = (all.len(), all.iter().filter(|lowered| !lowered.is_replaced));
    let mentioned = mentioned(shelf, all.clone(), classifier, starts, analysis);
    let mut is_mentioned = vec![false; symbols.count()];
    mentioned
        .iter()
        .filter(|it| it.index() < symbols.count())
        .for_each(|it| is_mentioned[it.index()] = true);

    let (mut slots, mut places) = (Vec::with_capacity(count), Vec::with_capacity(count));
    let (mut ordinary, mut entries) = (Vec::new(), Vec::with_capacity(count));
    let mut firsts = vec![None; classifier.classes.len()];
    for lowered in all {
        match lowered.class.filter(|entry| !is_mentioned[entry.key.index()]) {
            Some(entry) => {
                firsts[entry.class.index()].get_or_insert(entries.len());
                entries.push(entry);
                slots.push(lowered.slot);
                places.push(lowered.place);
            }
            None => ordinary.push(lowered),
        }
    }

    let mut firsts: Vec<usize> = firsts.into_iter().flatten().collect();
    let class_of = |first: usize| &classifier.classes[entries[first].class.index()];
    firsts.sort_by_cached_key(|&first| class_of(first).sort_key(symbols));
    let classes = firsts.iter().map(|&first| class_of(first).clone()).collect();
    let class_slots = firsts.iter().enumerate().map(|(class, &first)| {
        shelf.add(class_of(first).rule(ClassId::new(class), &shelf[slots[first]]))
    });
    let outline_slots = ordinary.iter().map(|it| it.slot).chain(class_slots).collect();
    let outline = RuleSet::new(shelf.clone(), outline_slots, analysis);

    slots.splice(0..0, ordinary.iter().map(|it| it.slot));
    places.splice(0..0, ordinary.iter().map(|it| it.place));
    Numbered {
        rules: outline.with_rules(slots),
        places,
        outline: Outline::new(outline, classes, mentioned),
        lexicon: Lexicon::new(entries, RuleId::new(ordinary.len()), firsts),
    }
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
    // The first cell of a start goal is its category, which is no argument.
    let cells = starts.iter().flat_map(|start| &start.terms.cells()[1..]);
    let mut mentioned: FxHashSet<Symbol> = cells.filter_map(|cell| cell.symbol()).collect();
    for lowered in all {
        match lowered.class {
            Some(Classified { class, .. })
                if std::mem::replace(&mut is_used[class.index()], true) => {}
            Some(Classified { class, .. }) => {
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
