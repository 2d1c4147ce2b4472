//! What deductions have found out about a grammar, and keep from input to input.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::filter::Vocabulary;
use super::guards::Guards;
use super::pattern::Network;
use crate::grammar::{ClassId, Grammar, Item, ItemKind, Predicate, RuleId, Sorts};
use dcgen_prolog::term::{Symbol, Value};

/// What a predicate is like.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    /// Whether it is nothing but facts.
    pub is_facts: bool,
    /// Whether it reads no word, as a goal does not.
    pub is_silent: bool,
    /// Whether it leads to no recursion.
    pub is_finite: bool,
    /// Whether it leads to a built-in, or to a recursive goal. With a more general call, those may
    /// lack their inputs.
    pub has_builtin: bool,
    pub has_recursive_goal: bool,
}

#[derive(Default)]
pub struct Knowledge {
    profiles: FxHashMap<Predicate, Profile>,
    sorts: Option<Arc<Sorts>>,
    vocabulary: Option<Arc<Vocabulary>>,
    network: OnceLock<Option<Arc<Network>>>,
    entries: Option<FxHashMap<Symbol, Vec<(ClassId, RuleId)>>>,
    pub(super) guards: Guards,
    pub(super) joins_texts: Option<bool>,
}

/// A clone has found out nothing.
impl Clone for Knowledge {
    fn clone(&self) -> Self {
        Knowledge::default()
    }
}

impl Knowledge {
    /// Drops all that refers to the last input.
    pub fn forget_input(&mut self) {
        self.guards.forget_form();
    }

    #[inline]
    pub(super) fn profile(&mut self, grammar: &Grammar, predicate: Predicate) -> Profile {
        *self.profiles.entry(predicate).or_insert_with(|| Profile::of(grammar, predicate))
    }

    pub(super) fn sorts(&mut self, grammar: &Grammar) -> Arc<Sorts> {
        Arc::clone(self.sorts.get_or_insert_with(|| Arc::new(grammar.sorts())))
    }

    pub(super) fn vocabulary(&mut self, grammar: &Grammar) -> Arc<Vocabulary> {
        Arc::clone(self.vocabulary.get_or_insert_with(|| Arc::new(Vocabulary::new(grammar))))
    }

    pub(super) fn network(&self, grammar: &Grammar) -> Option<Arc<Network>> {
        self.network.get_or_init(|| Network::new(grammar).map(Arc::new)).clone()
    }

    /// The entries of a class whose first word is this one, and those that have no words.
    pub(super) fn entries_starting_with(
        &mut self,
        grammar: &Grammar,
        class: ClassId,
        word: Symbol,
    ) -> impl Iterator<Item = RuleId> {
        let index = self.entries.get_or_insert_with(|| {
            let mut index: FxHashMap<Symbol, Vec<_>> = FxHashMap::default();
            for entry in grammar.lexicon.by_key().flatten() {
                let first =
                    grammar.rules[entry.rule].items().next().and_then(|(_, it)| it.symbol());
                index
                    .entry(first.unwrap_or(Symbol::NONE))
                    .or_default()
                    .push((entry.class, entry.rule));
            }
            index
        });
        let entries =
            [word, Symbol::NONE].into_iter().filter_map(|first| index.get(&first)).flatten();
        entries.filter(move |(own, _)| *own == class).map(|&(_, rule)| rule)
    }
}

impl Profile {
    fn of(grammar: &Grammar, predicate: Predicate) -> Profile {
        let below = grammar.below(predicate);
        let is_recursive = |it: &Predicate| grammar.analysis.recursion(*it).is_some();
        let is_builtin = |it: &Predicate| {
            !grammar.rules.defines(*it)
                && it.symbol.as_class().is_none()
                && ![Symbol::EQUALS, Symbol::OR].contains(&it.symbol)
        };
        let adds_no_word = |(item, term): (Item, Value)| match item.kind {
            ItemKind::Word => false,
            ItemKind::Goal => true,
            ItemKind::Phrase => {
                item.kind.predicate(term).is_some_and(|it| grammar.rules.defines(it))
            }
        };
        let has_silent_rules = |category: &Predicate| {
            grammar
                .rules
                .of(*category)
                .iter()
                .all(|&id| grammar.rules[id].items().all(adds_no_word))
        };
        let mut categories = [&predicate].into_iter().chain(&below).filter(|it| it.is_phrase);
        let mut rules = grammar.rules.of(predicate).iter();
        Profile {
            is_facts: !predicate.is_phrase && rules.all(|&id| grammar.rules[id].body.is_empty()),
            is_silent: !predicate.is_phrase || categories.all(has_silent_rules),
            is_finite: !below.iter().any(is_recursive),
            has_builtin: below.iter().any(|it| !it.is_phrase && is_builtin(it)),
            has_recursive_goal: below.iter().any(|it| !it.is_phrase && is_recursive(it)),
        }
    }
}
