//! The end of an item: its answer, and its node in the forest.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::chart::{Answer, Application, Doubts, Job, Piece, Search, Wanted};
use super::ids::{AnswerId, ReasonId};
use super::item::{Filling, Item, Status};
use super::restrictor::Cells;
use super::work::Work;
use crate::budget;
use crate::caveat::Cause;
use crate::forest::Extent;
use crate::grammar::ItemKind;
use dcgen_prolog::common::few::few;
use dcgen_prolog::common::fingerprint::fingerprint;
use dcgen_prolog::term::{Terms, Value};

/// An answer that may be new.
struct Draft {
    values: SmallVec<[Value; 16]>,
    approximation: Option<ReasonId>,
    usage: u32,
}

impl<'a> Work<'a> {
    /// Notes that an item goes on without some value that Prolog has.
    pub(super) fn approximate(&mut self, item: &mut Item<'a>, reason: ReasonId) {
        item.approximation.get_or_insert(reason);
        self.chart.doubt(item.table, Doubts { is_approximate: true, ..Doubts::FLOUNDERED });
    }

    /// Gives some terms the values of an answer.
    #[inline]
    pub(super) fn bind(&mut self, answer: AnswerId, wanted: &[Value]) -> bool {
        let cells = self.chart.answers[answer.index()].values.of(&self.chart.cells);
        let heap = &mut self.store.heap;
        let values = heap.load_cells(cells);
        heap.spend(1 + cells.len() as u64 / 8)
            && wanted.iter().enumerate().all(|(index, &term)| heap.unify(term, values.get(index)))
    }

    /// Solves a goal of an item with an answer, if that fits.
    pub(super) fn take_answer(
        &mut self,
        item: &mut Item<'a>,
        index: usize,
        id: AnswerId,
        wanted: &[Value],
    ) -> bool {
        item.goals[index].status = Status::Answered(id);
        let answer = &self.chart.answers[id.index()];
        item.approximation = item.approximation.or(answer.approximation);
        if item.goals[index].kind == ItemKind::Phrase {
            item.at = answer.end;
        }
        if self.chart.filter.is_some() {
            let usages = self.usages(item);
            if self.chart.filter.as_mut().is_some_and(|filter| !filter.can_combine(&usages)) {
                return false;
            }
        }
        self.bind(id, wanted)
    }

    fn usages(&self, item: &Item<'a>) -> SmallVec<[u32; 4]> {
        few(item.goals.iter().filter_map(|goal| match goal.status {
            Status::Answered(answer) => Some(self.chart.answers[answer.index()].usage),
            _ => None,
        }))
    }

    /// Adds the answer and the node of an item that has no open goal. Tells whether it has them.
    pub(super) fn conclude(&mut self, item: &mut Item<'a>) -> bool {
        if !self.chart.automaton.may_end(item.rule.predicate, item.at)
            || !self.has_possible_words(item)
            || !self.holds_in_prolog(item)
        {
            return false;
        }
        let Some(mut draft) = self.draft(item) else { return false };
        let mut known = self.find_answer(item, &draft);
        if known.is_none() && self.is_past_bound(item, &draft) {
            let cause = Cause::EndlessSearch(item.rule.predicate);
            let reason = self.chart.reason(cause, self.origin_of_recursion(item));
            if self.search() != Search::Restricted {
                let suspended = self.suspend(item, &[]);
                self.chart.lose(item.table, reason, Some(Job::Resume(Box::new(suspended))));
                return true;
            }
            // The most general answer stands for all further ones.
            self.approximate(item, reason);
            let count = self.wanted_of_call(item).count() as u32;
            draft.values = few((0..count).map(Value::variable));
            draft.approximation = Some(reason);
            known = self.find_answer(item, &draft);
        }
        self.lose_if_filling_is_seen(item, &draft.values);
        let answer = known.unwrap_or_else(|| self.add_answer(item, &draft));
        if item.rule.predicate.is_phrase {
            self.add_node(item, answer);
        }
        true
    }

