//! Pairs of a form and a sentence.

use std::ops::RangeInclusive;
use std::sync::Arc;

use dcgen_syntax::{FileId, Term, read_term};

use super::answers::{Count, Pair, Samples};
use super::compiled::Compiled;
use super::loaded::Loaded;
use super::notes::{self, Note};
use super::questions::{Request, Sampling};
use crate::budget;
use crate::caveat::{Cause, Caveat};
use crate::grammar::{BadSetting, Grammar, RuleId};
use crate::parse::Wanted;
use crate::sample::random::{Drawn, Reception, Seen};
use crate::sample::{self, Order, Sample, Sampler};
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::common::text::line_and_column;

#[doc(hidden)]
impl Sampling {
    /// Whether it has a pattern or a length for the pairs to fit.
    pub fn has_pattern(&self) -> bool {
        let has_length = self.min_length.is_some() || self.max_length.is_some();
        has_length || self.form.is_some() || self.sentence.is_some()
    }

    /// The seed, if the pairs are chosen at random.
    pub fn random_seed(&self) -> Option<u64> {
        self.seed.or((self.random || self.repeats || self.uniform).then_some(0))
    }

    fn lengths(&self) -> RangeInclusive<usize> {
        self.min_length.unwrap_or(0)..=self.max_length.unwrap_or(usize::MAX)
    }

    /// The lengths, unless any will do.
    pub(super) fn bounded_lengths(&self) -> Option<RangeInclusive<usize>> {
        Some(self.lengths()).filter(|lengths| *lengths != (0..=usize::MAX))
    }

    /// Whether random runs of the rules are of no use.
    pub(super) fn needs_forest(&self) -> bool {
        self.uniform || self.sentence.is_some()
    }

    /// How many pairs are wanted, unless all are.
    fn wanted_count(&self) -> Option<usize> {
        let has_own_end = self.cover || self.has_pattern() && self.random_seed().is_none();
        self.limit.or((!has_own_end).then_some(budget::SCREENFUL))
    }

    fn refuse_conflicts(&self, request: &Request) -> Result<(), BadSetting> {
        let (name, message) = if self.rule.is_some() && self.has_pattern() {
            ("rule", "it does not go with a form, a sentence or a length")
        } else if self.cover && (self.has_pattern() || self.rule.is_some()) {
            ("cover", "it does not go with a form, a sentence, a length or a rule")
        } else if self.cover && (self.repeats || self.uniform) {
            ("cover", "it does not go with repeats or with uniform draws")
        } else if self.uniform && *self.lengths().end() == usize::MAX {
            ("uniform", "it needs a greatest length")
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

/// Hands pairs to the caller, whichever way they were found.
struct Outlet<'a> {
    visit: &'a mut dyn FnMut(Pair) -> bool,
    /// The grammar, if its sentences are wanted as ordinary text.
    as_text: Option<Loaded>,
    /// How many more are wanted.
    left: usize,
    /// The pairs so far, if any could come twice and must not.
    seen: Option<Seen>,
}

impl Outlet<'_> {
    fn pass(&mut self, form: String, mut sentence: String) -> Reception {
        if self.left == 0 {
            return Reception::Last;
        }
        if self.seen.as_mut().is_some_and(|seen| !seen.is_new((&form, &sentence))) {
            return Reception::Known;
        }
        if let Some(grammar) = &self.as_text {
            grammar.make_text(&form, std::slice::from_mut(&mut sentence));
        }
        self.left = if (self.visit)(Pair { form, sentence }) { self.left - 1 } else { 0 };
        if self.left == 0 { Reception::Last } else { Reception::New }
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
        let read = |text| {
            read_term(text, self.loaded().program().dialect())
                .map_err(|error| BadSetting { name: "form", message: self.malformed(text, &error) })
        };
        let form = wanted.form.as_deref().map(read).transpose()?;
        let form = form.as_ref().map(|it| it.root());
        let through = wanted.rule.as_ref().map(|place| rules_at(self.grammar(), place));
        let through =
            through.transpose().map_err(|message| BadSetting { name: "rule", message })?;
        let is_listing = wanted.has_pattern() && wanted.random_seed().is_none();
        let mut outlet = Outlet {
            visit: &mut visit,
            as_text: request.text.then(|| self.loaded().clone()),
            left: wanted.wanted_count().unwrap_or(usize::MAX),
            seen: (!wanted.repeats && !is_listing).then(Seen::default),
        };
        Ok(self.find_pairs(wanted, request, form, &through.unwrap_or_default(), &mut outlet))
    }

    /// Tries the quick ways first. Only a deduction can tell that there are no more pairs, or find
    /// those that the quick ways miss.
    fn find_pairs(
        &mut self,
        wanted: &Sampling,
        request: &Request,
        form: Option<Term<'_>>,
        through: &[RuleId],
        outlet: &mut Outlet<'_>,
    ) -> Vec<Note> {
        if outlet.left == 0 {
            return Vec::new();
        }
        if wanted.cover {
            let (pairs, mut notes) = self.cover(wanted);
            if pairs.len() > outlet.left {
                let caveat = Caveat { cause: Cause::Limit(Limit::Sentences), origin: None };
                notes.extend(self.notes(&[caveat]));
            }
            for Drawn { form, sentence } in pairs {
                outlet.pass(form, sentence);
            }
            return notes;
        }
        let is_random = wanted.random_seed().is_some();
        let mut notes = Vec::new();
        if is_random && !wanted.needs_forest() {
            let receive = &mut |Drawn { form, sentence }| outlet.pass(form, sentence);
            notes = self.draw_from_rules(wanted, form, through, receive);
        }
        if outlet.left > 0 && (!through.is_empty() || !is_random && !wanted.has_pattern()) {
            let count = wanted.wanted_count().unwrap_or(usize::MAX);
            let (samples, mut more) = self.smallest(through, count);
            for Sample { form, sentence, .. } in samples {
                outlet.pass(form, sentence);
            }
            if wanted.repeats && outlet.left > 0 {
                more.extend(self.notes(&[Caveat { cause: Cause::GivenUp, origin: None }]));
            }
            if !through.is_empty() {
                notes::merge(&mut notes, more);
            }
        }
        if outlet.left == 0 || !through.is_empty() {
            return notes;
        }
        let patterns = Wanted {
            form,
            sentence: wanted.sentence.as_deref(),
            lengths: wanted.lengths(),
            seed: wanted.random_seed(),
            drawing: self.drawing(wanted),
        };
        self.parser_for(request).fill(patterns, &mut |sample| {
            outlet.pass(sample.form, sample.sentence) != Reception::Last
        });
        notes::merge(&mut notes, self.parser_notes());
        notes
    }

    /// So many pairs with the fewest rules. The wanted rules, if there are any, share the count evenly.
    fn smallest(&mut self, through: &[RuleId], count: usize) -> (Vec<Sample>, Vec<Note>) {
        let grammar = Arc::clone(self.grammar());
        let limit = self.limits().steps;
        let steps = if through.is_empty() { budget::steps_of_sampler(limit, count) } else { limit };
        let order = Order::Smallest;
        let mut targets = Vec::from_iter(through.iter().copied().map(Some));
        targets.extend(through.is_empty().then_some(None));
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
        (samples, notes)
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
