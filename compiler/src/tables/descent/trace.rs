//! A record of the steps of a descent, and the figures that follow from it.

use super::Descent;
use crate::forest::NodeId;
use crate::grammar::RuleId;
use crate::invert::InvertedRuleId;
use crate::tables::{SetId, StateId};
use dcgen_prolog::term::{Place, Value};

/// One use of a table. The forms are on the generator's heap, each at its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceStep {
    Descend {
        from: StateId,
        form: Value,
        at: Place,
        to: Option<StateId>,
    },
    Goto {
        from: StateId,
        form: Value,
        at: Place,
        found: SetId,
        to: Option<StateId>,
    },
    /// `node` numbers the derivation that it made, if features and goals allowed one.
    Reduce {
        state: StateId,
        form: Value,
        at: Place,
        rule: InvertedRuleId,
        entry: Option<RuleId>,
        node: Option<usize>,
    },
}

/// The search that a form took. Checks of an argument's shape, such as `none`, are no reductions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    /// Descend, goto and reduce steps.
    pub steps: u64,
    pub reductions: u64,
    /// The reductions that failed at once, or made a constituent that no sentence has.
    pub failed_reductions: u64,
}

impl std::ops::AddAssign for Stats {
    fn add_assign(&mut self, other: Stats) {
        self.steps += other.steps;
        self.reductions += other.reductions;
        self.failed_reductions += other.failed_reductions;
    }
}

impl Descent {
    /// Whether to record the steps of the forms to come. [`Descent::stats`] needs that too.
    pub fn record_steps(&mut self, record: bool) {
        self.trace = record.then(Vec::new);
    }

    pub fn trace(&self) -> &[TraceStep] {
        self.trace.as_deref().unwrap_or_default()
    }

    /// The recorded reductions of the current form, each with whether a sentence came of it.
    pub fn reductions(&self, root: Option<NodeId>) -> impl Iterator<Item = (TraceStep, bool)> {
        let used = root.map_or(Vec::new(), |root| self.found.forest.used(root));
        let inverted = &self.tables.inverted;
        self.trace().iter().filter_map(move |&step| match step {
            TraceStep::Reduce { rule, node, .. }
                if !inverted[inverted[rule].category].goals.is_empty() =>
            {
                Some((step, node.is_some_and(|node| used.get(node) == Some(&true))))
            }
            _ => None,
        })
    }

    pub fn stats(&self, root: Option<NodeId>) -> Stats {
        let mut stats = Stats { steps: self.trace().len() as u64, ..Stats::default() };
        for (_, is_used) in self.reductions(root) {
            stats.reductions += 1;
            stats.failed_reductions += u64::from(!is_used);
        }
        stats
    }
}
