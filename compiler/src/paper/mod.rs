//! The paper's algorithm, and the other ways to generate and to parse.
//!
//! Data flows from [`grammar`] through [`invert`] and [`tables`] to [`generate`].

pub mod caveat;
pub mod chart;
pub mod derivation;
pub mod generate;
pub mod grammar;
pub mod invert;
pub mod lost;
pub mod normal;
pub mod parse;
pub mod prose;
pub mod sample;
pub mod search;
pub mod shdg;
pub mod tables;
pub mod unordered;
