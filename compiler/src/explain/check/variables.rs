//! Variables that occur only once.

use std::sync::Arc;

use dcgen_syntax::{Shape, Span};

use crate::budget;
use crate::explain::diagnostic::{Code, Diagnostic};
use crate::grammar::{ClassId, Grammar, ItemKind, Rule, RuleId};
use dcgen_prolog::common::text::nearest;

pub(super) fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    // The entries of a class have their variables in the same places, so one of them can clear all.
    let suspects = (0..grammar.outline.classes.len())
        .map(ClassId::new)
        .filter(|&class| {
            variables(&grammar.rules[grammar.lexicon.first_of(class).rule])
                .iter()
                .any(|it| it.uses == 1)
        })
        .map(|class| grammar.lexicon.of_class(class));
    let rules = grammar
        .ordinary_rules()
        .map(|(id, _)| id)
        .chain(suspects.flatten().map(|entry| entry.rule));
    let is_grammar =
        |rule: &Rule| rule.predicate.is_phrase || grammar.analysis.is_reachable(rule.predicate);
    let rules = Vec::from_iter(rules.filter(|&id| is_grammar(&grammar.rules[id])));
    // Each alternative of a clause is a rule, and all have the clause's variables.
    let of_one_clause = |&one: &RuleId, &other: &RuleId| {
        Arc::ptr_eq(&grammar.rules[one].clause, &grammar.rules[other].clause)
    };
    rules
        .chunk_by(of_one_clause)
        .flat_map(|alternatives| singletons(grammar, alternatives))
        .collect()
}

#[derive(Clone, Copy, Default)]
struct Variable<'a> {
    name: &'a str,
    span: Span,
    uses: usize,
}

fn variables(rule: &Rule) -> Vec<Variable<'_>> {
    let mut variables = vec![Variable::default(); rule.variable_roots().len()];
    for term in rule
        .clause
        .term()
        .into_iter()
        .filter(|_| !rule.variable_roots().is_empty())
        .flat_map(|term| term.subterms())
    {
        if let Shape::Var { index, name } = term.shape() {
            let variable = &mut variables[index as usize];
            *variable = Variable { name, span: term.span(), uses: variable.uses + 1 };
        }
    }
    variables
}

fn singletons(grammar: &Grammar, alternatives: &[RuleId]) -> Vec<Diagnostic> {
    let id = alternatives[0];
    let variables = variables(&grammar.rules[id]);
    let report = |&Variable { name, span, .. }: &Variable<'_>| {
        let location = grammar.locate(id, span)?;
        let mut items = alternatives.iter().flat_map(|&it| &grammar.rules[it].body);
        if items.any(|item| item.kind == ItemKind::Word && item.span == span) {
            let message = format!("`{name}` is a variable, so any word would do here");
            let warning = Diagnostic::new(Code::SingletonVariable, location, message)
                .with_label("matches any word, and cannot be generated")
                .with_help(format!("a word with a capital goes in quotes: `'{name}'`"))
                .with_fix(format!("Change to the word `'{name}'`"), location, format!("'{name}'"));
            return Some(warning.with_fix(
                format!("Change to `_{name}`"),
                location,
                format!("_{name}"),
            ));
        }
        let mut warning = Diagnostic::new(
            Code::SingletonVariable,
            location,
            format!("`{name}` occurs only once in this rule"),
        )
        .with_label("matches anything, and passes nothing on")
        .with_help(format!("if that is meant, write `_{name}`"));
        if let Some(near) = nearest(name, variables.iter().map(|other| other.name))
            .filter(|near| near.len() > 1 && !near.starts_with('_'))
        {
            warning = warning.with_help(format!("did you mean `{near}`?")).with_fix(
                format!("Change to `{near}`"),
                location,
                near,
            );
        }
        Some(warning.with_fix(format!("Change to `_{name}`"), location, format!("_{name}")))
    };
    variables
        .iter()
        .filter(|it| it.uses == 1 && !it.name.starts_with('_'))
        .take(budget::MAX_SUGGESTIONS)
        .filter_map(report)
        .collect()
}
