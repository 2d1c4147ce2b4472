//! Compiles one clause.
//!
//! ```text
//! max(X, Y, Z) :- ( X < Y -> Z = Y ; Z = X ).
//! If(else), Call(<), Commit, Unify, Proceed, else: Unify, Proceed
//! ```

use std::num::NonZeroU32;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::code::{Code, CompiledClause, Conditional, Definition, Instruction, Pattern, indicator};
use super::keys::Key;
use crate::prolog::term::{Kind, Symbol, Terms, Value};
use crate::prolog::{Database, Env};

/// A pattern is marked as deep at each multiple of this depth.
const DEEP: usize = 256;
const FAIL: Value = Value::constant(Symbol::FAIL);

#[derive(Clone, Copy)]
struct Variable {
    occurrences: u32,
    slot: u32,
    is_set: bool,
}

/// Where a goal stands.
#[derive(Clone, Copy)]
struct Context {
    is_last: bool,
    /// Inside a condition, the slot that tells where a cut cuts to.
    barrier: Option<u32>,
    prefers_library: bool,
}

pub(super) struct Compiler<'a, 'e> {
    code: &'a mut Code,
    env: &'a mut Env<'e>,
    database: &'a Database,
    is_library: bool,
    variables: FxHashMap<Value, Variable>,
    /// The variables that have a value, in the order in which they got it.
    set: Vec<Value>,
    slots: u32,
}

impl<'a, 'e> Compiler<'a, 'e> {
    pub fn new(
        code: &'a mut Code,
        env: &'a mut Env<'e>,
        database: &'a Database,
        is_library: bool,
    ) -> Self {
        let (variables, set, slots) = Default::default();
        Compiler { code, env, database, is_library, variables, set, slots }
    }

    /// Adds the clause to the code, and returns its number.
    pub fn clause(mut self, head: Value, body: Value, source: Option<u32>) -> u32 {
        for variable in self.env.heap.variables(head).chain(self.env.heap.variables(body)) {
            let slot = self.variables.len() as u32;
            let new = Variable { occurrences: 0, slot, is_set: false };
            self.variables.entry(variable).or_insert(new).occurrences += 1;
        }
        self.slots = self.variables.len() as u32;
        let last = |back| Some(self.env.heap.arg(head, head.arity().checked_sub(back)?));
        let is_empty = last(2).is_some_and(|it| it.is_var() && Some(it) == last(1));
        let (head, mut first) = (self.arguments(head), None);
        if body.symbol() != Some(Symbol::TRUE) {
            first = NonZeroU32::new(self.here());
            self.code.sources.push((self.here(), source));
            let prefers_library = self.is_library;
            self.goal(body, Context { is_last: true, barrier: None, prefers_library });
        }
        let (key, slots, erased) = (Key::ANY, self.slots, u32::MAX);
        self.code.clauses.push(CompiledClause { key, head, body: first, slots, is_empty, erased });
        self.code.clauses.len() as u32 - 1
    }

    fn here(&self) -> u32 {
        self.code.instructions.len() as u32
    }

    fn emit(&mut self, instruction: Instruction) -> usize {
        self.code.instructions.push(instruction);
        self.code.instructions.len() - 1
    }

    fn new_slot(&mut self) -> u32 {
        self.slots += 1;
        self.slots - 1
    }

    fn arguments(&mut self, goal: Value) -> u32 {
        let first = self.code.patterns.len() as u32;
        (0..goal.arity()).for_each(|index| self.pattern(self.env.heap.arg(goal, index)));
        first
    }

