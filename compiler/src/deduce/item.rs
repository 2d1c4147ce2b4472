//! A rule in use, and its goals.

use std::sync::Arc;

use smallvec::SmallVec;

use super::ids::{AnswerId, ReasonId, TableId};
use super::pattern::Position;
use crate::grammar::{ClassId, ItemKind, Origin, Predicate, Rule, RuleId, Run};
use crate::search::{States, Template};
use dcgen_prolog::term::{Roots, Value};

/// What a node has for the words that its rule leaves open. They come from a few of many values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Filling {
    #[default]
    Nothing,
    /// A number, with as few leading zeros as will do.
    Numeral,
    Space,
    Other,
}

/// How far an item is with one of its goals or words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// A goal of a defined predicate.
    Call(Predicate),
    /// A disjunction.
    Choice,
    /// A built-in, a control construct or a variable.
    Builtin,
    /// A word that has not been held against the pattern.
    Unread,
    /// A word of the sentence.
    Word,
    /// The same, at [`super::Hole::NextWord`].
    NextWord,
    /// The words of any entry of a class, likewise.
    AnyEntry {
        class: ClassId,
        is_next: bool,
    },
    /// Nothing more is to be done about it.
    Solved,
    /// It has run in another way than in Prolog, and may have accepted too much.
    Reversed,
    Answered(AnswerId),
    /// No goal, but a note that its term was chosen from a few of many values.
    Filled(Filling),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub kind: ItemKind,
    pub term: Value,
    pub status: Status,
    /// The item of the rule that it is, or is a part of.
    pub source: u32,
    pub is_whole_item: bool,
}

impl Goal {
    #[inline]
    pub fn is_open(&self) -> bool {
        matches!(self.status, Status::Call(_) | Status::Choice | Status::Builtin)
    }

    /// Whether it is a word whose value the sentence needs.
    #[inline]
    pub fn is_word(&self) -> bool {
        matches!(self.status, Status::Unread | Status::Word | Status::NextWord)
    }
}

/// What an item has done so far.
#[derive(Clone)]
pub(super) struct State {
    pub table: TableId,
    pub rule_id: RuleId,
    /// From left to right.
    pub goals: SmallVec<[Goal; 4]>,
    /// Where the words and phrases that it has dealt with end.
    pub at: Position,
    /// Why some variable may be unbound that has a value in Prolog's run.
    pub approximation: Option<ReasonId>,
    /// Whether it has taken an answer from a table that was still growing.
    pub is_recursive: bool,
    /// Whether it is what is left to do after a goal has had its likeliest inputs.
    pub has_tried_likeliest: bool,
}

/// An item whose terms are on the heap.
#[derive(Clone)]
pub(super) struct Item<'a> {
    pub state: State,
    pub rule: &'a Rule,
    /// What Prolog's run has bound at each of the rule's items, in the table's mode.
    pub run: Option<&'a Run>,
    /// The roots of the table's key.
    pub call: Roots,
    /// The terms of the rule's guards are these roots, from this one on.
    pub guards: (Roots, usize),
}

impl std::ops::Deref for Item<'_> {
    type Target = State;

    #[inline]
    fn deref(&self) -> &State {
        &self.state
    }
}

impl std::ops::DerefMut for Item<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut State {
        &mut self.state
    }
}

/// An item apart from the heap.
#[derive(Clone)]
pub(super) struct Suspended {
    pub state: State,
    /// The roots are those of the key, the guards' terms, the goals, and some further terms.
    pub cells: Arc<[Value]>,
    pub further: usize,
}

impl Suspended {
    pub fn table(&self) -> TableId {
        self.state.table
    }

    pub fn place_of(&self, goal: usize) -> Origin {
        Origin { rule: self.state.rule_id, item: self.state.goals[goal].source as usize }
    }
}

/// What comes of one step with an item.
#[derive(Clone, Copy)]
pub(super) enum Next {
    /// The item has changed, and its next goal is to be selected.
    On,
    /// All its branches have been followed. One that was put away counts as having a derivation.
    End { has_derivation: bool },
}

impl Next {
    pub const FAIL: Next = Next::End { has_derivation: false };

    pub fn on_if(holds: bool) -> Next {
        if holds { Next::On } else { Next::FAIL }
    }
}

impl<'a> Item<'a> {
    /// That of a lexical entry, which has no guards, with one goal in place of its words.
    pub fn of_entry(
        table: TableId,
        call: Roots,
        rule_id: RuleId,
        rule: &'a Rule,
        goal: Goal,
        at: Position,
    ) -> Self {
        let goals = smallvec::smallvec![goal];
        let state = State {
            table,
            rule_id,
            goals,
            at,
            approximation: None,
            is_recursive: false,
            has_tried_likeliest: false,
        };
        Item { state, rule, run: None, call, guards: (call, 0) }
    }

    /// The term of a guard, given its root in the rule.
    pub fn guard_term(&self, root: usize) -> Value {
        self.guards.0.get(self.guards.1 + root - self.rule.variable_roots().end)
    }

    pub fn template(&self, term: Value, at: usize) -> Option<Template<'a>> {
        Some(Template { rule: self.rule, term, at, states: States::Of(self.run?) })
    }

    /// Notes that a term, which a goal or a word has left open, gets only some of its values.
    pub fn note_filling(&mut self, term: Value, filling: Filling) {
        let source = self.goals.last().map_or(0, |goal| goal.source);
        let status = Status::Filled(filling);
        self.goals.push(Goal { kind: ItemKind::Goal, term, status, source, is_whole_item: false });
    }
}
