//! Finds the goals that Prolog reaches too early, and so the direction that a grammar was written for.
//!
//! ```text
//! item(N) --> { N > 1 }, !, [many].
//! ```
//!
//! Parsing reaches the test with `N` free, and generating does not. So this is a printer's rule.
//! A rule that starts with `nonvar(N)` or `atom(N)` is none, if another rule reads `N` from the words.

use dcgen_syntax::Direction;
use rustc_hash::FxHashSet;

use super::modes::{ModeId, Pattern, Run, State};
use super::nature::{ELSE, called, is_negation};
use super::{Grammar, GuardKind, Item, ItemKind, Origin, Predicate, Rule, RuleId};
use dcgen_prolog::predicates::{Feature, Leaves, Needs, describe};
use dcgen_prolog::term::{Symbol, Terms, Value};

/// The likelier direction, and a place that speaks for a printer.
pub(super) fn guess(grammar: &Grammar) -> (Direction, Option<Origin>) {
    let (mut for_printer, mut for_parser, mut has_switch) = (Vec::new(), 0, false);
    let readers = Readers::new(grammar);
    for (id, rule) in own_rules(grammar) {
        match readers.other_half(id, rule) {
            Some(Feature::InstantiationTest) => return (Direction::Parse, None),
            // What such a rule needs of the form says nothing, since parsing never gets past its test.
            Some(_) => continue,
            None => {}
        }
        for (item, goal) in goals(rule) {
            let origin = Origin { rule: id, item };
            let early = [Direction::Parse, Direction::Generate]
                .map(|it| early_variables(grammar, origin, goal, it));
            let is_in_form = |&variable: &Value| {
                let mut runs = grammar.modes(Direction::Generate).runs(id).iter();
                runs.any(|(_, run)| run.state(variable, item) == State::Ground)
            };
            for_printer
                .extend((early[1].is_empty() && early[0].iter().any(is_in_form)).then_some(origin));
            for_printer.extend(tests_type_of_form(grammar, origin, goal).then_some(origin));
            for_parser += usize::from(early[0].is_empty() && !early[1].is_empty());
            let name = goal.symbol().map_or("", |it| grammar.symbols.text(it));
            has_switch |= describe(name, goal.arity()).has(Feature::InstantiationTest)
                && rule.terms.variables(goal).any(|it| is_in_form(&it));
        }
        for_printer.extend(
            cuts_by_form(grammar, id, rule).then_some(Origin { rule: id, item: usize::MAX }),
        );
    }
    // A grammar that asks whether its form is bound, and has goals for parsing, is written for both.
    let is_printer = for_printer.len() > for_parser && !(has_switch && for_parser > 0);
    (if is_printer { Direction::Generate } else { Direction::Parse }, for_printer.first().copied())
}

/// The categories with which Prolog can read words that the grammar does not spell out.
struct Readers<'a> {
    grammar: &'a Grammar,
    categories: FxHashSet<Predicate>,
}

