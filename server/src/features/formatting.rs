//! Lays out a file, or the clauses that a range touches.

use dcgen_syntax::{Indentation, format_with};
use tower_lsp::lsp_types::{FormattingOptions, Range, TextEdit};

use crate::project::Reading;

pub fn edits(
    reading: &Reading,
    range: Option<Range>,
    options: &FormattingOptions,
) -> Vec<TextEdit> {
    let document = reading.sources.program.document(reading.file);
    let indentation = Indentation::of_editor(options.tab_size as usize, !options.insert_spaces);
    let edits = format_with(document, range.map(|it| reading.span(it)), indentation);
    edits.into_iter().map(|it| TextEdit::new(reading.range(it.span), it.text)).collect()
}
