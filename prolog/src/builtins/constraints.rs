//! Constraints on integers, as in CLP(FD). Each is looked at alone, and is undecided until enough of
//! its variables are bound. Only labelling, in `library/clpfd.pl`, takes them together.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::equation::Linear;
use super::{Env, Error, Number, Outcome, Result, Solved, Table};
use crate::term::{Symbol, Terms, Value};

pub(super) const TABLE: Table = &[
    ("#=", 2, equate),
    ("#\\=", 2, |env, args| relate(env, args, Ordering::is_ne)),
    ("#<", 2, |env, args| relate(env, args, Ordering::is_lt)),
    ("#>", 2, |env, args| relate(env, args, Ordering::is_gt)),
    ("#=<", 2, |env, args| relate(env, args, Ordering::is_le)),
    ("#>=", 2, |env, args| relate(env, args, Ordering::is_ge)),
    ("in", 2, is_in),
    ("$all_different", 1, all_different),
    ("$range", 4, range),
];

enum Difference {
    Linear(Linear),
    NotLinear,
    /// It has a part with no integer value, such as `1 // 0`.
    Undefined,
}

fn difference(env: &mut Env<'_>, left: Value, right: Value) -> Result<Difference> {
    let (whole, mut is_undefined) = (env.heap.compound(Symbol::MINUS, &[left, right]), false);
    let leaf = |env: &mut Env<'_>, term: Value| match env.as_number(term)? {
        Some(number) if !number.is_float() => Ok(Linear::constant(number)),
        _ if term.is_var() => Ok(Linear::variable(term)),
        _ => Err(env.domain_error("clpfd_expression", term)),
    };
    let apply = |env: &mut Env<'_>, function, args: &[Linear]| {
        match (env.symbols.text(function), args) {
            ("#" | "?", [only]) => return Ok(only.clone()),
            ("-" | "abs" | "sign" | "\\" | "msb" | "lsb" | "popcount", [_]) => {}
            ("<<" | ">>" | "/\\" | "\\/" | "xor", [_, _]) => {}
            (
                "+" | "-" | "*" | "/" | "//" | "div" | "mod" | "rem" | "^" | "min" | "max",
                [_, _],
            ) => {}
            _ => {
                let name = env.symbols.describe(function);
                return Err(Error::Unsupported(format!("`{name}` in a constraint").into()));
            }
        }
        match env.combine(function, args) {
            Ok(linear) if !linear.offset.is_float() => Ok(linear),
            other => {
                is_undefined = !matches!(other, Err(Error::Instantiation));
                Err(Error::Instantiation)
            }
        }
    };
    match env.fold_expression(whole, leaf, apply) {
        Ok(mut linear) => {
            linear.terms.retain(|it| it.1 != Number::Int(0));
            Ok(Difference::Linear(linear))
        }
        Err(Error::Instantiation) if is_undefined => Ok(Difference::Undefined),
        Err(Error::Instantiation) => Ok(Difference::NotLinear),
        Err(error) => Err(error),
    }
}

fn decide(difference: &Difference, test: fn(Ordering) -> bool) -> Outcome {
    match difference {
        Difference::Linear(linear) if linear.terms.is_empty() => {
            linear.offset.compare(&Number::Int(0)).is_some_and(test).into()
        }
        Difference::Undefined => Outcome::False,
        _ => Outcome::Undecided,
    }
}

fn relate(env: &mut Env<'_>, args: &[Value], test: fn(Ordering) -> bool) -> Result {
    Ok(decide(&difference(env, args[0], args[1])?, test))
}

fn equate(env: &mut Env<'_>, args: &[Value]) -> Result {
    if args[0].is_var() && args[1].is_var() {
        return env.unify(args[0], args[1]);
    }
    let difference = difference(env, args[0], args[1])?;
    let Difference::Linear(linear) = &difference else {
        return Ok(decide(&difference, Ordering::is_eq));
    };
    match env.root(linear) {
        Solved::Never => Ok(Outcome::False),
        Solved::Once(unknown, value) => env.unify(unknown, value),
        Solved::Unknown => Ok(decide(&difference, Ordering::is_eq)),
    }
}

/// The intervals of a domain such as `1..3 \/ 7 \/ 9..sup`, without the empty ones.
fn intervals(env: &mut Env<'_>, domain: Value) -> Result<Vec<[Number; 2]>> {
    let bound = |env: &mut Env<'_>, term: Value| match (env.as_number(term)?, env.name(term)) {
        (Some(number), _) if !number.is_float() => Ok(number),
        (_, Some("inf")) => Ok(Number::Float(f64::NEG_INFINITY)),
        (_, Some("sup")) => Ok(Number::Float(f64::INFINITY)),
        _ if term.is_var() => Err(Error::Instantiation),
        _ => Err(env.domain_error("clpfd_domain", domain)),
    };
    let (mut pending, mut found) = (vec![domain], Vec::new());
    while let Some(part) = pending.pop() {
        env.charge(1)?;
        let (low, high) = match (env.name(part), part.arity()) {
            (Some("\\/"), 2) => {
                pending.extend(env.heap.args(part));
                continue;
            }
            (Some(".."), 2) => (env.heap.arg(part, 0), env.heap.arg(part, 1)),
            _ => (part, part),
        };
        let (low, high) = (bound(env, low)?, bound(env, high)?);
        found.extend((low.compare(&high) != Some(Ordering::Greater)).then_some([low, high]));
    }
    Ok(found)
}

