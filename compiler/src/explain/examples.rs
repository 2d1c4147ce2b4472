//! Runs the `%@example` and `%@reject` lines of a grammar, in both directions.

use std::sync::Arc;

use dcgen_syntax::{Example, PragmaKind, Span, Tree, write_string};
use rustc_hash::FxHashSet;

use crate::budget;
use crate::caveat::Caveat;
use crate::explain::diagnostic::{Code, Diagnostic, Fix};
use crate::generate::Generator;
use crate::grammar::{Grammar, RuleId};
use crate::lost;
use crate::parse::Parser;
use crate::prose::as_prose;
use dcgen_prolog::common::limits::{Limit, Limits};
use dcgen_prolog::common::location::{Label, Location};
use dcgen_prolog::common::text::{alternatives, shorten};

/// The most sentences and forms that are offered for one that fails.
const OFFERED: usize = 3;

#[derive(Clone, Debug)]
pub struct Outcome {
    /// Whether it has failed where a category is not defined, or a clause could not be read.
    pub follows_from_error: bool,
    /// The whole line.
    pub location: Location,
    /// What went wrong in each direction. It is empty if the line holds.
    pub failures: Vec<String>,
    /// The sentences of its form, and the forms of its sentence.
    pub sentences: Vec<String>,
    pub forms: Vec<String>,
    /// Whether a limit was passed before the line was seen to hold or to fail.
    pub is_cut_short: bool,
    /// The places of what was left out, and may be the cause.
    causes: Vec<Label>,
    /// Ways to make the line say what the grammar does now.
    fixes: Vec<Fix>,
    used: FxHashSet<RuleId>,
}

impl Outcome {
    fn new(location: Location) -> Outcome {
        Outcome {
            follows_from_error: false,
            location,
            failures: Vec::new(),
            sentences: Vec::new(),
            forms: Vec::new(),
            is_cut_short: false,
            causes: Vec::new(),
            fixes: Vec::new(),
            used: FxHashSet::default(),
        }
    }

    pub fn diagnostic(&self) -> Option<Diagnostic> {
        let (first, rest) = self.failures.split_first()?;
        let (code, label) = match self.is_cut_short {
            true => (Code::LimitExceeded, "could not be tested"),
            false => (Code::FailedExample, "does not hold"),
        };
        let error = Diagnostic::new(code, self.location, first).with_label(label);
        Some(Diagnostic {
            related: self.causes.clone(),
            notes: rest.to_vec(),
            fixes: self.fixes.clone(),
            ..error
        })
    }
}

/// Runs the lines at the wanted places.
pub fn run(generator: &mut Generator, is_wanted: impl Fn(Location) -> bool) -> Vec<Outcome> {
    judge(generator, is_wanted, true)
}

/// Without `lists`, an example that holds may come without its sentences.
pub(crate) fn judge(
    generator: &mut Generator,
    is_wanted: impl Fn(Location) -> bool,
    lists: bool,
) -> Vec<Outcome> {
    let grammar = Arc::clone(generator.grammar());
    let limits = generator.options().limits;
    let lines = grammar.program.pragmas().filter_map(|(file, offset, pragma)| {
        let (PragmaKind::Example(example) | PragmaKind::Reject(example)) = &pragma.kind else {
            return None;
        };
        let location = Location { file, span: pragma.span.shifted(offset) };
        let should_hold = matches!(pragma.kind, PragmaKind::Example(_));
        is_wanted(location).then_some((example, should_hold, location, offset))
    });
    let lines = Vec::from_iter(lines);
    let mut testing = Ration { limit: limits.steps, runs: 2 * lines.len(), stopped: 0 };
    let mut listing = Ration { limit: limits.steps / budget::SCREENFUL as u64, ..testing };
    let mut parser = None;
    let mut outcomes = Vec::new();
    for (example, should_hold, location, offset) in lines {
        if generator.cancel().is_cancelled() {
            break;
        }
        let mut test = Test {
            example,
            is_wanted: should_hold,
            grammar: &grammar,
            outcome: Outcome::new(location),
            limits,
            is_rationed: testing.stopped > 0,
        };
        let mut is_settled = false;
        if let Some((sentence, _)) = &example.sentence {
            let new_parser =
                || Parser::new(Arc::clone(&grammar), limits, generator.cancel().clone());
            let parser = parser.get_or_insert_with(new_parser);
            parser.set_steps(testing.steps());
            test.parse(parser, sentence);
            testing.note(parser.caveats());
            is_settled = test.outcome.failures.is_empty();
        }
        match &example.form {
            Some(form) if !is_settled => {
                let span = form.root().span().shifted(offset);
                *generator.limits_mut() = Limits { steps: testing.steps(), ..limits };
                test.generate(generator, form, grammar.source(Location { span, ..location }));
                testing.note(generator.caveats());
            }
            // A sentence belongs to a form if it parses to it, printed or not. So these are only to be shown.
            Some(form) if lists => {
                let sentences = limits.sentences.min(budget::SCREENFUL);
                *generator.limits_mut() = Limits { sentences, steps: listing.steps(), ..limits };
                let value = generator.load_form(form.root());
                generator.generate(value);
                test.outcome.sentences = generator.sentences();
                listing.note(generator.caveats());
            }
            _ => {}
        }
        if !test.outcome.failures.is_empty() && !test.outcome.is_cut_short {
            test.outcome.fixes = test.acceptances();
        }

        outcomes.push(test.outcome);
    }
    *generator.limits_mut() = limits;
    outcomes
}

