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
