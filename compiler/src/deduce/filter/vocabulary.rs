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
    Grammar, ItemKind, ModeId, Modes, Nature, Pattern, Predicate, Rule, RuleId, Sorts, State,
};
use dcgen_prolog::predicates::{Feature, describe, name_has};
use dcgen_prolog::term::{Packed, Symbol, Symbols, Terms, Value};

pub(in crate::deduce) struct Vocabulary {
    pub sorts: Sorts,
    glue: FxHashSet<String>,
    /// The glue that is rigid once it has arguments.
    labels: FxHashSet<String>,
    /// Whether goals compute numbers, which are then glue.
    pub has_arithmetic: bool,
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
    /// Whether it is matched against a term from elsewhere, as a constant or with arguments.
    is_matched: bool,
    is_matched_as_functor: bool,
}

/// What the rules do with each name.
struct Census<'a> {
    grammar: &'a Grammar,
    sorts: &'a Sorts,
    modes_of: FxHashMap<Predicate, Vec<ModeId>>,
    /// The items that call in each mode. One that builds its call has a variable there.
    callers: FxHashMap<ModeId, Vec<Written<'a>>>,
    uses: FxHashMap<&'a str, Uses>,
    has_arithmetic: bool,
    /// The predicates that take apart terms of any functor.
    openers: FxHashSet<Predicate>,
}

/// A term of a rule.
#[derive(Clone, Copy)]
struct Written<'a> {
    terms: &'a Packed,
    term: Value,
}

impl Written<'_> {
    /// Whether two terms have the same functors wherever both have any.
    fn may_unify(self, other: Written<'_>) -> bool {
        let mut pending = vec![(self.term, other.term)];
        while let Some((own, others)) = pending.pop() {
            if own.symbol().zip(others.symbol()).is_some_and(|(one, other)| one != other) {
                return false;
            }
            pending.extend(self.terms.args(own).zip(other.terms.args(others)));
        }
        true
    }
}

fn callers(grammar: &Grammar) -> FxHashMap<ModeId, Vec<Written<'_>>> {
    let modes = grammar.modes(Direction::Parse);
    let mut callers: FxHashMap<ModeId, Vec<Written<'_>>> = FxHashMap::default();
    for (id, rule) in grammar.outline.rules.iter() {
        for (_, run) in modes.runs(id) {
            for ((_, goal), callees) in rule.items().zip(&run.callees) {
                for &mode in callees.iter().filter(|&&mode| mode != Modes::START) {
                    let is_direct = goal.symbol() == Some(modes.predicate(mode).symbol);
                    let term = if is_direct { goal } else { Value::variable(0) };
                    callers.entry(mode).or_default().push(Written { terms: &rule.terms, term });
                }
            }
        }
    }
    callers
}

fn own_rules(grammar: &Grammar) -> impl Iterator<Item = (RuleId, &Rule)> {
    let rules = grammar.rules.iter();
    rules.filter(|&(id, rule)| {
        grammar.analysis.is_reachable(rule.predicate) && !grammar.is_library(id)
    })
}

