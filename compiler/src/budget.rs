//! The bounds on generating, parsing and sampling, each with its reason, and the verdict that a search ends with.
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
    TURN_FOR_CELL.saturating_mul(size as u64).saturating_add(FIRST_TURN)
}

/// The most goals that a constituent of the tables may leave to its mother. A recursion that hands a
/// goal up at every level takes time in the square of its depth, so the tables then give way.
pub const MAX_HANDED_UP: usize = 128;

/// The strategy that suits a grammar best has a turn so many times as long as the others.
pub const TURNS_OF_FIRST_STRATEGY: u64 = 4;

/// The step at which to give up proving that there are no more sentences than have been found, be that
/// none. The proof may cost what the search has so far, a first round of turns, and a share of the limit.
pub fn end_of_proof(spent: u64, turn: u64, limit: u64) -> u64 {
    spent
        .saturating_mul(2)
        .saturating_add(2 * TURNS_OF_FIRST_STRATEGY * turn)
        .saturating_add(limit / 32)
}

// ── Deduction ──

/// One goal on the machine gets this share of the steps for runs that do not end, so that an endless
/// goal in one rule leaves steps for the other rules.
pub const GOALS_TO_A_RUN: u64 = 2;

/// About what a table takes of the stack while it is being filled.
pub const BYTES_FOR_NESTED_CALL: usize = 1536;

/// What a deduction may take beyond the limit on memory, for a form of some size.
pub fn extra_memory(size: usize) -> usize {
    size.saturating_mul(1024)
}

/// The most answers that a restricted search tells apart in one table, and that a backward search finds
/// before it defers the rest. Features seldom have so many
/// values, while a field of several characters soon has.
pub fn most_answers(bound: u16) -> usize {
    128 * (1 + usize::from(bound))
}

/// The bound of a deduction that goes deeper is half as much again. So a long count is reached soon,
/// and a wide search does not burst.
pub fn next_bound(bound: u16) -> u16 {
    bound.saturating_add(1 + bound / 2)
}

/// Its tables may then have four times the answers, so that a large lexicon takes few rounds.
pub fn next_width(width: usize) -> usize {
    width.saturating_mul(4)
}

/// The pairs of subterms that are compared to tell whether a call is an earlier one, grown. That can take
/// exponential time. Past this it is taken to be so, which only ends a recursion sooner.
pub const MAX_VISITS_OF_EMBEDDING: u32 = 256;

/// A grammar's own reducer that takes more steps than this for each cell of a term is not waited for.
/// The filter then keeps the answer.
pub const REDUCER_STEPS_FOR_CELL: u64 = 2000;

/// The most zeros that a number is padded with. No field in a known format is wider.
pub const MAX_LEADING_ZEROS: usize = 64;

/// An open character is tried with so many codes beyond ASCII, if comparisons ask for those. That is
/// the rest of a byte.
pub const MAX_CODES_BEYOND_ASCII: u32 = 128;

// ── Reading sentences out of a forest ──

/// How often a repair may go round the same cycle, as for a second pair of brackets or a blank line.
pub const MAX_ROUNDS_OF_REPAIR: usize = 2;

/// The most plans for further sentences that are kept. It is far above the usual limit on sentences.
pub const MAX_PLANS: usize = 1 << 16;

/// After a sentence of so many bytes, the limit on sentences is taken as passed if the forest has
/// another derivation. Making sure that it gives another sentence would double the time.
pub const LONG_SENTENCE: usize = 10_000;

// ── Choosing the best ──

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

// ── Questions ──

/// The steps that the sampler has for some number of pairs, before a deduction takes over.
pub fn steps_of_sampler(limit: u64, count: usize) -> u64 {
    limit.min(first_turn(count).saturating_mul(TURNS_OF_FIRST_STRATEGY * TURNS_OF_FIRST_STRATEGY))
}

/// The bound of a deduction that parses. The words bound nearly every recursion, so this only has to
/// allow for a few rules without words in a row.
pub const BOUND_FOR_PARSING: u16 = 8;

/// Where no length is asked for, random sentences have up to this many words. That is a long sentence
/// in prose. Longer ones come once the shorter have run out.
pub fn end_of_random_lengths(shortest: usize) -> usize {
    shortest + 24
}

// ── Checks and reasons ──

/// The steps of one *trial*: to find small samples through a rule, or to parse one of them. A check
/// only looks for examples, so a trial that is cut short costs a report and no caveat.
pub const STEPS_OF_TRIAL: u64 = FIRST_TURN;

/// The same for generating, whose first strategy has a longer turn, and for a trial that is the only one.
pub const STEPS_OF_LONG_TRIAL: u64 = TURNS_OF_FIRST_STRATEGY * FIRST_TURN;

