//! Comparing, testing, building and taking apart terms.

use std::cmp::Ordering;

use super::{Goal, Outcome, either};
use crate::search::Store;
use crate::term::{Kind, Symbol, Terms, Value};

pub(super) fn run(store: &mut Store, goal: &Goal<'_>) -> Option<Outcome> {
    let in_the_end = |holds: bool| if goal.is_final { holds.into() } else { Outcome::Wait };
    Some(match (goal.name, goal.args) {
        ("true" | "otherwise", []) => Outcome::True,
        ("fail" | "false", []) => Outcome::False,
        ("unify_with_occurs_check", &[left, right]) => store.equate(left, right),
        (name @ ("==" | "\\==" | "\\=" | "dif"), &[left, right]) => {
            match store.heap.identical(left, right) {
                false if store.heap.unifiable(left, right) => {
                    in_the_end(matches!(name, "\\==" | "dif"))
                }
                is_same => (is_same == (name == "==")).into(),
            }
        }
        ("var", [Value::Var(_)]) => in_the_end(true),
        ("ground", &[term]) if !store.heap.is_ground(term) => in_the_end(false),
        ("ground", [_]) => Outcome::True,
        ("is_list", &[term]) => match store.items(term) {
            Err(Outcome::Wait) => in_the_end(false),
            items => items.is_ok().into(),
        },
        (name, &[term]) => match has_type(name, store.kind_of(term))? {
            // In Prolog the parser would have bound it, so to fail here could lose sentences.
            _ if term.is_var() && name != "nonvar" => Outcome::Wait,
            _ if term.is_var() => in_the_end(false),
            holds => holds.into(),
        },
        ("=..", &[term, list]) => either(univ(store, term, list)),
        ("functor", &[term, name, arity]) => functor(store, term, name, arity),
        ("arg", &[number, term, arg]) => match store.integer(number) {
            _ if term.is_var() || number.is_var() && !goal.is_final => Outcome::Wait,
            Some(number) if (1..=term.arity() as i64).contains(&number) => {
                store.equate(arg, store.heap.arg(term, number as usize - 1))
            }
            _ => {
                let rows = (0..term.arity())
                    .map(|index| vec![store.new_integer(index + 1), store.heap.arg(term, index)])
                    .collect();
                store.one_of(&[number, arg], rows)
            }
        },
        ("copy_term", &[term, copy]) if goal.is_final || store.heap.is_ground(term) => {
            let packed = store.heap.pack(&[term]);
            let fresh = store.heap.load(&packed).get(0);
            store.equate(copy, fresh)
        }
        ("copy_term", [_, _]) => Outcome::Wait,
        ("length", &[list, length]) => self::length(store, list, length),
        ("memberchk", &[item, list]) => {
            // A bare variable is a word or a form that Prolog's parser would have bound by now.
            let is_open = item.is_var() && store.items(list).is_ok();
            let member = store.goal("$member", &[item, list]);
            match is_open {
                true => Outcome::Becomes(member),
                false if item.is_var() && !goal.is_final => Outcome::Wait,
                false => Outcome::Becomes(store.goal("once", &[member])),
            }
        }
        ("@<" | "@>" | "@=<" | "@>=", &[left, right]) | ("compare", &[_, left, right]) => {
            let Some(order) = compare(store, left, right) else { return Some(Outcome::Wait) };
            let sign = ["<", "=", ">"][(order as i8 + 1) as usize];
            if goal.name != "compare" {
                return Some(goal.name.contains(sign).into());
            }
            let sign = Value::constant(store.symbols.atom(sign));
            store.equate(goal.args[0], sign)
        }
        (name @ ("sort" | "msort"), &[list, sorted]) => {
            either(sort(store, list, sorted, name == "sort"))
        }
        ("freeze", &[variable, _]) if variable.is_var() => in_the_end(true),
        ("freeze" | "when", &[_, inner]) => Outcome::Becomes(inner),
        _ => return None,
    })
}

/// A type test on a term that is no unbound variable. `kind` is `None` for a compound.
fn has_type(test: &str, kind: Option<Kind>) -> Option<bool> {
    use Kind::*;
    Some(match test {
        "var" => kind == Some(FormVariable),
        "nonvar" => kind != Some(FormVariable),
        "atom" => matches!(kind, Some(Name | Nil)),
        "number" => matches!(kind, Some(Integer | Float)),
        "integer" => kind == Some(Integer),
        "float" => kind == Some(Float),
        "string" => kind == Some(String),
        "atomic" => kind.is_some_and(|kind| kind != FormVariable),
        "compound" => kind.is_none(),
        "callable" => matches!(kind, None | Some(Name)),
        _ => return None,
    })
}

