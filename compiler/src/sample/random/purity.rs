//! Tells when a run that has solved all its goals is itself Prolog's parse of its words.
//!
//! That is so in a pure grammar. It is also so where the only cuts are inside tests such as
//! `\+ memberchk(Name, Scope)`, because the machine runs those on the values that Prolog has there.

use crate::grammar::{Grammar, ItemKind, Nature, RuleId, State, is_negation};
use dcgen_prolog::term::{Terms, Value};

pub fn is_pure_but_for_tests(grammar: &Grammar) -> bool {
    let meaning = grammar.meaning();
    if meaning.is_pure {
        return true;
    }
    let Some(start) = grammar.starts.first() else { return false };
    let has_effects = grammar.analysis.all_natures().has(Nature::Effect);
    if has_effects || grammar.is_printer() || !meaning.delayed.is_empty() {
        return false;
    }
    let called = grammar.below(start.predicate);
    called.iter().flat_map(|&it| grammar.rules.of(it)).all(|&rule| is_logical(grammar, rule))
}

/// Without regard to the rules that it calls.
fn is_logical(grammar: &Grammar, id: RuleId) -> bool {
    let rule = &grammar.rules[id];
    let mut items = rule.items().enumerate();
    rule.guards.is_empty()
        && items.all(|(index, (item, term))| match item.kind.predicate(term) {
            None => item.kind == ItemKind::Word,
            Some(callee) if grammar.rules.defines(callee) => true,
            Some(callee) if callee.is_phrase => false,
            Some(_) => {
                grammar.natures(&rule.terms, &grammar.symbols, term) == Default::default()
                    || is_exact_test(grammar, id, index, term)
            }
        })
}

fn is_exact_test(grammar: &Grammar, rule: RuleId, index: usize, goal: Value) -> bool {
    let name = goal.symbol().map_or("", |symbol| grammar.symbols.text(symbol));
    let modes = grammar.modes(grammar.meaning().direction);
    let is_as_in_prolog = |variable| match modes.state(rule, variable, index) {
        State::Ground => true,
        // The machine gets a new variable in its place, if the goal has a template of its own.
        State::Free => is_negation(name, goal.arity()) && !grammar.is_library(rule),
        State::Unknown => false,
    };
    Nature::of(name, goal.arity()) == Nature::Test
        && grammar.rules[rule].terms.variables(goal).all(is_as_in_prolog)
}
