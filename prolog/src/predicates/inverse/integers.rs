//! The integers that satisfy an equation or lie in a range.

use super::call::{Call, Inverted, Urgency};
use crate::Env;
use crate::builtins::{Outcome, Solved};
use crate::term::{Symbol, Terms, Value};

/// `is/2` with a known result, whose unknowns stand for integers.
pub(super) fn evaluation(env: &mut Env<'_>, call: Call<'_>) -> Option<Inverted> {
    let &[result, expression] = call.args else { return None };
    // A bare variable may stand for an expression.
    if env.as_integer(result).is_none() || expression.is_var() {
        return None;
    }
    Some(Inverted::exact(match env.solve(result, expression) {
        Ok(Solved::Once(unknown, value)) => env.heap.unify(unknown, value).into(),
        Ok(Solved::Unknown) if is_divisible(env, result, expression) != Some(false) => {
            Outcome::Undecided
        }
        _ => Outcome::False,
    }))
}

/// `X in Low..High`.
pub(super) fn range(env: &mut Env<'_>, call: Call<'_>) -> Option<Inverted> {
    let &[value, range] = call.args else { return None };
    if call.urgency == Urgency::CanWait || range.arity() != 2 || env.name(range) != Some("..") {
        return None;
    }
    let [low, high] = [0, 1].map(|index| env.heap.arg(range, index));
    env.as_integer(low).and(env.as_integer(high))?;
    Some(Inverted::exact(Outcome::Becomes(env.term("between", &[low, high, value]))))
}

/// `length/2` with neither list nor length has endless solutions, so it waits for one of them.
pub(super) fn length(env: &mut Env<'_>, call: Call<'_>) -> Option<Inverted> {
    let &[list, length] = call.args else { return None };
    (length.is_var() && env.heap.list_items(list).1.is_var()).then_some(Inverted::WAIT)
}

/// Whether the common divisor of the unknowns' factors divides what they have to add up to, if the
/// expression is linear. With it, digits are found one by one from the right.
fn is_divisible(env: &Env<'_>, result: Value, expression: Value) -> Option<bool> {
    let (mut rest, mut divisor) = (env.as_integer(result)?, 0i64);
    let mut pending = vec![(expression, 1i64)];
    while let Some((term, factor)) = pending.pop() {
        let arg = |index| env.heap.arg(term, index);
        match term.symbol() {
            None => divisor = num_integer::gcd(divisor, factor.checked_abs()?),
            Some(Symbol::PLUS) => pending.extend([(arg(0), factor), (arg(1), factor)]),
            Some(Symbol::MINUS) => {
                pending.extend([(arg(0), factor), (arg(1), factor.checked_neg()?)])
            }
            Some(Symbol::TIMES) => {
                let (known, other) = [(0, 1), (1, 0)]
                    .iter()
                    .find_map(|it| Some((env.as_integer(arg(it.0))?, arg(it.1))))?;
                pending.push((other, factor.checked_mul(known)?));
            }
            Some(_) => rest = rest.checked_sub(factor.checked_mul(env.as_integer(term)?)?)?,
        }
    }
    Some(rest.checked_rem(divisor)? == 0)
}
