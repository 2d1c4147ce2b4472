//! Grammar rules that were written with the wrong arrow, and so are no rules.

use crate::explain::diagnostic::{Code, Diagnostic};
use crate::paper::grammar::{Grammar, Predicate, Rule, RuleId};
use crate::prolog::term::Symbol;

pub(super) fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    let clauses = grammar.ordinary_rules().filter(|(_, rule)| !rule.predicate.is_phrase);
    clauses.filter_map(|(id, rule)| wrong_arrow(grammar, id, rule)).collect()
}

fn wrong_arrow(grammar: &Grammar, id: RuleId, rule: &Rule) -> Option<Diagnostic> {
    let category = Predicate { is_phrase: true, ..rule.predicate };
    let has_words = || rule.items().any(|(_, goal)| goal.symbol() == Some(Symbol::CONS));
    let (code, message) = if rule.predicate.symbol == Symbol::IF {
        (Code::SyntaxError, "`->` makes no rule; a grammar rule has `-->`".to_owned())
    } else if has_words() && grammar.rules.defines(category) {
        let name = grammar.describe(category);
        (
            Code::UnreachableRule,
            format!("with `:-` this is a Prolog clause, and no rule for `{name}`"),
        )
    } else {
        return None;
    };
    let arrow = grammar.locate(id, rule.clause.term()?.name_span())?;
    Some(Diagnostic::new(code, arrow, message).with_fix("Change to `-->`", arrow, "-->"))
}
