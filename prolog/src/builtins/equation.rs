//! Linear expressions, and equations on integers with one unknown, such as `47 = 10 * A + 7`.

use smallvec::SmallVec;

use super::Number::{self, Int};
use super::{Env, Error, Result};
use crate::common::few::few;
use crate::term::{Cell, Symbol, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solved {
    /// No integer is a solution.
    Never,
    /// The unknown, which is still unbound, and its only value.
    Once(Value, Value),
    /// It has no unknown or several, is not linear, has a float, or holds for every value.
    Unknown,
}

/// A sum of multiples of distinct variables, and a number.
#[derive(Clone)]
pub(super) struct Linear {
    pub terms: SmallVec<[(Value, Number); 1]>,
    pub offset: Number,
}

impl Linear {
    pub fn constant(offset: Number) -> Linear {
        Linear { terms: SmallVec::new(), offset }
    }

    pub fn variable(variable: Value) -> Linear {
        Linear { terms: smallvec::smallvec![(variable, Int(1))], offset: Int(0) }
    }
}

impl Env<'_> {
    /// Solves `left = right` for two resolved expressions. The error is that of a part with no unknown.
    pub fn solve(&mut self, left: Value, right: Value) -> Result<Solved> {
        let difference = self.heap.compound(Symbol::MINUS, &[left, right]);
        let leaf = |env: &mut Self, term: Value| match term.cell() {
            Cell::Var(_) => Ok(Linear::variable(term)),
            _ => env.evaluate_leaf(term).map(Linear::constant),
        };
        match self.fold_expression(difference, leaf, Self::combine) {
            Err(Error::Instantiation) => Ok(Solved::Unknown),
            linear => Ok(self.root(&linear?)),
        }
    }

    pub(super) fn root(&mut self, linear: &Linear) -> Solved {
        let [(unknown, slope)] = &linear.terms[..] else { return Solved::Unknown };
        let (quotient, remainder) = match (slope, &linear.offset) {
            (Int(0), Int(0)) => return Solved::Unknown,
            (Int(0), Int(_) | Number::Big(_)) => return Solved::Never,
            (&Int(slope), &Int(offset)) if offset != i64::MIN => {
                (Int(-offset / slope), Int(offset % slope))
            }
            (slope, offset) => match (slope.to_big(), offset.to_big()) {
                (Some(slope), Some(offset)) => {
                    ((-&offset / &slope).into(), (offset % slope).into())
                }
                _ => return Solved::Unknown,
            },
        };
        if remainder == Int(0) {
            Solved::Once(*unknown, self.number(&quotient))
        } else {
            Solved::Never
        }
    }

    /// An instantiation error says that the result is not linear.
    pub(super) fn combine(&mut self, function: Symbol, args: &[Linear]) -> Result<Linear> {
        let mut terms = SmallVec::<[(Value, Number); 1]>::new();
        let mut add = |env: &mut Self, linear: &Linear, factor: &Number| {
            for (variable, slope) in &linear.terms {
                env.charge(1 + terms.len() / 16)?;
                let slope = env.apply(Symbol::TIMES, &[slope.clone(), factor.clone()])?;
                match terms.iter_mut().find(|it| it.0 == *variable) {
                    Some((_, sum)) => *sum = env.apply(Symbol::PLUS, &[sum.clone(), slope])?,
                    None => terms.push((*variable, slope)),
                }
            }
            Ok(())
        };
        let sign = Int(if self.symbols.text(function) == "-" { -1 } else { 1 });
        match (self.symbols.text(function), args) {
            _ if args.iter().all(|it| it.terms.is_empty()) => {}
            ("+" | "-", [only]) => add(self, only, &sign)?,
            ("+" | "-", [left, right]) => {
                add(self, left, &Int(1)).and_then(|()| add(self, right, &sign))?
            }
            ("*", [factor, other] | [other, factor]) if factor.terms.is_empty() => {
                add(self, other, &factor.offset)?;
            }
            ("<<", [shifted, places])
                if places.terms.is_empty() && matches!(places.offset, Int(0..)) =>
            {
                let factor = self.apply(function, &[Int(1), places.offset.clone()])?;
                add(self, shifted, &factor)?;
            }
            _ => return Err(Error::Instantiation),
        }
        let offsets: SmallVec<[Number; 2]> = few(args.iter().map(|it| it.offset.clone()));
        Ok(Linear { terms, offset: self.apply(function, &offsets)? })
    }
}
