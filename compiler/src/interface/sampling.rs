//! Pairs of a form and a sentence.

use std::ops::RangeInclusive;
use std::sync::Arc;

use dcgen_syntax::{FileId, read_term};
use serde_json::{Value, json};

use super::compiled::{Compiled, Note, notes_json};
use crate::caveat::{Cause, Caveat};
use crate::grammar::{Grammar, RuleId};
use crate::parse::Wanted;
use crate::prose::as_prose;
use crate::sample::{Order, Request, Sample, Sampler};
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::common::text::line_and_column;

/// Which pairs are wanted.
#[derive(Clone, Debug, Default)]
pub struct Sampling<'a> {
    /// Its variables are holes.
    pub form: Option<&'a str>,
    /// `_` is any word, and `...` any words.
    pub sentence: Option<&'a str>,
    pub lengths: Option<RangeInclusive<usize>>,
    /// For random pairs.
    pub seed: Option<u64>,
    /// Sentences as ordinary text.
    pub prose: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair {
    pub form: String,
    pub sentence: String,
}

impl Pair {
    fn new(sample: Sample, prose: bool, grammar: &Grammar) -> Pair {
        let Sample { form, sentence, .. } = sample;
        Pair {
            form,
            sentence: if prose && !grammar.is_text() { as_prose(&sentence) } else { sentence },
        }
    }

    pub fn json(&self) -> Value {
        json!({ "form": self.form, "sentence": self.sentence })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sampled {
    pub pairs: Vec<Pair>,
    pub notes: Vec<Note>,
}

impl Sampled {
    pub fn json(&self) -> Value {
        json!({ "pairs": self.pairs.iter().map(Pair::json).collect::<Value>(), "notes": notes_json(&self.notes) })
    }
}

impl Compiled {
    /// Passes the pairs that fit, shortest first or at random, until `visit` returns `false`.
    /// The error is about the form.
    pub fn fill(
        &mut self,
        wanted: &Sampling<'_>,
        mut visit: impl FnMut(Pair) -> bool,
    ) -> Result<Vec<Note>, String> {
        let grammar = Arc::clone(self.grammar());
        let read = |text| {
            read_term(text, grammar.program.dialect()).map_err(|it| self.malformed(text, &it))
        };
        let form = wanted.form.map(read).transpose()?;
        let own = Wanted {
            form: form.as_ref().map(|it| it.root()),
            sentence: wanted.sentence,
            lengths: wanted.lengths.clone().unwrap_or(0..=usize::MAX),
            seed: wanted.seed,
        };
        self.parser().fill(own, &mut |sample| visit(Pair::new(sample, wanted.prose, &grammar)));
        Ok(self.parser_notes())
    }

    /// The same, up to the limit on sentences.
    pub fn sample(&mut self, wanted: &Sampling<'_>) -> Result<Sampled, String> {
        let (limit, mut pairs) = (self.limits().sentences, Vec::new());
        let mut notes = self.fill(wanted, |pair| {
            pairs.push(pair);
            pairs.len() <= limit
        })?;
        if pairs.drain(limit.min(pairs.len())..).len() > 0 {
            notes.extend(
                self.notes(&[Caveat { cause: Cause::Limit(Limit::Sentences), origin: None }]),
            );
        }
        Ok(Sampled { pairs, notes })
    }

    /// So many pairs with the fewest rules, or at random. With a line, counted from 1, they use the
    /// rule on it; there are none if it has no rule. Of what is wanted, the seed and the prose apply.
    pub fn smallest(
        &mut self,
        wanted: &Sampling<'_>,
        count: usize,
        line: Option<(FileId, usize)>,
    ) -> Option<Sampled> {
        let (grammar, steps) = (Arc::clone(self.grammar()), self.limits().steps);
        let order = wanted.seed.map_or(Order::Smallest, |seed| Order::Random { seed });
        let targets = match line {
            Some((file, line)) => rules_on(&grammar, file, line)?.into_iter().map(Some).collect(),
            None => vec![None],
        };
        let (mut sampler, mut found) =
            (Sampler::new(&grammar, self.cancel().clone()), Sampled::default());
        for (index, &through) in targets.iter().enumerate() {
            let count = (count - found.pairs.len()).div_ceil(targets.len() - index);
            let samples = sampler.sample(Request { order, count, through, steps }).into_iter();
            let pairs = samples.map(|it| Pair::new(it, wanted.prose, &grammar));
            let new = Vec::from_iter(pairs.filter(|it| index == 0 || !found.pairs.contains(it)));
            found.pairs.extend(new);
            found.notes.extend(self.notes(sampler.caveats()));
        }
        Some(found)
    }
}

/// The alternatives of the clause on a line.
fn rules_on(grammar: &Grammar, file: FileId, line: usize) -> Option<Vec<RuleId>> {
    let clauses = grammar.program.document(file).clauses();
    let clauses =
        Vec::from_iter(clauses.filter_map(|(at, it)| Some(it.term()?.span().shifted(at))));
    let line_of = |offset| line_and_column(grammar.program.text(file), offset).0;
    let clause = clauses.get(clauses.partition_point(|span| line_of(span.end) < line))?;
    Some(grammar.rules_at(file, clause.start))
        .filter(|it| line_of(clause.start) <= line && !it.is_empty())
}
