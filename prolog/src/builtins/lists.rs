//! The predicates on lists that are too hot, or too odd, for the library.

use super::{Env, Outcome, Result, Table};
use crate::term::{Cell, Symbol, Terms, Value};

pub(super) const TABLE: Table = &[
    ("is_list", 1, |env, args| Ok((env.skip_list(args[0])?.1 == Value::NIL).into())),
    ("length", 2, length),
    ("$length", 2, length),
    ("memberchk", 2, memberchk),
    ("$skip_list", 3, |env, args| {
        let (length, tail) = env.skip_list(args[1])?;
        let length = env.count(length);
        Ok((env.heap.unify(args[0], length) && env.heap.unify(args[2], tail)).into())
    }),
];

fn length(env: &mut Env<'_>, args: &[Value]) -> Result {
    let wanted = env.optional_natural(args[1])?;
    let (known, tail) = env.skip_list(args[0])?;
    let length = env.count(known);
    match (tail.cell(), wanted) {
        _ if tail == Value::NIL => env.unify(args[1], length),
        (Cell::Var(_), Some(wanted)) => {
            let Some(missing) = wanted.checked_sub(known) else { return Ok(Outcome::False) };
            env.reserve_cells(missing.saturating_mul(3))?;
            let rest = (0..missing).fold(Value::NIL, |rest, _| {
                let item = env.heap.variable();
                env.heap.compound(Symbol::CONS, &[item, rest])
            });
            env.unify(tail, rest)
        }
        (Cell::Var(_), None) if tail == args[1] => Ok(Outcome::False),
        (Cell::Var(_), None) => {
            let range = [length, env.atom("inf"), args[1]];
            Ok(env.for_each(range, "$length", args))
        }
        _ => Err(env.type_error("list", args[0])),
    }
}

fn memberchk(env: &mut Env<'_>, args: &[Value]) -> Result {
    let (wanted, mut rest, mut passed) = (args[0], args[1], 0);
    let mark = env.heap.mark();
    while rest.symbol() == Some(Symbol::CONS) {
        if env.heap.unify(wanted, env.heap.arg(rest, 0)) {
            return Ok(env.heap.spend(passed / 4).into());
        }
        env.heap.undo(mark);
        (rest, passed) = (env.heap.arg(rest, 1), passed + 1);
    }
    env.heap.spend(passed / 4);
    match rest {
        Value::NIL => Ok(Outcome::False),
        _ if rest.is_var() => {
            let tail = env.heap.variable();
            let list = env.heap.list(&[wanted], tail);
            env.unify(rest, list)
        }
        _ => Err(env.type_error("list", rest)),
    }
}
