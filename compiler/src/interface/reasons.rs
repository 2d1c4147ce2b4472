//! Answers that point into the grammar: its faults, and why a form has no sentence.
//!
//! The checks work with offsets, which are cheap to make and to move after an edit. Only what
//! reaches a user gets lines and columns, here.
#![warn(missing_docs)]

use dcgen_syntax::Program;
use serde::{Serialize, Serializer};

use super::json::Answer;
use crate::explain::place::Place;
use crate::explain::{diagnostic, why_not};
use dcgen_prolog::common::location::Label;

/// A report of `dcgen check`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Such as `undefined-category`.
    pub code: &'static str,
    /// `error`, `warning`, `info` or `hint`.
    pub severity: &'static str,
    /// One line.
    pub message: String,
    /// Where it is.
    #[serde(rename = "location")]
    pub place: Place,
    label: String,
    #[serde(serialize_with = "as_remarks")]
    related: Vec<(Place, String)>,
    notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    fixes: Vec<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct Fix {
    title: String,
    location: Place,
    replacement: String,
}

impl Diagnostic {
    #[doc(hidden)]
    pub fn new(program: &Program, found: &diagnostic::Diagnostic) -> Diagnostic {
        let fixes = found.fixes.iter().map(|fix| Fix {
            title: fix.title.clone(),
            location: Place::new(program, fix.location),
            replacement: fix.replacement.clone(),
        });
        Diagnostic {
            code: found.code.name(),
            severity: found.severity.name(),
            message: found.message.clone(),
            place: Place::new(program, found.primary.location),
            label: found.primary.message.clone(),
            related: placed(program, &found.related),
            notes: found.notes.clone(),
            help: found.help.clone(),
            fixes: fixes.collect(),
        }
    }

    /// With its related places, notes and fixes.
    pub fn to_json(&self) -> String {
        Answer::to_json(self)
    }
}

impl Answer for Diagnostic {}

/// Why a form has no sentence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct WhyNot {
    /// One line.
    pub message: String,
    /// The part of the form that fails.
    pub part: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The rules that bear on it, each with a remark.
    #[serde(serialize_with = "as_remarks")]
    pub related: Vec<(Place, String)>,
    /// The offsets of `part` and of `related`, for drawing them.
    #[serde(skip)]
    offsets: (dcgen_syntax::Span, Vec<Label>),
}

impl WhyNot {
    pub(super) fn new(program: &Program, form: &str, found: why_not::WhyNot) -> WhyNot {
        WhyNot {
            message: found.message,
            part: form[found.part.range()].to_owned(),
            help: found.help,
            related: placed(program, &found.labels),
            offsets: (found.part, found.labels),
        }
    }

    /// The `why_not` of `dcgen generate --format json`.
    pub fn to_json(&self) -> String {
        Answer::to_json(self)
    }

    /// The message and the help in one line.
    #[doc(hidden)]
    pub fn with_help(&self) -> String {
        self.as_found().with_help()
    }

    /// The form with its failing part underlined, and then the reason on the grammar's lines.
    #[doc(hidden)]
    pub fn draw(&self, program: &Program, form: &str, colour: bool) -> String {
        self.as_found().draw(program, form, colour)
    }

    fn as_found(&self) -> why_not::WhyNot {
        let (part, labels) = self.offsets.clone();
        why_not::WhyNot { message: self.message.clone(), part, labels, help: self.help.clone() }
    }
}

impl Answer for WhyNot {}

fn placed(program: &Program, labels: &[Label]) -> Vec<(Place, String)> {
    labels.iter().map(|it| (Place::new(program, it.location), it.message.clone())).collect()
}

fn as_remarks<S: Serializer>(related: &[(Place, String)], output: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Remark<'a> {
        message: &'a str,
        location: &'a Place,
    }
    output.collect_seq(related.iter().map(|(location, message)| Remark { message, location }))
}
