//! Finds the table of a call, fills it, and decides when a recursion has gone far enough.
//!
//! A recursion makes *progress* if some argument shrinks, backward, or if it uses up more of the
//! form, forward. Without progress it may go on only as often as the filling's patience allows.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::forest::AnswerId;
use super::frame::Frame;
use super::{Doubts, Filling, Table, TableId, Way};
use crate::caveat::Cause;
use crate::grammar::Origin;
use crate::grammar::{GuardKind, ModeId, Predicate, Rule};
use dcgen_prolog::common::few::{few, push_few};
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::fixpoint::Visit;
use dcgen_prolog::term::{Cell, Packed, Symbol, Symbols, Terms, Value};

/// Calls inside one another get this much more patience, since a table for each costs little.
const PATIENCE_WITH_CALLS: u16 = 4;
/// About what a call takes of the stack.
const BYTES_FOR_CALL: usize = 1536;
/// Backward, the answers of a table are hashed from this one on.
const FEW_ANSWERS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub goal: Value,
    pub predicate: Predicate,
    pub mode: Option<ModeId>,
    pub origin: Option<Origin>,
}

/// What is known of a predicate.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    /// Whether it is nothing but facts, which need no table.
    pub is_table_of_facts: bool,
    /// Whether it leads to no recursion.
    pub is_finite: bool,
    /// Whether some goal that it leads to needs its inputs, so that no more general call would do.
    needs_inputs: bool,
    /// Its innermost running call.
    running: Option<TableId>,
}

/// The cells of a packed term.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a>(pub &'a [Value]);

impl Terms for Cells<'_> {
    fn resolve(&self, value: Value) -> Value {
        value
    }

    fn arg(&self, value: Value, index: usize) -> Value {
        if let Cell::App { args, .. } = value.cell() {
            self.0[args as usize + index]
        } else {
            value
        }
    }
}

impl Cells<'_> {
    /// A number counts by its magnitude and an atom by its length, so that there are only so many
    /// terms of each size. A piece of the input is larger than any other term, and than its own parts.
    pub fn size(self, term: Value, symbols: &Symbols) -> u64 {
        let sizes = self.subterms(term).map(|part| match part.cell() {
            Cell::Var(_) => 1,
            Cell::Form { args, .. } => (1 << 40) + u64::from(args),
            Cell::App { symbol, .. } => match symbols.as_integer(symbol) {
                Some(number) => 2 + number.unsigned_abs().min(1 << 39),
                None => 2 + symbols.text(symbol).len() as u64 / 16,
            },
        });
        sizes.fold(0, u64::saturating_add)
    }
}

