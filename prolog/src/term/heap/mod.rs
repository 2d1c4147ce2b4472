//! The working store of terms, with backtracking.

mod steps;
mod unify;

use rustc_hash::FxHashSet;

use super::value::PLACES;
use super::{Cell, Packed, Roots, Step, Symbol, Symbols, Terms, Value};
use crate::common::few::push_few;
use crate::common::limits::leap;

/// The most cells that a heap or one packed term may have. Passing it counts as running out of steps.
const MAX_CELLS: usize = 1 << 24;

/// The working store of terms.
///
/// It counts the steps spent on it. Once they pass the allowance every unification fails and
/// packing cuts terms short, so whoever set an allowance checks [`Heap::is_exhausted`] at the end.
#[derive(Clone, Debug, Default)]
pub struct Heap {
    cells: Vec<Value>,
    /// The arguments of the [`Cell::Form`]s.
    forms: Vec<Value>,
    trail: Vec<u32>,
    /// Room for the work of unifying, and of the occurs check.
    pairs: Vec<(Value, Value)>,
    pending: Vec<Value>,
    /// Large terms that the occurs check has found to have no variables, by their first argument.
    /// Without them, a term that grows a level at a time would be searched in quadratic time.
    ground: FxHashSet<u32>,
    /// Each of those with the point from which that holds.
    ground_since: Vec<(Mark, u32)>,
    /// No older term has a variable that was made after this point, until an older one is bound.
    young: Mark,
    steps: steps::Steps,
}

/// Where a piece of an input form is. It is quicker to pass around than a [`Value`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place(u32);

/// A point to come back to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    cells: u32,
    trail: u32,
}

impl Terms for Heap {
    #[inline(always)]
    fn resolve(&self, mut value: Value) -> Value {
        while let Some(cell) = value.as_variable() {
            let next = self.cells[cell];
            if std::mem::replace(&mut value, next) == next {
                break;
            }
        }
        value
    }

    #[inline(always)]
    fn arg(&self, value: Value, index: usize) -> Value {
        if value.is_var() { value } else { self.resolve(self.stored_arg(value, index)) }
    }
}

impl Heap {
    /// An argument of a compound, whose bindings are not followed.
    #[inline(always)]
    pub(crate) fn stored_arg(&self, compound: Value, index: usize) -> Value {
        let cells = if compound.is_form() { &self.forms } else { &self.cells };
        cells[compound.place() as usize + index]
    }

    /// Forgets all terms, and allows so many steps from now on.
    #[inline]
    pub fn reset(&mut self, steps: u64) {
        self.cells.clear();
        self.forms.clear();
        self.trail.clear();
        self.young = Mark::default();
        self.forget_ground(self.young);
        self.allow(steps);
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { cells: self.cells.len() as u32, trail: self.trail.len() as u32 }
    }

