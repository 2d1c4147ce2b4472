//! `is`, comparisons, and the predicates on integers.

use std::cmp::Ordering;

use super::{Goal, Outcome, either};
use crate::caveat::Cause;
use crate::search::Store;
use crate::term::{Kind, Symbol, Terms, Value};

#[derive(Clone, Copy, Debug)]
enum Number {
    Int(i128),
    Float(f64),
}

use Number::{Float, Int};

pub(super) fn run(store: &mut Store, goal: &Goal<'_>) -> Option<Outcome> {
    Some(either(match (goal.name, goal.args) {
        ("is", &[result, expression])
        | ("#=", &[result @ Value::Var(_), expression] | &[expression, result @ Value::Var(_)]) => {
            evaluate(store, expression).map(|number| store.equate_number(result, number))
        }
        (
            "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "#<" | "#>" | "#=<" | "#>=" | "#=" | "#\\=",
            &[left, right],
        ) => compare(store, goal.name, left, right),
        ("succ", &[before, after]) => Ok(match (store.integer(before), store.integer(after)) {
            (Some(before @ 0..), _) => store.equate_number(after, Int(i128::from(before) + 1)),
            (None, Some(after @ 1..)) => store.equate_number(before, Int((after - 1).into())),
            _ if before.is_var() && after.is_var() => Outcome::Wait,
            _ => Outcome::False,
        }),
        ("plus", &[left, right, sum]) => {
            let (result, name, args) = match (left, right) {
                (Value::Var(_), _) => (left, "-", [sum, right]),
                (_, Value::Var(_)) => (right, "-", [sum, left]),
                _ => (sum, "+", [left, right]),
            };
            let expression = store.goal(name, &args);
            evaluate(store, expression).map(|number| store.equate_number(result, number))
        }
        ("between", &[low, high, value]) => Ok(between(store, low, high, value, goal.is_final)),
        _ => return None,
    }))
}

impl Store {
    fn equate_number(&mut self, term: Value, number: Number) -> Outcome {
        let symbol = match number {
            Int(value) => self.symbols.intern(Kind::Integer, &value.to_string(), 0),
            Float(value) => self.symbols.float(value),
        };
        // A new number takes room in the symbol table.
        self.heap.spend(4);
        self.equate(term, Value::constant(symbol))
    }
}

impl Number {
    fn as_float(self) -> f64 {
        match self {
            Int(value) => value as f64,
            Float(value) => value,
        }
    }

    fn order(self, other: Number) -> Ordering {
        match (self, other) {
            (Int(left), Int(right)) => left.cmp(&right),
            _ => self.as_float().partial_cmp(&other.as_float()).unwrap_or(Ordering::Less),
        }
    }
}

fn compare(store: &mut Store, name: &str, left: Value, right: Value) -> Result<Outcome, Outcome> {
    let order = evaluate(store, left)?.order(evaluate(store, right)?);
    Ok(Outcome::from(match name.trim_start_matches('#') {
        "<" => order.is_lt(),
        ">" => order.is_gt(),
        "=<" => order.is_le(),
        ">=" => order.is_ge(),
        "=:=" | "=" => order.is_eq(),
        _ => order.is_ne(),
    }))
}

fn between(store: &mut Store, low: Value, high: Value, value: Value, is_final: bool) -> Outcome {
    let is_endless =
        high.symbol().is_some_and(|high| matches!(store.symbols.text(high), "inf" | "infinite"));
    let (first, last) =
        match (store.integer(low), store.integer(high).or(is_endless.then_some(i64::MAX))) {
            (Some(first), Some(last)) => (first, last),
            _ if low.is_var() || high.is_var() => return Outcome::Wait,
            _ => return Outcome::False,
        };
    if !value.is_var() || first > last {
        return store.integer(value).is_some_and(|value| (first..=last).contains(&value)).into();
    } else if first == last {
        return store.equate(value, low);
    } else if !is_final {
        return Outcome::Wait;
    }
    let next = store.new_integer(first + 1);
    let branches = [
        store.heap.compound(Symbol::EQUALS, &[value, low]),
        store.goal("between", &[next, high, value]),
    ];
    Outcome::Becomes(store.heap.compound(Symbol::OR, &branches))
}

fn too_large() -> Outcome {
    Outcome::Unsupported(Cause::LeftOut("an integer of more than 127 bits".into()))
}

fn evaluate(store: &mut Store, expression: Value) -> Result<Number, Outcome> {
    let mut pending = smallvec::SmallVec::<[(Value, bool); 8]>::from_elem((expression, false), 1);
    let mut values = smallvec::SmallVec::<[Number; 4]>::new();
    while let Some((term, has_arguments)) = pending.pop() {
        let symbol = term.symbol().ok_or(Outcome::Wait)?;
        if term.arity() > 0 && !has_arguments {
            pending.push((term, true));
            pending.extend(store.heap.args(term).rev().map(|arg| (arg, false)));
            store.heap.spend(1).then_some(()).ok_or(Outcome::False)?;
            continue;
        }
        let (text, first) = (store.symbols.text(symbol), values.len() - term.arity());
        let value = match store.symbols.kind(symbol) {
            Kind::Integer => Int(text.parse().map_err(|_| too_large())?),
            Kind::Float => Float(text.parse().unwrap_or(f64::NAN)),
            Kind::Name => apply(text, &values[first..])?,
            _ => return Err(Outcome::False),
        };
        values.truncate(first);
        values.push(value);
    }
    values.pop().ok_or(Outcome::False)
}

