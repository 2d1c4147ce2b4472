//! One cell of a term.

use super::Symbol;

/// A variable, a constant, or a functor whose arguments are consecutive cells.
///
/// It is one word, so that it stays in a register. From the highest bit down it has the symbol,
/// whether it is a piece of form, the arity, and the place of the first argument. A variable has
/// only a place, and a constant only a symbol.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Value(u64);

/// One more than the highest place.
pub(super) const PLACES: usize = 1 << PLACE_BITS;

const PLACE_BITS: u32 = 29;
const ARITY: u64 = 0xFF << PLACE_BITS;
const FORM: u64 = 0x100 << PLACE_BITS;
const SYMBOL_SHIFT: u32 = PLACE_BITS + 9;

/// An arity from here up does not fit. A cell has its highest four bits and their place, and the number
/// of its functor has the same remainder by [`wide_step`].
pub const WIDE: u16 = 128;

/// It is at most an eighth of the arity, so the numbers that a functor skips are few beside its term.
pub(super) const fn wide_step(arity: u16) -> u16 {
    if arity < WIDE { 1 } else { 1 << (arity.ilog2() - 3) }
}

#[cold]
const fn narrowed(arity: u16) -> u16 {
    WIDE + 8 * (arity.ilog2() - WIDE.ilog2()) as u16 + arity / wide_step(arity) - 8
}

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
        Value(cell as u64)
    }

    #[inline(always)]
    pub const fn constant(symbol: Symbol) -> Value {
        Value::app(symbol, 0, 0)
    }

    #[inline(always)]
    pub const fn app(symbol: Symbol, arity: u16, args: u32) -> Value {
        debug_assert!((symbol.0 as u16 ^ arity).is_multiple_of(wide_step(arity)));
        let arity = if arity < WIDE { arity } else { narrowed(arity) };
        Value((symbol.0 as u64) << SYMBOL_SHIFT | (arity as u64) << PLACE_BITS | args as u64)
    }

    #[inline(always)]
    pub const fn form(symbol: Symbol, arity: u16, args: u32) -> Value {
        Value(Value::app(symbol, arity, args).0 | FORM)
    }

    #[inline(always)]
    pub fn cell(self) -> Cell {
        let (symbol, arity, args) = (self.functor(), self.arity() as u16, self.place());
        match self {
            _ if self.is_var() => Cell::Var(self.0 as u32),
            _ if self.is_form() => Cell::Form { arity, symbol, args },
            _ => Cell::App { arity, symbol, args },
        }
    }

    /// That of a variable is [`Symbol::NONE`].
    #[inline(always)]
    pub(crate) fn functor(self) -> Symbol {
        Symbol((self.0 >> SYMBOL_SHIFT) as u32)
    }

    /// The functor, unless this is a variable.
    #[inline(always)]
    pub fn symbol(self) -> Option<Symbol> {
        Some(self.functor()).filter(|&it| it != Symbol::NONE)
    }

    #[inline(always)]
    pub fn arity(self) -> usize {
        let arity = usize::from((self.0 >> PLACE_BITS) as u8);
        if arity < usize::from(WIDE) { arity } else { self.wide_arity(arity - usize::from(WIDE)) }
    }

    #[cold]
    #[inline(never)]
    fn wide_arity(self, code: usize) -> usize {
        let step = usize::from(wide_step(WIDE)) << (code / 8);
        (8 + code % 8) * step + self.functor().index() % step
    }

    #[inline(always)]
    pub fn has_args(self) -> bool {
        (self.0 >> PLACE_BITS) as u8 != 0
    }

    #[inline(always)]
    pub fn is_var(self) -> bool {
        self.0 < PLACES as u64
    }

    /// The cell of a variable.
    #[inline(always)]
    pub(crate) fn as_variable(self) -> Option<usize> {
        self.is_var().then_some(self.0 as usize)
    }

    #[inline(always)]
    pub fn is_constant(self) -> bool {
        !self.is_var() & (self.0 & (ARITY | FORM) == 0)
    }

    #[inline(always)]
    pub fn is_form(self) -> bool {
        self.0 & FORM != 0
    }

    /// Whether it has arguments that may have variables.
    #[inline(always)]
    pub fn is_open_compound(self) -> bool {
        (self.0 & (ARITY | FORM)).wrapping_sub(1) < ARITY
    }

    /// Whether it is a variable or may have some.
    #[inline(always)]
    pub(crate) fn is_open(self) -> bool {
        self.is_var() | self.is_open_compound()
    }

    /// The cell of a variable, or of the first argument.
    #[inline(always)]
    pub(crate) fn place(self) -> u32 {
        self.0 as u32 % PLACES as u32
    }

    /// The cells of the arguments of a compound.
    #[inline(always)]
    pub(crate) fn places(self) -> std::ops::Range<usize> {
        self.place() as usize..self.place() as usize + self.arity()
    }

    /// A compound, when its arguments are so far from where they were.
    #[inline(always)]
    pub(crate) fn shifted(self, distance: usize) -> Value {
        Value(self.0.wrapping_add_signed(distance as isize as i64))
    }

    /// A stored cell, when its terms are moved up by so many cells.
    #[inline(always)]
    pub(super) fn moved(self, by: u32) -> Value {
        Value(self.0 + if self.is_open() { u64::from(by) } else { 0 })
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.cell().fmt(formatter)
    }
}
