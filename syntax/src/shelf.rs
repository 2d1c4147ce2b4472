//! Storage that the versions of an edited file share.
//!
//! Clauses and rules stay on the shelf, and an edit copies only their numbers.

use std::sync::Arc;

/// So many items that no version has any more are no reason to start afresh.
const SLACK: usize = 1024;

/// Items under numbers that stay. A version lists the numbers of its items, and copying that list
/// is far quicker than counting a reference to each item of a large lexicon.
#[derive(Debug)]
pub struct Shelf<T>(Arc<boxcar::Vec<T>>);

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Shelf(Arc::default())
    }
}

impl<T> Clone for Shelf<T> {
    fn clone(&self) -> Self {
        Shelf(Arc::clone(&self.0))
    }
}

impl<T> std::ops::Index<u32> for Shelf<T> {
    type Output = T;

    #[inline]
    fn index(&self, slot: u32) -> &T {
        &self.0[slot as usize]
    }
}

impl<T: Clone> Shelf<T> {
    /// Returns the item's number.
    pub fn add(&self, item: T) -> u32 {
        self.0.push(item) as u32
    }

    /// The shelf for the next version: this one, unless most of its items are no longer in use.
    pub fn successor(&self, in_use: usize) -> Shelf<T> {
        if self.0.count() > 2 * in_use + SLACK { Shelf::default() } else { self.clone() }
    }

    /// The number here of an item of the shelf before.
    #[inline]
    pub fn take_over(&self, before: &Shelf<T>, slot: u32) -> u32 {
        if self.is(before) { slot } else { self.add(before[slot].clone()) }
    }

    #[inline]
    pub(crate) fn is(&self, other: &Shelf<T>) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
