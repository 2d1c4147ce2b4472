//! Tells a recursion that may not end, and makes terms more general so that it does (Shieber 1985).
//!
//! ```text
//! vp([], nap(ann))  →  vp([X], nap(ann))  →  vp([Y, X], nap(ann))  →  …
//! ```
//!
//! Each call here is the one before with a larger argument, and nothing has become smaller: it is
//! *idle*. That is homeomorphic embedding. The general call is `vp(_, nap(ann))`.

use smallvec::SmallVec;

use super::chart::{Call, Deduction};
use super::ids::TableId;
use super::item::Item;
use super::work::Work;
use crate::budget::MAX_VISITS_OF_EMBEDDING;
use crate::grammar::Predicate;
use dcgen_prolog::common::few::few;
use dcgen_prolog::term::{Cell, Heap, Terms, Value};

/// How a call stands to the calls of its predicate that it is inside of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Descent {
    /// There is none, or it is like none of them.
    Unrelated,
    /// Some argument has become smaller, or some given word has been read.
    Progress,
    /// It is an ancestor with larger arguments, for the `depth`th time in a row.
    Idle { ancestor: TableId, depth: u16 },
    /// It was idle, and has lost the arguments that grew.
    Generalised,
}

/// A goal that has been made more general.
pub(super) struct General {
    pub goal: Value,
    pub removed: SmallVec<[Removed; 2]>,
}

/// A part of a goal, and the variable that has taken its place.
pub(super) struct Removed {
    pub term: Value,
    pub variable: Value,
}

/// The cells of packed terms.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a>(pub &'a [Value]);

impl Terms for Cells<'_> {
    fn resolve(&self, value: Value) -> Value {
        value
    }

    fn arg(&self, value: Value, index: usize) -> Value {
        match value.cell() {
            Cell::App { args, .. } => self.0[args as usize + index],
            _ => value,
        }
    }
}

/// How an argument of a call compares with that of an ancestor.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Smaller,
    Alike,
    Larger,
    /// It is no smaller, but the ancestor's is not embedded in it.
    Other,
}

impl<'a> Work<'a> {
    pub(super) fn descent(&mut self, goal: Value, call: Call, parent: TableId) -> Descent {
        if self.known.profile(self.grammar, call.predicate).is_finite {
            return Descent::Unrelated;
        }
        let mut is_nearest = true;
        let mut next = Some(parent);
        while let Some(id) = next.filter(|_| self.store.heap.spend(1)) {
            let ancestor = &self.chart.tables[id.index()];
            // The search stops at progress, or else a long list would take quadratic time.
            next = ancestor.parent.filter(|_| !ancestor.is_progress);
            if ancestor.call.predicate != call.predicate {
                continue;
            }
            let depth = ancestor.idle.saturating_add(1);
            let has_read = self.chart.automaton.has_read(ancestor.call.start, call.start);
            let changes = self.changes(id, goal);
            if has_read || changes.contains(&Change::Smaller) {
                if is_nearest {
                    return Descent::Progress;
                }
            } else if changes.contains(&Change::Larger) && !changes.contains(&Change::Other) {
                return Descent::Idle { ancestor: id, depth };
            }
            is_nearest = false;
        }
        Descent::Unrelated
    }

    fn changes(&mut self, ancestor: TableId, goal: Value) -> SmallVec<[Change; 6]> {
        let cells = self.key_of(ancestor);
        let key = Cells(&cells);
        few((0..goal.arity()).map(|index| {
            let new = self.store.heap.arg(goal, index);
            self.change(key, key.arg(cells[0], index), new)
        }))
    }

    fn key_of(&self, table: TableId) -> SmallVec<[Value; 16]> {
        SmallVec::from_slice(self.chart.tables[table.index()].key.of(&self.chart.cells))
    }

    /// An argument of a term in a key. Pieces of form stay on the heap.
    fn arg_in(&self, key: Cells<'_>, term: Value, index: usize) -> Value {
        if term.is_form() { self.store.heap.arg(term, index) } else { key.arg(term, index) }
    }

