//! The loop: clause selection, the instructions of a body, and backtracking.

use super::code::{Code, CompiledClause, Instruction, PredicateId};
use super::keys::Key;
use super::{
    Alternative, Candidates, Change, Choice, Continuation, Frame, Halt, Machine, Next, lengthen,
};
use crate::term::{Cell, Heap, Mark, Value};
use crate::{Database, Env};

/// A slot holds a number of choice points as a variable of that number, which nothing follows.
fn noted(slot: Value) -> usize {
    if let Cell::Var(count) = slot.cell() { count as usize } else { 0 }
}

impl Machine {
    /// Tells whether it came to a solution.
    pub(super) fn run(&mut self, env: &mut Env<'_>, database: &Database) -> bool {
        let mut next = self.next;
        loop {
            while let Next::Proceed = next {
                next = match self.proceed(env, database) {
                    Next::Call(predicate) => self.call(env, database, predicate),
                    other => other,
                };
            }
            next = match next {
                Next::Fail => self.backtrack(env),
                Next::Call(predicate) => self.call_apart(env, database, predicate),
                _ => return matches!(next, Next::Solution),
            }
        }
    }

    /// The first frame that neither the continuation nor a choice point needs.
    #[inline(always)]
    pub(super) fn free_frame(&self) -> u32 {
        self.continuation.frame.max(self.protected) + 1
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, env: &mut Env<'_>, predicate: PredicateId) -> Next {
        let (known, heap) = (&self.code.predicates[predicate.index()], &*env.heap);
        let key = Key::of_call(&self.args, &known.keyed, heap);
        let clauses = match known.is_sifted(key) {
            true => known.clauses.clone(),
            false => self.code.candidates(predicate, &self.args, heap),
        };
        let generation = self.dynamic.generation;
        self.resolve(env, Candidates { key, next: clauses.start, end: clauses.end, generation })
    }

    /// Enters the first clause whose head unifies with the arguments, and whose first tests hold. Only
    /// then, and only if another may follow, is a choice point made.
    #[inline(always)]
    fn resolve(&mut self, env: &mut Env<'_>, mut rest: Candidates) -> Next {
        let code = &self.code;
        let Some(mut clause) = rest.first_fitting(code) else { return Next::Fail };
        let (frame, mark) = (self.free_frame(), env.heap.mark());
        let start = self.frames[frame as usize - 1].end;
        let (body, end, cuts_at_once) = loop {
            rest.next += 1;
            let end = start as usize + clause.slots as usize;
            if self.slots.len() < end {
                lengthen(&mut self.slots, end, Value::NIL);
            }
            let (head, slots) = ((clause.head, &*self.args), &mut self.slots[start as usize..end]);
            if code.patterns.unify(head, slots, env.heap, &mut self.pending) {
                let Some(body) = clause.body else { break (0, 0, false) };
                let (mut body, is_idle) = (body.get(), self.waiting.is_idle());
                let cuts_at_once = loop {
                    match code.instructions[body as usize] {
                        Instruction::Test { test, patterns, otherwise: None } if is_idle => {
                            body += 1;
                            if !test.holds(patterns, &code.patterns, slots, env) {
                                break None;
                            }
                        }
                        next => break Some(is_idle && matches!(next, Instruction::Cut)),
                    }
                };
                if let Some(cuts_at_once) = cuts_at_once {
                    break (body + u32::from(cuts_at_once), end as u32, cuts_at_once);
                }
            }
            env.heap.undo(mark);
            env.heap.spend(1);
            let Some(next) = rest.first_fitting(code) else { return Next::Fail };
            clause = next;
        };
        let barrier = self.choices.len() as u32;
        if !cuts_at_once && rest.first_fitting(code).is_some() {
            self.choose(Alternative::Clauses(rest), mark);
            self.args.keep();
        }
        if body > 0 {
            if self.frames.len() <= frame as usize {
                lengthen(&mut self.frames, frame as usize, Frame::default());
            }
            self.frames[frame as usize] = Frame { caller: self.continuation, barrier, start, end };
            self.continuation = Continuation { instruction: body, frame };
        }
        Next::Proceed
    }

    #[inline(always)]
    pub(super) fn choose(&mut self, alternative: Alternative, mark: Mark) {
        self.choices.push(Choice {
            alternative,
            continuation: self.continuation,
            mark,
            protected: self.protected,
            kept: self.args.kept(),
            changes: self.changes.len() as u32,
        });
        self.protected = self.protected.max(self.continuation.frame);
    }

    /// Keeps so many choice points.
    #[inline(always)]
    pub(super) fn cut(&mut self, count: usize) {
        if let Some(first) = self.choices.get(count) {
            self.args.keep_only(first.kept);
            self.protected = first.protected;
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
        (self.continuation, self.protected) = (choice.continuation, choice.protected);
        self.args.restore(choice.kept);
        Some(choice.alternative)
    }

    #[inline(always)]
    fn backtrack(&mut self, env: &mut Env<'_>) -> Next {
        match self.retreat(env.heap) {
            Some(_) if !env.heap.spend(1) => self.stop(Halt::Steps),
            Some(Alternative::Clauses(candidates)) => self.resolve(env, candidates),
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
            let frame = &self.frames[self.continuation.frame as usize];
            let at = self.continuation.instruction;
            self.continuation.instruction += 1;
            let (slots, heap) = (&mut self.slots[frame.start as usize..], &mut *env.heap);
            let patterns = &self.code.patterns;
            match self.code.instructions[at as usize] {
                Instruction::Call { predicate, arity, patterns: first, leaves_frame } => {
                    self.last_call = at;
                    if leaves_frame {
                        self.continuation = frame.caller;
                    }
                    heap.begin_young();
                    patterns.build_all(first, self.args.renew(arity.into()), slots, heap);
                    return Next::Call(predicate);
                }
                Instruction::Proceed => self.continuation = frame.caller,
                Instruction::Test { test, patterns: first, otherwise } => {
                    match (test.holds(first, patterns, slots, env), otherwise) {
                        (true, _) => {}
                        (false, Some(target)) => self.continuation.instruction = target.get(),
                        (false, None) => return Next::Fail,
                    }
                }
                Instruction::Unify { patterns: first } => {
                    let left = patterns.build(patterns.all[first as usize], slots, heap);
                    if !patterns.unify((first + 1, &[left]), slots, heap, &mut self.pending) {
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
    fn first_fitting<'c>(&mut self, code: &'c Code) -> Option<&'c CompiledClause> {
        while self.next < self.end {
            let clause = &code.clauses[code.lists[self.next as usize] as usize];
            if clause.key.fits(self.key) && clause.erased > self.generation {
                return Some(clause);
            }
            self.next += 1;
        }
        None
    }
}