    fn pattern(&mut self, term: Value) {
        let mut pending: SmallVec<[(Value, usize); 16]> = smallvec::smallvec![(term, 1)];
        while let Some((term, depth)) = pending.pop() {
            let pattern = match term.symbol() {
                None => self.occurrence(term),
                Some(symbol) if term.arity() == 0 => Pattern::Constant(symbol),
                Some(symbol) => {
                    self.code.patterns.extend((depth % DEEP == 0).then_some(Pattern::Deep));
                    // The last argument takes no stack.
                    let below =
                        |(rank, arg)| (arg, depth + usize::from(rank > 0 || depth % DEEP == 0));
                    pending.extend(self.env.heap.args(term).rev().enumerate().map(below));
                    Pattern::Compound(symbol, term.arity() as u16)
                }
            };
            self.code.patterns.push(pattern);
        }
    }

    fn occurrence(&mut self, term: Value) -> Pattern {
        match self.variables.get_mut(&term) {
            Some(&mut Variable { is_set: true, slot, .. }) => Pattern::Again(slot),
            Some(variable) if variable.occurrences > 1 => {
                variable.is_set = true;
                self.set.push(term);
                Pattern::First(variable.slot)
            }
            _ => Pattern::Void,
        }
    }

    fn goal(&mut self, mut goal: Value, context: Context) {
        while goal.symbol() == Some(Symbol::AND) {
            let first = self.env.heap.arg(goal, 0);
            stacker::maybe_grow(64 << 10, 1 << 20, || {
                self.goal(first, Context { is_last: false, ..context })
            });
            goal = self.env.heap.arg(goal, 1);
        }
        let args: SmallVec<[Value; 2]> = self.env.heap.args(goal).take(2).collect();
        match goal.symbol() {
            Some(Symbol::TRUE) => {}
            Some(Symbol::FAIL) => drop(self.emit(Instruction::Fail)),
            Some(Symbol::CUT) => {
                self.emit(
                    context.barrier.map_or(Instruction::Cut, |slot| Instruction::CutTo { slot }),
                );
            }
            Some(Symbol::EQUALS) => self.unification(args[0], args[1]),
            Some(Symbol::OR | Symbol::BAR | Symbol::IF | Symbol::SOFT_IF) => {
                return stacker::maybe_grow(64 << 10, 1 << 20, || self.branches(goal, context));
            }
            Some(Symbol::NOT) => {
                let fails = self.env.heap.compound(Symbol::IF, &[args[0], FAIL]);
                let branches = [fails, Value::constant(Symbol::TRUE)];
                let goal = self.env.heap.compound(Symbol::OR, &branches);
                return self.goal(goal, context);
            }
            Some(Symbol::COLON) if let Some(module) = self.env.name(args[0]) => {
                let prefers_library = module != "user" && !self.database.modules.contains(module);
                return self.goal(args[1], Context { prefers_library, ..context });
            }
            Some(symbol) if self.env.symbols.kind(symbol) == Kind::Name => {
                return self.call(symbol, goal, context);
            }
            _ => {
                let call = self.env.term("call", &[goal]);
                return self.goal(call, context);
            }
        }
        if context.is_last {
            self.emit(Instruction::Proceed);
        }
    }

    fn unification(&mut self, left: Value, right: Value) {
        let is_known = |term| self.variables.get(&term).is_some_and(|it| it.is_set);
        let sides = if is_known(left) || !left.is_var() && !is_known(right) {
            [left, right]
        } else {
            [right, left]
        };
        let patterns = self.code.patterns.len() as u32;
        sides.into_iter().for_each(|side| self.pattern(side));
        self.emit(Instruction::Unify { patterns });
    }

    fn call(&mut self, symbol: Symbol, goal: Value, context: Context) {
        let mut predicate =
            self.code.link(self.env, self.database, symbol, context.prefers_library);
        if let Definition::Undefined = self.code.predicates[predicate.index()].definition {
            predicate = self.code.link(self.env, self.database, symbol, false);
        }
        let (patterns, arity) = (self.arguments(goal), goal.arity() as u16);
        // A frame stays if the callee may have to blame its clause, or count how deep it is.
        let callee = indicator(self.env, symbol);
        let is_plain = self.database.definition(&callee).is_some()
            && !self.database.left_recursive.contains(&callee);
        if context.is_last && (self.is_library || is_plain) {
            self.emit(Instruction::Execute { predicate, arity, patterns });
        } else {
            self.emit(Instruction::Call { predicate, arity, patterns });
            self.code.instructions.extend(context.is_last.then_some(Instruction::Proceed));
        }
    }

