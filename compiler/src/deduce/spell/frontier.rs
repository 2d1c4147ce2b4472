//! The plans that have not been tried.
//!
//! While Prolog refutes every text, there is no telling whether another wording will help, or more
//! white space. Either kind can be without number, so they take turns.

use std::collections::BinaryHeap;

use crate::budget::MAX_PLANS;

pub(super) struct Frontier<Plan> {
    plain: BinaryHeap<Plan>,
    /// Those that have a redundant node.
    redundant: BinaryHeap<Plan>,
    is_turn_of_plain: bool,
}

impl<Plan: Ord> Default for Frontier<Plan> {
    fn default() -> Self {
        Frontier { plain: BinaryHeap::new(), redundant: BinaryHeap::new(), is_turn_of_plain: false }
    }
}

impl<Plan: Ord> Frontier<Plan> {
    pub fn push(&mut self, plan: Plan, is_redundant: bool) {
        if is_redundant { self.redundant.push(plan) } else { self.plain.push(plan) }
    }

    /// The best plan. Until there is a sentence, every second one is the best of the plain ones.
    pub fn pop(&mut self, has_sentence: bool) -> Option<Plan> {
        self.is_turn_of_plain = !self.is_turn_of_plain && !has_sentence;
        let is_plain_better = self.plain.peek() >= self.redundant.peek();
        if is_plain_better || self.is_turn_of_plain && !self.plain.is_empty() {
            return self.plain.pop();
        }
        self.redundant.pop()
    }

    /// Keeps the number of plans within its bound, and tells whether that took any away.
    pub fn drop_worst(&mut self) -> bool {
        let mut has_dropped = false;
        for plans in [&mut self.plain, &mut self.redundant] {
            if plans.len() > 2 * MAX_PLANS {
                let best_first = std::mem::take(plans).into_sorted_vec().into_iter().rev();
                *plans = best_first.take(MAX_PLANS).collect();
                has_dropped = true;
            }
        }
        has_dropped
    }
}
