//! The state of a deduction: its tables, answers, forest and agenda.

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::filter::Filter;
use super::ids::{AnswerId, ConsumerId, GuardId, ReasonId, TableId};
use super::item::{Filling, Suspended};
use super::pattern::{Automaton, Hole, Position};
use crate::budget::{self, Verdict};
use crate::caveat::{Cause, Caveat};
use crate::forest::{Extent, Forest, NodeId, Part};
use crate::grammar::{ClassId, Grammar, ModeId, Origin, Predicate, RuleId};
use dcgen_prolog::term::{Interned, Symbol, Value};

/// The ways to run a deduction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Search {
    /// The form is bound, and the goal that knows the most goes next. A recursion that does not seem
    /// to end is deferred at the bound.
    #[default]
    Backward,
    /// The form is unbound and goals run as in parsing, so none has to be undone (Shieber 1988). Only
    /// answers that can be a part of the form are kept. Recursion is deferred in the same way.
    Forward,
    /// As backward, but calls and answers past the bound are made more general (Shieber 1985). So it
    /// ends and defers nothing, and its forest may have many derivations that Prolog refutes.
    Restricted,
}

/// What a deduction is to find.
#[derive(Clone, Debug, Default)]
pub struct Task {
    pub search: Search,
    /// On the store's heap. Its variables are holes.
    pub form: Option<Value>,
    /// What the sentence has to look like. Without it, any will do.
    pub words: Option<Vec<Hole>>,
    /// How many idle calls may be nested, and how often the answers of a table may grow.
    pub bound: u16,
    /// With this, answers keep their parts of the form only to this depth, so that they pack.
    pub depth_of_forms: Option<u16>,
    /// Whether, beside that, the calls and answers of phrases keep only those arguments that are constants.
    /// A list of the names in scope then makes no tables.
    pub is_flat: bool,
    /// The most steps for one goal on the machine, which cannot pause.
    pub steps_for_goal: Option<u64>,
    /// Whether the forest is for listing samples: a class of words may then stand as one piece, and a
    /// word that nothing determines gets some values as examples.
    pub is_sampling: bool,
}

/// A part of a node, from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    Word(Symbol),
    Daughter(NodeId),
    /// The words of any entry of a class.
    AnyEntry(ClassId),
    /// The piece after this one fills [`Hole::NextWord`].
    Next,
    /// The guard has to fail on the words from here.
    Unless(GuardId),
    /// A condition, or the part of a rule before its cut, begins.
    If,
    /// It ends. The first solution of its guard, if it has one, has to end here too.
    Then(Option<GuardId>),
}

impl Part for Piece {
    #[inline]
    fn daughter(self) -> Option<NodeId> {
        if let Piece::Daughter(daughter) = self { Some(daughter) } else { None }
    }
}

/// The label of a node: one use of a rule. The root has neither rule nor answer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Application {
    pub rule: Option<RuleId>,
    pub(super) answer: Option<AnswerId>,
    pub(super) filling: Filling,
    /// Why Prolog may not have the values that it was derived with.
    pub(super) approximation: Option<ReasonId>,
}

/// What a caller wants to be told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Wanted {
    /// The values of so many variables, which follow the goal in the table's key.
    Variables(u16),
    /// The goal as it has become, since its parts of the form are to be erased.
    Goal,
}

impl Wanted {
    /// The roots of the key that an answer has values for.
    pub fn roots(self) -> std::ops::Range<usize> {
        match self {
            Wanted::Variables(count) => 1..1 + usize::from(count),
            Wanted::Goal => 0..1,
        }
    }
}

/// All that tells one table from another, beside its terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub predicate: Predicate,
    pub mode: Option<ModeId>,
    pub wanted: Wanted,
    pub start: Position,
    /// Whether each variable of the goal is unbound in Prolog's run as well.
    pub is_as_in_prolog: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// Its rules have not been tried.
    Deferred,
    /// It, or a table that it depends on, is still being filled.
    Open,
    /// It has floundered, and the rest of its work is in this one of [`Deduction::held`].
    Held(u32),
    /// Only deferred work can add to it.
    Closed,
}

