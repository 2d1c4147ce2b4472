//! Keeps the number of categories finite: a goal that is more specific than the grammar's own terms
//! is replaced by one that subsumes it, and what is cut off is unified at run time.
//!
//! ```text
//! vp([np, np, np, np], S)     becomes     vp([np, np|Rest], S), { Rest = [np, np] }
//! ```
//!
//! This is restriction in the sense of Shieber (1985).

use super::Category;
use crate::grammar::Grammar;
use crate::search::Waiting;
use dcgen_prolog::term::{Heap, Terms, Value};

/// How much deeper than the rules of its predicate a goal may be.
const SLACK: usize = 2;

/// Goals on their way to becoming a category.
pub struct Call {
    focus: Value,
    goals: Vec<(Waiting, Value)>,
    /// Each new variable, and the subterm that it replaced.
    cut_off: Vec<(Value, Value)>,
}

impl Call {
    pub fn new(
        grammar: &Grammar,
        heap: &mut Heap,
        focus: Value,
        goals: Vec<(Waiting, Value)>,
    ) -> Call {
        let mut call = Call { focus, goals, cut_off: Vec::new() };
        let focus_variables: Vec<Value> = heap.variables(focus).collect();
        for (waiting, goal) in &mut call.goals {
            let predicate = waiting.kind.predicate(heap.resolve(*goal));
            let limit = match predicate {
                Some(predicate) if predicate.symbol.as_class().is_none() => {
                    grammar.outline.depth(predicate) + SLACK
                }
                _ => usize::MAX,
            };
            *goal = heap.rewrite(*goal, |heap, term, depth| {
                let is_foreign = term.is_form()
                    || term
                        .symbol()
                        .is_some_and(|symbol| !grammar.outline.mentioned.contains(&symbol));
                let is_cut = depth > 0
                    && !term.is_var()
                    && (depth > limit || is_foreign)
                    && !heap.variables(term).any(|variable| focus_variables.contains(&variable));
                is_cut.then(|| {
                    let variable = heap.variable();
                    call.cut_off.push((variable, term));
                    variable
                })
            });
        }
        call
    }

    /// The terms that others can share variables with.
    pub(super) fn terms(&self) -> impl Iterator<Item = Value> {
        std::iter::once(self.focus).chain(self.goals.iter().map(|&(_, goal)| goal))
    }

    /// The terms that stay with the caller.
    pub(super) fn cut_off(&self) -> impl Iterator<Item = Value> {
        self.cut_off.iter().flat_map(|&(variable, term)| [variable, term])
    }

    /// The category, and the caller's terms for its shared variables. The variables of the focus
    /// are not shared: caller and category both get their values from the form.
    pub fn category(
        &self,
        heap: &mut Heap,
        is_shared: impl Fn(Value) -> bool,
    ) -> (Category, Vec<Value>) {
        let mut roots = vec![self.focus];
        for variable in self.goals.iter().flat_map(|&(_, goal)| heap.variables(goal)) {
            if is_shared(variable)
                && !heap.contains(self.focus, variable)
                && !roots.contains(&variable)
            {
                roots.push(variable);
            }
        }
        let original = |&variable: &Value| {
            self.cut_off.iter().find(|cut| cut.0 == variable).map_or(variable, |cut| cut.1)
        };
        let arguments: Vec<Value> = roots[1..].iter().map(original).collect();
        roots.extend(self.goals.iter().map(|&(_, goal)| goal));
        let goals = self.goals.iter().map(|&(waiting, _)| waiting).collect();
        (Category { terms: heap.pack(&roots), shared: arguments.len(), goals }, arguments)
    }
}
