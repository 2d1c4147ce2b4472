//! What the lexicon allows, found bottom-up.
//!
//! Top-down, `vp(Rest) --> vp([Next|Rest]), complement(Next)` asks for ever longer lists. The paper
//! counts on the lexicon to bound them. So this works out, without their forms, all the goals that a
//! category can solve, erring on the side of too many.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, ItemKind, Predicate, Rule, form_places};
use dcgen_prolog::term::{Heap, Packed, Reached, Symbol, Terms, Value};

const MAX_DEPTH: usize = 12;
/// A predicate with more answers than this is taken to allow anything.
const MAX_ANSWERS: usize = 200;
const MAX_STEPS: u64 = 300_000;

type Answers = FxHashMap<Predicate, Vec<Packed>>;

#[derive(Clone, Default)]
pub(super) struct Bounds {
    /// `None` where the work was too much.
    known: FxHashMap<Predicate, Option<Arc<[Packed]>>>,
}

impl Bounds {
    /// False only if the goal has no solution.
    pub fn may_succeed(
        &mut self,
        grammar: &Grammar,
        predicate: Predicate,
        heap: &mut Heap,
        goal: Value,
    ) -> bool {
        self.values(grammar, predicate, heap, goal, Value::NIL)
            .is_none_or(|values| !values.is_empty())
    }

    /// The functors, with their arities, that the solutions of a goal can give a variable.
    /// It is `None` if they may be any.
    pub fn values(
        &mut self,
        grammar: &Grammar,
        predicate: Predicate,
        heap: &mut Heap,
        goal: Value,
        variable: Value,
    ) -> Option<Vec<(Symbol, usize)>> {
        let mut values = Vec::new();
        self.each_solution(grammar, predicate, heap, goal, |heap| {
            let value = heap.resolve(variable);
            let functor = (value.symbol()?, value.arity());
            values.extend((!values.contains(&functor)).then_some(functor));
            Some(())
        })?;
        Some(values)
    }

    /// Another variable of a goal that all its solutions make equal to this one.
    pub fn alias(
        &mut self,
        grammar: &Grammar,
        predicate: Predicate,
        heap: &mut Heap,
        goal: Value,
        variable: Value,
    ) -> Option<Value> {
        let mut aliases: Vec<Value> = heap.variables(goal).filter(|&it| it != variable).collect();
        self.each_solution(grammar, predicate, heap, goal, |heap| {
            aliases.retain(|&alias| heap.identical(alias, variable));
            Some(())
        })?;
        aliases.first().copied()
    }

    /// Stops with `None` if `visit` does, or if the solutions are not known.
    fn each_solution(
        &mut self,
        grammar: &Grammar,
        predicate: Predicate,
        heap: &mut Heap,
        goal: Value,
        mut visit: impl FnMut(&Heap) -> Option<()>,
    ) -> Option<()> {
        let answers = self
            .known
            .entry(predicate)
            .or_insert_with(|| answers_of(grammar, predicate))
            .as_ref()?;
        answers.iter().try_for_each(|answer| {
            let mark = heap.mark();
            let answer = heap.load(answer).get(0);
            let goes_on = if heap.unify(answer, goal) { visit(heap) } else { Some(()) };
            heap.undo(mark);
            goes_on
        })
    }
}

