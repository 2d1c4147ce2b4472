//! The one interface that the command line, the server and the libraries use.
//!
//! A [`Loaded`] grammar is [`Compiled`] and then asked questions. Each answer is plain data with one
//! JSON form. An [`Inspector`] says what is at a place in the grammar's files.

mod compiled;
mod generating;
pub(crate) mod library;
mod loaded;
mod parsing;
mod place;
mod reports;
mod sampling;
mod streaming;

pub use compiled::{Compiled, Note, NoteKind};
pub use generating::{Extras, Generated, Statistics, Trees};
pub use loaded::{Loaded, Named, StartGoal};
pub use parsing::{Completed, Parsed};
pub use place::{
    Block, Candidate, CandidateKind, Completions, Description, Document, ExampleLine, FileContext,
    Inspector, Signature, Signatures, names,
};
pub use reports::{Shown, Tested, UnusedRule, View};
pub use sampling::{Pair, Sampled, Sampling};

pub use crate::explain::check::explain;
pub use crate::explain::diagnostic::{Code, Diagnostic, Fix, Severity};
pub use crate::explain::examples::Outcome;
pub use crate::explain::render;
pub use crate::explain::show::Tree;
pub use crate::explain::why_not::WhyNot;
pub use crate::generate::Options;
pub use crate::grammar::{BadSetting, Settings};
pub use crate::parse::NoParse;
pub use crate::tables::Lookahead;
pub use dcgen_prolog::common::limits::{Cancel, Limits, SettingNames};
pub use dcgen_prolog::common::location::{Label, Location};
pub use dcgen_prolog::common::text;
