//! Keeps a forward deduction to what can be a part of the form (Kay 1996; Carroll and Oepen 2005).
//!
//! ```text
//! form:  all(X, imp(otter(X), follow(X, osric)))
//! kept:  lam(Y, follow(Y, osric))      dropped:  lam(Y, heron(Y))   lam(Y, follow(osric, Y))
//! ```
//!
//! The rigid parts of an answer, after the grammar's own reducer has run on it, have to match parts of
//! the form, all with the same values for their variables. And each answer carries the bag of names
//! that its words have brought, which may not have more of any than the form has.
//!
//! That is right only if no rule loses a name. Where [`monotonicity`] cannot show that, a deduction
//! from which the filter has kept anything is cut short.

mod entries;
mod matching;
mod monotonicity;
mod vocabulary;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(super) use vocabulary::Vocabulary;

use super::ids::TableId;
use crate::caveat::{Cause, Caveat};
use crate::grammar::{Grammar, Origin, Predicate};
use crate::search::Store;
use dcgen_prolog::term::{Kind, Packed, Symbol, Symbols, Terms, Value};

/// The part of a form at which a deduction has come to nothing.
pub enum Gap {
    /// Every category that was asked for this part failed. This was the first.
    NoPhrase(Value, Predicate),
    /// No answer has the names of these parts. There is at least one.
    Unbrought(Vec<Value>),
    /// No answer has this part as it is.
    Uncombined(Value),
}

/// An answer that asks to be let in.
pub(super) struct NewAnswer<'a> {
    pub table: TableId,
    pub predicate: Predicate,
    /// The cells of the table's key, and the roots of it that the answer has values for.
    pub key: &'a [Value],
    pub wanted: std::ops::Range<usize>,
    pub values: &'a [Value],
}

/// How often each rigid name of the form is there.
type Bag = SmallVec<[u16; 24]>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Glue,
    /// With its place among the form's names.
    Rigid(u32),
    /// It is rigid, and the form does not have it.
    Foreign,
}

/// How much of the form an answer accounts for.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Usage {
    /// The names that its words have brought.
    brought: Bag,
    /// Those that its terms have.
    held: Bag,
}

pub(super) struct Filter {
    vocabulary: Arc<Vocabulary>,
    /// The rigid names of the form as constants, and how often it has each.
    names: IndexMap<Symbol, u16, FxBuildHasher>,
    numbers: Vec<Symbol>,
    /// The parts of the form by their rigid functors.
    parts: FxHashMap<Symbol, Vec<Value>>,
    /// The parts that some answer has matched.
    matched: FxHashSet<Value>,
    classes: FxHashMap<Symbol, Class>,
    /// By table: what the terms of its call hold.
    calls: Vec<Bag>,
    inspected: FxHashMap<(TableId, Packed), Option<Bag>>,
    /// An answer has the number of one of these. The first is empty.
    usages: IndexSet<Usage, FxBuildHasher>,
    has_dropped: bool,
}

fn weight(bag: &Bag) -> u32 {
    bag.iter().map(|&count| u32::from(count)).sum()
}

fn name_of(store: &mut Store, symbol: Symbol) -> Symbol {
    if store.symbols.kind(symbol) == Kind::Name {
        store.symbols.with_arity(symbol, 0)
    } else {
        symbol
    }
}

impl Filter {
    pub fn new(vocabulary: Arc<Vocabulary>, store: &mut Store, form: Value) -> Filter {
        let mut names = IndexMap::<Symbol, u16, FxBuildHasher>::default();
        let mut parts = FxHashMap::<Symbol, Vec<Value>>::default();
        let mut numbers = Vec::new();
        let mut pending = vec![form];
        while let Some(part) = pending.pop() {
            pending.extend(store.heap.args(part).rev());
            let Some(symbol) = part.symbol() else { continue };
            numbers.extend(store.is_number(symbol).then_some(symbol));
            if store.symbols.kind(symbol) != Kind::FormVariable
                && !vocabulary.is_glue(&store.symbols, symbol)
            {
                let count = names.entry(name_of(store, symbol)).or_default();
                *count = count.saturating_add(1);
                parts.entry(symbol).or_default().push(part);
            }
        }
        Filter {
            vocabulary,
            names,
            numbers,
            parts,
            matched: FxHashSet::default(),
            classes: FxHashMap::default(),
            calls: Vec::new(),
            inspected: FxHashMap::default(),
            usages: IndexSet::from_iter([Usage::default()]),
            has_dropped: false,
        }
    }

    /// Why it may have dropped something that a sentence needs.
    pub fn doubt(&self) -> Option<Caveat> {
        let rule = self.vocabulary.losing_rule.filter(|_| self.has_dropped)?;
        Some(Caveat { cause: Cause::LostMeaning, origin: Some(Origin { rule, item: usize::MAX }) })
    }

    /// The constants that it lets pass: the form's names and numbers, and the glue.
    pub fn constants(&self, symbols: &mut Symbols) -> Vec<Symbol> {
        let glue = self.vocabulary.glue_constants().into_iter().map(|name| symbols.atom(name));
        let all = self.names().chain(self.numbers.iter().copied()).chain(glue);
        IndexSet::<_, FxBuildHasher>::from_iter(all).into_iter().collect()
    }

    pub fn passes_any_number(&self) -> bool {
        self.vocabulary.has_arithmetic
    }