    fn draft(&mut self, item: &mut Item<'a>) -> Option<Draft> {
        let call = self.chart.tables[item.table.index()].call;
        let mut values: SmallVec<[Value; 16]> = few(self.wanted_of_call(item));
        let mut approximation = item.approximation.filter(|_| !values.is_empty());
        if let (Wanted::Goal, Some(depth), true) =
            (call.wanted, self.chart.task.depth_of_forms, call.predicate.is_phrase)
        {
            let goal = self.store.heap.resolve(values[0]);
            let erased = self.without_forms(goal, call.predicate, depth);
            values[0] = self.flattened(erased, call.predicate).unwrap_or(erased);
            if !self.store.heap.identical(goal, values[0]) {
                let origin = self.chart.tables[item.table.index()].origin;
                approximation =
                    Some(self.chart.reason(Cause::EndlessSearch(call.predicate), origin));
                self.chart.doubt(item.table, Doubts::APPROXIMATE);
            }
        }
        self.store.heap.pack_in_place(&mut values);
        let mut usage = 0;
        if call.predicate.is_phrase && self.chart.filter.is_some() {
            usage = self.admit_answer(item, &self.usages(item), &values)?;
        }
        // A ground answer is as good as any, however it came about.
        let has_variables = values.iter().any(|cell| cell.is_var());
        Some(Draft { values, approximation: approximation.filter(|_| has_variables), usage })
    }

    fn hash_of(&self, item: &Item<'a>, draft: &Draft) -> u64 {
        FxBuildHasher.hash_one((item.table, item.at, draft.usage, &draft.values[..]))
    }

    fn find_answer(&self, item: &Item<'a>, draft: &Draft) -> Option<AnswerId> {
        let is_it = |id: AnswerId| {
            let answer = &self.chart.answers[id.index()];
            answer.table == item.table
                && answer.end == item.at
                && answer.usage == draft.usage
                && answer.approximation.is_some() == draft.approximation.is_some()
                && answer.values.of(&self.chart.cells) == &draft.values[..]
        };
        // Most tables have one answer, so the first is not hashed.
        match self.chart.tables[item.table.index()].answers[..] {
            [] => None,
            [first, ..] if is_it(first) => Some(first),
            _ => {
                let found =
                    self.chart.answers_by_values.find(self.hash_of(item, draft), |it| is_it(it.1));
                found.map(|&(_, id)| id)
            }
        }
    }

    /// Whether a new answer is one more of a series that may not end. If it is let through, it counts.
    fn is_past_bound(&mut self, item: &Item<'a>, draft: &Draft) -> bool {
        if draft.values.is_empty() {
            return false;
        }
        let size = self.size(&draft.values);
        let bound = self.chart.task.bound;
        let is_restricted = self.search() == Search::Restricted;
        let table = &mut self.chart.tables[item.table.index()];
        // While given words are being read, they bound the recursion.
        let is_reading = self.chart.automaton.has_read(table.call.start, item.at);
        if is_restricted
            && !is_reading
            && item.rule.predicate.is_phrase
            && table.answers.len() >= budget::most_answers(bound)
        {
            return true;
        }
        let growth = match draft.usage {
            0 => &mut table.growth,
            usage => self.chart.growths.entry((item.table, usage)).or_default(),
        };
        if size > growth.largest && growth.largest > 0 && item.is_recursive && !is_reading {
            if growth.times >= bound {
                return true;
            }
            growth.times += 1;
        }
        growth.largest = growth.largest.max(size);
        false
    }

    fn origin_of_recursion(&self, item: &Item<'a>) -> Option<crate::grammar::Origin> {
        let is_growing = |goal: &super::item::Goal| match goal.status {
            Status::Answered(answer) => {
                let table = &self.chart.tables[self.chart.answers[answer.index()].table.index()];
                table.status == super::chart::Status::Open || table.doubts.is_partial
            }
            _ => false,
        };
        self.origin(item, item.goals.iter().position(is_growing).unwrap_or(usize::MAX))
    }