fn answers_of(grammar: &Grammar, root: Predicate) -> Option<Arc<[Packed]>> {
    let mut heap = Heap::default();
    heap.allow(MAX_STEPS);
    let (mut predicates, mut rules) = (vec![root], Vec::new());
    let mut next = 0;
    while let Some(&predicate) = predicates.get(next) {
        next += 1;
        for &id in grammar.outline.rules.of(predicate) {
            let rule = Slice::new(grammar, &grammar.outline.rules[id], &mut heap);
            for &daughter in &rule.daughters {
                if !predicates.contains(&daughter) {
                    predicates.push(daughter);
                }
            }
            rules.push(rule);
        }
    }
    let mut answers = Answers::default();
    let mut grew = true;
    while std::mem::take(&mut grew) && !heap.is_exhausted() {
        for rule in rules.iter().rev() {
            let (mark, mut found) = (heap.mark(), Vec::new());
            let roots = heap.load(&rule.terms);
            let goals: Vec<_> = rule
                .daughters
                .iter()
                .enumerate()
                .map(|(index, &it)| (it, roots.get(1 + index)))
                .collect();
            join(&mut heap, &answers, &goals, roots.get(0), &mut found);
            heap.undo(mark);
            for answer in found {
                grew |= add(&mut heap, answers.entry(rule.predicate).or_default(), answer);
            }
        }
    }
    (!heap.is_exhausted()).then(|| answers.remove(&root).unwrap_or_default().into())
}

/// A rule's head without its form, and the daughters that share a variable with what is left.
struct Slice {
    predicate: Predicate,
    terms: Packed,
    daughters: Vec<Predicate>,
}

impl Slice {
    fn new(grammar: &Grammar, rule: &Rule, heap: &mut Heap) -> Slice {
        let roots = heap.load(&rule.terms);
        let whole = heap.resolve(roots.get(0));
        let own_form = form_places(heap, whole, grammar.analysis.form_paths(rule.predicate)).next();
        let head = match own_form {
            Some((path, Reached::Term(_) | Reached::Variable(_, []))) => {
                let hole = heap.variable();
                heap.replace_at(whole, path, hole)
            }
            _ => whole,
        };
        let (mut terms, mut daughters) = (vec![head], Vec::new());
        for (item, goal) in rule.loaded_items(roots).filter(|(item, _)| item.kind != ItemKind::Word)
        {
            let predicate = item
                .kind
                .predicate(heap.resolve(goal))
                .filter(|&it| grammar.outline.rules.defines(it))
                .filter(|&it| it.is_phrase || grammar.analysis.recursion(it).is_none());
            if let Some(predicate) = predicate
                && heap.variables(goal).any(|variable| heap.contains(head, variable))
            {
                terms.push(goal);
                daughters.push(predicate);
            }
        }
        Slice { predicate: rule.predicate, terms: heap.pack(&terms), daughters }
    }
}

fn join(
    heap: &mut Heap,
    answers: &Answers,
    goals: &[(Predicate, Value)],
    head: Value,
    found: &mut Vec<Packed>,
) {
    let Some((&(predicate, goal), rest)) = goals.split_first() else {
        let cut = heap.rewrite(head, |heap, term, depth| {
            (depth > MAX_DEPTH && !term.is_var()).then(|| heap.variable())
        });
        return found.push(heap.pack(&[cut]));
    };
    for answer in answers.get(&predicate).into_iter().flatten() {
        let mark = heap.mark();
        let answer = heap.load(answer).get(0);
        if heap.spend(1) && heap.unify(answer, goal) {
            stacker::maybe_grow(64 << 10, 1 << 20, || join(heap, answers, rest, head, found));
        }
        heap.undo(mark);
    }
}

/// Adds an answer unless a known one subsumes it, and tells whether it did.
fn add(heap: &mut Heap, known: &mut Vec<Packed>, answer: Packed) -> bool {
    let start = heap.mark();
    let specific = heap.load(&answer).get(0);
    let is_subsumed = known.iter().any(|general| {
        let mark = heap.mark();
        let general = heap.load(general).get(0);
        let subsumes = heap.unify(general, specific) && heap.pack(&[specific]) == answer;
        heap.undo(mark);
        subsumes
    });
    if !is_subsumed && known.len() < MAX_ANSWERS {
        known.push(answer);
    } else if !is_subsumed {
        let anything = heap.variable();
        *known = vec![heap.pack(&[anything])];
    }
    heap.undo(start);
    !is_subsumed
}
