//! Renaming, which refuses where it could change what the grammar says. Each error says why.

use std::collections::HashMap;

use dcgen_compiler::diagnostic;
use dcgen_compiler::grammar::{Grammar, ItemKind, Predicate};
use dcgen_compiler::term::{Kind, Terms};
use dcgen_syntax::{Token, tokens, write_atom};
use tower_lsp::lsp_types::*;

use super::navigation::{distinct, in_project, name_at, projects_with};
use crate::names::{Name, Occurrence, Role};
use crate::project::Context;

/// A call of one of these is no call of the grammar's own rules.
const CONTROL: [&str; 8] = ["call", "phrase", "not", "once", "ignore", "findall", "forall", "true"];

pub fn prepare(context: &Context, offset: u32) -> Option<Result<PrepareRenameResponse, String>> {
    let occurrence = name_at(context, offset)?;
    Some(
        check(context, &occurrence)
            .map(|()| PrepareRenameResponse::Range(context.range(occurrence.span))),
    )
}

pub fn rename(
    context: &Context,
    offset: u32,
    new_name: &str,
) -> Option<Result<WorkspaceEdit, String>> {
    let occurrence = name_at(context, offset)?;
    Some(check(context, &occurrence).and_then(|()| edit(context, occurrence.name, new_name)))
}

fn check(context: &Context, &Occurrence { name, span, .. }: &Occurrence<'_>) -> Result<(), String> {
    let (grammar, text) = (context.grammar(), name.text);
    let is_operator = name.arity > 0
        && grammar.program.dialect().is_operator(text)
        && !context.text()[span.end as usize..].starts_with('(');
    let is_defined =
        || in_project(&context.project, name).iter().any(|&(_, is_in_head)| is_in_head);
    Err(match name.role {
        Role::Variable(..) => return Ok(()),
        Role::Word => format!("`{text}` is a word of the sentences, and no name"),
        _ if is_operator => format!("`{text}` is an operator, and the new name would not be one"),
        Role::Category | Role::Predicate if !is_defined() => {
            format!("`{text}` is not defined in this grammar")
        }
        _ if may_be_passed(grammar, text) => {
            format!("`{text}` is also an argument, and dcgen cannot tell where a variable calls it")
        }
        _ => return Ok(()),
    })
}

/// Whether a name is defined, is passed to a goal, and the grammar calls something through a variable.
fn may_be_passed(grammar: &Grammar, name: &str) -> bool {
    let (symbols, rules) =
        (&grammar.symbols, || grammar.outline.rules.iter().map(|(_, rule)| rule));
    let own = || {
        grammar.ordinary_rules().filter(|&(id, _)| !grammar.is_library(id)).map(|(_, rule)| rule)
    };
    let calls = || {
        own().flat_map(|rule| {
            rule.items().filter(|it| it.0.kind != ItemKind::Word).map(move |it| (rule, it.1))
        })
    };
    let is_named = |term: dcgen_compiler::term::Value, name| {
        term.symbol().is_some_and(|it| symbols.text(it) == name)
    };
    rules().any(|rule| symbols.text(rule.predicate.symbol) == name)
        && calls().any(|(rule, goal)| {
            goal.is_var() || is_named(goal, "call") && rule.terms.arg(goal, 0).is_var()
        })
        && calls().any(|(rule, goal)| {
            !is_named(goal, "call")
                && rule.terms.subterms(goal).skip(1).any(|it| is_named(it, name))
        })
}

fn edit(context: &Context, name: Name<'_>, new_name: &str) -> Result<WorkspaceEdit, String> {
    let kinds: Vec<Token> = tokens(new_name).map(|(token, _)| token).collect();
    let written = match (name.role, &kinds[..]) {
        (Role::Variable(..), [Token::Variable]) if new_name != "_" => new_name.trim().into(),
        (Role::Variable(..), _) => {
            return Err(format!("`{new_name}` is no variable: it has to start with a capital"));
        }
        (_, []) => return Err("the new name is empty".to_owned()),
        (_, [Token::QuotedName]) => new_name.trim().into(),
        _ => write_atom(new_name.trim()),
    };
    let (text, projects) = (written.trim_matches('\''), projects_with(context, name));
    if matches!(name.role, Role::Category | Role::Predicate) && CONTROL.contains(&text) {
        return Err(format!("`{text}` is built into Prolog"));
    } else if text != name.text
        && projects.iter().any(|it| !in_project(it, Name { text, ..name }).is_empty())
    {
        return Err(format!("`{text}` is in use already, and renaming would merge the two"));
    }
    let found = projects.into_iter().flat_map(|project| {
        let places = in_project(project, name).into_iter().map(|(place, _)| place);
        let names = places.filter(|&place| is_spelling(project.grammar(), place) != Some(true));
        names.map(|place| project.location(place))
    });
    let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
    for Location { uri, range } in distinct(found) {
        changes.entry(uri).or_default().push(TextEdit::new(range, written.to_string()));
    }
    Ok(WorkspaceEdit::new(changes))
}

/// Whether a place is the word of a fact that has the same name as its meaning, as in `noun(cat, cat)`.
fn is_spelling(grammar: &Grammar, place: diagnostic::Location) -> Option<bool> {
    let (start, clause, _) = grammar.program.document(place.file).clause_at(place.span.start)?;
    let (fact, (name, arity)) = (clause.term()?, clause.term()?.functor()?);
    let index = fact.args().position(|arg| arg.span().shifted(start) == place.span)?;
    let predicate = Predicate {
        symbol: grammar.symbols.find(Kind::Name, name, arity as u16)?,
        is_phrase: false,
    };
    let copies = fact.subterms().filter(|term| term.shape() == fact.arg(index).shape()).count();
    Some(copies > 1 && grammar.analysis.is_word_argument(predicate, index))
}
