//! Files that have the old name, though dcgen cannot see that they load the grammar.
//!
//! A program can load a file through an alias, from `initialization`, or in a clause's body, and
//! plunit finds its tests by their file's name. A rename cannot reach such a caller, and so refuses.

use std::path::Path;

use dcgen_compiler::interface::names::{Name, Role};
use dcgen_syntax::{FileId, Loader, Program, Shape, Span, Term};
use rustc_hash::FxHashSet;

use super::plan::mentions;
use crate::features::family::Family;
use crate::features::navigation::in_program;
use crate::project::Context;
use crate::sources::Sources;

const LOADERS: [&str; 8] = [
    "consult",
    "reconsult",
    "ensure_loaded",
    "include",
    "use_module",
    "reexport",
    "load_files",
    "autoload",
];

/// A file outside the family stands in the way if it has the name and may load one of the family's
/// files, or if it calls the name and no program that it is part of defines that.
pub fn check(context: &Context, family: &Family<'_>, name: Name<'_>) -> Result<(), String> {
    let programs = family.members.iter().map(|member| &member.sources.program);
    let known =
        FxHashSet::from_iter(programs.flat_map(|it| it.files().map(|file| it.identity(file))));
    let stems = FxHashSet::from_iter(known.iter().filter_map(|path| path.file_stem()?.to_str()));
    for (identity, path) in context.while_wanted(family.graph().files()) {
        let has_name = || context.inputs.read(path).is_ok_and(|text| mentions(&text, name.text));
        if known.contains(identity) || !has_name() {
            continue;
        }
        let Ok(sources) = Sources::read(path, &context.inputs, None) else { continue };
        let program = &sources.program;
        let is_defined = || {
            let roots = family.graph().roots_over(identity).into_iter();
            let mut others =
                roots.filter_map(|root| Sources::read(root, &context.inputs, None).ok());
            defines(context, program, name) || others.any(|it| defines(context, &it.program, name))
        };
        let found = if may_load(program, &stems) {
            find(program, |term| term.functor().is_some_and(|it| it.0 == name.text))
        } else {
            find_call(program, name).filter(|_| !is_defined())
        };
        if let Some(span) = found {
            let line =
                sources.abilities.encoding.position(sources.rope(FileId(0)), span.start).line + 1;
            return Err(format!(
                "line {line} of {} has `{}` too, and dcgen cannot tell whether that file loads this grammar",
                path.file_name().unwrap_or_default().display(),
                name.text
            ));
        }
    }
    Ok(())
}

/// All terms of the first file, each with the offset of its span.
fn terms(program: &Program) -> impl Iterator<Item = (u32, Term<'_>)> {
    program.document(FileId(0)).clauses().flat_map(|(offset, clause)| {
        clause.written().into_iter().flat_map(Term::subterms).map(move |term| (offset, term))
    })
}

fn find(program: &Program, is_wanted: impl Fn(Term<'_>) -> bool) -> Option<Span> {
    terms(program).find(|it| is_wanted(it.1)).map(|(offset, term)| term.span().shifted(offset))
}

/// The first call of a name. In `english:noun(owl).` it is no call, but the head of another module's clause.
fn find_call(program: &Program, name: Name<'_>) -> Option<Span> {
    program.document(FileId(0)).clauses().find_map(|(offset, clause)| {
        let whole = clause.written()?;
        let head =
            if matches!(whole.functor(), Some((":-" | "-->", 2))) { whole.arg(0) } else { whole };
        let foreign_head = (head.functor() == Some((":", 2))).then(|| head.arg(1).span());
        let mut terms = whole.subterms().filter(|term| Some(term.span()) != foreign_head);
        terms.find(|&term| is_call(term, name)).map(|term| term.span().shifted(offset))
    })
}

/// Whether a goal that the reader has not followed loads a file with one of these names.
fn may_load(program: &Program, stems: &FxHashSet<&str>) -> bool {
    let is_followed = |span: Span| {
        program.loads().iter().any(|it| it.from == FileId(0) && it.span.touches(span.start))
    };
    let is_loader =
        |term: Term<'_>| matches!(term.functor(), Some((name, 1 | 2)) if LOADERS.contains(&name));
    terms(program).filter(|it| is_loader(it.1)).any(|(offset, goal)| {
        goal.arg(0).subterms().any(|term| {
            let (Shape::Atom(path) | Shape::Str(path)) = term.shape() else { return false };
            let stem = Path::new(path).file_stem().and_then(|it| it.to_str());
            stem.is_some_and(|it| stems.contains(it)) && !is_followed(term.span().shifted(offset))
        })
    })
}

/// A category is also called as a predicate with two more arguments.
fn is_call(term: Term<'_>, name: Name<'_>) -> bool {
    let Some((_, arity)) = term.functor().filter(|it| it.0 == name.text) else { return false };
    match name.role {
        Role::Category => arity == name.arity || arity == name.arity + 2,
        Role::Predicate => arity == name.arity,
        _ => false,
    }
}

fn defines(context: &Context, program: &Program, name: Name<'_>) -> bool {
    let has_head = |role| {
        let uses = in_program(program, Name { role, ..name }, &context.cancel);
        uses.iter().any(|&(_, is_in_head)| is_in_head)
    };
    has_head(Role::Category) || has_head(Role::Predicate)
}
