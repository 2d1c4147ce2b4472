//! One random run: resolution from the start goal, in which every choice is made at random.
//!
//! A rule's items become *tasks*, each linked to the one that runs after it. A goal that lacks its
//! inputs waits until one of its variables is bound. After a failure the latest choice takes another
//! alternative, so chance follows weight among the rules that fit. The run works on the pure reading,
//! and only proposes.

mod choices;
mod goals;
mod holes;
mod rules;

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::choices::Choice;
use super::masses::Row;
use super::skeleton::{NEVER, Route, Skeleton};
use crate::budget;
use crate::grammar::{Grammar, ItemKind, Origin, Predicate, RuleId};
use crate::search::Store;
use dcgen_prolog::term::{Symbol, Terms, Value};

/// What a run steers for.
#[derive(Clone, Copy, Default)]
pub struct Aim<'a> {
    pub length: Option<usize>,
    /// Whether the start goal has been given a form with holes.
    pub has_form: bool,
    pub route: Option<&'a Route>,
    /// The rules that other sentences have used. The run then prefers new rules, and else ends soon.
    pub covered: Option<&'a FixedBitSet>,
}

type TaskId = u32;

#[derive(Clone)]
struct Task {
    term: Value,
    /// A word has a turn only to be given a value.
    kind: ItemKind,
    /// The category that it calls, if its rule says so.
    callee: Option<usize>,
    origin: Option<Origin>,
    next: Option<TaskId>,
    /// The items of a phrase that has been expanded, in the order of the text.
    children: Range<TaskId>,
    /// This phrase and its later sisters, and the number of words that the run should have after them.
    row: Row,
    end: usize,
    /// Whether it has to lead to the end of the route.
    is_on_route: bool,
    /// Whether it waits as long as it has no form.
    may_wait: bool,
    /// How often it has been tried.
    tries: usize,
    /// The phrases around it that have another daughter to come.
    nesting: usize,
}

impl Task {
    fn new(kind: ItemKind, term: Value, origin: Option<Origin>, next: Option<TaskId>) -> Task {
        let row = Row::EMPTY;
        Task {
            term,
            kind,
            callee: None,
            origin,
            next,
            children: 0..0,
            row,
            end: 0,
            is_on_route: false,
            may_wait: false,
            tries: 0,
            nesting: 0,
        }
    }
}

/// A predicate that has rules, and its place in the skeleton.
#[derive(Clone, Copy)]
struct Callee {
    predicate: Predicate,
    category: usize,
}

/// What a task has of its logical form.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Known,
    Open,
    /// The task has no place for one.
    Absent,
}

/// A task that waits until one of some variables is bound.
#[derive(Clone)]
struct Suspension {
    task: TaskId,
    variables: SmallVec<[Value; 2]>,
}

/// The part of a run's state that a choice keeps a copy of.
#[derive(Clone, Copy, Default)]
struct Registers {
    next: Option<TaskId>,
    words: usize,
    /// Whether a goal has been passed over, so that only Prolog can tell if the words are a sentence.
    has_skipped: bool,
}

/// The memory of runs, which one leaves to the next.
#[derive(Default)]
pub struct Room {
    tasks: Vec<Task>,
    choices: Vec<Choice>,
    waiting: Vec<Suspension>,
    pub rules: Vec<RuleId>,
    /// The characters of each type that has been asked for.
    types: FxHashMap<Symbol, std::sync::Arc<[char]>>,
}

pub struct Run<'a> {
    grammar: &'a Grammar,
    skeleton: &'a Skeleton,
    aim: Aim<'a>,
    store: &'a mut Store,
    random: &'a mut fastrand::Rng,
    room: &'a mut Room,
    now: Registers,
}

/// The words of a run that has come to its end. Its bindings are still on the heap.
pub struct Proposal {
    pub words: Vec<Symbol>,
    pub has_skipped: bool,
}

impl<'a> Run<'a> {
    pub fn new(
        grammar: &'a Grammar,
        skeleton: &'a Skeleton,
        aim: Aim<'a>,
        store: &'a mut Store,
        random: &'a mut fastrand::Rng,
        room: &'a mut Room,
    ) -> Self {
        room.tasks.clear();
        room.choices.clear();
        room.waiting.clear();
        room.rules.clear();
        Run { grammar, skeleton, aim, store, random, room, now: Registers::default() }
    }

