//! Terms at rest.

use super::{Cell, Terms, Value};

/// Some terms with shared variables, stored apart from any heap. The first cells are the roots.
/// Equality is the variant test.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Packed(Box<[Value]>);

impl Packed {
    pub fn from_cells(cells: Box<[Value]>) -> Self {
        Packed(cells)
    }

    #[inline]
    pub fn cells(&self) -> &[Value] {
        &self.0
    }

    #[inline]
    pub fn root(&self, index: usize) -> Value {
        self.0[index]
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        2 * size_of::<Packed>() + size_of_val(self.cells())
    }

    /// The most functors on a way from a root to a leaf.
    pub fn depth(&self) -> usize {
        let mut depths = vec![0; self.0.len()];
        for (cell, value) in self.0.iter().enumerate() {
            if let Cell::App { arity: arity @ 1.., args, .. } = value.cell() {
                let below = depths[cell] + 1;
                depths[args as usize..][..arity.into()].fill(below);
            }
        }
        depths.into_iter().max().unwrap_or(0)
    }
}

/// Pieces of an input form belong to a heap, and cannot be entered from here.
impl Terms for Packed {
    #[inline]
    fn resolve(&self, value: Value) -> Value {
        value
    }

    #[inline]
    fn arg(&self, value: Value, index: usize) -> Value {
        match value.cell() {
            Cell::App { args, .. } => self.0[args as usize + index],
            _ => value,
        }
    }
}

/// The roots of a [`Packed`] that has been loaded onto a heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Roots(pub(super) u32);

impl Roots {
    /// A reference to a root, or to any other cell of the packed terms.
    #[inline]
    pub fn get(self, index: usize) -> Value {
        Value::variable(self.0 + index as u32)
    }
}
