//! Runs the `%@example` and `%@reject` lines of a grammar, in both directions.

use std::sync::Arc;

use dcgen_syntax::{Example, PragmaKind, Tree};
use rustc_hash::FxHashSet;

use crate::diagnostic::{Code, Diagnostic, Location};
use crate::generate::Generator;
use crate::grammar::{Grammar, RuleId};
use crate::parse::Parser;
use crate::text::{alternatives, as_prose};

#[derive(Clone, Debug)]
pub struct Outcome {
    /// The whole line.
    pub location: Location,
    /// What went wrong in each direction. It is empty if the line holds.
    pub failures: Vec<String>,
    /// The sentences of its form, and the forms of its sentence.
    pub sentences: Vec<String>,
    pub forms: Vec<String>,
    /// Whether a limit was passed.
    pub is_cut_short: bool,
    used: FxHashSet<RuleId>,
}

impl Outcome {
    pub fn diagnostic(&self) -> Option<Diagnostic> {
        let (first, rest) = self.failures.split_first()?;
        let error =
            Diagnostic::new(Code::FailedExample, self.location, first).with_label("does not hold");
        Some(rest.iter().fold(error, Diagnostic::with_note))
    }
}

/// Runs the lines at the wanted places.
pub fn run(generator: &mut Generator, is_wanted: impl Fn(Location) -> bool) -> Vec<Outcome> {
    let grammar = Arc::clone(generator.grammar());
    let (mut parser, mut outcomes) = (None, Vec::new());
    for (file, offset, pragma) in grammar.program.pragmas() {
        let (PragmaKind::Example(example) | PragmaKind::Reject(example)) = &pragma.kind else {
            continue;
        };
        if generator.cancel().is_cancelled()
            || !is_wanted(Location { file, span: pragma.span.shifted(offset) })
        {
            continue;
        }
        let (location, (failures, sentences, forms, is_cut_short, used)) =
            (Location { file, span: pragma.span.shifted(offset) }, Default::default());
        let is_wanted = matches!(pragma.kind, PragmaKind::Example(_));
        let mut test = Test {
            example,
            is_wanted,
            grammar: &grammar,
            outcome: Outcome { location, failures, sentences, forms, is_cut_short, used },
        };
        if let Some(form) = &example.form {
            test.generate(
                generator,
                form,
                grammar.source(Location { file, span: form.root().span().shifted(offset) }),
            );
        }
        if let Some((sentence, _)) = &example.sentence {
            let new_parser = || {
                Parser::new(
                    Arc::clone(&grammar),
                    generator.options().limits,
                    generator.cancel().clone(),
                )
            };
            test.parse(parser.get_or_insert_with(new_parser), sentence);
        }
        outcomes.push(test.outcome);
    }
    outcomes
}

/// The reachable grammar rules that no example that holds has used.
pub fn unused_rules(grammar: &Grammar, outcomes: &[Outcome]) -> Vec<RuleId> {
    let used: FxHashSet<RuleId> =
        outcomes.iter().flat_map(|outcome| outcome.used.iter().copied()).collect();
    let rules = grammar.rules.iter().filter(|(id, rule)| {
        rule.predicate.is_phrase
            && grammar.analysis.is_reachable(rule.predicate)
            && !used.contains(id)
    });
    rules.map(|(id, _)| id).collect()
}

struct Test<'a> {
    example: &'a Example,
    is_wanted: bool,
    grammar: &'a Grammar,
    outcome: Outcome,
}

fn quoted(sentences: &[String]) -> String {
    alternatives(sentences.iter().map(|sentence| format!("\"{sentence}\"")))
}

impl Test<'_> {
    /// An example may be written as the grammar prints it, or as ordinary text.
    fn is_the_sentence(&self, generated: &str) -> bool {
        self.example.sentence.as_ref().is_none_or(|(written, _)| {
            let prose = || as_prose(generated);
            generated == written
                || !self.grammar.characters
                    && [written.as_str(), written.trim_end_matches('.'), &as_prose(written)]
                        .contains(&prose().as_str())
        })
    }

    fn generate(&mut self, generator: &mut Generator, form: &Tree, written: &str) {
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
        self.outcome.is_cut_short |= generator.caveats().iter().any(|it| it.limit().is_some());
        let sentences = &self.outcome.sentences;
        self.outcome.failures.push(match (self.is_wanted, &self.example.sentence) {
            _ if holds == self.is_wanted => return,
            (false, _) => {
                format!("`{written}` is to be rejected, but generates {}", quoted(sentences))
            }
            (true, Some((wanted, _))) if !sentences.is_empty() => {
                format!("`{written}` generates {}, not \"{wanted}\"", quoted(sentences))
            }
            (true, _) => {
                let reason = crate::why_not::explain(generator, written).ok().flatten();
                let reason = reason.map(|why| {
                    [format!(": {}", why.message)]
                        .into_iter()
                        .chain(why.help)
                        .collect::<Vec<_>>()
                        .join("; ")
                });
                format!("`{written}` has no sentence{}", reason.unwrap_or_default())
            }
        });
    }

    fn parse(&mut self, parser: &mut Parser, sentence: &str) {
        let result = parser.parse(sentence);
        self.outcome.forms = parser.forms();
        let mut rules = self.example.form.as_ref().and_then(|form| parser.has_form(form.root()));
        if self.example.form.is_none() {
            parser.each_parse(|_, _, used| {
                rules = Some(used.to_vec());
                false
            });
        }
        self.outcome.is_cut_short |= parser.caveats().iter().any(|it| it.limit().is_some());
        let holds = rules.is_some();
        self.outcome.used.extend(rules.into_iter().flatten().filter(|_| self.is_wanted));
        let forms = alternatives(self.outcome.forms.iter().map(|form| format!("`{form}`")));
        self.outcome.failures.push(match (self.is_wanted, result) {
            _ if holds == self.is_wanted => return,
            (false, _) => format!("\"{sentence}\" is to be rejected, but parses as {forms}"),
            (true, Ok(())) => format!("\"{sentence}\" parses as {forms}, not as the form given"),
            (true, Err(failure)) => format!("\"{sentence}\" has no form: {}", failure.message),
        });
    }
}
