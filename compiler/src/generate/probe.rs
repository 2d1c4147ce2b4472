//! Questions about the parts of a form, for those who explain why it has no sentence.

use std::sync::Arc;

use super::Generator;
use crate::deduce::{Gap, Progress, Search};
use crate::invert::CategoryId;
use crate::search::{Reply, Waiting};
use crate::tables::Tables;
use dcgen_prolog::term::Value;

impl Generator {
    /// The constituents of one category on a part of the current form.
    pub(crate) fn constituents(&mut self, category: CategoryId, part: Value) -> Arc<[Reply]> {
        self.descent.replies(&self.grammar, Tables::FIRST, category, part)
    }

    /// Where a deduction comes to nothing on the current form, whose parts these are.
    pub(crate) fn gap(&mut self, search: Search, form: Value, parts: &[Value]) -> Option<Gap> {
        self.begin_deduction(search, form, None);
        let deduction = &mut self.deductions[search as usize];
        let store = &mut self.descent.store;
        // One level deeper, a part that only an idle call reaches is not blamed for that.
        for _ in 0..2 {
            if deduction.run(&self.grammar, &mut self.known, store, u64::MAX) == Progress::Paused {
                return None;
            }
            deduction.deepen();
        }
        deduction.gap(&self.grammar, store, parts)
    }

    /// Whether some items on the store's heap have a solution. Others may yet bind the `open` terms.
    pub(crate) fn can_solve(&mut self, items: &[(Waiting, Value)], open: Vec<Value>) -> bool {
        self.descent.can_solve(&self.grammar, items, open)
    }
}
