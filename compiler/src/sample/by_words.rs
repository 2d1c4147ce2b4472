//! The strategy that goes by words: some are given, and their number is bounded.
//!
//! Phrases and goals are taken in Prolog's order, so that a given word meets its rule early. An entry
//! for a place that is left open is chosen last, since all of its class fit or fail alike.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::frontier::{Frontier, Slot};
use super::guide::{Guide, words_of};
use super::{each_rule, witnesses};
use crate::caveat::Cause;
use crate::grammar::{ClassId, ItemKind};
use crate::search::{Pick, Role, Search, Solver, Store, Strategy, TaskId, own_form};
use dcgen_prolog::term::{Symbol, Terms, Value};

/// The words that are known to follow the given ones.
#[derive(Default)]
pub(super) struct Followers {
    pub words: IndexSet<Symbol, FxBuildHasher>,
    /// All entries of these classes have given theirs, from this place among their words.
    classes: FxHashSet<(ClassId, usize)>,
    /// That of the derivation in hand.
    pub candidate: Option<Symbol>,
}

pub(super) struct ByWords<'a> {
    pub solver: Solver<'a>,
    pub guide: &'a Guide,
    /// The first words, where they are given.
    pub given: &'a [Option<Symbol>],
    pub lengths: std::ops::RangeInclusive<usize>,
    /// With these, one sentence for each further follower is enough.
    pub followers: Option<&'a mut Followers>,
    /// Whether parts of the form are given, and the words are not.
    pub follows_form: bool,
    pub random: Option<&'a mut fastrand::Rng>,
    /// Whether more words would allow more.
    pub was_bounded: bool,
}

impl Strategy for ByWords<'_> {
    fn store(&mut self) -> &mut Store {
        self.solver.host
    }

    fn pick(&mut self, search: &mut Search<'_>) -> Pick {
        let horizon = if self.followers.is_some() { self.given.len() } else { usize::MAX };
        let Some(frontier) = Frontier::of(search, self.solver.host, self.guide, horizon) else {
            return Pick::Fail;
        };
        if let Some(pick) =
            self.match_given(search, &frontier).or_else(|| self.settle_follower(search, &frontier))
        {
            return pick;
        }
        let heap = &self.solver.host.heap;
        let is_informed =
            |task: &&TaskId| own_form(search, heap, **task).is_none_or(|it| !it.1.is_var());
        let informed = frontier.phrases.iter().filter(|_| self.follows_form).find(is_informed);
        let phrase = informed.or(frontier.phrases.first()).copied();
        if frontier.length > *self.lengths.end() {
            // A goal that fails anyway is no reason to go on to longer sentences.
            let heap = &mut self.solver.host.heap;
            let mut calls = search
                .agenda()
                .filter(|&it| matches!(search.role(heap, it), Role::Defined(_)))
                .collect::<Vec<_>>()
                .into_iter();
            self.was_bounded =
                self.was_bounded || calls.all(|it| search.count_alternatives(heap, it) > 0);
            return Pick::Fail;
        } else if phrase.is_none() && frontier.length < *self.lengths.start() {
            return Pick::Fail;
        } else if let Some(pick) = self.ready_goal(search, phrase) {
            return pick;
        }
        match phrase {
            Some(task) if search.role(&self.solver.host.heap, task) != Role::Other => {
                self.expand(search, task)
            }
            _ => self.finish(search, &frontier),
        }
    }
}