fn apply(name: &str, args: &[Number]) -> Result<Number, Outcome> {
    let exact = |value: Option<i128>| value.map(Int).ok_or_else(too_large);
    let whole = |value: f64| exact((value.abs() < 1e38).then_some(value as i128));
    let float = |index: usize| args[index].as_float();
    let real = match (name, args) {
        ("//" | "mod" | "rem" | "div" | "/", [_, Int(0)]) => return Err(Outcome::False),
        ("+", &[Int(a), Int(b)]) => return exact(a.checked_add(b)),
        ("-", &[Int(a), Int(b)]) => return exact(a.checked_sub(b)),
        ("*", &[Int(a), Int(b)]) => return exact(a.checked_mul(b)),
        ("//", &[Int(a), Int(b)]) => return exact(a.checked_div(b)),
        ("/", &[Int(a), Int(b)]) if a.checked_rem(b) == Some(0) => return exact(a.checked_div(b)),
        ("rem", &[Int(a), Int(b)]) => return exact(a.checked_rem(b)),
        ("mod", &[Int(a), Int(b)]) => return exact(modulo(a, b)),
        ("div", &[Int(a), Int(b)]) => {
            return exact(modulo(a, b).and_then(|rest| a.checked_sub(rest)?.checked_div(b)));
        }
        ("^" | "**", &[Int(a), Int(b @ 0..)]) => {
            return exact(u32::try_from(b).ok().and_then(|b| a.checked_pow(b)));
        }
        (">>", &[Int(a), Int(b @ 0..)]) => return Ok(Int(a >> b.min(127))),
        ("<<", &[Int(a), Int(b @ 0..)]) => {
            return exact(2i128.checked_pow(b.min(128) as u32).and_then(|b| a.checked_mul(b)));
        }
        ("/\\", &[Int(a), Int(b)]) => return Ok(Int(a & b)),
        ("\\/", &[Int(a), Int(b)]) => return Ok(Int(a | b)),
        ("xor", &[Int(a), Int(b)]) => return Ok(Int(a ^ b)),
        ("gcd", &[Int(a), Int(b)]) => {
            return exact(i128::try_from(gcd(a.unsigned_abs(), b.unsigned_abs())).ok());
        }
        ("-", &[Int(a)]) => return exact(a.checked_neg()),
        ("abs", &[Int(a)]) => return exact(a.checked_abs()),
        ("sign", &[Int(a)]) => return Ok(Int(a.signum())),
        ("+", &[a]) | ("integer" | "round" | "truncate" | "floor" | "ceiling", &[a @ Int(_)]) => {
            return Ok(a);
        }
        ("min" | "max", &[a, b]) => {
            return Ok(if a.order(b).is_le() == (name == "min") { a } else { b });
        }
        ("integer" | "round", [_]) => return whole(float(0).round()),
        ("truncate", [_]) => return whole(float(0).trunc()),
        ("floor", [_]) => return whole(float(0).floor()),
        ("ceiling", [_]) => return whole(float(0).ceil()),
        ("+", [_, _]) => float(0) + float(1),
        ("-", [_, _]) => float(0) - float(1),
        ("*", [_, _]) => float(0) * float(1),
        ("/", [_, _]) => float(0) / float(1),
        ("^" | "**", [_, _]) => float(0).powf(float(1)),
        ("-", [_]) => -float(0),
        ("abs", [_]) => float(0).abs(),
        ("sign", [_]) => float(0).signum(),
        ("float", [_]) => float(0),
        ("float_integer_part", [_]) => float(0).trunc(),
        ("float_fractional_part", [_]) => float(0).fract(),
        ("sqrt", [_]) => float(0).sqrt(),
        ("exp", [_]) => float(0).exp(),
        ("log", [_]) => float(0).ln(),
        ("sin", [_]) => float(0).sin(),
        ("cos", [_]) => float(0).cos(),
        ("pi", []) => std::f64::consts::PI,
        ("e", []) => std::f64::consts::E,
        (_, []) | ("//" | "mod" | "rem" | "div", _) => return Err(Outcome::False),
        _ => {
            return Err(Outcome::Unsupported(Cause::LeftOut(format!(
                "the function `{name}/{}`",
                args.len()
            ))));
        }
    };
    if real.is_finite() { Ok(Float(real)) } else { Err(Outcome::False) }
}

/// The remainder with the sign of the divisor.
fn modulo(a: i128, b: i128) -> Option<i128> {
    a.checked_rem(b).map(|rest| if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest })
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
