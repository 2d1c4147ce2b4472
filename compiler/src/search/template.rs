//! A goal as Prolog's run has it: with the inputs that are bound by then, and no others.
//!
//! ```text
//! s(F) --> n(N), { findall(K, isa(N, K), F) }.
//! ```
//!
//! Once `N` is known, the machine runs the goal with `F` and `K` unbound, whatever the search knows
//! of `F` by then. Its solutions are then exactly those of Prolog's run.

use smallvec::SmallVec;

use super::{Query, Store};
use crate::grammar::Origin;
use crate::grammar::{Grammar, Rule, Run, State};
use dcgen_prolog::Machine;
use dcgen_prolog::builtins::Outcome;
use dcgen_prolog::common::few::few;
use dcgen_prolog::term::{Heap, Packed, Symbol, Terms, Value};

/// The name under which the library's `when/2` waits, with its condition and its goal.
pub(super) const COROUTINE: &str = "$when";

/// An item of a rule, and the modes that it runs in.
#[derive(Clone, Copy)]
pub struct Template<'a> {
    pub rule: &'a Rule,
    /// The item's term in the rule.
    pub term: Value,
    /// The number of items before it.
    pub at: usize,
    pub states: States<'a>,
}

#[derive(Clone, Copy)]
pub enum States<'a> {
    /// What holds in all modes of this rule of this grammar.
    Joined(&'a Grammar, crate::grammar::RuleId),
    Of(&'a Run),
}

/// What to make of a variable that may or may not be bound in Prolog's run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unknowns {
    Refuse,
    /// Wait until it is ground.
    Await,
    /// It is as far bound as in that run.
    Trust,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unready {
    /// Some input is not ground yet.
    Waits,
    /// There is no telling what the goal is in Prolog's run.
    Inexact,
}

impl<'a> Template<'a> {
    pub fn at(grammar: &'a Grammar, origin: Option<Origin>) -> Option<Template<'a>> {
        let Origin { rule: id, item: at } = origin?;
        let rule = &grammar.rules[id];
        let term = (at < rule.body.len()).then(|| rule.terms.root(1 + at))?;
        Some(Template { rule, term, at, states: States::Joined(grammar, id) })
    }

    pub fn state(&self, variable: Value) -> State {
        match self.states {
            States::Of(run) => run.state(variable, self.at),
            States::Joined(grammar, rule) => {
                grammar.modes(grammar.meaning().direction).state(rule, variable, self.at)
            }
        }
    }

    /// An instance of the item with new variables where Prolog has free ones.
    pub fn as_in_prolog(
        &self,
        heap: &mut Heap,
        instance: Value,
        unknowns: Unknowns,
    ) -> Result<Value, Unready> {
        let is_unknown = |variable| self.state(variable) == State::Unknown;
        if unknowns == Unknowns::Refuse && self.rule.terms.variables(self.term).any(is_unknown) {
            return Err(Unready::Inexact);
        }
        let mark = heap.mark();
        let made =
            self.rebuild(heap, self.term, heap.resolve(instance), unknowns, &mut SmallVec::new());
        made.inspect_err(|_| heap.undo(mark))
    }

    fn rebuild(
        &self,
        heap: &mut Heap,
        term: Value,
        instance: Value,
        unknowns: Unknowns,
        fresh: &mut SmallVec<[(Value, Value); 4]>,
    ) -> Result<Value, Unready> {
        let Some(symbol) = term.symbol() else {
            return match self.state(term) {
                State::Free => {
                    Ok(fresh.iter().find(|it| it.0 == term).map(|it| it.1).unwrap_or_else(|| {
                        fresh.push((term, heap.variable()));
                        fresh[fresh.len() - 1].1
                    }))
                }
                State::Unknown if unknowns == Unknowns::Trust => Ok(instance),
                _ => heap.is_ground(instance).then_some(instance).ok_or(Unready::Waits),
            };
        };
        if instance.symbol() != Some(symbol) {
            return Err(if instance.is_var() { Unready::Waits } else { Unready::Inexact });
        }
        let mut args = SmallVec::<[Value; 4]>::new();
        for (index, part) in self.rule.terms.args(term).enumerate() {
            let own = heap.arg(instance, index);
            args.push(match part.arity() {
                0 => self.rebuild(heap, part, own, unknowns, fresh),
                _ => stacker::maybe_grow(32 << 10, 1 << 20, || {
                    self.rebuild(heap, part, own, unknowns, fresh)
                }),
            }?);
        }
        Ok(heap.compound(symbol, &args))
    }
}

impl Store {
    /// Runs `prolog` on the machine, and gives its solutions to `goal`.
    pub fn run_in_prolog(
        &mut self,
        grammar: &Grammar,
        prolog: Value,
        goal: Value,
        origin: Option<Origin>,
    ) -> Outcome {
        let variables: SmallVec<[Value; 4]> = few(self.heap.variables(prolog));
        let (unknowns, query) =
            (self.heap.list(&variables, Value::NIL), Query { origin, ..Query::default() });
        let (solutions, _) =
            self.solve(grammar, prolog, query, |found: &mut Vec<Packed>, store, machine| {
                let roots = [unknowns, store.coroutines(grammar, machine)];
                found.push(store.heap.pack(&roots));
                store.heap.spend(found[found.len() - 1].bytes() as u64 / 16)
                    && !variables.is_empty()
            });
        let (heap, mut choice) = (&mut self.heap, None);
        let both = heap.compound(Symbol::EQUALS, &[prolog, goal]);
        for solution in solutions.iter().rev() {
            let roots = heap.load(solution);
            let mut branch = heap.compound(Symbol::EQUALS, &[unknowns, roots.get(0)]);
            for coroutine in heap.list_items(roots.get(1)).0 {
                branch = heap.compound(Symbol::AND, &[branch, coroutine]);
            }
            choice = Some(choice.map_or(branch, |rest| heap.compound(Symbol::OR, &[branch, rest])));
        }
        match choice {
            None => Outcome::False,
            Some(only) if only.symbol() == Some(Symbol::EQUALS) => {
                (heap.unify(unknowns, heap.arg(only, 1)) && heap.unify(prolog, goal)).into()
            }
            Some(choice) => Outcome::Becomes(heap.compound(Symbol::AND, &[both, choice])),
        }
    }

    /// The list of the goals of `when/2` and `freeze/2` that a solution leaves waiting. They may yet bind
    /// a word. A constraint that only tests is left to the parse that confirms the sentence.
    fn coroutines(&mut self, grammar: &Grammar, machine: &Machine) -> Value {
        let env = &mut self.env(grammar);
        let mut coroutines = Vec::new();
        for goal in machine.waiting_goals(env.heap) {
            match (env.name(goal), goal.arity()) {
                (Some(COROUTINE), 2) => coroutines.push(goal),
                (Some("freeze"), 2) => {
                    let condition = env.term("nonvar", &[env.heap.arg(goal, 0)]);
                    coroutines.push(env.term(COROUTINE, &[condition, env.heap.arg(goal, 1)]));
                }
                _ => {}
            }
        }
        env.heap.list(&coroutines, Value::NIL)
    }
}
