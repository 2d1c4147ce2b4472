//! What loading has to say about a program.

use crate::common::location::Location;

/// Something that loading does not do as the program says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadWarning {
    pub location: Location,
    pub message: String,
    /// The name of the predicate, if it matters only to a grammar that calls that.
    pub subject: Option<String>,
}
