//! Lays out a file, or the clauses that a range touches.

use tower_lsp::lsp_types::{Range, TextEdit};

use crate::project::Context;

pub fn edits(context: &Context, range: Option<Range>) -> Option<Vec<TextEdit>> {
    let document = context.project.program.document(context.file);
    let edits = dcgen_syntax::format(document, range.map(|it| context.span(it)));
    Some(edits.into_iter().map(|it| TextEdit::new(context.range(it.span), it.text)).collect())
}
