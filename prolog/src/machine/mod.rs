//! The machine: frames, choice points and a trail, as in Warren's, with whole clause heads as single
//! instructions. Nothing in it recurses.

mod ages;
mod arguments;
mod budget;
mod calls;
mod clauses;
mod code;
mod compile;
mod control;
mod dynamic;
mod errors;
mod index;
mod keys;
mod link;
mod patterns;
mod quick_tests;
mod run;
mod tabling;
mod waiting;

use code::{Code, PredicateId};
pub(super) use dynamic::loading::Update;

use super::{Database, Env, builtins};
use crate::common::limits::Cancel;
use crate::term::{Mark, Symbol, Value};

/// Why a query ended before it had tried everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Steps,
    Memory,
    Cancelled,
    /// A category went on calling itself at one place in the input. See [`Machine::tables_left_recursion`].
    LeftRecursion,
    /// A goal threw a term that nothing caught.
    Exception,
}

/// Why solutions may be missing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub kind: ProblemKind,
    /// The number in the database of the clause in which it arose.
    pub clause: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    Undefined(Symbol),
    /// See [`super::builtins::Error::Unsupported`].
    Unsupported(String),
    /// A goal, in print, that was still waiting for its inputs at the end.
    Stuck(String),
    /// The term, in print, that ended the query.
    Thrown(String),
    Halted(Halt),
}

/// A part of a derivation.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// The grammar rule with this number in the database begins, for this call with its two lists.
    Open(u32, Value),
    /// It ends, and these words are left.
    Close(Value),
}

/// Where to go on when a goal has succeeded.
#[derive(Clone, Copy, Default)]
struct Continuation {
    instruction: u32,
    frame: u32,
}

#[derive(Clone, Copy, Default)]
struct Frame {
    caller: Continuation,
    /// The number of choice points when its predicate was called.
    barrier: u32,
    /// Its part of the slots.
    start: u32,
    end: u32,
}

#[derive(Clone, Copy)]
struct Choice {
    alternative: Alternative,
    continuation: Continuation,
    mark: Mark,
    /// The last frame that earlier choice points protect, the number of arguments that they keep, and
    /// that of the changes.
    protected: u32,
    kept: u32,
    changes: u32,
}

#[derive(Clone, Copy)]
enum Alternative {
    Clauses(Candidates),
    Branch,
    /// The else-branch of a condition that is still running, and the number of suspensions before it.
    Else(u32),
    /// A `catch/3`, with the one around it. Its arguments are the catcher and the recovery.
    Catch(Option<u32>),
    Spent,
}

/// The clauses that a call has yet to try: a part of [`Code::lists`].
#[derive(Clone, Copy)]
struct Candidates {
    key: keys::Key,
    next: u32,
    end: u32,
    generation: u32,
}

/// What backtracking has to undo beside bindings.
enum Change {
    Handler(Option<u32>),
    Suspension,
    Watch(u32),
    Global(Symbol, Option<dynamic::Global>),
    Event,
}

/// What the machine does next.
#[derive(Clone, Copy, Default)]
enum Next {
    /// Run the continuation.
    Proceed,
    /// Call a predicate on the arguments.
    Call(PredicateId),
    Fail,
    Solution,
    #[default]
    End,
}

