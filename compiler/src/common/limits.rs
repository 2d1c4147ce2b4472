//! The bounds that make every compilation and every search end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The bytes that the goals of one input may take.
pub const DEFAULT_MEMORY: usize = 200 << 20;

/// How much work dcgen does before it refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Chains of rules below one category of the inverted grammar.
    pub chains: usize,
    /// Generation states.
    pub states: usize,
    /// Resolution and unification steps, for one form or one category.
    pub steps: u64,
    /// Sentences of one form.
    pub sentences: usize,
    /// Bytes, for the goals and the chart of one form or sentence.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            chains: 50_000,
            states: 200_000,
            steps: 50_000_000,
            sentences: 1000,
            memory: DEFAULT_MEMORY,
        }
    }
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Limit {
    Chains,
    States,
    Steps,
    Sentences,
    Memory,
}

impl Limit {
    /// The command-line flag that raises the limit.
    pub fn flag(self) -> &'static str {
        match self {
            Limit::Chains => "--max-chains",
            Limit::States => "--max-states",
            Limit::Steps => "--max-steps",
            Limit::Sentences => "--limit",
            Limit::Memory => "--max-memory",
        }
    }

    /// The limit in words, such as "1000 sentences".
    pub fn describe(self, limits: &Limits) -> String {
        match self {
            Limit::Chains => format!("{} chains of rules", limits.chains),
            Limit::States => format!("{} states", limits.states),
            Limit::Steps => format!("{} solver steps", limits.steps),
            Limit::Sentences => format!("{} sentences", limits.sentences),
            Limit::Memory => format!("{} MB of memory", limits.memory >> 20),
        }
    }
}

/// A flag by which another thread stops work in progress.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
