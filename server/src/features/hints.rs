//! Inlay hints and code lenses.

use dcgen_syntax::{FileId, PragmaKind, Span};
use rustc_hash::FxHashMap;
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::commands;
use crate::project::Context;
use crate::sources::Sources;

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
    lenses.collect()
}
