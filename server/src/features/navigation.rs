//! Definition, references and highlight.

use dcgen_compiler::interface;
use dcgen_compiler::interface::Cancel;
use dcgen_syntax::{Program, Shape};
use tower_lsp::lsp_types::*;

use super::family::Family;
use crate::project::Context;
use dcgen_compiler::interface::names::{self, Name, Occurrence, Role};

pub(super) fn name_at(context: &Context, offset: u32) -> Option<Occurrence<'_>> {
    names::at(context.grammar().program(), context.file, offset)
}

/// Each occurrence in a program, and whether it is in a head. Prolog calls a category by a
/// predicate with two more arguments.
pub(super) fn in_program(
    program: &Program,
    name: Name<'_>,
    cancel: &Cancel,
) -> Vec<(interface::Location, bool)> {
    let all = |name| {
        let in_file = |file| {
            let found = names::all(program, file, name, cancel).into_iter();
            found.map(move |it| (interface::Location { file, span: it.span }, it.is_in_head))
        };
        program.files().flat_map(in_file).collect::<Vec<_>>()
    };
    let mut found = all(name);
    if name.role == Role::Category {
        let calls = all(Name { role: Role::Predicate, arity: name.arity + 2, ..name });
        found.extend(
            Some(calls)
                .filter(|it| it.iter().all(|&(_, is_in_head)| !is_in_head))
                .into_iter()
                .flatten(),
        );
    }
    found
}

pub fn definition(context: &Context, offset: u32) -> Option<Vec<Location>> {
    let Some(Occurrence { name, .. }) = name_at(context, offset) else {
        return Some(vec![loaded_file(context, offset)?]);
    };
    let mut found = in_program(&context.project.program, name, &context.cancel);
    match name.role {
        Role::Variable(..) => found.truncate(1),
        Role::Word => {}
        _ => found.retain(|&(_, is_in_head)| is_in_head),
    }
    Some(context.while_wanted(found).map(|(place, _)| context.project.location(place)).collect())
}

/// The file that a directive names at the cursor.
fn loaded_file(context: &Context, offset: u32) -> Option<Location> {
    let program = context.grammar().program();
    let (start, clause, _) = program.document(context.file).clause_at(offset)?;
    let name = clause.term()?.subterms().find_map(|term| match term.shape() {
        Shape::Atom(name) | Shape::Str(name) if term.span().touches(offset - start) => Some(name),
        _ => None,
    })?;
    let name = name.trim_start_matches(['.', '/']);
    let is_it =
        |path: &std::path::Path| path.ends_with(name) || path.with_extension("").ends_with(name);
    let file = program.files().find(|&file| is_it(program.path(file)))?;
    Some(Location::new(context.project.uri(file).clone(), Range::default()))
}

pub fn references(context: &Context, offset: u32, with_heads: bool) -> Option<Vec<Location>> {
    let name = name_at(context, offset)?.name;
    let is_definition =
        |is_in_head: bool| is_in_head && matches!(name.role, Role::Category | Role::Predicate);
    let (mut family, mut found, mut next) = (Family::of(context), Vec::new(), 0);
    while let Some(member) = family.members.get(next).cloned() {
        let places = in_program(&member.sources.program, name, &context.cancel);
        let wanted = context.while_wanted(&places).filter(|it| with_heads || !is_definition(it.1));
        found.extend(wanted.map(|&(place, _)| member.sources.location(place)));
        for (place, _) in places.iter().filter(|_| !matches!(name.role, Role::Variable(..))) {
            family.add_loaders_of(member.sources.program.identity(place.file));
        }
        next += 1;
    }
    let mut seen = rustc_hash::FxHashSet::default();
    let key = |it: &Location| (it.uri.clone(), it.range.start.line, it.range.start.character);
    Some(context.while_wanted(found).filter(|it| seen.insert(key(it))).collect())
}

pub fn highlights(context: &Context, offset: u32) -> Option<Vec<DocumentHighlight>> {
    let found = names::all(
        context.grammar().program(),
        context.file,
        name_at(context, offset)?.name,
        &context.cancel,
    );
    let kind = |it: &Occurrence<'_>| {
        if it.is_in_head { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }
    };
    Some(
        context
            .while_wanted(&found)
            .map(|it| DocumentHighlight { range: context.range(it.span), kind: Some(kind(it)) })
            .collect(),
    )
}