fn is_in(env: &mut Env<'_>, args: &[Value]) -> Result {
    let intervals = intervals(env, args[1])?;
    match &intervals[..] {
        [] if args[0].is_var() => Ok(Outcome::False),
        [[low, high]] if args[0].is_var() && low == high => env.unify_number(args[0], low),
        _ if args[0].is_var() => Ok(Outcome::Undecided),
        _ => {
            let value = env.whole_argument(args[0])?;
            let is_beyond = |bound, side| value.compare(bound) == Some(side);
            let mut inside = intervals.iter().filter(|[low, _]| !is_beyond(low, Ordering::Less));
            Ok(inside.any(|[_, high]| !is_beyond(high, Ordering::Greater)).into())
        }
    }
}

fn all_different(env: &mut Env<'_>, args: &[Value]) -> Result {
    let (mut seen, mut outcome) = (rustc_hash::FxHashSet::default(), Outcome::True);
    for item in env.list_argument(args[0])? {
        if item.is_var() {
            outcome = Outcome::Undecided;
        } else {
            env.whole_argument(item)?;
        }
        if !seen.insert(item) {
            return Ok(Outcome::False);
        }
    }
    Ok(outcome)
}

/// `terms + offset =< 0`. What does not fit 64 bits is left out, which only widens a range.
struct Inequality {
    terms: Vec<(Value, i128)>,
    offset: i128,
}

fn small(number: &Number) -> Option<i128> {
    if let Number::Int(value) = *number { Some(value.into()) } else { None }
}

/// What a waiting goal says about bounds.
fn inequalities(env: &mut Env<'_>, goal: Value, all: &mut Vec<Inequality>) -> Result<()> {
    // Each with the sign that it gives the difference, and the room that it leaves to 0.
    let sides: &[(i128, i128)] = match (env.name(goal), goal.arity()) {
        (Some("#="), 2) => &[(1, 0), (-1, 0)],
        (Some("#=<"), 2) => &[(1, 0)],
        (Some("#<"), 2) => &[(1, 1)],
        (Some("#>="), 2) => &[(-1, 0)],
        (Some("#>"), 2) => &[(-1, 1)],
        (Some("in"), 2) => {
            let intervals = intervals(env, env.heap.arg(goal, 1))?;
            for (end, sign) in [(0, -1), (1, 1)] {
                let ends = intervals.iter().map(|it| Some(sign * small(&it[end])?));
                let furthest = ends.collect::<Option<Vec<_>>>().and_then(|it| it.into_iter().max());
                let terms = vec![(env.heap.arg(goal, 0), sign)];
                all.extend(furthest.map(|bound| Inequality { terms, offset: -bound }));
            }
            return Ok(());
        }
        _ => return Ok(()),
    };
    if let Difference::Linear(linear) =
        difference(env, env.heap.arg(goal, 0), env.heap.arg(goal, 1))?
    {
        all.extend(sides.iter().filter_map(|(sign, room)| {
            let terms = linear.terms.iter().map(|it| Some((it.0, sign * small(&it.1)?)));
            let offset = sign * small(&linear.offset)? + room;
            Some(Inequality { terms: terms.collect::<Option<_>>()?, offset })
        }));
    }
    Ok(())
}

/// `'$range'(Goals, X, Low, High)`: bounds of `X` that follow from the goals that are linear.
fn range(env: &mut Env<'_>, args: &[Value]) -> Result {
    if !args[1].is_var() {
        return Ok((env.heap.unify(args[2], args[1]) && env.heap.unify(args[3], args[1])).into());
    }
    let mut all = Vec::new();
    for goal in env.list_argument(args[0])? {
        inequalities(env, goal, &mut all)?;
    }
    // The most that a variable, or with `false` its negation, can be.
    let mut most = FxHashMap::<(Value, bool), i64>::default();
    for _ in 0..=2 * all.len() {
        let mut has_narrowed = false;
        for Inequality { terms, offset } in &all {
            env.charge(1 + terms.len() * terms.len() / 4)?;
            for &(variable, slope) in terms {
                let mut others = terms.iter().filter(|it| it.0 != variable);
                let room = others.try_fold(-offset, |room, &(other, slope)| {
                    room.checked_add(slope.abs() * i128::from(*most.get(&(other, slope < 0))?))
                });
                let bound = room.and_then(|room| i64::try_from(room.div_euclid(slope.abs())).ok());
                let key = (variable, slope > 0);
                if let Some(bound) = bound.filter(|it| most.get(&key).is_none_or(|old| it < old)) {
                    most.insert(key, bound);
                    has_narrowed = true;
                }
            }
        }
        if !has_narrowed {
            break;
        }
    }
    let bound = |side| most.get(&(args[1], side)).copied().ok_or(Error::Instantiation);
    let (low, high) = (env.integer(bound(false)?.saturating_neg()), env.integer(bound(true)?));
    Ok((env.heap.unify(args[2], low) && env.heap.unify(args[3], high)).into())
}
