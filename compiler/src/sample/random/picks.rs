//! Even chances that a seed decides alike on every platform. `fastrand`'s own methods for indices
//! draw other numbers where addresses have 32 bits, as in WebAssembly.

pub(crate) trait Picks {
    /// One of the numbers below `count`, which is not 0.
    fn place_among(&mut self, count: usize) -> usize;

    fn one_of<I: IntoIterator<IntoIter: ExactSizeIterator>>(
        &mut self,
        items: I,
    ) -> Option<I::Item> {
        let mut items = items.into_iter();
        let count = Some(items.len()).filter(|&count| count > 0)?;
        items.nth(self.place_among(count))
    }
}

impl Picks for fastrand::Rng {
    #[inline]
    fn place_among(&mut self, count: usize) -> usize {
        self.u64(..count as u64) as usize
    }
}
