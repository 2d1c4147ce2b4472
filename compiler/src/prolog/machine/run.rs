//! The loop: calls, clause selection, the instructions of a body, and backtracking.

use super::code::{Code, CompiledClause, Definition, Instruction, PredicateId};
use super::keys::Key;
use super::patterns::Matcher;
use super::waiting::AtEnd;
use super::{Alternative, Candidates, Change, Choice, Continuation, Frame, Halt, Machine, Next};
use crate::prolog::builtins::{self, Builtin, Outcome};
use crate::prolog::term::{Cell, Heap, Mark, Value};
use crate::prolog::{Database, Env};

const CALLS_BETWEEN_CHECKS: u32 = 1024;

/// A slot holds a number of choice points as a variable of that number, which nothing follows.
fn noted(slot: Value) -> usize {
    if let Cell::Var(count) = slot.cell() { count as usize } else { 0 }
}

impl Machine {
    /// Tells whether it came to a solution.
    pub(super) fn run(&mut self, env: &mut Env<'_>, database: &Database) -> bool {
        let mut next = self.next;
        loop {
            next = match next {
                Next::Proceed => self.proceed(env, database),
                Next::Call(predicate) => self.call(env, database, predicate),
                Next::Fail => self.backtrack(env.heap),
                Next::Solution => return true,
                Next::End => return false,
            }
        }
    }

    #[inline(always)]
    fn call(&mut self, env: &mut Env<'_>, database: &Database, id: PredicateId) -> Next {
        if !env.heap.spend(1) {
            return self.stop(Halt::Steps);
        } else if self.fuel == 0
            && let Some(halt) = self.check(env)
        {
            return self.stop(halt);
        }
        self.fuel -= 1;
        match self.code.predicates[id.index()].definition {
            Definition::Clauses => self.enter(env.heap, id),
            Definition::Builtin(builtin) => match self.run_builtin(env, builtin) {
                Ok(Outcome::True) => Next::Proceed,
                Ok(Outcome::False) => Next::Fail,
                Ok(Outcome::Becomes(goal)) => self.call_term(env, database, goal, &[]),
                Ok(Outcome::Undecided) => {
                    let goal = self.goal(env.heap, id);
                    self.suspend(env.heap, goal, goal, AtEnd::Holds);
                    Next::Proceed
                }
                Err(error) => self.raise(env, database, id, error),
            },
            Definition::Primitive(primitive) => primitive(self, env, database)
                .unwrap_or_else(|error| self.raise(env, database, id, error)),
            Definition::LeftRecursive if !self.tables_left_recursion => {
                match self.tables.is_looping(self.free_frame(), &self.args) {
                    true => self.stop(Halt::LeftRecursion),
                    false => self.enter(env.heap, id),
                }
            }
            Definition::LeftRecursive | Definition::Tabled => {
                let goal = self.goal(env.heap, id);
                self.call_library(env, database, "$tabled", &[goal])
            }
            Definition::Unread => {
                self.code.read(env, database, id, self.records);
                Next::Call(id)
            }
            Definition::Undefined => self.undefined(env, database, id),
        }
    }

    /// One call can take much memory, and then the next look at it is due.
    #[inline(always)]
    fn run_builtin(&mut self, env: &mut Env<'_>, builtin: Builtin) -> builtins::Result {
        let before = env.heap.steps();
        let result = builtin(env, &self.args);
        if env.heap.steps() - before > u64::from(CALLS_BETWEEN_CHECKS) {
            self.fuel = 0;
        }
        result
    }

    #[cold]
    fn check(&mut self, env: &Env<'_>) -> Option<Halt> {
        self.fuel = CALLS_BETWEEN_CHECKS;
        let top = self.free_frame() as usize;
        let bytes = env.heap.bytes()
            + env.symbols.unshared_bytes().saturating_sub(self.memory / 4)
            + top * size_of::<Frame>()
            + (self.frames[top - 1].end as usize + self.saved.len()) * size_of::<Value>()
            + self.choices.len() * size_of::<Choice>()
            + self.changes.len() * 2 * size_of::<Change>()
            + self.bags.bytes
            + self.tables.bytes
            + self.dynamic.bytes;
        let too_large = (bytes > self.memory).then_some(Halt::Memory);
        self.cancel.is_cancelled().then_some(Halt::Cancelled).or(too_large)
    }

