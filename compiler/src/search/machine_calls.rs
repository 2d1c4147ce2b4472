//! Runs goals on the Prolog machine, and turns what went wrong into caveats.

use super::Store;
use crate::caveat::Cause;
use crate::grammar::Origin;
use crate::grammar::{Grammar, ItemKind, Predicate};
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::{Symbol, Value};
use dcgen_prolog::{Env, Halt, Machine, Problem, ProblemKind};

/// How a goal is run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Query {
    /// Whether the machine keeps the derivation of each solution.
    pub records: bool,
    /// Whether left recursion then has a solution for each derivation.
    pub keeps_derivations: bool,
    /// Whether left recursion halts it. Otherwise it starts again, with tables.
    pub halts_on_left_recursion: bool,
    /// Whether it has those tables at once, so that no solution is passed twice.
    pub starts_with_tables: bool,
    /// What to blame for a problem that lies in no clause.
    pub origin: Option<Origin>,
}

impl Store {
    #[inline]
    pub fn env<'a>(&'a mut self, grammar: &'a Grammar) -> Env<'a> {
        Env { heap: &mut self.heap, symbols: &mut self.symbols, dialect: grammar.program.dialect() }
    }

    /// Folds the solutions of a goal into a result until `visit` returns `false`, and tells why the
    /// machine halted if it did. Its bindings and its changes to the database are undone.
    pub fn solve<T: Default>(
        &mut self,
        grammar: &Grammar,
        goal: Value,
        query: Query,
        mut visit: impl FnMut(&mut T, &mut Store, &Machine) -> bool,
    ) -> (T, Option<Halt>) {
        let (database, mark) = (grammar.database(), self.heap.mark());
        let idle = self.machines[usize::from(query.records)].take();
        let mut machine = idle.unwrap_or_else(|| Box::new(Machine::new(query.records)));
        machine.cancel.clone_from(&self.cancel);
        machine.keeps_derivations = query.keeps_derivations;
        (machine.memory, machine.tables_left_recursion) = (self.memory, query.starts_with_tables);
        let result = loop {
            let mut result = T::default();
            machine.start(&mut self.env(grammar), database, goal);
            while self.run(grammar, &mut machine) && visit(&mut result, self, &machine) {}
            machine.restore();
            self.heap.undo(mark);
            if machine.halt() != Some(Halt::LeftRecursion) || query.halts_on_left_recursion {
                break (result, machine.halt());
            }
            machine.tables_left_recursion = true;
        };
        machine.problems.drain(..).for_each(|it| self.note_problem(grammar, it, query.origin));
        match result.1 {
            Some(Halt::Memory) => self.heap.shrink(),
            _ => self.machines[usize::from(query.records)] = Some(machine),
        }
        result
    }

    /// Goes on to the machine's next solution.
    fn run(&mut self, grammar: &Grammar, machine: &mut Machine) -> bool {
        let (first, whole) = (self.heap.steps(), self.heap.restrict_to_run(1));
        let is_solved = machine.next(&mut self.env(grammar), grammar.database());
        match machine.halt() {
            Some(Halt::Steps | Halt::Memory) => {
                self.heap.note_vain_run(self.heap.steps().saturating_sub(first))
            }
            _ => self.heap.release(whole),
        }
        is_solved
    }

    #[cold]
    fn note_problem(&mut self, grammar: &Grammar, problem: Problem, fallback: Option<Origin>) {
        let rules = problem.clause.map_or(&[][..], |clause| grammar.rules_of_clause(clause));
        let mut origin = rules.first().map(|&rule| Origin { rule, item: usize::MAX }).or(fallback);
        let cause = match problem.kind {
            ProblemKind::Undefined(symbol) => {
                let mut predicate = Predicate { symbol, is_phrase: false };
                let calls = rules.iter().flat_map(|&rule| {
                    let items = grammar.rules[rule].items().enumerate();
                    items.filter_map(move |(item, (it, term))| {
                        Some((Origin { rule, item }, it.kind, term.symbol()?))
                    })
                });
                if let Some((place, kind, symbol)) =
                    { calls }.find(|&(_, kind, it)| self.is_call_of(kind, it, symbol))
                {
                    (origin, predicate) =
                        (Some(place), Predicate { symbol, is_phrase: kind == ItemKind::Phrase });
                }
                self.undefined(grammar, predicate)
            }
            ProblemKind::Unsupported(what) => Cause::LeftOut(what),
            ProblemKind::Stuck(goal) => Cause::Stuck(goal),
            ProblemKind::Thrown(term) => Cause::Thrown(term),
            ProblemKind::Halted(Halt::Steps) => return self.note_exhaustion(origin),
            ProblemKind::Halted(Halt::Memory) => Cause::Limit(Limit::Memory),
            ProblemKind::Halted(Halt::Cancelled) => Cause::Cancelled,
            ProblemKind::Halted(Halt::LeftRecursion | Halt::Exception) => return,
        };
        if matches!(cause, Cause::Limit(_) | Cause::Cancelled) {
            self.heap.exhaust();
        }
        self.note(cause, origin);
    }

    fn is_call_of(&self, kind: ItemKind, item: Symbol, called: Symbol) -> bool {
        let lists = if kind == ItemKind::Phrase { 2 } else { 0 };
        kind != ItemKind::Word
            && self.symbols.text(item) == self.symbols.text(called)
            && self.symbols.arity(item).checked_add(lists) == Some(self.symbols.arity(called))
    }

    /// A predicate that only a goal has put together has no name among the grammar's symbols.
    pub fn undefined(&self, grammar: &Grammar, predicate: Predicate) -> Cause {
        if predicate.symbol.index() < grammar.symbols.count() {
            return Cause::Undefined(predicate);
        }
        Cause::LeftOut(format!("the undefined `{}`", self.symbols.describe(predicate.symbol)))
    }
}