/// One budget for all the runs of a command, so that many endless examples take little longer than one.
struct Ration {
    limit: u64,
    runs: usize,
    stopped: u32,
}

impl Ration {
    fn steps(&self) -> u64 {
        budget::steps_of_example(self.limit, self.runs, self.stopped)
    }

    fn note(&mut self, caveats: &[Caveat]) {
        let is_stop = |it: &Caveat| matches!(it.limit(), Some(Limit::Steps | Limit::Memory));
        self.stopped += u32::from(caveats.iter().any(is_stop));
    }
}

/// The user's reachable grammar rules that no example that holds has used.
pub fn unused_rules(grammar: &Grammar, outcomes: &[Outcome]) -> Vec<RuleId> {
    let used: FxHashSet<RuleId> =
        outcomes.iter().flat_map(|outcome| outcome.used.iter().copied()).collect();
    let rules = grammar.rules.iter().filter(|(id, rule)| {
        rule.predicate.is_phrase
            && grammar.analysis.is_reachable(rule.predicate)
            && !used.contains(id)
            && grammar.location(*id).is_some_and(|it| !grammar.program.is_library(it.file))
    });
    rules.map(|(id, _)| id).collect()
}

/// The rules of the first parse of a parser's last sentence that has a form, or of the first of all.
pub fn rules_of_parse(parser: &mut Parser, form: Option<&Tree>) -> Option<Vec<RuleId>> {
    if let Some(form) = form {
        return parser.has_form(form.root());
    }
    let mut rules = None;
    parser.each_parse(|_, _, used| {
        rules = Some(used.to_vec());
        false
    });
    rules
}

struct Test<'a> {
    example: &'a Example,
    is_wanted: bool,
    grammar: &'a Grammar,
    limits: Limits,
    /// Whether an earlier example has left it fewer steps.
    is_rationed: bool,
    outcome: Outcome,
}

fn quoted(sentences: &[String]) -> String {
    alternatives(sentences.iter().map(|sentence| format!("\"{sentence}\"")))
}

