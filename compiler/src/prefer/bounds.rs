//! The bounds of choosing that can change a result.

use crate::budget::{TURNS_OF_FIRST_STRATEGY, first_turn};

/// Up to so many derivations of a form are listed and sorted. Beyond that, building a second forest and
/// searching it is the quicker.
pub const DERIVATIONS_TO_LIST: usize = 64;

/// The step by which that forest has to be built, for a form of some size. It is a few rounds of turns.
/// Without the forest, the best is chosen among the sentences up to the usual limit.
pub fn end_of_forest(spent: u64, size: usize) -> u64 {
    spent.saturating_add(first_turn(size).saturating_mul(TURNS_OF_FIRST_STRATEGY.pow(3)))
}

/// The most pairs of a first and a last word that are told apart for one phrase. The work on a rule is
/// in the square of this. A phrase with more keeps those of its best derivations.
pub const MAX_STATES_OF_PHRASE: usize = 32;

/// How many of a forest's best derivations Prolog may refute for each sentence that is wanted. A cut
/// that rules out one choice refutes all the derivations that have it, and those can be without number.
pub const MAX_REFUTED_OF_BEST: usize = 64;

/// The most parses of a sample that share its weight. With more, each would teach next to nothing.
pub const MAX_FORMS_OF_SAMPLE: usize = 16;

/// A sample with too many paraphrases to list is set against so many that the model prefers, and the
/// model is learnt again, so many times. Each round costs a forest for each such sample.
pub const RIVALS_FROM_FOREST: usize = 8;
pub const ROUNDS_OF_RIVALS: usize = 3;
