//! Finds the goals that Prolog reaches too early, and so the direction that a grammar was written for.
//!
//! ```text
//! item(N) --> { N > 1 }, !, [many].
//! ```
//!
//! Parsing reaches the test with `N` free, and generating does not. So this is a printer's rule.

use dcgen_syntax::Direction;

use super::modes::{ModeId, Pattern, Run, State};
use super::nature::{ELSE, called, is_negation};
use super::{Grammar, GuardKind, ItemKind, Origin, Rule, RuleId};
use dcgen_prolog::predicates::{Feature, Leaves, Needs, describe};
use dcgen_prolog::term::{Symbol, Terms, Value};

/// The likelier direction, and a place that speaks for a printer.
pub(super) fn guess(grammar: &Grammar) -> (Direction, Option<Origin>) {
    let (mut for_printer, mut for_parser, mut has_switch) = (Vec::new(), 0, false);
    for (id, rule) in own_rules(grammar) {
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