/// All trials of one check. That is about a tenth of a second, whatever the size of the grammar.
pub const STEPS_OF_CHECK: u64 = 100 * STEPS_OF_TRIAL;

/// The smallest samples that the checks try before they aim at single rules. They show the conflicts
/// that need several rules together.
pub const SMALLEST_SAMPLES: usize = 600;

/// How many samples are tried for one rule, goal or cycle. One may miss a fault by chance.
pub const WITNESSES: usize = 8;

/// To show that a goal cannot be undone, `check` tries random texts of up to so many words or
/// characters. No search can try all texts of that length.
pub const WORDS_OF_WITNESS: usize = 24;

/// So many results of one input are shown, or compared with one another.
pub const SCREENFUL: usize = 20;

/// Looking for the nearest name goes through all others, so only so many reports get a suggestion.
pub const MAX_SUGGESTIONS: usize = 100;

/// In looking for dead rules, an argument with more functors than this is taken to have any. Features
/// have fewer, and the work would otherwise grow with the lexicon.
pub const MAX_VALUES_OF_FEATURE: usize = 64;

/// The reason why a form has no sentence is sought no deeper in it, since that search recurses.
pub const MAX_DEPTH_OF_BLAME: usize = 200;

/// The steps for each of some runs of examples, when a limit has stopped so many of them. After the first,
/// those that are stopped take a quarter of the limit between them. Half of that is shared equally, so
/// that a quick example is still tested after many endless ones. The other half halves with each stop.
pub fn steps_of_example(limit: u64, runs: usize, stopped: u32) -> u64 {
    if stopped == 0 {
        return limit;
    }
    let half = limit / 8;
    half / runs as u64 + half.checked_shr(stopped).unwrap_or(0)
}

// ── Random pairs ──

/// A step of the machine takes about as long as adding so many masses, or looking at so many tasks.
pub const MASSES_FOR_STEP: u64 = 8;

/// With its terms and its choice point, in stacks that double.
pub const BYTES_FOR_RANDOM_TASK: usize = 512;

/// How often a cycle that adds no word is gone round in summing masses. With weights, what is left
/// is then negligible. Without them the sum has no limit.
pub const ROUNDS_OF_MASS: usize = 64;

/// The rounds in which the chance of ending is approached. Where that is slowest, at the border of
/// endless growth, they leave it a few thousandths too low, which makes giant sentences rarer.
pub const ROUNDS_OF_ENDING: usize = 1000;

/// The runs for one length. If one run in ten succeeds, one draw in a thousand misses its length.
pub const RUNS_IN_A_DRAW: usize = 64;

/// A length that has never had a sentence is dropped after so many draws.
pub const MAX_MISSES_OF_LENGTH: usize = 3;

/// Enough work to be worth sharing among threads, and few enough pairs to keep in memory. If a whole
/// round gives only known pairs, new ones have too little chance, and a listing finds them sooner.
pub const DRAWS_IN_A_ROUND: usize = 1024;

/// The names and numbers that draws have made up are forgotten at this size, so that memory is constant.
pub const BYTES_OF_DRAWN_SYMBOLS: usize = 1 << 20;

/// A sentence from a forest gets one of its first so many forms. It can have exponentially many.
pub const MAX_FORMS_TO_DRAW_FROM: usize = 256;

/// How often a draw's run with this number may try one task. Most runs get enough to search one byte or
/// two digits. Every second gets twice that, every fourth four times, and so on.
pub fn tries_of_random_run(number: usize) -> usize {
    256 << number.trailing_zeros()
}

/// How deep a run may nest that may try a task so often: 32 levels at least, and in one run of n, n times
/// that. A run that is bound to grow for ever is then soon dropped, and yet no depth is ruled out.
pub fn nesting_of_random_run(tries: usize, random: &mut fastrand::Rng) -> usize {
    ((tries / 8) as f64 / (1.0 - random.f64())) as usize
}

/// The runs that take the shortest way to a rule for a cover. They differ little from one another.
pub const SHORTEST_RUNS: usize = 4;

/// The steps of a run for a sentence of some length, and of its parse. One run in n gets n times the
/// least, so a run that does not end costs little, and yet no size is ruled out.
pub fn steps_of_random_run(length: usize, random: &mut fastrand::Rng) -> u64 {
    (first_turn(length) as f64 / (1.0 - random.f64())) as u64
}

/// The steps that draws may take with no new pair: a share of the limit, and so many times the usual
/// cost of a pair that bad luck is no explanation.
pub fn steps_of_vain_draws(limit: u64, usual: u64) -> u64 {
    (limit / 16).saturating_add(usual.saturating_mul(32))
}

/// How far a range with one end is taken to reach. Each number of bits up to 32 is equally likely.
pub fn width_of_open_range(random: &mut fastrand::Rng) -> i64 {
    1 << random.u32(1..=32)
}
