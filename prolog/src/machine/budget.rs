//! Stops a query that has taken too many steps or too much memory, or is cancelled.

use super::{Change, Choice, Frame, Halt, Machine};
use crate::Env;
use crate::common::limits::leap;
use crate::term::Value;

const STEPS_BETWEEN_CHECKS: u64 = 1024;
/// A new number or name stays in the table of symbols, and takes as long as so many calls.
const STEPS_FOR_SYMBOL: u64 = 3;
/// What a query may take beyond the limit on memory, for each cell of the input.
const BYTES_FOR_CELL: usize = 128;

impl Machine {
    /// The symbols so far cost nothing, and the heap may have begun to count anew.
    pub(super) fn begin_counting(&mut self, env: &Env<'_>) {
        self.next_check = self.next_check.min(env.heap.steps() + STEPS_BETWEEN_CHECKS);
        self.symbols = env.symbols.count();
    }

    /// Counts a call, and tells why it may not be made.
    #[inline(always)]
    pub(super) fn count_call(&mut self, env: &mut Env<'_>) -> Option<Halt> {
        let is_due = !env.heap.spend(1) || env.heap.steps() >= self.next_check;
        if is_due { self.check(env) } else { None }
    }

    #[cold]
    fn check(&mut self, env: &mut Env<'_>) -> Option<Halt> {
        let known = std::mem::replace(&mut self.symbols, env.symbols.count());
        if !env.heap.spend(STEPS_FOR_SYMBOL * self.symbols.saturating_sub(known) as u64) {
            return Some(Halt::Steps);
        }
        self.next_check = env.heap.steps().saturating_add(STEPS_BETWEEN_CHECKS);
        // Earlier inputs may have left symbols behind.
        let (top, earlier_symbols) = (self.free_frame() as usize, self.memory / 8);
        let bytes = env.heap.bytes()
            + env.symbols.unshared_bytes().saturating_sub(earlier_symbols)
            + top * size_of::<Frame>()
            + (self.frames[top - 1].end + self.args.kept()) as usize * size_of::<Value>()
            + self.choices.len() * size_of::<Choice>()
            + self.changes.len() * 2 * size_of::<Change>()
            + self.bags.bytes
            + self.tables.bytes
            + self.dynamic.bytes;
        let is_full = env.heap.is_nearly_full() || env.symbols.is_nearly_full();
        // The rest is for the room that growing has left behind, and for what else the input needs.
        let allowed = (self.memory / 4 * 3).saturating_add(BYTES_FOR_CELL * env.heap.form_count());
        env.heap.make_room(allowed);
        env.symbols.make_room(allowed.saturating_add(earlier_symbols));
        leap(&mut self.frames, allowed);
        leap(&mut self.slots, allowed);
        leap(&mut self.choices, allowed);
        let too_large = (bytes > allowed || is_full).then_some(Halt::Memory);
        self.cancel.is_cancelled().then_some(Halt::Cancelled).or(too_large)
    }
}
