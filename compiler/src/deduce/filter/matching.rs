//! Matches the parts of a goal that have the form's sort against the form.

use smallvec::SmallVec;

use super::{Bag, Class, Filter};
use crate::budget::REDUCER_STEPS_FOR_CELL;
use crate::grammar::{Grammar, Predicate, edge};
use crate::search::{Query, Store};
use dcgen_prolog::term::{Heap, Packed, Symbol, Terms, Value};

impl Filter {
    /// The outermost subterms of a goal that have the sort of a part of the form.
    fn meanings(&mut self, store: &mut Store, predicate: Predicate, goal: Value) -> Vec<Value> {
        let sorts = |index| self.vocabulary.sorts.argument(predicate, index);
        let args = store.heap.args(goal).enumerate();
        let mut pending = Vec::from_iter(args.filter_map(|(index, it)| Some((it, sorts(index)?))));
        let mut found = Vec::new();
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
    pub(super) fn inspect(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        predicate: Predicate,
        goal: Value,
    ) -> Option<Bag> {
        let mark = store.heap.mark();
        let meanings = self.meanings(store, predicate, goal);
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
        self.has_dropped |= held.is_none();
        held
    }

    fn normalise(&self, grammar: &Grammar, store: &mut Store, mut term: Value) -> Value {
        let is_compound = term.arity() > 0;
        for &normaliser in self.vocabulary.normalisers.iter().filter(|_| is_compound) {
            let result = store.heap.variable();
            let caveats = store.caveats.len();
            let goal = store.heap.compound(normaliser, &[term, result]);
            let whole = store.heap.restrict(
                store.heap.steps()
                    + REDUCER_STEPS_FOR_CELL * store.heap.subterms(term).count() as u64,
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
        let mut patterns = Vec::new();
        let mut held = self.empty_bag();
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
            Class::Glue => is_inside && self.vocabulary.keeps_glue,
            Class::Rigid(name) => {
                bag[name as usize] = bag[name as usize].saturating_add(1);
                // With another arity, it is yet to get its arguments.
                self.parts.contains_key(&symbol)
            }
        };
        let mut args = SmallVec::<[Value; 4]>::new();
        let before = (!is_rigid && symbol != Symbol::CONS).then(|| bag.clone());
        for index in 0..term.arity() {
            let arg = store.heap.arg(term, index);
            let mut own = before.clone();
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
}
