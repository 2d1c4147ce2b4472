//! The typing of logical forms: functors that no rule tells apart share their table entries.

use rustc_hash::{FxHashMap, FxHashSet};

use super::functor;
use crate::grammar::{ClassId, Entry, Grammar};
use crate::invert::Pattern;
use dcgen_prolog::term::{Symbol, Value};

dcgen_prolog::index_type! {
    TypeId
}

impl TypeId {
    /// Of a symbol that has not been met. No table has an entry for it.
    pub(super) const UNKNOWN: TypeId = TypeId(0);
    /// The two outcomes of a comparison with the piece that was handed down.
    pub(super) const SAME: TypeId = TypeId(1);
    pub(super) const OTHER: TypeId = TypeId(2);
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FormType {
    /// The word classes that have it as a key, sorted.
    pub classes: Vec<ClassId>,
    pub arity: u16,
    /// The one functor of this type, if rules name it.
    pub functor: Option<Symbol>,
}

impl FormType {
    pub fn of_entries(entries: &[Entry], arity: u16) -> FormType {
        let mut classes: Vec<ClassId> = entries.iter().map(|entry| entry.class).collect();
        classes.sort_unstable();
        classes.dedup();
        FormType { classes, arity, functor: None }
    }

    pub fn matches(&self, pattern: Pattern) -> bool {
        match pattern {
            Pattern::Functor(functor) => self.functor == Some(functor),
            Pattern::Class(class) => self.classes.contains(&class),
            Pattern::Arity(arity) => self.arity == arity,
            Pattern::Any => true,
        }
    }
}

#[derive(Clone)]
pub(super) struct Types {
    types: Vec<FormType>,
    numbers: FxHashMap<FormType, TypeId>,
    by_symbol: Vec<TypeId>,
    /// Functors that no rule mentions, but that a goal such as `=..` has made a pattern of.
    computed: FxHashSet<Symbol>,
    /// The types of the lexicon's keys, once they have been asked for.
    of_words: Option<Vec<TypeId>>,
}

impl Default for Types {
    fn default() -> Self {
        let (numbers, by_symbol, computed) = Default::default();
        Types { types: vec![FormType::default(); 3], numbers, by_symbol, computed, of_words: None }
    }
}

impl Types {
    pub fn get(&self, id: TypeId) -> &FormType {
        &self.types[id.index()]
    }

    #[inline]
    pub fn known(&self, form: Value) -> TypeId {
        self.by_symbol.get(functor(form).index()).copied().unwrap_or(TypeId::UNKNOWN)
    }

    pub fn learn(&mut self, form: Value, grammar: &Grammar) {
        let symbol = functor(form);
        let id = self.of_symbol(symbol, form.arity() as u16, grammar);
        self.by_symbol.resize(self.by_symbol.len().max(symbol.index() + 1), TypeId::UNKNOWN);
        self.by_symbol[symbol.index()] = id;
    }

    pub fn of_symbol(&mut self, symbol: Symbol, arity: u16, grammar: &Grammar) -> TypeId {
        let is_named =
            grammar.outline.mentioned.contains(&symbol) || self.computed.contains(&symbol);
        let words = FormType::of_entries(grammar.lexicon.with_key(symbol), arity);
        self.intern(FormType { functor: is_named.then_some(symbol), ..words })
    }

    pub fn intern(&mut self, form_type: FormType) -> TypeId {
        *self.numbers.entry(form_type).or_insert_with_key(|form_type| {
            self.types.push(form_type.clone());
            TypeId::new(self.types.len() - 1)
        })
    }

    /// Gives a pattern's functor a type of its own. The entries for its old type stay right, since
    /// none of the categories that they were built from has that pattern.
    pub fn single_out(&mut self, symbol: Symbol, grammar: &Grammar) {
        if !grammar.outline.mentioned.contains(&symbol) && self.computed.insert(symbol) {
            self.by_symbol.get_mut(symbol.index()).into_iter().for_each(|id| *id = TypeId::UNKNOWN);
        }
    }

    pub fn retypings(&self) -> usize {
        self.computed.len()
    }

    pub fn forget_symbols(&mut self) {
        self.by_symbol.clear();
        self.of_words = None;
    }

    /// The types that have a class, in an order that does not depend on the order of the words.
    pub fn with_class(&mut self, class: ClassId, grammar: &Grammar) -> Vec<TypeId> {
        if self.of_words.is_none() {
            let (mut observed, mut classes) = (FxHashSet::default(), Vec::new());
            let mut types: Vec<FormType> = Vec::new();
            for entries in grammar.lexicon.by_key() {
                classes.clear();
                classes.extend(entries.iter().map(|entry| entry.class));
                if !observed.contains(&classes) {
                    observed.insert(classes.clone());
                    types
                        .push(FormType::of_entries(entries, grammar.symbols.arity(entries[0].key)));
                }
            }
            types.sort_unstable();
            types.dedup();
            self.of_words =
                Some(types.into_iter().map(|form_type| self.intern(form_type)).collect());
        }
        self.of_words
            .iter()
            .flatten()
            .copied()
            .filter(|&id| self.get(id).classes.contains(&class))
            .collect()
    }
}
