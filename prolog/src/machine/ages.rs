//! Makes the variables of a body in the order in which they are written.
//!
//! The standard order compares variables by age. A term is built from its last argument to its first,
//! which would make the second variable of `[p(_, 1), p(_, 2)]` the older one. So a goal with such a
//! term gets another before it, which makes the new variables as the items of a flat list.

use rustc_hash::FxHashSet;

use crate::Env;
use crate::term::{Symbol, Terms, Value};

pub(super) fn in_written_order(env: &mut Env<'_>, head: Value, body: Value) -> Value {
    if !body.has_args() {
        return body;
    }
    let mut made = FxHashSet::from_iter(env.heap.variables(head));
    rewrite(env, body, &mut made)
}

fn rewrite(env: &mut Env<'_>, goal: Value, made: &mut FxHashSet<Value>) -> Value {
    if let Some(control @ (Symbol::AND | Symbol::OR | Symbol::IF | Symbol::SOFT_IF)) = goal.symbol()
    {
        let parts = [0, 1].map(|index| {
            let part = env.heap.arg(goal, index);
            stacker::maybe_grow(64 << 10, 1 << 20, || rewrite(env, part, made))
        });
        return env.heap.compound(control, &parts);
    }
    let heap = &*env.heap;
    let has_new = |term| heap.variables(term).any(|it| !made.contains(&it));
    let is_built_backward = |term: Value| {
        let mut args = heap.args(term);
        args.any(|arg| arg.has_args() && has_new(arg)) && args.any(has_new)
    };
    let needs_help = heap.subterms(goal).skip(1).any(is_built_backward);
    let new = Vec::from_iter(heap.variables(goal).filter(|&it| made.insert(it)));
    if !needs_help {
        return goal;
    }
    let list = env.heap.list(&new, Value::NIL);
    let making = env.term("$nonvar", &[list]);
    env.heap.compound(Symbol::AND, &[making, goal])
}