impl<'a> Readers<'a> {
    fn new(grammar: &'a Grammar) -> Readers<'a> {
        let mut readers = Readers { grammar, categories: FxHashSet::default() };
        loop {
            let rules = grammar.ordinary_rules();
            let new = rules.filter(|(_, rule)| !readers.categories.contains(&rule.predicate));
            let found = new.filter(|&(id, rule)| readers.reads(id, rule, |_| true));
            let found = Vec::from_iter(found.map(|(_, rule)| rule.predicate));
            if found.is_empty() {
                return readers;
            }
            readers.categories.extend(found);
        }
    }

    /// Whether parsing gets through a rule, and reads an open word in it or in a callee that counts.
    fn reads(&self, id: RuleId, rule: &Rule, counts: impl Fn(Predicate) -> bool) -> bool {
        let is_open = |(item, term): (Item, Value)| match item.kind.predicate(term) {
            Some(callee) => self.categories.contains(&callee) && counts(callee),
            None => item.kind == ItemKind::Word && term.is_var(),
        };
        let is_in_time = |(item, goal)| {
            early_variables(self.grammar, Origin { rule: id, item }, goal, Direction::Parse)
                .is_empty()
        };
        rule.items().any(is_open) && goals(rule).all(is_in_time)
    }

    /// The kind of test with which a rule picks one half of a category that works both ways. It tests
    /// an argument that parsing leaves free, and some rule reads that argument from the words.
    fn other_half(&self, id: RuleId, rule: &Rule) -> Option<Feature> {
        let grammar = self.grammar;
        let is_free = |variable, item| {
            let mut runs = grammar.modes(Direction::Parse).runs(id).iter();
            runs.any(|(_, run)| run.state(variable, item) == State::Free)
        };
        let (feature, tested) = goals(rule).find_map(|(item, goal)| {
            let description = describe(grammar.symbols.text(goal.symbol()?), goal.arity());
            let features = [Feature::InstantiationTest, Feature::TypeTest];
            let feature = features.into_iter().find(|&it| description.has(it))?;
            let tested = rule.terms.arg(goal, 0);
            (tested.is_var() && is_free(tested, item)).then_some((feature, tested))
        })?;
        let place = rule.terms.args(rule.head()).position(|it| rule.terms.contains(it, tested))?;
        let is_other_half = |&id: &RuleId| {
            let other = &grammar.outline.rules[id];
            let argument = other.terms.arg(other.head(), place);
            let is_general = argument.is_var()
                || argument.symbol() == Some(Symbol::CONS)
                || argument.symbol() == rule.terms.arg(rule.head(), place).symbol();
            // A printer's last rule often writes whatever is left as it is.
            let only_copies = other.items().all(|(item, term)| {
                item.kind == ItemKind::Word
                    || term.symbol().is_some_and(|it| {
                        let description = describe(grammar.symbols.text(it), term.arity());
                        description.has(Feature::Negation)
                            || description.has(Feature::InstantiationTest)
                    })
            });
            // A callee that leads back here may only print the parts of the argument.
            let stays_below = |callee| !grammar.below(callee).contains(&rule.predicate);
            is_general
                && !only_copies
                && !other.terms.is_ground(argument)
                && self.reads(id, other, stays_below)
        };
        grammar.outline.rules.of(rule.predicate).iter().any(is_other_half).then_some(feature)
    }
}

/// The negations that fail in both directions for want of a binding.
pub(super) fn premature_negations(grammar: &Grammar) -> Vec<Origin> {
    let mut found = Vec::new();
    for (id, rule) in own_rules(grammar) {
        for (item, goal) in goals(rule) {
            let name = goal.symbol().map_or("", |it| grammar.symbols.text(it));
            let origin = Origin { rule: id, item };
            let is_early = |direction| {
                let runs = grammar.modes(direction).runs(id);
                runs.iter().all(|(_, run)| !unbound_inputs(grammar, origin, goal, run).is_empty())
                    && !runs.is_empty()
            };
            let is_written = name != ELSE && is_negation(name, goal.arity());
            found.extend(
                (is_written && is_early(Direction::Parse) && is_early(Direction::Generate))
                    .then_some(origin),
            );
        }
    }
    found
}

fn own_rules(grammar: &Grammar) -> impl Iterator<Item = (RuleId, &Rule)> {
    let rules = grammar.ordinary_rules();
    rules.filter(|&(id, rule)| {
        grammar.analysis.is_reachable(rule.predicate) && !grammar.is_library(id)
    })
}

fn goals(rule: &Rule) -> impl Iterator<Item = (usize, Value)> {
    let items = rule.items().enumerate().filter(|(_, (item, _))| item.kind == ItemKind::Goal);
    items.map(|(index, (_, goal))| (index, goal))
}

fn early_variables(
    grammar: &Grammar,
    origin: Origin,
    goal: Value,
    direction: Direction,
) -> Vec<Value> {
    let runs = grammar.modes(direction).runs(origin.rule).iter();
    runs.flat_map(|(_, run)| unbound_inputs(grammar, origin, goal, run)).collect()
}

/// The free variables for which a goal raises an error, or fails whatever they are to be.
fn unbound_inputs(grammar: &Grammar, origin: Origin, goal: Value, run: &Run) -> Vec<Value> {
    let (rule, symbols) = (&grammar.rules[origin.rule], &grammar.symbols);
    let terms = &rule.terms;
    let name = |goal: Value| goal.symbol().map_or("", |it| symbols.text(it));
    let is_defined =
        |goal| ItemKind::Goal.predicate(goal).is_some_and(|it| grammar.rules.defines(it));
    let is_in = |variable, state| run.state(variable, origin.item) == state;
    let free =
        |term: Value| Vec::from_iter(terms.variables(term).filter(|&it| is_in(it, State::Free)));
    let free_sides =
        |goal: Value| Vec::from_iter(terms.args(goal).filter(|&it| is_in(it, State::Free)));
    let (arity, arg) = (goal.arity(), |index| terms.arg(goal, index));
    let description = describe(name(goal), arity);
    let mut inputs = match description.needs {
        _ if arity == 0 || is_defined(goal) => Vec::new(),
        Needs::Nothing if description.has(Feature::Negation) => match arg(0) {
            inner if name(inner) == "=" => free_sides(inner),
            inner
                if is_defined(inner)
                    && !terms.variables(inner).any(|it| is_in(it, State::Ground)) =>
            {
                free(inner)
            }
            _ => Vec::new(),
        },
        Needs::Nothing => Vec::new(),
        Needs::Bound => free_sides(goal),
        Needs::Ground(indices) => indices.iter().flat_map(|&index| free(arg(index))).collect(),
        Needs::InputsOfGoal(index) => {
            let is_result = |variable| arity > 2 && terms.contains(arg(2), variable);
            let inner = free(arg(index)).into_iter();
            inner.filter(|&it| terms.contains(rule.head(), it) && !is_result(it)).collect()
        }
        Needs::CharacterOrItsValue if arg(1).arity() == 1 && free(arg(1)).is_empty() => Vec::new(),
        Needs::CharacterOrItsValue => free(arg(0)),
        Needs::TermOrName => {
            let functor = terms.list_items(arg(1)).0.first().copied().unwrap_or(arg(1));
            if free(arg(1)).contains(&functor) { free(arg(0)) } else { Vec::new() }
        }
        Needs::EitherSide => {
            let lacks = |index| !free(arg(index)).is_empty();
            if (0..arity - 1).any(lacks) && lacks(arity - 1) { free(goal) } else { Vec::new() }
        }
    };
    // A variable that nothing else has is no input.
    let others =
        || rule.items().enumerate().filter(|&(it, _)| it != origin.item).map(|(_, it)| it.1);
    inputs.retain(|&variable| {
        others().chain([rule.head()]).any(|term| terms.contains(term, variable))
    });
    inputs
}

/// Whether a goal asks for a constant in a part of the form that parsing has given no more than a shape.
fn tests_type_of_form(grammar: &Grammar, Origin { rule: id, item }: Origin, goal: Value) -> bool {
    let (rule, symbols) = (&grammar.rules[id], &grammar.symbols);
    let is_test = |(name, arity): (Symbol, usize)| {
        let description = describe(symbols.text(name), arity);
        description.has(Feature::TypeTest) && description.leaves == Leaves::Ground
    };
    let is_shaped = |variable: Value| {
        let mut binders = rule.items().take(item).filter(|it| rule.terms.contains(it.1, variable));
        binders.all(|(_, it)| {
            let name = it.symbol().map_or("", |name| symbols.text(name));
            describe(name, it.arity()).has(Feature::Shapes)
        })
    };
    let state = |direction, variable, at| grammar.modes(direction).state(id, variable, at);
    called(&rule.terms, symbols, goal).into_iter().flatten().any(is_test)
        && rule.terms.variables(goal).any(|it| {
            is_shaped(it)
                && (state(Direction::Parse, it, 0), state(Direction::Parse, it, item))
                    == (State::Free, State::Unknown)
                && rule
                    .terms
                    .variables(rule.head())
                    .all(|it| state(Direction::Parse, it, 0) == State::Free)
        })
}

/// Whether a rule cuts off later ones before it has a word, on the strength of its head alone, and
/// only generation gives the head anything to test.
fn cuts_by_form(grammar: &Grammar, id: RuleId, rule: &Rule) -> bool {
    let cuts_at_once =
        rule.guards.first().is_some_and(|it| it.kind == GuardKind::Cut && it.at == 0);
    let is_last = grammar.outline.rules.of(rule.predicate).last() == Some(&id);
    let args = || rule.terms.args(rule.head());
    let is_tested =
        |&(arg, _): &(Value, &Pattern)| !arg.is_var() || args().filter(|&it| it == arg).count() > 1;
    let can_fail = |direction: Direction, mode: ModeId| {
        let modes = grammar.modes(direction);
        let mut tested = args().zip(modes.patterns(mode)).filter(is_tested);
        tested.any(|(_, pattern)| *pattern != Pattern::Leaf(State::Free))
    };
    let in_modes = |direction| {
        let modes = grammar.modes(direction);
        let own = modes.reached().iter().filter(move |&&it| modes.predicate(it) == rule.predicate);
        own.map(move |&mode| can_fail(direction, mode))
    };
    cuts_at_once
        && !is_last
        && in_modes(Direction::Parse).any(|it| !it)
        && in_modes(Direction::Generate).all(|it| it)
}
