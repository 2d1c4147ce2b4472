//! The count of the work that is done on a heap.

use super::Heap;

/// Runs that come to no end may take this share of all steps, and so many for each cell of the input.
/// A step of theirs is a whole call, and there is no telling a long one from an endless one.
const SHARE_OF_RUNS: u64 = 3;
const STEPS_FOR_CELL: u64 = 400;

#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    spent: u64,
    last: u64,
    /// What is left of the share of runs.
    for_runs: u64,
}

impl Default for Steps {
    fn default() -> Self {
        Steps { spent: 0, last: u64::MAX, for_runs: u64::MAX }
    }
}

impl Heap {
    /// Allows so many steps from now on.
    #[inline]
    pub fn allow(&mut self, steps: u64) {
        self.steps = Steps { spent: 0, last: steps, for_runs: steps / SHARE_OF_RUNS };
    }

    /// Lowers the allowance for a while, and returns the one to [`Heap::release`] it to.
    #[inline]
    pub fn restrict(&mut self, last_step: u64) -> u64 {
        let whole = self.steps.last;
        self.steps.last = whole.min(last_step);
        whole
    }

    #[inline]
    pub fn release(&mut self, last_step: u64) {
        self.steps.last = last_step;
    }

    /// Lowers the allowance for a run up to its next solution, whose steps are so many times as slow as
    /// the machine's.
    #[inline]
    pub fn restrict_to_run(&mut self, slowness: u64) -> u64 {
        let for_input = STEPS_FOR_CELL * self.forms.len() as u64;
        let allowed = (self.steps.for_runs / slowness).saturating_add(for_input);
        self.restrict(self.steps().saturating_add(allowed))
    }

    /// The steps stay used up if the run has used up its own.
    #[inline]
    pub fn end_run(&mut self, last_step: u64) {
        if !self.is_exhausted() {
            self.release(last_step);
        }
    }

    /// Takes the steps of a run that a limit has stopped from those of later runs.
    pub fn note_vain_run(&mut self, steps: u64) {
        self.steps.for_runs = self.steps.for_runs.saturating_sub(steps);
    }

    #[inline]
    pub fn steps(&self) -> u64 {
        self.steps.spent
    }

    /// Takes back the steps since some count, unless they have run out.
    #[inline]
    pub fn refund_since(&mut self, steps: u64) {
        if !self.is_exhausted() {
            self.steps.spent = steps;
        }
    }

    /// Counts work, and tells whether more may be done.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> bool {
        self.steps.spent = self.steps.spent.saturating_add(steps);
        !self.is_exhausted()
    }

    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.steps.spent > self.steps.last
    }

    /// Uses up all steps, so that the work in progress ends.
    pub fn exhaust(&mut self) {
        self.steps.last = self.steps.last.min(self.steps.spent);
        self.steps.spent = self.steps.last + 1;
    }

    /// Does work that counts no steps, and leaves no terms behind.
    pub(crate) fn unmetered<T>(&mut self, work: impl FnOnce(&mut Heap) -> T) -> T {
        let (mark, steps) = (self.mark(), std::mem::take(&mut self.steps));
        let result = work(self);
        self.undo(mark);
        self.steps = steps;
        result
    }
}