impl<'a> Census<'a> {
    fn new(grammar: &'a Grammar, sorts: &'a Sorts) -> Census<'a> {
        let modes = grammar.modes(Direction::Parse);
        let mut modes_of: FxHashMap<Predicate, Vec<ModeId>> = FxHashMap::default();
        for &mode in modes.reached() {
            modes_of.entry(modes.predicate(mode)).or_default().push(mode);
        }
        let mut census = Census {
            grammar,
            sorts,
            modes_of,
            callers: callers(grammar),
            uses: FxHashMap::default(),
            has_arithmetic: false,
            openers: FxHashSet::default(),
        };
        for (id, rule) in own_rules(grammar) {
            for column in 0..rule.head().arity() {
                census.note_argument(rule, column, rule.terms.arg(rule.head(), column));
            }
            census.note_body(id, rule);
        }
        census
    }

    fn note(&mut self, term: Value, place: Place, is_matched: bool) {
        let Some(symbol) = term.symbol() else { return };
        let uses = self.uses.entry(self.grammar.symbols.text(symbol)).or_default();
        uses.is_in_several |= *uses.first.get_or_insert(place) != place;
        uses.is_matched |= is_matched;
        uses.is_matched_as_functor |= is_matched && term.arity() > 0;
    }

    /// Whether a rule that has some term in a column fits any call in a mode. The clauses of one
    /// predicate may serve different callers, with their results in different places.
    fn may_be_called(&self, rule: &Rule, mode: ModeId, column: usize, term: Value) -> bool {
        let Some(callers) = self.callers.get(&mode) else { return true };
        let own = |term| Written { terms: &rule.terms, term };
        callers.iter().any(|&call| {
            let argument = || Written { term: call.terms.arg(call.term, column), ..call };
            call.term.is_var()
                || call.may_unify(own(rule.head())) && argument().may_unify(own(term))
        })
    }

    /// Notes a term that is unified with an argument of a rule's head.
    fn note_argument(&mut self, rule: &Rule, column: usize, term: Value) {
        const FREE: &Pattern = &Pattern::Leaf(State::Free);
        let &Rule { ref terms, predicate, .. } = rule;
        let grammar = self.grammar;
        let is_word = |column| grammar.analysis.is_word_argument(predicate, column);
        if is_word(column) {
            return;
        }
        let is_in_form = |column| {
            self.sorts.argument(predicate, column).is_some_and(|it| self.sorts.is_in_form(it))
        };
        let meanings = (0..rule.head().arity()).filter(|&it| !is_word(it) && is_in_form(it));
        // A fact with one meaning can only test it, and cannot turn it into another.
        let can_convert = !rule.is_lexical()
            || predicate.is_phrase
            || meanings.count() > 1
            || terms.variables(rule.head()).next().is_some();
        let modes = grammar.modes(Direction::Parse);
        let mut pending = match self.modes_of.get(&predicate) {
            Some(own) => {
                let used = own.iter().filter(|&&mode| self.may_be_called(rule, mode, column, term));
                Vec::from_iter(used.map(|&mode| (term, &modes.patterns(mode)[column])))
            }
            // A predicate that only the machine calls has no modes.
            None => vec![(term, &Pattern::Leaf(State::Unknown))],
        };
        while let Some((term, pattern)) = pending.pop() {
            self.note(term, Place::Head(predicate, column), can_convert && pattern != FREE);
            match pattern {
                Pattern::Compound(symbol, parts) if term.symbol() == Some(*symbol) => {
                    pending.extend(terms.args(term).zip(parts))
                }
                Pattern::Compound(..) => pending.extend(terms.args(term).map(|arg| (arg, FREE))),
                leaf => pending.extend(terms.args(term).map(|arg| (arg, leaf))),
            }
        }
    }

    /// An equation at the start of a body, or a choice of them, is a part of the head that is written
    /// apart. Tells whether a goal is such.
    fn note_head_equations(&mut self, rule: &Rule, goal: Value) -> bool {
        let terms = &rule.terms;
        let mut equations = Vec::new();
        let mut pending = vec![goal];
        while let Some(branch) = pending.pop() {
            if branch.symbol() == Some(Symbol::OR) {
                pending.extend(terms.args(branch));
                continue;
            }
            let left = (branch.symbol() == Some(Symbol::EQUALS)).then(|| terms.arg(branch, 0));
            let column = terms.args(rule.head()).position(|arg| arg.is_var() && Some(arg) == left);
            let Some(column) = column else { return false };
            equations.push((column, terms.arg(branch, 1)));
        }
        for (column, term) in equations {
            self.note_argument(rule, column, term);
        }
        true
    }

    fn note_body(&mut self, id: RuleId, rule: &Rule) {
        let grammar = self.grammar;
        let terms = &rule.terms;
        let modes = grammar.modes(Direction::Parse);
        let text = |symbol| grammar.symbols.text(symbol);
        for (index, (item, goal)) in
            rule.items().enumerate().filter(|(_, it)| it.0.kind != ItemKind::Word)
        {
            let name = goal.symbol().map_or("", text);
            if index == 0 && item.kind == ItemKind::Goal && self.note_head_equations(rule, goal) {
                continue;
            }
            let is_free =
                |side: Value| side.is_var() && modes.state(id, side, index) == State::Free;
            let builds = item.kind == ItemKind::Goal
                && matches!(name, "=" | "=..")
                && terms.args(goal).any(is_free);
            self.has_arithmetic |= describe(name, goal.arity()).has(Feature::ComputesNumbers);
            let is_constructor = name == "=.." && goal.arity() == 2 && is_free(terms.arg(goal, 0));
            let mut names = terms.subterms(goal).filter_map(Value::symbol).map(text);
            if !is_constructor && names.any(|it| name_has(it, Feature::OpensAnyTerm)) {
                self.openers.insert(rule.predicate);
            }
            if Nature::of(name, goal.arity()) != Nature::Output {
                for part in terms.subterms(goal).skip(1) {
                    self.note(part, Place::Item(id, index), !builds);
                }
            }
        }
    }

    fn is_glue(&self, name: &str) -> bool {
        self.uses.get(name).is_some_and(|uses| uses.is_in_several && uses.is_matched)
    }

    /// The constants that glue binds, as the `x` of `lam(x, run(x))`. They are variables in all but name.
    fn bound_constants(&self) -> Vec<&'a str> {
        let grammar = self.grammar;
        let name = |term: Value| term.symbol().map_or("", |it| grammar.symbols.text(it));
        let mut bound = Vec::new();
        for (_, Rule { terms, .. }) in own_rules(grammar) {
            let pairs = terms
                .cells()
                .iter()
                .filter(|it| it.arity() == 2 && it.symbol() != Some(Symbol::CONS));
            for &term in pairs {
                let first = terms.arg(term, 0);
                let mut body = terms.subterms(terms.arg(term, 1)).skip(1);
                if first.is_constant() && self.is_glue(name(term)) && body.any(|it| it == first) {
                    bound.push(name(first));
                }
            }
        }
        bound
    }

    /// The glue that is only ever matched as a constant, such as the label in `[or:S]`. A functor of the
    /// same name is rigid, unless a goal that opens any term may hold it against that constant.
    fn labels(&self) -> FxHashSet<String> {
        let grammar = self.grammar;
        let opens_terms = |rule: &Rule| {
            let is_walker =
                grammar.analysis.recursion(rule.predicate).is_some() && !rule.predicate.is_phrase;
            self.openers.contains(&rule.predicate)
                || is_walker
                    && grammar.below(rule.predicate).iter().any(|it| self.openers.contains(it))
        };
        let rules = own_rules(grammar).filter(|(_, rule)| !rule.is_lexical() && opens_terms(rule));
        let near: FxHashSet<Predicate> =
            rules.flat_map(|(_, rule)| grammar.below(rule.predicate)).collect();
        let cells = own_rules(grammar)
            .filter(|(_, rule)| near.contains(&rule.predicate))
            .flat_map(|(_, rule)| rule.terms.cells());
        let compared: FxHashSet<&str> =
            cells.filter_map(|cell| Some(grammar.symbols.text(cell.symbol()?))).collect();
        let is_label = |(name, uses): &(&&str, &Uses)| {
            !uses.is_matched_as_functor && !compared.contains(**name)
        };
        self.uses.iter().filter(is_label).map(|(name, _)| (*name).to_owned()).collect()
    }
}

