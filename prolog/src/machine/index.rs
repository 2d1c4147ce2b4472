//! Finds the clauses that a call may match, by the functors of its arguments and of their first
//! arguments. The next terminal is the first argument of a category's list, so it counts too.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Predicate, PredicateId};
use super::keys::{Column, KEYED, Key};
use crate::term::{Heap, Symbol, Terms, Value};

/// Up to this many clauses are sifted one by one.
const FEW: usize = 8;

impl Predicate {
    /// Whether a call does without the hash tables. A key that tells much sifts more clauses as quickly.
    #[inline(always)]
    pub(super) fn is_sifted(&self, key: Key) -> bool {
        self.columns.is_empty() || key.is_telling() && self.clauses.len() <= 2 * FEW
    }
}

impl Code {
    fn functors(&self, clause: u32, argument: u16) -> [Symbol; 2] {
        let head = self.clauses[clause as usize].head as usize;
        self.patterns.functors(head + usize::from(argument))
    }

    /// Chooses the arguments that tell a new predicate's clauses apart best, and makes their keys.
    pub(super) fn index(&mut self, id: PredicateId) {
        let predicate = &self.predicates[id.index()];
        let clauses = self.list(&predicate.clauses).to_vec();
        let variety = |&argument: &u16| {
            let sample = clauses.iter().take(4 * FEW).map(|&it| self.functors(it, argument));
            sample.filter(|it| it[0] != Symbol::NONE).collect::<FxHashSet<_>>().len()
        };
        // The first argument and a category's list are the likeliest to be bound.
        let mut arguments: Vec<u16> = (0..predicate.arity.min(32)).collect();
        let is_likely = |argument| argument == 0 || argument + 2 == predicate.arity;
        arguments
            .retain(|argument| clauses.len() != 1 && (clauses.is_empty() || variety(argument) > 0));
        arguments.sort_by_cached_key(|it| (!is_likely(*it), std::cmp::Reverse(variety(it))));
        let predicate = &mut self.predicates[id.index()];
        arguments.truncate(if clauses.len() > KEYED + 1 { KEYED } else { 2 });
        predicate.keyed.arguments =
            std::array::from_fn(|rank| arguments.get(rank).copied().unwrap_or(u16::MAX));
        if clauses.len() > FEW {
            predicate.columns.resize_with(2 * usize::from(predicate.arity), || None);
        }
        clauses.into_iter().for_each(|clause| self.make_key(id, clause));
    }

    pub(super) fn make_key(&mut self, id: PredicateId, clause: u32) {
        let predicate = &self.predicates[id.index()];
        let head = self.patterns.row(self.clauses[clause as usize].head, predicate.arity.into());
        let functors = predicate.keyed.arguments.map(|argument| match argument {
            u16::MAX => ([Symbol::NONE; 2], false),
            _ => (self.functors(clause, argument), head[usize::from(argument)].is_compound()),
        });
        let is_empty = matches!(*head, [.., start, end] if end.repeats(start));
        self.clauses[clause as usize].key = Key::of_clause(functors, is_empty);
        self.predicates[id.index()].keyed.has_empty |= is_empty;
    }

    pub(super) fn list(&self, range: &Range<u32>) -> &[u32] {
        &self.lists[range.start as usize..range.end as usize]
    }

    pub(super) fn add_list(&mut self, clauses: &[u32]) -> Range<u32> {
        self.lists.extend_from_slice(clauses);
        (self.lists.len() - clauses.len()) as u32..self.lists.len() as u32
    }

    /// The shortest row of clauses that some bound argument of a call allows.
    pub(super) fn candidates(
        &mut self,
        id: PredicateId,
        args: &[Value],
        heap: &Heap,
    ) -> Range<u32> {
        let mut best = self.predicates[id.index()].clauses.clone();
        for (argument, &term) in args.iter().enumerate().rev().filter(|it| !it.1.is_var()) {
            let inner = term.has_args().then(|| heap.arg(term, 0).symbol()).flatten();
            let (depth, functor) = inner.map_or((0, term.functor()), |it| (1, it));
            let column = &self.predicates[id.index()].columns[2 * argument + depth];
            let row = match column.as_ref().and_then(|it| it.whole_row(functor)) {
                Some(row) => row,
                None => self.row(id, argument as u16, depth, functor),
            };
            best = if row.len() < best.len() { row } else { best };
            if best.len() <= FEW {
                break;
            }
        }
        best
    }

    #[cold]
    fn row(&mut self, id: PredicateId, argument: u16, depth: usize, functor: Symbol) -> Range<u32> {
        let place = 2 * usize::from(argument) + depth;
        let Some(column) = &self.predicates[id.index()].columns[place] else {
            self.predicates[id.index()].columns[place] = Some(self.column(id, argument, depth));
            return self.row(id, argument, depth, functor);
        };
        if let Some(row) = column.whole_row(functor) {
            return row;
        }
        let mut merged = [self.list(&column.rows[&functor].0), self.list(&column.open)].concat();
        merged.sort_unstable();
        let row = self.add_list(&merged);
        if let Some(column) = &mut self.predicates[id.index()].columns[place] {
            column.rows.insert(functor, (row.clone(), true));
        }
        row
    }

    fn column(&mut self, id: PredicateId, argument: u16, depth: usize) -> Column {
        let clauses = self.list(&self.predicates[id.index()].clauses).iter();
        let mut sorted: Vec<(Symbol, u32)> =
            clauses.map(|&clause| (self.functors(clause, argument)[depth], clause)).collect();
        sorted.sort_unstable();
        let is_whole = sorted.first().is_none_or(|&(functor, _)| functor != Symbol::NONE);
        let mut column = Column { rows: FxHashMap::default(), open: 0..0 };
        let groups = || sorted.chunk_by(|one, other| one.0 == other.0);
        column.rows.reserve(groups().count());
        for group in groups() {
            let row = self.lists.len() as u32..(self.lists.len() + group.len()) as u32;
            self.lists.extend(group.iter().map(|&(_, clause)| clause));
            match group[0].0 {
                Symbol::NONE => column.open = row,
                functor => drop(column.rows.insert(functor, (row, is_whole))),
            }
        }
        column
    }
}
