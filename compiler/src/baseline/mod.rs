//! Semantic-head-driven generation (Section 3 of the paper, after Shieber et al. 1990), as a baseline
//! and a second opinion. It shares the reader and the solver of `{}` goals with the tables, and
//! nothing else: it interprets the source rules, and tries each chain in turn.
//!
//! To generate a goal, it picks a pivot, a non-chain rule with the goal's form, and connects it to
//! the goal with chain rules. A daughter waits until its form is known.

mod links;

use std::rc::Rc;
use std::sync::Arc;

use links::{Links, Place};

use crate::caveat::Cause;
use crate::deduce::Judgement;
use crate::derivation::{Branch, Derivation};
use crate::generate::{Collector, Evidence, Generator};
use crate::grammar::{Grammar, ItemKind, Origin, Predicate, RuleId, form_places};
use crate::search::{Event, Pick, Role, Search, Selector, Solver, Store, TaskId, Waiting};
use dcgen_prolog::term::{Packed, Reached, Symbol, Terms, Value};

/// A chain longer than this, or goals nested deeper on one form, are taken not to end.
const MAX_CHAIN: usize = 64;
/// What a step counts as, since it costs stack.
const STEP: u64 = 4;

/// A goal or a word, and, once it is solved, the derivation that it is bound to.
#[derive(Clone, Copy)]
struct Item {
    waiting: Waiting,
    term: Value,
    tree: Value,
    /// The phrase that it is a part of, in `Run::goals`.
    parent: Option<usize>,
}

#[derive(Clone)]
enum Job {
    Solve(Item),
    Connect(Rc<Climb>),
}

/// From a constituent at a place to a goal.
struct Climb {
    constituent: Item,
    place: Place,
    goal: Item,
    top: Place,
    /// What the constituent has been on the way.
    chain: Vec<Packed>,
}

/// What was found for a form.
#[derive(Default)]
pub struct Found {
    pub sentences: Vec<String>,
    /// If they were asked for, one for each sentence, which may then repeat.
    pub derivations: Vec<Derivation>,
    pub count: num_bigint::BigUint,
}

#[derive(Clone)]
pub struct Shdg {
    grammar: Arc<Grammar>,
    links: Links,
    /// The rules tried so far.
    pub steps: u64,
}

struct Run<'a> {
    grammar: &'a Grammar,
    links: &'a mut Links,
    store: &'a mut Store,
    steps: &'a mut u64,
    /// The phrases in progress, each as it was called, with its form and its parent.
    goals: Vec<(Packed, Value, Option<usize>)>,
    root: Value,
    found: &'a mut dyn FnMut(&Derivation, &mut Store) -> bool,
    is_stopped: bool,
}

impl Shdg {
    pub fn new(grammar: Arc<Grammar>) -> Self {
        Shdg { grammar, links: Links::default(), steps: 0 }
    }

    /// Generates from a generator's current form, with its options, and leaves it the caveats.
    pub fn collect(
        &mut self,
        generator: &mut Generator,
        form: Value,
        only_counts: bool,
        with_derivations: bool,
    ) -> Found {
        let (grammar, options) = (Arc::clone(&self.grammar), generator.options().clone());
        let mut sentences = Collector::new(&grammar, form, &options, only_counts);
        let store = generator.store_mut();
        self.generate(store, form, &mut |derivation, store| {
            let words = Vec::from_iter(derivation.words());
            sentences.offer(&grammar, store, &words, &|| derivation.clone(), Evidence::PureReading)
                != Judgement::Enough
        });
        if store.heap.is_exhausted() {
            store.note_exhaustion(None);
        }
        sentences.put_in_order();
        sentences.note_limit(store);
        let mut found = Found { count: sentences.count(), ..Found::default() };
        while let Some(sentence) = sentences.next(with_derivations) {
            found.sentences.push(sentence.to_owned());
            found.derivations.extend(with_derivations.then(|| sentences.derivation()));
        }
        found
    }