/// Why a caller had better not rely on a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Doubts {
    pub has_floundered: bool,
    /// Whether it has a loss or deferred work, or has drawn on a table that has.
    pub is_partial: bool,
    /// Whether it has skipped a goal or made an answer more general, or has drawn on a table that has.
    pub is_approximate: bool,
}

impl Doubts {
    const NONE: Doubts = Doubts { has_floundered: false, is_partial: false, is_approximate: false };
    pub const FLOUNDERED: Doubts = Doubts { has_floundered: true, ..Doubts::NONE };
    pub const APPROXIMATE: Doubts = Doubts { is_approximate: true, ..Doubts::NONE };
}

pub(super) struct Table {
    pub call: Call,
    /// In [`Deduction::cells`]. The roots are the goal and the wanted variables.
    pub key: Extent,
    pub status: Status,
    pub doubts: Doubts,
    /// Whether its work goes on even if it flounders.
    pub is_needed: bool,
    /// The table whose item made the call, and the place of the call in the user's rules.
    pub parent: Option<TableId>,
    pub origin: Option<Origin>,
    /// How many idle calls lead up to it.
    pub idle: u16,
    /// Whether it has less to do than the call of its predicate that it is inside of.
    pub is_progress: bool,
    pub answers: SmallVec<[AnswerId; 2]>,
    pub consumers: SmallVec<[ConsumerId; 2]>,
    /// That of the answers which account for nothing of the form, as all do without a filter.
    pub growth: Growth,
}

/// How the answers of a table have grown.
#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    /// The size of the largest, or 0 if there is none.
    pub largest: u32,
    /// How often a recursion has made that larger.
    pub times: u16,
}

pub(super) struct Answer {
    pub table: TableId,
    /// In [`Deduction::cells`].
    pub values: Extent,
    pub end: Position,
    /// Why its values may be more general than any that Prolog has.
    pub approximation: Option<ReasonId>,
    /// How much of the form it accounts for, as the filter numbers that.
    pub usage: u32,
    /// Of a phrase: its constituent, and the last node in it.
    pub nodes: Option<(NodeId, NodeId)>,
}

pub(super) struct Consumer {
    pub item: Suspended,
    /// The goal of the item that takes the answers.
    pub goal: usize,
    pub table: TableId,
    /// How many of the table's answers it has had.
    pub taken: usize,
    pub is_on_agenda: bool,
}

/// An entry of the agenda.
pub(super) enum Job {
    /// Fill a table, unless another caller has had it filled in the meantime.
    Fill(TableId),
    /// Go on with a table's rules, from this one of its candidates.
    Rules(TableId, usize),
    /// Go on with an item.
    Resume(Box<Suspended>),
    /// Give a consumer the answers that it has not had.
    Feed(ConsumerId),
    /// All the work that a table's rules have caused is done.
    Close(TableId),
}

/// A strong component of tables that is on hold.
#[derive(Default)]
pub(super) struct Held {
    /// The oldest first.
    pub members: Vec<TableId>,
    pub jobs: Vec<Job>,
}

/// A place at which derivations were left out, and the job that would find them, if any would.
pub(super) struct Loss {
    pub table: TableId,
    pub reason: ReasonId,
    pub deferred: Option<Job>,
}

