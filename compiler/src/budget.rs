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

// ── Parsing ──

/// The machine's steps for each word before the LR parser takes over. A sentence that needs more is
/// so ambiguous that packing its parses is quicker than finding them one by one.
pub const GLANCE_STEPS_PER_WORD: u64 = 400;

/// The LR parser's steps before the machine has a whole turn. Rules without words can keep a
/// bottom-up parser going where Prolog ends.
pub const SHORT_LR_TURN: u64 = 1_000_000;

/// The machine parses the readings of a sentence one by one, and there can be exponentially many.
/// More give [`Cause::ManyReadings`](crate::caveat::Cause::ManyReadings).
pub const MAX_READINGS: usize = 512;

/// The characters of a piece that no rule names. Each stretch of a text could be one, so without a
/// bound their number is quadratic.
/// A longer text gives [`Cause::LongPiece`](crate::caveat::Cause::LongPiece).
pub const MAX_OPEN_PIECE: usize = 64;

/// How often the categories of a cycle are made from one another on one stretch of words. Their
/// features may grow for ever.
/// One more round gives [`Cause::Regress`](crate::caveat::Cause::Regress).
pub const MAX_CYCLE_ROUNDS: usize = 8;

/// A step of the solver on a goal that grows takes as long as so many of the machine.
pub const SLOWNESS_OF_SOLVER: u64 = 32;

/// How often a goal in the LR parser's forest may come back in a like shape before the solver takes
/// it for endless. The machine then gets a turn.
pub const SOLVER_REPEATS: usize = 4;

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
