//! Generation by tabling (Earley deduction, Pereira and Warren 1983), for what the tables cannot do.
//!
//! Each call of a category is solved once, and its answers keep their derivations, packed. There are
//! two ways to go through a rule:
//!
//! - *Backward*, the form is bound, and whichever item knows the most goes first. This prints the
//!   texts of a parser.
//! - *Forward*, the form is unbound and the items run as in parsing, so that no goal has to be
//!   reversed (Shieber 1988). An answer is kept only if it can be a part of the form: see [`selection`].
//!
//! A call whose answers would never end is *doubted*. Its caller tries another item first, and takes
//! the answers that there are only if nothing else will do.

mod calls;
mod conclude;
mod forest;
mod frame;
mod gaps;
mod guards;
mod items;
mod selection;
mod spell;
mod symbols;

use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use gaps::Gap;
pub use spell::{Judge, Verdict};

use forest::{AnswerId, Forest};

use crate::caveat::{Cause, Caveat};
use crate::grammar::Origin;
use crate::grammar::{Grammar, ModeId, Modes, Predicate};
use crate::search::Store;
use dcgen_prolog::fixpoint::Fixpoint;
use dcgen_prolog::term::{Interned, Packed, Terms, Value};

/// What a chart may take beyond the limit on memory, for each cell and character of the form.
const BYTES_FOR_INPUT: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Backward,
    Forward,
}

dcgen_prolog::index_type! {
    TableId
}

/// The reasons why a table may lack answers: a bit for each of [`Chart::caveats`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Doubts(u64);

impl Doubts {
    /// Nothing is missing, but values were guessed that another item may well know.
    const GUESSED: Doubts = Doubts(1 << 63);
}

impl std::ops::BitOrAssign for Doubts {
    fn bitor_assign(&mut self, other: Doubts) {
        self.0 |= other.0;
    }
}

/// A call, and its answers.
struct Table {
    /// In [`Chart::cells`]. The roots are the goal and those of its variables that the caller wants.
    key: (u32, u32),
    wanted: u16,
    /// How many calls of its predicate, each inside the last, have made no progress.
    idle: u16,
    /// Where it is a goal that has called itself, as it is.
    circle: Option<Origin>,
    mode: Option<ModeId>,
    predicate: Predicate,
    /// The call of the same predicate that it was made in.
    outer: Option<TableId>,
    answers: SmallVec<[AnswerId; 2]>,
    doubts: Doubts,
}

/// It keeps its room, and what it has found out about the grammar, from form to form.
#[derive(Default)]
pub struct Chart {
    tables: Vec<Table>,
    by_key: HashTable<(u32, TableId)>,
    cells: Vec<Value>,
    /// By their tables, the parts of the form that they use, and their values.
    answers: FxHashMap<(TableId, u32, Packed), AnswerId>,
    /// The rounds of all tables are numbered together.
    round: u32,
    fixpoint: Fixpoint,
    forest: Forest,
    pieces_of_form: Interned,
    predicates: FxHashMap<Predicate, calls::Facts>,
    caveats: Vec<Caveat>,
    guards: guards::Guards,
    selection: Option<selection::Selection>,
    items: items::Stack,
    root: Option<AnswerId>,
}

/// A clone is empty.
impl Clone for Chart {
    fn clone(&self) -> Self {
        Chart::default()
    }
}

/// One filling of a chart.
struct Filling<'a> {
    chart: &'a mut Chart,
    grammar: &'a Grammar,
    modes: &'a Modes,
    store: &'a mut Store,
    way: Way,
    /// How often a recursion may go on without progress.
    patience: u16,
    depth: usize,
    /// The most bytes that it may take.
    memory: usize,
}

impl Chart {
    /// The least that is of use forward, where words that bring no name of the form are common.
    pub const FORWARD_PATIENCE: u16 = 2;

