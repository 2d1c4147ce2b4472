//! Which of a form's sentences is the best, and which of a sentence's forms.
//!
//! The score of a derivation is the logarithm of the product of its `%@weight`s, plus a learnt weight
//! for each of its [features](features): a log-linear model (Velldal and Oepen 2005). Among equal
//! scores the earlier rule wins.
//!
//! | File | Job |
//! |---|---|
//! | [`model`] | Scores |
//! | [`learn`], [`fit`] | Reads the samples, and finds the weights that set them above their paraphrases |
//! | [`choose`] | Gathers a form's sentences and sorts them |
//! | [`direct`] | The best of a few derivations, with no forest |
//! | [`search`] | The best derivations of a forest that has too many to list |
//! | [`layout`], [`sites`] | Fills the gaps of a text as the samples do |
//! | [`parses`] | The likeliest forms |
//! | [`reasons`] | Says why one sentence beats another |

mod choose;
mod direct;
mod features;
mod fit;
mod layout;
mod learn;
mod model;
mod parses;
mod reasons;
mod search;
mod sites;

pub use choose::{Candidate, Chooser};
pub use learn::{Samples, learn};
pub use model::Model;
pub use parses::{likeliest, likeliest_in_forest};
