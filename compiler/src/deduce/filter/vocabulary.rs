//! Which names of a grammar survive into the form.
//!
//! ```text
//! np(lam(P, app(P, N))) --> [N], { name(N) }.     reduce(app(F, A), R) :- …
//! ```
//!
//! `app` is *glue*: one rule builds it and another takes it apart. A name that nothing takes apart is
//! *rigid*. Once it stands in a place of the form's sort it stays, with its rigid arguments, however
//! the goals move it about. That is semantic monotonicity (Shieber 1988), which the filter needs.

use std::sync::Mutex;

use dcgen_syntax::Direction;
use rustc_hash::{FxHashMap, FxHashSet};

use super::monotonicity;
use crate::grammar::{
    Grammar, ItemKind, ModeId, Nature, Pattern, Predicate, Rule, RuleId, Sorts, State,
};
use dcgen_prolog::predicates::{Feature, describe, name_has};
use dcgen_prolog::term::{Symbol, Symbols, Terms, Value};

pub(in crate::deduce) struct Vocabulary {
    pub sorts: Sorts,
    glue: FxHashSet<String>,
    /// Whether goals compute numbers, which are then glue.
    has_arithmetic: bool,
    /// Whether the glue inside a rigid term is there in the form, in the same order. That is so unless
    /// some goal takes apart terms of any functor.
    pub keeps_glue: bool,
    /// The first rule that may lose a rigid name.
    pub losing_rule: Option<RuleId>,
    /// The rules of a predicate by the innermost rigid name in an argument, as they are needed.
    pub rules_by_name: Mutex<FxHashMap<(Predicate, usize), RulesByName>>,
    /// The predicates that turn a term of the form's sort into another, such as a beta reducer.
    pub normalisers: Vec<Symbol>,
}

/// Those with no rigid name there are under `None`.
pub(super) type RulesByName = FxHashMap<Option<String>, Vec<RuleId>>;

/// An argument of a predicate, or an item of a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Head(Predicate, usize),
    Item(RuleId, usize),
}

/// Where a name occurs.
#[derive(Default)]
struct Uses {
    first: Option<Place>,
    is_in_several: bool,
    /// Whether it is matched against a term from elsewhere.
    is_matched: bool,
}