    fn add_answer(&mut self, item: &Item<'a>, draft: &Draft) -> AnswerId {
        let id = AnswerId::new(self.chart.answers.len());
        self.chart.answers.push(Answer {
            table: item.table,
            values: Extent::append(&mut self.chart.cells, &draft.values),
            end: item.at,
            approximation: draft.approximation,
            usage: draft.usage,
            nodes: None,
        });
        if !self.chart.tables[item.table.index()].answers.is_empty() {
            let hash = self.hash_of(item, draft);
            self.chart.answers_by_values.insert_unique(hash, (hash, id), |&(hash, _)| hash);
            self.store.heap.spend(8 + draft.values.len() as u64 / 2);
            self.check_limits(item.table);
        }
        self.chart.tables[item.table.index()].answers.push(id);
        self.wake_consumers(item.table);
        id
    }

    /// What an item has chosen for the words that it leaves open.
    fn filling(&self, item: &Item<'a>) -> Filling {
        let fillings = item.goals.iter().filter_map(|goal| match goal.status {
            Status::Filled(Filling::Other) => {
                let word = self.store.heap.resolve(goal.term).symbol();
                let character = word.and_then(|word| self.store.symbols.as_character(word));
                let is_space =
                    self.grammar.has_characters() && character.is_some_and(super::cycles::is_space);
                Some(if is_space { Filling::Space } else { Filling::Other })
            }
            Status::Filled(filling) => Some(filling),
            _ => None,
        });
        fillings.max().unwrap_or_default()
    }

    /// A word that was chosen from a few of many values is a matter for its node alone, unless the
    /// answer shows the choice. Then the values that were not tried may have given other answers.
    fn lose_if_filling_is_seen(&mut self, item: &Item<'a>, values: &[Value]) {
        let Some(index) =
            item.goals.iter().position(|it| it.status == Status::Filled(Filling::Other))
        else {
            return;
        };
        let key = Cells(self.chart.tables[item.table.index()].key.of(&self.chart.cells));
        let is_fixed = |cell: &Value| {
            let mut given = item.rule.terms.cells().iter().chain(key.0);
            cell.is_var() || given.any(|other| other.symbol() == cell.symbol())
        };
        let chosen = self.store.heap.resolve(item.goals[index].term);
        if !item.rule.predicate.is_phrase
            || values.contains(&chosen)
            || !values.iter().all(is_fixed)
        {
            self.lose_open_word(item, index);
        }
    }

    fn add_node(&mut self, item: &Item<'a>, id: AnswerId) {
        let mut pieces = SmallVec::<[Piece; 8]>::new();
        let is_guarded = self.is_guarded();
        let mut goals = item.goals.iter().peekable();
        for source in 0..=item.rule.body.len() {
            if is_guarded {
                self.add_guards(item, source, &mut pieces);
            }
            while let Some(goal) = goals.next_if(|goal| goal.source as usize == source) {
                if let Status::NextWord | Status::AnyEntry { is_next: true, .. } = goal.status {
                    pieces.push(Piece::Next);
                }
                pieces.extend(match goal.status {
                    Status::Word | Status::NextWord => {
                        self.store.word(self.grammar, goal.term, None).map(Piece::Word)
                    }
                    Status::AnyEntry { class, .. } => Some(Piece::AnyEntry(class)),
                    Status::Answered(answer) => self.chart.answers[answer.index()]
                        .nodes
                        .map(|(first, _)| Piece::Daughter(first)),
                    _ => None,
                });
            }
        }
        if self.search() == Search::Restricted
            && !self.chart.distinct_nodes.insert(fingerprint((id, item.rule_id, &pieces[..])))
        {
            return;
        }
        let label = Application {
            rule: Some(item.rule_id),
            answer: Some(id),
            filling: self.filling(item),
            approximation: item.approximation,
        };
        let node = self.chart.forest.add(label, &pieces);
        let nodes = &mut self.chart.answers[id.index()].nodes;
        if let Some((_, last)) = *nodes {
            self.chart.forest.pack(last, node);
        }
        *nodes = Some((nodes.map_or(node, |(first, _)| first), node));
    }
}
