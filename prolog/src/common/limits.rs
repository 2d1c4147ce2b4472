//! The bounds that make every compilation and every search end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use dcgen_syntax::{LoadError, SyntaxError};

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
    /// The limit in words, such as "1000 sentences".
    pub fn describe(self, limits: &Limits) -> String {
        match self {
            Limit::Chains => format!("{} chains of rules", limits.chains),
            Limit::States => format!("{} states", limits.states),
            Limit::Steps => format!("{} solver steps", limits.steps),
            Limit::Sentences if limits.sentences == 1 => "1 sentence".to_owned(),
            Limit::Sentences => format!("{} sentences", limits.sentences),
            Limit::Memory => format!("{} MB of memory", limits.memory >> 20),
        }
    }
}

/// What a front end calls its settings. A message names a limit, and then one of these to raise it
/// with, unless that is empty.
#[derive(Clone, Copy, Debug)]
pub struct SettingNames {
    pub sentences: &'static str,
    pub steps: &'static str,
    pub memory: &'static str,
    pub chains: &'static str,
    pub states: &'static str,
    pub nesting: &'static str,
    pub file_size: &'static str,
    /// How to say that the lookahead is set to a value.
    pub lookahead: fn(&str) -> String,
}

impl SettingNames {
    /// Those of the Rust library.
    pub const LIBRARY: SettingNames = SettingNames {
        sentences: "`Options::limit`",
        steps: "`Options::max_steps`",
        memory: "`Options::max_memory`",
        chains: "",
        states: "",
        nesting: "",
        file_size: "",
        lookahead: |value| format!("the lookahead `{value}`"),
    };

    /// The end of a message about a limit.
    pub fn advice(&self, limit: Limit) -> String {
        raise_with(match limit {
            Limit::Sentences => self.sentences,
            Limit::Steps => self.steps,
            Limit::Memory => self.memory,
            Limit::Chains => self.chains,
            Limit::States => self.states,
        })
    }

    pub fn syntax_error(&self, error: &SyntaxError) -> String {
        format!("{error}{}", raise_with(if error.is_limit { self.nesting } else { "" }))
    }

    pub fn load_error(&self, error: &LoadError) -> String {
        let is_limit = matches!(error, LoadError::TooLarge(_));
        format!("{error}{}", raise_with(if is_limit { self.file_size } else { "" }))
    }
}

impl Default for SettingNames {
    fn default() -> Self {
        SettingNames::LIBRARY
    }
}

fn raise_with(name: &str) -> String {
    if name.is_empty() { String::new() } else { format!("; raise it with {name}") }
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

/// Gives a large stack all the room that it may take. Room costs nothing until it is used, whereas
/// each doubling copies the stack and leaves the old one behind.
pub fn leap<T>(stack: &mut Vec<T>, most_bytes: usize) {
    let bytes = room_for(size_of_val(&stack[..]), stack.capacity() * size_of::<T>(), most_bytes);
    _ = stack.try_reserve_exact(bytes / size_of::<T>());
}

/// How many more bytes such a stack needs. Under a high limit, it gets there in several leaps.
pub fn room_for(bytes: usize, capacity: usize, most_bytes: usize) -> usize {
    let is_due = bytes > 6 << 20 && bytes >= capacity / 2 && capacity < most_bytes;
    if is_due { most_bytes.min(bytes.saturating_mul(32)) } else { 0 }
}
