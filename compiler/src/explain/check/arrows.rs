//! Grammar rules that were written with the wrong arrow, and so are no rules.

use rustc_hash::FxHashMap;

use crate::explain::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, Predicate, Rule, RuleId};
use dcgen_prolog::term::{Symbol, Terms};

pub(super) fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    let clauses = grammar.ordinary_rules().filter(|(_, rule)| !rule.predicate.is_phrase);
    clauses.filter_map(|(id, rule)| wrong_arrow(grammar, id, rule)).collect()
}

/// For each name and arity, the report on a clause that would have defined that category, but for
/// its arrow.
pub(super) fn by_category(grammar: &Grammar) -> FxHashMap<Symbol, Diagnostic> {
    let mut reports = FxHashMap::default();
    for (id, rule) in grammar.ordinary_rules().filter(|(_, rule)| !rule.predicate.is_phrase) {
        let (head, found) = match rule.predicate.symbol {
            Symbol::IF => (rule.terms.arg(rule.head(), 0).symbol(), wrong_arrow(grammar, id, rule)),
            head if has_words(rule) => {
                (Some(head), report(grammar, id, Code::UndefinedCategory, no_rule(grammar, id)))
            }
            _ => continue,
        };
        if let Some((head, found)) = head.zip(found) {
            reports.entry(head).or_insert(found);
        }
    }
    reports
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