/// Runs one query at a time. It serves one database and one table of symbols, and compiles the
/// predicates as they are called.
pub struct Machine {
    /// The most bytes that a query may take.
    pub memory: usize,
    pub cancel: Cancel,
    /// Whether left-recursive categories are tabled. If not, they halt the query.
    pub tables_left_recursion: bool,
    /// Whether those tables have an answer for each recorded derivation, and not only the first.
    pub keeps_derivations: bool,
    /// Each once. The caller empties them.
    pub problems: Vec<Problem>,
    /// Whether the last query met an error that made a goal fail.
    pub has_raised: bool,
    halt: Option<Halt>,
    records: bool,
    events: Vec<Event>,
    code: Code,
    next: Next,
    continuation: Continuation,
    /// The instruction of the latest call, whose frame may be gone.
    last_call: u32,
    args: arguments::Arguments,
    frames: Vec<Frame>,
    slots: Vec<Value>,
    pending: patterns::Pending,
    choices: Vec<Choice>,
    /// The last frame that a choice point needs.
    protected: u32,
    changes: Vec<Change>,
    /// The choice point of the innermost `catch/3` that is running.
    handler: Option<u32>,
    /// The step from which a look at the memory and at `cancel` is due.
    next_check: u64,
    /// How many symbols there were at the last look.
    symbols: usize,
    waiting: waiting::Waiting,
    bags: control::Bags,
    tables: tabling::Tables,
    dynamic: dynamic::Dynamic,
}

/// A clone has compiled nothing.
impl Clone for Machine {
    fn clone(&self) -> Self {
        Machine { memory: self.memory, cancel: self.cancel.clone(), ..Machine::new(self.records) }
    }
}

impl Machine {
    /// With `records`, it keeps the [`events`](Machine::events) of each solution.
    pub fn new(records: bool) -> Machine {
        Machine {
            memory: crate::common::limits::DEFAULT_MEMORY,
            cancel: Cancel::default(),
            tables_left_recursion: false,
            problems: Vec::new(),
            has_raised: false,
            halt: None,
            records,
            keeps_derivations: false,
            events: Vec::new(),
            code: Code::new(),
            next: Next::End,
            continuation: Continuation::default(),
            last_call: 0,
            args: Default::default(),
            frames: vec![Frame::default()],
            slots: Vec::new(),
            pending: Vec::new(),
            choices: Vec::new(),
            protected: 0,
            changes: Vec::new(),
            handler: None,
            next_check: 0,
            symbols: 0,
            waiting: Default::default(),
            bags: Default::default(),
            tables: Default::default(),
            dynamic: Default::default(),
        }
    }

    /// Drops the last query, and begins another. What the last one asserted stays until
    /// [`Machine::restore`]. The caller undoes the heap when it has had enough solutions.
    pub fn start(&mut self, env: &mut Env<'_>, database: &Database, goal: Value) {
        self.undo_changes(0);
        self.cut(0);
        self.begin_counting(env);
        self.bags.clear();
        self.tables.clear();
        (self.continuation, self.halt, self.has_raised) = Default::default();
        self.next = self.call_term(env, database, crate::term::Terms::resolve(env.heap, goal), &[]);
    }

    /// Goes on to the next solution, and leaves its bindings on the heap.
    pub fn next(&mut self, env: &mut Env<'_>, database: &Database) -> bool {
        let is_solved = self.run(env, database);
        self.next = if is_solved { Next::Fail } else { Next::End };
        if env.heap.is_exhausted() && self.halt.is_none() {
            self.next = self.stop(Halt::Steps);
        }
        is_solved && self.halt.is_none()
    }

    /// Why the query has no more solutions, unless it has tried everything.
    pub fn halt(&self) -> Option<Halt> {
        self.halt
    }

    /// The derivation of the current solution.
    pub fn events(&self) -> &[Event] {
        &self.events
    }
}

pub(super) fn is_primitive(name: &str, arity: usize) -> bool {
    control::find(name, arity).is_some()
}

/// Its arguments are the machine's.
type Primitive = fn(&mut Machine, &mut Env<'_>, &Database) -> builtins::Result<Next>;

/// A stack keeps its length, so that room on it costs one comparison.
#[cold]
#[inline(never)]
fn lengthen<T: Clone>(stack: &mut Vec<T>, length: usize, filler: T) {
    stack.resize(length + 64, filler);
}

fn proceed_if(holds: bool) -> builtins::Result<Next> {
    Ok(if holds { Next::Proceed } else { Next::Fail })
}
