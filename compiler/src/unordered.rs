//! Unification in which some lists and conjunctions have no order.
//!
//! With `%@unordered [], and/2`, `[p(X), and(a, and(b, c))]` unifies with `[and(and(c, a), b), p(k)]`.

use crate::grammar::Grammar;
use dcgen_prolog::term::{Heap, Symbol, Terms, Value};

/// Unifies a grammar's form with an input. After a failure, some bindings may remain.
#[inline]
pub fn unify(grammar: &Grammar, heap: &mut Heap, own: Value, input: Value) -> bool {
    if grammar.unordered.is_empty() {
        return heap.unify(own, input);
    }
    solve(&grammar.unordered, heap, vec![(vec![own], vec![input])])
}

/// The items of a list, or the operands of nested terms of one functor.
fn operands(heap: &Heap, term: Value, functor: Symbol) -> Option<Vec<Value>> {
    if functor == Symbol::CONS {
        let (items, tail) = heap.list_items(term);
        return (tail == Value::NIL).then_some(items);
    }
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match term.symbol() == Some(functor) {
            true => pending.extend(heap.args(term).rev()),
            false => found.push(term),
        }
    }
    Some(found)
}

/// Each task is two bags of terms that have to pair off.
fn solve(functors: &[Symbol], heap: &mut Heap, mut tasks: Vec<(Vec<Value>, Vec<Value>)>) -> bool {
    while let Some((mut own, others)) = tasks.pop() {
        if own.len() != others.len() || !heap.spend(1 + (own.len() + tasks.len()) as u64 / 4) {
            return false;
        }
        let Some(first) = own.pop().map(|it| heap.resolve(it)) else { continue };
        if !own.is_empty() {
            return (0..others.len()).any(|index| {
                let fits = first.is_var() || first.symbol() == others[index].symbol();
                if !fits || others[..index].iter().any(|&it| heap.identical(it, others[index])) {
                    return false;
                }
                let (mark, mut rest) = (heap.mark(), others.clone());
                let pair = (vec![first], vec![rest.remove(index)]);
                let tasks = tasks.iter().cloned().chain([(own.clone(), rest), pair]).collect();
                let holds = stacker::maybe_grow(64 << 10, 1 << 20, || solve(functors, heap, tasks));
                if !holds {
                    heap.undo(mark);
                }
                holds
            });
        }
        let other = heap.resolve(others[0]);
        let functor = first.symbol().filter(|it| Some(*it) == other.symbol());
        let bags = functor
            .filter(|it| functors.contains(it))
            .and_then(|it| operands(heap, first, it).zip(operands(heap, other, it)));
        match (bags, functor) {
            (Some(bags), _) => tasks.push(bags),
            (None, Some(_)) => tasks
                .extend(heap.args(first).zip(heap.args(other)).map(|it| (vec![it.0], vec![it.1]))),
            (None, None) if heap.unify(first, other) => {}
            (None, None) => return false,
        }
    }
    true
}
