//! Reasons why sentences may be missing. Nothing is ever left out without one.

use crate::grammar::{Grammar, Origin, Predicate};
use dcgen_prolog::common::limits::{Limit, Limits};
use dcgen_prolog::common::location::Location;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Caveat {
    pub cause: Cause,
    /// The user's rule in which it arose. There is none for the start goal.
    pub origin: Option<Origin>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// The goal came back without using up any of the form.
    Cycle(Predicate),
    /// In parsing, the category was made from itself without using up any word.
    Regress(Predicate),
    /// The goal is searched with nothing to bound its recursion.
    EndlessSearch(Predicate),
    Undefined(Predicate),
    /// A goal that dcgen cannot run, and that fails. The text names it.
    LeftOut(String),
    /// A term, in print, that a goal threw and nothing caught.
    Thrown(String),
    /// A character that the grammar leaves open was taken from ASCII alone.
    OpenCharacter,
    /// A rule loses a part of its daughter's form, which could then be anything.
    LostMeaning,
    /// A goal, in print, whose inputs nothing binds.
    Stuck(String),
    /// A goal, in print, that was run backwards and offered only some of its inputs.
    PartialInverse(String),
    UnboundWord,
    /// A sentence can be split into terminals in too many ways to try them all.
    ManyReadings,
    /// A variable terminal could have taken a longer piece of the text than was tried.
    LongPiece,
    /// Texts are left out that differ from a printed one only in optional white space, comments or
    /// leading zeros.
    Layout,
    /// A search that could have found more, or shown that there is no more, did not come to an end.
    GivenUp,
    /// Prolog's own run has a sentence that the searches have not found.
    HiddenWords,
    Limit(Limit),
    Cancelled,
}

impl Caveat {
    pub fn limit(&self) -> Option<Limit> {
        match self.cause {
            Cause::Limit(limit) => Some(limit),
            _ => None,
        }
    }

    pub fn is_limit(&self) -> bool {
        matches!(self.cause, Cause::Limit(_))
    }

    /// Whether it is a note for JSON alone. What it leaves out does not count as missing, so it is
    /// no cause for a warning or a failure.
    pub fn is_note(&self) -> bool {
        self.cause == Cause::Layout
    }

    /// Whether another way to search may find what this one has left out.
    pub fn is_shortfall(&self) -> bool {
        matches!(
            self.cause,
            Cause::EndlessSearch(_)
                | Cause::Stuck(_)
                | Cause::PartialInverse(_)
                | Cause::UnboundWord
                | Cause::LostMeaning
                | Cause::GivenUp
        )
    }

    pub fn location(&self, grammar: &Grammar) -> Option<Location> {
        self.origin?.location(grammar)
    }

    /// The message after the place, if there is one.
    pub fn describe(&self, grammar: &Grammar, limits: &Limits) -> String {
        let place = self.location(grammar).map(|location| {
            dcgen_prolog::common::location::place(&grammar.program, location) + ": "
        });
        place.unwrap_or_default() + &self.message(grammar, limits)
    }

    /// One line that names the cause and the rule, but not its place.
    pub fn message(&self, grammar: &Grammar, limits: &Limits) -> String {
        let rule = self.origin.map_or("the start goal".to_owned(), |origin| {
            format!("a rule for `{}`", grammar.describe(grammar.rules[origin.rule].predicate))
        });
        match &self.cause {
            Cause::Cycle(predicate) => format!(
                "{rule} leads back to `{}` on the same part of the form; derivations that go round this cycle are left out",
                grammar.describe(*predicate)
            ),
            Cause::Regress(predicate) => format!(
                "{rule} makes `{}` from itself without using up a word; parses that go round this cycle are left out",
                grammar.describe(*predicate)
            ),
            Cause::EndlessSearch(predicate) => format!(
                "{rule} calls `{}` with nothing to bound its recursion; the deeper derivations are left out",
                grammar.describe(*predicate)
            ),
            Cause::Undefined(predicate) => {
                format!(
                    "{rule} calls `{}`, which is not defined; that rule is left out",
                    grammar.describe(*predicate)
                )
            }
            Cause::LeftOut(what) => {
                format!("{rule} uses {what}, which dcgen cannot run; that rule is left out")
            }
            Cause::Thrown(term) => format!("{rule} throws `{term}`, which ends Prolog's run"),
            Cause::OpenCharacter => {
                format!("{rule} leaves a character open; those beyond ASCII are left out")
            }
            Cause::LostMeaning => format!(
                "{rule} drops a part of a phrase's form; phrases whose forms are not in the input are left out"
            ),
            Cause::Stuck(goal) => format!(
                "in {rule}, nothing binds the inputs of `{goal}`; those derivations are left out"
            ),
            Cause::PartialInverse(goal) => format!(
                "in {rule}, `{goal}` can only be undone in part; its other inputs are left out"
            ),
            Cause::UnboundWord => {
                format!("{rule} has a word that nothing binds; those derivations are left out")
            }
            Cause::ManyReadings => {
                "the text has too many readings as terminals; the later ones are left out"
                    .to_owned()
            }
            Cause::LongPiece => {
                "a variable stands for a piece of the text; very long pieces are left out"
                    .to_owned()
            }
            Cause::Layout => format!(
                "{rule} allows other layouts; texts that differ only in optional white space, comments or leading zeros are left out"
            ),
            Cause::HiddenWords => {
                "only Prolog's own run finds a sentence, and its later ones are left out".to_owned()
            }
            Cause::GivenUp => {
                format!("the search through {rule} did not come to an end, and was given up")
            }
            Cause::Limit(limit) => {
                let (amount, advice) =
                    (limit.describe(limits), grammar.setting_names().advice(*limit));
                match limit {
                    Limit::Sentences => format!("stopped at the limit of {amount}{advice}"),
                    _ => format!("{rule} passes the limit of {amount}{advice}"),
                }
            }
            Cause::Cancelled => "the work was cancelled".to_owned(),
        }
    }
}