    fn change(&mut self, key: Cells<'_>, old: Value, new: Value) -> Change {
        if old.is_var() || new.is_var() || old == new && !old.is_open_compound() {
            return Change::Alike;
        }
        // The parts of a piece of form were made before it.
        if let (Cell::Form { args: old, .. }, Cell::Form { args: new, .. }) =
            (old.cell(), new.cell())
            && new < old
        {
            return Change::Smaller;
        }
        if old.is_form() && new.is_constant() {
            return Change::Smaller;
        }
        let old_size = self.size_in(key, old);
        let new_size = self.size_on_heap(new);
        let mut visits = MAX_VISITS_OF_EMBEDDING;
        if new_size < old_size {
            return Change::Smaller;
        }
        let is_embedded = self.may_embed(key, old, new, &mut visits);
        self.store.heap.spend(u64::from(MAX_VISITS_OF_EMBEDDING - visits) / 8);
        match is_embedded {
            false => Change::Other,
            true if new_size == old_size => Change::Alike,
            true => Change::Larger,
        }
    }

    /// Whether striking out functors of a new term can leave an old one. It is taken to be so once
    /// the visits are used up.
    fn may_embed(&self, key: Cells<'_>, old: Value, new: Value, visits: &mut u32) -> bool {
        let is_same = old.is_var() && new.is_var()
            || old == new && !old.is_open_compound()
            || self.is_computed(new) && old.is_constant();
        if is_same || *visits == 0 {
            return true;
        }
        *visits -= 1;
        let heap = &self.store.heap;
        if old.is_form() && heap.args(new).any(|arg| arg == old) {
            return true;
        }
        stacker::maybe_grow(32 << 10, 1 << 20, || {
            let mut embeds = |old, new| self.may_embed(key, old, new, visits);
            let is_coupled = old.arity() > 0
                && old.symbol() == new.symbol()
                && (0..old.arity())
                    .all(|index| embeds(self.arg_in(key, old, index), heap.arg(new, index)));
            is_coupled || heap.args(new).any(|arg| embeds(old, arg))
        })
    }

    /// Whether a constant is of a kind that goals can make without end.
    fn is_computed(&self, term: Value) -> bool {
        term.symbol().filter(|_| term.is_constant()).is_some_and(|symbol| {
            symbol.index() >= self.grammar.symbols.count()
                || self.store.symbols.as_integer(symbol).is_some()
        })
    }

    /// The size of some cells. A number counts by its magnitude and a computed name by its length, so
    /// that there are only so many terms of each size.
    pub(super) fn size(&mut self, cells: &[Value]) -> u32 {
        let mut size = 0u32;
        for &cell in cells {
            size = size.saturating_add(match cell.symbol() {
                Some(_) if cell.is_form() => self.size_of_piece(cell),
                Some(symbol) if self.is_computed(cell) => {
                    match self.store.symbols.as_integer(symbol) {
                        Some(number) => {
                            u32::try_from(number.unsigned_abs()).unwrap_or(u32::MAX / 2)
                        }
                        None => self.store.symbols.text(symbol).len() as u32,
                    }
                    .saturating_add(1)
                }
                _ => 1,
            });
        }
        size
    }

    fn size_of_piece(&mut self, piece: Value) -> u32 {
        if let Some(&known) = self.chart.sizes.get(&piece) {
            return known;
        }
        let args: SmallVec<[Value; 4]> = few(self.store.heap.args(piece));
        let size = stacker::maybe_grow(32 << 10, 1 << 20, || self.size(&args)).saturating_add(1);
        self.chart.sizes.insert(piece, size);
        size
    }

    /// A goal with a variable for each innermost part that is larger than an ancestor's.
    pub(super) fn generalise(&mut self, goal: Value, ancestor: TableId) -> General {
        let mut removed = SmallVec::new();
        let Some(symbol) = goal.symbol() else { return General { goal, removed } };
        let cells = self.key_of(ancestor);
        let key = Cells(&cells);
        let mut args: SmallVec<[Value; 6]> = few(self.store.heap.args(goal));
        for (index, change) in self.changes(ancestor, goal).into_iter().enumerate() {
            if change == Change::Larger {
                args[index] =
                    self.without_growth(key, key.arg(cells[0], index), args[index], &mut removed);
            }
        }
        General { goal: self.store.heap.compound(symbol, &args), removed }
    }

