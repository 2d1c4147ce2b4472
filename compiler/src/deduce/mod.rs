//! Tabled deduction (Pereira and Warren 1983): the one search beside the tables and the machine.
//!
//! It runs the pure reading of a grammar, and writes what it derives to a packed forest.
//!
//! | Word | Meaning |
//! |---|---|
//! | *table* | One call of a predicate, with its answers. Each call is solved once. |
//! | *answer* | Values for the variables that the caller has a use for. That of a phrase is a constituent. |
//! | *item* | A rule in use, with the goals that are still open. |
//! | *consumer* | An item that waits for the answers that a table is yet to get. |
//! | *floundered* | Of a table: it had to guess, or to skip a goal. Its work is put on hold, and its caller tries its other goals first. |
//! | *idle* | Of a call: it is one of its ancestors with larger arguments, so the recursion may not end. |
//! | *loss* | A place at which derivations were left out. |
//!
//! ```text
//! s(S) --> np(X), vp(X^S).       np(ann) --> [ann].       vp(X^nap(X)) --> [naps].
//! ```
//!
//! [Backward](Search::Backward) from `nap(ann)`, the item for `s` calls `vp(X^nap(ann))` first, since
//! that knows the most. Its table gets the answer `X = ann`. The item takes it, calls `np(ann)`, and
//! ends in a node with those two constituents as its daughters.
//!
//! Two rules keep the [verdict](Deduction::verdict) honest. A goal that cannot be run is *skipped*,
//! which can only add derivations, and parsing refutes those later. Whatever can take derivations
//! away is recorded as a loss of its table, and counts if the start goal has drawn on that table.
//!
//! All work that is yet to be done is on an agenda. So a deduction can pause when its turn is over,
//! and can take up what it has deferred, without doing anything twice.

mod agenda;
mod answers;
mod calls;
mod chart;
mod conversions;
mod cycles;
mod filter;
mod forward;
mod gaps;
mod goals;
mod guarding;
mod guards;
mod holding;
mod ids;
mod item;
mod knowledge;
mod likeliest;
mod loading;
mod open_words;
mod pattern;
mod reading;
mod restrictor;
mod select;
mod spell;
mod work;

pub use chart::{Application, Deduction, Piece, Search, Task};
pub use filter::Gap;
pub use knowledge::Knowledge;
pub use pattern::Hole;
pub use spell::{Judgement, Spelling};
pub use work::Progress;
