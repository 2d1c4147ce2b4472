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

use super::code::{Code, CompiledClause, Conditional, Definition, Instruction, indicator};
use super::keys::Key;
use super::patterns::{Pattern, Patterns};
use super::quick_tests::Test;
use crate::term::{Kind, Symbol, Terms, Value};
use crate::{Database, Env};

const FAIL: Value = Value::constant(Symbol::FAIL);

#[derive(Clone, Copy, Default)]
struct Variable {
    occurrences: u32,
    slot: Option<u32>,
    is_set: bool,
}

/// Compounds that have no rows yet, each with the place of its pattern.
type Compounds = SmallVec<[(usize, Value); 16]>;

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
    /// The slot of all variables that occur once.
    void: Option<u32>,
}

impl<'a, 'e> Compiler<'a, 'e> {
    pub fn new(
        code: &'a mut Code,
        env: &'a mut Env<'e>,
        database: &'a Database,
        is_library: bool,
    ) -> Self {
        let (variables, set, slots, void) = Default::default();
        Compiler { code, env, database, is_library, variables, set, slots, void }
    }

    /// Adds the clause to the code, and returns its number.
    pub fn clause(mut self, head: Value, body: Value, source: Option<u32>) -> u32 {
        for variable in self.env.heap.variables(head).chain(self.env.heap.variables(body)) {
            self.variables.entry(variable).or_default().occurrences += 1;
        }
        let (head, mut first) = (self.head(head), None);
        if body.symbol() != Some(Symbol::TRUE) {
            first = NonZeroU32::new(self.here());
            self.code.sources.push((self.here(), source));
            let prefers_library = self.is_library;
            self.goal(body, Context { is_last: true, barrier: None, prefers_library });
        }
        let (key, slots, erased) = (Key::ANY, self.slots, u32::MAX);
        self.code.clauses.push(CompiledClause { key, head, body: first, slots, erased });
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
        self.row(&SmallVec::<[Value; 8]>::from_iter(self.env.heap.args(goal)))
    }

    /// Adds the patterns of some terms that are built in turn, and returns the place of the first.
    fn row(&mut self, terms: &[Value]) -> u32 {
        let first = self.code.patterns.all.len();
        self.code.patterns.all.resize(first + terms.len(), Pattern::variable(0, true));
        for (at, &term) in (first..).zip(terms) {
            self.code.patterns.all[at] = self.pattern(term);
            self.rows_below(term.has_args().then_some((at, term)).into_iter().collect());
        }
        first as u32
    }

    /// The same for terms that are matched together.
    fn head(&mut self, head: Value) -> u32 {
        let (first, mut compounds) = (self.code.patterns.all.len(), SmallVec::new());
        self.row_of(head, &mut compounds);
        self.rows_below(compounds);
        first as u32
    }

    fn row_of(&mut self, term: Value, compounds: &mut Compounds) {
        for index in 0..term.arity() {
            let arg = self.env.heap.arg(term, index);
            compounds.extend(arg.has_args().then_some((self.code.patterns.all.len(), arg)));
            let pattern = self.pattern(arg);
            self.code.patterns.all.push(pattern);
        }
    }

    fn rows_below(&mut self, mut compounds: Compounds) {
        // The rows that have compounds below them still to come, each with the number of the others.
        let mut open = SmallVec::<[(usize, usize); 16]>::new();
        while let Some((at, term)) = compounds.pop() {
            self.code.patterns.all[at] = self.pattern(term);
            open.push((self.code.patterns.all.len(), compounds.len()));
            self.row_of(term, &mut compounds);
            let Patterns { all, ends } = &mut self.code.patterns;
            ends.resize(all.len(), 0);
            while let Some(&(row, _)) = open.last().filter(|it| it.1 == compounds.len()) {
                ends[row] = all.len() as u32;
                open.pop();
            }
        }
    }

    /// The arguments of a compound are the patterns that come next.
    fn pattern(&mut self, term: Value) -> Pattern {
        let Some(symbol) = term.symbol() else {
            let (slot, is_first) = self.occurrence(term);
            return Pattern::variable(slot, is_first);
        };
        Pattern::functor(symbol, term.arity(), self.code.patterns.all.len())
    }

    /// The slot of a variable, and whether it gets its value here.
    fn occurrence(&mut self, term: Value) -> (u32, bool) {
        let (slot, is_first) = match self.variables.get_mut(&term).filter(|it| it.occurrences > 1) {
            Some(Variable { slot, is_set, .. }) => {
                self.set.extend((!*is_set).then_some(term));
                (slot, !std::mem::replace(is_set, true))
            }
            None => (&mut self.void, true),
        };
        let slot = *slot.get_or_insert(self.slots);
        self.slots = self.slots.max(slot + 1);
        (slot, is_first)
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
            Some(_) if let Some(test) = self.as_test(goal, context) => drop(self.test(test, goal)),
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

    /// The test that a goal is, unless the program has a predicate of its own in its place.
    fn as_test(&mut self, goal: Value, context: Context) -> Option<Test> {
        let test = Test::named(self.env.name(goal)?, goal.arity())?;
        let id = self.code.link(self.env, self.database, goal.symbol()?, context.prefers_library);
        self.code.predicates[id.index()].is_library.then_some(test)
    }

    fn test(&mut self, test: Test, goal: Value) -> usize {
        let patterns = self.arguments(goal);
        self.emit(Instruction::Test { test, patterns, otherwise: None })
    }

    fn unification(&mut self, left: Value, right: Value) {
        let is_known = |term| self.variables.get(&term).is_some_and(|it| it.is_set);
        let sides = if is_known(left) || !left.is_var() && !is_known(right) {
            [left, right]
        } else {
            [right, left]
        };
        let patterns = self.row(&sides);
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
        let leaves_frame = context.is_last && (self.is_library || is_plain);
        self.emit(Instruction::Call { predicate, arity, patterns, leaves_frame });
        let returns = context.is_last && !leaves_frame;
        self.code.instructions.extend(returns.then_some(Instruction::Proceed));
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
            if let (slot, true) = self.occurrence(variable) {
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
            if let Some(Symbol::IF | Symbol::SOFT_IF) = branch.symbol()
                && let Some(test) = self.as_test(self.env.heap.arg(branch, 0), context)
            {
                rest = rest.or(Some(FAIL));
                choice = Some(self.test(test, self.env.heap.arg(branch, 0)));
                branch = self.env.heap.arg(branch, 1);
            } else if let Some(arrow @ (Symbol::IF | Symbol::SOFT_IF)) = branch.symbol() {
                rest = rest.or(Some(FAIL));
                let terms = terms.get_or_insert_with(|| {
                    let slots = shared.iter().filter_map(|it| self.variables[it].slot).collect();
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
            match &mut self.code.instructions[source] {
                Instruction::If { otherwise: target, .. }
                | Instruction::Try { otherwise: target }
                | Instruction::Jump { target } => *target = here,
                Instruction::Test { otherwise, .. } => *otherwise = NonZeroU32::new(here),
                _ => {}
            }
        }
    }
}
