//! Tells whether a derivation's own form is the input, or only more general than it.

use crate::derivation::Derivation;
use crate::grammar::{Grammar, ItemKind, RuleId};
use crate::search::{
    Event, Pick, Role, Search, Selector, Solver, Store, TaskId, Waiting, is_variant,
};
use dcgen_prolog::term::{Terms, Value};

/// Replays the derivation with its words known and its form unknown.
pub fn is_exact(
    grammar: &Grammar,
    derivation: &Derivation,
    input: Value,
    store: &mut Store,
) -> bool {
    let Some(start) = grammar.starts.first() else { return false };
    let (mark, roots) = (store.heap.mark(), store.heap.load(&start.terms));
    let goal = (Waiting { kind: ItemKind::Phrase, origin: None }, roots.get(0));
    let mut search = Search::new(grammar, &grammar.rules, [goal]);
    let (rules, words) =
        (derivation.rules().collect(), derivation.words().map(Value::constant).collect());
    let has_calls =
        derivation.rules().flat_map(|rule| grammar.rules[rule].items()).any(|(item, term)| {
            item.kind == ItemKind::Phrase
                && item.kind.predicate(term).is_none_or(|it| !grammar.rules.defines(it))
        });
    let mut replay = Replay {
        solver: Solver { repeats: 8, ..Solver::new(&mut *store) },
        rules,
        words,
        has_calls,
        used: Vec::new(),
    };
    let mut is_exact = false;
    while !is_exact && search.next(&mut replay) {
        is_exact = is_variant(replay.solver.host, roots.get(1), input);
    }
    store.heap.undo(mark);
    is_exact
}

/// Expands phrases from left to right by the given rules, and then solves the goals.
struct Replay<'a> {
    solver: Solver<'a>,
    rules: Vec<RuleId>,
    words: Vec<Value>,
    /// Whether some rule has a phrase that stands for others.
    has_calls: bool,
    /// The task that each rule was used for.
    used: Vec<TaskId>,
}

impl Selector for Replay<'_> {
    fn store(&mut self) -> &mut Store {
        self.solver.host
    }

    fn pick(&mut self, search: &mut Search<'_>) -> Pick {
        let heap = &mut self.solver.host.heap;
        while self.used.last().is_some_and(|&task| !search.is_expanded(task)) {
            self.used.pop();
        }
        let mut leftmost = search.agenda().find(|&task| search.task(task).kind == ItemKind::Phrase);
        // The agenda has what `call` stood for out of its place.
        if self.has_calls {
            leftmost = None;
            search.walk(TaskId(0), |event| match event {
                Event::Leaf(task) if search.task(task).kind == ItemKind::Phrase => {
                    _ = leftmost.get_or_insert(task)
                }
                _ => {}
            });
            heap.spend(self.used.len() as u64);
        }
        match leftmost {
            Some(task) if matches!(search.role(heap, task), Role::Defined(_)) => {
                let Some(&rule) = self.rules.get(self.used.len()) else { return Pick::Fail };
                self.used.push(task);
                return Pick::Rules { task, rules: vec![rule] };
            }
            Some(task) if search.role(heap, task) == Role::Disjunction => {
                return Pick::Expand { task, weight: 1 };
            }
            Some(_) => {}
            None => {
                let (mark, mut words, mut agree) = (heap.mark(), self.words.iter(), true);
                search.walk(TaskId(0), |event| {
                    if let Event::Leaf(leaf) = event {
                        let term = heap.resolve(search.task(leaf).term);
                        agree &= words
                            .next()
                            .is_some_and(|&word| term.arity() > 0 || heap.unify(term, word));
                    }
                });
                if !agree || words.next().is_some() {
                    return Pick::Fail;
                } else if heap.has_bound_since(mark) {
                    return Pick::Again;
                }
            }
        }
        self.solver.pick(search)
    }
}
