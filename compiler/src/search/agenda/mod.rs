//! The agenda, and the loop that works through it.

mod choices;

use std::ops::Range;
use std::sync::Arc;

use super::Store;
use crate::grammar::Origin;
use crate::grammar::{ClassId, Entry, Grammar, ItemKind, Nature, Predicate, RuleId, RuleSet};
use choices::{Alternatives, Choice};
use dcgen_prolog::common::fingerprint::fingerprint;
use dcgen_prolog::term::{Cell, Heap, Packed, Roots, Symbol, Terms, Value};

dcgen_prolog::index_type! {
    TaskId
}

/// An item that has not been dealt with, apart from its term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Waiting {
    pub kind: ItemKind,
    pub origin: Option<Origin>,
}

/// A word, or a goal that is on the agenda or has been expanded.
#[derive(Clone, Debug)]
pub struct Task {
    pub term: Value,
    pub kind: ItemKind,
    pub origin: Option<Origin>,
    pub parent: Option<TaskId>,
    /// The hash and the size of its term when it was expanded, if a selector recorded them.
    pub(crate) call: (u64, usize),
    pub(super) expansion: Expansion,
    pub(super) children: Range<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Expansion {
    NotYet,
    /// By a control construct or a built-in.
    Plain,
    Rule(RuleId, Roots),
    Reply(u32),
}

/// What it takes to deal with a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Defined(Predicate),
    /// The item of a word class's rule.
    Lookup(ClassId),
    Disjunction,
    /// A built-in, a control construct, a variable, or something undefined.
    Other,
}

/// A ready-made solution of a goal.
#[derive(Debug)]
pub struct Reply {
    /// The roots are values for the caller's arguments, and then the waiting items.
    pub terms: Packed,
    pub waiting: Vec<Waiting>,
    /// The selector's own name for it.
    pub label: u32,
}

/// A selector's decision.
pub enum Pick {
    /// The agenda as it stands is a solution.
    Done,
    Fail,
    /// The selector has changed something. Look again.
    Again,
    /// Try each rule, entry or branch of this goal. `weight` multiplies [`Search::weight`].
    Expand {
        task: TaskId,
        weight: usize,
    },
    /// Try these rules, in this order.
    Rules {
        task: TaskId,
        rules: Vec<RuleId>,
    },
    /// Try this entry alone.
    Entry {
        task: TaskId,
        entry: Entry,
    },
    /// Try each of these values for this variable.
    Cases {
        variable: Value,
        values: Vec<Value>,
    },
    /// Run this built-in although its variables may be unbound.
    Force(TaskId),
    /// Try each of these solutions of this goal.
    Replies {
        task: TaskId,
        arguments: Vec<Value>,
        replies: Arc<[Reply]>,
    },
}

pub trait Selector {
    fn store(&mut self) -> &mut Store;

    /// Called when no built-in can run.
    fn pick(&mut self, search: &mut Search<'_>) -> Pick;
}

/// Where a task left the agenda, and how long the agenda was just after.
#[derive(Clone)]
pub(super) struct Removal {
    pub task: TaskId,
    pub position: u32,
    pub length: u32,
}

/// The memory of a search that has ended.
#[derive(Clone, Default)]
pub struct Room(Vec<Task>, Vec<TaskId>, Vec<Removal>);

pub struct Search<'g> {
    pub grammar: &'g Grammar,
    /// The grammar's rules, or its outline's.
    pub rules: &'g RuleSet,
    /// Whether the result has to hold whatever words the classes have, so that none is looked up.
    pub(crate) ignores_words: bool,
    /// Whether the grammar has predicates that are better run on the machine.
    pub(super) runs_helpers: bool,
    pub(super) tasks: Vec<Task>,
    /// The last one is the leftmost.
    pub(super) agenda: Vec<TaskId>,
    pub(super) removals: Vec<Removal>,
    choices: Vec<Choice<'g>>,
    pub(super) weight: usize,
    has_begun: bool,
}

/// With its terms and its choice point, in stacks that double.
const BYTES_FOR_TASK: usize = 256;

/// On an agenda longer than this, a recursion that is sure to end runs without a look at the rest.
const LONG_AGENDA: usize = 32;

