//! Random pairs, and pairs that cover the rules.

use std::sync::Arc;

use super::compiled::Compiled;
use super::notes::{self, Note, NoteKind};
use super::questions::Sampling;
use crate::grammar::{Grammar, RuleId};
use crate::sample::Drawing;
use crate::sample::random::{self, Chance, Drawn, Lottery, Reception};
use dcgen_prolog::common::location::place;
use dcgen_prolog::common::text::shorten;
use dcgen_syntax::Term;

/// So much of a rule is quoted, to tell the alternatives of a clause apart.
const QUOTED_CHARACTERS: usize = 60;

impl Compiled {
    fn shares(&self) -> Vec<f64> {
        let grammar = self.grammar();
        // Examples alone leave the chances as they are, or each new test would change them.
        if !self.has_samples() {
            return random::shares(grammar, |rule| grammar.weight(rule));
        }
        let model = self.model();
        random::shares(grammar, |rule| model.weight(grammar, rule))
    }

    fn lottery<'a>(&'a self, wanted: &Sampling, shares: &'a [f64]) -> Lottery<'a> {
        Lottery {
            grammar: self.grammar(),
            shares,
            limits: self.limits(),
            cancel: self.cancel(),
            seed: wanted.seed.unwrap_or(0),
            form: None,
            lengths: wanted.bounded_lengths(),
            through: &[],
            jobs: wanted.jobs,
        }
    }

    /// Passes the pairs of random runs, until the last that is wanted or until they give up.
    pub(super) fn draw_from_rules(
        &mut self,
        wanted: &Sampling,
        form: Option<Term<'_>>,
        through: &[RuleId],
        receive: &mut dyn FnMut(Drawn) -> Reception,
    ) -> Vec<Note> {
        let shares = self.shares();
        let mut caveats = Vec::new();
        Lottery { form, through, ..self.lottery(wanted, &shares) }.draw(&mut caveats, receive);
        self.notes(&caveats)
    }

    /// How to draw from a deduction's forest, if the question needs that.
    pub(super) fn drawing(&self, wanted: &Sampling) -> Option<Drawing> {
        wanted.random_seed().filter(|_| wanted.repeats || wanted.needs_forest())?;
        let chance = if wanted.uniform {
            Chance::Uniform
        } else if wanted.bounded_lengths().is_some() {
            Chance::WeightedByLength(self.shares().into())
        } else {
            Chance::Weighted(self.shares().into())
        };
        Some(Drawing { chance, repeats: wanted.repeats })
    }

    /// A few pairs that use every rule, with a note for each rule that none uses.
    pub(super) fn cover(&mut self, wanted: &Sampling) -> (Vec<Drawn>, Vec<Note>) {
        let grammar = Arc::clone(self.grammar());
        let shares = self.shares();
        let mut caveats = Vec::new();
        let cover = self.lottery(wanted, &shares).cover(&mut caveats);
        let mut notes = self.notes(&caveats);
        notes::merge(&mut notes, cover.unused.iter().filter_map(|&it| unused(&grammar, it)));
        (cover.pairs, notes)
    }
}

fn unused(grammar: &Grammar, rule: RuleId) -> Option<Note> {
    let location = grammar.location(rule)?;
    let source = Vec::from_iter(grammar.source(location).split_whitespace()).join(" ");
    let alternatives = grammar.rules_at(location.file, location.span.start).len();
    let text = format!(
        "{}: no sentence was found that uses {}`{}`",
        place(&grammar.program, location),
        if alternatives > 1 { "some alternative of " } else { "" },
        shorten(&source, QUOTED_CHARACTERS),
    );
    Some(Note { text, kind: NoteKind::UnusedRule })
}
