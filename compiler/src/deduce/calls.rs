//! Finds the table of a call, and has it filled unless its recursion has passed the bound.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::chart::{Call, Deduction, Doubts, Job, Search, Status, Table, Wanted};
use super::ids::TableId;
use super::item::Item;
use super::pattern::Position;
use super::restrictor::Descent;
use super::work::Work;
use crate::caveat::Cause;
use crate::forest::Extent;
use crate::grammar::{ModeId, Modes, Origin, Predicate};
use dcgen_prolog::common::few::{few, push_few};
use dcgen_prolog::term::{Terms, Value};

pub(super) enum Called {
    /// With the caller's terms that an answer has values for.
    Table(TableId, SmallVec<[Value; 4]>),
    /// The call cannot be a part of the form, or cannot start with the given words.
    Rejected,
    /// The turn has ended before the table was filled.
    Interrupted,
}

/// A call as its table will have it.
struct Request {
    call: Call,
    goal: Value,
    wanted: SmallVec<[Value; 4]>,
    parent: Option<TableId>,
    origin: Option<Origin>,
}

impl<'a> Work<'a> {
    pub(super) fn add_start_table(&mut self, goal: Value, predicate: Predicate, wanted: &[Value]) {
        let call = Call {
            predicate,
            mode: Some(Modes::START),
            wanted: Wanted::Variables(wanted.len() as u16),
            start: Position::START,
            is_as_in_prolog: self.search() == Search::Forward,
        };
        let request = Request { call, goal, wanted: wanted.into(), parent: None, origin: None };
        if self.table_for(&request).is_some() {
            self.chart.agenda.push(Job::Fill(Deduction::START));
        }
    }

    pub(super) fn mode(
        &self,
        item: &Item<'a>,
        index: usize,
        predicate: Predicate,
    ) -> Option<ModeId> {
        let mut modes = item.run?.callees[item.goals[index].source as usize].iter().copied();
        modes.find(|&mode| self.modes.predicate(mode) == predicate)
    }

    pub(super) fn call(
        &mut self,
        item: &mut Item<'a>,
        index: usize,
        predicate: Predicate,
    ) -> Called {
        if self.is_over() {
            return Called::Interrupted;
        }
        if !self.chart.automaton.may_start(predicate, item.at) {
            return Called::Rejected;
        }
        let mut request = self.request(item, index, predicate);
        if let Some(flat) = self.flattened(request.goal, predicate) {
            request.goal = flat;
            request.call.is_as_in_prolog = false;
            self.chart.doubt(item.table, Doubts::APPROXIMATE);
        }
        let mut wanted = request.wanted.clone();
        let mut descent = self.descent(request.goal, request.call, item.table);
        if let Descent::Idle { depth, ancestor } = descent
            && self.should_generalise(predicate, depth)
        {
            self.generalise_request(&mut request, &mut wanted, ancestor);
            if self.known.profile(self.grammar, predicate).has_builtin {
                // The answers are unified with the caller's terms, so they are still exact.
                let reason = self.chart.reason(Cause::EndlessSearch(predicate), request.origin);
                item.approximation.get_or_insert(reason);
                self.chart.doubt(item.table, Doubts::FLOUNDERED);
            }
            descent = Descent::Generalised;
        }
        if request.call.wanted == Wanted::Goal {
            request.wanted.clear();
            wanted = smallvec::smallvec![item.goals[index].term];
        }
        let Some(id) = self.table_for(&request) else { return Called::Rejected };
        if self.chart.tables[id.index()].status == Status::Deferred {
            self.fill_or_defer(id, descent);
        }
        if !self.interrupted.is_empty() {
            return Called::Interrupted;
        }
        Called::Table(id, wanted)
    }

    /// Takes from a call what has grown since an ancestor. The caller gets values for those parts
    /// too, and for the variables that they share with the rest.
    fn generalise_request(
        &mut self,
        request: &mut Request,
        wanted: &mut SmallVec<[Value; 4]>,
        ancestor: TableId,
    ) {
        let general = self.generalise(request.goal, ancestor);
        let heap = &self.store.heap;
        for part in &general.removed {
            for variable in heap.variables(part.term) {
                if !wanted.contains(&variable) {
                    wanted.push(variable);
                }
            }
        }
        wanted.retain(|variable| heap.contains(general.goal, *variable));
        request.wanted =
            few(wanted.iter().copied().chain(general.removed.iter().map(|it| it.variable)));
        wanted.extend(general.removed.iter().map(|it| it.term));
        request.goal = general.goal;
        request.call.is_as_in_prolog = false;
        request.call.wanted = self.kind_of_answer(request.call.predicate, wanted.len());
    }

    fn kind_of_answer(&self, predicate: Predicate, variables: usize) -> Wanted {
        let is_erased = predicate.is_phrase && self.chart.task.depth_of_forms.is_some();
        if is_erased && variables > 0 { Wanted::Goal } else { Wanted::Variables(variables as u16) }
    }

