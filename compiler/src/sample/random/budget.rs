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

/// Enough work to be worth sharing among threads, and few enough pairs to keep in memory.
pub const DRAWS_IN_A_ROUND: usize = 1024;

/// After so many known pairs in a row, new ones have too little chance, and a listing finds them sooner.
pub const MAX_REPEATS_IN_A_ROW: usize = 1000;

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
    (crate::budget::first_turn(length) as f64 / (1.0 - random.f64())) as u64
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