    /// Whether the grammar has semantic heads to go by. The others have only one way to be run.
    pub fn suits(grammar: &Grammar) -> bool {
        crate::generate::strategies_for(grammar)[0] == crate::generate::Strategy::Tables
    }

    /// Passes each derivation of a form on the store's heap to `found`, until that returns `false`.
    fn generate(
        &mut self,
        store: &mut Store,
        form: Value,
        found: &mut dyn FnMut(&Derivation, &mut Store) -> bool,
    ) {
        store.caveats.clear();
        let Some(start) = self.grammar.starts.first() else { return };
        let (roots, root) = (store.heap.load(&start.terms), store.heap.variable());
        if store.heap.unify(roots.get(1), form) {
            let goal = Item {
                waiting: Waiting { kind: ItemKind::Phrase, origin: None },
                term: roots.get(0),
                tree: root,
                parent: None,
            };
            let (grammar, links, steps) = (&*self.grammar, &mut self.links, &mut self.steps);
            Run { grammar, links, store, steps, goals: Vec::new(), root, found, is_stopped: false }
                .solve(vec![Job::Solve(goal)]);
        }
    }
}

impl Run<'_> {
    /// Does the jobs, the last first among those that are ready.
    fn solve(&mut self, mut jobs: Vec<Job>) {
        if self.is_stopped {
            return;
        } else if !self.store.heap.spend(STEP + jobs.len() as u64) {
            let origin = jobs.iter().rev().find_map(|job| job.item().waiting.origin);
            self.store.note_exhaustion(origin);
            self.is_stopped = true;
            return;
        }
        stacker::maybe_grow(128 << 10, 4 << 20, || {
            let ready = jobs
                .iter()
                .enumerate()
                .rev()
                .find_map(|(index, job)| Some((index, self.readiness(job)?)));
            let Some((index, place)) = ready else { return self.solve_rest(jobs) };
            match jobs.remove(index) {
                Job::Solve(goal) => self.pivot(goal, place, &jobs),
                Job::Connect(climb) => self.connect(&climb, &jobs),
            }
        });
    }

    fn solve_daughters(&mut self, daughters: Vec<Item>, then: Climb, rest: &[Job]) {
        let later = rest.iter().cloned().chain([Job::Connect(Rc::new(then))]);
        self.solve(later.chain(daughters.into_iter().rev().map(Job::Solve)).collect());
    }

    /// The place of the form of a job that can be done now.
    fn readiness(&self, job: &Job) -> Option<Place> {
        let item = match job {
            Job::Connect(climb) => return Some(climb.place),
            Job::Solve(item) => item,
        };
        let goal = self.store.heap.resolve(item.term);
        let predicate = item.waiting.kind.predicate(goal).filter(|it| it.is_phrase)?;
        let paths = self.grammar.analysis.form_paths(predicate);
        let (path, Reached::Term(_)) = form_places(&self.store.heap, goal, paths).next()? else {
            return None;
        };
        Some(Place { predicate, path: paths.iter().position(|other| other == path)? })
    }

    fn form_at(&self, term: Value, place: Place) -> Value {
        match self.store.heap.follow(term, place.path(self.grammar)) {
            Reached::Term(form) | Reached::Variable(form, _) => form,
            Reached::Mismatch => term,
        }
    }

    /// Notes a phrase as in progress, unless it has come back on the same form.
    fn enter(&mut self, goal: Item, form: Value, predicate: Predicate) -> Option<usize> {
        let called = self.store.heap.pack(&[goal.term]);
        let ancestors = std::iter::successors(goal.parent, |&index| self.goals[index].2)
            .map(|index| &self.goals[index]);
        let mut on_form = ancestors.take_while(|(_, other, _)| *other == form || !form.is_form());
        if on_form.by_ref().take(MAX_CHAIN).any(|(other, ..)| *other == called)
            || form.arity() > 0 && on_form.next().is_some_and(|it| it.1 == form)
        {
            self.store.note(Cause::EndlessSearch(predicate), goal.waiting.origin);
            return None;
        }
        self.goals.push((called, form, goal.parent));
        Some(self.goals.len() - 1)
    }

    fn pivot(&mut self, goal: Item, top: Place, rest: &[Job]) {
        let form = self.form_at(goal.term, top);
        let Some(parent) = self.enter(goal, form, top.predicate) else { return };
        for (place, rule) in
            self.links.pivots(self.grammar, top, form.symbol().unwrap_or(Symbol::NIL))
        {
            self.with_rule(rule, Some(parent), |run, mother, daughters| {
                let own_form = run.store.heap.open_path(
                    mother.term,
                    place.path(run.grammar),
                    &run.store.symbols,
                );
                if own_form.is_some_and(|own| run.store.heap.unify(own, form)) {
                    let climb = Climb {
                        constituent: mother,
                        place,
                        goal: Item { parent: Some(parent), ..goal },
                        top,
                        chain: Vec::new(),
                    };
                    run.solve_daughters(daughters, climb, rest);
                }
            });
        }
        self.goals.truncate(parent);
    }

    fn connect(
        &mut self,
        &Climb { constituent, place, goal, top, ref chain }: &Climb,
        rest: &[Job],
    ) {
        let now = self.store.heap.pack(&[constituent.term]);
        if chain.len() == MAX_CHAIN || chain.contains(&now) {
            let cause = if chain.len() == MAX_CHAIN { Cause::EndlessSearch } else { Cause::Cycle };
            return self.store.note(cause(place.predicate), constituent.waiting.origin);
        }
        let chain = [&chain[..], &[now]].concat();
        let heap = &mut self.store.heap;
        let mark = heap.mark();
        if place == top
            && heap.unify(constituent.term, goal.term)
            && heap.unify(constituent.tree, goal.tree)
        {
            self.solve(rest.to_vec());
        }
        self.store.heap.undo(mark);
        for link in self.links.above(top, place) {
            self.with_rule(link.rule, goal.parent, |run, mother, mut daughters| {
                let head = daughters.remove(link.head);
                if run.store.heap.unify(head.term, constituent.term)
                    && run.store.heap.unify(head.tree, constituent.tree)
                {
                    let constituent = Item { waiting: head.waiting, ..mother };
                    let climb =
                        Climb { constituent, place: link.mother, goal, top, chain: chain.clone() };
                    run.solve_daughters(daughters, climb, rest);
                }
            });
        }
    }

    /// Loads a rule, whose tree is a list: the rule's marker, and then its daughters' trees.
    fn with_rule(
        &mut self,
        id: RuleId,
        parent: Option<usize>,
        work: impl FnOnce(&mut Self, Item, Vec<Item>),
    ) {
        *self.steps += 1;
        let (rule, heap) = (&self.grammar.rules[id], &mut self.store.heap);
        let (mark, roots) = (heap.mark(), heap.load(&rule.terms));
        let daughters = rule.loaded_items(roots).enumerate().map(|(index, (item, term))| {
            let waiting =
                Waiting { kind: item.kind, origin: Some(Origin { rule: id, item: index }) };
            Item { waiting, term, tree: heap.variable(), parent }
        });
        let daughters: Vec<Item> = daughters.collect();
        let trees = std::iter::once(Value::constant(Symbol::entry(id.index())))
            .chain(daughters.iter().map(|daughter| daughter.tree));
        let tree = heap.list(&trees.collect::<Vec<_>>(), Value::NIL);
        work(
            self,
            Item {
                waiting: Waiting { kind: ItemKind::Phrase, origin: None },
                term: roots.get(0),
                tree,
                parent,
            },
            daughters,
        );
        self.store.heap.undo(mark);
    }

    /// With no form to go by, the solver takes the words, goals and phrases that are left, until
    /// they are done or it has given a phrase its form.
    fn solve_rest(&mut self, jobs: Vec<Job>) {
        let items: Vec<Item> = jobs.iter().rev().map(Job::item).collect();
        let mark = self.store.heap.mark();
        let mut search = Search::new(
            self.grammar,
            &self.grammar.rules,
            items.iter().map(|item| (item.waiting, item.term)),
        );
        while !self.is_stopped
            && search.next(&mut UntilForm(Solver { repeats: 2, ..Solver::new(&mut *self.store) }))
        {
            let (solved, mut left) = (self.store.heap.mark(), Vec::new());
            for (index, item) in items.iter().enumerate() {
                let tree = self.tree(&search, TaskId::new(index), item.parent, &mut left);
                self.store.heap.unify(item.tree, tree);
            }
            let parent = items.first().and_then(|item| item.parent);
            let goals = search
                .agenda()
                .map(|task| search.task(task))
                .filter(|task| task.kind == ItemKind::Goal);
            left.extend(goals.map(|task| Item {
                waiting: Waiting { kind: task.kind, origin: task.origin },
                term: task.term,
                tree: Value::NIL,
                parent,
            }));
            match search.agenda().next() {
                Some(_) => self.solve(left.into_iter().rev().map(Job::Solve).collect()),
                None => self.report(),
            }
            self.store.heap.undo(solved);
        }
        self.store.heap.undo(mark);
    }

    /// The list of the trees that the solver made of an item. A word's tree is the word in braces.
    fn tree(
        &mut self,
        search: &Search<'_>,
        task: TaskId,
        parent: Option<usize>,
        left: &mut Vec<Item>,
    ) -> Value {
        let (heap, mut open) = (&mut self.store.heap, vec![Vec::new()]);
        search.walk(task, |event| {
            let tree = match event {
                Event::Open(rule) => {
                    return open.push(vec![Value::constant(Symbol::entry(rule.index()))]);
                }
                Event::Close | Event::Reply { .. } => {
                    heap.list(&open.pop().unwrap_or_default(), Value::NIL)
                }
                Event::Leaf(leaf) => match search.task(leaf) {
                    leaf if leaf.kind == ItemKind::Word => {
                        heap.compound(Symbol::CURLY, &[leaf.term])
                    }
                    leaf => {
                        left.push(Item {
                            waiting: Waiting { kind: leaf.kind, origin: leaf.origin },
                            term: leaf.term,
                            tree: heap.variable(),
                            parent,
                        });
                        left[left.len() - 1].tree
                    }
                },
            };
            open.last_mut().into_iter().for_each(|trees| trees.push(tree));
        });
        heap.list(&open[0], Value::NIL)
    }

    fn report(&mut self) {
        let (mut branches, mut pending) =
            (Vec::new(), vec![Some(self.store.heap.resolve(self.root))]);
        while let Some(next) = pending.pop() {
            let Some(tree) = next else {
                branches.push(Branch::Close);
                continue;
            };
            if tree.symbol() == Some(Symbol::CURLY) {
                let Some(word) = self.store.word(self.grammar, self.store.heap.arg(tree, 0), None)
                else {
                    return;
                };
                branches.push(Branch::Word(word));
                continue;
            }
            let (parts, _) = self.store.heap.list_items(tree);
            let rule = parts.first().and_then(|first| first.symbol()?.as_entry());
            branches.extend(rule.map(|rule| Branch::Open(RuleId::new(rule))));
            pending.extend(rule.map(|_| None));
            pending.extend(parts.into_iter().skip(rule.is_some().into()).rev().map(Some));
        }
        self.is_stopped = !(self.found)(&Derivation::new(branches), self.store);
    }
}

impl Job {
    fn item(&self) -> Item {
        match self {
            Job::Solve(item) => *item,
            Job::Connect(climb) => climb.constituent,
        }
    }
}

/// The solver, stopping as soon as some phrase has a form.
struct UntilForm<'a>(Solver<'a>);

impl Selector for UntilForm<'_> {
    fn store(&mut self) -> &mut Store {
        self.0.host
    }

    fn pick(&mut self, search: &mut Search<'_>) -> Pick {
        let heap = &self.0.host.heap;
        let has_form = |task| {
            matches!(search.role(heap, task), Role::Defined(predicate) if predicate.is_phrase)
                && crate::search::own_form(search, heap, task)
                    .is_some_and(|(_, form)| !form.is_var())
        };
        if search.agenda().any(has_form) { Pick::Done } else { self.0.pick(search) }
    }
}