    /// A term that is larger than an old one, cut back to the shape that they have in common.
    fn without_growth(
        &mut self,
        key: Cells<'_>,
        old: Value,
        new: Value,
        removed: &mut SmallVec<[Removed; 2]>,
    ) -> Value {
        let mut args: SmallVec<[Value; 6]> = few(self.store.heap.args(new));
        let old_size = self.size_in(key, old);
        // As in a list that has got one more item, the old term is then inside the new one.
        let is_wrapped = args
            .iter()
            .any(|&arg| arg.symbol() == old.symbol() && self.size_on_heap(arg) >= old_size);
        let is_alike = !args.is_empty() && old.symbol() == new.symbol() && !is_wrapped;
        let Some(symbol) = new.symbol().filter(|_| is_alike && self.store.heap.spend(1)) else {
            let variable = self.store.heap.variable();
            removed.push(Removed { term: new, variable });
            return variable;
        };
        for (index, arg) in args.iter_mut().enumerate() {
            let old_arg = self.arg_in(key, old, index);
            if self.size_on_heap(*arg) > self.size_in(key, old_arg) {
                *arg = stacker::maybe_grow(32 << 10, 1 << 20, || {
                    self.without_growth(key, old_arg, *arg, removed)
                });
            }
        }
        self.store.heap.compound(symbol, &args)
    }

    fn size_in(&mut self, key: Cells<'_>, term: Value) -> u32 {
        let parts: SmallVec<[Value; 16]> = few(key.subterms(term));
        self.size(&parts)
    }

    fn size_on_heap(&mut self, term: Value) -> u32 {
        let parts: SmallVec<[Value; 16]> = few(self.store.heap.subterms(term));
        self.store.heap.spend(parts.len() as u64 / 8);
        self.size(&parts)
    }

    /// A phrase with a variable for each compound argument, if the task is flat and it has any.
    pub(super) fn flattened(&mut self, goal: Value, predicate: Predicate) -> Option<Value> {
        let heap = &mut self.store.heap;
        let is_compound = |arg: Value| arg.arity() > 0;
        if !self.chart.task.is_flat || !predicate.is_phrase || !heap.args(goal).any(is_compound) {
            return None;
        }
        let mut args: SmallVec<[Value; 6]> = few(heap.args(goal));
        for arg in args.iter_mut().filter(|arg| is_compound(**arg)) {
            *arg = heap.variable();
        }
        Some(heap.compound(predicate.symbol, &args))
    }

    /// A goal without the parts of the form that lie below some depth and that the task does not name.
    pub(super) fn without_forms(&mut self, goal: Value, predicate: Predicate, depth: u16) -> Value {
        let sorts = self.known.sorts(self.grammar);
        let chart = &*self.chart;
        let is_kept = |part: Value, level: usize| {
            let is_named = level < chart.depth_of_form.into()
                && part.symbol().is_some_and(|functor| chart.functors_of_form.contains(&functor));
            level < depth.into() || is_named || part.is_var() || part.is_form()
        };
        let mut erase = |heap: &mut Heap, part: Value| {
            heap.rewrite(part, |heap, part, level| (!is_kept(part, level)).then(|| heap.variable()))
        };
        sorts.replace_parts_of_form(
            &mut self.store.heap,
            &self.store.symbols,
            predicate,
            goal,
            &mut erase,
        )
    }

    /// Whether a goal is a recursion that lacks the parts of the form that it works on, since they are
    /// erased, and that no word depends on. Running it backward would tell nothing.
    pub(super) fn only_builds_form(
        &mut self,
        item: &Item<'a>,
        index: usize,
        predicate: Predicate,
    ) -> bool {
        let goal = item.goals[index].term;
        if self.chart.task.depth_of_forms.is_none()
            || predicate.is_phrase
            || self.known.profile(self.grammar, predicate).is_finite
            || self.grammar.is_group(predicate)
            || self.store.heap.is_ground(goal)
        {
            return false;
        }
        let heap = &self.store.heap;
        let is_in_goal =
            |term: Value| heap.variables(term).any(|variable| heap.contains(goal, variable));
        let mut others = item.goals.iter().enumerate().filter(|&(other, _)| other != index);
        item.approximation.is_some()
            && item.rule.predicate.is_phrase
            && !others.any(|(_, other)| other.is_word() && is_in_goal(other.term))
    }
}

impl Deduction {
    pub(super) fn note_functors_of(&mut self, heap: &Heap, form: Value) {
        let mut pending = vec![(heap.resolve(form), 1u16)];
        while let Some((part, depth)) = pending.pop() {
            self.functors_of_form.extend(part.symbol());
            self.depth_of_form = self.depth_of_form.max(depth);
            pending.extend(heap.args(part).map(|arg| (arg, depth.saturating_add(1))));
        }
    }
}
