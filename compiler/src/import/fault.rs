//! What the steps of an import say of a grammar that they cannot convert.

pub(super) const MAX_ERRORS: usize = 50;
pub(super) const TOO_LARGE: &str = "with this rule, the DCG passes the limit of 64 MiB";

/// An error whose place is a part of the text in hand.
pub(super) struct Fault<'a> {
    pub place: &'a str,
    pub message: String,
    pub help: Option<&'static str>,
}

impl<'a> Fault<'a> {
    pub fn new(place: &'a str, message: impl Into<String>) -> Self {
        Fault { place, message: message.into(), help: None }
    }
}
