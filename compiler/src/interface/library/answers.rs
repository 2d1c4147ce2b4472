//! Answers as plain data. Each has one JSON form, which is that of the command line.

use dcgen_syntax::Program;
use serde_json::Value;

use super::Form;
use crate::interface::text::line_and_column;
use crate::interface::{self, Location, render};

/// Where something begins in a grammar's files. `Display` gives `FILE:LINE:COLUMN`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's path.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
}

impl Place {
    fn new(program: &Program, location: Location) -> Place {
        let (line, column) = line_and_column(program.text(location.file), location.span.start);
        Place { file: program.path(location.file).to_string_lossy().into_owned(), line, column }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A report of `dcgen check`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Such as `undefined-category`.
    pub code: &'static str,
    /// `error`, `warning`, `info` or `hint`.
    pub severity: &'static str,
    /// One line.
    pub message: String,
    /// Where it is.
    pub place: Place,
    /// What to do about it.
    pub help: Option<String>,
    json: Value,
}

impl Diagnostic {
    pub(super) fn new(program: &Program, own: interface::Diagnostic) -> Diagnostic {
        let (json, place) =
            (render::json(program, &own), Place::new(program, own.primary.location));
        Diagnostic {
            code: own.code.name(),
            severity: own.severity.name(),
            message: own.message,
            place,
            help: own.help,
            json,
        }
    }

    /// With its related places, notes and fixes.
    pub fn to_json(&self) -> String {
        self.json.to_string()
    }
}

/// Why a form has no sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WhyNot {
    /// One line.
    pub message: String,
    /// The part of the form that fails.
    pub part: String,
    /// The rules that bear on it, each with a remark.
    pub related: Vec<(Place, String)>,
    /// What to do about it.
    pub help: Option<String>,
    json: Value,
}

impl WhyNot {
    pub(super) fn new(program: &Program, form: &str, own: interface::WhyNot) -> WhyNot {
        let (json, part) = (
            own.json(form, &|it| render::location_json(program, it)),
            form[own.part.range()].to_owned(),
        );
        let related =
            own.labels.into_iter().map(|it| (Place::new(program, it.location), it.message));
        WhyNot { message: own.message, part, related: related.collect(), help: own.help, json }
    }

    /// The `why_not` of `dcgen generate --format json`.
    pub fn to_json(&self) -> String {
        self.json.to_string()
    }
}

/// A derivation, as a tree of the grammar's rules and words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tree {
    /// A rule's head as it is written, or a word.
    pub label: String,
    /// Where the rule is. A word has no place.
    pub place: Option<Place>,
    /// From left to right.
    pub children: Vec<Tree>,
}

impl Tree {
    pub(super) fn new(program: &Program, own: interface::Tree) -> Tree {
        Tree {
            label: own.label,
            place: own.location.map(|it| Place::new(program, it)),
            children: own.children.into_iter().map(|it| Tree::new(program, it)).collect(),
        }
    }
}

/// Why a sentence has no form.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NoParse {
    /// One line.
    pub message: String,
    /// The bytes of the sentence at which it fails.
    pub bytes: std::ops::Range<usize>,
}

/// The forms of a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parses {
    /// Each comes once.
    pub forms: Vec<Form>,
    /// Why forms may be missing.
    pub caveats: Vec<String>,
    /// Why there is none.
    pub failure: Option<NoParse>,
}

/// The words that can come next.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// Each leads to some whole sentence.
    pub words: Vec<String>,
    /// Why words may be missing.
    pub caveats: Vec<String>,
}

/// Pairs of a form and a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Samples {
    /// The shortest sentences come first.
    pub pairs: Vec<(Form, String)>,
    /// Why pairs may be missing.
    pub caveats: Vec<String>,
}
