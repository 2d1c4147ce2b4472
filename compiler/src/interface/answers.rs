//! What comes back. Each answer is plain data, and its JSON is derived from its fields, in their order.
//!
//! Every answer has `notes`, which say what the search has left out. The library turns those that
//! are warnings into `caveats`, after the clauses that could not be read. The other front ends
//! report such clauses once, when they load the grammar, and leave `caveats` empty.
//!
//! Answers that hold forms are generic in them. The compiler writes a form as a `String` with the
//! grammar's operators, and the library reads that into a [`Form`].
#![warn(missing_docs)]

use std::ops::Range;

use serde::{Serialize, Serializer};
use serde_json::Value;

use super::form::Form;
use super::json::Answer;
use super::notes::Note;
use super::reasons::WhyNot;
use crate::explain::place::Place;
use crate::explain::show::{Step, Tree};

/// A number of derivations or of pairs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Count {
    /// The decimal digits, of which there may be any number.
    Exact(String),
    /// A limit stopped the counting. The caveats say which.
    Unknown,
}

impl Count {
    /// A number that a limit has cut short is no count.
    pub(super) fn new(number: impl ToString, notes: &[Note]) -> Count {
        if notes.iter().any(Note::is_limit) {
            return Count::Unknown;
        }
        Count::Exact(number.to_string())
    }

    /// The digits, if the count is known.
    pub fn digits(&self) -> Option<&str> {
        match self {
            Count::Exact(digits) => Some(digits),
            Count::Unknown => None,
        }
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Many readers of JSON keep numbers as floats, which would round a larger one.
        let fits_a_float = |number: &u64| *number < 1 << f64::MANTISSA_DIGITS;
        match self.digits().and_then(|it| it.parse().ok()).filter(fits_a_float) {
            Some(number) => serializer.serialize_u64(number),
            None => self.digits().serialize(serializer),
        }
    }
}

/// The sentences of a form.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Generated {
    /// The form in Prolog's syntax.
    pub form: String,
    /// In the same order on every run.
    pub sentences: Vec<String>,
    /// The score of each sentence, if the best were asked for. It is a logarithm, and higher is better.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scores: Option<Vec<f64>>,
    /// The number of derivations, if it was asked for in place of the sentences.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<Count>,
    /// The tree of each sentence, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trees: Option<Vec<Tree>>,
    /// Why there is no sentence, if that was asked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why_not: Option<WhyNot>,
    #[doc(hidden)]
    pub notes: Vec<Note>,
    /// The words of each sentence, if they were asked for. A text of characters has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub words: Option<Vec<Vec<String>>>,
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<Vec<Step>>,
    /// With the steps: what found the sentences and why, unless the tables did.
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub found_by: Option<String>,
    /// Why the form cannot be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// Why sentences may be missing.
    #[serde(skip)]
    pub caveats: Vec<String>,
}

impl Answer for Generated {
    fn replaced_by_count(&self) -> Option<&'static str> {
        self.count.as_ref().map(|_| "sentences")
    }
}

/// Why a sentence has no form.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct NoParse {
    /// One line.
    pub message: String,
    /// The bytes of the sentence at which it fails.
    #[serde(skip)]
    pub bytes: Range<usize>,
    /// The rule that fails, if one is to blame.
    #[serde(skip)]
    pub place: Option<Place>,
}

/// The forms of a sentence.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Parses<F = Form> {
    /// The sentence as it was given.
    pub sentence: String,
    /// Each comes once, or with trees once for each of its parses.
    pub forms: Vec<F>,
    /// The logarithm of each form's weight, if the best were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scores: Option<Vec<f64>>,
    /// The number of parses, if it was asked for in place of the forms.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<Count>,
    #[doc(hidden)]
    pub notes: Vec<Note>,
    /// The tree of each form, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trees: Option<Vec<Tree>>,
    /// Why there is none.
    #[serde(rename = "error", skip_serializing_if = "Option::is_none")]
    pub failure: Option<NoParse>,
    /// Why forms may be missing.
    #[serde(skip)]
    pub caveats: Vec<String>,
}

impl<F: Serialize> Answer for Parses<F> {
    fn replaced_by_count(&self) -> Option<&'static str> {
        self.count.as_ref().map(|_| "forms")
    }
}

/// The sentences of all forms of a sentence.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Paraphrases {
    /// Each comes once.
    pub sentences: Vec<String>,
    /// The answer for each form on its own.
    pub generated: Vec<Generated>,
    #[doc(hidden)]
    pub notes: Vec<Note>,
    /// Why the sentence has no form.
    #[serde(rename = "error", skip_serializing_if = "Option::is_none")]
    pub failure: Option<NoParse>,
    /// Why forms or sentences may be missing.
    #[serde(skip)]
    pub caveats: Vec<String>,
}

impl Answer for Paraphrases {}

/// The words that can come next.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Completion {
    /// The start of a sentence, as it was given.
    #[serde(rename = "words")]
    pub prefix: String,
    /// Each leads to some whole sentence.
    #[serde(rename = "next")]
    pub words: Vec<String>,
    #[doc(hidden)]
    pub notes: Vec<Note>,
    /// Why there is no next word, if that is certain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<&'static str>,
    /// Whether the prefix is a whole sentence as it is.
    pub may_end: bool,
    /// Why words may be missing.
    #[serde(skip)]
    pub caveats: Vec<String>,
}

impl Answer for Completion {}

/// Pairs of a form and a sentence.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(bound = "F: Serialize")]
#[non_exhaustive]
pub struct Samples<F = Form> {
    /// With a pattern or a length, the shortest sentences come first.
    #[serde(serialize_with = "as_objects")]
    pub pairs: Vec<(F, String)>,
    /// The number of pairs, if it was asked for in their place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<Count>,
    #[doc(hidden)]
    pub notes: Vec<Note>,
    /// Why pairs may be missing.
    #[serde(skip)]
    pub caveats: Vec<String>,
}

impl<F: Serialize> Answer for Samples<F> {
    fn replaced_by_count(&self) -> Option<&'static str> {
        self.count.as_ref().map(|_| "pairs")
    }
}

/// One of the [`Samples`], for a front end that prints them as they come.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Pair<F = String> {
    /// Its form.
    pub form: F,
    /// Its sentence.
    pub sentence: String,
}

impl Answer for Pair {}

fn as_objects<F: Serialize, S: Serializer>(
    pairs: &[(F, String)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let objects = pairs.iter().map(|(form, sentence)| Pair { form, sentence: sentence.clone() });
    serializer.collect_seq(objects)
}

/// A stage of the compilation, as `dcgen show` prints it.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct Shown {
    /// For people to read.
    #[serde(skip)]
    pub text: String,
    /// For Graphviz. Only the two automata have it.
    #[serde(skip)]
    pub dot: Option<String>,
    /// Whether a bound on size has cut the listing short.
    #[serde(skip)]
    pub is_partial: bool,
    #[doc(hidden)]
    #[serde(skip)]
    pub notes: Vec<Note>,
    /// Why rules may be missing.
    #[serde(skip)]
    pub caveats: Vec<String>,
    /// Each stage has its own shape.
    pub(super) json: Value,
}

impl Answer for Shown {}
