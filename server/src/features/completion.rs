//! Completion.

use std::collections::BTreeSet;

use dcgen_compiler::interface::text::line_around;
use dcgen_compiler::interface::{Candidate, CandidateKind};
use dcgen_syntax::write_atom;
use tower_lsp::lsp_types::*;

use crate::project::Context;

const MAX_FILES: usize = 200;

pub fn complete(context: &Context, offset: u32) -> Option<CompletionResponse> {
    let mut found = context.in_file().completions(offset)?;
    // Clients keep asking while their menu is open, and so it would stay open after a whole term.
    let before =
        &context.text()[line_around(context.text(), offset).start as usize..offset as usize];
    if found.path.is_none()
        && !before.trim_start().starts_with("%@")
        && found.span.start == offset
        && before.ends_with(['.', '-', ')', ']', '}'])
        && !before.ends_with(":-")
    {
        return None;
    }
    if let Some(path) = &found.path {
        let is_quoted = context.text()[..found.span.start as usize].ends_with('\'');
        found.candidates.extend(files(context, path, is_quoted).into_iter().flatten());
    }
    let (range, snippets) = (context.range(found.span), context.project.abilities.snippets);
    let is_quoted = context.text()[found.span.range()].starts_with('\'');
    let items =
        found.candidates.into_iter().map(|it| item(it, range, snippets, is_quoted)).collect();
    Some(CompletionResponse::List(CompletionList { is_incomplete: true, items }))
}

/// The grammars and folders whose paths, from the file's folder, begin with a text.
fn files(context: &Context, path: &str, is_quoted: bool) -> Option<Vec<Candidate>> {
    let (own, (folder, start)) = (
        context.project.program.path(context.file),
        path.split_at(path.rfind('/').map_or(0, |at| at + 1)),
    );
    let entries = std::fs::read_dir(own.parent()?.join(folder)).ok()?.flatten();
    let names = context.while_wanted(entries).filter(|it| it.path() != own).filter_map(|entry| {
        let name = entry
            .file_name()
            .into_string()
            .ok()
            .filter(|it| it.starts_with(start) && !it.starts_with('.'))?;
        match name.rsplit_once('.') {
            _ if entry.path().is_dir() => Some(format!("{folder}{name}/")),
            Some((stem, "pl")) => Some(format!("{folder}{stem}")),
            Some((_, "dcg" | "prolog")) => Some(format!("{folder}{name}")),
            _ => None,
        }
    });
    let written = names
        .map(|it| if is_quoted { it.replace('\'', "\\'") } else { write_atom(&it).into_owned() });
    let names = BTreeSet::from_iter(written).into_iter().take(MAX_FILES);
    Some(
        names
            .map(|name| Candidate {
                name,
                args: Vec::new(),
                kind: CandidateKind::File,
                detail: None,
            })
            .collect(),
    )
}

fn item(
    Candidate { name, args, kind, detail }: Candidate,
    range: Range,
    snippets: bool,
    is_quoted: bool,
) -> CompletionItem {
    let call = |name: &str, args: &[String]| {
        if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
    };
    let escape = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
    let stops: Vec<String> = args
        .iter()
        .enumerate()
        .map(|(index, arg)| format!("${{{}:{}}}", index + 1, escape(arg)))
        .collect();
    let arrow = if kind == CandidateKind::NewRule { " --> " } else { "" };
    CompletionItem {
        label: call(&name, &args),
        detail: detail.map(str::to_owned),
        kind: Some(match kind {
            CandidateKind::Keyword => CompletionItemKind::KEYWORD,
            CandidateKind::Constant => CompletionItemKind::CONSTANT,
            CandidateKind::Variable => CompletionItemKind::VARIABLE,
            CandidateKind::Word => CompletionItemKind::TEXT,
            CandidateKind::File => CompletionItemKind::FILE,
            CandidateKind::Category | CandidateKind::NewRule => CompletionItemKind::CLASS,
            CandidateKind::Predicate => CompletionItemKind::FUNCTION,
            CandidateKind::Functor => CompletionItemKind::ENUM_MEMBER,
        }),
        text_edit: Some(
            TextEdit::new(
                range,
                if snippets { call(&escape(&name), &stops) } else { call(&name, &args) } + arrow,
            )
            .into(),
        ),
        insert_text_format: snippets.then_some(InsertTextFormat::SNIPPET),
        filter_text: Some(if is_quoted { &name } else { name.trim_start_matches('\'') }.to_owned()),
        ..Default::default()
    }
}
