//! The standard order of terms, and sorting by it.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Env, Result, Table};
use crate::term::{Cell, Kind, Symbol, Terms, Value};

pub(super) const TABLE: Table = &[
    ("==", 2, |env, args| Ok(env.are_identical(args[0], args[1])?.into())),
    ("\\==", 2, |env, args| Ok((!env.are_identical(args[0], args[1])?).into())),
    ("@<", 2, |env, args| Ok(env.compare(args[0], args[1])?.is_lt().into())),
    ("@>", 2, |env, args| Ok(env.compare(args[0], args[1])?.is_gt().into())),
    ("@=<", 2, |env, args| Ok(env.compare(args[0], args[1])?.is_le().into())),
    ("@>=", 2, |env, args| Ok(env.compare(args[0], args[1])?.is_ge().into())),
    ("compare", 3, compare),
    ("sort", 2, |env, args| sort(env, args, Ordering::Less, true, |_, item| Ok(item))),
    ("msort", 2, |env, args| sort(env, args, Ordering::Less, false, |_, item| Ok(item))),
    ("keysort", 2, |env, args| {
        sort(env, args, Ordering::Less, false, |env, item| match item.symbol() {
            Some(Symbol::MINUS) => Ok(env.heap.arg(item, 0)),
            _ => Err(env.type_error("pair", item)),
        })
    }),
    ("sort", 4, sort_on_key),
];

impl Env<'_> {
    #[inline]
    pub fn are_identical(&mut self, left: Value, right: Value) -> Result<bool> {
        if left.arity() == 0 || right.arity() == 0 {
            return Ok(left == right);
        }
        Ok(self.first_difference(left, right)?.is_none())
    }

    /// The leftmost subterms that differ in their functors, or as variables.
    fn first_difference(&mut self, left: Value, right: Value) -> Result<Option<(Value, Value)>> {
        let mut pending = SmallVec::<[(Value, Value); 8]>::from_elem((left, right), 1);
        while let Some((left, right)) = pending.pop() {
            if left == right {
                continue;
            }
            if left.is_var() || left.symbol() != right.symbol() {
                return Ok(Some((left, right)));
            }
            self.charge(1 + left.arity() / 8)?;
            pending.extend(self.heap.args(left).zip(self.heap.args(right)).rev());
        }
        Ok(None)
    }

    fn compare(&mut self, left: Value, right: Value) -> Result<Ordering> {
        let Some((left, right)) = self.first_difference(left, right)? else {
            return Ok(Ordering::Equal);
        };
        if let (Some(left), Some(right)) = (self.as_integer(left), self.as_integer(right)) {
            return Ok(left.cmp(&right));
        }
        if let (Some(left), Some(right)) = (self.as_number(left)?, self.as_number(right)?) {
            return Ok(left.standard_order(&right));
        }
        let text = |term: Value| term.symbol().map_or("", |it| self.symbols.text(it));
        let key = |term: Value| (self.rank(term), term.arity(), text(term));
        let (order, length) = (key(left).cmp(&key(right)), text(left).len().min(text(right).len()));
        self.charge(length / 256)?;
        Ok(order)
    }

    fn rank(&self, term: Value) -> (u8, u32) {
        match (term.cell(), self.kind(term)) {
            (Cell::Var(cell), _) => (0, cell),
            (_, Some(Kind::FormVariable)) => (1, 0),
            (_, Some(Kind::Integer | Kind::Float)) => (2, 0),
            (_, Some(Kind::String)) => (3, 0),
            (_, Some(Kind::Nil)) => (4, 0),
            (_, Some(Kind::Name) | None) => (5, 0),
        }
    }
}

fn compare(env: &mut Env<'_>, args: &[Value]) -> Result {
    if !args[0].is_var() && !matches!(env.atom_argument(args[0])?, "<" | "=" | ">") {
        return Err(env.domain_error("order", args[0]));
    }
    let sign = match env.compare(args[1], args[2])? {
        Ordering::Less => '<',
        Ordering::Equal => '=',
        Ordering::Greater => '>',
    };
    let sign = Value::constant(env.symbols.character(sign, true));
    env.unify(args[0], sign)
}

fn sort_on_key(env: &mut Env<'_>, args: &[Value]) -> Result {
    let path = match args[0].symbol() {
        Some(Symbol::CONS) => env.list_argument(args[0])?,
        _ => match env.integer_argument(args[0])? {
            ..0 => return Err(env.domain_error("not_less_than_one", args[0])),
            0 => Vec::new(),
            1.. => vec![args[0]],
        },
    };
    let (direction, is_strict) = match env.atom_argument(args[1])? {
        "@<" | "<" => (Ordering::Less, true),
        "@=<" | "=<" => (Ordering::Less, false),
        "@>" | ">" => (Ordering::Greater, true),
        "@>=" | ">=" => (Ordering::Greater, false),
        _ => return Err(env.domain_error("order", args[1])),
    };
    sort(env, &args[2..], direction, is_strict, |env, item| {
        path.iter().try_fold(item, |term, &number| match env.natural_argument(number)? {
            _ if term.arity() == 0 => Err(env.type_error("compound", term)),
            index @ 1.. if index <= term.arity() => Ok(env.heap.arg(term, index - 1)),
            _ => Err(env.error("existence_error", &["argument"], &[number, term])),
        })
    })
}

/// A merge sort of our own, since a comparison can run out of steps, and since integers that round to
/// the same float make the order less than total, at which the standard sort may panic.
fn sort(
    env: &mut Env<'_>,
    args: &[Value],
    direction: Ordering,
    is_strict: bool,
    key: impl Fn(&mut Env<'_>, Value) -> Result<Value>,
) -> Result {
    let items = env.list_argument(args[0])?.into_iter();
    let mut items = items.map(|it| Ok((key(env, it)?, it))).collect::<Result<Vec<_>>>()?;
    let (mut merged, mut width) = (Vec::with_capacity(items.len()), 1);
    while width < items.len() {
        env.charge(items.len() / 2)?;
        for runs in items.chunks(2 * width) {
            let (mut left, mut right) = runs.split_at(width.min(runs.len()));
            while let (Some(first), Some(second)) = (left.first(), right.first()) {
                let is_second = env.compare(second.0, first.0)? == direction;
                merged.extend(if is_second { &mut right } else { &mut left }.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut items, &mut merged);
        merged.clear();
        width *= 2;
    }
    let mut sorted = Vec::with_capacity(items.len());
    for (index, &(key, item)) in items.iter().enumerate() {
        if !is_strict || index == 0 || !env.are_identical(items[index - 1].0, key)? {
            sorted.push(item);
        }
    }
    env.unify_list(args[1], &sorted)
}
