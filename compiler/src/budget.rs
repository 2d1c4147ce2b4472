//! Every bound that can change a result, with its reason, and the verdict that a search ends with.
//!
//! The limits that users set are in [`dcgen_prolog::common::limits`]. Work is counted in steps and
//! never timed, so a search ends at the same place on every run.

use crate::caveat::Caveat;

/// Whether a search has found all there is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "results that are cut short have to say so"]
pub enum Verdict {
    Complete,
    /// Results may be missing for these reasons, of which there is at least one.
    CutShort(Vec<Caveat>),
}

impl Verdict {
    /// The verdict of a search that has met these reasons for leaving something out.
    pub fn of(caveats: Vec<Caveat>) -> Verdict {
        if caveats.is_empty() { Verdict::Complete } else { Verdict::CutShort(caveats) }
    }

    pub fn caveats(&self) -> &[Caveat] {
        match self {
            Verdict::Complete => &[],
            Verdict::CutShort(caveats) => caveats,
        }
    }
}

// ── Generating ──

/// The steps of a strategy's first turn. They are about a millisecond's work, so that a strategy
/// which does not suit a grammar delays the others by little.
const FIRST_TURN: u64 = 40_000;
/// A turn has so many more for each cell and character of the form, so that a long form is done in
/// as few turns as a short one.
const TURN_FOR_CELL: u64 = 400;

/// The steps of a first turn, for a form of some size.
pub fn first_turn(size: usize) -> u64 {
    FIRST_TURN + TURN_FOR_CELL * size as u64
}

/// The most goals that a constituent of the tables may leave to its mother. A recursion that hands a
/// goal up at every level takes time in the square of its depth, so the tables then give way.
pub const MAX_HANDED_UP: usize = 128;
