//! A file for each command.

pub mod check;
pub mod complete;
pub mod explain;
pub mod fmt;
pub mod generate;
pub mod import;
pub mod paraphrase;
pub mod parse;
pub mod sample;
pub mod show;
mod source;
pub mod test;

/// A number, or a string of digits if not every reader of JSON could hold it exactly.
fn count_json(digits: &str) -> serde_json::Value {
    digits.parse::<u64>().ok().filter(|&count| count < 1 << 53).map_or(digits.into(), Into::into)
}