impl<'g> Search<'g> {
    /// A search for the items, which get the task ids 0, 1, and so on.
    pub fn new(
        grammar: &'g Grammar,
        rules: &'g RuleSet,
        items: impl IntoIterator<Item = (Waiting, Value)>,
    ) -> Self {
        Search::in_room(Room::default(), grammar, rules, items)
    }

    /// The same in the memory of an earlier search.
    pub fn in_room(
        Room(tasks, agenda, removals): Room,
        grammar: &'g Grammar,
        rules: &'g RuleSet,
        items: impl IntoIterator<Item = (Waiting, Value)>,
    ) -> Self {
        let mut search = Search {
            grammar,
            rules,
            ignores_words: false,
            runs_helpers: grammar.analysis.all_natures().has(Nature::Ordered),
            tasks,
            agenda,
            removals,
            choices: Vec::new(),
            weight: 1,
            has_begun: false,
        };
        search.add(None, items);
        search
    }

    pub fn into_room(mut self) -> Room {
        self.tasks.clear();
        self.agenda.clear();
        self.removals.clear();
        Room(self.tasks, self.agenda, self.removals)
    }

    /// Goes on to the next solution, and leaves its bindings on the heap.
    /// After the last one, the caller undoes the heap to where it began.
    pub fn next(&mut self, selector: &mut impl Selector) -> bool {
        let mut holds = !std::mem::replace(&mut self.has_begun, true);
        loop {
            let store = selector.store();
            if store.cancel.is_cancelled() {
                store.heap.exhaust();
            }
            if self.size() * BYTES_FOR_TASK > store.memory {
                store.check_memory(usize::MAX, self.last_origin());
            }
            if !store.heap.spend(1) {
                self.report_exhaustion(store);
                return false;
            }
            holds = if holds {
                match self.step(selector) {
                    Some(holds) => holds,
                    None => return true,
                }
            } else if self.choices.is_empty() {
                return false;
            } else {
                self.try_alternative(store)
            };
        }
    }

    /// Tells whether the branch goes on, or returns `None` at a solution.
    fn step(&mut self, selector: &mut impl Selector) -> Option<bool> {
        let store = selector.store();
        if let [_, .., first] = self.agenda[..]
            && self.agenda.len() > LONG_AGENDA
            && self.task(first).kind == ItemKind::Goal
            && self.is_shrinking(&store.heap, first)
        {
            return Some(self.expand(store, first));
        }
        for position in (0..self.agenda.len()).rev() {
            if let Some(holds) = self.run(store, self.agenda[position], false) {
                return Some(holds);
            }
        }
        store.heap.spend(self.agenda.len() as u64 / 2);
        Some(match selector.pick(self) {
            Pick::Done => return None,
            Pick::Fail => false,
            Pick::Again => true,
            Pick::Expand { task, weight } => {
                self.weight = self.weight.saturating_mul(weight);
                self.expand(selector.store(), task)
            }
            Pick::Rules { task, rules } => {
                self.branch(selector.store(), task, Alternatives::Rules(rules.into()))
            }
            Pick::Entry { task, entry } => self.branch(
                selector.store(),
                task,
                Alternatives::Entries(vec![entry].into(), entry.class),
            ),
            Pick::Cases { variable, values } => {
                self.weight = self.weight.saturating_mul(values.len().max(2));
                let task = TaskId(
                    self.add(None, [(Waiting { kind: ItemKind::Goal, origin: None }, variable)])
                        .start,
                );
                self.branch(selector.store(), task, Alternatives::Cases(values))
            }
            Pick::Force(task) => self.force(selector.store(), task),
            Pick::Replies { task, arguments, replies } => {
                self.branch(selector.store(), task, Alternatives::Replies(arguments, replies))
            }
        })
    }

    fn report_exhaustion(&mut self, store: &mut Store) {
        store.note_exhaustion(self.last_origin());
        self.choices.clear();
    }

    fn last_origin(&self) -> Option<Origin> {
        self.tasks.iter().rev().find_map(|task| task.origin)
    }

    /// The number of tasks on this branch.
    pub fn size(&self) -> usize {
        self.tasks.len()
    }

    pub fn task(&self, id: TaskId) -> &Task {
        &self.tasks[id.index()]
    }

    pub fn is_expanded(&self, id: TaskId) -> bool {
        self.tasks.get(id.index()).is_some_and(|task| !matches!(task.expansion, Expansion::NotYet))
    }

