//! Code actions: quick fixes, generating and parsing, and writing pragmas.

use dcgen_compiler::interface::text::{line_around, shorten};
use dcgen_compiler::interface::{Code, Diagnostic, Fix};
use dcgen_syntax::{LoadError, Shape, Span, read_term};
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::{commands, coverage, diagnostics, edits};
use crate::project::Context;
use crate::uris;

pub fn offer(context: &Context, span: Span, only: Option<&[CodeActionKind]>) -> CodeActionResponse {
    let (mut actions, file) = (quick_fixes(context, span), context.in_file());
    let rewrite = |fix| edit(context, &fix, CodeActionKind::REFACTOR_REWRITE);
    let (example, selection) = (file.example_at(span.start), context.text()[span.range()].trim());
    let selected_term = read_term(selection, context.grammar().program().dialect())
        .ok()
        .filter(|tree| !matches!(tree.root().functor(), Some(("-->" | ":-", _))));
    let selected_sentence =
        selected_term.as_ref().map_or(Some(selection), |tree| match tree.root().shape() {
            Shape::Str(sentence) => Some(sentence),
            _ => None,
        });
    let selected_sentence =
        selected_sentence.filter(|text| !text.is_empty() && !text.contains(['\n', '(', '%']));
    let written = selected_term
        .as_ref()
        .filter(|_| selected_sentence.is_none())
        .map(|_| selection)
        .or(example.as_ref().and_then(|it| it.form));
    if let Some(form) = written.map(str::to_owned).or_else(|| file.sample_form(span.start)) {
        actions.push(command(
            context,
            format!("Generate from logical form {}", shorten(&form, 50)),
            commands::GENERATE,
            ("form", &form),
        ));
        actions.extend(file.add_examples(&form, span.start).map(rewrite));
    }
    actions.extend(written.into_iter().flat_map(|form| file.preferences(form)).map(rewrite));
    if let Some(sentence) = selected_sentence.or(example.and_then(|it| it.sentence)) {
        actions.push(command(
            context,
            format!("Parse the sentence \"{}\"", shorten(sentence, 50)),
            commands::PARSE,
            ("sentence", sentence),
        ));
    }
    actions.extend(file.write_flow(span.start).map(rewrite));
    actions.extend(coverage::action(context, span.start));

    let is_wanted = |kind: &CodeActionKind| {
        only.is_none_or(|only| only.iter().any(|wanted| kind.as_str().starts_with(wanted.as_str())))
    };
    actions.retain(|action| is_wanted(action.kind.as_ref().unwrap_or(&CodeActionKind::EMPTY)));
    let has_literals = context.project.abilities.action_literals;
    actions
        .into_iter()
        .filter_map(
            |action| {
                if has_literals { Some(action.into()) } else { action.command.map(Into::into) }
            },
        )
        .collect()
}

fn command(context: &Context, title: String, name: &str, (key, value): (&str, &str)) -> CodeAction {
    let argument = json!({ "uri": context.project.uri(context.file), key: value });
    CodeAction {
        command: Some(Command::new(title.clone(), name.into(), Some(vec![argument]))),
        title,
        ..Default::default()
    }
}

fn edit(context: &Context, fix: &Fix, kind: CodeActionKind) -> CodeAction {
    CodeAction {
        title: fix.title.clone(),
        kind: Some(kind),
        edit: Some(edits::of_fix(&context.project, fix)),
        ..Default::default()
    }
}

/// Creates the file that a directive names, if the diagnostic is about its absence.
fn create_file(context: &Context, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let (program, place) = (&context.project.program, diagnostic.primary.location);
    let problem =
        program.load_problems().iter().find(|it| (it.file, it.span) == (place.file, place.span))?;
    if problem.error != Some(LoadError::NotFound) || !context.project.abilities.creates_files {
        return None;
    }
    // `.pl` is the extension that SWI-Prolog tries too.
    let has_extension = std::path::Path::new(&problem.name).extension().is_some();
    let name = format!("{}{}", problem.name, if has_extension { "" } else { ".pl" });
    let uri = uris::from_path(&program.path(place.file).parent()?.join(&name))?;
    let options = Some(CreateFileOptions { overwrite: None, ignore_if_exists: Some(true) });
    let create = ResourceOp::Create(CreateFile { uri, options, annotation_id: None });
    let changes = DocumentChanges::Operations(vec![DocumentChangeOperation::Op(create)]);
    Some(CodeAction {
        title: format!("Create the file {name}"),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostics::convert(&context.project, diagnostic)]),
        is_preferred: Some(true),
        edit: Some(WorkspaceEdit { document_changes: Some(changes), ..WorkspaceEdit::default() }),
        ..Default::default()
    })
}

/// The fixes of the diagnostics on the lines of a span. The start goal can be declared from anywhere.
fn quick_fixes(context: &Context, span: Span) -> Vec<CodeAction> {
    let lines =
        line_around(context.text(), span.start).cover(line_around(context.text(), span.end));
    let mut actions = Vec::new();
    for diagnostic in
        context.project.diagnostics().filter(|it| it.primary.location.file == context.file)
    {
        let place = diagnostic.primary.location.span;
        if place.start <= lines.end && lines.start <= place.end {
            actions.extend(create_file(context, diagnostic));
            actions.extend(diagnostic.fixes.iter().enumerate().map(|(index, fix)| CodeAction {
                diagnostics: Some(vec![diagnostics::convert(&context.project, diagnostic)]),
                is_preferred: Some(index == 0),
                ..edit(context, fix, CodeActionKind::QUICKFIX)
            }));
            actions.extend(
                context
                    .in_file()
                    .allow(diagnostic)
                    .map(|fix| edit(context, &fix, CodeActionKind::QUICKFIX)),
            );
        } else if diagnostic.code == Code::GuessedStart {
            actions.extend(
                diagnostic
                    .fixes
                    .iter()
                    .map(|fix| edit(context, fix, CodeActionKind::REFACTOR_REWRITE)),
            );
        }
    }
    actions
}
