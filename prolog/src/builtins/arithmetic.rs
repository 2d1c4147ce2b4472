//! Evaluation, and the predicates on numbers.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Env, Error, Number, Outcome, Result, Table};
use crate::term::{Kind, Symbol, Terms, Value};

pub(super) const TABLE: Table = &[
    ("is", 2, |env, args| {
        let value = env.evaluate(args[1])?;
        env.unify_number(args[0], &value)
    }),
    ("<", 2, |env, args| Ok(compare(env, args)?.is_some_and(Ordering::is_lt).into())),
    (">", 2, |env, args| Ok(compare(env, args)?.is_some_and(Ordering::is_gt).into())),
    ("=<", 2, |env, args| Ok(compare(env, args)?.is_some_and(Ordering::is_le).into())),
    (">=", 2, |env, args| Ok(compare(env, args)?.is_some_and(Ordering::is_ge).into())),
    ("=:=", 2, |env, args| Ok(compare(env, args)?.is_some_and(Ordering::is_eq).into())),
    ("=\\=", 2, |env, args| Ok(compare(env, args)?.is_none_or(Ordering::is_ne).into())),
    ("succ", 2, succ),
    ("plus", 3, plus),
    ("between", 3, between),
    ("$between", 3, between),
];

impl Env<'_> {
    /// The value of a resolved expression, as `is/2` finds it.
    #[inline]
    pub fn evaluate(&mut self, expression: Value) -> Result<Number> {
        match self.small_value(expression, 4) {
            Some(value) => Ok(Number::Int(value)),
            None => self.fold_expression(expression, Self::evaluate_leaf, Self::apply),
        }
    }

    /// The value of a shallow sum, difference or product that keeps to 64 bits. Most expressions are that.
    fn small_value(&self, expression: Value, depth: u8) -> Option<i64> {
        let operation = match expression.symbol()? {
            Symbol::PLUS => i64::checked_add,
            Symbol::MINUS => i64::checked_sub,
            Symbol::TIMES => i64::checked_mul,
            _ => return self.as_integer(expression),
        };
        let operand =
            |index| self.small_value(self.heap.arg(expression, index), depth.checked_sub(1)?);
        operation(operand(0)?, operand(1)?)
    }

    /// Works an expression out from its leaves, the last argument first as SWI-Prolog does.
    pub(super) fn fold_expression<T>(
        &mut self,
        expression: Value,
        mut leaf: impl FnMut(&mut Self, Value) -> Result<T>,
        mut apply: impl FnMut(&mut Self, Symbol, &[T]) -> Result<T>,
    ) -> Result<T> {
        let mut pending = SmallVec::<[(Value, usize); 8]>::new();
        let mut values = SmallVec::<[T; 8]>::new();
        pending.push((expression, 0));
        while let Some((term, done)) = pending.pop() {
            let Some(symbol) = term.symbol().filter(|&it| term.arity() > 0 && it != Symbol::CONS)
            else {
                values.push(leaf(self, term)?);
                continue;
            };
            if done < term.arity() {
                pending.push((term, done + 1));
                pending.push((self.heap.arg(term, term.arity() - 1 - done), 0));
                continue;
            }
            self.charge(1 + done / 4)?;
            let first = values.len() - done;
            values[first..].reverse();
            let value = apply(self, symbol, &values[first..])?;
            values.truncate(first);
            values.push(value);
        }
        values.pop().ok_or(Error::Instantiation)
    }

    pub(super) fn evaluate_leaf(&mut self, term: Value) -> Result<Number> {
        if let Some(number) = self.as_number(term)? {
            return Ok(number);
        }
        let symbol = term.symbol().ok_or(Error::Instantiation)?;
        let character = match self.kind(term) {
            Some(Kind::Name) => return self.apply(symbol, &[]),
            Some(Kind::String) => self.character_of(term),
            None if self.heap.arg(term, 1) == Value::NIL => {
                let item = self.heap.arg(term, 0);
                let character = item.symbol().and_then(|it| self.symbols.as_character(it));
                Some(character.ok_or_else(|| self.type_error("character", item))?)
            }
            None => None,
            _ => return Err(self.type_error("evaluable", term)),
        };
        let code = character.map(|it| Number::Int(u32::from(it).into()));
        code.ok_or_else(|| self.error("type_error", &[], &[Value::NIL, term]))
    }

    #[inline]
    pub(super) fn unify_number(&mut self, term: Value, number: &Number) -> Result {
        let number = self.number(number);
        self.unify(term, number)
    }

    pub(super) fn whole_argument(&mut self, term: Value) -> Result<Number> {
        let number = self.as_number(term)?.filter(|it| !it.is_float());
        number.ok_or_else(|| self.type_error("integer", term))
    }

    fn optional_whole(&mut self, term: Value) -> Result<Option<Number>> {
        if term.is_var() { Ok(None) } else { self.whole_argument(term).map(Some) }
    }
}

#[inline]
fn compare(env: &mut Env<'_>, args: &[Value]) -> Result<Option<Ordering>> {
    if let (Some(left), Some(right)) = (env.as_integer(args[0]), env.as_integer(args[1])) {
        return Ok(Some(left.cmp(&right)));
    }
    Ok(env.evaluate(args[0])?.compare(&env.evaluate(args[1])?))
}

fn succ(env: &mut Env<'_>, args: &[Value]) -> Result {
    env.optional_natural(args[0])?;
    if env.optional_natural(args[1])? == Some(0) {
        return Ok(Outcome::False);
    }
    let one = env.integer(1);
    plus(env, &[args[0], one, args[1]])
}

fn plus(env: &mut Env<'_>, args: &[Value]) -> Result {
    let (left, right) = (env.optional_whole(args[0])?, env.optional_whole(args[1])?);
    let (unknown, function, operands) = match (left, right, env.optional_whole(args[2])?) {
        (Some(left), Some(right), _) => (args[2], Symbol::PLUS, [left, right]),
        (Some(left), None, Some(sum)) => (args[1], Symbol::MINUS, [sum, left]),
        (None, Some(right), Some(sum)) => (args[0], Symbol::MINUS, [sum, right]),
        _ => return Err(Error::Instantiation),
    };
    let value = env.apply(function, &operands)?;
    env.unify_number(unknown, &value)
}

fn between(env: &mut Env<'_>, args: &[Value]) -> Result {
    let low = env.whole_argument(args[0])?;
    let high = match env.name(args[1]) {
        Some("inf" | "infinite") if args[1].is_constant() => Number::Float(f64::INFINITY),
        _ => env.whole_argument(args[1])?,
    };
    if let Some(value) = env.optional_whole(args[2])? {
        let is_ordered = |a: &Number, b: &Number| a.compare(b).is_some_and(Ordering::is_le);
        return Ok((is_ordered(&low, &value) && is_ordered(&value, &high)).into());
    }
    match low.compare(&high) {
        Some(Ordering::Greater) => Ok(Outcome::False),
        Some(Ordering::Equal) if !high.is_float() => env.unify(args[2], args[0]),
        _ => {
            let next = env.apply(Symbol::PLUS, &[low, Number::Int(1)])?;
            let range = [env.number(&next), args[1], args[2]];
            let branches = [env.equals(args[2], args[0]), env.term("$between", &range)];
            Ok(Outcome::Becomes(env.heap.compound(Symbol::OR, &branches)))
        }
    }
}