    /// Whether a variable of a goal is in a place that the filter looks at.
    pub fn sees(&self, store: &Store, predicate: Predicate, goal: Value, variable: Value) -> bool {
        let parts = |column| {
            self.vocabulary.sorts.parts_of_form(
                &store.heap,
                &store.symbols,
                predicate,
                goal,
                column,
            )
        };
        (0..goal.arity()).flat_map(parts).any(|part| store.heap.contains(part, variable))
    }

    fn names(&self) -> impl Iterator<Item = Symbol> {
        self.names.keys().copied()
    }

    fn class(&mut self, store: &mut Store, symbol: Symbol) -> Class {
        *self.classes.entry(symbol).or_insert_with(|| {
            match self.names.get_index_of(&name_of(store, symbol)) {
                _ if self.vocabulary.is_glue(&store.symbols, symbol) => Class::Glue,
                Some(index) => Class::Rigid(index as u32),
                None => Class::Foreign,
            }
        })
    }

    fn empty_bag(&self) -> Bag {
        smallvec::smallvec![0; self.names.len()]
    }

    fn fits(&mut self, bag: &Bag) -> bool {
        let fits = bag.iter().zip(self.names.values()).all(|(own, most)| own <= most);
        self.has_dropped |= !fits;
        fits
    }

    /// Notes what the call of the next table holds, unless it cannot be a part of the form.
    pub fn admit_call(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        predicate: Predicate,
        goal: Value,
    ) -> Option<()> {
        let held = if predicate.is_phrase {
            self.inspect(grammar, store, predicate, goal)?
        } else {
            Bag::new()
        };
        self.calls.push(held);
        Some(())
    }

    /// Whether the call of one table holds more of the form than that of another.
    pub fn holds_more(&self, table: TableId, other: TableId) -> bool {
        weight(&self.calls[table.index()]) > weight(&self.calls[other.index()])
    }

    /// What the goal of a table holds with the values of an answer, unless it cannot be in the form.
    fn held_by(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        answer: &NewAnswer<'_>,
    ) -> Option<Bag> {
        let identity = (answer.table, Packed::from_cells(answer.values.into()));
        if let Some(known) = self.inspected.get(&identity) {
            return known.clone();
        }
        // The goal as the caller will see it, without what the caller does not want to know.
        let mark = store.heap.mark();
        let call = store.heap.load_cells(answer.key);
        let own = store.heap.load_cells(answer.values);
        for (index, root) in answer.wanted.clone().enumerate() {
            store.heap.unify(call.get(root), own.get(index));
        }
        let goal = store.heap.resolve(call.get(0));
        let held = self.inspect(grammar, store, answer.predicate, goal);
        store.heap.undo(mark);
        store.heap.spend(8 + answer.values.len() as u64 / 2);
        self.inspected.insert(identity, held.clone());
        held
    }

    /// The usage of an answer whose daughters have these, unless it cannot be a part of the form.
    pub fn admit_answer(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        answer: &NewAnswer<'_>,
        daughters: &[u32],
    ) -> Option<u32> {
        let held = self.held_by(grammar, store, answer)?;
        let mut brought = self.brought_by(daughters);
        for (name, &count) in held.iter().enumerate() {
            let has_name = |bag: &Bag| bag.get(name).is_some_and(|&count| count > 0);
            let is_inherited = has_name(&self.calls[answer.table.index()])
                || daughters.iter().any(|&daughter| has_name(&self.usages[daughter as usize].held));
            brought[name] += u16::from(count > 0 && !is_inherited);
        }
        self.fits(&brought).then(|| self.usages.insert_full(Usage { brought, held }).0 as u32)
    }

    fn brought_by(&self, daughters: &[u32]) -> Bag {
        let mut bag = self.empty_bag();
        for &daughter in daughters {
            for (all, own) in bag.iter_mut().zip(&self.usages[daughter as usize].brought) {
                *all = all.saturating_add(*own);
            }
        }
        bag
    }

    /// Whether the form has enough of each name for daughters with these usages.
    pub fn can_combine(&mut self, daughters: &[u32]) -> bool {
        self.fits(&self.brought_by(daughters))
    }

    /// The names that no answer has, or else the first part that no answer has as it is.
    pub fn gap(&mut self, store: &mut Store, parts: &[Value]) -> Option<Gap> {
        let rigid = parts.iter().filter_map(|&part| match self.class(store, part.symbol()?) {
            Class::Rigid(name) => Some((part, name as usize)),
            _ => None,
        });
        let rigid: Vec<(Value, usize)> = rigid.collect();
        let is_brought =
            |name: usize| self.usages.iter().any(|it| it.held.get(name).is_some_and(|&it| it > 0));
        let mut unbrought: Vec<Value> =
            rigid.iter().filter(|it| !is_brought(it.1)).map(|it| it.0).collect();
        // A name that only a phrase for some missing part could bring is not to blame.
        let heap = &store.heap;
        let missing = unbrought.clone();
        let has_missing = |part: Value| {
            let mut pending: Vec<Value> = heap.args(part).collect();
            std::iter::from_fn(|| pending.pop().inspect(|&it| pending.extend(heap.args(it))))
                .any(|it| missing.contains(&it))
        };
        unbrought.retain(|&part| !has_missing(part));
        let uncombined =
            rigid.iter().map(|it| it.0).find(|it| it.arity() > 0 && !self.matched.contains(it));
        if unbrought.is_empty() {
            uncombined.map(Gap::Uncombined)
        } else {
            Some(Gap::Unbrought(unbrought))
        }
    }
}
