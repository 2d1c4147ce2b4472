//! Unification, with the occurs check.

use rustc_hash::FxHashSet;

use super::{Heap, MAX_CELLS};
use crate::term::{Terms, Value};

/// A term with so many cells is worth noting if it has no variables.
const LARGE: usize = 32;
/// So many bindings are looked through for one of an older variable.
const FEW_BINDINGS: usize = 4;

impl Heap {
    /// Unifies two terms. After a failure, some bindings may remain until the next `undo`.
    #[inline(always)]
    pub fn unify(&mut self, left: Value, right: Value) -> bool {
        left == right || self.unify_others(left, right)
    }

    #[inline(always)]
    pub(crate) fn unify_constant(&mut self, term: Value, constant: Value) -> bool {
        let term = self.resolve(term);
        if term.is_var() {
            self.bind(term.place(), constant);
        }
        term == constant || term.is_var()
    }

    #[inline(never)]
    fn unify_others(&mut self, left: Value, right: Value) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        self.unify_leaves(left, right).unwrap_or_else(|| self.unify_compounds(left, right))
    }

    #[inline(never)]
    fn unify_compounds(&mut self, mut left: Value, mut right: Value) -> bool {
        self.pairs.clear();
        loop {
            for index in 0..left.arity() {
                let [one, other] = [left, right].map(|it| self.resolve(self.stored_arg(it, index)));
                match self.unify_leaves(one, other) {
                    Some(true) => {}
                    Some(false) => return false,
                    None => self.pairs.push((one, other)),
                }
            }
            match (self.spend(1), self.pairs.pop()) {
                (true, Some(pair)) => (left, right) = pair,
                (goes_on, _) => return goes_on,
            }
        }
    }

    /// It leaves two compounds with one functor alone.
    #[inline(always)]
    fn unify_leaves(&mut self, left: Value, right: Value) -> Option<bool> {
        let (variable, term) = match (left.is_var(), right.is_var()) {
            _ if left == right => return Some(true),
            (true, true) if left.place() < right.place() => (right, left),
            (true, _) => (left, right),
            (_, true) => (right, left),
            _ => return (left.functor() != right.functor()).then_some(false),
        };
        let is_finite = !term.is_open_compound() || !self.occurs(variable, term);
        if is_finite {
            self.bind(variable.place(), term);
        }
        Some(is_finite)
    }

    /// Whether two terms unify. It binds nothing.
    pub fn unifiable(&mut self, left: Value, right: Value) -> bool {
        let mark = self.mark();
        let unified = self.unify(left, right);
        self.undo(mark);
        unified
    }

    /// Says that the variables which are made next are likely to be bound at once, as a goal's results are.
    #[inline(always)]
    pub(crate) fn begin_young(&mut self) {
        self.young = self.mark();
    }

    /// A cell below which no term has the variable.
    #[inline(always)]
    fn floor_for(&self, variable: Value) -> u32 {
        let is_apart = variable.place() >= self.young.cells
            && self.trail.len() <= self.young.trail as usize + FEW_BINDINGS
            && !self.has_bound_since(self.young);
        if is_apart { self.young.cells } else { 0 }
    }

    /// Whether an unbound variable is in an open compound. It is also true when the steps run out, as
    /// they do on a term that doubles again and again.
    #[inline(never)]
    pub(crate) fn occurs(&mut self, variable: Value, term: Value) -> bool {
        let floor = self.floor_for(variable);
        if term.place() < floor {
            return false;
        }
        let known = (!self.ground_since.is_empty()).then_some(&self.ground);
        let (visited, outcome) =
            search(&self.cells, &mut self.pending, known, floor, variable, term);
        match outcome {
            Found::TooMuch => self.exhaust(),
            Found::NoVariable if visited >= LARGE => {
                self.ground.insert(term.place());
                self.ground_since.push((self.mark(), term.place()));
            }
            _ => {}
        }
        !self.spend(visited as u64 / 8) || outcome == Found::It
    }

    /// The same for the term that was built last, whose cells go up to the top.
    #[inline(always)]
    pub(crate) fn occurs_in_new(&mut self, variable: Value, term: Value) -> bool {
        let is_suspect = |&cell: &Value| {
            cell.is_open() && cell.place() < term.place() && {
                let old = self.resolve(cell);
                old == variable || old.is_open_compound()
            }
        };
        self.cells[term.place() as usize..].iter().any(is_suspect) && self.occurs(variable, term)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Found {
    It,
    NoVariable,
    /// Other variables, or parts that may have some.
    Others,
    TooMuch,
}

/// Looks for a variable in the compounds from a floor up that are not known to be ground, and counts
/// the cells on the way.
#[inline(always)]
fn search(
    cells: &[Value],
    pending: &mut Vec<Value>,
    ground: Option<&FxHashSet<u32>>,
    floor: u32,
    variable: Value,
    mut next: Value,
) -> (usize, Found) {
    let (mut visited, mut found) = (0, Found::NoVariable);
    pending.clear();
    while visited <= MAX_CELLS {
        // No compound is waiting as long as this is the variable.
        let mut last = variable;
        if next.place() < floor {
            found = Found::Others;
        } else if ground.is_none_or(|known| !known.contains(&next.place())) {
            let row = &cells[next.places()];
            visited += row.len();
            for &(mut inner) in row {
                while let Some(cell) = inner.as_variable() {
                    if inner == variable {
                        return (visited, Found::It);
                    } else if std::mem::replace(&mut inner, cells[cell]) == inner {
                        found = Found::Others;
                        break;
                    }
                }
                if inner.is_open_compound() {
                    if last != variable {
                        pending.push(last);
                    }
                    last = inner;
                }
            }
        }
        next = match last != variable {
            true => last,
            false if let Some(earlier) = pending.pop() => earlier,
            false => return (visited, found),
        };
    }
    (visited, Found::TooMuch)
}
