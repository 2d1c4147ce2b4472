//! The library's error.

use dcgen_syntax::SyntaxError;

use crate::grammar::BadSetting;
use dcgen_prolog::common::text::line_and_column;

/// Why a file, a form or a setting could not be read. `Display` gives the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(super) String);

impl Error {
    pub(super) fn in_form(text: &str, error: &SyntaxError) -> Error {
        let (_, column) = line_and_column(text, error.span.start);
        Error(format!("column {column}: {error}"))
    }
}

#[doc(hidden)]
impl From<BadSetting> for Error {
    fn from(setting: BadSetting) -> Error {
        Error(setting.to_string())
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
