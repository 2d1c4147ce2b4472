//! Cuts and conditions as restrictions on the text that follows.
//!
//! ```text
//! digits([D|Ds]) --> digit(D), !, digits(Ds).
//! digits([]) --> [].
//! ```
//!
//! Prolog gets to the second rule only where `digit(_)` fails. So each use of it gets that goal as a
//! guard, which the machine runs as soon as enough of the text is there. Guards only find a fault
//! early: what they let through is still confirmed as a whole.

use std::sync::Arc;

use dcgen_syntax::Clause;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::ids::GuardId;
use crate::grammar::{Grammar, ModeId, RuleId};
use crate::search::{Query, Store};
use dcgen_prolog::term::{Heap, Packed, Symbol, TermSink, Terms, Value};
use dcgen_prolog::{Halt, SourceClause, library};

/// What a guard makes of the words so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    Fails,
    /// Its first solution takes so many.
    Takes(usize),
    NeedsMore,
    /// It cannot be run.
    Unknown,
}

/// The guards of a rule's clause and of those before it, for one call.
#[derive(Clone, Default)]
pub(super) struct Entry {
    pub earlier: SmallVec<[GuardId; 4]>,
    pub own: Option<GuardId>,
}

/// What is kept here outlives an input. So finding it out counts no steps, or else the steps of an
/// input, and with them its results, would depend on the inputs before it.
#[derive(Default)]
pub(super) struct Guards {
    /// The roots are a goal and its two lists.
    pub goals: IndexSet<Packed, FxBuildHasher>,
    /// By rule and call.
    entries: FxHashMap<(RuleId, Packed), Entry>,
    /// The same for a mode in which nothing is bound.
    pub free_entries: FxHashMap<(RuleId, ModeId), Entry>,
    /// By the rule and the term of an inner guard.
    pub conditions: FxHashMap<(RuleId, Packed), GuardId>,
    on_one_word: FxHashMap<(GuardId, Option<Symbol>), Reading>,
    /// Whether some of them refer to a piece of the current form.
    has_form: bool,
}

impl Guards {
    pub fn forget_form(&mut self) {
        if self.has_form || self.entries.len() + self.conditions.len() > 1 << 12 {
            *self = Guards::default();
        }
    }

    pub fn pack(&mut self, heap: &mut Heap, roots: &[Value]) -> Packed {
        let packed = heap.pack(roots);
        self.has_form |= packed.cells().iter().any(|it| it.is_form());
        packed
    }

    pub fn add(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        body: Value,
        is_library: bool,
    ) -> GuardId {
        let lists = [store.heap.variable(), store.heap.variable()];
        let env = &mut store.env(grammar);
        let mut goal = env.translate(body, lists, grammar.database().literals);
        if is_library {
            let module = env.atom("system");
            goal = env.heap.compound(Symbol::COLON, &[module, goal]);
        }
        let packed = self.pack(env.heap, &[goal, lists[0], lists[1]]);
        GuardId::new(self.goals.insert_full(packed).0)
    }

    pub fn entry(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        rule: RuleId,
        call: Value,
    ) -> Entry {
        let key = (rule, self.pack(&mut store.heap, &[call]));
        if let Some(known) = self.entries.get(&key) {
            return known.clone();
        }
        let steps = store.heap.steps();
        let own = &grammar.rules[rule].clause;
        let is_library = grammar.is_library(rule);
        let head = own.term().and_then(dcgen_prolog::clause_head).and_then(|it| it.0.functor());
        let indicator =
            head.map_or_else(Default::default, |(name, arity)| (name.to_owned(), arity + 2));
        let database = grammar.database();
        let numbers = database.definition(&indicator).filter(|_| !is_library).unwrap_or_default();
        let others =
            is_library.then(|| library::definition(&indicator, &database.libraries)).flatten();
        let clauses = numbers
            .iter()
            .map(|&it| &database.clauses[it as usize])
            .chain(others.into_iter().flatten().map(|it| -> &SourceClause { it }));
        let mut entry = Entry::default();
        for source in clauses {
            let mark = store.heap.mark();
            let guard = before_cut(store, &source.clause, call)
                .map(|body| self.add(grammar, store, body, is_library));
            store.heap.undo(mark);
            if Arc::ptr_eq(&source.clause, own) {
                entry.own = guard;
                break;
            }
            entry.earlier.extend(guard);
        }
        store.heap.refund_since(steps);
        self.entries.insert(key, entry.clone());
        entry
    }

