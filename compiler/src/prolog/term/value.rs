//! One cell of a term.

use super::Symbol;

/// A variable, a constant, or a functor whose arguments are consecutive cells.
///
/// It is two integers and no enum, so that it is written and copied in the same two moves. A copy of
/// an enum has to wait until its narrower fields have reached memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub struct Value {
    /// The symbol, the arity and the tag. That of a variable is 0.
    head: u64,
    /// The cell of a variable or of the first argument. That of a constant is 0.
    place: u32,
}

const APP: u64 = 1;
const FORM: u64 = 2;

/// A [`Value`] taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    /// A reference to a cell; an unbound variable is a cell that refers to itself.
    Var(u32),
    /// A functor. A constant has the arity 0.
    App { arity: u16, symbol: Symbol, args: u32 },
    /// A compound piece of an input form. It has no variables and outlives backtracking,
    /// so it is never copied and never searched by the occurs check.
    Form { arity: u16, symbol: Symbol, args: u32 },
}

impl Value {
    pub const NIL: Value = Value::constant(Symbol::NIL);

    #[inline(always)]
    pub const fn variable(cell: u32) -> Value {
        Value { head: 0, place: cell }
    }

    #[inline(always)]
    pub const fn constant(symbol: Symbol) -> Value {
        Value::app(symbol, 0, 0)
    }

    #[inline(always)]
    pub const fn app(symbol: Symbol, arity: u16, args: u32) -> Value {
        Value { head: (symbol.0 as u64) << 32 | (arity as u64) << 16 | APP, place: args }
    }

    #[inline(always)]
    pub const fn form(symbol: Symbol, arity: u16, args: u32) -> Value {
        Value { head: (symbol.0 as u64) << 32 | (arity as u64) << 16 | FORM, place: args }
    }

    #[inline(always)]
    pub fn cell(self) -> Cell {
        let (symbol, arity, args) = (self.functor(), self.arity() as u16, self.place);
        match self.head {
            0 => Cell::Var(self.place),
            _ if self.is_form() => Cell::Form { arity, symbol, args },
            _ => Cell::App { arity, symbol, args },
        }
    }

    #[inline(always)]
    fn functor(self) -> Symbol {
        Symbol((self.head >> 32) as u32)
    }

    /// The functor, unless this is a variable.
    #[inline(always)]
    pub fn symbol(self) -> Option<Symbol> {
        (!self.is_var()).then_some(self.functor())
    }

    #[inline(always)]
    pub fn arity(self) -> usize {
        usize::from((self.head >> 16) as u16)
    }

    #[inline(always)]
    pub fn is_var(self) -> bool {
        self.head == 0
    }

    #[inline(always)]
    pub fn is_constant(self) -> bool {
        self.head as u32 == APP as u32
    }

    #[inline(always)]
    pub fn is_form(self) -> bool {
        self.head & FORM != 0
    }

    /// Whether it has arguments that may have variables.
    #[inline(always)]
    pub fn is_open_compound(self) -> bool {
        !self.is_form() && self.arity() > 0
    }

    /// The cell of a variable, or of the first argument.
    #[inline(always)]
    pub(super) fn place(self) -> u32 {
        self.place
    }

    /// A stored cell, when its terms are moved up by so many cells.
    #[inline(always)]
    pub(super) fn moved(self, by: u32) -> Value {
        let stays = self.is_form() | self.is_constant();
        Value { head: self.head, place: self.place + if stays { 0 } else { by } }
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.cell().fmt(formatter)
    }
}
