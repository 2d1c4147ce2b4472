//! What can be asked. Every front end fills in these types: the command line from its flags, and
//! the server and Python from JSON, in which the names are in camel case.
#![warn(missing_docs)]

use serde::Deserialize;

/// How a question is to be answered. Start from `Request::default()`, and set the fields you need.
/// A question ignores those that do not apply to it.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Request {
    /// Count the derivations or the pairs, in place of listing them.
    pub count: bool,
    /// Give a tree for each derivation. A sentence or a form then comes once for each of its trees.
    pub trees: bool,
    /// Write sentences as ordinary text: a capital at the start, and no space before punctuation.
    pub text: bool,
    /// Split a given sentence at white space, and do nothing else to it.
    pub tokens: bool,
    /// Give each generated sentence as a list of words too.
    // In JSON, `words` is taken by the input of `complete`.
    #[serde(rename = "wordLists")]
    pub words: bool,
    /// If a form has no sentence, find out why.
    pub why_not: bool,
    /// Give only so many results, the best first and each once, with their scores. With 0 there is no
    /// choosing. A count ignores it.
    pub best: usize,
    /// Without `trees`: give one tree for each of so many distinct sentences.
    #[doc(hidden)]
    #[serde(skip)]
    pub first_trees: usize,
    /// Record the steps of the tables.
    #[doc(hidden)]
    #[serde(skip)]
    pub steps: bool,
}

/// Which pairs of a form and a sentence are wanted. Start from `Sampling::default()`, which asks for
/// those with the fewest rules. With a pattern or a length, the shortest sentences come first.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Sampling {
    /// A form in Prolog's syntax, in which each variable is a hole.
    pub form: Option<String>,
    /// A sentence in which `_` is any word, and `...` any words.
    pub sentence: Option<String>,
    /// The fewest words.
    pub min_length: Option<usize>,
    /// The most words.
    pub max_length: Option<usize>,
    /// `LINE` or `FILE:LINE` of a rule that each pair must use. It goes with no pattern or length.
    pub rule: Option<String>,
    /// Choose at random.
    pub random: bool,
    /// The same seed gives the same pairs. It implies `random`, whose own seed is 0.
    pub seed: Option<u64>,
    /// Draw each pair independently, so that it may come again. It implies `random`.
    pub repeats: bool,
    /// Give each derivation the same chance. It implies `random`, and needs `max_length`.
    pub uniform: bool,
    /// A small set of pairs that uses every rule. It goes with no pattern, length or rule.
    pub cover: bool,
    /// The threads that draw random pairs. The pairs are the same for any number.
    #[serde(skip)]
    pub jobs: usize,
    /// The most pairs. Without it there are 20, or all that fit a pattern or a length if they are
    /// not chosen at random.
    pub limit: Option<usize>,
}

/// A stage of a grammar's compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Stage {
    /// The rules in normal form, with their argument flow.
    Normal,
    /// The inverted rules.
    Inverted,
    /// The generation states.
    States,
    /// The descend, goto and reduce tables.
    Tables,
    /// The LR states for parsing.
    Parser,
}
