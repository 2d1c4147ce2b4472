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

use super::forest::{GuardId, Piece};
use super::frame::Frame;
use super::{Filling, Way};
use crate::grammar::{Grammar, GuardKind, ModeId, Pattern, RuleId, State};
use crate::search::{Query, Store, Unknowns};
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
struct Entry {
    earlier: SmallVec<[GuardId; 4]>,
    own: Option<GuardId>,
}

#[derive(Default)]
pub(super) struct Guards {
    /// The roots are a goal and its two lists.
    goals: IndexSet<Packed, FxBuildHasher>,
    /// By rule and call.
    entries: FxHashMap<(RuleId, Packed), Entry>,
    /// The same for a mode in which nothing is bound.
    free_entries: FxHashMap<(RuleId, ModeId), Entry>,
    /// By the rule and the term of an inner guard.
    conditions: FxHashMap<(RuleId, Packed), GuardId>,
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

    fn pack(&mut self, heap: &mut Heap, roots: &[Value]) -> Packed {
        let packed = heap.pack(roots);
        self.has_form |= packed.cells().iter().any(|it| it.is_form());
        packed
    }

    fn add(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        body: Value,
        is_library: bool,
    ) -> GuardId {
        let (lists, env) =
            ([store.heap.variable(), store.heap.variable()], &mut store.env(grammar));
        let mut goal = env.translate(body, lists, grammar.database().literals);
        if is_library {
            let module = env.atom("system");
            goal = env.heap.compound(Symbol::COLON, &[module, goal]);
        }
        let packed = self.pack(env.heap, &[goal, lists[0], lists[1]]);
        GuardId::new(self.goals.insert_full(packed).0)
    }

