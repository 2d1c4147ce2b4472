//! Tries the likeliest inputs of a goal that cannot be undone, before any search through all of them.
//!
//! ```text
//! tags(Sorted) --> names(Names), { sort(Names, Sorted) }.
//! ```
//!
//! Endless lists sort to `[a, b]`, and `[a, b]` itself is the one to try first. The search for the
//! others is deferred, and not dropped, so the verdict stays honest.

use super::chart::{Doubts, Job, Search};
use super::item::{Item, Next};
use super::work::Work;
use crate::caveat::Cause;
use crate::grammar::ItemKind;
use dcgen_prolog::predicates::bind_likeliest_inputs;

impl<'a> Work<'a> {
    /// Does nothing, unless some goal has such inputs and they lead to a derivation.
    pub(super) fn try_likeliest_inputs(&mut self, item: &mut Item<'a>) -> Option<Next> {
        if self.search() != Search::Backward
            || self.chart.task.is_sampling
            || item.has_tried_likeliest
        {
            return None;
        }
        let index = (0..item.goals.len()).find(|&index| self.has_likeliest_inputs(item, index))?;
        if let Some(next) = self.hold_before_guess(item) {
            return Some(next);
        }
        // The full search will find these derivations again, and only parsing counts each once.
        self.chart.doubt(item.table, Doubts::APPROXIMATE);
        let goal = item.goals[index].term;
        let has_derivation = self
            .branch(item, |work, _| bind_likeliest_inputs(&mut work.store.env(work.grammar), goal));
        item.has_tried_likeliest = true;
        if !has_derivation {
            return None;
        }
        let cause = Cause::PartialInverse(self.store.write_goal(self.grammar, goal));
        let reason = self.chart.reason(cause, self.origin(item, index));
        let rest = Job::Resume(Box::new(self.suspend(item, &[])));
        self.chart.lose(item.table, reason, Some(rest));
        Some(Next::End { has_derivation })
    }

    fn has_likeliest_inputs(&mut self, item: &Item<'a>, index: usize) -> bool {
        let goal = item.goals[index];
        if !goal.is_open() || goal.kind != ItemKind::Goal {
            return false;
        }
        let mark = self.store.heap.mark();
        let has_any = bind_likeliest_inputs(&mut self.store.env(self.grammar), goal.term);
        self.store.heap.undo(mark);
        has_any
    }
}
