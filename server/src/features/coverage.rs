//! Shows the rules that no example uses. That is no fault, so they get hints and one lens, and no
//! diagnostics.

use std::collections::BTreeSet;

use dcgen_compiler::interface::text::{counted, line_around};
use dcgen_compiler::interface::{Severity, UnusedClauses};
use dcgen_syntax::Span;
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::commands;
use crate::project::{Context, Project};

/// In a grammar with no examples, every rule would be marked.
pub fn marked(project: &Project) -> &[UnusedClauses] {
    let is_shown = project.settings.unused_rules && !project.verdicts.current().is_empty();
    if is_shown { project.unused.current() } else { &[] }
}

/// They stand at the ends of lines, where they move no text as they come and go.
pub fn hints(context: &Context, span: Span) -> impl Iterator<Item = InlayHint> {
    let own = marked(&context.project).iter().filter(|it| it.first.file == context.file);
    // A rule with a fault needs mending before it needs an example.
    let faults = context.project.diagnostics().filter(|it| it.severity <= Severity::Warning);
    let faults = faults.map(|it| it.primary.location).filter(|it| it.file == context.file);
    let faults = BTreeSet::from_iter(faults.map(|it| it.span.start));
    let sound =
        own.filter(move |it| faults.range(it.first.span.start..it.first.span.end).next().is_none());
    sound.filter_map(move |unused| {
        let line = line_around(context.text(), unused.first.span.end);
        let label = match unused.count {
            1 if unused.is_partly_used => "an alternative has no example".to_owned(),
            1 => "no example".to_owned(),
            count => format!("no example for these {count}"),
        };
        let tooltip = "No %@example that holds uses this. A code action here adds some that do.";
        span.touches(line.start).then(|| InlayHint {
            position: context.range(line).end,
            label: InlayHintLabel::String(label),
            tooltip: Some(InlayHintTooltip::String(tooltip.to_owned())),
            kind: None,
            padding_left: Some(true),
            padding_right: None,
            text_edits: None,
            data: None,
        })
    })
}

/// It shares the row of the last example's lens, and so moves no text either.
pub fn lens(context: &Context) -> Option<CodeLens> {
    let command = command(context, marked(&context.project))?;
    let last =
        context.in_file().examples().last().filter(|_| context.project.settings.code_lens)?;
    Some(CodeLens { range: context.range(last.line), command: Some(command), data: None })
}

/// It is offered on a pragma, and on a rule that is unused.
pub fn action(context: &Context, offset: u32) -> Option<CodeAction> {
    let unused = context.project.unused.current();
    let line = line_around(context.text(), offset);
    let is_on_line = |it: &UnusedClauses| {
        it.all.file == context.file
            && it.all.span.start <= line.end
            && line.start <= it.all.span.end
    };
    let is_pragma = context.text()[line.range()].trim_start().starts_with("%@");
    let command =
        command(context, unused).filter(|_| is_pragma || unused.iter().any(is_on_line))?;
    Some(CodeAction { title: command.title.clone(), command: Some(command), ..Default::default() })
}

/// Finding the examples can take a while, so it is left to a command.
fn command(context: &Context, unused: &[UnusedClauses]) -> Option<Command> {
    let count: usize = unused.iter().map(|it| it.count).sum();
    let title = format!("Add examples for {}", counted(count, "unused rule"));
    let argument = json!({ "uri": context.project.uri(context.file) });
    (count > 0).then(|| Command::new(title, commands::COVER.into(), Some(vec![argument])))
}
