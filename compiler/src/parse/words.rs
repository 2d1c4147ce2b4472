//! What the LR parser shifts for some tokens: words of phrasal rules, and whole lexical entries.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::backbone::{Backbone, Label, LabelId, is_preterminal};
use super::tokens::Tokens;
use super::vocabulary::is_silent;
use crate::grammar::{Grammar, RuleId};
use dcgen_prolog::term::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// A word in a phrasal rule, which needs no unification.
    Literal,
    Entry(RuleId),
    Constant(Symbol),
}

/// A word from one position to a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub start: u32,
    pub end: u32,
    pub label: LabelId,
    pub meaning: Meaning,
}

#[derive(Clone, Default)]
pub(super) struct Lattice {
    /// In bytes of the sentence. Position `n` is before piece `n`.
    pub pieces: Vec<Range<usize>>,
    /// Sorted by start.
    pub edges: Vec<Edge>,
}

/// A trie of terminals, since an entry may have several.
pub(super) struct Dictionary {
    children: FxHashMap<(usize, Symbol), usize>,
    /// For each node, what ends there. The first is the root.
    endings: Vec<SmallVec<[(LabelId, Meaning); 2]>>,
    any_word: Option<LabelId>,
}

impl Dictionary {
    pub fn new(grammar: &Grammar, backbone: &Backbone) -> Self {
        let mut dictionary = Dictionary {
            children: FxHashMap::default(),
            endings: vec![SmallVec::new()],
            any_word: backbone.find(Label::AnyWord),
        };
        for (index, label) in backbone.labels.iter().enumerate() {
            if let Label::Word(word) = *label {
                dictionary.add(std::iter::once(word), LabelId::new(index), Meaning::Literal);
            }
        }
        for (id, rule) in grammar.rules.iter().filter(|(_, rule)| is_preterminal(grammar, rule)) {
            if let Some(label) = backbone.find(Label::Category(rule.predicate.symbol)) {
                let words = rule.items().filter_map(|(_, word)| word.symbol());
                dictionary.add(
                    words.filter(|&it| !is_silent(grammar, it)),
                    label,
                    Meaning::Entry(id),
                );
            }
        }
        dictionary
    }

    fn add(&mut self, words: impl Iterator<Item = Symbol>, label: LabelId, meaning: Meaning) {
        let mut node = 0;
        for word in words {
            node = *self.children.entry((node, word)).or_insert_with(|| {
                self.endings.push(SmallVec::new());
                self.endings.len() - 1
            });
        }
        self.endings[node].push((label, meaning));
    }

    pub fn words(&self) -> impl Iterator<Item = Symbol> {
        self.children.keys().map(|&(_, word)| word)
    }

    pub fn look_up(&self, tokens: &Tokens, lattice: &mut Lattice) {
        lattice.pieces.clone_from(&tokens.pieces);
        lattice.edges.clear();
        let mut pending = SmallVec::<[_; 4]>::new();
        for first in &tokens.list {
            let edge = |end: usize, (label, meaning)| Edge {
                start: first.start as u32,
                end: end as u32,
                label,
                meaning,
            };
            pending.push((0, first));
            while let Some((parent, token)) = pending.pop() {
                let Some(&node) = self.children.get(&(parent, token.word)) else { continue };
                lattice.edges.extend(self.endings[node].iter().map(|&it| edge(token.end, it)));
                pending.extend(tokens.starting_at(token.end).iter().map(|next| (node, next)));
            }
            let as_variable = self.any_word.map(|label| (label, Meaning::Constant(first.word)));
            lattice.edges.extend(as_variable.map(|it| edge(first.end, it)));
        }
    }
}
