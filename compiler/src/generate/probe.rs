//! Questions about the parts of a form, for those who explain why it has no sentence.

use std::sync::Arc;

use super::Generator;
use crate::invert::CategoryId;
use crate::search::{Reply, Waiting};
use crate::tables::Tables;
use crate::term::Value;

impl Generator {
    /// The constituents of one category on a part of the current form.
    pub(crate) fn constituents(&mut self, category: CategoryId, part: Value) -> Arc<[Reply]> {
        self.engine.replies(&self.grammar, Tables::FIRST, category, part)
    }

    /// Whether some items on the store's heap have a solution. Others may yet bind the `open` terms.
    pub(crate) fn can_solve(&mut self, items: &[(Waiting, Value)], open: Vec<Value>) -> bool {
        self.engine.can_solve(&self.grammar, items, open)
    }
}