/// It keeps its room from task to task.
#[derive(Default)]
pub struct Deduction {
    pub(super) task: Task,
    pub(super) tables: Vec<Table>,
    /// Each with its hash, so that growing reads no key.
    pub(super) tables_by_key: HashTable<(u64, TableId)>,
    pub(super) answers: Vec<Answer>,
    pub(super) answers_by_values: HashTable<(u64, AnswerId)>,
    /// By table and usage. The form bounds the usages, so only answers of one usage can go on for ever.
    pub(super) growths: FxHashMap<(TableId, u32), Growth>,
    pub(super) consumers: Vec<Consumer>,
    pub(super) cells: Vec<Value>,
    pub(super) forest: Forest<Application, Piece>,
    /// The hashes of the nodes, where making answers more general has made some of them equal.
    pub(super) distinct_nodes: FxHashSet<u64>,
    /// The first and the last node of the root, and how many answers of the start goal it has seen.
    pub(super) root: Option<(NodeId, NodeId)>,
    pub(super) rooted: usize,
    /// The last job is the next.
    pub(super) agenda: Vec<Job>,
    /// The open tables, and those of them that depend on no older one, both oldest first.
    pub(super) open: Vec<TableId>,
    pub(super) leaders: Vec<TableId>,
    /// The jobs on hold of each open table, and the components that have closed with such jobs.
    pub(super) jobs_on_hold: FxHashMap<TableId, Vec<Job>>,
    pub(super) held: Vec<Held>,
    pub(super) losses: Vec<Loss>,
    pub(super) reasons: IndexSet<Caveat, FxBuildHasher>,
    /// Whether a goal was stopped that more [steps](Task::steps_for_goal) would take further.
    pub(super) has_hurried_goal: bool,
    /// How many answers a table may have before the rest of its work is deferred.
    pub(super) width: usize,
    /// The first goal for whose inputs a call had to guess.
    pub(super) suspect: Option<Caveat>,
    pub(super) automaton: Automaton,
    pub(super) filter: Option<Filter>,
    /// Ground arguments as pieces of form, and the sizes of pieces of form.
    pub(super) pieces: Interned,
    pub(super) sizes: FxHashMap<Value, u32>,
    /// The functors of the task's form, and its depth.
    pub(super) functors_of_form: FxHashSet<Symbol>,
    pub(super) depth_of_form: u16,
    /// The bytes of the suspended items, and the most that it may take in all.
    pub(super) suspended_bytes: usize,
    pub(super) memory: usize,
}

/// A clone is empty.
impl Clone for Deduction {
    fn clone(&self) -> Self {
        Deduction::default()
    }
}

impl Deduction {
    /// The start goal has the first table.
    pub(super) const START: TableId = TableId::FIRST;

    pub(super) fn clear(&mut self) {
        self.tables.clear();
        self.tables_by_key.clear();
        self.answers.clear();
        self.answers_by_values.clear();
        self.growths.clear();
        self.consumers.clear();
        self.cells.clear();
        self.forest.clear();
        self.distinct_nodes.clear();
        self.root = None;
        self.rooted = 0;
        self.agenda.clear();
        self.open.clear();
        self.leaders.clear();
        self.jobs_on_hold.clear();
        self.held.clear();
        self.losses.clear();
        self.reasons.clear();
        self.has_hurried_goal = false;
        self.suspect = None;
        self.filter = None;
        self.pieces.clear();
        self.sizes.clear();
        self.functors_of_form.clear();
        self.depth_of_form = 0;
        self.suspended_bytes = 0;
    }

    pub fn forest(&self) -> &Forest<Application, Piece> {
        &self.forest
    }

    /// The constituent of the sentences that have been found so far.
    pub fn root(&self) -> Option<NodeId> {
        self.root.map(|(first, _)| first)
    }

    /// Whether its derivations have to be confirmed even if the grammar is pure.
    pub fn has_approximated(&self) -> bool {
        self.tables.first().is_some_and(|start| start.doubts.is_approximate)
    }

    /// Whether it may find more if it begins anew with more steps for each goal.
    pub fn has_hurried_goal(&self) -> bool {
        self.has_hurried_goal
    }

    /// The first goal that could not be run or undone, which is the likeliest cause of a long search.
    pub fn obstacle(&self) -> Option<&Caveat> {
        let is_goal = |it: &&Caveat| matches!(it.cause, Cause::Stuck(_) | Cause::PartialInverse(_));
        self.reasons.iter().find(is_goal)
    }

    /// The same if the grammar's own text has that goal, or else the first for whose inputs the search
    /// had to guess.
    pub fn likeliest_culprit(&self, grammar: &Grammar) -> Option<&Caveat> {
        let own =
            self.obstacle().filter(|it| it.origin.is_some_and(|origin| origin.is_goal(grammar)));
        own.or(self.suspect.as_ref()).or(self.obstacle())
    }

