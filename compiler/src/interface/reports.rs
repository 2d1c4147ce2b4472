//! Reports on a whole grammar: its faults, its examples, and the stages of its compilation.

use std::sync::Arc;

use super::answers::Shown;
use super::compiled::Compiled;
use super::questions::Stage;
use crate::explain::check;
use crate::explain::diagnostic::Diagnostic;
use crate::explain::examples::{self, Outcome};
use crate::explain::show::{self, Automaton};
use dcgen_prolog::common::location::Location;

pub struct Tested {
    pub passed: usize,
    /// With the lines that cannot be read.
    pub failures: Vec<Diagnostic>,
    /// Whether a limit kept some line from being tested.
    pub is_cut_short: bool,
    pub unused: Vec<UnusedRule>,
}

/// A rule, or an alternative of it, that no example uses.
pub struct UnusedRule {
    pub location: Location,
    pub category: String,
    pub is_lexical: bool,
}

impl Compiled {
    /// All diagnostics, in the order of their places.
    pub fn check(&mut self) -> Vec<Diagnostic> {
        check::all(self.generator_mut())
    }

    /// Those that are quick enough for every key.
    pub fn check_quickly(&mut self) -> Vec<Diagnostic> {
        check::quick(self.generator_mut())
    }

    pub fn check_examples(&mut self) -> Vec<Diagnostic> {
        check::examples(self.generator_mut())
    }

    /// `progress` hears how many percent are done.
    pub fn check_conflicts(&self, progress: &mut dyn FnMut(u32)) -> Vec<Diagnostic> {
        check::conflicts(self.generator(), progress)
    }

    /// Runs the `%@example` and `%@reject` lines at the wanted places.
    pub fn run_examples(&mut self, is_wanted: impl Fn(Location) -> bool) -> Vec<Outcome> {
        examples::run(self.generator_mut(), is_wanted)
    }

    /// Runs them all.
    pub fn test(&mut self) -> Tested {
        let (outcomes, grammar) = (self.run_examples(|_| true), self.grammar());
        let mut failures = Vec::from_iter(outcomes.iter().filter_map(Outcome::diagnostic));
        let passed = outcomes.len() - failures.len();
        failures.extend(check::unread_examples(grammar));
        let unused = examples::unused_rules(grammar, &outcomes).into_iter().filter_map(|id| {
            let (location, rule) = (grammar.location(id)?, &grammar.rules[id]);
            Some(UnusedRule {
                location,
                category: grammar.describe(rule.predicate),
                is_lexical: rule.is_lexical(),
            })
        });
        let is_cut_short = outcomes.iter().any(|it| it.is_cut_short);
        Tested { passed, failures, is_cut_short, unused: unused.collect() }
    }

    pub fn show(&mut self, stage: Stage) -> Shown {
        let listing = match stage {
            Stage::Normal => show::normal(&Arc::clone(self.grammar())),
            Stage::Inverted => show::inverted(self.generator_mut()),
            Stage::States => Automaton::new(self.generator_mut()).states_listing(),
            Stage::Tables => Automaton::new(self.generator_mut()).tables_listing(),
            Stage::Parser => show::parser(self.parser()),
        };
        let (generator, inverted) = (self.generator(), &self.generator().tables().inverted);
        let inversions = inverted.categories().filter_map(|category| inverted.inversion(category));
        let mut caveats = Vec::from_iter(
            inversions.flat_map(|it| &it.caveats).chain(generator.caveats()).cloned(),
        );
        caveats.dedup();
        let (text, dot) = (listing.text(), listing.graph.map(|graph| graph.to_string()));
        Shown {
            text,
            json: listing.json,
            dot,
            is_partial: listing.is_partial,
            notes: self.notes(&caveats),
            caveats: Vec::new(),
        }
    }
}
