//! Keeps the forward chart to what can be a part of the form (Kay 1996; Carroll and Oepen 2005).
//!
//! ```text
//! form:  all(X, imp(otter(X), follow(X, osric)))
//! kept:  lam(Y, follow(Y, osric))      dropped:  lam(Y, heron(Y))   lam(Y, follow(osric, Y))
//! ```
//!
//! The rigid parts of an answer, after the grammar's own reducer has run on it, have to match parts of
//! the form, all with the same values for their variables. And each answer carries the bag of names
//! that its words have brought, which may not have more of any than the form has.

mod entries;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::forest::AnswerId;
use super::symbols::Vocabulary;
use super::{Gap, TableId};
use crate::caveat::Cause;
use crate::grammar::Origin;
use crate::grammar::{Grammar, Predicate, RuleId, edge};
use crate::search::{Query, Store};
use dcgen_prolog::term::{Heap, Kind, Packed, Symbol, Terms, Value};

/// A reducer that takes more steps than this for each cell of a term is not waited for.
const STEPS_FOR_CELL: u64 = 2000;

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

pub(super) struct Admitted {
    pub usage: u32,
    pub loses_meaning: bool,
}

pub(super) struct Selection {
    vocabulary: Vocabulary,
    /// Whether the glue inside a rigid term is there in the form, in the same order.
    keeps_glue: bool,
    /// Whether it allows for arguments that vanish, and so prunes far less.
    pub is_lenient: bool,
    /// The rules of a predicate by a rigid name in an argument, and last those with none there.
    by_name: FxHashMap<(Predicate, usize), FxHashMap<Option<Symbol>, Vec<RuleId>>>,
    /// The rigid names of the form as constants, and how often it has each.
    names: IndexMap<Symbol, u16, FxBuildHasher>,
    parts: FxHashMap<Symbol, Vec<Value>>,
    /// The parts that some answer has matched.
    matched: FxHashSet<Value>,
    classes: FxHashMap<Symbol, Class>,
    /// What the terms of each table's call hold.
    calls: Vec<Bag>,
    inspected: FxHashMap<(TableId, Packed), Option<Bag>>,
    usages: IndexSet<Usage, FxBuildHasher>,
    /// The usage of each answer.
    answers: Vec<u32>,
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

impl Selection {
    pub fn new(grammar: &Grammar) -> Selection {
        let (by_name, names, parts, matched, classes, calls, inspected, usages, answers) =
            Default::default();
        let vocabulary = Vocabulary::new(grammar);
        let keeps_glue = !vocabulary.opens_any_term && grammar.unordered.is_empty();
        Selection {
            vocabulary,
            keeps_glue,
            is_lenient: false,
            by_name,
            names,
            parts,
            matched,
            classes,
            calls,
            inspected,
            usages,
            answers,
        }
    }

