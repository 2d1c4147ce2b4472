//! Fills the holes of a form last.
//!
//! ```text
//! s(S) --> np(X), vp(X^S).
//! ```
//!
//! Drawn first, `np` would meet the subject of a given form only by luck. So a phrase that has no form
//! yet waits, until a sister gives it one or nothing else is left to do.

use super::{Callee, Form, Run, TaskId};
use crate::grammar::{ItemKind, form_places};
use crate::sample::random::picks::Picks;
use dcgen_prolog::term::{Reached, Terms};

impl Run<'_> {
    pub(super) fn form_of(&self, id: TaskId) -> Form {
        let heap = &self.store.heap;
        let goal = heap.resolve(self.task(id).term);
        let Some(predicate) = self.task(id).kind.predicate(goal).filter(|it| it.is_phrase) else {
            return Form::Absent;
        };
        let mut form = Form::Absent;
        for (_, reached) in form_places(heap, goal, self.grammar.analysis.form_paths(predicate)) {
            if let Reached::Term(_) = reached {
                return Form::Known;
            }
            form = Form::Open;
        }
        form
    }

    /// Lets the daughters of a phrase with a known form wait for theirs. They do not where a goal may
    /// compute the mother's from them.
    pub(super) fn let_daughters_wait(&mut self, mother: TaskId) {
        let daughters = self.task(mother).children.clone();
        let has_head = daughters.clone().any(|it| self.form_of(it) == Form::Known);
        let has_goal = daughters.clone().any(|it| self.task(it).kind == ItemKind::Goal);
        for daughter in daughters {
            self.room.tasks[daughter as usize].may_wait = has_head || !has_goal;
        }
    }

    /// Expands the first phrase that still waits for a form, if there is one. Tells whether the branch goes on.
    pub(super) fn fill_hole(&mut self) -> Option<bool> {
        let is_hole = |id: TaskId| self.task(id).may_wait && self.form_of(id) == Form::Open;
        let mut holes = self.room.waiting.iter().enumerate().filter(|(_, it)| is_hole(it.task));
        let (place, id) = holes.next().map(|(place, it)| (place, it.task))?;
        let is_last = holes.next().is_none();
        let predicate = ItemKind::Phrase.predicate(self.store.heap.resolve(self.task(id).term))?;
        let callee = Callee { predicate, category: self.skeleton.defined(predicate)? };
        self.room.waiting.remove(place);
        // The holes share the words that the rest of the form has left.
        let left = self.aim.length.unwrap_or(0).saturating_sub(self.now.words);
        let length = if is_last { left } else { self.random.place_among(left + 1) };
        Some(self.choose_rule(id, callee, length))
    }
}