    /// Gives a value to the variables that the branches share with what follows, and returns all
    /// of theirs that have one.
    fn share_variables(&mut self, branches: Value) -> Vec<Value> {
        let (mut counts, mut shared) = (FxHashMap::<Value, u32>::default(), Vec::new());
        for variable in self.env.heap.variables(branches) {
            let count = counts.entry(variable).or_default();
            shared.extend((*count == 0).then_some(variable));
            *count += 1;
        }
        shared.retain(|variable| {
            self.variables.get(variable).is_some_and(|it| it.occurrences > counts[variable])
        });
        for &variable in &shared {
            if let Pattern::First(slot) = self.occurrence(variable) {
                self.emit(Instruction::Variable { slot });
            }
        }
        shared
    }

    fn branches(&mut self, whole: Value, context: Context) {
        let shared = self.share_variables(whole);
        let (set, mut terms) = (self.set.len(), None);
        let (mut rest, mut jumps, mut conditionals) = (Some(whole), Vec::new(), Vec::new());
        for number in 0.. {
            let Some(mut branch) = rest.take() else { break };
            if let Some(Symbol::OR | Symbol::BAR) = branch.symbol() {
                (branch, rest) = (self.env.heap.arg(branch, 0), Some(self.env.heap.arg(branch, 1)));
            }
            let mut choice = None;
            if let Some(arrow @ (Symbol::IF | Symbol::SOFT_IF)) = branch.symbol() {
                rest = rest.or(Some(FAIL));
                let terms = terms.get_or_insert_with(|| {
                    let slots = shared.iter().map(|it| self.variables[it].slot).collect();
                    Arc::new((self.env.heap.pack(&[&[whole], &shared[..]].concat()), slots))
                });
                let (terms, conditional) = (Arc::clone(terms), self.code.conditionals.len() as u32);
                self.code.conditionals.push(Conditional { terms, branch: number, end: 0 });
                conditionals.push(conditional);
                let slot = self.new_slot();
                choice = Some(self.emit(Instruction::If { slot, otherwise: 0 }));
                self.condition(self.env.heap.arg(branch, 0), context);
                self.emit(Instruction::Commit { slot, conditional, is_soft: arrow != Symbol::IF });
                branch = self.env.heap.arg(branch, 1);
            } else if rest.is_some() {
                choice = Some(self.emit(Instruction::Try { otherwise: 0 }));
            }
            self.goal(branch, context);
            if rest.is_some() && !context.is_last {
                jumps.push(self.emit(Instruction::Jump { target: 0 }));
            }
            self.land(choice);
            for variable in self.set.split_off(set) {
                self.variables.entry(variable).and_modify(|it| it.is_set = false);
            }
        }
        self.land(jumps);
        for conditional in conditionals {
            self.code.conditionals[conditional as usize].end = self.here();
        }
        self.code.instructions.extend(context.is_last.then_some(Instruction::Proceed));
    }

    fn condition(&mut self, condition: Value, context: Context) {
        let has_cut = self.env.heap.subterms(condition).any(|it| it.symbol() == Some(Symbol::CUT));
        let barrier = has_cut.then(|| self.new_slot());
        self.code.instructions.extend(barrier.map(|slot| Instruction::Mark { slot }));
        self.goal(condition, Context { is_last: false, barrier, ..context });
    }

    /// Makes some instructions lead here.
    fn land(&mut self, sources: impl IntoIterator<Item = usize>) {
        let here = self.here();
        for source in sources {
            if let Instruction::If { otherwise: target, .. }
            | Instruction::Try { otherwise: target }
            | Instruction::Jump { target } = &mut self.code.instructions[source]
            {
                *target = here;
            }
        }
    }
}