    /// Undoes the bindings and drops the terms made since the mark.
    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for &cell in &self.trail[mark.trail as usize..] {
            self.cells[cell as usize] = Value::variable(cell);
        }
        self.trail.truncate(mark.trail as usize);
        self.cells.truncate(mark.cells as usize);
        self.young.cells = self.young.cells.min(mark.cells);
        self.young.trail = self.young.trail.min(mark.trail);
        self.forget_ground(mark);
    }

    #[inline(always)]
    fn forget_ground(&mut self, mark: Mark) {
        if !self.ground_since.is_empty() {
            self.forget_later_ground(mark);
        }
    }

    #[inline(never)]
    fn forget_later_ground(&mut self, mark: Mark) {
        let is_later =
            |(since, _): &mut (Mark, u32)| since.cells > mark.cells || since.trail > mark.trail;
        while let Some((_, args)) = self.ground_since.pop_if(is_later) {
            self.ground.remove(&args);
        }
    }

    /// The variables that are bound, oldest binding first.
    #[inline]
    pub(crate) fn trail(&self) -> &[u32] {
        &self.trail
    }

    /// The memory in use, apart from the input.
    pub fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Value>() + self.trail.len() * size_of::<u32>()
    }

    pub fn make_room(&mut self, most_bytes: usize) {
        leap(&mut self.cells, most_bytes);
        leap(&mut self.trail, most_bytes);
    }

    /// Gives back the room that is not in use.
    pub fn shrink(&mut self) {
        self.cells.shrink_to_fit();
        self.trail.shrink_to_fit();
    }

    /// Whether goals had better build no more.
    pub fn is_nearly_full(&self) -> bool {
        self.cells.len() > PLACES / 4 * 3
    }

    /// Makes so many unbound variables in a row, and returns the cell of the first.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, count: u16) -> u32 {
        let first = self.cells.len() as u32;
        self.cells.extend((first..first + u32::from(count)).map(Value::variable));
        first
    }

    /// The cell that comes next.
    #[inline(always)]
    pub(crate) fn top(&self) -> usize {
        self.cells.len()
    }

    /// So many new cells, for the caller to fill.
    #[inline(always)]
    pub(crate) fn grow(&mut self, count: usize) -> &mut [Value] {
        let top = self.cells.len();
        self.cells.extend(std::iter::repeat_n(Value::NIL, count));
        &mut self.cells[top..]
    }

    /// Whether a variable that existed at the mark has been bound since.
    pub fn has_bound_since(&self, mark: Mark) -> bool {
        self.trail[mark.trail as usize..].iter().any(|&cell| cell < mark.cells)
    }

    #[inline]
    pub fn variable(&mut self) -> Value {
        let variable = Value::variable(self.cells.len() as u32);
        self.cells.push(variable);
        variable
    }

    /// Builds a term. The symbol's arity is the number of arguments.
    #[inline]
    pub fn compound(&mut self, symbol: Symbol, args: &[Value]) -> Value {
        if args.is_empty() {
            return Value::constant(symbol);
        }
        let start = self.cells.len() as u32;
        self.cells.extend_from_slice(args);
        Value::app(symbol, args.len() as u16, start)
    }

    pub fn list(&mut self, items: &[Value], tail: Value) -> Value {
        items.iter().rfold(tail, |rest, &item| self.compound(Symbol::CONS, &[item, rest]))
    }

    /// Builds a piece of an input form from constants and other such pieces.
    #[inline]
    pub fn form(&mut self, symbol: Symbol, args: &[Value]) -> Value {
        if args.is_empty() {
            return Value::constant(symbol);
        }
        let start = self.forms.len() as u32;
        if start as usize > PLACES / 4 * 3 {
            self.exhaust();
            return Value::NIL;
        }
        for &arg in args {
            self.forms.push(arg);
        }
        Value::form(symbol, args.len() as u16, start)
    }

    /// The cells of all pieces of form, which is about the size of the input.
    #[inline]
    pub fn form_count(&self) -> usize {
        self.forms.len()
    }

    /// Drops the latest pieces of form. Nothing may refer to them.
    pub fn truncate_forms(&mut self, count: usize) {
        self.forms.truncate(count);
    }

    /// Gives a piece of an input form a place.
    #[inline]
    pub fn place(&mut self, form: Value) -> Place {
        self.forms.push(form);
        Place(self.forms.len() as u32 - 1)
    }

    #[inline]
    pub fn at(&self, place: Place) -> Value {
        self.forms[place.0 as usize]
    }

    /// The place of an argument of the compound at a place.
    #[inline]
    pub fn below(&self, place: Place, index: u16) -> Place {
        let form = self.at(place);
        if form.is_var() { place } else { Place(form.place() + u32::from(index)) }
    }

    /// The places of the arguments of a piece of form.
    pub fn places_in(&self, form: Value) -> impl Iterator<Item = Place> + use<> {
        (0..if form.is_form() { form.arity() as u32 } else { 0 })
            .map(move |it| Place(form.place() + it))
    }

    /// Whether two places have equal pieces of form.
    #[inline]
    pub fn is_same_form(&self, mut left: Place, mut right: Place) -> bool {
        while self.at(left).symbol() == self.at(right).symbol() {
            match self.at(left).arity() {
                0 => return true,
                1 => (left, right) = (self.below(left, 0), self.below(right, 0)),
                _ => return self.identical(self.at(left), self.at(right)),
            }
        }
        false
    }

    /// Copies stored terms onto the heap, with new variables.
    #[inline]
    pub fn load(&mut self, packed: &Packed) -> Roots {
        self.load_cells(packed.cells())
    }

    #[inline]
    pub fn load_cells(&mut self, cells: &[Value]) -> Roots {
        let base = self.cells.len() as u32;
        self.cells.extend(cells.iter().map(|cell| cell.moved(base)));
        if self.cells.len() > MAX_CELLS {
            self.exhaust();
        }
        Roots(base)
    }

    /// Stores terms. Two results are equal exactly if the terms are variants of each other.
    pub fn pack(&mut self, roots: &[Value]) -> Packed {
        let mut cells = smallvec::SmallVec::<[Value; 32]>::from_slice(roots);
        self.pack_in_place(&mut cells);
        Packed::from_cells(cells.as_slice().into())
    }

    /// Turns roots into the cells of a [`Packed`], breadth first. While it runs, a variable that it has
    /// met is bound to a `Form` of arity 0, which no term contains, and which holds its new place.
    pub fn pack_in_place(
        &mut self,
        out: &mut smallvec::SmallVec<impl smallvec::Array<Item = Value>>,
    ) {
        let mark = self.mark();
        let mut next = 0;
        while let Some(&cell) = out.get(next) {
            let here = next as u32;
            let term = self.resolve(cell);
            out[next] = match term.cell() {
                Cell::Var(variable) => {
                    self.bind(variable, Value::form(Symbol::NIL, 0, here));
                    Value::variable(here)
                }
                Cell::Form { arity: 0, args, .. } => Value::variable(args),
                Cell::App { arity: 1.., .. } if out.len() > MAX_CELLS => {
                    self.exhaust();
                    Value::variable(here)
                }
                Cell::App { arity: arity @ 1.., symbol, args } => {
                    let copy = Value::app(symbol, arity, out.len() as u32);
                    push_few(out, self.cells[args as usize..][..arity.into()].iter().copied());
                    copy
                }
                _ => term,
            };
            next += 1;
        }
        self.spend(next as u64 / 4);
        self.undo(mark);
    }

    /// Binds an unbound variable to a term that is known not to contain it.
    #[inline(always)]
    pub(crate) fn bind(&mut self, variable: u32, value: Value) {
        self.cells[variable as usize] = value;
        self.trail.push(variable);
    }

    /// What a term has at a path, binding a variable on the way to the functors that the path needs.
    pub fn open_path(&mut self, term: Value, path: &[Step], symbols: &Symbols) -> Option<Value> {
        path.iter().try_fold(self.resolve(term), |mut here, step| {
            if let Cell::Var(variable) = here.cell() {
                let args: Vec<Value> =
                    (0..symbols.arity(step.symbol)).map(|_| self.variable()).collect();
                here = self.compound(step.symbol, &args);
                self.bind(variable, here);
            }
            (here.symbol() == Some(step.symbol)).then(|| self.arg(here, step.index.into()))
        })
    }

    /// A copy of a term with another subterm at a path that it has.
    pub fn replace_at(&mut self, term: Value, path: &[Step], new: Value) -> Value {
        let Some((step, rest)) = path.split_first() else { return new };
        let mut args: Vec<Value> = self.args(self.resolve(term)).collect();
        let index = usize::from(step.index);
        args[index] = self.replace_at(args[index], rest, new);
        self.compound(step.symbol, &args)
    }

    /// Copies a term, letting `replace` swap a subterm, given with its depth, for another.
    /// Pieces of an input form are not entered.
    pub fn rewrite(
        &mut self,
        term: Value,
        mut replace: impl FnMut(&mut Heap, Value, usize) -> Option<Value>,
    ) -> Value {
        let root = self.cells.len();
        self.cells.push(term);
        let mut pending = vec![(root, 0)];
        while let Some((cell, depth)) = pending.pop() {
            let old = self.resolve(self.cells[cell]);
            self.cells[cell] = match (replace(self, old, depth), old.cell()) {
                (Some(new), _) => new,
                (None, Cell::App { arity: arity @ 1.., symbol, args }) if self.spend(1) => {
                    let start = self.cells.len();
                    self.cells.extend_from_within(args as usize..args as usize + arity as usize);
                    pending.extend((start..self.cells.len()).rev().map(|cell| (cell, depth + 1)));
                    Value::app(symbol, arity, start as u32)
                }
                (None, _) => old,
            };
        }
        self.cells[root]
    }
}
