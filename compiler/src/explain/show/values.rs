//! The values that the arguments of each rule's head have in one derivation.
//!
//! A derivation names only its rules and words. So it is played again from the top: each rule's head
//! is unified with the call in its mother, and the goals in braces are run last, when all that is bound.
//!
//! Prolog's run records less still: no library rules, and not which branch of a `;` it took. Those
//! are guessed from the daughters, and the guesses count only if the whole derivation then holds.

use dcgen_syntax::{read_term, write_atom};

use crate::derivation::{Branch, Derivation};
use crate::grammar::{ELSE, Grammar, ItemKind, Predicate, Rule, RuleId};
use crate::search::{Query, Store};
use dcgen_prolog::term::{Symbol, Symbols, Terms, Value, Writer};

/// The goals have succeeded once, and so mostly need few steps. This ends those that now do not.
const MAX_STEPS: u64 = 1 << 20;
/// Each node has its daughters' forms in its own, so whole terms would take quadratic room. An
/// argument with so many parts is written as `…`.
const MAX_PARTS: usize = 60;

#[derive(Clone, Default)]
pub struct Values {
    pub head: String,
    /// The arguments that do not hold the logical form.
    pub features: Vec<String>,
}

/// One use of a rule.
struct Node<'g> {
    /// The rules that it may stand for, as the source has them. There is at least one.
    rules: Vec<&'g Rule>,
    daughters: Vec<Daughter>,
    /// Whether the user has written its head or its call.
    is_shown: bool,
}

#[derive(Clone, Copy)]
enum Daughter {
    Word(Symbol),
    Node(usize),
}

type Item = (ItemKind, Value);

struct Replay<'a> {
    grammar: &'a Grammar,
    nodes: &'a [Node<'a>],
    /// Whether the derivation is from Prolog's run.
    is_recorded: bool,
    may_guess: bool,
    store: Store,
    /// For each node, the term that calls it, once its mother has been played.
    calls: Vec<Option<Value>>,
    goals: Vec<Value>,
    /// Whether all rules and words have found their places. If not, a goal might lack an input, and
    /// its first solution might be another than that of the derivation.
    is_whole: bool,
}

/// The values for each rule of a derivation of a form, in the order in which it has them when it is
/// [as written](Derivation::as_written).
pub fn values(
    derivation: &Derivation,
    form: &str,
    grammar: &Grammar,
    symbols: &Symbols,
) -> Vec<Option<Values>> {
    let nodes = nodes(derivation, grammar);
    let replay = |may_guess| {
        let mut store = Store::new(grammar);
        store.symbols = symbols.clone();
        store.heap.reset(u64::MAX);
        let calls = vec![None; nodes.len()];
        let is_recorded = derivation.is_as_written;
        Replay {
            grammar,
            nodes: &nodes,
            is_recorded,
            may_guess,
            store,
            calls,
            goals: Vec::new(),
            is_whole: true,
        }
    };
    if derivation.is_as_written
        && let Some(values) = replay(true).solve(form)
    {
        return values;
    }
    let mut plain = replay(false);
    plain.solve(form).unwrap_or_else(|| write(grammar, &plain.store, &nodes, &plain.calls))
}

/// Mothers come before their daughters.
fn nodes<'g>(derivation: &Derivation, grammar: &'g Grammar) -> Vec<Node<'g>> {
    let mut nodes: Vec<Node<'g>> = Vec::new();
    let mut open: Vec<(usize, RuleId)> = Vec::new();
    for branch in derivation.as_written(grammar).branches {
        let mother = open.last().copied();
        let daughter = match branch {
            Branch::Word(word) => Daughter::Word(word),
            Branch::Close => {
                open.pop();
                continue;
            }
            Branch::Open(rule) => {
                let rules = rules_for(grammar, rule, derivation.is_as_written);
                let is_inside_library =
                    grammar.is_library(rule) && mother.is_some_and(|it| grammar.is_library(it.1));
                let is_shown = !grammar.is_group(rules[0].predicate) && !is_inside_library;
                open.push((nodes.len(), rule));
                nodes.push(Node { rules, daughters: Vec::new(), is_shown });
                Daughter::Node(nodes.len() - 1)
            }
        };
        if let Some((mother, _)) = mother {
            nodes[mother].daughters.push(daughter);
        }
    }
    nodes
}

/// Prolog's run names a clause by any of its rules, and an accumulator's rules have been rewritten.
fn rules_for(grammar: &Grammar, rule: RuleId, names_clause: bool) -> Vec<&Rule> {
    let named =
        if names_clause { grammar.with_alternatives([rule].into_iter()) } else { vec![rule] };
    let mut rules = Vec::from_iter(named.iter().map(|&it| grammar.rules[it].as_written()));
    rules.retain(|it| it.predicate.is_phrase && !grammar.is_group(it.predicate));
    if rules.is_empty() { vec![&grammar.rules[rule]] } else { rules }
}

