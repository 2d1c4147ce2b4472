//! The selector that solves goals: the best-informed goal first, and source order when in doubt.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Pick, Role, Search, Selector, Step, Store, TaskId};
use crate::caveat::Cause;
use crate::grammar::form_places;
use dcgen_prolog::term::{Heap, Path, Reached, Terms, Value};

/// A goal with up to this many alternatives is expanded although its variables may be bound later.
const FEW: usize = 8;

/// Where a solver works, and perhaps has tables to generate phrases with.
pub trait TableCaller {
    fn store(&mut self) -> &mut Store;

    /// The solutions of a phrase that has a ground form at this path, if there are tables.
    fn call_tables(&mut self, _search: &Search<'_>, _task: TaskId, _form: &Path) -> Option<Pick> {
        None
    }
}

impl TableCaller for Store {
    fn store(&mut self) -> &mut Store {
        self
    }
}

pub struct Solver<'a, Host = Store> {
    pub host: &'a mut Host,
    /// Terms whose variables someone else may bind later. Goals that are connected with them, and
    /// cannot be run cheaply, are left on the agenda of a solution.
    pub open: SmallVec<[Value; 4]>,
    /// How often a goal may call a variant of itself.
    pub repeats: usize,
}

impl<'a, Host: TableCaller> Solver<'a, Host> {
    pub fn new(host: &'a mut Host) -> Self {
        Solver { host, open: SmallVec::new(), repeats: 0 }
    }

    /// The goal that is sure to end and has the fewest alternatives.
    fn informed(&mut self, search: &Search<'_>) -> Option<Pick> {
        let mut best: Option<(usize, TaskId)> = None;
        for task in search.agenda() {
            let heap = &mut self.host.store().heap;
            match search.role(heap, task) {
                Role::Other => continue,
                Role::Lookup(_) if search.ignores_words => continue,
                Role::Defined(predicate) => {
                    let form = own_form(search, heap, task).filter(|_| predicate.is_phrase);
                    let ends = search.grammar.analysis.recursion(predicate).is_none()
                        || search.is_shrinking(heap, task);
                    match form {
                        Some((path, form)) if heap.is_ground(form) => {
                            if let Some(pick) = self.host.call_tables(search, task, path) {
                                return Some(pick);
                            }
                        }
                        Some(_) => continue,
                        None => {}
                    }
                    if !ends {
                        continue;
                    }
                }
                Role::Lookup(_) | Role::Disjunction => {}
            }
            match search.count_alternatives(&mut self.host.store().heap, task) {
                0 => return Some(Pick::Fail),
                1 => return Some(Pick::Expand { task, weight: 1 }),
                count if count <= FEW && best.is_none_or(|(fewest, _)| count < fewest) => {
                    best = Some((count, task))
                }
                _ => {}
            }
        }
        best.map(|(_, task)| Pick::Expand { task, weight: 1 })
    }

    /// The goals that nobody else will ever tell anything, leftmost first.
    fn closed_goals(&mut self, search: &Search<'_>) -> Vec<TaskId> {
        let heap = &self.host.store().heap;
        let mut open: FxHashSet<Value> =
            self.open.iter().flat_map(|&term| heap.variables(term)).collect();
        let mut closed: Vec<TaskId> = search.agenda().collect();
        let mut count = usize::MAX;
        while !open.is_empty() && closed.len() < count {
            count = closed.len();
            closed.retain(|&task| {
                let term = search.task(task).term;
                let is_open = heap.variables(term).any(|variable| open.contains(&variable));
                if is_open {
                    open.extend(heap.variables(term));
                }
                !is_open
            });
        }
        closed
    }

    /// Expands a goal that may not end, unless it repeats one that it came from too often.
    fn expand_with_loop_check(&mut self, search: &mut Search<'_>, task: TaskId) -> Pick {
        let store = self.host.store();
        if let Role::Defined(predicate) = search.role(&store.heap, task)
            && search.grammar.analysis.recursion(predicate).is_some()
        {
            let (call, term) = (search.record_call(&mut store.heap, task), search.task(task).term);
            let (mut repeats, mut is_cycle, mut depth) = (0, false, 0);
            for ancestor in search.ancestors(task).map(|id| search.task(id)) {
                depth += 1;
                if ancestor.call == call {
                    repeats += 1;
                    is_cycle |= store.heap.identical(ancestor.term, term);
                }
            }
            store.heap.spend(depth / 8);
            if is_cycle || repeats > self.repeats {
                let is_chain = is_cycle && predicate.is_phrase;
                let cause = if is_chain {
                    Cause::Cycle(predicate)
                } else {
                    Cause::EndlessSearch(predicate)
                };
                store.note(cause, search.task(task).origin);
                return Pick::Fail;
            }
        }
        Pick::Expand { task, weight: 1 }
    }
}

impl<Host: TableCaller> Selector for Solver<'_, Host> {
    fn store(&mut self) -> &mut Store {
        self.host.store()
    }

    fn pick(&mut self, search: &mut Search<'_>) -> Pick {
        if search.agenda().next().is_none() {
            return Pick::Done;
        } else if let Some(pick) = self.informed(search) {
            return pick;
        }
        let closed = self.closed_goals(search);
        for &task in &closed {
            let store = self.host.store();
            match search.role(&store.heap, task) {
                Role::Other if search.enumerates(store, task) => return Pick::Force(task),
                Role::Other => {}
                Role::Lookup(_) if search.ignores_words => {}
                _ => return self.expand_with_loop_check(search, task),
            }
        }
        let store = self.host.store();
        let forced = closed.iter().find(|&&task| search.if_forced(store, task) != Step::Wait);
        match forced.or(closed.first()) {
            Some(&task) if search.role(&store.heap, task) == Role::Other => Pick::Force(task),
            Some(&task) => {
                store.note(Cause::Stuck(String::new()), search.task(task).origin);
                Pick::Fail
            }
            None => Pick::Done,
        }
    }
}

/// The likeliest place of a goal's logical form, and what is there. If the goal is not instantiated
/// that far, it is the variable on the way.
pub fn own_form<'g>(search: &Search<'g>, heap: &Heap, task: TaskId) -> Option<(&'g Path, Value)> {
    forms(search, heap, task).next()
}

/// All the places where a goal may have its form, likeliest first.
pub fn forms<'g>(
    search: &Search<'g>,
    heap: &Heap,
    task: TaskId,
) -> impl Iterator<Item = (&'g Path, Value)> {
    let (kind, goal) = (search.task(task).kind, heap.resolve(search.task(task).term));
    let paths = kind
        .predicate(goal)
        .map_or(&[][..], |predicate| search.grammar.analysis.form_paths(predicate));
    form_places(heap, goal, paths).filter_map(|(path, reached)| match reached {
        Reached::Term(form) | Reached::Variable(form, _) => Some((path, form)),
        Reached::Mismatch => None,
    })
}
