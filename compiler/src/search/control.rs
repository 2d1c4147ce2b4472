//! Control constructs, and the built-ins that call other goals.

use super::builtins::{self, Outcome};
use super::{Search, Solver, Store, TaskId, Waiting};
use crate::caveat::Cause;
use crate::grammar::Grammar;
use crate::grammar::ItemKind::{self, Goal, Phrase, Word};
use crate::term::{Kind, Symbol, Terms, Value};

const TRUE: Value = Value::constant(Symbol::TRUE);
const FAIL: Value = Value::constant(Symbol::FAIL);

impl Search<'_> {
    /// Runs a goal that has no rules. Tells whether it holds, or returns `None` if it must wait.
    pub(super) fn run(&mut self, store: &mut Store, id: TaskId, is_final: bool) -> Option<bool> {
        let (kind, goal) = (self.task(id).kind, store.heap.resolve(self.task(id).term));
        let predicate = kind.predicate(goal)?;
        if let Some(parts) = parts(store, kind, goal) {
            let parts = parts?;
            self.remove(id);
            self.replace(id, parts);
            return Some(true);
        }
        let outcome = match kind {
            Goal => self
                .call_goals(store, id, goal, is_final)
                .or_else(|| builtins::run(store, goal, is_final)),
            _ => None,
        };
        let replacement = match outcome.unwrap_or(Outcome::Unsupported(Cause::Undefined(predicate)))
        {
            Outcome::Wait => return None,
            Outcome::False => return Some(false),
            Outcome::True => None,
            Outcome::Becomes(goal) => Some((Goal, goal)),
            Outcome::Unsupported(cause) => {
                let succeeds = matches!(cause, Cause::Ignored(_));
                store.note(cause, self.task(id).origin);
                if !succeeds {
                    return Some(false);
                }
                None
            }
        };
        self.remove(id);
        self.replace(id, replacement);
        Some(true)
    }

    /// Runs a goal now or never.
    pub(super) fn force(&mut self, store: &mut Store, id: TaskId) -> bool {
        self.run(store, id, true).unwrap_or_else(|| {
            let goal = store.write(self.grammar, self.task(id).term);
            store.note(Cause::Stuck(goal), self.task(id).origin);
            false
        })
    }

    /// Whether a waiting goal can be run for the last time. It changes nothing.
    pub(super) fn can_be_forced(&self, store: &mut Store, id: TaskId) -> bool {
        let (mark, goal) = (store.heap.mark(), store.heap.resolve(self.task(id).term));
        let outcome =
            (self.task(id).kind == Goal).then(|| builtins::run(store, goal, true)).flatten();
        store.heap.undo(mark);
        outcome.is_some_and(|outcome| outcome != Outcome::Wait)
    }

    fn call_goals(
        &self,
        store: &mut Store,
        id: TaskId,
        goal: Value,
        is_final: bool,
    ) -> Option<Outcome> {
        let (condition, then, otherwise) = conditional(store, goal)?;
        if !is_final && !store.heap.is_ground(condition) {
            return Some(Outcome::Wait);
        }
        let arg = |store: &Store, index| store.heap.arg(goal, index);
        Some(match (store.symbols.text(goal.symbol()?), goal.arity()) {
            ("findall", 3) => {
                let (template, mut found) = (arg(store, 0), Vec::new());
                let keep = |store: &mut Store| {
                    found.push(store.heap.pack(&[template]));
                    false
                };
                if self.find(store, id, condition, is_final, keep).is_none() {
                    return Some(Outcome::Wait);
                }
                let items: Vec<Value> =
                    found.iter().map(|item| store.heap.load(item).get(0)).collect();
                let list = store.heap.list(&items, Value::NIL);
                store.heap.unify(arg(store, 2), list).into()
            }
            _ => {
                let mark = store.heap.mark();
                let is_soft =
                    [goal, arg(store, 0)].iter().any(|term| term.symbol() == Some(Symbol::SOFT_IF));
                match self.find(store, id, condition, is_final, |_| true) {
                    Some(true) if is_soft => {
                        store.heap.undo(mark);
                        Outcome::Becomes(store.heap.compound(Symbol::AND, &[condition, then]))
                    }
                    Some(true) => Outcome::Becomes(then),
                    Some(false) => Outcome::Becomes(otherwise),
                    None => Outcome::Wait,
                }
            }
        })
    }

    /// Looks for a solution of an inner goal that is accepted, and keeps its bindings.
    /// Returns `None` if there is none but some may have been missed.
    fn find(
        &self,
        store: &mut Store,
        id: TaskId,
        goal: Value,
        is_final: bool,
        mut accept: impl FnMut(&mut Store) -> bool,
    ) -> Option<bool> {
        let (mark, doubts, caveats) = (store.heap.mark(), store.doubts, store.caveats.len());
        let waiting = Waiting { kind: Goal, origin: self.task(id).origin };
        let mut search = Search::new(self.grammar, self.rules, [(waiting, goal)]);
        search.ignores_words = self.ignores_words;
        // Each level of nesting costs stack, so it costs many steps.
        store.heap.spend(64);
        let mut solver = Solver::new(&mut *store);
        while stacker::maybe_grow(128 << 10, 1 << 20, || search.next(&mut solver)) {
            if accept(solver.host) {
                return Some(true);
            }
        }
        store.heap.undo(mark);
        if store.doubts == doubts {
            return Some(false);
        }
        if !is_final && !store.heap.is_exhausted() {
            store.caveats.truncate(caveats);
            store.doubts = doubts;
        }
        None
    }
}

