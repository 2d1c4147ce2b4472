//! The goto and reduce tables, refined by how many words a functor has in each class and how many
//! wordings each argument has. With those known, it is known what to copy where.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::fragments::{self, Fragments};
use super::text::{CopyStep, Text, spelling};
use crate::grammar::{ClassId, Grammar};
use crate::tables::{Demand, SetId, Source, StateId, Tables, TypeId, functor};
use dcgen_prolog::term::{Symbol, Value};

/// When the scripts have this many entries and copies, they start afresh.
const MAX_SIZE: usize = 1 << 20;

dcgen_prolog::index_type! {
    StepId
}
dcgen_prolog::index_type! {
    /// A set of categories, with the number of wordings of each.
    ShapeId
}

impl ShapeId {
    pub const NOTHING: ShapeId = ShapeId(0);
}

/// What the strings are made of.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Product {
    #[default]
    Words,
    /// The numbers of [`fragments`].
    Derivations,
}

/// A part of one of the scripts' lists.
type Part = (u32, u32);

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// The argument's strings become a slot.
    Descend {
        argument: u16,
        expects: SetId,
        hands: Source,
        slot: u8,
    },
    /// The new strings go by category, then by wording, then by goal.
    Spell {
        demands: Part,
        copies: Part,
        shape: ShapeId,
    },
    /// The strings are there already, from this one of a slot on.
    Refer {
        slot: u8,
        string: u32,
        shape: ShapeId,
    },
    GiveUp,
}

/// The kind of a functor, and the first of the strings of its entries.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub kind: u32,
    pub words: u32,
}

/// What is known on the way to a step.
#[derive(Clone)]
pub(super) struct Path {
    pub state: StateId,
    pub kind: u32,
    pub arguments: Vec<(u16, ShapeId)>,
}

/// Steps by some number.
#[derive(Clone, Default)]
pub(super) struct Row(Vec<StepId>);

impl Row {
    const NOT_BUILT: StepId = StepId(u32::MAX);

    #[inline]
    pub fn get(&self, index: usize) -> Option<StepId> {
        self.0.get(index).copied().filter(|&step| step != Row::NOT_BUILT)
    }

    /// Returns by how many cells the row has grown.
    pub fn set(&mut self, index: usize, step: StepId) -> usize {
        let growth = (index + 1).saturating_sub(self.0.len());
        self.0.resize(self.0.len() + growth, Row::NOT_BUILT);
        self.0[index] = step;
        growth
    }
}

#[derive(Clone, Default)]
pub(super) struct Scripts {
    pub product: Product,
    pub fragments: Fragments,
    /// By functor. They hold for as long as no functor changes its type.
    keys: Vec<Option<Key>>,
    retypings: usize,
    /// A type, and the class of each entry. There is no list if a word has a control character.
    pub kinds: IndexSet<(TypeId, Option<Vec<ClassId>>), FxBuildHasher>,
    pub shapes: IndexSet<(SetId, Vec<usize>), FxBuildHasher>,
    /// The first step for each kind of functor, by state.
    pub firsts: Vec<Row>,
    /// The same by expected set, where the descend table looks at the functor alone.
    shortcuts: Vec<Row>,
    /// Each with the steps after it, by the shape of its argument.
    pub steps: Vec<(Action, Row)>,
    pub paths: Vec<Option<Path>>,
    pub demands: Vec<Demand>,
    pub copies: Vec<CopyStep>,
    /// The rules' own words or fragments, as strings of the text.
    pub kept: FxHashMap<Vec<u8>, u32>,
    pub cells: usize,
}

impl Scripts {
    pub fn new(product: Product) -> Scripts {
        let mut scripts = Scripts { product, ..Scripts::default() };
        scripts.shapes.insert((Tables::NOTHING, Vec::new()));
        scripts
    }

    #[inline]
    pub fn needs_renewal(&self) -> bool {
        self.shapes.is_empty() || self.cells + self.copies.len() + 16 * self.steps.len() > MAX_SIZE
    }

    #[inline]
    pub fn action(&self, step: StepId) -> Action {
        self.steps[step.index()].0
    }

    #[inline]
    pub fn demands(&self, (start, end): Part) -> &[Demand] {
        &self.demands[start as usize..end as usize]
    }

    #[inline]
    pub fn copies(&self, (start, end): Part) -> &[CopyStep] {
        &self.copies[start as usize..end as usize]
    }

    /// The wordings of the first category of a shape.
    #[inline]
    pub fn wordings(&self, shape: ShapeId) -> Option<usize> {
        self.shapes[shape.index()].1.first().copied()
    }

    #[inline]
    pub fn shortcut(&self, expects: SetId, functor: Symbol) -> Option<(StepId, Key)> {
        let key = (*self.keys.get(functor.index())?)?;
        Some((self.shortcuts.get(expects.index())?.get(key.kind as usize)?, key))
    }

    pub fn add_shortcut(&mut self, expects: SetId, key: Key, step: StepId) {
        self.shortcuts.resize(self.shortcuts.len().max(expects.index() + 1), Row::default());
        self.cells += self.shortcuts[expects.index()].set(key.kind as usize, step);
    }

    #[inline]
    pub fn next(&self, from: StepId, shape: ShapeId) -> Option<StepId> {
        self.steps[from.index()].1.get(shape.index())
    }

    /// The key of a form that the tables have met.
    pub fn key(&mut self, form: Value, grammar: &Grammar, tables: &Tables, text: &mut Text) -> Key {
        if std::mem::replace(&mut self.retypings, tables.retypings()) != self.retypings {
            self.keys.clear();
        }
        let symbol = functor(form);
        if self.keys.len() <= symbol.index() {
            self.keys.reserve(grammar.symbols.count().saturating_sub(self.keys.len()));
            self.keys.resize(symbol.index() + 1, None);
        }
        *self.keys[symbol.index()].get_or_insert_with(|| {
            let words = text.next_kept();
            let classes = grammar.lexicon.with_key(symbol).iter().map(|entry| {
                match self.product {
                    Product::Words => {
                        text.keep(spelling([entry.phrase], &grammar.symbols)?.as_bytes())
                    }
                    Product::Derivations => {
                        let fragment = fragments::of_entry(grammar, entry.rule)?;
                        text.keep(&fragments::number(&mut self.fragments, fragment))
                    }
                };
                Some(entry.class)
            });
            Key {
                kind: self.kinds.insert_full((tables.type_of(form), classes.collect())).0 as u32,
                words,
            }
        })
    }
}