impl Replay<'_> {
    /// There are no values unless the derivation is whole, and its goals succeed.
    fn solve(&mut self, form: &str) -> Option<Vec<Option<Values>>> {
        self.start(form);
        if self.may_guess {
            self.store.heap.allow(MAX_STEPS);
            self.is_whole = !self.nodes.is_empty() && self.play(0);
        } else {
            for node in 0..self.nodes.len() {
                // Where a mother has not found her place, her daughters stand alone.
                if node == 0 || self.calls[node].is_none() {
                    let is_placed = self.play(node);
                    self.is_whole &= is_placed;
                }
            }
        }
        if !self.is_whole {
            return None;
        }
        let all = self.goals_since(0);
        let Replay { grammar, nodes, store, calls, .. } = self;
        store.heap.allow(MAX_STEPS);
        let (solved, _) = store.solve(grammar, all, Query::default(), |solved, store, _| {
            *solved = Some(write(grammar, store, nodes, calls));
            false
        });
        solved
    }

    fn goals_since(&mut self, first: usize) -> Value {
        let conjoin = |rest, &goal: &Value| self.store.heap.compound(Symbol::AND, &[goal, rest]);
        self.goals[first..].iter().rev().fold(Value::constant(Symbol::TRUE), conjoin)
    }

    /// An error may be for want of an input that a later rule gives.
    fn may_succeed_since(&mut self, first: usize) -> bool {
        let goals = self.goals_since(first);
        let (is_solved, halt) =
            self.store.solve(self.grammar, goals, Query::default(), |is_solved, _, _| {
                *is_solved = true;
                false
            });
        is_solved || halt.is_some()
    }

    fn start(&mut self, form: &str) {
        let (Some(start), Some(top)) = (self.grammar.starts.first(), self.calls.first_mut()) else {
            return;
        };
        let roots = self.store.heap.load(&start.terms);
        *top = Some(roots.get(0));
        if let Ok(tree) = read_term(form, self.grammar.program.dialect()) {
            let form = self.store.load_form(self.grammar, tree.root());
            self.unify(roots.get(1), form);
        }
    }

    fn unify(&mut self, one: Value, other: Value) -> bool {
        let mark = self.store.heap.mark();
        let is_unified = self.store.heap.unify(one, other);
        if !is_unified {
            self.store.heap.undo(mark);
        }
        is_unified
    }

    /// Runs `work`, and takes back what it has done if it fails.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        let mark = self.store.heap.mark();
        let goals = self.goals.len();
        let is_done = stacker::maybe_grow(32 << 10, 1 << 20, || work(self));
        if !is_done {
            self.store.heap.undo(mark);
            self.goals.truncate(goals);
        }
        is_done
    }

    /// Tells whether a node has found its place. If not, it keeps the values that are certain.
    fn play(&mut self, node: usize) -> bool {
        let Node { rules, daughters, .. } = &self.nodes[node];
        let [rule] = rules[..] else {
            let call = self.calls[node].filter(|_| self.may_guess);
            return call.is_some_and(|call| self.expand(call, rules, &[], daughters));
        };
        let roots = self.store.heap.load(&rule.terms);
        let is_called = self.calls[node].is_some_and(|call| self.unify(call, roots.get(0)));
        self.calls[node] = Some(roots.get(0));
        let items = Vec::from_iter(rule.loaded_items(roots).map(|(item, term)| (item.kind, term)));
        self.fit(&items, daughters) && is_called
    }

    /// Fits the daughters to the first of some rules for a call that they fit, and to the items after it.
    fn expand(&mut self, call: Value, rules: &[&Rule], after: &[Item], rest: &[Daughter]) -> bool {
        let earlier_goals = self.goals.len();
        rules.iter().enumerate().any(|(index, rule)| {
            let is_last = index + 1 == rules.len();
            self.attempt(|replay| {
                let roots = replay.store.heap.load(&rule.terms);
                let own = rule.loaded_items(roots).map(|(item, term)| (item.kind, term));
                let items = Vec::from_iter(own.chain(after.iter().copied()));
                replay.store.heap.spend(items.len() as u64)
                    && replay.unify(call, roots.get(0))
                    && replay.fit(&items, rest)
                    && (is_last || replay.may_succeed_since(earlier_goals))
            })
        })
    }

    /// Pairs the items of a rule with its daughters.
    fn fit(&mut self, mut items: &[Item], mut daughters: &[Daughter]) -> bool {
        while let Some((&(kind, term), after)) = items.split_first() {
            let term = self.store.heap.resolve(term);
            match (kind, daughters.first()) {
                (ItemKind::Goal, _) => {
                    if term.symbol().is_none_or(|it| self.store.symbols.text(it) != ELSE) {
                        self.goals.push(term);
                    }
                    items = after;
                    continue;
                }
                (ItemKind::Word, Some(&Daughter::Word(word)))
                    if self.unify(term, Value::constant(word)) => {}
                (ItemKind::Word, _) => {
                    // In generating, several words that are written out may have become one.
                    let is_written = |it: &Item| it.0 == ItemKind::Word && it.1.is_constant();
                    let are_words = daughters.iter().all(|it| matches!(it, Daughter::Word(_)));
                    return !self.is_recorded && are_words && items.iter().all(is_written);
                }
                (ItemKind::Phrase, Some(&Daughter::Node(node))) if self.may_call(term, node) => {
                    self.calls[node] = Some(term);
                    let is_placed = stacker::maybe_grow(32 << 10, 1 << 20, || self.play(node));
                    if !is_placed && self.may_guess {
                        return false;
                    }
                    self.is_whole &= is_placed;
                }
                (ItemKind::Phrase, _) => {
                    return self.may_guess && self.guess(term, after, daughters);
                }
            }
            items = after;
            daughters = &daughters[1..];
        }
        daughters.is_empty()
    }

    fn may_call(&mut self, call: Value, node: usize) -> bool {
        self.nodes[node].rules.iter().any(|rule| {
            let mark = self.store.heap.mark();
            let head = self.store.heap.load(&rule.terms).get(0);
            let fits = self.store.heap.unify(call, head);
            self.store.heap.undo(mark);
            fits
        })
    }

    /// Fits a call that has no node, and the items after it.
    fn guess(&mut self, call: Value, after: &[Item], daughters: &[Daughter]) -> bool {
        let grammar = self.grammar;
        let Some(symbol) = call.symbol() else { return false };
        let predicate = Predicate { symbol, is_phrase: true };
        let rules = grammar.rules.of(predicate);
        if grammar.is_group(predicate) {
            let rules = Vec::from_iter(rules.iter().map(|&it| &grammar.rules[it]));
            return self.expand(call, &rules, after, daughters);
        }
        if !rules.first().is_some_and(|&rule| grammar.is_library(rule)) {
            return false;
        }
        let words = Vec::from_iter(daughters.iter().map_while(|daughter| match *daughter {
            Daughter::Word(word) => Some(Value::constant(word)),
            Daughter::Node(_) => None,
        }));
        let list = self.store.heap.list(&words, Value::NIL);
        let rest = self.store.heap.variable();
        let Some(goal) = self.store.env(grammar).extended(call, &[list, rest]) else {
            return false;
        };
        let (ends, _) =
            self.store.solve(grammar, goal, Query::default(), |ends: &mut Vec<usize>, store, _| {
                ends.extend(words.len().checked_sub(store.heap.list_items(rest).0.len()));
                true
            });
        ends.into_iter().any(|end| {
            self.attempt(|replay| {
                let left = replay.store.heap.list(&words[end..], Value::NIL);
                replay.goals.push(goal);
                replay.unify(rest, left) && replay.fit(after, &daughters[end..])
            })
        })
    }
}

fn write(
    grammar: &Grammar,
    store: &Store,
    nodes: &[Node<'_>],
    calls: &[Option<Value>],
) -> Vec<Option<Values>> {
    let mut writer = Writer::new(&store.symbols, grammar.program.dialect());
    let values = nodes.iter().zip(calls).map(|(node, call)| {
        let head = store.heap.resolve(call.filter(|_| node.is_shown)?);
        let form = grammar.analysis.form_paths(node.rules[0].predicate).first();
        let is_feature = |index: usize| form.is_none_or(|path| path[0].index as usize != index);
        let mut write = |term| {
            let (text, parts) = writer.write_within(&store.heap, term, MAX_PARTS);
            (parts < MAX_PARTS).then_some(text)
        };
        let whole = write(head);
        let arguments = store.heap.args(head).map(|it| write(it).unwrap_or("…".to_owned()));
        let arguments = Vec::from_iter(arguments);
        let name = write_atom(store.symbols.text(head.symbol()?));
        let head = whole.unwrap_or_else(|| format!("{name}({})", arguments.join(", ")));
        let features = arguments.into_iter().enumerate().filter(|it| is_feature(it.0));
        Some(Values { head, features: features.map(|it| it.1).collect() })
    });
    values.collect()
}
