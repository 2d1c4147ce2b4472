//! Choice points, and backtracking to them.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Expansion, Removal, Reply, Role, Search, Store, TaskId, Waiting};
use crate::grammar::Origin;
use crate::grammar::{ClassId, Entry, ItemKind, RuleId};
use dcgen_prolog::term::{Heap, Mark, Symbol, Terms, Value};

pub(super) enum Alternatives<'g> {
    Rules(Cow<'g, [RuleId]>),
    Entries(Cow<'g, [Entry]>, ClassId),
    Branches,
    Cases(Vec<Value>),
    Replies(Vec<Value>, Arc<[Reply]>),
}

pub(super) struct Choice<'g> {
    task: TaskId,
    alternatives: Alternatives<'g>,
    next: usize,
    mark: Mark,
    tasks: usize,
    removals: usize,
    weight: usize,
}

impl<'g> Search<'g> {
    fn alternatives(&self, heap: &Heap, id: TaskId) -> Alternatives<'g> {
        let goal = heap.resolve(self.task(id).term);
        match self.role(heap, id) {
            Role::Defined(predicate) => {
                Alternatives::Rules(self.rules.candidates(predicate, heap, goal))
            }
            Role::Lookup(class) => match heap.arg(goal, 0).symbol() {
                Some(key) => {
                    Alternatives::Entries(self.grammar.lexicon.with_key(key).into(), class)
                }
                None => Alternatives::Entries(self.grammar.lexicon.of_class(class).into(), class),
            },
            Role::Disjunction | Role::Other => Alternatives::Branches,
        }
    }

    /// In how many ways a goal can be expanded. Beyond a few, it may be too high.
    pub fn count_alternatives(&self, heap: &mut Heap, id: TaskId) -> usize {
        match self.alternatives(heap, id) {
            Alternatives::Rules(rules) if rules.len() <= 16 => {
                let matches = |rule: &&RuleId| {
                    let mark = heap.mark();
                    let head = heap.load(&self.rules[**rule].terms).get(0);
                    let matches = heap.unify(head, self.task(id).term);
                    heap.undo(mark);
                    matches
                };
                rules.iter().filter(matches).count()
            }
            alternatives => alternatives.len(),
        }
    }

    pub(in crate::search) fn expand(&mut self, store: &mut Store, task: TaskId) -> bool {
        self.branch(store, task, self.alternatives(&store.heap, task))
    }

    pub(super) fn branch(
        &mut self,
        store: &mut Store,
        task: TaskId,
        alternatives: Alternatives<'g>,
    ) -> bool {
        if alternatives.len() == 0 {
            return false;
        }
        self.remove(task);
        let (mark, tasks, removals) = (store.heap.mark(), self.tasks.len(), self.removals.len());
        let weight = self.weight;
        self.take(
            &mut store.heap,
            Choice { task, alternatives, next: 0, mark, tasks, removals, weight },
        )
    }

    /// Goes back to the last choice point and takes its next alternative.
    pub(super) fn try_alternative(&mut self, store: &mut Store) -> bool {
        let Some(choice) = self.choices.pop() else { return false };
        let heap = &mut store.heap;
        heap.undo(choice.mark);
        for Removal { task, position, length } in self.removals.drain(choice.removals..).rev() {
            self.agenda.truncate(length as usize);
            self.agenda.insert(position as usize, task);
            self.tasks[task.index()].expansion = Expansion::NotYet;
        }
        self.agenda.truncate(self.removals[choice.removals - 1].length as usize);
        self.tasks.truncate(choice.tasks);
        self.weight = choice.weight;
        self.take(heap, choice)
    }

    /// Takes the next alternative of a choice, and keeps the choice if it has more.
    fn take(&mut self, heap: &mut Heap, mut choice: Choice<'g>) -> bool {
        let (task, index) = (choice.task, choice.next);
        let goal = heap.resolve(self.task(task).term);
        let holds = match &choice.alternatives {
            Alternatives::Rules(rules) => self.apply_rule(heap, task, rules[index]),
            Alternatives::Entries(entries, class) => {
                let entry = Value::constant(Symbol::entry(entries[index].rule.index()));
                self.replace(task, [(ItemKind::Word, entry)]);
                entries[index].class == *class && self.grammar.look_up(heap, entries[index], goal)
            }
            Alternatives::Cases(values) => heap.unify(goal, values[index]),
            Alternatives::Branches => {
                self.replace(task, [(self.task(task).kind, heap.arg(goal, index))]);
                true
            }
            Alternatives::Replies(arguments, replies) => {
                let (reply, roots) = (&replies[index], heap.load(&replies[index].terms));
                let waiting = reply.waiting.iter().enumerate();
                let waiting =
                    waiting.map(|(index, &waiting)| (waiting, roots.get(arguments.len() + index)));
                self.set_children(task, Expansion::Reply(reply.label), waiting);
                arguments
                    .iter()
                    .enumerate()
                    .all(|(index, &argument)| heap.unify(argument, roots.get(index)))
            }
        };
        choice.next += 1;
        if choice.next < choice.alternatives.len() {
            self.choices.push(choice);
        }
        holds
    }

    fn apply_rule(&mut self, heap: &mut Heap, task: TaskId, id: RuleId) -> bool {
        let rule = &self.rules[id];
        let roots = heap.load(&rule.terms);
        if !heap.unify(roots.get(0), self.task(task).term) {
            return false;
        }
        // The library's goals are blamed on the user's goal that called them.
        let caller = self.grammar.is_library(id).then_some(self.task(task).origin);
        let items = rule.loaded_items(roots).enumerate().map(|(index, (item, term))| {
            let origin = caller.unwrap_or(Some(Origin { rule: id, item: index }));
            (Waiting { kind: item.kind, origin }, term)
        });
        self.set_children(task, Expansion::Rule(id, roots), items);
        true
    }
}

impl Alternatives<'_> {
    fn len(&self) -> usize {
        match self {
            Alternatives::Rules(rules) => rules.len(),
            Alternatives::Entries(entries, _) => entries.len(),
            Alternatives::Branches => 2,
            Alternatives::Cases(values) => values.len(),
            Alternatives::Replies(_, replies) => replies.len(),
        }
    }
}
