//! Looks ahead in the given words, to tell where a phrase cannot start or end.
//!
//! ```text
//! list --> "[", items, "]".       items --> item.       items --> item, ",", items.
//! ```
//!
//! Each `items` could end after every later item, so a long list has answers in the square of its
//! length. But only `]` can follow `items`. To see that for any grammar and any distance, its rules are
//! read as a finite automaton in which a phrase may return to any of its callers (Nederhof 2000).
//! That accepts every sentence, and one pass from the right finds the states that each word allows.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Hole;
use crate::budget;
use crate::grammar::{Grammar, ItemKind, Origin, Predicate};
use crate::search::{CallSite, Store, Template, Unknowns};
use dcgen_prolog::term::{Symbol, Terms};

#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
}

/// The automaton of a grammar.
#[derive(Default)]
pub struct Network {
    /// The state in which each category starts. It ends in the next. The states inside rules come last.
    starts: FxHashMap<Predicate, usize>,
    /// By state: those that lead to it with no word.
    sources: Vec<Vec<usize>>,
    by_word: FxHashMap<Symbol, Vec<Edge>>,
    /// The edges of words that are no constants.
    open: Vec<(Edge, Origin)>,
}

impl Network {
    /// There is none if the rules do not tell which phrases they call, or if they push words back.
    pub fn new(grammar: &Grammar) -> Option<Network> {
        if grammar.has_pushback() {
            return None;
        }
        let rules = grammar.rules.iter().filter(|(_, rule)| {
            rule.predicate.is_phrase && grammar.analysis.is_reachable(rule.predicate)
        });
        let mut network = Network::default();
        for (_, rule) in rules.clone() {
            let next = 2 * network.starts.len();
            network.starts.entry(rule.predicate).or_insert(next);
        }
        network.sources.resize(2 * network.starts.len(), Vec::new());
        for (id, rule) in rules {
            let mut from = network.starts[&rule.predicate];
            let end = from + 1;
            let items = rule.items().enumerate();
            let mut items = items.filter(|(_, (item, _))| item.kind != ItemKind::Goal).peekable();
            if items.peek().is_none() {
                network.sources[end].push(from);
            }
            while let Some((index, (item, term))) = items.next() {
                let to = if items.peek().is_some() { network.add_state() } else { end };
                if item.kind == ItemKind::Phrase {
                    let callee = *network.starts.get(&item.kind.predicate(term)?)?;
                    network.sources[callee].push(from);
                    network.sources[to].push(callee + 1);
                } else if let Some(word) = term.symbol().filter(|_| term.is_constant()) {
                    network.by_word.entry(word).or_default().push(Edge { from, to });
                } else {
                    network.open.push((Edge { from, to }, Origin { rule: id, item: index }));
                }
                from = to;
            }
        }
        Some(network)
    }

    fn add_state(&mut self) -> usize {
        self.sources.push(Vec::new());
        self.sources.len() - 1
    }

    /// Some states, and all that lead to them with no word.
    fn closure(&self, mut pending: Vec<usize>) -> FixedBitSet {
        let mut states = FixedBitSet::with_capacity(self.sources.len());
        while let Some(state) = pending.pop() {
            if !states.put(state) {
                pending.extend(&self.sources[state]);
            }
        }
        states
    }
}

/// What the words at the start of a pattern allow.
pub struct Outlook {
    network: Arc<Network>,
    /// By hole: the starts and ends of categories from which the words from there on can be read.
    viable: Vec<FixedBitSet>,
}

impl Outlook {
    pub fn new(
        network: Arc<Network>,
        grammar: &Grammar,
        store: &mut Store,
        holes: &[Hole],
    ) -> Option<Outlook> {
        let words =
            holes.iter().map_while(|it| if let Hole::Word(word) = it { Some(*word) } else { None });
        let words = Vec::from_iter(words);
        let mut states = if words.len() == holes.len() {
            network.closure(vec![network.starts.get(&grammar.starts.first()?.predicate)? + 1])
        } else {
            FixedBitSet::from_iter(0..network.sources.len())
        };
        let of_categories = |states: &FixedBitSet| {
            FixedBitSet::from_iter(states.ones().take_while(|&it| it < 2 * network.starts.len()))
        };
        let mut viable = vec![of_categories(&states)];
        let mut tested = FxHashMap::default();
        for &word in words.iter().rev() {
            let own = network.by_word.get(&word).into_iter().flatten();
            let mut sources = Vec::from_iter(own.filter(|it| states[it.to]).map(|it| it.from));
            for &(edge, place) in network.open.iter().filter(|(edge, _)| states[edge.to]) {
                if *tested
                    .entry((place, word))
                    .or_insert_with(|| may_be(grammar, store, place, word))
                {
                    sources.push(edge.from);
                }
            }
            states = network.closure(sources);
            let work = network.open.len() + states.count_ones(..) + states.as_slice().len();
            store.heap.spend(work as u64 / budget::MASSES_FOR_STEP).then_some(())?;
            viable.push(of_categories(&states));
        }
        viable.reverse();
        Some(Outlook { network, viable })
    }

    pub fn may_start(&self, category: Predicate, hole: usize) -> bool {
        self.network.starts.get(&category).is_none_or(|&start| self.allows(start, hole))
    }

    pub fn may_end(&self, category: Predicate, hole: usize) -> bool {
        self.network.starts.get(&category).is_none_or(|&start| self.allows(start + 1, hole))
    }

    fn allows(&self, state: usize, hole: usize) -> bool {
        self.viable.get(hole).is_none_or(|states| states.contains(state))
    }
}

/// Whether a word passes the goals that test a variable word of a rule and nothing else. Without this,
/// white space could be any text, and so could follow anything.
fn may_be(grammar: &Grammar, store: &mut Store, place: Origin, word: Symbol) -> bool {
    let rule = &grammar.rules[place.rule];
    let variable = rule.terms.root(1 + place.item);
    if !variable.is_var() || grammar.is_printer() {
        return true;
    }
    let is_test = |&index: &usize| {
        let mut variables = rule.terms.variables(rule.terms.root(1 + index));
        rule.body[index].kind == ItemKind::Goal && variables.all(|it| it == variable)
    };
    let mark = store.heap.mark();
    let known = store.caveats.len();
    // Prolog may never run a test on this word, so one that does not end is no failure.
    let limit = store.heap.restrict(store.heap.steps().saturating_add(budget::STEPS_OF_TRIAL));
    let roots = store.heap.load(&rule.terms);
    let terminal = store.terminal(word);
    store.heap.unify(roots.get(1 + place.item), terminal);
    let passes = (place.item + 1..rule.body.len()).filter(is_test).all(|item| {
        let origin = Some(Origin { item, ..place });
        let template = Template::at(grammar, origin);
        let unknowns = Unknowns::Refuse;
        let site = CallSite { origin, template, unknowns, is_final: false, ignores_words: false };
        store.may_hold(grammar, roots.get(1 + item), &site)
    });
    let is_unsure = store.heap.is_exhausted();
    store.heap.release(limit);
    store.caveats.truncate(known);
    store.heap.undo(mark);
    passes || is_unsure
}
