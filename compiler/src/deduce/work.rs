//! Starts a deduction, and runs it for a turn.

use super::chart::{Application, Deduction, Job, Piece, Search, Task};
use super::filter::Filter;
use super::knowledge::Knowledge;
use super::pattern::{Automaton, Hole, Outlook};
use crate::budget;
use crate::grammar::{Grammar, Modes};
use crate::search::Store;
use dcgen_prolog::term::{Roots, Terms, Value};
use dcgen_syntax::Direction;

/// How a turn has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Progress {
    /// There is more to do. If the heap is exhausted, a limit has been passed and nothing can go on.
    Paused,
    Done,
}

/// One turn of a deduction.
pub(super) struct Work<'a> {
    pub chart: &'a mut Deduction,
    pub known: &'a mut Knowledge,
    pub grammar: &'a Grammar,
    pub modes: &'a Modes,
    pub store: &'a mut Store,
    /// The step at which the turn is over.
    pub end: u64,
    /// How many tables are being filled inside one another.
    pub depth: usize,
    /// Once the turn is over: the jobs that are left, in the order in which they would have run.
    pub interrupted: Vec<Job>,
}

impl Deduction {
    /// Drops the last task, and puts the start goal of another on the agenda.
    pub fn begin(
        &mut self,
        grammar: &Grammar,
        known: &mut Knowledge,
        store: &mut Store,
        task: Task,
    ) {
        self.clear();
        self.automaton = match &task.words {
            Some(holes) if holes[..] != [Hole::AnyWords] => {
                let has_given_words = matches!(holes[..], [Hole::Word(_), ..]);
                let network = has_given_words.then(|| known.network(grammar)).flatten();
                let outlook = network.and_then(|it| Outlook::new(it, grammar, store, holes));
                Automaton::new(holes.clone(), outlook)
            }
            // A word that is pushed back and read again must not count for the length.
            _ if task.is_sampling && grammar.has_pushback() => {
                Automaton::new(vec![Hole::AnyWords], None)
            }
            _ => Automaton::default(),
        };
        self.memory = store.memory;
        // Other searches need all answers of a table, and have their own means to keep them few.
        let is_from_form = task.search == Search::Backward && task.words.is_none();
        self.width = if is_from_form { budget::most_answers(0) } else { usize::MAX };
        if let Some(form) = task.form {
            self.memory = self.memory.saturating_add(budget::extra_memory(store.size_of(form)));
            if task.search == Search::Forward {
                self.filter = Some(Filter::new(known.vocabulary(grammar), store, form));
            }
            self.note_functors_of(&store.heap, form);
        }
        self.task = task;
        let mark = store.heap.mark();
        Work::new(self, known, grammar, store, 0).call_start_goal();
        store.heap.undo(mark);
    }

    /// Works on the agenda until it is empty, or until the heap's count of steps has passed `end`.
    pub fn run(
        &mut self,
        grammar: &Grammar,
        known: &mut Knowledge,
        store: &mut Store,
        end: u64,
    ) -> Progress {
        let mut work = Work::new(self, known, grammar, store, end);
        work.run_agenda(0);
        work.extend_root();
        let left = work.interrupted;
        self.agenda.extend(left.into_iter().rev());
        if store.heap.is_exhausted() || !self.agenda.is_empty() {
            return Progress::Paused;
        }
        Progress::Done
    }
}

impl<'a> Work<'a> {
    fn new(
        chart: &'a mut Deduction,
        known: &'a mut Knowledge,
        grammar: &'a Grammar,
        store: &'a mut Store,
        end: u64,
    ) -> Work<'a> {
        let is_forward = chart.task.search == Search::Forward;
        let direction = if is_forward { Direction::Parse } else { grammar.meaning().direction };
        let modes = grammar.modes(direction);
        Work { chart, known, grammar, modes, store, end, depth: 0, interrupted: Vec::new() }
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.store.heap.steps() >= self.end || self.store.heap.is_exhausted()
    }

    #[inline]
    pub fn search(&self) -> Search {
        self.chart.task.search
    }

    /// The form that guides the search from the top, if it can. Unification would put the parts of an
    /// unordered one in one order.
    fn form_to_bind(&self) -> Option<Value> {
        let can_bind = self.search() != Search::Forward && self.grammar.unordered.is_empty();
        self.chart.task.form.filter(|_| can_bind)
    }

    /// The goal and its form, and the variables of the form that its answers have values for.
    fn load_start_goal(&mut self) -> Option<(Roots, Vec<Value>)> {
        let roots = self.store.heap.load(&self.grammar.starts.first()?.terms);
        if self.form_to_bind().is_some_and(|form| !self.store.heap.unify(roots.get(1), form)) {
            return None;
        }
        // Sampling learns the forms from parsing.
        let mut wanted = Vec::new();
        for variable in self.store.heap.variables(roots.get(1)) {
            if !self.chart.task.is_sampling && !wanted.contains(&variable) {
                wanted.push(variable);
            }
        }
        Some((roots, wanted))
    }

    fn call_start_goal(&mut self) {
        if let Some((roots, wanted)) = self.load_start_goal() {
            let goal = self.store.heap.resolve(roots.get(0));
            self.add_start_table(goal, self.grammar.starts[0].predicate, &wanted);
        }
    }

    /// Passes the form of each answer of the start goal, from some number on, that ends where a
    /// sentence may. The form is on the heap for that long.
    pub fn each_sentence(&mut self, first: usize, mut visit: impl FnMut(&mut Self, Piece, Value)) {
        let Some(table) = self.chart.tables.first() else { return };
        let wants_goal = table.call.wanted.roots().start == 0;
        for answer in Vec::from(&table.answers[first..]) {
            let own = &self.chart.answers[answer.index()];
            let Some((constituent, _)) = own.nodes else { continue };
            if !self.chart.automaton.accepts(own.end) {
                continue;
            }
            let mark = self.store.heap.mark();
            if let Some((roots, variables)) = self.load_start_goal() {
                let wanted = if wants_goal { vec![roots.get(0)] } else { variables };
                if self.bind(answer, &wanted) {
                    visit(self, Piece::Daughter(constituent), roots.get(1));
                }
            }
            self.store.heap.undo(mark);
        }
    }

    /// Adds the new answers of the start goal that have the task's form to the root.
    fn extend_root(&mut self) {
        let count = self.chart.tables.first().map_or(0, |table| table.answers.len());
        let first = std::mem::replace(&mut self.chart.rooted, count);
        self.each_sentence(first, |work, daughter, own_form| {
            let is_whole = work.chart.task.depth_of_forms.is_none();
            let fits = work.chart.task.form.filter(|_| is_whole).is_none_or(|form| {
                crate::unordered::unify(work.grammar, &mut work.store.heap, own_form, form)
            });
            if fits {
                let node = work.chart.forest.add(Application::default(), &[daughter]);
                let (first, last) = work.chart.root.unwrap_or((node, node));
                if last != node {
                    work.chart.forest.pack(last, node);
                }
                work.chart.root = Some((first, node));
            }
        });
    }
}

impl Deduction {
    /// Passes the form of each answer of the start goal, on the heap.
    pub fn each_form(
        &mut self,
        grammar: &Grammar,
        known: &mut Knowledge,
        store: &mut Store,
        mut visit: impl FnMut(&mut Store, Value),
    ) {
        Work::new(self, known, grammar, store, 0)
            .each_sentence(0, |work, _, form| visit(work.store, form));
    }
}