    /// The goals still to be dealt with, leftmost first.
    pub fn agenda(&self) -> impl DoubleEndedIterator<Item = TaskId> + Clone {
        self.agenda.iter().rev().copied()
    }

    /// The product of the weights of the picks on this branch.
    pub fn weight(&self) -> usize {
        self.weight
    }

    pub fn ancestors(&self, id: TaskId) -> impl Iterator<Item = TaskId> {
        std::iter::successors(self.task(id).parent, |&id| self.task(id).parent)
    }

    /// The rules used on this branch, in the order of the tasks, and where each was loaded.
    pub fn expansions(&self) -> impl DoubleEndedIterator<Item = (TaskId, RuleId, Roots)> {
        self.tasks.iter().enumerate().filter_map(|(index, task)| match task.expansion {
            Expansion::Rule(rule, roots) => Some((TaskId::new(index), rule, roots)),
            _ => None,
        })
    }

    /// Records a goal's term as it is now, so that later goals can be compared with it.
    pub(crate) fn record_call(&mut self, heap: &mut Heap, id: TaskId) -> (u64, usize) {
        let packed = heap.pack(&[self.task(id).term]);
        self.tasks[id.index()].call = (fingerprint(&packed), packed.cells().len());
        self.task(id).call
    }

    pub fn role(&self, heap: &Heap, id: TaskId) -> Role {
        let task = self.task(id);
        let term = heap.resolve(task.term);
        let Some(predicate) = task.kind.predicate(term) else { return Role::Other };
        if let Symbol::OR | Symbol::BAR = predicate.symbol {
            return Role::Disjunction;
        }
        match predicate.symbol.as_class() {
            Some(class) => Role::Lookup(ClassId::new(class)),
            None if self.rules.defines(predicate) => Role::Defined(predicate),
            None => Role::Other,
        }
    }

    /// Whether a goal is recursive, and has an argument that makes the recursion end.
    pub fn is_shrinking(&self, heap: &Heap, id: TaskId) -> bool {
        let Role::Defined(predicate) = self.role(heap, id) else { return false };
        let goal = heap.resolve(self.task(id).term);
        let is_finite = |mut term: Value| {
            while let Cell::App { symbol: Symbol::CONS, .. } = term.cell() {
                term = heap.arg(term, 1);
            }
            heap.is_ground(term)
        };
        let recursion = self.grammar.analysis.recursion(predicate);
        recursion.is_some_and(|recursion| {
            recursion.shrinking.iter().any(|&index| is_finite(heap.arg(goal, index)))
        })
    }

    pub(super) fn remove(&mut self, task: TaskId) {
        if let Some(position) = self.agenda.iter().rposition(|&other| other == task) {
            self.agenda.remove(position);
            self.removals.push(Removal {
                task,
                position: position as u32,
                length: self.agenda.len() as u32,
            });
        }
    }

    /// Puts items in the place of a task that has left the agenda.
    pub(super) fn replace(
        &mut self,
        task: TaskId,
        items: impl IntoIterator<Item = (ItemKind, Value)>,
    ) {
        let origin = self.task(task).origin;
        let items = items.into_iter().map(|(kind, term)| (Waiting { kind, origin }, term));
        self.set_children(task, Expansion::Plain, items);
    }

    pub(super) fn set_children(
        &mut self,
        task: TaskId,
        expansion: Expansion,
        items: impl IntoIterator<Item = (Waiting, Value)>,
    ) {
        let children = self.add(Some(task), items);
        let task = &mut self.tasks[task.index()];
        (task.expansion, task.children) = (expansion, children);
    }

    fn add(
        &mut self,
        parent: Option<TaskId>,
        items: impl IntoIterator<Item = (Waiting, Value)>,
    ) -> Range<u32> {
        let first = self.tasks.len() as u32;
        self.tasks.extend(items.into_iter().map(|(Waiting { kind, origin }, term)| Task {
            term,
            kind,
            origin,
            parent,
            call: (0, 0),
            expansion: Expansion::NotYet,
            children: 0..0,
        }));
        let added = first..self.tasks.len() as u32;
        let goals = added
            .clone()
            .rev()
            .map(TaskId)
            .filter(|id| self.tasks[id.index()].kind != ItemKind::Word);
        self.agenda.extend(goals);
        added
    }
}
