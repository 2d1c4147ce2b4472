//! Inlay hints and code lenses.

use dcgen_compiler::paper::grammar::Origin;
use dcgen_compiler::paper::normal::RuleKind;
use dcgen_syntax::Span;
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::{commands, cursor};
use crate::project::Context;

/// Marks the semantic head of each argument-filling rule that has a choice of daughters.
pub fn heads(context: &Context, span: Span) -> Vec<InlayHint> {
    let grammar = context.grammar();
    let rules =
        context.project.normal().rules.iter().filter(|_| context.project.settings.inlay_hints);
    let mut hints: Vec<InlayHint> = Vec::new();
    for rule in
        rules.filter(|rule| rule.kind == RuleKind::ArgumentFilling && !rule.flow.sources.is_empty())
    {
        let head =
            rule.flow.target.and_then(|item| Origin { rule: rule.rule, item }.location(grammar));
        let Some(head) =
            head.filter(|head| head.file == context.file && span.touches(head.span.start))
        else {
            continue;
        };
        hints.push(InlayHint {
            position: context.range(head.span).start,
            label: InlayHintLabel::String("head:".into()),
            tooltip: Some(InlayHintTooltip::String(rule.pragma(grammar))),
            kind: Some(InlayHintKind::PARAMETER),
            padding_right: Some(true),
            padding_left: None,
            text_edits: None,
            data: None,
        });
    }
    hints.sort_by_key(|hint| hint.position);
    hints.dedup_by_key(|hint| hint.position);
    hints
}

pub fn lenses(context: &Context) -> Vec<CodeLens> {
    let examples = cursor::examples(context).filter(|_| context.project.settings.code_lens);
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
