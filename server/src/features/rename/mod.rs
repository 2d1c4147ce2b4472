//! Renaming. It changes a name in all grammars that share it and keeps their sentences, or else it
//! refuses, with an error that says why.

mod built_in;
mod classes;
mod flow;
mod modes;
mod plan;
mod start;
mod strangers;
mod uses;

use dcgen_syntax::{PragmaKind, Shape, Token, read_term, tokens, write_atom};
use tower_lsp::lsp_types::{PrepareRenameResponse, WorkspaceEdit};

use super::edits::Edits;
use super::family::Family;
use super::navigation::name_at;
use crate::project::Context;
use dcgen_compiler::interface::names::{self, Name, Occurrence, Role};
use plan::Plan;

pub fn prepare(context: &Context, offset: u32) -> Option<Result<PrepareRenameResponse, String>> {
    let occurrence = name_at(context, offset)?;
    let checked = match occurrence.name.role {
        Role::Variable(..) => check_variable(context, occurrence.name),
        _ => name(context, &occurrence, None).map(drop),
    };
    Some(checked.map(|()| PrepareRenameResponse::Range(context.range(occurrence.span))))
}

pub fn rename(
    context: &Context,
    offset: u32,
    new_name: &str,
) -> Option<Result<WorkspaceEdit, String>> {
    let occurrence = name_at(context, offset)?;
    let edits = match occurrence.name.role {
        Role::Variable(..) => variable(context, occurrence.name, new_name.trim()),
        _ => NewName::read(context, new_name.trim())
            .and_then(|new| name(context, &occurrence, Some(&new))),
    };
    Some(edits.map(|edits| edits.finish(context.project.abilities)))
}

fn in_use(name: &str) -> String {
    format!("`{name}` is in use already, and renaming would merge the two")
}

fn check_variable(context: &Context, name: Name<'_>) -> Result<(), String> {
    let is_in_start = context.project.program.pragmas().any(|(file, offset, pragma)| {
        name.role == Role::Variable(file, offset) && matches!(pragma.kind, PragmaKind::Start(_))
    });
    if let Role::Variable(file, offset) = name.role
        && let Some((start, _, end)) = context.project.program.document(file).clause_at(offset)
        && tokens(&context.text()[start as usize..end as usize])
            .any(|it| it.0 == Token::QuasiQuotation)
    {
        return Err(format!("`{}` may also be in this clause's quasi quotation", name.text));
    }
    let is_mark =
        name.text.strip_prefix("LF").is_some_and(|it| it.bytes().all(|it| it.is_ascii_digit()));
    match is_in_start && is_mark {
        true => Err(format!("`{}` marks the logical form in a start goal", name.text)),
        false => Ok(()),
    }
}

fn variable(context: &Context, old: Name<'_>, text: &str) -> Result<Edits, String> {
    let all = |name| names::all(&context.project.program, context.file, name, &context.cancel);
    let new = Name { text, ..old };
    if text == "_" || tokens(text).map(|(token, _)| token).ne([Token::Variable]) {
        return Err(format!("`{text}` is no variable: it has to start with a capital"));
    } else if new != old && !all(new).is_empty() {
        return Err(in_use(text));
    }
    check_variable(context, old).and(check_variable(context, new))?;
    let mut edits = Edits::default();
    all(old)
        .iter()
        .for_each(|it| edits.add(&context.project, context.place(it.span), text.to_owned()));
    Ok(edits)
}

struct NewName {
    text: String,
    /// In quotes, unless it is sure to be one token wherever it stands.
    written: String,
}

impl NewName {
    fn read(context: &Context, typed: &str) -> Result<NewName, String> {
        let term = read_term(typed, context.project.program.dialect())
            .ok()
            .filter(|_| typed.starts_with('\''));
        let text = match term.as_ref().map(|tree| tree.root().shape()) {
            Some(Shape::Atom(text)) => text,
            _ => typed,
        };
        let written = write_atom(text);
        let written =
            match written.starts_with(|first: char| first == '\'' || first.is_alphabetic()) {
                true => written.into_owned(),
                false => format!("'{}'", written.replace('\\', "\\\\")),
            };
        match text {
            "" => Err("the new name is empty".to_owned()),
            "[]" | "[|]" | "{}" | "," | "|" => Err(format!("`{text}` is built into Prolog")),
            _ => Ok(NewName { text: text.to_owned(), written }),
        }
    }
}

/// With no new name, it only checks.
fn name(
    context: &Context,
    occurrence: &Occurrence<'_>,
    new: Option<&NewName>,
) -> Result<Edits, String> {
    let new = new.filter(|new| new.text != occurrence.name.text);
    let mut family = Family::of(context);
    loop {
        let members = family.members.clone();
        let plan = Plan { context, members: &members, occurrence, new };
        let sites = plan.sites()?;
        if sites.iter().any(|&site| plan.program(site).is_library(site.location.file)) {
            return Err(format!(
                "a library has `{}` too, and dcgen does not change it",
                occurrence.name.text
            ));
        }
        for site in &sites {
            family
                .add_loaders_of(members[site.member].sources.program.identity(site.location.file));
        }
        if let Some(gap) = &family.gap {
            return Err(format!("dcgen cannot find all grammars that have this name: {gap}"));
        } else if family.members.len() > members.len() {
            continue;
        }
        strangers::check(context, &family, occurrence.name)?;
        let mut edits = Edits::default();
        if let Some(new) = new {
            start::keeps_start(&plan, &sites, new)?;
            for &flow::Site { member, location } in context.while_wanted(&sites) {
                edits.add(&members[member].sources, location, new.written.clone());
            }
        }
        return Ok(edits);
    }
}
