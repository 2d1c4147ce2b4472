//! Turns a category that builds its form in an accumulator into one that generation can take apart.
//!
//! In the usual cure for left recursion, no rule of `rest` says what the outermost functor is:
//!
//! ```text
//! rest(A, E) --> [+], term(T), rest(A+T, E).
//! rest(E, E) --> [].
//! ```
//!
//! The same derivations, with the last round outermost, do say so:
//!
//! ```text
//! rest(In, E) --> 'rounds of rest'(In, E).
//! 'rounds of rest'(In, In) --> [].
//! 'rounds of rest'(In, A+T) --> 'rounds of rest'(In, A), [+], term(T).
//! ```

use super::{Analysis, Calls, Item, ItemKind, Predicate, Rule};
use crate::term::{Heap, Kind, Symbol, Symbols, Terms, Value};

/// Starts the name of the category of the rounds.
const ROUNDS: &str = "rounds of ";

pub(super) struct Accumulator {
    pub predicate: Predicate,
    /// The argument in which the form comes back.
    result: usize,
    /// The arguments that some round changes.
    changing: Vec<usize>,
}

/// The place among a rule's items of a call of its own category that nothing but goals follows.
fn tail_call(rule: &Rule) -> Option<(usize, Value)> {
    let (index, (item, term)) =
        rule.items().enumerate().rfind(|(_, (item, _))| item.kind != ItemKind::Goal)?;
    (item.kind.predicate(term) == Some(rule.predicate)).then_some((index, term))
}

pub(super) fn find(calls: &Calls<'_>, analysis: &Analysis, symbols: &Symbols) -> Vec<Accumulator> {
    let found = calls.definitions.iter().filter_map(|&(predicate, ref rules)| {
        analysis
            .recursion(predicate)
            .filter(|it| predicate.is_phrase && it.shrinking.is_empty())?;
        let result = analysis.arrival(predicate).filter(|_| !is_rounds(predicate, symbols))?;
        let rounds: Vec<_> =
            rules.iter().filter_map(|&rule| Some((rule, tail_call(rule)?.1))).collect();
        let is_kept = |&(rule, call): &(&Rule, Value), index| {
            rule.terms.identical(rule.terms.arg(rule.head(), index), rule.terms.arg(call, index))
        };
        let only_returns = |round @ &(rule, call): &(&Rule, Value)| {
            let (form, terms) = (rule.terms.arg(call, result), rule.items().map(|(_, term)| term));
            let uses = terms.chain([rule.head()]).flat_map(|term| rule.terms.variables(term));
            is_kept(round, result) && uses.filter(|&variable| variable == form).count() == 2
        };
        let changing: Vec<usize> = (0..rules[0].head().arity())
            .filter(|&index| !rounds.iter().all(|it| is_kept(it, index)))
            .collect();
        let mut ends = rules.iter().filter(|rule| tail_call(rule).is_none());
        let returns_it =
            ends.any(|rule| changing.iter().any(|&index| returns(rule, index, result)));
        (returns_it && rounds.iter().all(only_returns)).then_some(Accumulator {
            predicate,
            result,
            changing,
        })
    });
    found.collect()
}

/// Whether a rule with no daughters makes one argument out of another, itself or by a goal.
fn returns(rule: &Rule, from: usize, to: usize) -> bool {
    let (terms, [from, to]) =
        (&rule.terms, [from, to].map(|index| rule.terms.arg(rule.head(), index)));
    let links = |(item, goal): (Item, Value)| {
        item.kind == ItemKind::Goal
            && terms.contains(goal, from)
            && terms.variables(to).any(|variable| terms.contains(goal, variable))
    };
    rule.body.iter().all(|item| item.kind != ItemKind::Phrase)
        && (terms.contains(to, from) || rule.items().any(links))
}

/// Whether a category is that of the rounds of an accumulator.
pub fn is_rounds(predicate: Predicate, symbols: &Symbols) -> bool {
    symbols.text(predicate.symbol).starts_with(ROUNDS)
}

impl Accumulator {
    /// The rule that stands for one of the category's. With `is_first`, the rule for no round at all
    /// comes before it.
    pub fn rewrite(&self, rule: &Rule, is_first: bool, symbols: &mut Symbols) -> Vec<Rule> {
        let mut heap = Heap::default();
        let roots = heap.load(&rule.terms);
        let (head, mut items) =
            (heap.resolve(roots.get(0)), Vec::from_iter(rule.loaded_items(roots)));
        let mut entered: Vec<Value> = heap.args(head).collect();
        self.changing.iter().for_each(|&index| entered[index] = heap.variable());
        let name = format!("{ROUNDS}{}", symbols.text(self.predicate.symbol));
        let symbol =
            symbols.intern(Kind::Name, &name, (entered.len() - 1 + self.changing.len()) as u16);
        let rounds_to = |heap: &mut Heap, entered: &[Value], reached: Value| {
            let before =
                entered.iter().enumerate().filter(|it| it.0 != self.result).map(|it| *it.1);
            let after = self.changing.iter().map(|&index| heap.arg(heap.resolve(reached), index));
            heap.compound(symbol, &Vec::from_iter(before.chain(after)))
        };
        let make = |heap: &mut Heap, head: Value, items: &[(Item, Value)]| {
            let variables = rule.variable_roots().map(|root| roots.get(root));
            let terms = std::iter::once(head).chain(items.iter().map(|it| it.1)).chain(variables);
            Rule {
                predicate: Predicate {
                    symbol: head.symbol().unwrap_or(Symbol::NIL),
                    is_phrase: true,
                },
                terms: heap.pack(&Vec::from_iter(terms)),
                body: items.iter().map(|it| it.0).collect(),
                phrase: None,
                ..rule.clone()
            }
        };

        let mut rules = Vec::new();
        if is_first {
            let any: Vec<Value> = entered.iter().map(|_| heap.variable()).collect();
            let unchanged = heap.compound(self.predicate.symbol, &any);
            let head = rounds_to(&mut heap, &any, unchanged);
            rules.push(make(&mut heap, head, &[]));
        }
        let earlier = rounds_to(&mut heap, &entered, head);
        let (head, span) = match tail_call(rule) {
            Some((index, _)) => {
                let (item, call) = items.remove(index);
                (rounds_to(&mut heap, &entered, call), item.span)
            }
            None => (heap.compound(self.predicate.symbol, &entered), rule.head_span),
        };
        items.insert(0, (Item { kind: ItemKind::Phrase, span }, earlier));
        rules.push(make(&mut heap, head, &items));
        rules
    }
}