/// A goal that depends on whether another holds, as condition, then and else.
pub(super) fn conditional(store: &mut Store, goal: Value) -> Option<(Value, Value, Value)> {
    let heap = &mut store.heap;
    let arg = |index| heap.arg(goal, index);
    Some(match (store.symbols.text(goal.symbol()?), goal.arity()) {
        (";" | "|", 2) => (heap.arg(arg(0), 0), heap.arg(arg(0), 1), arg(1)),
        ("->" | "*->", 2) => (arg(0), arg(1), FAIL),
        ("\\+" | "not", 1) => (arg(0), FAIL, TRUE),
        ("once", 1) => (arg(0), TRUE, FAIL),
        ("ignore", 1) => (arg(0), TRUE, TRUE),
        ("findall", 3) => (arg(1), TRUE, TRUE),
        ("forall", 2) => {
            let (each, test) = (arg(0), arg(1));
            let fails = heap.compound(Symbol::NOT, &[test]);
            (heap.compound(Symbol::AND, &[each, fails]), FAIL, TRUE)
        }
        _ => return None,
    })
}

/// What a construct that only groups or names other items stands for: `None` if the goal is no
/// such construct, and `Some(None)` if it must wait.
fn parts(store: &mut Store, kind: ItemKind, goal: Value) -> Option<Option<Vec<(ItemKind, Value)>>> {
    let symbol = goal.symbol()?;
    let args: smallvec::SmallVec<[Value; 4]> = store.heap.args(goal).collect();
    Some(Some(match (kind, store.symbols.text(symbol), &args[..]) {
        (_, ",", &[left, right]) => vec![(kind, left), (kind, right)],
        (_, "call" | "phrase", &[inner]) | (_, ":", &[_, inner]) => vec![(kind, inner)],
        (_, "call", &[closure, ref extra @ ..]) => {
            let Some(name) = closure.symbol() else { return Some(None) };
            let args: Vec<Value> = store.heap.args(closure).chain(extra.iter().copied()).collect();
            let functor = store.symbols.with_arity(name, u16::try_from(args.len()).ok()?);
            vec![(kind, store.heap.compound(functor, &args))]
        }
        (Phrase, _, []) if symbol == Symbol::NIL => Vec::new(),
        (Phrase, "[|]", &[word, rest]) => vec![(Word, word), (Phrase, rest)],
        (Phrase, "{}", &[inner]) => vec![(Goal, inner)],
        (Phrase, "!", []) => vec![(Goal, goal)],
        (Phrase, _, []) if store.symbols.kind(symbol) == Kind::String => vec![(Word, goal)],
        _ => return None,
    }))
}

/// What, in an item and the goals inside it, cannot be run. It binds nothing.
pub fn obstacles(grammar: &Grammar, store: &mut Store, kind: ItemKind, item: Value) -> Vec<Cause> {
    let (mut found, mut pending) = (Vec::new(), vec![(kind, item)]);
    while let Some((kind, goal)) = pending.pop() {
        let goal = store.heap.resolve(goal);
        let Some(predicate) = kind.predicate(goal).filter(|&it| !grammar.rules.defines(it)) else {
            continue;
        };
        if let Symbol::OR | Symbol::BAR = predicate.symbol {
            pending.extend(store.heap.args(goal).map(|branch| (kind, branch)));
        } else if let Some(parts) = parts(store, kind, goal) {
            pending.extend(parts.into_iter().flatten());
        } else if let Some((condition, then, _)) = conditional(store, goal) {
            pending.extend([(Goal, condition), (Goal, then)]);
        } else {
            let mark = store.heap.mark();
            match (kind == Goal).then(|| builtins::run(store, goal, false)).flatten() {
                Some(Outcome::Unsupported(cause)) => found.push(cause),
                Some(_) => {}
                None => found.push(Cause::Undefined(predicate)),
            }
            store.heap.undo(mark);
        }
    }
    found
}
