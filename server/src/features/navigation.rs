//! Definition, references and highlight.

use dcgen_compiler::diagnostic;
use dcgen_syntax::Shape;
use tower_lsp::lsp_types::*;

use crate::names::{self, Name, Occurrence, Role};
use crate::project::{Context, Project};

pub(super) fn name_at(context: &Context, offset: u32) -> Option<Occurrence<'_>> {
    names::at(&context.grammar().program, context.file, offset)
}

/// Each occurrence in a project, and whether it is in a head. Prolog calls a category by a
/// predicate with two more arguments.
pub(super) fn in_project(project: &Project, name: Name<'_>) -> Vec<(diagnostic::Location, bool)> {
    let program = &project.grammar().program;
    let all = |name| {
        let in_file = |file| {
            let found = names::all(program, file, name).into_iter();
            found.map(move |it| (diagnostic::Location { file, span: it.span }, it.is_in_head))
        };
        program.files().flat_map(in_file).collect::<Vec<_>>()
    };
    let mut found = all(name);
    if name.role == Role::Category {
        let calls = all(Name { role: Role::Predicate, arity: name.arity + 2, ..name });
        found.extend(calls.iter().filter(|_| calls.iter().all(|&(_, is_in_head)| !is_in_head)));
    }
    found
}

/// The request's project, and the other open ones that share with it a file that has the name.
pub(super) fn projects_with<'a>(context: &'a Context, name: Name<'_>) -> Vec<&'a Project> {
    let (own, program) = (&*context.project, &context.grammar().program);
    let shares_it = |other: &&Project| {
        let mut shared = program.files().filter(|&file| other.file_of(own.uri(file)).is_some());
        !matches!(name.role, Role::Variable(..))
            && shared.any(|file| !names::all(program, file, name).is_empty())
    };
    std::iter::once(own)
        .chain(context.others.iter().map(|other| &**other).filter(shares_it))
        .collect()
}

pub fn definition(context: &Context, offset: u32) -> Option<Vec<Location>> {
    let Some(Occurrence { name, .. }) = name_at(context, offset) else {
        return Some(vec![loaded_file(context, offset)?]);
    };
    let mut found = in_project(&context.project, name);
    match name.role {
        Role::Variable(..) => found.truncate(1),
        Role::Word => {}
        _ => found.retain(|&(_, is_in_head)| is_in_head),
    }
    Some(found.into_iter().map(|(place, _)| context.project.location(place)).collect())
}

/// The file that a directive names at the cursor.
fn loaded_file(context: &Context, offset: u32) -> Option<Location> {
    let program = &context.grammar().program;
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
    let found = projects_with(context, name).into_iter().flat_map(|project| {
        let found =
            in_project(project, name).into_iter().filter(|it| with_heads || !is_definition(it.1));
        found.map(|(place, _)| project.location(place))
    });
    Some(distinct(found))
}

pub(super) fn distinct(locations: impl Iterator<Item = Location>) -> Vec<Location> {
    let mut seen = rustc_hash::FxHashSet::default();
    let key = |it: &Location| (it.uri.clone(), it.range.start.line, it.range.start.character);
    locations.filter(|it| seen.insert(key(it))).collect()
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
