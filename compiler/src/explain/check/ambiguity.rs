//! Sentences with several forms, found by parsing the smallest sentences.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::parting::parting;
use crate::budget::{STEPS_OF_CHECK, STEPS_OF_TRIAL};
use crate::derivation::Derivation;
use crate::explain::diagnostic::{Code, Diagnostic};
use crate::generate::Generator;
use crate::parse::Parser;
use crate::sample::Sample;
use dcgen_prolog::common::limits::Limits;
use dcgen_prolog::common::text::{printable, shorten};

/// One report for each pair of categories.
pub(super) fn check(generator: &Generator, samples: &[Sample]) -> Vec<Diagnostic> {
    let grammar = generator.grammar();
    let cancel = generator.cancel();
    let limits = Limits { steps: STEPS_OF_TRIAL, sentences: 2, ..generator.options().limits };
    let mut parser = Parser::new(Arc::clone(grammar), limits, cancel.clone());
    let mut sentences = FxHashSet::default();
    let mut causes = FxHashSet::default();
    let mut found = Vec::new();
    let mut steps = 0;
    for Sample { sentence, .. } in samples.iter().filter(|it| sentences.insert(&it.sentence)) {
        if steps > STEPS_OF_CHECK || cancel.is_cancelled() || grammar.is_formless() {
            break;
        }
        let mut readings: Vec<(String, Derivation)> = Vec::new();
        if parser.has_parse(sentence) && parser.forms().len() > 1 {
            parser.each_derivation(|store, form, derivation| {
                let form = store.write_form(grammar, form);
                if readings.iter().all(|it| it.0 != form) {
                    readings.push((form, derivation.clone()));
                }
                readings.len() < 2
            });
        }
        steps += parser.store().heap.steps();
        let [one, other] = &readings[..] else { continue };
        let Some(rules) = parting(&one.1, &other.1, &grammar.rules) else { continue };
        let [first, second] = rules.map(|it| grammar.locate(it, grammar.rules[it].head_span));
        let mut categories = rules.map(|it| grammar.rules[it].predicate.symbol);
        categories.sort_unstable();
        let Some((first, second)) = first.zip(second).filter(|_| causes.insert(categories)) else {
            continue;
        };
        let [one, other] = [&one.0, &other.0].map(|it| shorten(it, 60));
        let message = format!(
            "\"{}\" has more than one form: `{one}` and `{other}`",
            printable(&shorten(sentence, 60))
        );
        let report = Diagnostic::new(Code::Ambiguity, first, message);
        let report = match first == second {
            true => report.with_label("the alternatives or goals of this rule give both"),
            false => report
                .with_label(format!("this rule gives `{one}`"))
                .with_related(second, format!("this one gives `{other}`")),
        };
        found.push(report.with_help("`dcgen parse --tree` draws both derivations"));
    }
    found
}
