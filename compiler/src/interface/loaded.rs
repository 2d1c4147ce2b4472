//! A grammar that has been read.

use std::sync::Arc;

use dcgen_syntax::{Program, Token, tokens};
use serde_json::Value;

use crate::common::location::{Label, Location};
use crate::explain::diagnostic::Diagnostic;
use crate::explain::{check, render};
use crate::paper::grammar::{BadSetting, Grammar, Settings, StartOrigin};

/// Cheap to clone. Clauses with errors are left out, and the rest works.
#[derive(Clone)]
pub struct Loaded(pub(super) Arc<Grammar>);

pub struct StartGoal {
    /// With `LF`, or `LF1`, `LF2`, …, for the form.
    pub text: String,
    pub is_guessed: bool,
}

/// A word's meaning, at the first entry that has it.
pub struct Word {
    pub name: String,
    pub location: Location,
}

impl Loaded {
    pub fn new(program: Program, settings: &Settings) -> Result<Loaded, BadSetting> {
        Grammar::with_settings(program, settings).map(|grammar| Loaded(Arc::new(grammar)))
    }

    /// With no setting but the names.
    pub fn plain(program: Program, names: super::SettingNames) -> Loaded {
        Loaded(Arc::new(Grammar::with_names(program, names)))
    }

    /// The grammar of an edited program, with the same settings.
    pub fn update(&self, program: Program) -> Loaded {
        Loaded(Arc::new(self.0.update(program, &self.0.symbols)))
    }

    pub fn program(&self) -> &Program {
        &self.0.program
    }

    /// The text at a place.
    pub fn source(&self, location: Location) -> &str {
        self.0.source(location)
    }

    /// A place as the command line's JSON has it.
    pub fn place_json(&self, location: Location) -> Value {
        render::location_json(self.program(), location)
    }

    /// The first is the one to generate from. There is none if there are no grammar rules.
    pub fn start_goals(&self) -> impl Iterator<Item = StartGoal> {
        self.0.starts.iter().map(|start| StartGoal {
            text: start.text(self.0.writer()),
            is_guessed: start.origin == StartOrigin::Guessed,
        })
    }

    /// The start goal without its names: the number of its first clause, and where its variables are.
    pub fn start_shape(&self) -> Option<(usize, String)> {
        let (grammar, goal) = (&self.0, self.start_goals().next()?.text);
        let rules = grammar.rules.of(grammar.starts.first()?.predicate).iter();
        let places = rules.filter_map(|&rule| grammar.location(rule));
        let first = places.map(|it| (it.file, it.span.start)).min()?;
        let earlier = grammar.program.clauses().take_while(|&(file, at, _)| (file, at) <= first);
        let variables = tokens(&goal).filter(|it| it.0 == Token::Variable);
        Some((earlier.count(), variables.map(|(_, span)| &goal[span.range()]).collect()))
    }

    /// Whether a sentence is a text with its own spaces, and no row of words.
    pub fn is_text(&self) -> bool {
        self.0.is_text()
    }

    pub fn is_formless(&self) -> bool {
        self.0.is_formless()
    }

    /// The errors and the directives not obeyed, each of which may have cost some rules.
    pub fn lost_clauses(&self) -> Vec<Diagnostic> {
        check::lost_clauses(&self.0)
    }

    /// Where dcgen departs from Prolog, or passes a start goal over.
    pub fn departures(&self) -> Vec<Label> {
        let tests =
            check::premature_tests(&self.0).into_iter().map(|it| (it.primary.location, it.message));
        let all = tests.chain(self.0.bad_starts.iter().cloned());
        all.map(|(location, message)| Label { location, message }).collect()
    }

    /// Whether a report calls a rule of another grammar unreachable that this one loads and reaches.
    pub fn reaches(&self, other: &Loaded, report: &Diagnostic) -> bool {
        !Arc::ptr_eq(&self.0, &other.0) && check::is_reached_by(&self.0, &other.0, report)
    }

    /// The words whose meanings pass a test.
    pub fn words(&self, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Word> {
        let (grammar, symbols) = (&self.0, &self.0.symbols);
        let firsts = grammar.lexicon.by_key().map(|entries| entries[0]);
        firsts.filter(move |it| is_wanted(symbols.text(it.key))).filter_map(|entry| {
            Some(Word {
                name: symbols.describe(entry.key),
                location: grammar.location(entry.rule)?,
            })
        })
    }
}