impl ByWords<'_> {
    fn match_given(&mut self, search: &Search<'_>, frontier: &Frontier) -> Option<Pick> {
        let store = &mut *self.solver.host;
        for (&slot, given) in frontier.slots.iter().zip(self.given) {
            let Some(given) = *given else { continue };
            match (slot, store.terminal(given)) {
                (Slot::Entry { task, class, .. }, _) => {
                    return Some(Pick::Entries {
                        task,
                        class,
                        entries: self.guide.entries_with(search.grammar, class, given),
                    });
                }
                (Slot::Word(word), given) if !store.heap.is_ground(word) => {
                    return Some(Pick::Cases { variable: word, values: vec![given] });
                }
                (Slot::Word(word), given) if !store.heap.unifiable(word, given) => {
                    return Some(Pick::Fail);
                }
                _ => {}
            }
        }
        None
    }

    /// Makes the word after the given ones known, and gives up on it if it is not new.
    fn settle_follower(&mut self, search: &mut Search<'_>, frontier: &Frontier) -> Option<Pick> {
        let (followers, store) = (self.followers.as_mut()?, &mut *self.solver.host);
        followers.candidate = None;
        match *frontier.slots.get(self.given.len())? {
            Slot::Entry { class, offset, .. } if followers.classes.contains(&(class, offset)) => {
                Some(Pick::Fail)
            }
            Slot::Entry { task, .. } => {
                let key = store.heap.arg(store.heap.resolve(search.task(task).term), 0);
                (!key.is_var() || !search.grammar.meaning().is_pure)
                    .then_some(Pick::Expand { task, weight: 1 })
            }
            Slot::Word(word) if store.heap.is_ground(word) => {
                followers.candidate = store.word(search.grammar, word, None);
                search.settle();
                followers.words.contains(&followers.candidate?).then(|| {
                    search.cut();
                    Pick::Fail
                })
            }
            Slot::Word(word) => {
                let variable = store.heap.variables(word).next()?;
                let tasks = search
                    .agenda()
                    .filter(|&it| store.heap.contains(search.task(it).term, variable));
                let tasks = Vec::from_iter(tasks);
                if tasks.is_empty() {
                    store.note(Cause::UnboundWord, None);
                    return Some(Pick::Fail);
                }
                let goals = tasks.into_iter().filter(|&it| search.task(it).kind == ItemKind::Goal);
                { goals }.find_map(|task| match search.role(&store.heap, task) {
                    Role::Other if search.enumerates(store, task) => Some(Pick::Force(task)),
                    Role::Other => witnesses(search, store),
                    _ => ends(search, store, task).then_some(Pick::Expand { task, weight: 1 }),
                })
            }
        }
    }

    /// A goal that Prolog would have run before a phrase, or that leaves no choice.
    fn ready_goal(&mut self, search: &mut Search<'_>, phrase: Option<TaskId>) -> Option<Pick> {
        let line = |task: TaskId| std::iter::once(task).chain(search.ancestors(task));
        let is_before = |goal: TaskId| {
            let parent = |task: &TaskId| search.task(*task).parent;
            let item = line(goal)
                .find(|it| parent(it).is_some_and(|it| search.task(it).kind == ItemKind::Phrase));
            let sister = item
                .zip(phrase)
                .and_then(|(item, phrase)| line(phrase).find(|it| parent(it) == parent(&item)));
            sister.is_none() || item < sister
        };
        let store = &mut *self.solver.host;
        let mut ready = None;
        for task in search.agenda().filter(|&it| search.task(it).kind == ItemKind::Goal) {
            let goal = store.heap.resolve(search.task(task).term);
            match search.role(&store.heap, task) {
                Role::Other => {}
                Role::Lookup(_) if !store.heap.arg(goal, 0).is_var() => {
                    return Some(Pick::Expand { task, weight: 1 });
                }
                Role::Lookup(class) => {
                    let mut words = store
                        .heap
                        .args(goal)
                        .skip(1 + search.grammar.outline.classes[class.index()].arity());
                    if let Some(word) = words.find_map(Value::symbol) {
                        return Some(Pick::Entries {
                            task,
                            class,
                            entries: self.guide.entries_with(search.grammar, class, word),
                        });
                    }
                }
                _ if ready.is_some() || !ends(search, store, task) => {}
                _ if is_before(task) || search.count_alternatives(&mut store.heap, task) <= 1 => {
                    ready = Some(task)
                }
                _ => {}
            }
        }
        ready.map(|task| self.expand(search, task))
    }

    fn expand(&mut self, search: &mut Search<'_>, task: TaskId) -> Pick {
        let heap = &mut self.solver.host.heap;
        match (search.role(heap, task), &mut self.random) {
            (Role::Defined(predicate), random) => {
                search.record_call(heap, task);
                let Some(random) = random else { return Pick::Expand { task, weight: 1 } };
                each_rule(search, heap, task, predicate, Some(random))
            }
            (Role::Lookup(class), Some(random))
                if heap.arg(heap.resolve(search.task(task).term), 0).is_var() =>
            {
                let entries = search.grammar.lexicon.of_class(class);
                Pick::Entry { task, entry: entries[random.usize(..entries.len())] }
            }
            _ => Pick::Expand { task, weight: 1 },
        }
    }

    /// Solves the goals that have waited, and chooses the entries.
    fn finish(&mut self, search: &mut Search<'_>, frontier: &Frontier) -> Pick {
        let (grammar, heap) = (search.grammar, &self.solver.host.heap);
        let is_spelled = |slot: &Slot| matches!(*slot, Slot::Word(word) if heap.is_ground(word));
        // Prolog finds the form from the words, so the goals that compute it need not be solved here.
        if !grammar.meaning().is_pure
            && !grammar.is_printer()
            && frontier.phrases.is_empty()
            && frontier.slots.iter().all(is_spelled)
        {
            return Pick::Done;
        }
        let is_lookup = |task| matches!(search.role(heap, task), Role::Lookup(_));
        let lookup = search.agenda().filter(|&it| is_lookup(it)).min();
        if let (Some(followers), Some(&Slot::Entry { task, class, offset })) =
            (&mut self.followers, frontier.slots.get(self.given.len()))
        {
            let args = |task| heap.args(heap.resolve(search.task(task).term));
            let key = heap.arg(heap.resolve(search.task(task).term), 0);
            let is_free = |other| {
                is_lookup(other)
                    && args(other)
                        .next()
                        .is_some_and(|it| it.is_var() && (it != key || other == task))
            };
            if !search.agenda().all(is_free) {
                return Pick::Expand { task, weight: 1 };
            }
            let entries = grammar.lexicon.of_class(class).iter();
            followers
                .words
                .extend(entries.filter_map(|&it| words_of(grammar, it).nth(offset)?.symbol()));
            followers.classes.insert((class, offset));
            return Pick::Fail;
        }
        match self.solver.pick(search) {
            Pick::Expand { task, .. } if Some(task) == lookup || self.random.is_some() => {
                self.expand(search, task)
            }
            Pick::Force(task) if !search.enumerates(self.solver.host, task) => {
                witnesses(search, self.solver.host).unwrap_or(Pick::Force(task))
            }
            pick => pick,
        }
    }
}

fn ends(search: &Search<'_>, store: &Store, goal: TaskId) -> bool {
    match search.role(&store.heap, goal) {
        Role::Defined(predicate) => {
            search.grammar.analysis.recursion(predicate).is_none()
                || search.is_shrinking(&store.heap, goal)
        }
        _ => true,
    }
}
