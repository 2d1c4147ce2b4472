//! The one set of questions and answers, for the command line, the server, Rust and Python.
//!
//! A [`Loaded`] grammar is [`Compiled`], and then has a method for each question. The method takes
//! the input and a [`Request`], and returns one of the [`answers`], whose JSON is derived. To add an
//! option, add a field to [`Request`] or [`Sampling`]: that gives it to Rust and to the server, and
//! leaves a flag and a Python keyword to write.
//!
//! `library` makes that safe to share among threads, and is the crate's public face. An
//! [`Inspector`] says what is at a place in the grammar's files.

pub mod answers;
mod compiled;
mod drawing;
mod error;
mod form;
mod generating;
mod json;
mod json_forms;
mod labels;
pub(crate) mod library;
mod loaded;
mod notes;
mod paraphrasing;
mod parsing;
mod place;
mod questions;
pub mod reasons;
mod reports;
mod sampling;
mod streaming;

pub use answers::{
    Completion, Count, Generated, NoParse, Pair, Paraphrases, Parses, Samples, Shown,
};
pub use compiled::Compiled;
pub use error::Error;
pub use form::{Form, View};
pub use generating::Statistics;
pub use json::Answer;
pub use labels::with_offsets;
pub use loaded::{Loaded, Named, StartGoal};
pub use notes::{Note, NoteKind, warnings};
pub use place::{
    Block, Candidate, CandidateKind, Completions, Covering, Description, Document, ExampleLine,
    FileContext, Inspector, Ranked, Signature, Signatures, UnusedClauses, names,
};
pub use questions::{Request, Sampling, Stage};
pub use reports::{Tested, UnusedRule};

pub use crate::explain::check::explain;
pub use crate::explain::diagnostic::{Code, Diagnostic, Fix, Severity};
pub use crate::explain::examples::Outcome;
pub use crate::explain::place::{Place, Point, Stretch};
pub use crate::explain::render;
pub use crate::explain::show::Tree;
pub use crate::generate::Options;
pub use crate::grammar::{BadSetting, Settings};
pub use crate::tables::Lookahead;
pub use dcgen_prolog::common::limits::{Cancel, Limits, SettingNames};
pub use dcgen_prolog::common::location::{Label, Location};
pub use dcgen_prolog::common::text;
