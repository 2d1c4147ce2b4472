//! Which names of a grammar survive into the form.
//!
//! ```text
//! np(lam(P, app(P, N))) --> [N], { name(N) }.     reduce(app(F, A), R) :- …
//! ```
//!
//! `app` is *glue*: one rule builds it and another takes it apart. A name that nothing takes apart is
//! *rigid*. Once it stands in a place of the form's sort it stays, with its rigid arguments, however
//! the goals move it about. That is semantic monotonicity (Shieber 1988), which the chart assumes.

use dcgen_syntax::Direction;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{
    Grammar, ItemKind, ModeId, Nature, Pattern, Predicate, Rule, RuleId, Sorts, State,
};
use dcgen_prolog::predicates::{Feature, describe, name_has};
use dcgen_prolog::term::{Symbol, Symbols, Terms, Value};

pub(super) struct Vocabulary {
    pub sorts: Sorts,
    glue: FxHashSet<String>,
    /// Whether goals compute numbers, which are then glue.
    has_arithmetic: bool,
    /// Whether some goal takes apart terms of any functor. If none does, all that is inside a rigid
    /// term stays as it is, glue too.
    pub opens_any_term: bool,
    /// A binder that some rule has with no use of its variable, and that rule. What such a function is
    /// applied to vanishes, so the assumption does not hold.
    pub vacuous: Option<(Symbol, RuleId)>,
    /// The predicates that turn a term of the form's sort into another, such as a beta reducer.
    pub normalisers: Vec<Symbol>,
}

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
        let (modes, mut uses) =
            (grammar.modes(Direction::Parse), FxHashMap::<&str, Uses>::default());
        let mut by_predicate: FxHashMap<Predicate, Vec<ModeId>> = FxHashMap::default();
        modes
            .reached()
            .iter()
            .for_each(|&it| by_predicate.entry(modes.predicate(it)).or_default().push(it));
        let (mut has_arithmetic, mut opens_any_term) = (false, false);
        let is_own = |&(id, rule): &(RuleId, &Rule)| {
            grammar.analysis.is_reachable(rule.predicate) && !grammar.is_library(id)
        };
        for (id, rule) in grammar.rules.iter().filter(is_own) {
            let (terms, predicate) = (&rule.terms, rule.predicate);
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
        let (mut bound, mut binders, mut unused) = (Vec::new(), FxHashSet::default(), Vec::new());
        for (id, Rule { terms, predicate, .. }) in grammar.rules.iter().filter(is_own) {
            let name = |term: Value| term.symbol().map_or("", |it| grammar.symbols.text(it));
            for &term in terms
                .cells()
                .iter()
                .filter(|it| it.arity() == 2 && it.symbol() != Some(Symbol::CONS))
            {
                let first = terms.arg(term, 0);
                let is_bound = first.is_constant()
                    && is_glue(name(term))
                    && terms.subterms(terms.arg(term, 1)).skip(1).any(|it| it == first);
                if let Some(symbol) = term
                    .symbol()
                    .filter(|_| first.is_var() && predicate.is_phrase && is_glue(name(term)))
                {
                    let uses = grammar.rules[id]
                        .items()
                        .map(|it| it.1)
                        .chain([terms.root(0)])
                        .flat_map(|it| terms.variables(it));
                    binders.extend(terms.contains(terms.arg(term, 1), first).then_some(symbol));
                    unused.extend(
                        (uses.filter(|&it| it == first).count() == 1).then_some((symbol, id)),
                    );
                }
                bound.extend(is_bound.then(|| name(first)));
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
        let vacuous =
            unused.into_iter().find(|it| binders.contains(&it.0) && !normalisers.is_empty());
        Vocabulary { normalisers, vacuous, sorts, glue, has_arithmetic, opens_any_term }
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
        let (predicate, patterns) = (modes.predicate(mode), modes.patterns(mode));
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
