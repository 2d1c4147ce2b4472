//! What a search by words needs to know of a grammar: how short each category can be, and which
//! entries have a word.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::grammar::{ClassId, Entry, Grammar, ItemKind, Predicate, UNREAD};
use dcgen_prolog::term::{Symbol, Value};

pub struct Guide {
    /// With features ignored. A category that is not here has no phrase.
    fewest: FxHashMap<Predicate, usize>,
    entries: OnceLock<FxHashMap<Symbol, Vec<Entry>>>,
}

/// The words of an entry that is a category's rule.
pub(super) fn words_of(grammar: &Grammar, entry: Entry) -> impl Iterator<Item = Value> {
    grammar.rules[entry.rule].items().map(|(_, word)| word)
}

/// All entries of a class have this many words.
pub(super) fn width_of(grammar: &Grammar, class: ClassId) -> usize {
    words_of(grammar, grammar.lexicon.first_of(class)).count()
}

impl Guide {
    pub fn new(grammar: &Grammar) -> Guide {
        let mut guide = Guide { fewest: FxHashMap::default(), entries: OnceLock::new() };
        let rules = grammar.outline.rules.iter().filter(|(_, rule)| rule.predicate.is_phrase);
        let rules = Vec::from_iter(rules.map(|(_, rule)| rule));
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for rule in rules.iter().rev() {
                let mut pushed_back = 0;
                let sum = rule.items().try_fold(0usize, |sum, (item, term)| {
                    let is_unread = term.symbol().is_some_and(|it| {
                        it.as_class().is_none() && grammar.symbols.text(it) == UNREAD
                    });
                    pushed_back += usize::from(is_unread);
                    Some(sum.saturating_add(guide.fewest_words(grammar, item.kind, term)?))
                });
                let sum = sum.map(|sum| sum.saturating_sub(2 * pushed_back));
                if let Some(sum) =
                    sum.filter(|sum| guide.fewest.get(&rule.predicate).is_none_or(|it| sum < it))
                {
                    guide.fewest.insert(rule.predicate, sum);
                    has_changed = true;
                }
            }
        }
        guide
    }

    /// The fewest words of an item, if it has any phrase.
    pub(super) fn fewest_words(
        &self,
        grammar: &Grammar,
        kind: ItemKind,
        term: Value,
    ) -> Option<usize> {
        match (kind, kind.predicate(term)) {
            (ItemKind::Word, _) => Some(1),
            (ItemKind::Phrase, Some(predicate)) => match predicate.symbol.as_class() {
                Some(class) => Some(width_of(grammar, ClassId::new(class))),
                None if grammar.outline.rules.defines(predicate) => {
                    self.fewest.get(&predicate).copied()
                }
                None => Some(0),
            },
            _ => Some(0),
        }
    }

    /// The entries of a class that have a constant anywhere.
    pub(super) fn entries_with(
        &self,
        grammar: &Grammar,
        class: ClassId,
        word: Symbol,
    ) -> Vec<Entry> {
        let index = self.entries.get_or_init(|| {
            let mut index: FxHashMap<Symbol, Vec<Entry>> = FxHashMap::default();
            for &entry in grammar.lexicon.by_key().flatten() {
                let cells = grammar.rules[entry.rule].terms.cells().iter();
                for symbol in cells.filter(|it| it.is_constant()).filter_map(|it| it.symbol()) {
                    let entries = index.entry(symbol).or_default();
                    entries.extend((entries.last() != Some(&entry)).then_some(entry));
                }
            }
            index
        });
        index.get(&word).into_iter().flatten().filter(|it| it.class == class).copied().collect()
    }
}