fn name_of(store: &mut Store, term: Value) -> Value {
    term.symbol()
        .filter(|_| term.arity() > 0)
        .map_or(term, |symbol| Value::constant(store.symbols.with_arity(symbol, 0)))
}

fn build(store: &mut Store, term: Value, name: Value, args: &[Value]) -> Outcome {
    let built = match (name.symbol(), store.kind_of(name), u16::try_from(args.len())) {
        (None, ..) => return Outcome::Wait,
        (_, Some(_), Ok(0)) => name,
        (Some(name), Some(Kind::Name), Ok(arity)) => {
            let functor = store.symbols.with_arity(name, arity);
            store.heap.compound(functor, args)
        }
        _ => return Outcome::False,
    };
    store.equate(term, built)
}

fn univ(store: &mut Store, term: Value, list: Value) -> Result<Outcome, Outcome> {
    if term.is_var() {
        let items = store.items(list)?;
        let (&name, args) = items.split_first().ok_or(Outcome::False)?;
        return Ok(build(store, term, name, args));
    }
    let items: Vec<Value> =
        std::iter::once(name_of(store, term)).chain(store.heap.args(term)).collect();
    let items = store.heap.list(&items, Value::NIL);
    Ok(store.equate(list, items))
}

fn functor(store: &mut Store, term: Value, name: Value, arity: Value) -> Outcome {
    if !term.is_var() {
        let (own_name, own_arity) = (name_of(store, term), store.new_integer(term.arity()));
        return (store.heap.unify(name, own_name) && store.heap.unify(arity, own_arity)).into();
    }
    match store.integer(arity) {
        _ if name.is_var() || arity.is_var() => Outcome::Wait,
        Some(arity @ 0..=0xFFFF) => {
            let args: Vec<Value> = (0..arity).map(|_| store.heap.variable()).collect();
            build(store, term, name, &args)
        }
        _ => Outcome::False,
    }
}

fn length(store: &mut Store, list: Value, length: Value) -> Outcome {
    let (items, end) = store.heap.list_items(list);
    if end == Value::NIL {
        let count = store.new_integer(items.len());
        return store.equate(length, count);
    }
    match store.integer(length).map(|length| length - items.len() as i64) {
        None if end.is_var() && length.is_var() => Outcome::Wait,
        Some(missing @ 0..) if end.is_var() && store.heap.spend(missing as u64 * 16) => {
            let rest: Vec<Value> = (0..missing).map(|_| store.heap.variable()).collect();
            let rest = store.heap.list(&rest, Value::NIL);
            store.equate(end, rest)
        }
        _ => Outcome::False,
    }
}

fn sort(
    store: &mut Store,
    list: Value,
    sorted: Value,
    drops_repeats: bool,
) -> Result<Outcome, Outcome> {
    let mut items = store.items(list)?;
    if !store.heap.is_ground(list) {
        return Err(Outcome::Wait);
    }
    items.sort_by(|&left, &right| compare(store, left, right).unwrap_or(Ordering::Equal));
    items.dedup_by(|left, right| drops_repeats && store.heap.identical(*left, *right));
    let items = store.heap.list(&items, Value::NIL);
    Ok(store.equate(sorted, items))
}

/// The standard order of terms, unless it depends on an unbound variable.
fn compare(store: &Store, left: Value, right: Value) -> Option<Ordering> {
    let key = |symbol: Symbol, term: Value| {
        let text = store.symbols.text(symbol);
        let (rank, number) = match store.kind_of(term) {
            Some(Kind::FormVariable) => (0, 0.0),
            Some(Kind::Integer | Kind::Float) => (1, text.parse().unwrap_or(0.0)),
            Some(Kind::Name | Kind::Nil) => (2, 0.0),
            Some(Kind::String) => (3, 0.0),
            None => (4, term.arity() as f64),
        };
        (rank, number, text)
    };
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        if left != right {
            let (left_key, right_key) = (key(left.symbol()?, left), key(right.symbol()?, right));
            let order = left_key
                .0
                .cmp(&right_key.0)
                .then(left_key.1.total_cmp(&right_key.1))
                .then(left_key.2.cmp(right_key.2));
            if order.is_ne() {
                return Some(order);
            }
            pending.extend(store.heap.args(left).zip(store.heap.args(right)).rev());
        }
    }
    Some(Ordering::Equal)
}
