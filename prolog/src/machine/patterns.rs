//! Matches compiled terms against the heap's, and builds them, without copying a clause first.
//!
//! Patterns lie as cells do on the heap: the arguments of a compound are a row, and all that is below
//! them follows, from the last argument to the first. So a term is built in one pass over its patterns.
//! Matching meets the variables in the same order, for it takes a row's leaves before its compounds.
//!
//! The heap and the slots are parameters, and in no struct, which keeps their bounds in registers.

use crate::term::{Heap, Symbol, Terms, Value};

#[derive(Clone, Copy)]
pub(super) struct Pattern(Value);

enum Shape {
    /// The first occurrence of the variable in this slot of the frame.
    First(usize),
    Again(usize),
    Constant(Value),
    /// Its place is that of the patterns of its arguments.
    Compound(Value),
}

/// The lowest bit of a variable tells whether it has a value.
impl Pattern {
    pub fn variable(slot: u32, is_first: bool) -> Pattern {
        Pattern(Value::variable(2 * slot + u32::from(!is_first)))
    }

    /// The arguments of a compound are at a place.
    pub fn functor(symbol: Symbol, arity: usize, place: usize) -> Pattern {
        Pattern(Value::app(symbol, arity as u16, if arity > 0 { place as u32 } else { 0 }))
    }

    #[inline(always)]
    fn shape(self) -> Shape {
        match self.0.as_variable() {
            Some(number) if number % 2 == 0 => Shape::First(number / 2),
            Some(number) => Shape::Again(number / 2),
            None if self.0.has_args() => Shape::Compound(self.0),
            None => Shape::Constant(self.0),
        }
    }

    pub fn is_compound(self) -> bool {
        self.0.has_args()
    }

    /// Whether it is the variable that an earlier pattern is.
    pub fn repeats(self, earlier: Pattern) -> bool {
        matches!((self.shape(), earlier.shape()),
            (Shape::Again(slot), Shape::First(other) | Shape::Again(other)) if slot == other)
    }
}

/// Compounds, each with the term that it has yet to be matched against.
pub(super) type Pending = Vec<(Value, Value)>;

#[derive(Default)]
pub(super) struct Patterns {
    pub all: Vec<Pattern>,
    /// At the start of a compound's row, the end of all that is below it.
    pub ends: Vec<u32>,
}

impl Patterns {
    #[inline(always)]
    pub fn row(&self, first: u32, count: usize) -> &[Pattern] {
        &self.all[first as usize..first as usize + count]
    }

    /// The functor of a pattern, and that of its first argument. A constant is its own inner functor.
    pub fn functors(&self, place: usize) -> [Symbol; 2] {
        let Pattern(outer) = self.all[place];
        let inner = if outer.has_args() { self.all[outer.place() as usize].0 } else { outer };
        [outer.functor(), inner.functor()]
    }

    /// Unifies a row of patterns with as many terms.
    #[inline(always)]
    pub fn unify(
        &self,
        (first, terms): (u32, &[Value]),
        slots: &mut [Value],
        heap: &mut Heap,
        pending: &mut Pending,
    ) -> bool {
        let mut last = NO_PAIR;
        for (&pattern, &term) in self.row(first, terms.len()).iter().zip(terms) {
            if !unify_leaf(pattern, term, slots, heap, pending, &mut last) {
                pending.clear();
                return false;
            }
        }
        last.0 == NO_PAIR.0 || self.unify_compounds(last, slots, heap, pending)
    }

    #[inline(never)]
    fn unify_compounds(
        &self,
        (mut compound, mut term): (Value, Value),
        slots: &mut [Value],
        heap: &mut Heap,
        pending: &mut Pending,
    ) -> bool {
        'compounds: loop {
            let mut last = NO_PAIR;
            term = heap.resolve(term);
            if term.functor() == compound.functor() {
                for (index, &pattern) in self.all[compound.places()].iter().enumerate() {
                    let arg = heap.stored_arg(term, index);
                    if !unify_leaf(pattern, arg, slots, heap, pending, &mut last) {
                        break 'compounds;
                    }
                }
            } else if !term.is_var() || !self.bind(term, compound, slots, heap) {
                break;
            }
            (compound, term) = match last.0 == NO_PAIR.0 {
                true if let Some(next) = pending.pop() => next,
                true => return true,
                false => last,
            };
        }
        pending.clear();
        false
    }

    /// Binds a variable to a new term. Only the older terms in that can have the variable.
    #[inline(never)]
    fn bind(&self, variable: Value, compound: Value, slots: &mut [Value], heap: &mut Heap) -> bool {
        let built = self.copy(compound, slots, heap);
        let is_finite = !heap.occurs_in_new(variable, built);
        if is_finite {
            heap.bind(variable.place(), built);
        }
        is_finite
    }

    /// Builds a pattern, and follows its bindings.
    #[inline(always)]
    pub fn build(&self, pattern: Pattern, slots: &mut [Value], heap: &mut Heap) -> Value {
        match pattern.shape() {
            Shape::Again(slot) => heap.resolve(slots[slot]),
            Shape::First(slot) => {
                let variable = heap.variable();
                slots[slot] = variable;
                variable
            }
            Shape::Constant(constant) => constant,
            Shape::Compound(compound) => self.build_compound(compound, slots, heap),
        }
    }

    /// Builds a row of patterns, as long as the room for it.
    #[inline(always)]
    pub fn build_all(&self, first: u32, room: &mut [Value], slots: &mut [Value], heap: &mut Heap) {
        for (&pattern, value) in self.row(first, room.len()).iter().zip(room) {
            *value = self.build(pattern, slots, heap);
        }
    }

    #[inline(never)]
    fn build_compound(&self, compound: Value, slots: &mut [Value], heap: &mut Heap) -> Value {
        self.copy(compound, slots, heap)
    }

    #[inline(always)]
    fn copy(&self, compound: Value, slots: &mut [Value], heap: &mut Heap) -> Value {
        let (start, top) = (compound.place() as usize, heap.top());
        let (all, distance) =
            (&self.all[start..self.ends[start] as usize], top.wrapping_sub(start));
        for (index, (&pattern, cell)) in all.iter().zip(heap.grow(all.len())).enumerate() {
            *cell = match pattern.shape() {
                Shape::First(slot) => {
                    slots[slot] = Value::variable((top + index) as u32);
                    slots[slot]
                }
                Shape::Again(slot) => slots[slot],
                Shape::Constant(constant) => constant,
                Shape::Compound(inner) => inner.shifted(distance),
            };
        }
        compound.shifted(distance)
    }
}

const NO_PAIR: (Value, Value) = (Value::variable(0), Value::variable(0));

/// A compound becomes the last one that waits.
#[inline(always)]
fn unify_leaf(
    pattern: Pattern,
    term: Value,
    slots: &mut [Value],
    heap: &mut Heap,
    pending: &mut Pending,
    last: &mut (Value, Value),
) -> bool {
    match pattern.shape() {
        Shape::First(slot) => slots[slot] = term,
        Shape::Again(slot) => return heap.unify(slots[slot], term),
        Shape::Constant(constant) => return heap.unify_constant(term, constant),
        Shape::Compound(compound) => {
            if last.0 != NO_PAIR.0 {
                pending.push(*last);
            }
            *last = (compound, term);
        }
    }
    true
}
