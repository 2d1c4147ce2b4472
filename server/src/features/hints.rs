//! Inlay hints and code lenses.

use dcgen_syntax::{FileId, PragmaKind, Span};
use rustc_hash::FxHashMap;
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::{commands, coverage};
use crate::project::Context;
use crate::sources::Sources;

pub fn inlays(context: &Context, span: Span) -> Vec<InlayHint> {
    if !context.project.settings.inlay_hints {
        return Vec::new();
    }
    let mut hints = heads(context, span);
    hints.extend(coverage::hints(context, span));
    hints
}

/// Marks the semantic head of each argument-filling rule that has a choice of daughters.
fn heads(context: &Context, span: Span) -> Vec<InlayHint> {
    let hints = context.in_file().heads(span).into_iter().map(|head| InlayHint {
        position: context.range(head.location.span).start,
        label: InlayHintLabel::String("head:".into()),
        tooltip: Some(InlayHintTooltip::String(head.message)),
        kind: Some(InlayHintKind::PARAMETER),
        padding_right: Some(true),
        padding_left: None,
        text_edits: None,
        data: None,
    });
    hints.collect()
}

pub fn has_lenses(sources: &Sources, file: FileId) -> bool {
    let mut own = sources.program.pragmas().filter(|it| it.0 == file);
    sources.settings.code_lens
        && own.any(|it| matches!(it.2.kind, PragmaKind::Example(_) | PragmaKind::Reject(_)))
}

/// The verdict on each example. A click runs the example again, and shows all that comes out.
pub fn lenses(context: &Context) -> Vec<CodeLens> {
    let verdicts = context.project.verdicts.current().iter();
    let verdicts = verdicts.filter(|it| it.location.file == context.file);
    let titles = FxHashMap::from_iter(
        verdicts.map(|it| (context.range(it.location.span).start.line, &it.title)),
    );
    let file = context.in_file();
    let examples = file.examples().filter(|_| context.project.settings.code_lens);
    let lenses = examples.map(|example| {
        let range = context.range(example.line);
        let argument =
            json!({ "uri": context.project.uri(context.file), "line": range.start.line });
        CodeLens {
            range,
            command: Some(Command::new(
                titles.get(&range.start.line).map_or("… running", |it| it).to_owned(),
                commands::EXAMPLES.into(),
                Some(vec![argument]),
            )),
            data: None,
        }
    });
    lenses.chain(coverage::lens(context)).collect()
}
