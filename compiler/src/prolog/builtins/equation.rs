//! Solves an equation on integers that is linear in its one unknown, such as `47 = 10 * A + 7`.

use super::Number::{self, Int};
use super::{Env, Error, Result};
use crate::term::{Symbol, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solved {
    /// No integer is a solution.
    Never,
    /// The unknown, which is still unbound, and its only value.
    Once(Value, Value),
    /// It has no unknown or several, is not linear, has a float, or holds for every value.
    Unknown,
}

/// `slope * X + offset`.
struct Line {
    slope: Number,
    offset: Number,
}

impl Env<'_> {
    /// Solves `left = right` for two resolved expressions. The error is that of a part with no unknown.
    pub fn solve(&mut self, left: Value, right: Value) -> Result<Solved> {
        let (difference, mut unknown) = (self.heap.compound(Symbol::MINUS, &[left, right]), None);
        let leaf = |env: &mut Self, term: Value| match term {
            Value::Var(_) if *unknown.get_or_insert(term) == term => {
                Ok(Line { slope: Int(1), offset: Int(0) })
            }
            _ => Ok(Line { slope: Int(0), offset: env.evaluate_leaf(term)? }),
        };
        let line = match self.fold_expression(difference, leaf, Self::combine) {
            Err(Error::Instantiation) => return Ok(Solved::Unknown),
            line => line?,
        };
        let (Some(unknown), Some(slope), Some(offset)) =
            (unknown, line.slope.to_big(), line.offset.to_big())
        else {
            return Ok(Solved::Unknown);
        };
        Ok(match line.slope {
            Int(0) if line.offset == Int(0) => Solved::Unknown,
            Int(0) => Solved::Never,
            _ if Number::from(&offset % &slope) != Int(0) => Solved::Never,
            _ => Solved::Once(unknown, self.number(&(-offset / slope).into())),
        })
    }

    /// An instantiation error says that the result is no line.
    fn combine(&mut self, function: Symbol, args: &[Line]) -> Result<Line> {
        let is_flat = |line: &Line| line.slope == Int(0);
        let slope = match (self.symbols.text(function), args) {
            _ if args.iter().all(is_flat) => Int(0),
            ("+" | "-", [only]) => self.apply(function, std::slice::from_ref(&only.slope))?,
            ("+" | "-", [a, b]) => self.apply(function, &[a.slope.clone(), b.slope.clone()])?,
            ("*", [factor, line] | [line, factor]) if is_flat(factor) => {
                self.apply(function, &[factor.offset.clone(), line.slope.clone()])?
            }
            _ => return Err(Error::Instantiation),
        };
        let offsets: smallvec::SmallVec<[Number; 2]> =
            args.iter().map(|line| line.offset.clone()).collect();
        Ok(Line { slope, offset: self.apply(function, &offsets)? })
    }
}