    fn request(&mut self, item: &Item<'a>, index: usize, predicate: Predicate) -> Request {
        let wanted = self.wanted(item, index);
        let call = Call {
            predicate,
            mode: self.mode(item, index, predicate),
            wanted: self.kind_of_answer(predicate, wanted.len()),
            start: if predicate.is_phrase { item.at } else { Position::START },
            is_as_in_prolog: self.is_as_in_prolog(item, index),
        };
        let goal = match self.search() {
            // The filter looks into the arguments.
            Search::Forward => item.goals[index].term,
            _ => self.with_pieces_of_form(item.goals[index].term),
        };
        Request { call, goal, wanted, parent: Some(item.table), origin: self.origin(item, index) }
    }

    pub(super) fn has_use_for_results(&self, item: &Item<'a>, index: usize) -> bool {
        !self.wanted(item, index).is_empty()
    }

    /// The variables of a goal that its item has another use for.
    fn wanted(&self, item: &Item<'a>, index: usize) -> SmallVec<[Value; 4]> {
        let heap = &self.store.heap;
        let mut own = SmallVec::<[Value; 4]>::new();
        for variable in heap.variables(item.goals[index].term) {
            if !own.contains(&variable) {
                own.push(variable);
            }
        }
        if own.is_empty() {
            return own;
        }
        let others = item.goals.iter().enumerate();
        let others =
            others.filter(|&(other, goal)| other != index && (goal.is_open() || goal.is_word()));
        let terms = others.map(|(_, goal)| goal.term).chain(self.wanted_of_call(item));
        let used: SmallVec<[Value; 8]> =
            few(terms.flat_map(|term| heap.variables(term)).filter(|it| own.contains(it)));
        own.retain(|variable| used.contains(variable));
        own
    }

    /// Ground arguments become pieces of form, which a key refers to and does not copy.
    fn with_pieces_of_form(&mut self, goal: Value) -> Value {
        let heap = &mut self.store.heap;
        let mut args: SmallVec<[Value; 6]> = few(heap.args(goal));
        let mut has_changed = false;
        for arg in &mut args {
            if arg.is_open_compound() && heap.is_ground(*arg) {
                *arg = self.chart.pieces.piece_of_form(heap, *arg);
                has_changed = true;
            }
        }
        goal.symbol().filter(|_| has_changed).map_or(goal, |symbol| heap.compound(symbol, &args))
    }

    /// Whether an idle call is made more general, rather than solved as it is or deferred.
    fn should_generalise(&mut self, predicate: Predicate, depth: u16) -> bool {
        // The lexicon bounds a list of complements from below, and no goal suffers from the wait.
        let profile = self.known.profile(self.grammar, predicate);
        let loses_nothing = !profile.has_builtin && !profile.has_recursive_goal;
        match self.search() {
            Search::Restricted => depth > self.chart.task.bound,
            Search::Forward => predicate.is_phrase && loses_nothing,
            Search::Backward => false,
        }
    }

    /// The table of a call. A new one has not been filled. There is none if the filter rejects the call.
    fn table_for(&mut self, request: &Request) -> Option<TableId> {
        let mut key: SmallVec<[Value; 16]> = smallvec::smallvec![request.goal];
        push_few(&mut key, request.wanted.iter().copied());
        self.store.heap.pack_in_place(&mut key);
        let hash = FxBuildHasher.hash_one((&key[..], request.call));
        let chart = &*self.chart;
        let is_it = |&(other, id): &(u64, TableId)| {
            let table = &chart.tables[id.index()];
            other == hash && table.call == request.call && table.key.of(&chart.cells) == &key[..]
        };
        if let Some(&(_, known)) = chart.tables_by_key.find(hash, is_it) {
            return Some(known);
        }
        let id = TableId::new(chart.tables.len());
        if let Some(filter) = &mut self.chart.filter {
            filter.admit_call(self.grammar, self.store, request.call.predicate, request.goal)?;
        }
        self.chart.tables_by_key.insert_unique(hash, (hash, id), |&(hash, _)| hash);
        self.chart.tables.push(Table {
            call: request.call,
            key: Extent::append(&mut self.chart.cells, &key),
            status: Status::Deferred,
            doubts: Default::default(),
            is_needed: request.parent.is_none(),
            parent: request.parent,
            origin: request.origin,
            idle: 0,
            is_progress: false,
            answers: SmallVec::new(),
            consumers: SmallVec::new(),
            growth: Default::default(),
        });
        Some(id)
    }

    fn fill_or_defer(&mut self, id: TableId, mut descent: Descent) {
        // Forward, an argument that gathers more of the form is bounded by the form.
        if let (Descent::Idle { ancestor, .. }, Some(filter)) = (descent, &self.chart.filter)
            && filter.holds_more(id, ancestor)
        {
            descent = Descent::Progress;
        }
        let table = &mut self.chart.tables[id.index()];
        let was_deferred = table.doubts.is_partial;
        table.is_progress = descent == Descent::Progress;
        table.idle = match descent {
            Descent::Idle { depth, .. } => depth,
            Descent::Generalised => self.chart.task.bound.saturating_add(1),
            Descent::Progress | Descent::Unrelated => 0,
        };
        if descent != Descent::Generalised && table.idle > self.chart.task.bound {
            if !was_deferred {
                let cause = Cause::EndlessSearch(table.call.predicate);
                let origin = table.origin;
                let reason = self.chart.reason(cause, origin);
                self.chart.lose(id, reason, Some(Job::Fill(id)));
            }
            return;
        }
        self.fill(id);
    }
}
