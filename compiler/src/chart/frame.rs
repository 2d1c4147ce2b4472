//! One use of a rule.

use super::TableId;
use crate::grammar::{ModeId, Origin, Rule, RuleId, Run};
use crate::search::{States, Template};
use dcgen_prolog::term::{Roots, Value};

#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub table: TableId,
    pub rule_id: RuleId,
    pub rule: &'a Rule,
    pub roots: Roots,
    /// The goal, where the table's key was loaded, and the number of its wanted variables.
    pub call: (Value, Roots, usize),
    pub mode: Option<ModeId>,
    pub run: Option<&'a Run>,
    /// For a library's rule, the user's item that called it.
    pub blame: Option<Option<Origin>>,
    pub round: u32,
    /// Where its items start on the stack.
    pub base: usize,
}

impl<'a> Frame<'a> {
    pub fn origin(&self, item: usize) -> Option<Origin> {
        self.blame.unwrap_or(Some(Origin { rule: self.rule_id, item }))
    }

    pub fn template(&self, term: Value, at: usize) -> Option<Template<'a>> {
        Some(Template { rule: self.rule, term, at, states: States::Of(self.run?) })
    }
}
