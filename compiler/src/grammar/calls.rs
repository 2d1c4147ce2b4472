//! The call graph: what is reachable, what is recursive, and what recursion is sure to end.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{GuardKind, ItemKind, Predicate, Rule};
use dcgen_prolog::predicates::{Argument, Feature, describe};
use dcgen_prolog::term::{Cell, Kind, Symbol, Symbols, Terms, Value};

/// The calls among the predicates of a program.
pub struct Calls<'a> {
    symbols: &'a Symbols,
    /// The defined predicates, in the order of their first rules, with their rules.
    pub definitions: Vec<(Predicate, Vec<&'a Rule>)>,
    numbers: FxHashMap<Predicate, usize>,
    by_name: FxHashMap<&'a str, Vec<usize>>,
    graph: DiGraphMap<usize, ()>,
    /// Those that call something that only a variable names.
    indirect: FxHashSet<usize>,
}

/// How a predicate calls itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Recursion {
    /// The arguments that every recursive call makes smaller.
    pub shrinking: Vec<usize>,
}

impl<'a> Calls<'a> {
    pub fn new(rules: impl IntoIterator<Item = &'a Rule>, symbols: &'a Symbols) -> Self {
        let (definitions, numbers, by_name, graph, indirect) = Default::default();
        let mut calls = Calls { symbols, definitions, numbers, by_name, graph, indirect };
        for rule in rules {
            let number = *calls.numbers.entry(rule.predicate).or_insert(calls.definitions.len());
            if number == calls.definitions.len() {
                calls.definitions.push((rule.predicate, Vec::new()));
                calls.by_name.entry(symbols.text(rule.predicate.symbol)).or_default().push(number);
                calls.graph.add_node(number);
            }
            calls.definitions[number].1.push(rule);
        }
        for caller in 0..calls.definitions.len() {
            for rule in calls.definitions[caller].1.clone() {
                for (callee, _) in calls.calls_in(rule) {
                    match callee {
                        Some(callee) => drop(calls.graph.add_edge(caller, callee, ())),
                        None => drop(calls.indirect.insert(caller)),
                    }
                }
            }
        }
        calls
    }

    /// The calls of defined predicates in a body, and, with no number, those through a variable.
    fn calls_in(&self, rule: &Rule) -> Vec<(Option<usize>, Value)> {
        let mut calls = Vec::new();
        let items = rule.items().filter(|(item, _)| item.kind != ItemKind::Word);
        let mut pending: Vec<_> = items.map(|(item, term)| (item.kind, term)).rev().collect();
        let tested = rule.guards.iter().filter(|guard| guard.kind == GuardKind::Unless);
        pending.extend(
            tested.filter_map(|it| Some((ItemKind::Phrase, rule.terms.root(it.root? as usize)))),
        );
        while let Some((kind, goal)) = pending.pop() {
            let Some(predicate) = kind.predicate(goal) else {
                calls.push((None, goal));
                continue;
            };
            if let Some(&callee) = self.numbers.get(&predicate) {
                calls.push((Some(callee), goal));
                continue;
            }
            let name = self.symbols.text(predicate.symbol);
            let description = describe(name, goal.arity());
            let args = rule.terms.args(goal).enumerate();
            for (index, arg) in args.filter(|_| !description.has(Feature::CommonWord)) {
                match (description.argument(index), goal.arity() - 1 - index) {
                    (Argument::Part | Argument::Goal(0), _) | (Argument::Closure, 0) => {
                        pending.push((kind, arg))
                    }
                    // A closure that is mapped over a list is called by the library's rules.
                    (Argument::Closure, extra) if description.has(Feature::Wrapper) => {
                        calls.extend(self.closure_call(predicate, arg, extra).map(|it| (it, goal)))
                    }
                    _ if (name, goal.arity()) == ("phrase", 1) => pending.push((kind, arg)),
                    _ => {}
                }
            }
        }
        calls
    }

    /// What `call/N` calls, if that is defined: a number, or none if the closure is a variable.
    fn closure_call(&self, call: Predicate, closure: Value, extra: usize) -> Option<Option<usize>> {
        let Cell::App { symbol, arity, .. } = closure.cell() else { return Some(None) };
        let arity = arity.saturating_add(extra as u16);
        let symbol = self.symbols.find(Kind::Name, self.symbols.text(symbol), arity)?;
        self.numbers.get(&Predicate { symbol, ..call }).map(|&number| Some(number))
    }

    pub fn callees(&self, predicate: Predicate) -> impl Iterator<Item = Predicate> {
        let callees = self.numbers.get(&predicate).map(|&number| self.graph.neighbors(number));
        callees.into_iter().flatten().map(|number| self.definitions[number].0)
    }

    pub fn rules_of(&self, predicate: Predicate) -> &[&'a Rule] {
        self.numbers.get(&predicate).map_or(&[], |&number| &self.definitions[number].1)
    }

    /// The defined predicates that the roots lead to, nearest first. Where a call goes through a
    /// variable, so does every predicate whose name is among `data`.
    pub fn reachable(
        &self,
        roots: impl IntoIterator<Item = Predicate>,
        data: impl Fn(&[Predicate]) -> Vec<Symbol>,
    ) -> Vec<Predicate> {
        let mut seen = FxHashSet::default();
        let mut order: Vec<Predicate> = Vec::new();
        let mut next: Vec<usize> =
            roots.into_iter().filter_map(|root| self.numbers.get(&root).copied()).collect();
        while !next.is_empty() {
            next.retain(|&number| seen.insert(number));
            order.extend(next.iter().map(|&number| self.definitions[number].0));
            next = next.iter().flat_map(|&number| self.graph.neighbors(number)).collect();
            if next.is_empty() && self.indirect.iter().any(|number| seen.contains(number)) {
                let named = data(&order)
                    .into_iter()
                    .filter_map(|name| self.by_name.get(self.symbols.text(name)));
                next = named.flatten().copied().filter(|number| !seen.contains(number)).collect();
            }
        }
        order
    }

    pub(super) fn recursions(&self) -> FxHashMap<Predicate, Recursion> {
        let mut recursions = FxHashMap::default();
        for component in kosaraju_scc(&self.graph) {
            let members: FxHashSet<usize> = component.iter().copied().collect();
            for &number in &component {
                let (predicate, rules) = &self.definitions[number];
                let is_cyclic = component.len() > 1 || self.graph.contains_edge(number, number);
                if is_cyclic || self.indirect.contains(&number) {
                    let shrinks = |&argument: &usize| {
                        is_cyclic
                            && rules
                                .iter()
                                .all(|rule| self.shrinks(rule, argument, number, &members))
                    };
                    let shrinking = (0..rules[0].head().arity()).filter(shrinks).collect();
                    recursions.insert(*predicate, Recursion { shrinking });
                }
            }
        }
        recursions
    }

    fn shrinks(&self, rule: &Rule, argument: usize, own: usize, cycle: &FxHashSet<usize>) -> bool {
        let whole = rule.terms.arg(rule.head(), argument);
        let is_part =
            |part| rule.terms.subterms(whole).skip(1).any(|sub| rule.terms.identical(sub, part));
        self.calls_in(rule).into_iter().all(|(callee, goal)| match callee {
            Some(callee) if callee == own && goal.symbol() == rule.head().symbol() => {
                is_part(rule.terms.arg(goal, argument))
            }
            Some(callee) if cycle.contains(&callee) => rule.terms.args(goal).any(is_part),
            _ => true,
        })
    }
}
