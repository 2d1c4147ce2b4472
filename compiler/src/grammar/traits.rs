//! What the rules as a whole show about a grammar's words and forms.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::grammar::sorts::SortId;
use crate::grammar::{Grammar, ItemKind, Origin, Predicate, Rule, Sorts, UNREAD, edge};
use dcgen_prolog::term::{Heap, Kind, Symbol, Symbols, Terms, Value};

/// Each is worked out when it is first needed.
#[derive(Debug, Default)]
pub(super) struct Traits {
    compound_words: OnceLock<FxHashSet<Symbol>>,
    may_leave_form_open: OnceLock<bool>,
}

impl Grammar {
    pub fn has_pushback(&self) -> bool {
        self.symbols.find(Kind::Name, UNREAD, 1).is_some_and(|mark| self.has_compound_word(mark))
    }

    /// Whether some rule has a compound with this functor as a terminal.
    pub fn has_compound_word(&self, functor: Symbol) -> bool {
        let all = self.outline.derived.traits.compound_words.get_or_init(|| {
            let items = self.ordinary_rules().flat_map(|(_, rule)| rule.items());
            let words =
                items.filter(|&(item, term)| item.kind == ItemKind::Word && term.arity() > 0);
            words.filter_map(|(_, term)| term.symbol()).collect()
        });
        all.contains(&functor)
    }

    /// Whether some rule puts a variable into the form that nothing else has, as in `at(Hour, _)`. Its
    /// sentences then fit many inputs, and say less than those do.
    #[inline]
    pub fn may_leave_form_open(&self) -> bool {
        *self.outline.derived.traits.may_leave_form_open.get_or_init(|| {
            let rules = self.outline.rules.iter().map(|(_, rule)| rule);
            let reachable = rules
                .filter(|it| it.predicate.is_phrase && self.analysis.is_reachable(it.predicate));
            let sorts = std::cell::LazyCell::new(|| self.sorts());
            reachable.filter(|rule| has_singleton_inside_head(rule)).any(|rule| {
                let parts = (0..rule.head().arity()).flat_map(|it| {
                    sorts.parts_of_form(&rule.terms, &self.symbols, rule.predicate, rule.head(), it)
                });
                let mut inside =
                    parts.filter(|part| !part.is_var()).flat_map(|part| rule.terms.variables(part));
                inside.any(|variable| is_singleton(rule, variable))
            })
        })
    }
}

impl Sorts {
    /// The outermost terms in an argument of a goal that have the sort of a part of the form. The
    /// library's predicates have no sorts, and may be given anything.
    pub fn parts_of_form(
        &self,
        terms: &impl Terms,
        symbols: &Symbols,
        predicate: Predicate,
        goal: Value,
        index: usize,
    ) -> Vec<Value> {
        let Some(sort) = self.argument(predicate, index) else {
            return vec![terms.arg(goal, index)];
        };
        let mut found = Vec::new();
        let mut pending = vec![(terms.arg(goal, index), sort)];
        while let Some((term, sort)) = pending.pop() {
            if self.is_in_form(sort) {
                found.push(term);
                continue;
            }
            let inner = |index| self.part(sort, edge(terms, symbols, term, index)?);
            pending.extend(
                terms.args(term).enumerate().filter_map(|(index, arg)| Some((arg, inner(index)?))),
            );
        }
        found
    }

    /// A copy of a goal with other terms in the place of those.
    pub fn replace_parts_of_form(
        &self,
        heap: &mut Heap,
        symbols: &Symbols,
        predicate: Predicate,
        goal: Value,
        replace: &mut impl FnMut(&mut Heap, Value) -> Value,
    ) -> Value {
        let args = (0..goal.arity()).map(|index| {
            self.replace_in(
                heap,
                symbols,
                heap.arg(goal, index),
                self.argument(predicate, index),
                replace,
            )
        });
        let args: SmallVec<[Value; 6]> = args.collect();
        goal.symbol().map_or(goal, |symbol| heap.compound(symbol, &args))
    }

    fn replace_in(
        &self,
        heap: &mut Heap,
        symbols: &Symbols,
        term: Value,
        sort: Option<SortId>,
        replace: &mut impl FnMut(&mut Heap, Value) -> Value,
    ) -> Value {
        let (Some(symbol), Some(sort)) = (term.symbol(), sort) else { return term };
        if self.is_in_form(sort) {
            return replace(heap, term);
        }
        if !term.is_open_compound() {
            return term;
        }
        let args = (0..term.arity()).map(|index| {
            let inner = edge(heap, symbols, term, index).and_then(|edge| self.part(sort, edge));
            stacker::maybe_grow(32 << 10, 1 << 20, || {
                self.replace_in(heap, symbols, heap.arg(term, index), inner, replace)
            })
        });
        let args: SmallVec<[Value; 6]> = args.collect();
        heap.compound(symbol, &args)
    }
}

fn is_singleton(rule: &Rule, variable: Value) -> bool {
    rule.occurrences(variable) == 1
}

fn has_singleton_inside_head(rule: &Rule) -> bool {
    let compounds = rule.terms.args(rule.head()).filter(|arg| !arg.is_var());
    compounds.flat_map(|arg| rule.terms.variables(arg)).any(|variable| is_singleton(rule, variable))
}

impl Origin {
    /// Whether it is a goal, and neither a head, a word nor a phrase.
    pub fn is_goal(self, grammar: &Grammar) -> bool {
        grammar.rules[self.rule].body.get(self.item).is_some_and(|item| item.kind == ItemKind::Goal)
    }
}

impl Rule {
    /// How often the head and the items have a variable.
    pub fn occurrences(&self, variable: Value) -> usize {
        let terms = self.items().map(|(_, term)| term).chain([self.head()]);
        terms.flat_map(|term| self.terms.variables(term)).filter(|&it| it == variable).count()
    }
}