    pub fn aim_at(&mut self, store: &mut Store, form: Value) {
        self.names.clear();
        self.parts.clear();
        self.matched.clear();
        self.classes.clear();
        self.calls.clear();
        self.inspected.clear();
        self.answers.clear();
        self.usages = IndexSet::from_iter([Usage::default()]);
        if let Some((_, rule)) = self.vocabulary.vacuous {
            store.note(Cause::LostMeaning, Some(Origin { rule, item: usize::MAX }));
        }
        let mut pending = vec![form];
        while let Some(part) = pending.pop() {
            pending.extend(store.heap.args(part).rev());
            let Some(symbol) =
                part.symbol().filter(|&it| store.symbols.kind(it) != Kind::FormVariable)
            else {
                continue;
            };
            if !self.vocabulary.is_glue(&store.symbols, symbol) {
                let count = self.names.entry(name_of(store, symbol)).or_default();
                *count = count.saturating_add(1);
                self.parts.entry(symbol).or_default().push(part);
            }
        }
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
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

    fn fits(&self, bag: &Bag) -> bool {
        bag.iter().zip(self.names.values()).all(|(own, most)| own <= most)
    }

    /// The outermost subterms of a goal that have the sort of a part of the form.
    fn meanings(&mut self, store: &mut Store, predicate: Predicate, goal: Value) -> Vec<Value> {
        let sorts = |index| self.vocabulary.sorts.argument(predicate, index);
        let args = store.heap.args(goal).enumerate();
        let (mut found, mut pending) =
            (Vec::new(), Vec::from_iter(args.filter_map(|(index, it)| Some((it, sorts(index)?)))));
        while let Some((term, sort)) = pending.pop() {
            let Some(symbol) = term.symbol() else { continue };
            if self.vocabulary.sorts.is_in_form(sort) {
                found.push(term);
            } else if term.arity() > 0 && self.class(store, symbol) == Class::Glue {
                let part = |index| {
                    self.vocabulary
                        .sorts
                        .part(sort, edge(&store.heap, &store.symbols, term, index)?)
                };
                pending.extend(
                    store
                        .heap
                        .args(term)
                        .enumerate()
                        .filter_map(|(index, it)| Some((it, part(index)?))),
                );
            }
        }
        found
    }

    /// What the terms of a goal hold of the form, unless they cannot be a part of it.
    fn inspect(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        predicate: Predicate,
        goal: Value,
    ) -> Option<Bag> {
        let (mark, meanings) = (store.heap.mark(), self.meanings(store, predicate, goal));
        let mut held = self.match_parts(store, &meanings);
        if held.is_some() && !self.vocabulary.normalisers.is_empty() {
            let reduced =
                Vec::from_iter(meanings.iter().map(|&it| self.normalise(grammar, store, it)));
            let more = self.match_parts(store, &reduced);
            held = held.zip(more).map(|(held, more)| {
                held.iter().zip(more).map(|(&one, other)| one.max(other)).collect()
            });
        }
        store.heap.undo(mark);
        held
    }

    fn normalise(&self, grammar: &Grammar, store: &mut Store, mut term: Value) -> Value {
        let is_compound = term.arity() > 0;
        for &normaliser in self.vocabulary.normalisers.iter().filter(|_| is_compound) {
            let (result, caveats) = (store.heap.variable(), store.caveats.len());
            let goal = store.heap.compound(normaliser, &[term, result]);
            let whole = store.heap.restrict(
                store.heap.steps() + STEPS_FOR_CELL * store.heap.subterms(term).count() as u64,
            );
            let (reduced, _) = store.solve(
                grammar,
                goal,
                Query::default(),
                |reduced: &mut Option<Packed>, store, _| {
                    *reduced = Some(store.heap.pack(&[result]));
                    false
                },
            );
            store.heap.release(whole);
            store.caveats.truncate(caveats);
            term = reduced.map_or(term, |it| store.heap.load(&it).get(0));
            term = store.heap.resolve(term);
        }
        term
    }

    /// Counts the rigid names of some terms, and matches their rigid parts against the form.
    fn match_parts(&mut self, store: &mut Store, terms: &[Value]) -> Option<Bag> {
        let (mut patterns, mut held) = (Vec::new(), self.empty_bag());
        for &term in terms {
            let mut own = self.empty_bag();
            self.pattern(store, term, false, &mut own, &mut patterns)?;
            held.iter_mut().zip(own).for_each(|(held, own)| *held = own.max(*held));
        }
        patterns
            .sort_by_key(|it: &Value| it.symbol().and_then(|it| self.parts.get(&it)).map(Vec::len));
        let mut matched = Vec::new();
        (self.fits(&held) && self.matches(&mut store.heap, &patterns, &mut matched))
            .then_some(())?;
        while let Some((pattern, part)) = matched.pop() {
            if pattern.arity() > 0 {
                self.matched.insert(part);
                matched.extend(store.heap.args(pattern).zip(store.heap.args(part)));
            }
        }
        Some(held)
    }

    /// The rigid top of a term, with a variable for all else. Each outermost rigid part is added to
    /// `patterns`. The items of a list add up in the bag, but other glue may hold one thing twice.
    fn pattern(
        &mut self,
        store: &mut Store,
        term: Value,
        is_inside: bool,
        bag: &mut Bag,
        patterns: &mut Vec<Value>,
    ) -> Option<Value> {
        let Some(symbol) = term.symbol().filter(|_| store.heap.spend(1)) else { return Some(term) };
        let is_rigid = match self.class(store, symbol) {
            Class::Foreign => return None,
            Class::Glue => is_inside && self.keeps_glue,
            Class::Rigid(name) => {
                bag[name as usize] = bag[name as usize].saturating_add(1);
                // With another arity, it is yet to get its arguments.
                self.parts.contains_key(&symbol)
            }
        };
        let (mut args, before) = (
            SmallVec::<[Value; 4]>::new(),
            (!is_rigid && symbol != Symbol::CONS).then(|| bag.clone()),
        );
        for index in 0..term.arity() {
            let (arg, mut own) = (store.heap.arg(term, index), before.clone());
            // What a function is yet to be applied to may vanish.
            let may_vanish = self.is_lenient
                && self
                    .vocabulary
                    .vacuous
                    .is_some_and(|it| it.0 != symbol && symbol != Symbol::CONS);
            if may_vanish
                && !is_rigid
                && index == 1
                && term.arity() == 2
                && edge(&store.heap, &store.symbols, term, 0).is_some()
            {
                continue;
            }
            // A label is no part of what it labels.
            if is_rigid || edge(&store.heap, &store.symbols, term, index).is_some() {
                let inner = own.as_mut().unwrap_or(&mut *bag);
                args.push(stacker::maybe_grow(32 << 10, 1 << 20, || {
                    self.pattern(store, arg, is_rigid, inner, patterns)
                })?);
            }
            bag.iter_mut()
                .zip(own.into_iter().flatten())
                .for_each(|(all, own)| *all = own.max(*all));
        }
        let pattern =
            if is_rigid { store.heap.compound(symbol, &args) } else { store.heap.variable() };
        patterns.extend((is_rigid && !is_inside && !args.is_empty()).then_some(pattern));
        Some(pattern)
    }

    fn matches(
        &self,
        heap: &mut Heap,
        patterns: &[Value],
        matched: &mut Vec<(Value, Value)>,
    ) -> bool {
        let Some((&pattern, rest)) = patterns.split_first() else { return true };
        let parts = pattern.symbol().and_then(|symbol| self.parts.get(&symbol));
        parts.into_iter().flatten().any(|&part| {
            let mark = heap.mark();
            let matches = heap.spend(1)
                && heap.unify(pattern, part)
                && stacker::maybe_grow(32 << 10, 1 << 20, || self.matches(heap, rest, matched));
            heap.undo(mark);
            matched.extend(matches.then_some((pattern, part)));
            matches
        })
    }

    /// Notes what the call of a new table holds, unless it cannot be a part of the form.
    pub fn admit_call(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        predicate: Predicate,
        goal: Value,
        table: TableId,
    ) -> Option<()> {
        let held = if predicate.is_phrase {
            self.inspect(grammar, store, predicate, goal)?
        } else {
            Bag::new()
        };
        self.calls.resize(table.index() + 1, held);
        Some(())
    }

    pub fn weighs_more(&self, table: TableId, other: TableId) -> bool {
        weight(&self.calls[table.index()]) > weight(&self.calls[other.index()])
    }

    fn usage(&self, answer: AnswerId) -> &Usage {
        &self.usages[self.answers[answer.index()] as usize]
    }

    fn brought_by(&self, daughters: impl Iterator<Item = AnswerId>) -> Bag {
        let mut bag = self.empty_bag();
        for daughter in daughters {
            bag.iter_mut()
                .zip(&self.usage(daughter).brought)
                .for_each(|(all, own)| *all = all.saturating_add(*own));
        }
        bag
    }

    pub fn can_combine(&self, daughters: impl Iterator<Item = AnswerId>) -> bool {
        self.fits(&self.brought_by(daughters))
    }

    /// `call` is a table with its predicate and its key, and `values` are those of its wanted variables.
    pub fn admit_answer(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        (table, predicate, key): (TableId, Predicate, &[Value]),
        (values, count): (&[Value], usize),
        daughters: impl Iterator<Item = AnswerId> + Clone,
    ) -> Option<Admitted> {
        let identity = (table, Packed::from_cells(values.into()));
        let held = self.inspected.get(&identity).cloned().unwrap_or_else(|| {
            let (mark, call, own) =
                (store.heap.mark(), store.heap.load_cells(key), store.heap.load_cells(values));
            (0..count).for_each(|index| _ = store.heap.unify(call.get(1 + index), own.get(index)));
            let held = self.inspect(grammar, store, predicate, store.heap.resolve(call.get(0)));
            store.heap.undo(mark);
            store.heap.spend(8 + values.len() as u64 / 2);
            self.inspected.insert(identity, held.clone());
            held
        })?;
        let (mut brought, mut loses_meaning) = (self.brought_by(daughters.clone()), false);
        for (name, &count) in held.iter().enumerate() {
            let is_known = |bag: &Bag| bag.get(name).is_some_and(|&count| count > 0);
            let is_inherited = daughters.clone().any(|it| is_known(&self.usage(it).held));
            loses_meaning |= count == 0 && brought[name] > 0;
            brought[name] +=
                u16::from(count > 0 && !is_inherited && !is_known(&self.calls[table.index()]));
        }
        self.fits(&brought).then(|| Admitted {
            usage: self.usages.insert_full(Usage { brought, held }).0 as u32,
            loses_meaning,
        })
    }

    pub fn keep(&mut self, answer: AnswerId, usage: u32) {
        self.answers.resize(answer.index() + 1, usage);
    }

    pub fn uses_more(&self, usage: u32, other: AnswerId) -> bool {
        let total = |usage: &Usage| weight(&usage.brought) + weight(&usage.held);
        total(&self.usages[usage as usize]) > total(self.usage(other))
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
        let (heap, missing) = (&store.heap, unbrought.clone());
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