    /// The current call as a term.
    pub(super) fn goal(&self, heap: &mut Heap, id: PredicateId) -> Value {
        heap.compound(self.code.predicates[id.index()].symbol, &self.args)
    }

    /// The first frame that neither the continuation nor a choice point needs.
    #[inline(always)]
    fn free_frame(&self) -> u32 {
        (self.continuation.frame + 1).max(self.choices.last().map_or(0, |choice| choice.frames))
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, heap: &mut Heap, predicate: PredicateId) -> Next {
        let clauses = match &self.code.predicates[predicate.index()] {
            few if few.columns.is_empty() => few.clauses.clone(),
            _ => self.code.candidates(predicate, &self.args, heap),
        };
        let generation = self.dynamic.generation;
        self.resolve(
            heap,
            Candidates { predicate, next: clauses.start, end: clauses.end, generation },
        )
    }

    /// Enters the first clause whose head unifies with the arguments. Only then, and only if another
    /// may follow, is a choice point made.
    #[inline(always)]
    fn resolve(&mut self, heap: &mut Heap, candidates: Candidates) -> Next {
        let (frame, mark, code) = (self.free_frame(), heap.mark(), &self.code);
        let start = self.frames[frame as usize - 1].end;
        let key =
            Key::of_call(&self.args, code.predicates[candidates.predicate.index()].keyed, heap);
        let has_words = matches!(self.args[..], [.., one, other]
            if !one.is_var() && !other.is_var() && one.symbol() != other.symbol());
        let mut rest = candidates;
        let (body, end) = loop {
            let Some(clause) = rest.first_fitting(code, key, has_words) else { return Next::Fail };
            rest.next += 1;
            let end = start + clause.slots;
            if self.slots.len() < end as usize {
                self.slots.resize(end as usize + 256, Value::NIL);
            }
            let (patterns, slots) = (&code.patterns[..], &mut self.slots[start as usize..]);
            let mut matcher =
                Matcher { patterns, at: clause.head as usize, slots, heap, is_entangled: false };
            if matcher.unify_all(&self.args) {
                break (clause.body, end);
            }
            heap.undo(mark);
            heap.spend(1);
        };
        let barrier = self.choices.len() as u32;
        let cuts_at_once = body
            .is_some_and(|it| code.instructions[it.get() as usize] == Instruction::Cut)
            && self.waiting.is_idle();
        if !cuts_at_once && rest.first_fitting(code, key, has_words).is_some() {
            self.choose(Alternative::Clauses(rest), mark);
            self.saved.extend_from_slice(&self.args);
        }
        if let Some(body) = body {
            let new = Frame { caller: self.continuation, barrier, start, end };
            match self.frames.get_mut(frame as usize) {
                Some(old) => *old = new,
                None => self.frames.push(new),
            }
            self.continuation = Continuation { instruction: body.get(), frame };
        }
        Next::Proceed
    }

    #[inline(always)]
    pub(super) fn choose(&mut self, alternative: Alternative, mark: Mark) {
        self.choices.push(Choice {
            alternative,
            continuation: self.continuation,
            mark,
            frames: self.free_frame(),
            saved: self.saved.len() as u32,
            changes: self.changes.len() as u32,
        });
    }

    /// Keeps so many choice points.
    #[inline(always)]
    pub(super) fn cut(&mut self, count: usize) {
        if let Some(first) = self.choices.get(count) {
            self.saved.truncate(first.saved as usize);
            self.choices.truncate(count);
        }
    }

    /// Drops the last choice point, and goes back to the state in which it was made.
    #[inline(always)]
    pub(super) fn retreat(&mut self, heap: &mut Heap) -> Option<Alternative> {
        let choice = self.choices.pop()?;
        heap.undo(choice.mark);
        if self.changes.len() > choice.changes as usize {
            self.undo_changes(choice.changes as usize);
        }
        self.waiting.scanned = heap.trail().len();
        self.continuation = choice.continuation;
        self.args.clear();
        self.args.extend_from_slice(&self.saved[choice.saved as usize..]);
        self.saved.truncate(choice.saved as usize);
        Some(choice.alternative)
    }

    #[inline(always)]
    fn backtrack(&mut self, heap: &mut Heap) -> Next {
        match self.retreat(heap) {
            Some(_) if !heap.spend(1) => self.stop(Halt::Steps),
            Some(Alternative::Clauses(candidates)) => self.resolve(heap, candidates),
            Some(Alternative::Branch | Alternative::Else(_)) => Next::Proceed,
            Some(Alternative::Catch(_) | Alternative::Spent) => Next::Fail,
            None => Next::End,
        }
    }