    fn entry(&mut self, grammar: &Grammar, store: &mut Store, rule: RuleId, call: Value) -> Entry {
        let key = (rule, self.pack(&mut store.heap, &[call]));
        if let Some(known) = self.entries.get(&key) {
            return known.clone();
        }
        let (own, is_library) = (&grammar.rules[rule].clause, grammar.is_library(rule));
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
        let key = (words.len() <= 1 && !is_whole).then(|| (guard, words.first().copied()));
        if let Some(&known) = key.and_then(|key| self.on_one_word.get(&key)) {
            return known;
        }
        let (mark, caveats) = (store.heap.mark(), store.caveats.len());
        let roots = store.heap.load(&self.goals[guard.index()]);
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
            self.on_one_word.extend(key.map(|key| (key, reading)));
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
    let (mut items, mut pending) = (Vec::new(), vec![(heap.arg(rule, 1), false)]);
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

impl Filling<'_> {
    /// Adds the pieces for the guards that stand before an item of a rule that has a derivation.
    pub(super) fn add_guards(&mut self, frame: &Frame<'_>, at: usize) {
        let is_guarded = self.grammar.has_characters()
            && !self.grammar.meaning().is_pure
            && !self.grammar.is_printer();
        let (guards, mark) = (&frame.rule.guards, self.store.heap.mark());
        if !is_guarded
            || self.way == Way::Forward
            || at > 0 && guards.iter().all(|it| it.at as usize != at)
        {
            return;
        }
        let start =
            guards.iter().find(|it| it.kind == GuardKind::Entry).map_or(0, |it| it.at as usize);
        let first_cut = guards.iter().position(|it| it.kind == GuardKind::Cut);
        if at == start {
            let entry = self.entry(frame).unwrap_or_default();
            self.chart
                .forest
                .pieces
                .extend(entry.earlier.iter().map(|&guard| Piece::Unless(guard)));
            self.chart.forest.pieces.extend(entry.own.and(first_cut).map(|_| Piece::If));
        }
        for (number, guard) in guards.iter().enumerate().filter(|(_, it)| it.at as usize == at) {
            let piece = match guard.kind {
                GuardKind::Unless => self.condition(frame, number, at).map(Piece::Unless),
                GuardKind::If => Some(Piece::If),
                GuardKind::Then => {
                    let mut depth = 0;
                    let opening = guards[..=number].iter().rfind(|it| {
                        depth += i32::from(it.kind == GuardKind::Then)
                            - i32::from(it.kind == GuardKind::If);
                        depth == 0
                    });
                    let guard =
                        opening.and_then(|it| self.condition(frame, number, it.at as usize));
                    Some(guard.map_or(Piece::Anyway, Piece::Then))
                }
                GuardKind::Cut if Some(number) == first_cut => {
                    self.entry(frame).and_then(|it| it.own).map(Piece::Then)
                }
                _ => None,
            };
            self.chart.forest.pieces.extend(piece);
        }
        self.store.heap.undo(mark);
    }

    /// Whether an earlier clause cuts this rule off whatever the text is, as the last round of a
    /// counted loop does. Inputs that are not known yet stand as names that nothing can match.
    pub(super) fn is_cut_off(&mut self, frame: &Frame<'_>) -> bool {
        let (grammar, goal) = (self.grammar, frame.call.0);
        let (Some(mode), Some(symbol)) = (frame.mode, goal.symbol()) else { return false };
        let patterns = self.modes.patterns(mode);
        if !frame.rule.predicate.is_phrase
            || grammar.is_rewritten(frame.rule_id)
            || !patterns.contains(&Pattern::Leaf(State::Ground))
        {
            return false;
        }
        // The goal as it was before the rule's head was unified with it.
        let (mark, key) = (self.store.heap.mark(), self.chart.tables[frame.table.index()].key);
        let goal =
            self.store.heap.load_cells(&self.chart.cells[key.0 as usize..key.1 as usize]).get(0);
        let (env, mut args) = (&mut self.store.env(grammar), SmallVec::<[Value; 4]>::new());
        let (goal, mut unknowns) = (env.heap.resolve(goal), SmallVec::<[Value; 4]>::new());
        for (index, pattern) in patterns.iter().enumerate() {
            let arg = env.heap.arg(goal, index);
            let open = env.heap.variables(arg).filter(|_| *pattern == Pattern::Leaf(State::Ground));
            for variable in SmallVec::<[Value; 4]>::from_iter(open) {
                unknowns.push(env.atom(&format!("$unknown{}", unknowns.len())));
                env.heap.unify(variable, unknowns[unknowns.len() - 1]);
            }
            args.extend(
                pattern.has_inputs(env.heap, arg).then(|| pattern.as_called(env.heap, arg)),
            );
        }
        let call = (args.len() == patterns.len()).then(|| env.heap.compound(symbol, &args));
        let guards = &mut self.chart.guards;
        let earlier =
            call.map(|call| guards.entry(grammar, self.store, frame.rule_id, call).earlier);
        self.store.heap.undo(mark);
        earlier.into_iter().flatten().any(|guard| {
            let is_known =
                !guards.goals[guard.index()].cells().iter().any(|it| unknowns.contains(it));
            is_known && guards.read(grammar, self.store, guard, &[], false) == Reading::Takes(0)
        })
    }

    /// The term of a guard, as it is before an item in Prolog's run.
    fn guard_term(&mut self, frame: &Frame<'_>, guard: usize, at: usize) -> Option<Value> {
        let root = frame.rule.guards[guard].root? as usize;
        let template = frame.template(frame.rule.terms.root(root), at)?;
        template.as_in_prolog(&mut self.store.heap, frame.roots.get(root), Unknowns::Await).ok()
    }

    fn condition(&mut self, frame: &Frame<'_>, guard: usize, at: usize) -> Option<GuardId> {
        let (body, guards) = (self.guard_term(frame, guard, at)?, &mut self.chart.guards);
        let key = (frame.rule_id, guards.pack(&mut self.store.heap, &[body]));
        guards.conditions.get(&key).copied().or_else(|| {
            let guard =
                guards.add(self.grammar, self.store, body, self.grammar.is_library(frame.rule_id));
            guards.conditions.insert(key, guard);
            Some(guard)
        })
    }

    fn entry(&mut self, frame: &Frame<'_>) -> Option<Entry> {
        let (grammar, rule, mode) = (self.grammar, frame.rule_id, frame.mode?);
        if let Some(known) = self.chart.guards.free_entries.get(&(rule, mode)) {
            return Some(known.clone());
        } else if let Some(number) =
            frame.rule.guards.iter().position(|it| it.kind == GuardKind::Entry)
        {
            let head = self.guard_term(frame, number, frame.rule.guards[number].at as usize)?;
            return Some(self.chart.guards.entry(grammar, self.store, rule, head));
        }
        (!grammar.is_rewritten(rule)).then_some(())?;
        let (heap, goal, patterns) =
            (&mut self.store.heap, frame.call.0, self.modes.patterns(mode));
        patterns
            .iter()
            .zip(heap.args(goal))
            .all(|(it, arg)| it.has_inputs(heap, arg))
            .then_some(())?;
        let args = patterns
            .iter()
            .enumerate()
            .map(|(index, it)| it.as_called(heap, heap.arg(goal, index)));
        let args: SmallVec<[Value; 4]> = args.collect();
        let call = heap.compound(goal.symbol()?, &args);
        let entry = self.chart.guards.entry(grammar, self.store, rule, call);
        if patterns.iter().all(|it| *it == Pattern::Leaf(State::Free)) {
            self.chart.guards.free_entries.insert((rule, mode), entry.clone());
        }
        Some(entry)
    }
}