    /// Finds the derivations of a form, and notes in the store why some may be missing.
    pub fn fill(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        form: Value,
        way: Way,
        patience: u16,
    ) {
        self.clear();
        let Some(start) = grammar.starts.first() else { return };
        if way == Way::Forward {
            let selection =
                self.selection.get_or_insert_with(|| selection::Selection::new(grammar));
            selection.is_lenient = patience > Chart::FORWARD_PATIENCE;
            selection.aim_at(store, form);
        }
        let (mark, roots) = (store.heap.mark(), store.heap.load(&start.terms));
        let direction = if way == Way::Forward {
            dcgen_syntax::Direction::Parse
        } else {
            grammar.meaning().direction
        };
        let modes = grammar.modes(direction);
        let (mut size, mut pending) = (0, vec![form]);
        while let Some(part) = pending.pop() {
            size += 1 + part
                .symbol()
                .filter(|_| part.arity() == 0)
                .map_or(0, |it| store.symbols.text(it).len());
            pending.extend(store.heap.args(part));
        }
        let memory = store.memory.saturating_add(BYTES_FOR_INPUT * size);
        let mut filling =
            Filling { chart: self, grammar, modes, store, way, patience, depth: 0, memory };
        let doubts = filling.start(start.predicate, roots.get(0), roots.get(1), form);
        store.heap.undo(mark);
        for (_, caveat) in
            self.caveats.iter().enumerate().filter(|(bit, _)| doubts.0 >> (*bit).min(62) & 1 == 1)
        {
            store.note(caveat.cause.clone(), caveat.origin);
        }
        if store.heap.is_exhausted() {
            store.note_exhaustion(None);
        }
    }

    fn clear(&mut self) {
        self.tables.clear();
        self.by_key.clear();
        self.cells.clear();
        self.answers.clear();
        self.round = 0;
        self.fixpoint.clear();
        self.forest.clear();
        self.pieces_of_form.clear();
        self.caveats.clear();
        self.guards.forget_form();
        self.root = None;
    }

    /// Offers sentences with their derivations, shortest first, until `judge` has had enough.
    /// With `is_spaced`, each gap that may have a space has one.
    pub fn spell(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        is_spaced: bool,
        judge: &mut Judge<'_>,
    ) {
        if let Some(root) = self.root.filter(|_| !store.heap.is_exhausted()) {
            self.forest.settle();
            spell::run(&self.forest, &mut self.guards, grammar, store, (root, is_spaced), judge);
        }
    }

    fn bytes(&self) -> usize {
        self.tables.len() * (size_of::<Table>() + 24)
            + 2 * self.cells.len() * size_of::<Value>()
            + self.answers.len() * 64
            + self.forest.bytes()
    }
}

impl Filling<'_> {
    /// Solves the start goal, and makes the root of the forest from the answers that have the form.
    fn start(&mut self, predicate: Predicate, goal: Value, own_form: Value, form: Value) -> Doubts {
        if self.way == Way::Backward && !self.store.heap.unify(own_form, form) {
            return Doubts::default();
        }
        let mut wanted = SmallVec::<[Value; 4]>::new();
        for variable in self.store.heap.variables(own_form) {
            wanted.extend((!wanted.contains(&variable)).then_some(variable));
        }
        let call = calls::Call {
            goal: self.store.heap.resolve(goal),
            predicate,
            mode: Some(Modes::START),
            origin: None,
        };
        let Some(table) = self.call(call, &mut wanted) else { return Doubts::default() };
        let root = self.chart.forest.add_answer((0, 0), 0, None);
        for answer in self.chart.tables[table.index()].answers.clone() {
            let mark = self.store.heap.mark();
            if self.take(answer, &wanted)
                && crate::unordered::unify(self.grammar, &mut self.store.heap, own_form, form)
            {
                self.chart.forest.add_root_derivation(root, answer);
                self.chart.root = Some(root);
            }
            self.store.heap.undo(mark);
        }
        self.chart.tables[table.index()].doubts
    }

    /// Gives a call's wanted variables the values of an answer.
    #[inline]
    fn take(&mut self, answer: AnswerId, wanted: &[Value]) -> bool {
        let (start, end) = self.chart.forest[answer].values;
        let heap = &mut self.store.heap;
        let values = heap.load_cells(&self.chart.cells[start as usize..end as usize]);
        heap.spend(1 + u64::from(end - start) / 8)
            && wanted
                .iter()
                .enumerate()
                .all(|(index, &variable)| heap.unify(variable, values.get(index)))
    }

    fn doubt(&mut self, cause: Cause, origin: Option<Origin>) -> Doubts {
        let caveats = &mut self.chart.caveats;
        let is_same = |it: &Caveat| {
            it.origin == origin
                && std::mem::discriminant(&it.cause) == std::mem::discriminant(&cause)
        };
        let bit = caveats.iter().position(is_same).unwrap_or_else(|| {
            caveats.push(Caveat { cause, origin });
            caveats.len() - 1
        });
        Doubts(1 << bit.min(62))
    }
}
