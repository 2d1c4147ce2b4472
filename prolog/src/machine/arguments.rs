//! The arguments of the current call, above those that choice points have kept.

use crate::term::Value;

/// As a slice, it is the current arguments. Keeping them and going back to them copies nothing.
#[derive(Default)]
pub(super) struct Arguments {
    stack: Vec<Value>,
    /// Where the current ones are.
    start: u32,
    count: u32,
    /// So many are kept.
    kept: u32,
}

impl Arguments {
    /// Room for so many new ones.
    #[inline(always)]
    pub fn renew(&mut self, count: u32) -> &mut [Value] {
        (self.start, self.count) = (self.kept, count);
        let range = self.kept as usize..self.kept as usize + count as usize;
        if self.stack.len() < range.end {
            super::lengthen(&mut self.stack, range.end, Value::NIL);
        }
        &mut self.stack[range]
    }

    pub fn set(&mut self, values: &[Value]) {
        self.renew(values.len() as u32).copy_from_slice(values);
    }

    #[inline(always)]
    pub fn kept(&self) -> u32 {
        self.kept
    }

    /// Keeps the current ones, which were made after the last change to what is kept.
    #[inline(always)]
    pub fn keep(&mut self) {
        debug_assert_eq!(self.start, self.kept);
        self.kept += self.count;
    }

    #[inline(always)]
    pub fn keep_only(&mut self, count: u32) {
        self.kept = count;
    }

    /// Those that were kept after so many become the current ones.
    #[inline(always)]
    pub fn restore(&mut self, count: u32) {
        (self.start, self.count, self.kept) = (count, self.kept - count, count);
    }

    /// The one that was kept after so many.
    pub fn kept_at(&self, count: u32) -> Value {
        self.stack[count as usize]
    }
}

impl std::ops::Deref for Arguments {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        &self.stack[self.start as usize..self.start as usize + self.count as usize]
    }
}
