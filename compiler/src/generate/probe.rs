//! Questions about the parts of a form, for those who explain why it has no sentence.

use std::sync::Arc;

use super::Generator;
use crate::chart::{Gap, Way};
use crate::invert::CategoryId;
use crate::search::{Reply, Waiting};
use crate::tables::Tables;
use dcgen_prolog::term::Value;

impl Generator {
    /// The constituents of one category on a part of the current form.
    pub(crate) fn constituents(&mut self, category: CategoryId, part: Value) -> Arc<[Reply]> {
        self.descent.replies(&self.grammar, Tables::FIRST, category, part)
    }

    /// Where a chart comes to nothing on the current form, whose parts these are.
    pub(crate) fn chart_gap(&mut self, way: Way, form: Value, parts: &[Value]) -> Option<Gap> {
        let (grammar, store) = (&*self.grammar, &mut self.descent.store);
        self.chart.fill(grammar, store, form, way, 2);
        self.chart.gap(grammar, store, way, parts).filter(|_| !store.heap.is_exhausted())
    }

    /// Whether some items on the store's heap have a solution. Others may yet bind the `open` terms.
    pub(crate) fn can_solve(&mut self, items: &[(Waiting, Value)], open: Vec<Value>) -> bool {
        self.descent.can_solve(&self.grammar, items, open)
    }
}