impl Filling<'_> {
    pub(super) fn facts(&mut self, predicate: Predicate) -> &mut Facts {
        let grammar = self.grammar;
        self.chart.predicates.entry(predicate).or_insert_with(|| {
            let below = grammar.below(predicate);
            let is_recursive = |it: &Predicate| grammar.analysis.recursion(*it).is_some();
            let is_builtin = |it: &Predicate| {
                !grammar.rules.defines(*it)
                    && it.symbol.as_class().is_none()
                    && ![Symbol::EQUALS, Symbol::OR].contains(&it.symbol)
            };
            let rules = grammar.rules.of(predicate);
            Facts {
                is_table_of_facts: !predicate.is_phrase
                    && rules.iter().all(|&id| grammar.rules[id].body.is_empty()),
                is_finite: !below.iter().any(is_recursive),
                needs_inputs: below
                    .iter()
                    .any(|it| !it.is_phrase && (is_recursive(it) || is_builtin(it))),
                running: None,
            }
        })
    }

    pub(super) fn key(&self, table: TableId) -> Cells<'_> {
        let (start, end) = self.chart.tables[table.index()].key;
        Cells(&self.chart.cells[start as usize..end as usize])
    }

    /// The table of a call, with the answers that can be had now. `wanted` becomes the terms that an
    /// answer has values for. There is none if the call cannot be a part of the form.
    pub(super) fn call(
        &mut self,
        mut call: Call,
        wanted: &mut SmallVec<[Value; 4]>,
    ) -> Option<TableId> {
        let outer = self.facts(call.predicate).running;
        let mut key = SmallVec::<[Value; 16]>::new();
        match self.way {
            Way::Backward => call.goal = self.with_pieces_of_form(call.goal),
            Way::Forward => {
                if let Some((goal, arguments)) = self.restrict(call, outer, wanted) {
                    self.pack_key(goal, &mut key, wanted);
                    (call.goal, *wanted) = (goal, arguments);
                }
            }
        }
        if key.is_empty() {
            self.pack_key(call.goal, &mut key, wanted);
        }
        let hash = FxBuildHasher.hash_one((&key[..], call.mode)) as u32;
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let is_it = |&(other, id): &(u32, TableId)| {
            let table = &self.chart.tables[id.index()];
            other == hash
                && (table.mode, table.predicate, usize::from(table.wanted))
                    == (call.mode, call.predicate, wanted.len())
                && self.key(id).0 == &key[..]
        };
        let id = match self.chart.by_key.find(spread(hash), is_it) {
            Some(&(_, known)) => known,
            None => {
                let id = self.add_table(call, &key, wanted.len(), outer)?;
                self.chart.by_key.insert_unique(spread(hash), (hash, id), |it| spread(it.0));
                id
            }
        };
        if self.chart.fixpoint.visit(id.index()) == Visit::Evaluate {
            self.facts(call.predicate).running = Some(id);
            self.depth += 1;
            stacker::maybe_grow(64 << 10, 4 << 20, || self.evaluate(id, call.origin));
            self.depth -= 1;
            self.facts(call.predicate).running = outer;
            // A goal that does nothing but call itself is no failure in Prolog, but a hang.
            let (table, name) =
                (&self.chart.tables[id.index()], self.store.symbols.text(call.predicate.symbol));
            if let Some(origin) = table.circle.filter(|_| {
                table.answers.is_empty()
                    && !self.grammar.consulted.is_tabled(name, call.goal.arity())
            }) {
                let doubts = self.doubt(Cause::EndlessSearch(call.predicate), Some(origin));
                self.chart.tables[id.index()].doubts |= doubts;
            }
        } else if outer == Some(id)
            && !call.predicate.is_phrase
            && self.store.heap.is_ground(call.goal)
        {
            self.chart.tables[id.index()].circle = call.origin;
        }
        Some(id)
    }

    fn pack_key(&mut self, goal: Value, key: &mut SmallVec<[Value; 16]>, wanted: &[Value]) {
        key.push(goal);
        push_few(key, wanted.iter().copied());
        self.store.heap.pack_in_place(key);
    }

    /// Ground arguments become pieces of form, which a key refers to and does not copy.
    fn with_pieces_of_form(&mut self, goal: Value) -> Value {
        let (heap, interned) = (&mut self.store.heap, &mut self.chart.pieces_of_form);
        let is_loose = |arg: Value| arg.is_open_compound() && heap.is_ground(arg);
        let mut args: SmallVec<[(Value, bool); 6]> =
            few(heap.args(goal).map(|arg| (arg, is_loose(arg))));
        let Some(symbol) = goal.symbol().filter(|_| args.iter().any(|it| it.1)) else {
            return goal;
        };
        args.iter_mut().filter(|it| it.1).for_each(|it| it.0 = interned.piece_of_form(heap, it.0));
        heap.compound(symbol, &SmallVec::<[Value; 6]>::from_iter(args.iter().map(|it| it.0)))
    }

    /// A call that is an earlier one with longer arguments loses those (Shieber 1985), so that the
    /// lexicon bounds them from below. Returns the general goal and the caller's terms for its wanted
    /// variables, which `wanted` has become.
    fn restrict(
        &mut self,
        call: Call,
        outer: Option<TableId>,
        wanted: &mut SmallVec<[Value; 4]>,
    ) -> Option<(Value, SmallVec<[Value; 4]>)> {
        if outer.is_none() || !call.predicate.is_phrase || self.facts(call.predicate).needs_inputs {
            return None;
        }
        let heap = &self.store.heap;
        let mut earlier =
            std::iter::successors(outer, |id| self.chart.tables[id.index()].outer).take(16);
        let grown = earlier.find_map(|id| {
            let key = self.key(id);
            let mut grown = SmallVec::<[usize; 4]>::new();
            for (index, (old, new)) in key.args(key.0[0]).zip(heap.args(call.goal)).enumerate() {
                let is_inside = |part: Value| old.is_var() || part.symbol() == old.symbol();
                heap.subterms(new).any(is_inside).then_some(())?;
                let is_open = old.is_var() && !new.is_var() && new.symbol() != Some(Symbol::CONS);
                grown.extend(
                    (!is_open && heap.subterms(new).count() > key.subterms(old).count())
                        .then_some(index),
                );
            }
            (!grown.is_empty()).then_some(grown)
        })?;
        let heap = &mut self.store.heap;
        let (mut args, mut cut_off) = (Vec::from_iter(heap.args(call.goal)), Vec::new());
        for index in grown {
            let variable = heap.variable();
            cut_off.push((variable, std::mem::replace(&mut args[index], variable)));
        }
        let goal = heap.compound(call.predicate.symbol, &args);
        let is_wanted = |it: &Value| {
            wanted.contains(it)
                || cut_off.iter().any(|cut| cut.0 == *it || heap.contains(cut.1, *it))
        };
        let mut variables = SmallVec::<[Value; 4]>::new();
        for variable in heap.variables(goal).filter(is_wanted) {
            variables.extend((!variables.contains(&variable)).then_some(variable));
        }
        let original =
            |it: &Value| cut_off.iter().find(|cut| cut.0 == *it).map_or(*it, |cut| cut.1);
        let arguments = variables.iter().map(original).collect();
        *wanted = variables;
        Some((goal, arguments))
    }

    fn add_table(
        &mut self,
        call: Call,
        key: &[Value],
        wanted: usize,
        outer: Option<TableId>,
    ) -> Option<TableId> {
        let id = TableId::new(self.chart.tables.len());
        if self.way == Way::Forward {
            self.chart.selection.as_mut()?.admit_call(
                self.grammar,
                self.store,
                call.predicate,
                call.goal,
                id,
            )?;
        }
        let is_progress = |outer: TableId| match (self.way, &self.chart.selection) {
            (Way::Forward, Some(selection)) if call.predicate.is_phrase => {
                selection.weighs_more(id, outer) || key.len() <= self.key(outer).0.len()
            }
            _ => {
                let (old, new, symbols) = (self.key(outer), Cells(key), &self.store.symbols);
                let mut pairs = old.args(old.0[0]).zip(new.args(key[0]));
                pairs.any(|it| !it.1.is_var() && new.size(it.1, symbols) < old.size(it.0, symbols))
            }
        };
        let idle = outer
            .filter(|&it| !is_progress(it))
            .map_or(0, |it| self.chart.tables[it.index()].idle + 1);
        let (cells, Call { mode, predicate, .. }) = (&mut self.chart.cells, call);
        cells.extend_from_slice(key);
        let key = ((cells.len() - key.len()) as u32, cells.len() as u32);
        let (answers, doubts) = Default::default();
        self.chart.tables.push(Table {
            key,
            wanted: wanted as u16,
            idle,
            circle: None,
            mode,
            predicate,
            outer,
            answers,
            doubts,
        });
        Some(id)
    }

    fn evaluate(&mut self, id: TableId, caller: Option<Origin>) {
        let Table { key, wanted, idle, mode, predicate, .. } = self.chart.tables[id.index()];
        let is_endless = idle > self.patience + PATIENCE_WITH_CALLS;
        if is_endless {
            self.chart.tables[id.index()].doubts =
                self.doubt(Cause::EndlessSearch(predicate), caller);
        } else if self.chart.bytes() + self.store.heap.bytes() + self.depth * BYTES_FOR_CALL
            > self.memory
        {
            self.store.note(Cause::Limit(Limit::Memory), caller);
            self.store.heap.exhaust();
        } else if self.store.cancel.is_cancelled() {
            self.store.heap.exhaust();
        }
        let (grammar, mark) = (self.grammar, self.store.heap.mark());
        let roots = self.store.heap.load_cells(&self.chart.cells[key.0 as usize..key.1 as usize]);
        let goal = self.store.heap.resolve(roots.get(0));
        let is_wanted = |arg| {
            (1..=usize::from(wanted)).any(|root| self.store.heap.resolve(roots.get(root)) == arg)
        };
        let args = self
            .store
            .heap
            .args(goal)
            .enumerate()
            .filter(|_| self.way == Way::Forward && predicate.is_phrase);
        let open: SmallVec<[usize; 4]> = few(args.filter(|it| is_wanted(it.1)).map(|it| it.0));
        let rules = if is_endless {
            Default::default()
        } else {
            self.candidates(predicate, goal, |it| open.contains(&it))
        };
        loop {
            self.chart.round += 1;
            let (round, mut is_after_cut) = (self.chart.round, false);
            for &rule_id in rules.iter() {
                let (rule, before) = (&grammar.rules[rule_id], self.store.heap.mark());
                if let Some(own) = self.load_rule(rule, goal) {
                    let run = mode.and_then(|mode| self.modes.run(rule_id, mode));
                    let blame = grammar.is_library(rule_id).then_some(caller);
                    let call = (goal, roots, usize::from(wanted));
                    let frame = Frame {
                        table: id,
                        rule_id,
                        rule,
                        roots: own,
                        call,
                        mode,
                        run,
                        blame,
                        round,
                        base: 0,
                    };
                    if !is_after_cut || !self.is_cut_off(&frame) {
                        self.apply(frame);
                    }
                    is_after_cut |= rule.guards.iter().any(|it| it.kind == GuardKind::Cut);
                }
                self.store.heap.undo(before);
                if self.store.heap.is_exhausted() {
                    self.store.note_exhaustion(
                        Some(Origin { rule: rule_id, item: usize::MAX })
                            .filter(|_| !grammar.is_library(rule_id))
                            .or(caller),
                    );
                    break;
                }
            }
            if !self.chart.fixpoint.needs_round(id.index()) {
                return self.store.heap.undo(mark);
            }
        }
    }

    /// Loads a rule if its head unifies with a goal. The caller undoes the heap.
    #[inline]
    pub(super) fn load_rule(
        &mut self,
        rule: &Rule,
        goal: Value,
    ) -> Option<dcgen_prolog::term::Roots> {
        let heap = &mut self.store.heap;
        let fits = |(own, other): (Value, Value)| {
            own.is_var() || other.is_var() || own.symbol() == other.symbol()
        };
        (heap.spend(1) && rule.terms.args(rule.head()).zip(heap.args(goal)).all(fits))
            .then_some(())?;
        let roots = heap.load(&rule.terms);
        heap.unify(roots.get(0), goal).then_some(roots)
    }

    /// The answer that a rule has come to, unless it is not to be kept.
    pub(super) fn answer(
        &mut self,
        frame: &Frame<'_>,
        used: &[(AnswerId, Option<Origin>)],
    ) -> Option<AnswerId> {
        let (table, (_, roots, wanted)) = (frame.table, frame.call);
        if let (0, Way::Backward, Some(&only)) =
            (wanted, self.way, self.chart.tables[table.index()].answers.first())
        {
            return Some(only);
        }
        let mut values: SmallVec<[Value; 16]> = few((1..wanted + 1).map(|root| roots.get(root)));
        self.store.heap.pack_in_place(&mut values);
        let predicate = self.chart.tables[table.index()].predicate;
        let (mut usage, mut doubts) = (0, Doubts::default());
        if self.way == Way::Forward && predicate.is_phrase {
            let (start, end) = self.chart.tables[table.index()].key;
            let key = &self.chart.cells[start as usize..end as usize];
            let daughters = used.iter().map(|it| it.0);
            let admitted = self.chart.selection.as_mut()?.admit_answer(
                self.grammar,
                self.store,
                (table, predicate, key),
                (&values, wanted),
                daughters,
            )?;
            usage = admitted.usage;
            if admitted.loses_meaning {
                doubts = self.doubt(Cause::LostMeaning, frame.origin(usize::MAX));
            }
        }
        self.chart.tables[table.index()].doubts |= doubts;
        let (chart, known) = (&*self.chart, &self.chart.tables[table.index()].answers);
        let is_it = |&it: &AnswerId| {
            let (start, end) = chart.forest[it].values;
            chart.cells[start as usize..end as usize] == values[..]
        };
        let unhashed = if self.way == Way::Backward { FEW_ANSWERS } else { 0 };
        let identity = (known.len() >= unhashed)
            .then(|| (table, usage, Packed::from_cells(values[..].into())));
        let hashed = || chart.answers.get(identity.as_ref()?).copied();
        if let Some(known) = known.iter().copied().take(unhashed).find(is_it).or_else(hashed) {
            return Some(known);
        }
        let size = |cells: &[Value]| {
            cells
                .iter()
                .filter(|it| it.arity() == 0)
                .map(|&it| Cells(cells).size(it, &self.store.symbols))
                .sum::<u64>()
                + cells.len() as u64
        };
        let idle_after = |&(answer, looping): &(AnswerId, Option<Origin>)| {
            let (old, selection) = (&self.chart.forest[answer], self.chart.selection.as_ref());
            let is_progress =
                selection.is_some_and(|it| self.way == Way::Forward && it.uses_more(usage, answer));
            let grows = size(&values)
                > size(&self.chart.cells[old.values.0 as usize..old.values.1 as usize]);
            looping.filter(|_| !is_progress).map(|origin| (old.idle + u16::from(grows), origin))
        };
        let idle = used.iter().filter_map(idle_after).max_by_key(|it| it.0);
        if let Some((_, origin)) = idle.filter(|it| it.0 > self.patience) {
            let doubts = self.doubt(Cause::EndlessSearch(predicate), Some(origin));
            self.chart.tables[table.index()].doubts |= doubts;
            return None;
        }
        let chart = &mut *self.chart;
        chart.cells.extend_from_slice(&values);
        let range = ((chart.cells.len() - values.len()) as u32, chart.cells.len() as u32);
        let answer = chart.forest.add_answer(
            range,
            idle.map_or(0, |it| it.0),
            (self.way == Way::Forward).then_some(table.0),
        );
        chart.tables[table.index()].answers.push(answer);
        chart.fixpoint.grow();
        if wanted > 0 || self.way == Way::Forward {
            self.store.heap.spend(8 + values.len() as u64 / 2);
            chart.answers.extend(identity.map(|it| (it, answer)));
        }
        if let Some(selection) = chart.selection.as_mut().filter(|_| self.way == Way::Forward) {
            selection.keep(answer, usage);
        }
        Some(answer)
    }
}
