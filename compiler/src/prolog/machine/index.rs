//! Finds the clauses that a call may match, by the functors of its arguments and of their first
//! arguments. The next terminal is the first argument of a category's list, so it counts too.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Pattern, PredicateId};
use super::keys::{ANY, Column, Key, of_term};
use crate::prolog::term::{Heap, Symbol, Value};

/// Up to this many clauses are sifted one by one.
const FEW: usize = 8;

impl Code {
    fn functors(&self, clause: u32, argument: u16) -> [u32; 2] {
        let head = self.clauses[clause as usize].head as usize;
        let at = (0..argument).fold(head, |at, _| self.skip(at));
        let number = |at: usize| match self.patterns[at] {
            Pattern::Constant(Symbol(number)) | Pattern::Compound(Symbol(number), _) => number,
            _ => ANY,
        };
        [number(at), number(at + usize::from(matches!(self.patterns[at], Pattern::Compound(..))))]
    }

    /// Chooses the two arguments that tell a new predicate's clauses apart best, and makes their keys.
    pub(super) fn index(&mut self, id: PredicateId) {
        let predicate = &self.predicates[id.index()];
        let clauses = self.list(&predicate.clauses).to_vec();
        let variety = |&argument: &u16| {
            let sample = clauses.iter().take(4 * FEW).map(|&it| self.functors(it, argument));
            sample.filter(|it| it[0] != ANY).collect::<FxHashSet<_>>().len()
        };
        // The first argument and a category's list are the likeliest to be bound.
        let mut arguments: Vec<u16> = (0..predicate.arity.min(32)).collect();
        let is_likely = |argument| argument == 0 || argument + 2 == predicate.arity;
        arguments
            .retain(|argument| clauses.len() != 1 && (clauses.is_empty() || variety(argument) > 0));
        arguments.sort_by_cached_key(|it| (!is_likely(*it), std::cmp::Reverse(variety(it))));
        let predicate = &mut self.predicates[id.index()];
        predicate.keyed = [0, 1].map(|rank| arguments.get(rank).copied().unwrap_or(u16::MAX));
        if clauses.len() > FEW {
            predicate.columns.resize_with(2 * usize::from(predicate.arity), || None);
        }
        clauses.into_iter().for_each(|clause| self.make_key(id, clause));
    }

    pub(super) fn make_key(&mut self, id: PredicateId, clause: u32) {
        let of = |argument| {
            if argument == u16::MAX { [ANY; 2] } else { self.functors(clause, argument) }
        };
        self.clauses[clause as usize].key = Key(self.predicates[id.index()].keyed.map(of));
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
        for (argument, &term) in args.iter().enumerate().rev() {
            let functors = of_term(term, heap);
            let depth = usize::from(term.arity() > 0 && functors[1] != ANY);
            if functors[depth] != ANY {
                let row = self.row(id, argument as u16, depth, functors[depth]);
                best = if row.len() < best.len() { row } else { best };
                if best.len() <= FEW {
                    break;
                }
            }
        }
        best
    }

    fn row(&mut self, id: PredicateId, argument: u16, depth: usize, functor: u32) -> Range<u32> {
        let place = 2 * usize::from(argument) + depth;
        let Some(column) = &self.predicates[id.index()].columns[place] else {
            self.predicates[id.index()].columns[place] = Some(self.column(id, argument, depth));
            return self.row(id, argument, depth, functor);
        };
        let mut merged = match column.rows.get(&functor) {
            None => return column.open.clone(),
            Some((row, true)) => return row.clone(),
            Some((row, false)) => [self.list(row), self.list(&column.open)].concat(),
        };
        merged.sort_unstable();
        let row = self.add_list(&merged);
        if let Some(column) = &mut self.predicates[id.index()].columns[place] {
            column.rows.insert(functor, (row.clone(), true));
        }
        row
    }

    fn column(&mut self, id: PredicateId, argument: u16, depth: usize) -> Column {
        let clauses = self.list(&self.predicates[id.index()].clauses).iter();
        let mut sorted: Vec<(u32, u32)> =
            clauses.map(|&clause| (self.functors(clause, argument)[depth], clause)).collect();
        sorted.sort_unstable();
        let is_whole = sorted.last().is_none_or(|&(functor, _)| functor != ANY);
        let mut column = Column { rows: FxHashMap::default(), open: 0..0 };
        for group in sorted.chunk_by(|one, other| one.0 == other.0) {
            let row = self.lists.len() as u32..(self.lists.len() + group.len()) as u32;
            self.lists.extend(group.iter().map(|&(_, clause)| clause));
            match group[0].0 {
                ANY => column.open = row,
                functor => drop(column.rows.insert(functor, (row, is_whole))),
            }
        }
        column
    }
}
