//! The ways to generate, and which of them suit a grammar.

use crate::deduce::Search;
use crate::grammar::{Grammar, Origin};
use dcgen_prolog::common::location::place;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// The paper's tables.
    Tables,
    Deduction(Search),
    /// Prolog's own run, with the form bound.
    Machine,
}

impl Strategy {
    pub fn describe(self) -> &'static str {
        match self {
            Strategy::Tables => "the tables",
            Strategy::Deduction(Search::Backward) => "a chart, from the form down",
            Strategy::Deduction(Search::Forward) => "a chart, from the form's words up",
            Strategy::Deduction(Search::Restricted) => "a chart of looser rules, and parsing",
            Strategy::Machine => "Prolog's run, with the form bound",
        }
    }
}

/// The strategies for a grammar, the likeliest to succeed first.
#[inline]
pub fn strategies_for(grammar: &Grammar) -> &'static [Strategy] {
    use Strategy::{Machine, Tables};
    const BACKWARD: Strategy = Strategy::Deduction(Search::Backward);
    const FORWARD: Strategy = Strategy::Deduction(Search::Forward);
    const RESTRICTED: Strategy = Strategy::Deduction(Search::Restricted);
    if grammar.is_printer() {
        // The others serve where Prolog's run does not end, as on left recursion.
        &[Machine, Tables, BACKWARD]
    } else if !grammar.unordered.is_empty() {
        // Such a form cannot be taken apart by unification.
        &[FORWARD, RESTRICTED, Machine]
    } else if grammar.has_characters() {
        // The tables do not list texts shortest first, and cannot repair them.
        &[BACKWARD, RESTRICTED, Machine, FORWARD]
    } else if grammar.meaning().computed_at.is_some() {
        &[FORWARD, Tables, BACKWARD, RESTRICTED, Machine]
    } else {
        &[Tables, BACKWARD, RESTRICTED, FORWARD, Machine]
    }
}

/// Why the tables do not have the first turn, if they do not.
pub fn reason_for_fallback(grammar: &Grammar) -> Option<String> {
    let at = |origin: Option<Origin>| match origin.and_then(|it| it.location(grammar)) {
        Some(location) => format!(" at {}", place(&grammar.program, location)),
        None => String::new(),
    };
    let meaning = grammar.meaning();
    Some(match strategies_for(grammar)[0] {
        Strategy::Tables => return None,
        Strategy::Machine => format!("the grammar is a printer{}", at(meaning.printer_sign)),
        _ if !grammar.unordered.is_empty() => "parts of the form have no order".to_owned(),
        _ if grammar.has_characters() => "texts of characters come shortest first".to_owned(),
        _ => format!("the goal{} computes the form", at(meaning.computed_at)),
    })
}
