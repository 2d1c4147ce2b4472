//! Compiled clauses, and the predicates that they belong to.

use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Primitive;
use super::keys::{Column, Key, Keyed};
use super::patterns::Patterns;
use super::quick_tests::Test;
use crate::builtins::Builtin;
use crate::term::{Packed, Symbol};
use crate::{Env, Indicator};

crate::index_type! {
    PredicateId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Instruction {
    /// Builds the arguments from a row of patterns, and calls. Before a clause's last goal, its frame
    /// may be given up.
    Call {
        predicate: PredicateId,
        arity: u16,
        patterns: u32,
        leaves_frame: bool,
    },
    Proceed,
    /// Tests the terms that some patterns build. Unless it holds, it fails or goes elsewhere.
    Test {
        test: Test,
        patterns: u32,
        otherwise: Option<NonZeroU32>,
    },
    /// Builds one pattern, and matches the next against it.
    Unify {
        patterns: u32,
    },
    /// Puts a new variable in a slot.
    Variable {
        slot: u32,
    },
    Cut,
    /// Notes the number of choice points in a slot.
    Mark {
        slot: u32,
    },
    /// Cuts back to such a note.
    CutTo {
        slot: u32,
    },
    /// Leaves a choice point for another branch.
    Try {
        otherwise: u32,
    },
    /// The same, noted in a slot, for the else-branch of a condition.
    If {
        slot: u32,
        otherwise: u32,
    },
    /// The condition has held. A soft commit keeps its other solutions.
    Commit {
        slot: u32,
        conditional: u32,
        is_soft: bool,
    },
    Jump {
        target: u32,
    },
    Fail,
    /// The query has a solution.
    Solution,
}

/// What it takes to put off an if-then-else whose condition has to wait.
pub(super) struct Conditional {
    /// The roots are the whole row of branches, and then the variables that have slots.
    pub terms: std::sync::Arc<(Packed, Vec<u32>)>,
    /// How many branches come before the condition's.
    pub branch: usize,
    /// The instruction after the last branch.
    pub end: u32,
}

pub(super) struct CompiledClause {
    pub key: Key,
    pub head: u32,
    /// Its first instruction. A fact has none.
    pub body: Option<NonZeroU32>,
    pub slots: u32,
    /// The generation of the database in which it was retracted.
    pub erased: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Definition {
    /// It has clauses that have not been compiled.
    Unread,
    Clauses,
    /// A category that may call itself before it reads a word.
    LeftRecursive,
    Tabled,
    Builtin(Builtin),
    Primitive(Primitive),
    Undefined,
}

pub(super) struct Predicate {
    pub symbol: Symbol,
    pub arity: u16,
    pub is_library: bool,
    pub definition: Definition,
    /// A part of [`Code::lists`].
    pub clauses: Range<u32>,
    pub keyed: Keyed,
    /// Hash tables, by argument and depth. A predicate with few clauses, or one that has changed, has none.
    pub columns: Vec<Option<Column>>,
}

/// All that has been compiled so far. A predicate is compiled when it is first called.
#[derive(Default)]
pub(super) struct Code {
    pub patterns: Patterns,
    pub instructions: Vec<Instruction>,
    pub clauses: Vec<CompiledClause>,
    /// Rows of clauses to try. They are never changed, so a choice point can refer to one.
    pub lists: Vec<u32>,
    pub conditionals: Vec<Conditional>,
    pub predicates: Vec<Predicate>,
    /// By functor, and by whether the caller is the library.
    pub by_symbol: FxHashMap<(Symbol, bool), PredicateId>,
    /// The first instruction of each clause with a body, and its number in the database if it has one.
    pub sources: Vec<(u32, Option<u32>)>,
}

impl Code {
    /// The clause of the database that an instruction belongs to.
    pub fn source(&self, instruction: u32) -> Option<u32> {
        let after = self.sources.partition_point(|&(first, _)| first <= instruction);
        self.sources[..after].last()?.1
    }
}

pub(super) fn indicator(env: &Env<'_>, symbol: Symbol) -> Indicator {
    (env.symbols.text(symbol).to_owned(), env.symbols.arity(symbol).into())
}