impl Test<'_> {
    /// The edits by which a line that fails would hold.
    fn acceptances(&self) -> Vec<Fix> {
        let Outcome { location, sentences, forms, .. } = &self.outcome;
        let line = self.grammar.source(*location);
        let Example { sentence, form } = self.example;
        let fix = |title: String, span: Span, replacement: String| Fix {
            title,
            location: Location { span: span.shifted(location.span.start), ..*location },
            replacement,
        };
        let (own, other) =
            if self.is_wanted { ("%@example", "%@reject") } else { ("%@reject", "%@example") };
        let mut fixes = Vec::new();
        if let (true, Some((_, written)), Some(_)) = (self.is_wanted, sentence, form) {
            let rest = &line[written.end as usize..];
            let place = Span::from(line.len() - rest.trim_start().len()..line.trim_end().len());
            let texts = sentences.iter().take(OFFERED).map(|it| write_string(it));
            fixes.extend(
                texts.map(|it| {
                    fix(format!("Accept the sentence {}", shorten(&it, 50)), *written, it)
                }),
            );
            let forms = forms.iter().take(OFFERED);
            fixes.extend(forms.map(|it| {
                fix(format!("Accept the form `{}`", shorten(it, 50)), place, it.clone())
            }));
        }
        if fixes.is_empty() {
            fixes.push(fix(
                format!("Accept this, as `{other}`"),
                (0..own.len()).into(),
                other.into(),
            ));
        }
        fixes
    }

    /// An example may be written as the grammar prints it, or as ordinary text.
    fn is_the_sentence(&self, generated: &str) -> bool {
        self.example.sentence.as_ref().is_none_or(|(written, _)| {
            let prose = || as_prose(generated);
            generated == written
                || !self.grammar.is_text()
                    && [written.as_str(), written.trim_end_matches('.'), &as_prose(written)]
                        .contains(&prose().as_str())
        })
    }

    fn generate(&mut self, generator: &mut Generator, form: &Tree, written: &str) {
        let parsing = std::mem::take(&mut self.outcome.failures);
        let was_cut_short = std::mem::take(&mut self.outcome.is_cut_short);
        self.test_sentences(generator, form, written);
        // What generation has shown, a limit on parsing cannot undo.
        if !was_cut_short || !self.outcome.failures.is_empty() || !self.is_wanted {
            let is_open = |is_cut_short, failures: &[String]| is_cut_short || failures.is_empty();
            self.outcome.is_cut_short = (was_cut_short || self.outcome.is_cut_short)
                && is_open(was_cut_short, &parsing)
                && is_open(self.outcome.is_cut_short, &self.outcome.failures);
            self.outcome.failures.extend(parsing);
        }
    }

    fn test_sentences(&mut self, generator: &mut Generator, form: &Tree, written: &str) {
        let value = generator.load_form(form.root());
        generator.generate(value);
        let mut holds = false;
        while let Some(sentence) = generator.next_sentence().map(str::to_owned) {
            if self.is_the_sentence(&sentence) {
                holds = true;
                self.outcome.used.extend(generator.derivation().rules().filter(|_| self.is_wanted));
            }
            self.outcome.sentences.push(sentence);
        }
        let caveats = generator.caveats().to_vec();
        let sentences = quoted(&self.outcome.sentences);
        if !holds && self.is_stopped(&format!("`{written}`"), &caveats) || holds == self.is_wanted {
            return;
        }
        match &self.example.sentence {
            _ if holds => {
                self.fail(format!("`{written}` is to be rejected, but generates {sentences}"))
            }
            Some((wanted, _)) if !sentences.is_empty() => {
                self.miss(format!("`{written}` generates {sentences}, not \"{wanted}\""), &caveats)
            }
            _ => {
                let reason = crate::explain::why_not::explain(generator, written).ok().flatten();
                let reason = reason.map(|why| format!(": {}", why.with_help()));
                self.miss(
                    format!("`{written}` has no sentence{}", reason.unwrap_or_default()),
                    &caveats,
                )
            }
        }
    }

    fn parse(&mut self, parser: &mut Parser, sentence: &str) {
        let result = parser.parse(sentence);
        self.outcome.forms = parser.forms();
        let rules = rules_of_parse(parser, self.example.form.as_ref());
        let holds = rules.is_some();
        let caveats = parser.caveats();
        self.outcome.used.extend(rules.into_iter().flatten().filter(|_| self.is_wanted));
        if !holds && self.is_stopped(&format!("\"{sentence}\""), caveats) || holds == self.is_wanted
        {
            return;
        }
        let forms = alternatives(self.outcome.forms.iter().map(|form| format!("`{form}`")));
        match result {
            _ if holds => {
                self.fail(format!("\"{sentence}\" is to be rejected, but parses as {forms}"))
            }
            Ok(()) => self
                .miss(format!("\"{sentence}\" parses as {forms}, not as the form given"), caveats),
            Err(failure) => {
                self.miss(format!("\"{sentence}\" has no form: {}", failure.message), caveats)
            }
        }
    }

    /// Reports a search that a limit has ended, which proves nothing either way.
    fn is_stopped(&mut self, input: &str, caveats: &[Caveat]) -> bool {
        let Some(limit) = caveats.iter().find(|it| it.is_limit()) else { return false };
        let message = match limit.limit() {
            Some(Limit::Steps) if self.is_rationed => {
                "an earlier example has used up most of the check's steps".to_owned()
            }
            _ => limit.message(self.grammar, &self.limits),
        };
        self.outcome.is_cut_short |= self.outcome.failures.is_empty();
        self.outcome.failures.push(format!("{input} could not be tested: {message}"));
        self.blame(limit.location(self.grammar), "the work stopped here");
        true
    }

    fn fail(&mut self, message: String) {
        // What is certain comes before what a limit has left open.
        let at = if self.outcome.is_cut_short { 0 } else { self.outcome.failures.len() };
        self.outcome.failures.insert(at, message);
        self.outcome.is_cut_short = false;
    }

    /// Reports a missing result, with the clause or rule that was left out and may have given it.
    fn miss(&mut self, mut message: String, caveats: &[Caveat]) {
        let is_undefined =
            |it: &Caveat| matches!(it.cause, crate::caveat::Cause::Undefined(it) if it.is_phrase);
        let mut omissions = caveats.iter().filter(|it| !it.is_note());
        let loss = lost::suspect(self.grammar, None);
        self.outcome.follows_from_error |= (loss.is_some() || caveats.iter().any(is_undefined))
            && self.grammar.program.load_problems().iter().all(|it| it.error.is_some());
        let cause = match (loss, omissions.next()) {
            (Some(loss), _) => Some((loss.message, Some(loss.label.location), loss.label.message)),
            (None, Some(caveat)) => {
                let message = caveat.message(self.grammar, &self.limits);
                Some((message, caveat.location(self.grammar), "left out because of this".into()))
            }
            (None, None) => None,
        };
        if let Some((cause, location, label)) = cause {
            if !message.contains(&cause) {
                message += &format!("; also, {cause}");
            }
            self.blame(location, &label);
        }
        self.fail(message);
    }

    fn blame(&mut self, location: Option<Location>, message: &str) {
        let label = location.map(|location| Label { location, message: message.to_owned() });
        let label = label.filter(|label| !self.outcome.causes.contains(label));
        self.outcome.causes.extend(label);
    }
}
