//! Reads the distinct sentences out of a forest.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Descent;
use super::odometer::Odometer;
use crate::caveat::Cause;
use crate::derivation::Derivation;
use crate::forest::NodeId;
use crate::grammar::Grammar;
use crate::search::is_exact;
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::Value;

/// Up to this many sentences are compared one by one, and more are hashed.
const FEW: usize = 8;
/// After this many repeats in a row, the forest is pruned.
const MANY_REPEATS: usize = 64;

#[derive(Clone, Default)]
pub struct Reader {
    root: Option<(NodeId, Value)>,
    is_finished: bool,
    odometer: Odometer,
    /// The sentences so far, one after the other, and then the current one.
    text: String,
    ends: Vec<usize>,
    by_text: HashTable<usize>,
}

impl Reader {
    #[inline]
    pub fn start(&mut self, root: Option<NodeId>, form: Value) {
        self.root = root.map(|root| (root, form));
        self.is_finished = root.is_none();
        self.odometer.reset();
        self.text.clear();
        self.ends.clear();
        self.by_text.clear();
    }

    pub fn root(&self) -> Option<NodeId> {
        self.root.map(|(root, _)| root)
    }

    #[inline]
    pub fn next_sentence(&mut self, grammar: &Grammar, descent: &mut Descent) -> Option<&str> {
        for repeats in 1.. {
            self.spell_next(grammar, descent)?;
            if self.is_new() {
                break;
            }
            if repeats == MANY_REPEATS
                && !descent.is_exact
                && let Some(root) = self.root()
                && descent.found.drop_duplicates(root, &descent.tables.inverted)
            {
                self.odometer.reset();
            }
            if !descent.store.heap.spend(8 + self.odometer.size() as u64) {
                descent.store.note_exhaustion(None);
                self.is_finished = true;
            }
        }
        self.keep(grammar, descent)
    }

    pub fn next_derivation(&mut self, grammar: &Grammar, descent: &mut Descent) -> Option<&str> {
        self.spell_next(grammar, descent)?;
        self.keep(grammar, descent)
    }

    /// Adds the current sentence to those so far, unless they are at their limit.
    #[inline]
    fn keep(&mut self, grammar: &Grammar, descent: &mut Descent) -> Option<&str> {
        if self.ends.len() >= descent.limits.sentences {
            descent.store.note(Cause::Limit(Limit::Sentences), None);
            self.is_finished = true;
            return None;
        }
        let sentence = &self.text[self.start_of_current()..];
        self.ends.push(self.text.len());
        Some(sentence.get(usize::from(!grammar.is_text())..).unwrap_or_default())
    }

    #[inline]
    fn start_of_current(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    #[inline]
    fn is_new(&mut self) -> bool {
        let (text, ends) = (self.text.as_bytes(), &self.ends);
        let sentence =
            |index: usize| &text[if index == 0 { 0 } else { ends[index - 1] }..ends[index]];
        let current = &text[self.start_of_current()..];
        if ends.len() <= FEW {
            return (0..ends.len()).all(|index| sentence(index) != current);
        }
        let hash = |&index: &usize| FxBuildHasher.hash_one(sentence(index));
        for index in self.by_text.len()..ends.len() {
            self.by_text.insert_unique(hash(&index), index, hash);
        }
        self.by_text
            .find(FxBuildHasher.hash_one(current), |&index| sentence(index) == current)
            .is_none()
    }

    /// Moves to the next derivation.
    pub fn advance(&mut self, descent: &Descent) -> Option<()> {
        self.is_finished = self.is_finished || !self.odometer.advance(&descent.found, self.root?.0);
        (!self.is_finished).then_some(())
    }

    /// Moves to the next derivation, and writes its sentence after those so far.
    #[inline]
    pub fn spell_next(&mut self, grammar: &Grammar, descent: &mut Descent) -> Option<()> {
        let (root, form) = self.root?;
        loop {
            self.is_finished = self.is_finished || !self.odometer.advance(&descent.found, root);
            if self.is_finished {
                return None;
            } else if !descent.is_exact
                || is_exact(grammar, &self.derivation(grammar, descent), form, &mut descent.store)
            {
                break;
            }
            self.is_finished = descent.store.heap.is_exhausted();
        }
        self.text.truncate(self.start_of_current());
        let Descent { found, tables, store, .. } = descent;
        self.odometer.spell(
            found,
            &tables.inverted,
            &store.symbols,
            grammar.is_text(),
            &mut self.text,
        );
        Some(())
    }

    pub fn derivation(&self, grammar: &Grammar, descent: &Descent) -> Derivation {
        self.odometer.derivation(grammar, &descent.found, &descent.tables.inverted)
    }
}
