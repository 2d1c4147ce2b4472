//! Explaining a grammar: its faults, why a form has no sentence, and the stages of compilation.

pub mod check;
pub mod diagnostic;
pub mod examples;
pub mod place;
pub mod render;
pub mod show;
pub mod why_not;