    pub(super) fn undo_changes(&mut self, count: usize) {
        for change in self.changes.drain(count..).rev() {
            match change {
                Change::Handler(outer) => self.handler = outer,
                Change::Suspension => self.waiting.drop_last(),
                Change::Watch(variable) => self.waiting.unwatch(variable),
                Change::Global(name, old) => drop(self.dynamic.set_global(name, old)),
                Change::Event => drop(self.events.pop()),
            }
        }
    }

    /// Runs the continuation up to its next call.
    #[inline(always)]
    fn proceed(&mut self, env: &mut Env<'_>, database: &Database) -> Next {
        loop {
            if !self.waiting.is_idle()
                && let Some(goals) = self.waiting.woken(env.heap)
            {
                return self.call_term(env, database, goals, &[]);
            }
            let frame = self.frames[self.continuation.frame as usize];
            let instruction = self.code.instructions[self.continuation.instruction as usize];
            self.continuation.instruction += 1;
            let (slots, heap) = (&mut self.slots[frame.start as usize..], &mut *env.heap);
            let patterns = &self.code.patterns[..];
            match instruction {
                Instruction::Call { predicate, arity, patterns: at }
                | Instruction::Execute { predicate, arity, patterns: at } => {
                    let mut matcher =
                        Matcher { patterns, at: at as usize, slots, heap, is_entangled: false };
                    self.args.resize(arity.into(), Value::NIL);
                    for arg in &mut self.args {
                        *arg = matcher.build();
                    }
                    self.last_call = self.continuation.instruction - 1;
                    if let Instruction::Execute { .. } = instruction {
                        self.continuation = frame.caller;
                    }
                    return Next::Call(predicate);
                }
                Instruction::Proceed => self.continuation = frame.caller,
                Instruction::Unify { patterns: at } => {
                    let mut matcher =
                        Matcher { patterns, at: at as usize, slots, heap, is_entangled: false };
                    let left = matcher.build();
                    if !matcher.unify(left) {
                        return Next::Fail;
                    }
                }
                Instruction::Variable { slot } => slots[slot as usize] = heap.variable(),
                Instruction::Cut => self.cut(frame.barrier as usize),
                Instruction::Mark { slot } => {
                    slots[slot as usize] = Value::variable(self.choices.len() as u32);
                }
                Instruction::CutTo { slot } => {
                    let count = noted(slots[slot as usize]);
                    self.cut(count);
                }
                Instruction::Try { otherwise } => self.branch(Alternative::Branch, otherwise, heap),
                Instruction::If { slot, otherwise } => {
                    slots[slot as usize] = Value::variable(self.choices.len() as u32);
                    self.branch(Alternative::Else(self.waiting.count()), otherwise, heap);
                }
                Instruction::Commit { slot, conditional, is_soft } => {
                    let choice = noted(slots[slot as usize]);
                    if !self.waiting.is_idle() && self.is_undecided(heap, choice) {
                        self.put_off(env, choice, conditional);
                    } else if let Some(choice) = self.choices.get_mut(choice).filter(|_| is_soft) {
                        choice.alternative = Alternative::Spent;
                    } else {
                        self.cut(choice);
                    }
                }
                Instruction::Jump { target } => self.continuation.instruction = target,
                Instruction::Fail => return Next::Fail,
                Instruction::Solution => {
                    self.continuation = Continuation::default();
                    return self.conclude(env, database);
                }
            }
        }
    }

    #[inline(always)]
    fn branch(&mut self, alternative: Alternative, otherwise: u32, heap: &Heap) {
        let own = std::mem::replace(&mut self.continuation.instruction, otherwise);
        self.choose(alternative, heap.mark());
        self.continuation.instruction = own;
    }
}

impl Candidates {
    /// Skips the clauses that cannot match. An iterator's filter would not be inlined here.
    #[inline(always)]
    fn first_fitting<'c>(
        &mut self,
        code: &'c Code,
        key: Key,
        has_words: bool,
    ) -> Option<&'c CompiledClause> {
        while self.next < self.end {
            let clause = &code.clauses[code.lists[self.next as usize] as usize];
            if clause.key.fits(key)
                && clause.erased > self.generation
                && !(clause.is_empty && has_words)
            {
                return Some(clause);
            }
            self.next += 1;
        }
        None
    }
}
