//! Runs the goals of the agenda that need no rule.

use super::template::{Template, Unknowns};
use super::{CallSite, Role, Search, Step, Store, TaskId};
use crate::caveat::Cause;
use crate::grammar::ItemKind::Goal;
use crate::grammar::Nature;
use dcgen_prolog::term::Terms;

impl Search<'_> {
    fn site(&self, id: TaskId, is_final: bool) -> CallSite<'_> {
        let origin = self.task(id).origin;
        let template = Template::at(self.grammar, origin);
        CallSite {
            origin,
            template,
            unknowns: Unknowns::Refuse,
            is_final,
            ignores_words: self.ignores_words,
        }
    }

    /// Runs a goal that has no rules, or one whose rules have cuts and whose inputs are there.
    /// Tells whether it holds, or returns `None` if it must wait.
    pub(super) fn run(&mut self, store: &mut Store, id: TaskId, is_final: bool) -> Option<bool> {
        let (grammar, kind) = (self.grammar, self.task(id).kind);
        let goal = store.heap.resolve(self.task(id).term);
        let step = match self.role(&store.heap, id) {
            Role::Defined(predicate) if self.runs_helpers && grammar.runs_on_machine(predicate) => {
                store.try_in_prolog(grammar, goal, &self.site(id, is_final)).ok()?
            }
            Role::Other => match store.parts(grammar, kind, goal) {
                Some(parts) => {
                    let parts = parts?;
                    self.remove(id);
                    self.replace(id, parts);
                    return Some(true);
                }
                None if kind == Goal => store.try_goal(grammar, goal, &self.site(id, is_final)),
                None => {
                    if let Some(cause) = store.undefined_category(grammar, kind.predicate(goal)?) {
                        store.note(cause, self.task(id).origin);
                    }
                    Step::False
                }
            },
            _ => return None,
        };
        let replacement = match step {
            Step::Wait => return None,
            Step::False => return Some(false),
            Step::True | Step::Skipped => None,
            Step::Becomes(goal) => Some((Goal, goal)),
        };
        self.remove(id);
        self.replace(id, replacement);
        Some(true)
    }

    /// Runs a goal now or never.
    pub(super) fn force(&mut self, store: &mut Store, id: TaskId) -> bool {
        self.run(store, id, true).unwrap_or_else(|| {
            store.note(
                Cause::Stuck(store.write_goal(self.grammar, self.task(id).term)),
                self.task(id).origin,
            );
            false
        })
    }

    /// What would come of running a waiting goal for the last time. It changes nothing.
    pub(super) fn if_forced(&self, store: &mut Store, id: TaskId) -> Step {
        let (mark, goal) = (store.heap.mark(), store.heap.resolve(self.task(id).term));
        let is_goal = self.task(id).kind == Goal && self.role(&store.heap, id) == Role::Other;
        let step = is_goal.then(|| store.try_goal(self.grammar, goal, &self.site(id, true)));
        store.heap.undo(mark);
        step.unwrap_or(Step::Wait)
    }

    /// Whether a built-in can list its solutions when nothing else is known.
    pub(crate) fn enumerates(&self, store: &mut Store, id: TaskId) -> bool {
        let goal = store.heap.resolve(self.task(id).term);
        let nature = goal.symbol().map(|it| Nature::of(store.symbols.text(it), goal.arity()));
        matches!(nature, Some(Nature::Logical | Nature::Conversion))
            && matches!(self.if_forced(store, id), Step::Becomes(_) | Step::False)
    }
}
