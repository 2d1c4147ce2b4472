//! Code actions: quick fixes, generating and parsing, and writing pragmas.

use dcgen_compiler::common::text::shorten;
use dcgen_compiler::explain::diagnostic::{Code, Diagnostic, Fix, Severity};
use dcgen_compiler::paper::sample::Sampler;
use dcgen_syntax::{PragmaKind, Shape, Sink, Span, TreeBuilder, read_term, write_term};
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::edits::Edits;
use super::{commands, cursor, diagnostics};
use crate::project::Context;
use crate::text::{line_around, with_line_breaks_of};

/// Offering an action must be quick, so it generates with no more than this.
const MAX_NEW_EXAMPLES: usize = 10;
const STEPS: u64 = 200_000;

pub fn offer(context: &Context, span: Span, only: Option<&[CodeActionKind]>) -> CodeActionResponse {
    let mut actions = quick_fixes(context, span);
    let (example, selection) =
        (cursor::example_at(context, span.start), context.text()[span.range()].trim());
    let selected_term = read_term(selection, context.grammar().program.dialect())
        .ok()
        .filter(|tree| !matches!(tree.root().functor(), Some(("-->" | ":-", _))));
    let selected_sentence =
        selected_term.as_ref().map_or(Some(selection), |tree| match tree.root().shape() {
            Shape::Str(sentence) => Some(sentence),
            _ => None,
        });
    let selected_sentence =
        selected_sentence.filter(|text| !text.is_empty() && !text.contains(['\n', '(', '%']));
    let sample = || {
        Sampler::new(context.grammar(), context.cancel.clone())
            .smallest_through(*cursor::rules_at(context, span.start).first()?)
    };
    let written = selected_term
        .as_ref()
        .filter(|_| selected_sentence.is_none())
        .map(|_| selection)
        .or(example.as_ref().and_then(|it| it.form));
    if let Some(form) = written.map(str::to_owned).or_else(|| Some(sample()?.form)) {
        actions.push(command(
            context,
            format!("Generate from logical form {}", shorten(&form, 50)),
            commands::GENERATE,
            ("form", &form),
        ));
        actions.extend(add_examples(context, &form, span.start));
    }
    if let Some(sentence) = selected_sentence.or(example.and_then(|it| it.sentence)) {
        actions.push(command(
            context,
            format!("Parse the sentence \"{}\"", shorten(sentence, 50)),
            commands::PARSE,
            ("sentence", sentence),
        ));
    }
    actions.extend(write_flow(context, span.start));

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
    let mut edits = Edits::default();
    let file = context.project.program.text(fix.location.file);
    edits.add(&context.project, fix.location, with_line_breaks_of(file, &fix.replacement));
    CodeAction {
        title: fix.title.clone(),
        kind: Some(kind),
        edit: Some(edits.finish(context.project.abilities)),
        ..Default::default()
    }
}

fn insert(context: &Context, title: &str, offset: u32, replacement: String) -> CodeAction {
    edit(
        context,
        &Fix { title: title.into(), location: context.place(Span::at(offset)), replacement },
        CodeActionKind::REFACTOR_REWRITE,
    )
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
            actions.extend(diagnostic.fixes.iter().enumerate().map(|(index, fix)| CodeAction {
                diagnostics: Some(vec![diagnostics::convert(&context.project, diagnostic)]),
                is_preferred: Some(index == 0),
                ..edit(context, fix, CodeActionKind::QUICKFIX)
            }));
            actions.extend(allow(context, diagnostic));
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

/// Silences a warning for its clause.
fn allow(context: &Context, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let rule = *context
        .grammar()
        .rules_at(context.file, diagnostic.primary.location.span.start)
        .first()?;
    let start = context
        .grammar()
        .location(rule)
        .filter(|_| diagnostic.severity == Severity::Warning)?
        .span
        .start;
    let line = format!("%@allow {}", diagnostic.code.name());
    let gap = if line_around(context.text(), start).start == start { "" } else { "\n" };
    let (title, location) = (format!("Add `{line}`"), context.place(Span::at(start)));
    Some(edit(
        context,
        &Fix { title, location, replacement: format!("{gap}{line}\n") },
        CodeActionKind::QUICKFIX,
    ))
}

/// Adds a line for each sentence of the form that no example has yet, below the cursor's line or rule.
fn add_examples(context: &Context, form: &str, offset: u32) -> Option<CodeAction> {
    let (mut generator, dialect) = (context.generator(), context.grammar().program.dialect());
    generator.limits_mut().sentences = MAX_NEW_EXAMPLES;
    generator.limits_mut().steps = STEPS;
    let value = generator.read_form(form).ok()?;
    generator.generate(value);
    let form = write_term(read_term(form, dialect).ok()?.root(), dialect);
    let is_known = |sentence: &str| {
        cursor::examples(context)
            .any(|it| it.is_wanted && it.form.is_some() && it.sentence == Some(sentence))
    };
    let lines =
        generator.sentences().into_iter().filter(|sentence| !is_known(sentence)).map(|sentence| {
            let mut string = TreeBuilder::new();
            string.leaf(Shape::Str(&sentence));
            format!("\n%@example {} {form}", write_term(string.finish().root(), dialect))
        });
    let lines = Some(lines.collect::<String>()).filter(|lines| !lines.is_empty())?;
    let rule = cursor::rules_at(context, offset)
        .first()
        .and_then(|&rule| context.grammar().location(rule));
    Some(insert(
        context,
        "Add its sentences as examples",
        line_around(context.text(), rule.map_or(offset, |it| it.span.end)).end,
        lines,
    ))
}

fn write_flow(context: &Context, offset: u32) -> Option<CodeAction> {
    let (grammar, rule) = (context.grammar(), *cursor::rules_at(context, offset).first()?);
    let (line, start) = (
        context.project.normal().get(rule).filter(|_| !grammar.is_rewritten(rule))?.pragma(grammar),
        grammar.location(rule)?.span.start,
    );
    let (clause_start, _, end) = grammar.program.document(context.file).clause_at(start)?;
    let mut own = grammar
        .program
        .pragmas()
        .filter(|&(file, at, _)| file == context.file && (clause_start..end).contains(&at));
    let is_annotated = own.any(|(.., pragma)| matches!(pragma.kind, PragmaKind::Flow(_)));
    (!is_annotated).then(|| {
        insert(context, &format!("Write the inferred flow `{line}`"), start, line.clone() + "\n")
    })
}
