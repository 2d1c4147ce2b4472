//! Definition, references, highlight and rename.

use std::collections::HashMap;

use dcgen_compiler::diagnostic;
use dcgen_syntax::{Token, tokens, write_atom};
use tower_lsp::lsp_types::*;

use crate::names::{self, Name, Occurrence, Role};
use crate::project::Context;

fn name_at(context: &Context, offset: u32) -> Option<Occurrence<'_>> {
    names::at(&context.grammar().program, context.file, offset)
}

/// Each occurrence in the program, and whether it is in a head.
fn everywhere(context: &Context, name: Name<'_>) -> Vec<(diagnostic::Location, bool)> {
    let program = &context.grammar().program;
    let in_file = |file| {
        names::all(program, file, name)
            .into_iter()
            .map(move |it| (diagnostic::Location { file, span: it.span }, it.is_in_head))
    };
    program.files().flat_map(in_file).collect()
}

pub fn definition(context: &Context, offset: u32) -> Option<Vec<Location>> {
    let name = name_at(context, offset)?.name;
    let mut found = everywhere(context, name);
    match name.role {
        Role::Variable(..) => found.truncate(1),
        Role::Word => {}
        _ => found.retain(|&(_, is_in_head)| is_in_head),
    }
    Some(found.into_iter().map(|(place, _)| context.project.location(place)).collect())
}

pub fn references(context: &Context, offset: u32, with_heads: bool) -> Option<Vec<Location>> {
    let name = name_at(context, offset)?.name;
    let is_definition =
        |is_in_head: bool| is_in_head && matches!(name.role, Role::Category | Role::Predicate);
    let found = everywhere(context, name)
        .into_iter()
        .filter(|&(_, is_in_head)| with_heads || !is_definition(is_in_head));
    Some(found.map(|(place, _)| context.project.location(place)).collect())
}

pub fn highlights(context: &Context, offset: u32) -> Option<Vec<DocumentHighlight>> {
    let found =
        names::all(&context.grammar().program, context.file, name_at(context, offset)?.name);
    let kind = |it: &Occurrence<'_>| {
        if it.is_in_head { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }
    };
    Some(
        found
            .iter()
            .map(|it| DocumentHighlight { range: context.range(it.span), kind: Some(kind(it)) })
            .collect(),
    )
}

/// An operator cannot be renamed, since the new name would not be one.
fn renamable(context: &Context, offset: u32) -> Option<Occurrence<'_>> {
    name_at(context, offset).filter(|it| it.name.arity == 0 || !is_infix(context, it))
}

fn is_infix(context: &Context, occurrence: &Occurrence<'_>) -> bool {
    context.grammar().program.dialect().is_operator(occurrence.name.text)
        && !context.text()[occurrence.span.end as usize..].starts_with('(')
}

pub fn prepare_rename(context: &Context, offset: u32) -> Option<PrepareRenameResponse> {
    Some(PrepareRenameResponse::Range(context.range(renamable(context, offset)?.span)))
}

/// The error says why the new name will not do.
pub fn rename(
    context: &Context,
    offset: u32,
    new_name: &str,
) -> Option<Result<WorkspaceEdit, String>> {
    let name = renamable(context, offset)?.name;
    let kinds: Vec<Token> = tokens(new_name).map(|(token, _)| token).collect();
    let written = match (name.role, &kinds[..]) {
        (Role::Variable(..), [Token::Variable]) if new_name != "_" => new_name.trim().into(),
        (Role::Variable(..), _) => {
            return Some(Err(format!(
                "`{new_name}` is no variable: it has to start with a capital"
            )));
        }
        (_, []) => return Some(Err("the new name is empty".to_owned())),
        (_, [Token::QuotedName]) => new_name.trim().into(),
        _ => write_atom(new_name.trim()),
    };
    let text = written.trim_matches('\'');
    if text != name.text && !everywhere(context, Name { text, ..name }).is_empty() {
        return Some(Err(format!("`{text}` is in use already, and renaming would merge the two")));
    }
    let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
    for (place, _) in everywhere(context, name) {
        changes
            .entry(context.project.uri(place.file).clone())
            .or_default()
            .push(TextEdit::new(context.project.range(place), written.to_string()));
    }
    Some(Ok(WorkspaceEdit::new(changes)))
}
