//! Small vectors, filled in line. Their own `extend` is a call that costs as much as ten items.

use smallvec::{Array, SmallVec};

#[inline(always)]
pub fn few<A: Array>(items: impl IntoIterator<Item = A::Item>) -> SmallVec<A> {
    let mut all = SmallVec::new();
    push_few(&mut all, items);
    all
}

#[inline(always)]
pub fn push_few<A: Array>(all: &mut SmallVec<A>, items: impl IntoIterator<Item = A::Item>) {
    for item in items {
        all.push(item);
    }
}
