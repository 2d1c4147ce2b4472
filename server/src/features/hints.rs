//! Inlay hints and code lenses.

use dcgen_syntax::Span;
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::commands;
use crate::project::Context;

/// Marks the semantic head of each argument-filling rule that has a choice of daughters.
pub fn heads(context: &Context, span: Span) -> Vec<InlayHint> {
    let heads = context.project.settings.inlay_hints.then(|| context.in_file().heads(span));
    let hints = heads.into_iter().flatten().map(|head| InlayHint {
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

pub fn lenses(context: &Context) -> Vec<CodeLens> {
    let file = context.in_file();
    let examples = file.examples().filter(|_| context.project.settings.code_lens);
    let lenses = examples.map(|example| {
        let range = context.range(example.line);
        let argument =
            json!({ "uri": context.project.uri(context.file), "line": range.start.line });
        CodeLens {
            range,
            command: Some(Command::new(
                "▶ Run example".into(),
                commands::EXAMPLES.into(),
                Some(vec![argument]),
            )),
            data: None,
        }
    });
    lenses.collect()
}
