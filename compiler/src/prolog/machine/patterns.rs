//! Matches compiled terms against the heap's, and builds them, without copying a clause first.

use super::code::Pattern;
use crate::prolog::term::{Cell, Heap, Symbol, Terms, Value};

pub(super) struct Matcher<'a> {
    pub patterns: &'a [Pattern],
    /// The next pattern.
    pub at: usize,
    /// The variables of the clause.
    pub slots: &'a mut [Value],
    pub heap: &'a mut Heap,
    /// Whether something that was built holds an older term that may have variables.
    pub is_entangled: bool,
}

impl Matcher<'_> {
    #[inline(always)]
    fn next(&mut self) -> Pattern {
        self.at += 1;
        self.patterns[self.at - 1]
    }

    /// Unifies the next pattern with a resolved term.
    #[inline(always)]
    pub fn unify(&mut self, term: Value) -> bool {
        match self.next() {
            Pattern::Compound(symbol, arity) => self.unify_compound(symbol, arity, term),
            Pattern::Deep => self.unify_deep(term),
            leaf => self.unify_leaf(leaf, term),
        }
    }

    #[inline(always)]
    pub fn unify_all(&mut self, args: &[Value]) -> bool {
        for &arg in args {
            if !self.unify(self.heap.resolve(arg)) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn unify_leaf(&mut self, leaf: Pattern, term: Value) -> bool {
        match (leaf, term.cell()) {
            (Pattern::First(slot), _) => self.slots[slot as usize] = term,
            (Pattern::Again(slot), _) => {
                let known = self.slots[slot as usize];
                return known == term || self.heap.unify(known, term);
            }
            (Pattern::Constant(symbol), Cell::Var(variable)) => {
                self.heap.bind(variable, Value::constant(symbol));
            }
            (Pattern::Constant(symbol), _) => return term.symbol() == Some(symbol),
            _ => {}
        }
        true
    }

    fn unify_compound(&mut self, mut symbol: Symbol, mut arity: u16, mut term: Value) -> bool {
        loop {
            if let Cell::Var(variable) = term.cell() {
                self.is_entangled = false;
                let built = self.build_compound(symbol, arity);
                if self.is_entangled && self.heap.occurs(variable, built) {
                    return false;
                }
                self.heap.bind(variable, built);
                return true;
            } else if term.symbol() != Some(symbol) {
                return false;
            }
            let last = usize::from(arity) - 1;
            for index in 0..last {
                if !self.unify(self.heap.arg(term, index)) {
                    return false;
                }
            }
            term = self.heap.arg(term, last);
            match self.next() {
                Pattern::Compound(inner, count) => (symbol, arity) = (inner, count),
                Pattern::Deep => return self.unify_deep(term),
                leaf => return self.unify_leaf(leaf, term),
            }
        }
    }

    #[cold]
    fn unify_deep(&mut self, term: Value) -> bool {
        stacker::maybe_grow(256 << 10, 2 << 20, || self.unify(term))
    }

    /// Builds the next pattern, and follows its bindings.
    #[inline(always)]
    pub fn build(&mut self) -> Value {
        match self.next() {
            Pattern::Again(slot) => self.heap.resolve(self.slots[slot as usize]),
            Pattern::First(slot) => {
                self.slots[slot as usize] = self.heap.variable();
                self.slots[slot as usize]
            }
            Pattern::Void => self.heap.variable(),
            Pattern::Constant(symbol) => Value::constant(symbol),
            Pattern::Compound(symbol, arity) => self.build_compound(symbol, arity),
            Pattern::Deep => self.build_deep(),
        }
    }

    #[inline(always)]
    fn build_compound(&mut self, symbol: Symbol, arity: u16) -> Value {
        Value::app(symbol, arity, self.build_arguments(arity))
    }

    /// Returns the cell of the first.
    fn build_arguments(&mut self, arity: u16) -> u32 {
        let args = self.heap.allocate(arity);
        let (mut cell, mut end) = (args, args + u32::from(arity));
        while cell < end {
            match self.next() {
                Pattern::Void => {}
                Pattern::First(slot) => self.slots[slot as usize] = Value::variable(cell),
                Pattern::Again(slot) => {
                    let known = self.heap.resolve(self.slots[slot as usize]);
                    self.is_entangled |= !known.is_form() & !known.is_constant();
                    self.heap.fill(cell, known);
                }
                Pattern::Constant(symbol) => self.heap.fill(cell, Value::constant(symbol)),
                Pattern::Compound(symbol, arity) if cell + 1 == end => {
                    let args = self.heap.allocate(arity);
                    self.heap.fill(cell, Value::app(symbol, arity, args));
                    (cell, end) = (args, args + u32::from(arity));
                    continue;
                }
                Pattern::Compound(symbol, arity) => {
                    let inner = self.build_compound(symbol, arity);
                    self.heap.fill(cell, inner);
                }
                Pattern::Deep => {
                    let inner = self.build_deep();
                    self.heap.fill(cell, inner);
                }
            }
            cell += 1;
        }
        args
    }

    #[cold]
    fn build_deep(&mut self) -> Value {
        stacker::maybe_grow(256 << 10, 2 << 20, || self.build())
    }
}
