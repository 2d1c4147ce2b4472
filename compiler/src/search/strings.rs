//! Reads the words of a solution.

use std::ops::Range;

use super::agenda::Expansion;
use super::{Search, TaskId};
use crate::grammar::{ItemKind, RuleId};

/// A part of a phrase's derivation, from left to right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A rule begins.
    Open(RuleId),
    Close,
    /// A word, or a phrase that is still on the agenda.
    Leaf(TaskId),
    /// A phrase that a reply solved, and the tasks of that reply's waiting items.
    Reply {
        label: u32,
        waiting: Range<u32>,
    },
}

impl Search<'_> {
    /// Goes through the derivation of a word or a phrase. A `{}` goal has no events.
    pub fn walk(&self, root: TaskId, mut visit: impl FnMut(Event)) {
        let mut pending: smallvec::SmallVec<[Option<TaskId>; 16]> = smallvec::smallvec![Some(root)];
        while let Some(next) = pending.pop() {
            let Some(id) = next else {
                visit(Event::Close);
                continue;
            };
            let task = self.task(id);
            let children = task.children.clone().rev().map(|child| Some(TaskId(child)));
            match task.expansion {
                _ if task.kind == ItemKind::Goal => {}
                Expansion::NotYet => visit(Event::Leaf(id)),
                Expansion::Reply(label) => {
                    visit(Event::Reply { label, waiting: task.children.clone() })
                }
                Expansion::Plain => pending.extend(children),
                Expansion::Rule(rule, _) => {
                    // The entry that is the one word of a class's rule speaks for itself.
                    let outline = &self.grammar.outline;
                    if !(std::ptr::eq(self.rules, &outline.rules)
                        && outline.class_of(rule).is_some())
                    {
                        visit(Event::Open(rule));
                        pending.push(None);
                    }
                    pending.extend(children);
                }
            }
        }
    }
}