    /// Runs a guard on some words, after which the text ends or is not known yet.
    pub fn read(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        guard: GuardId,
        words: &[Symbol],
        is_whole: bool,
    ) -> Reading {
        // A word that is pushed back is no part of the text, so the places in these words would be wrong.
        let is_pushed_back = |&word: &Symbol| {
            let term = store.terminal(word);
            store.pushed_back(term).is_some()
        };
        if grammar.has_pushback() && words.iter().any(is_pushed_back) {
            return Reading::Unknown;
        }
        let key = (words.len() <= 1 && !is_whole).then(|| (guard, words.first().copied()));
        if let Some(&known) = key.and_then(|key| self.on_one_word.get(&key)) {
            return known;
        }
        let mark = store.heap.mark();
        let caveats = store.caveats.len();
        let steps = store.heap.steps();
        let roots = store.heap.load(&self.goals[guard.index()]);
        // What such a guard does depends on all that Prolog has tried before it, failed rules too.
        if grammar.has_effects(&store.heap, &store.symbols, roots.get(0)) {
            store.heap.undo(mark);
            return Reading::Unknown;
        }
        let reading = store.with_words(grammar, words, is_whole, |store, list, setup| {
            store.heap.unify(roots.get(1), list);
            let goal = store.heap.compound(Symbol::AND, &[setup, roots.get(0)]);
            let (taken, halt) = store.solve(
                grammar,
                goal,
                Query::default(),
                |taken: &mut Option<usize>, store, _| {
                    *taken = words.len().checked_sub(store.heap.list_items(roots.get(2)).0.len());
                    false
                },
            );
            match (taken, halt) {
                (_, Some(Halt::Exception)) if !is_whole => Reading::NeedsMore,
                _ if halt.is_some() || store.caveats.len() > caveats => Reading::Unknown,
                (taken, _) => taken.map_or(Reading::Fails, Reading::Takes),
            }
        });
        store.heap.undo(mark);
        if !store.heap.is_exhausted() {
            store.caveats.truncate(caveats);
            if let Some(key) = key {
                store.heap.refund_since(steps);
                self.on_one_word.insert(key, reading);
            }
        }
        reading
    }
}

/// The items of a rule before its first cut that is in no branch, if its head unifies with a call.
fn before_cut(store: &mut Store, clause: &Clause, call: Value) -> Option<Value> {
    let term = clause
        .term()
        .filter(|it| it.functor() == Some(("-->", 2)) && it.arg(0).functor() != Some((",", 2)))?;
    let has = |name| term.subterms().any(|it| it.functor() == Some((name, 0)));
    (has("!") && !has("$printing")).then_some(())?;
    let rule = TermSink::new(&mut store.heap, &mut store.symbols)
        .with_flag(clause.double_quotes())
        .read(term);
    let heap = &mut store.heap;
    let head = heap.arg(rule, 0);
    (head.arity() == call.arity()
        && (0..call.arity()).all(|it| heap.unify(heap.arg(head, it), heap.arg(call, it))))
    .then_some(())?;
    let mut items = Vec::new();
    let mut pending = vec![(heap.arg(rule, 1), false)];
    loop {
        let (item, is_goal) = pending.pop()?;
        match item.symbol() {
            Some(Symbol::CUT) => break,
            Some(Symbol::AND) => pending.extend(heap.args(item).rev().map(|it| (it, is_goal))),
            Some(Symbol::CURLY) if !is_goal => pending.push((heap.arg(item, 0), true)),
            _ => items.push(if is_goal { heap.compound(Symbol::CURLY, &[item]) } else { item }),
        }
    }
    Some(
        items.into_iter().rfold(Value::NIL, |rest, item| heap.compound(Symbol::AND, &[item, rest])),
    )
}