impl Vocabulary {
    pub fn new(grammar: &Grammar) -> Vocabulary {
        let sorts = grammar.sorts();
        let modes = grammar.modes(Direction::Parse);
        let mut uses = FxHashMap::<&str, Uses>::default();
        let mut by_predicate: FxHashMap<Predicate, Vec<ModeId>> = FxHashMap::default();
        modes
            .reached()
            .iter()
            .for_each(|&it| by_predicate.entry(modes.predicate(it)).or_default().push(it));
        let mut has_arithmetic = false;
        let mut opens_any_term = false;
        let is_own = |&(id, rule): &(RuleId, &Rule)| {
            grammar.analysis.is_reachable(rule.predicate) && !grammar.is_library(id)
        };
        for (id, rule) in grammar.rules.iter().filter(is_own) {
            let &Rule { ref terms, predicate, .. } = rule;
            let mut note = |term: Value, place: Place, is_matched: bool| {
                let Some(symbol) = term.symbol() else { return };
                let uses = uses.entry(grammar.symbols.text(symbol)).or_default();
                uses.is_in_several |= *uses.first.get_or_insert(place) != place;
                uses.is_matched |= is_matched;
            };
            let is_in_form =
                |index| sorts.argument(predicate, index).is_some_and(|it| sorts.is_in_form(it));
            let columns = (0..rule.head().arity())
                .filter(|&it| !grammar.analysis.is_word_argument(predicate, it));
            // A fact with one meaning can only test it, and cannot turn it into another.
            let can_convert = !rule.is_lexical()
                || predicate.is_phrase
                || columns.clone().filter(|&it| is_in_form(it)).count() > 1
                || terms.variables(rule.head()).next().is_some();
            for index in columns {
                // A predicate that only the machine calls has no modes.
                let own_modes = by_predicate.get(&predicate).map_or(&[][..], Vec::as_slice);
                let patterns = own_modes.iter().map(|&mode| &modes.patterns(mode)[index]);
                let patterns =
                    patterns.chain(own_modes.is_empty().then_some(&Pattern::Leaf(State::Unknown)));
                let mut pending: Vec<_> =
                    patterns.map(|it| (terms.arg(rule.head(), index), it)).collect();
                while let Some((term, pattern)) = pending.pop() {
                    note(
                        term,
                        Place::Head(predicate, index),
                        can_convert && *pattern != Pattern::Leaf(State::Free),
                    );
                    match pattern {
                        Pattern::Compound(symbol, parts) if term.symbol() == Some(*symbol) => {
                            pending.extend(terms.args(term).zip(parts))
                        }
                        Pattern::Compound(..) => pending
                            .extend(terms.args(term).map(|it| (it, &Pattern::Leaf(State::Free)))),
                        leaf => pending.extend(terms.args(term).map(|it| (it, leaf))),
                    }
                }
            }
            for (index, (item, goal)) in
                rule.items().enumerate().filter(|(_, it)| it.0.kind != ItemKind::Word)
            {
                let name = goal.symbol().map_or("", |it| grammar.symbols.text(it));
                let is_free =
                    |side: Value| side.is_var() && modes.state(id, side, index) == State::Free;
                let builds = item.kind == ItemKind::Goal
                    && matches!(name, "=" | "=..")
                    && terms.args(goal).any(is_free);
                has_arithmetic |= describe(name, goal.arity()).has(Feature::ComputesNumbers);
                let is_constructor =
                    name == "=.." && goal.arity() == 2 && is_free(terms.arg(goal, 0));
                let mut names = terms
                    .subterms(goal)
                    .filter_map(Value::symbol)
                    .map(|it| grammar.symbols.text(it));
                opens_any_term |=
                    !is_constructor && names.any(|it| name_has(it, Feature::OpensAnyTerm));
                let parts = terms
                    .subterms(goal)
                    .skip(1)
                    .filter(|_| Nature::of(name, goal.arity()) != Nature::Output);
                parts.for_each(|part| note(part, Place::Item(id, index), !builds));
            }
        }
        // A constant that glue binds, as the `x` of `lam(x, run(x))`, is a variable in all but name.
        let is_glue =
            |name| uses.get(name).is_some_and(|it: &Uses| it.is_in_several && it.is_matched);
        let name = |term: Value| term.symbol().map_or("", |it| grammar.symbols.text(it));
        let mut bound = Vec::new();
        for (_, Rule { terms, .. }) in grammar.rules.iter().filter(is_own) {
            for &term in terms
                .cells()
                .iter()
                .filter(|it| it.arity() == 2 && it.symbol() != Some(Symbol::CONS))
            {
                let first = terms.arg(term, 0);
                let mut body = terms.subterms(terms.arg(term, 1)).skip(1);
                if first.is_constant() && is_glue(name(term)) && body.any(|it| it == first) {
                    bound.push(name(first));
                }
            }
        }
        let glue =
            uses.into_iter().filter(|(_, it)| it.is_in_several && it.is_matched).map(|it| it.0);
        let always =
            [Symbol::NIL, Symbol::CONS].into_iter().chain(grammar.unordered.iter().copied());
        let glue = glue
            .chain(bound)
            .chain(always.map(|it| grammar.symbols.text(it)))
            .map(str::to_owned)
            .collect();
        let normalisers = normalisers(grammar, &sorts);
        Vocabulary {
            losing_rule: monotonicity::losing_rule(grammar, &sorts, &glue, &normalisers),
            keeps_glue: !opens_any_term && grammar.unordered.is_empty(),
            rules_by_name: Mutex::default(),
            normalisers,
            sorts,
            glue,
            has_arithmetic,
        }
    }

    pub fn is_glue(&self, symbols: &Symbols, symbol: Symbol) -> bool {
        let is_number = matches!(
            symbols.kind(symbol),
            dcgen_prolog::term::Kind::Integer | dcgen_prolog::term::Kind::Float
        );
        self.has_arithmetic && is_number || self.glue.contains(symbols.text(symbol))
    }
}

/// The outermost of the recursive predicates that take a term of the form's sort and give another.
fn normalisers(grammar: &Grammar, sorts: &Sorts) -> Vec<Symbol> {
    let modes = grammar.modes(Direction::Parse);
    let converts = |&mode: &ModeId| {
        let predicate = modes.predicate(mode);
        let patterns = modes.patterns(mode);
        let sort = sorts.argument(predicate, 0);
        let is_candidate = matches!(
            patterns,
            [Pattern::Leaf(State::Ground | State::Unknown), Pattern::Leaf(State::Free)]
        ) && !predicate.is_phrase
            && sort
                .is_some_and(|it| sorts.is_in_form(it) && Some(it) == sorts.argument(predicate, 1))
            && grammar.below(predicate).iter().any(|&it| grammar.analysis.recursion(it).is_some());
        is_candidate.then_some(predicate)
    };
    let mut found: Vec<Predicate> = Vec::new();
    for predicate in modes.reached().iter().filter_map(converts) {
        if !found.iter().any(|&outer| grammar.below(outer).contains(&predicate)) {
            found.push(predicate);
        }
    }
    found.into_iter().map(|it| it.symbol).collect()
}