    /// Once the agenda is empty: whether the forest has every derivation of the task.
    pub fn verdict(&self) -> Verdict {
        let is_used = self.used_tables();
        let losses =
            self.losses.iter().filter(|it| is_used[it.table.index()] && !self.is_made_up(it));
        let reasons = IndexSet::<_, FxBuildHasher>::from_iter(losses.map(|loss| loss.reason));
        let caveats = reasons.into_iter().map(|reason| self.reasons[reason.index()].clone());
        Verdict::of(caveats.chain(self.filter.iter().filter_map(Filter::doubt)).collect())
    }

    /// Raises the bound and the width, and puts the deferred work that matters back on the agenda. Tells whether
    /// there was any.
    pub fn deepen(&mut self) -> bool {
        let is_used = self.used_tables();
        let is_due = |loss: &mut Loss| loss.deferred.is_some() && is_used[loss.table.index()];
        self.agenda.extend(self.losses.extract_if(.., is_due).filter_map(|loss| loss.deferred));
        self.agenda.reverse();
        self.task.bound = budget::next_bound(self.task.bound);
        self.width = budget::next_width(self.width);
        !self.agenda.is_empty()
    }

    fn is_made_up(&self, loss: &Loss) -> bool {
        matches!(loss.deferred, Some(Job::Fill(table)) if self.tables[table.index()].status != Status::Deferred)
    }

    /// By table: whether the start goal has drawn on it. Only the partial ones are told apart, and
    /// each use of those has left a consumer.
    fn used_tables(&self) -> Vec<bool> {
        if self.losses.is_empty() {
            return Vec::new();
        }
        let mut callees: FxHashMap<TableId, Vec<TableId>> = FxHashMap::default();
        for consumer in &self.consumers {
            callees.entry(consumer.item.table()).or_default().push(consumer.table);
        }
        let mut is_used = vec![false; self.tables.len()];
        let mut pending = vec![Deduction::START];
        while let Some(table) = pending.pop() {
            is_used[table.index()] = true;
            pending.extend(callees.remove(&table).unwrap_or_default());
        }
        is_used
    }

    pub(super) fn reason(&mut self, cause: Cause, origin: Option<Origin>) -> ReasonId {
        ReasonId::new(self.reasons.insert_full(Caveat { cause, origin }).0)
    }

    /// Records a loss of a table, and tells the tables that draw on it.
    pub(super) fn lose(&mut self, table: TableId, reason: ReasonId, deferred: Option<Job>) {
        let is_known = |last: &Loss| last.table == table && last.reason == reason;
        if deferred.is_some() || !self.losses.last().is_some_and(is_known) {
            self.losses.push(Loss { table, reason, deferred });
        }
        self.doubt(table, Doubts { is_partial: true, ..Doubts::FLOUNDERED });
    }

    /// Adds doubts to a table and to those that draw on it.
    pub(super) fn doubt(&mut self, table: TableId, doubts: Doubts) {
        let mut pending: SmallVec<[_; 8]> = smallvec::smallvec![(table, doubts)];
        while let Some((table, more)) = pending.pop() {
            let table = &mut self.tables[table.index()];
            // If no variable is wanted, no other order of the caller's goals can do better.
            let may_improve = !table.call.wanted.roots().is_empty();
            let all = Doubts {
                has_floundered: table.doubts.has_floundered || more.has_floundered && may_improve,
                is_partial: table.doubts.is_partial || more.is_partial,
                is_approximate: table.doubts.is_approximate || more.is_approximate,
            };
            if std::mem::replace(&mut table.doubts, all) != all {
                let callers =
                    table.consumers.iter().map(|it| self.consumers[it.index()].item.table());
                pending.extend(callers.map(|caller| (caller, all)));
            }
        }
    }

    /// The place in the user's rules of an item of a rule that a table uses.
    pub(super) fn origin(
        &self,
        grammar: &Grammar,
        table: TableId,
        place: Origin,
    ) -> Option<Origin> {
        if grammar.is_library(place.rule) { self.tables[table.index()].origin } else { Some(place) }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.tables[..])
            + size_of_val(&self.answers[..])
            + size_of_val(&self.consumers[..])
            + size_of_val(&self.cells[..])
            + self.tables_by_key.allocation_size()
            + self.answers_by_values.allocation_size()
            + self.forest.bytes()
            + self.suspended_bytes
    }
}