impl Vocabulary {
    pub fn new(grammar: &Grammar) -> Vocabulary {
        let sorts = grammar.sorts();
        let census = Census::new(grammar, &sorts);
        let always =
            [Symbol::NIL, Symbol::CONS].into_iter().chain(grammar.unordered.iter().copied());
        let always = Vec::from_iter(always.map(|it| grammar.symbols.text(it)));
        let matched = census.uses.keys().copied().filter(|name| census.is_glue(name));
        let glue = matched.chain(census.bound_constants()).chain(always.iter().copied());
        let glue = glue.map(str::to_owned).collect();
        let mut labels = census.labels();
        labels.retain(|name| !always.contains(&name.as_str()));
        let normalisers = normalisers(grammar, &sorts);
        Vocabulary {
            losing_rule: monotonicity::losing_rule(grammar, &sorts, &glue, &normalisers),
            keeps_glue: census.openers.is_empty() && grammar.unordered.is_empty(),
            has_arithmetic: census.has_arithmetic,
            rules_by_name: Mutex::default(),
            normalisers,
            sorts,
            glue,
            labels,
        }
    }

    /// The glue that could be a word, in the order of the alphabet.
    pub fn glue_constants(&self) -> Vec<&str> {
        let mut names = Vec::from_iter(self.labels.intersection(&self.glue).map(String::as_str));
        names.sort_unstable();
        names
    }

    pub fn is_glue(&self, symbols: &Symbols, symbol: Symbol) -> bool {
        let is_number = matches!(
            symbols.kind(symbol),
            dcgen_prolog::term::Kind::Integer | dcgen_prolog::term::Kind::Float
        );
        let name = symbols.text(symbol);
        let is_rigid_functor = symbols.arity(symbol) > 0 && self.labels.contains(name);
        self.has_arithmetic && is_number || self.glue.contains(name) && !is_rigid_functor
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
