//! Places in a program's files.

use dcgen_syntax::{FileId, Program, Span};

use crate::common::text::printable;

/// A stretch of one of a program's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub location: Location,
    pub message: String,
}

/// `FILE:LINE:COLUMN`.
pub fn place(program: &Program, location: Location) -> String {
    let (line, column) = program.document(location.file).line_and_column(location.span.start);
    format!("{}:{line}:{column}", printable(&program.path(location.file).to_string_lossy()))
}
