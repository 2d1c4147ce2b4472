//! Pairs of a form and a sentence.

use std::sync::Arc;

use dcgen_syntax::{FileId, read_term};
use rustc_hash::FxHashSet;

use super::answers::{Count, Pair, Samples};
use super::compiled::Compiled;
use super::notes::Note;
use super::questions::{Request, Sampling};
use crate::budget;
use crate::caveat::{Cause, Caveat};
use crate::grammar::{BadSetting, Grammar, RuleId};
use crate::parse::Wanted;
use crate::prose::as_prose;
use crate::sample::{self, Order, Sample, Sampler};
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::common::text::line_and_column;

/// The number of pairs where the question sets no end to them: about a screenful.
const DEFAULT_COUNT: usize = 20;

#[doc(hidden)]
impl Sampling {
    /// Whether it has a pattern or a length for the pairs to fit.
    pub fn has_pattern(&self) -> bool {
        let has_length = self.min_length.is_some() || self.max_length.is_some();
        has_length || self.form.is_some() || self.sentence.is_some()
    }

    /// The seed, if the pairs are chosen at random.
    pub fn random_seed(&self) -> Option<u64> {
        self.seed.or(self.random.then_some(0))
    }

    /// How many pairs are wanted, unless all are.
    fn wanted_count(&self) -> Option<usize> {
        let has_own_end = self.has_pattern() && self.random_seed().is_none();
        self.limit.or((!has_own_end).then_some(DEFAULT_COUNT))
    }

    fn refuse_conflicts(&self, request: &Request) -> Result<(), BadSetting> {
        let (name, message) = if self.rule.is_some() && self.has_pattern() {
            ("rule", "it does not go with a form, a sentence or a length")
        } else if request.count && !self.has_pattern() {
            ("count", "it needs a form, a sentence or a length")
        } else if request.count && self.wanted_count().is_some() {
            ("count", "it does not go with a limit or with random pairs")
        } else {
            return Ok(());
        };
        Err(BadSetting { name, message: message.to_owned() })
    }
}

impl Compiled {
    /// The wanted pairs, or their count. If all are wanted, the limit on sentences holds for them.
    pub fn sample(
        &mut self,
        wanted: &Sampling,
        request: &Request,
    ) -> Result<Samples<String>, BadSetting> {
        let mut answer = Samples::default();
        if request.count {
            let mut count = 0u64;
            answer.notes = self.each_pair(wanted, request, |_| {
                count += 1;
                true
            })?;
            answer.count = Some(Count::new(count, &answer.notes));
            return Ok(answer);
        }
        let limit = wanted.wanted_count().unwrap_or(self.limits().sentences);
        // One pair beyond the limit shows that the limit has left something out.
        answer.notes = self.each_pair(wanted, request, |Pair { form, sentence }| {
            answer.pairs.push((form, sentence));
            answer.pairs.len() <= limit
        })?;
        if answer.pairs.len() > limit {
            answer.pairs.truncate(limit);
            let caveat = Caveat { cause: Cause::Limit(Limit::Sentences), origin: None };
            answer.notes.extend(self.notes(&[caveat]));
        }
        Ok(answer)
    }

    /// Passes the wanted pairs as they are found, until `visit` returns `false`.
    pub fn each_pair(
        &mut self,
        wanted: &Sampling,
        request: &Request,
        mut visit: impl FnMut(Pair) -> bool,
    ) -> Result<Vec<Note>, BadSetting> {
        wanted.refuse_conflicts(request)?;
        let as_text = request.text && !self.grammar().is_text();
        let most = wanted.wanted_count().unwrap_or(usize::MAX);
        let mut passed = 0;
        let mut pass = |Sample { form, sentence, .. }| {
            let sentence = if as_text { as_prose(&sentence) } else { sentence };
            passed += 1;
            passed <= most && visit(Pair { form, sentence }) && passed < most
        };
        if wanted.has_pattern() {
            return self.fill_patterns(wanted, request, &mut pass);
        }
        let (samples, notes) = self.sample_rules(wanted, most)?;
        let is_short = samples.len() < most && wanted.rule.is_none();
        let known =
            FxHashSet::from_iter(samples.iter().map(|it| (it.form.clone(), it.sentence.clone())));
        if !samples.into_iter().all(&mut pass) || !is_short {
            return Ok(if wanted.rule.is_some() { notes } else { Vec::new() });
        }
        // Only a deduction can tell that there are no more pairs, or find those that the sampler misses.
        self.fill_patterns(wanted, request, &mut |sample| {
            known.contains(&(sample.form.clone(), sample.sentence.clone())) || pass(sample)
        })
    }

    fn fill_patterns(
        &mut self,
        wanted: &Sampling,
        request: &Request,
        visit: &mut dyn FnMut(Sample) -> bool,
    ) -> Result<Vec<Note>, BadSetting> {
        let read = |text| {
            read_term(text, self.loaded().program().dialect())
                .map_err(|error| BadSetting { name: "form", message: self.malformed(text, &error) })
        };
        let form = wanted.form.as_deref().map(read).transpose()?;
        let patterns = Wanted {
            form: form.as_ref().map(|it| it.root()),
            sentence: wanted.sentence.as_deref(),
            lengths: wanted.min_length.unwrap_or(0)..=wanted.max_length.unwrap_or(usize::MAX),
            seed: wanted.random_seed(),
        };
        self.parser_for(request).fill(patterns, visit);
        Ok(self.parser_notes())
    }

    /// So many pairs with the fewest rules, or at random. The alternatives of a wanted rule share
    /// the count evenly.
    fn sample_rules(
        &mut self,
        wanted: &Sampling,
        count: usize,
    ) -> Result<(Vec<Sample>, Vec<Note>), BadSetting> {
        let grammar = Arc::clone(self.grammar());
        let limit = self.limits().steps;
        let steps =
            if wanted.rule.is_some() { limit } else { budget::steps_of_sampler(limit, count) };
        let order = wanted.random_seed().map_or(Order::Smallest, |seed| Order::Random { seed });
        let targets: Vec<Option<RuleId>> = match &wanted.rule {
            Some(place) => {
                let rules = rules_at(&grammar, place);
                let rules = rules.map_err(|message| BadSetting { name: "rule", message })?;
                rules.into_iter().map(Some).collect()
            }
            None => vec![None],
        };
        let mut sampler = Sampler::new(&grammar, self.cancel().clone());
        let mut samples: Vec<Sample> = Vec::new();
        let mut notes = Vec::new();
        for (index, &through) in targets.iter().enumerate() {
            let count = (count - samples.len()).div_ceil(targets.len() - index);
            let mut found = sampler.sample(sample::Request { order, count, through, steps });
            found.retain(|new| {
                !samples.iter().any(|old| old.form == new.form && old.sentence == new.sentence)
            });
            samples.extend(found);
            notes.extend(self.notes(sampler.caveats()));
        }
        Ok((samples, notes))
    }
}

/// The alternatives of the clause at `LINE` or `FILE:LINE`.
fn rules_at(grammar: &Grammar, place: &str) -> Result<Vec<RuleId>, String> {
    let program = &grammar.program;
    let (name, line) = place.rsplit_once(':').unwrap_or(("", place));
    let Ok(line) = line.parse() else {
        return Err(format!("write the number of a line, or FILE:LINE, not `{place}`"));
    };
    let Some(file) = program.files().find(|&file| program.path(file).ends_with(name)) else {
        return Err(format!("the grammar has no file {name}"));
    };
    rules_on(grammar, file, line).ok_or_else(|| {
        format!("there is no rule on line {line} of {}", program.path(file).display())
    })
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
