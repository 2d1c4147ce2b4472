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

/// An equation `Factor1 * Unknown1 + Factor2 * Unknown2 + … = Sum`.
struct Linear {
    terms: Vec<Summand>,
    sum: i64,
}

struct Summand {
    unknown: Value,
    factor: i64,
}

impl Linear {
    fn of(env: &Env<'_>, result: Value, expression: Value) -> Option<Linear> {
        let mut linear = Linear { terms: Vec::new(), sum: env.as_integer(result)? };
        let mut pending = vec![(expression, 1i64)];
        while let Some((term, factor)) = pending.pop() {
            let arg = |index| env.heap.arg(term, index);
            match term.symbol() {
                None => linear.terms.push(Summand { unknown: term, factor }),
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
                Some(_) if term.arity() == 2 && env.name(term) == Some("<<") => {
                    let places = u32::try_from(env.as_integer(arg(1))?).ok()?;
                    pending.push((arg(0), factor.checked_mul(2i64.checked_pow(places)?)?));
                }
                Some(_) => {
                    linear.sum =
                        linear.sum.checked_sub(factor.checked_mul(env.as_integer(term)?)?)?
                }
            }
        }
        Some(linear)
    }
}

/// Whether the common divisor of the unknowns' factors divides what they have to add up to, if the
/// expression is linear. With it, digits are found one by one from the right.
fn is_divisible(env: &Env<'_>, result: Value, expression: Value) -> Option<bool> {
    let linear = Linear::of(env, result, expression)?;
    let mut divisor = 0;
    for summand in &linear.terms {
        divisor = num_integer::gcd(divisor, summand.factor.checked_abs()?);
    }
    Some(linear.sum.checked_rem(divisor)? == 0)
}

/// Binds the unknowns of a goal such as `136 is High * 16 + Low` to the digits of its result. That is
/// only the likeliest of its solutions. The caller undoes the heap if it fails.
pub fn split_into_digits(env: &mut Env<'_>, goal: Value) -> bool {
    if goal.arity() != 2 || env.name(goal) != Some("is") {
        return false;
    }
    let Some(mut linear) = Linear::of(env, env.heap.arg(goal, 0), env.heap.arg(goal, 1)) else {
        return false;
    };
    linear.terms.sort_by_key(|summand| std::cmp::Reverse(summand.factor));
    let is_positional = linear.terms.len() > 1
        && linear
            .terms
            .windows(2)
            .all(|pair| pair[0].factor > pair[1].factor && pair[1].factor > 0);
    if !is_positional || linear.sum < 0 {
        return false;
    }
    for Summand { unknown, factor } in linear.terms {
        let digit = env.integer(linear.sum / factor);
        linear.sum %= factor;
        if !env.heap.unify(unknown, digit) {
            return false;
        }
    }
    linear.sum == 0
}