    /// Runs a phrase. An early choice can doom all that follows, so the run is given up when some task
    /// has been tried too often. So is one that nests ever deeper, as the arguments can make it do
    /// where the skeleton would not.
    pub fn derive(mut self, phrase: Value, most_tries: usize) -> Option<Proposal> {
        self.push(ItemKind::Phrase, phrase, None);
        self.room.tasks[0].end = self.aim.length.unwrap_or(0);
        self.room.tasks[0].is_on_route = self.aim.route.is_some_and(|route| {
            // A rule that is only called through a variable has to be met by luck.
            let start = ItemKind::Phrase.predicate(self.store.heap.resolve(phrase));
            route.distances[self.skeleton.category(start)] != NEVER
        });
        let deepest = match self.aim.length {
            Some(_) => usize::MAX,
            None => budget::nesting_of_random_run(most_tries, self.random),
        };
        let mut failures = 0;
        let mut holds = true;
        while self.can_go_on() {
            holds = if !holds {
                // A route to a rule that never fits would go deeper for ever, with new tasks each time.
                failures += usize::from(self.aim.route.is_some());
                if failures > most_tries {
                    return None;
                }
                self.backtrack()?
            } else if self.wake() {
                true
            } else if let Some(id) = self.now.next {
                self.room.tasks[id as usize].tries += 1;
                if self.task(id).tries > most_tries
                    || self.task(id).nesting > deepest
                    || self.is_too_long(id)
                {
                    return None;
                }
                self.now.next = self.task(id).next;
                let mark = self.store.heap.mark();
                let holds = self.run(id);
                if !holds {
                    self.store.heap.undo(mark);
                    self.jump_back(id);
                }
                holds
            } else {
                let leaves = self.leaves();
                if let Some(holds) = self.settle(&leaves) {
                    holds
                } else if let Some(words) = self.words(&leaves) {
                    return Some(Proposal { words, has_skipped: self.now.has_skipped });
                } else {
                    false
                }
            };
        }
        None
    }

    /// It is asked only before a phrase, since a goal may yet refuse the rule that has added the words.
    fn is_too_long(&self, next: TaskId) -> bool {
        // A word that is pushed back cancels another, so the count may still fall.
        self.aim.length.is_some_and(|length| self.now.words > length)
            && self.task(next).kind == ItemKind::Phrase
            && !self.grammar.has_pushback()
    }

    fn can_go_on(&mut self) -> bool {
        let bytes = self.room.tasks.len() * budget::BYTES_FOR_RANDOM_TASK;
        bytes <= self.store.memory && self.store.heap.spend(1) && !self.store.cancel.is_cancelled()
    }

    fn task(&self, id: TaskId) -> &Task {
        &self.room.tasks[id as usize]
    }

    fn task_count(&self) -> TaskId {
        self.room.tasks.len() as TaskId
    }

    /// Adds a task that runs before all others.
    fn push(&mut self, kind: ItemKind, term: Value, origin: Option<Origin>) {
        let id = self.task_count();
        self.room.tasks.push(Task::new(kind, term, origin, self.now.next));
        self.now.next = Some(id);
    }

    /// Puts the parts of a control construct in its place.
    fn replace(&mut self, id: TaskId, parts: &[(ItemKind, Value)]) {
        let Task { origin, end, nesting, .. } = *self.task(id);
        let first = self.task_count();
        let tasks = parts.iter().map(|&(kind, term)| Task::new(kind, term, origin, None));
        self.room.tasks.extend(tasks);
        self.room.tasks[id as usize].children = first..self.task_count();
        for child in (first..self.task_count()).rev() {
            let task = &mut self.room.tasks[child as usize];
            task.end = end;
            task.nesting = nesting;
            if task.kind == ItemKind::Word {
                self.now.words += 1;
            } else {
                task.next = self.now.next.replace(child);
            }
        }
    }

    /// The words of the derivation, from left to right.
    fn leaves(&self) -> Vec<Value> {
        let mut leaves = Vec::with_capacity(self.now.words);
        let mut pending: SmallVec<[_; 32]> = smallvec::smallvec![0..1];
        while let Some(sisters) = pending.last_mut() {
            match sisters.next().map(|id| self.task(id)) {
                Some(task) if task.kind == ItemKind::Word => {
                    leaves.push(self.store.heap.resolve(task.term));
                }
                Some(task) if task.kind == ItemKind::Phrase => pending.push(task.children.clone()),
                Some(_) => {}
                None => _ = pending.pop(),
            }
        }
        leaves
    }

    fn words(&mut self, leaves: &[Value]) -> Option<Vec<Symbol>> {
        let grammar = self.grammar;
        let mut words = Vec::with_capacity(self.now.words);
        for &leaf in leaves {
            let is_possible = self.store.is_possible_word(grammar, leaf)
                || self.store.pushed_back(leaf).is_some();
            words.push(self.store.word(grammar, leaf, None).filter(|_| is_possible)?);
        }
        self.store.without_pushback(&words)
    }
}
