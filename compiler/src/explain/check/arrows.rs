//! Grammar rules that were written with the wrong arrow, and so are no rules.

use crate::explain::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, Predicate, Rule, RuleId};
use dcgen_prolog::term::{Symbol, Terms};

pub(super) fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    let clauses = grammar.ordinary_rules().filter(|(_, rule)| !rule.predicate.is_phrase);
    clauses.filter_map(|(id, rule)| wrong_arrow(grammar, id, rule)).collect()
}

/// The report on a clause that would have defined a category, but for its arrow.
pub(super) fn meant_for(grammar: &Grammar, category: Predicate) -> Option<Diagnostic> {
    let own = Predicate { is_phrase: false, ..category };
    let is_headed = |rule: &Rule| {
        rule.predicate.symbol == Symbol::IF
            && rule.terms.arg(rule.head(), 0).symbol() == Some(own.symbol)
    };
    grammar.ordinary_rules().find_map(|(id, rule)| {
        if is_headed(rule) {
            return wrong_arrow(grammar, id, rule);
        }
        let is_meant = rule.predicate == own && has_words(rule);
        is_meant.then(|| report(grammar, id, Code::UndefinedCategory, no_rule(grammar, id)))?
    })
}

fn has_words(rule: &Rule) -> bool {
    rule.items().any(|(_, goal)| goal.symbol() == Some(Symbol::CONS))
}

fn no_rule(grammar: &Grammar, id: RuleId) -> String {
    let rule = &grammar.rules[id];
    let name = grammar.describe(Predicate { is_phrase: true, ..rule.predicate });
    let arrow = rule.clause.term().and_then(|it| it.functor()).map_or(":-", |it| it.0);
    format!("with `{arrow}` this is a Prolog clause, and no rule for `{name}`")
}

fn wrong_arrow(grammar: &Grammar, id: RuleId, rule: &Rule) -> Option<Diagnostic> {
    let category = Predicate { is_phrase: true, ..rule.predicate };
    if rule.predicate.symbol == Symbol::IF {
        report(
            grammar,
            id,
            Code::SyntaxError,
            "`->` makes no rule; a grammar rule has `-->`".into(),
        )
    } else if has_words(rule) && grammar.rules.defines(category) {
        report(grammar, id, Code::UnreachableRule, no_rule(grammar, id))
    } else {
        None
    }
}

fn report(grammar: &Grammar, id: RuleId, code: Code, message: String) -> Option<Diagnostic> {
    let arrow = grammar.locate(id, grammar.rules[id].clause.term()?.name_span())?;
    Some(Diagnostic::new(code, arrow, message).with_fix("Change to `-->`", arrow, "-->"))
}
