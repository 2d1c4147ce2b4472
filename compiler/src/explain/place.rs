//! Places as a user counts them: by file, line and column.

use dcgen_syntax::Program;
use serde::{Deserialize, Serialize};

use dcgen_prolog::common::location::Location;

/// Where something begins in a grammar's files. `Display` gives `FILE:LINE:COLUMN`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "Stretch")]
#[non_exhaustive]
pub struct Place {
    /// The file's path.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    end: Point,
}

/// A place as JSON has it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stretch {
    pub file: String,
    pub start: Point,
    pub end: Point,
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Point {
    pub line: usize,
    pub column: usize,
}

impl Place {
    #[doc(hidden)]
    pub fn new(program: &Program, location: Location) -> Place {
        let document = program.document(location.file);
        let (line, column) = document.line_and_column(location.span.start);
        let (end_line, end_column) = document.line_and_column(location.span.end);
        Place {
            file: program.path(location.file).to_string_lossy().into_owned(),
            line,
            column,
            end: Point { line: end_line, column: end_column },
        }
    }
}

impl From<Place> for Stretch {
    fn from(Place { file, line, column, end }: Place) -> Stretch {
        Stretch { file, start: Point { line, column }, end }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}
