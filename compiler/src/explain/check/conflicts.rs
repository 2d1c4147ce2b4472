//! Conflicts with examples. Small forms that between them use every rule and every type of word are
//! really generated, smallest first, and the first form that shows a cause is its example.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::not_invertible;
use super::parting::parting;
use crate::budget::{self, STEPS_OF_CHECK, STEPS_OF_LONG_TRIAL, STEPS_OF_TRIAL};
use crate::derivation::Derivation;
use crate::explain::diagnostic::{Code, Diagnostic};
use crate::generate::{Generator, Options, Strategy, TraceStep};
use crate::grammar::{Grammar, RuleId};
use crate::invert::{InvertedGrammar, InvertedRuleId};
use crate::sample::{Order, Request, Sample, Sampler};
use crate::tables::{FormType, Lookahead};
use dcgen_prolog::common::location::Location;

pub(super) fn check(generator: &Generator, progress: &mut dyn FnMut(u32)) -> Vec<Diagnostic> {
    let grammar = Arc::clone(generator.grammar());
    let samples = samples(generator, progress);
    let mut seen = FxHashSet::default();
    let forms: Vec<&str> =
        samples.iter().map(|it| it.form.as_str()).filter(|&it| seen.insert(it)).collect();
    let mut finder = Finder {
        grammar: &grammar,
        generator: prepared(generator.clone()),
        causes: FxHashSet::default(),
        found: super::one_way::check(&grammar, &samples, generator.cancel()),
    };
    let mut steps = 0;
    let mut is_in_doubt = false;
    for (index, form) in forms.iter().enumerate() {
        progress((50 + 50 * index / forms.len()) as u32);
        if !generator.cancel().is_cancelled() && generate(&mut finder.generator, form) {
            if finder.generator.strategy() == Strategy::Tables {
                finder.wasted_choice(form);
            }
            finder.rival_derivations(form);
        }
        is_in_doubt |=
            finder.generator.caveats().iter().any(|it| it.is_shortfall() || it.is_limit());
        // The forms after one that is too hard are larger still.
        let spent = finder.generator.store().heap.steps();
        steps += if spent < STEPS_OF_TRIAL { spent } else { 20 * spent };
        if steps > STEPS_OF_CHECK {
            break;
        }
    }
    if is_in_doubt && !grammar.is_printer() {
        finder.found.extend(not_invertible::check(generator));
    }
    [finder.found, super::ambiguity::check(generator, &samples)].concat()
}

fn prepared(mut generator: Generator) -> Generator {
    generator.record_steps(true);
    generator.limits_mut().sentences = budget::SCREENFUL;
    generator
}

fn generate(generator: &mut Generator, form: &str) -> bool {
    let Ok(form) = generator.read_form(form) else { return false };
    generator.store_mut().heap.allow(STEPS_OF_LONG_TRIAL);
    generator.generate(form)
}

/// The pairs whose forms to try, smallest first.
fn samples(generator: &Generator, progress: &mut dyn FnMut(u32)) -> Vec<Sample> {
    let grammar = generator.grammar();
    let mut types = FxHashSet::default();
    let mut words: Vec<_> = grammar.lexicon.by_key().collect();
    words.sort_unstable_by_key(|entries| entries[0].rule);
    words.retain(|entries| {
        let repeats = entries
            .iter()
            .enumerate()
            .any(|(index, it)| entries[..index].iter().any(|other| other.phrase == it.phrase));
        types.insert((FormType::of_entries(entries, 0), entries.len(), repeats))
    });
    let rules =
        grammar.ordinary_rules().filter(|(_, rule)| rule.predicate.is_phrase).map(|(id, _)| id);
    let targets: Vec<RuleId> =
        rules.chain(words.into_iter().flatten().map(|entry| entry.rule)).collect();

    let mut sampler = Sampler::new(grammar, generator.cancel().clone());
    let request = Request {
        order: Order::SmallestStructures,
        count: budget::SMALLEST_SAMPLES,
        through: None,
        steps: budget::steps_of_sampler(STEPS_OF_CHECK, 0),
    };
    let rule_count = grammar.outline.rules.iter().len() as u64;
    let mut samples = sampler.sample(request);
    let mut spent = 0;
    for (index, &rule) in
        targets.iter().enumerate().take_while(|_| !generator.cancel().is_cancelled())
    {
        progress((50 * index / targets.len()) as u32);
        // Aiming at a rule goes through all the others a few times.
        spent += sampler.steps() + 2 * rule_count;
        if spent > STEPS_OF_CHECK {
            break;
        }
        samples.extend(sampler.sample(Request {
            count: budget::WITNESSES,
            through: Some(rule),
            steps: STEPS_OF_TRIAL,
            ..request
        }));
    }
    samples.sort_by_key(|sample| sample.form.matches(['(', ',', '[']).count());
    samples
}

struct Finder<'a> {
    grammar: &'a Grammar,
    generator: Generator,
    /// Pairs of rules of the outline.
    causes: FxHashSet<(Code, RuleId, RuleId)>,
    found: Vec<Diagnostic>,
}

impl Finder<'_> {
    fn head(&self, rule: RuleId) -> Option<Location> {
        self.grammar.locate(rule, self.grammar.rules[rule].head_span)
    }

    fn name(&self, rule: RuleId) -> &str {
        self.grammar.name(self.grammar.rules[rule].predicate)
    }

    /// Whether these rules have not been reported for this. Paraphrases are told by category, since
    /// a grammar that has some has many.
    fn is_new(&mut self, code: Code, rules: [RuleId; 2]) -> bool {
        let [one, other] = rules.map(|rule| match code {
            Code::DuplicateDerivation => self.grammar.outline_rule(rule),
            _ => self.grammar.outline.rules.of(self.grammar.rules[rule].predicate)[0],
        });
        self.causes.insert((code, one.min(other), one.max(other)))
    }

    fn rival_derivations(&mut self, form: &str) {
        let mut earlier: Vec<(String, Derivation)> = Vec::new();
        while earlier.len() < budget::SCREENFUL
            && let Some(sentence) = self.generator.next_derivation().map(str::to_owned)
        {
            let derivation = self.generator.derivation();
            let twin = earlier.iter().find(|(other, _)| *other == sentence);
            if let Some((other_sentence, other)) = twin.or(earlier.last())
                && let Some(rules) = parting(other, &derivation, &self.grammar.rules)
            {
                let report = self.rivals(form, [other_sentence, &sentence], rules);
                self.found.extend(report);
            }
            earlier.push((sentence, derivation));
        }
    }

    fn rivals(
        &mut self,
        form: &str,
        sentences: [&String; 2],
        rules: [RuleId; 2],
    ) -> Option<Diagnostic> {
        let code =
            if sentences[0] == sentences[1] { Code::DuplicateDerivation } else { Code::Paraphrase };
        let [first, second] = [self.head(rules[0])?, self.head(rules[1])?];
        let name = self.name(rules[0]).to_owned();
        let is_formless = code == Code::Paraphrase && self.grammar.is_formless();
        (!is_formless && self.is_new(code, rules)).then_some(())?;
        let (message, labels, help) = match code {
            Code::Paraphrase => (
                format!(
                    "`{form}` has more than one wording: \"{}\" and \"{}\"",
                    sentences[0], sentences[1]
                ),
                sentences.map(|sentence| format!("this `{name}` gives \"{sentence}\"")),
                "if only one is wanted, give the two different forms or features",
            ),
            _ => (
                format!("\"{}\" is derived twice from `{form}`", sentences[0]),
                [
                    format!("one derivation makes the `{name}` by this rule"),
                    "the other by this one".to_owned(),
                ],
                "remove one of the two ways, or tell them apart with a feature",
            ),
        };
        let [first_label, second_label] = labels;
        let report = Diagnostic::new(code, first, message).with_help(help);
        Some(match (first == second, code) {
            (true, Code::Paraphrase) => {
                report.with_label("the alternatives or goals of this rule give both")
            }
            (true, _) => {
                report.with_label("this rule applies in two ways, by its alternatives or its goals")
            }
            (false, _) => report.with_label(first_label).with_related(second, second_label),
        })
    }

    fn wasted_choice(&mut self, form: &str) {
        let Some(Waste { rules, part }) = waste(&self.generator) else { return };
        let origins = rules.map(|rule| self.generator.tables().inverted[rule].origin(self.grammar));
        let [Some(vain), Some(used)] = origins.map(|origin| origin.map(|origin| origin.rule))
        else {
            return;
        };
        let (Some(vain_head), Some(used_head)) = (self.head(vain), self.head(used)) else { return };
        if !self.is_new(Code::ReduceConflict, [vain, used]) {
            return;
        }
        let sentence = self.generator.clone().next_sentence().unwrap_or_default().to_owned();
        let vain_name = self.name(vain);
        let used_name = self.name(used);
        let message = format!(
            "`{part}` in `{form}` is generated both as `{vain_name}` and as `{used_name}`, and only the `{used_name}` is used"
        );
        let report = Diagnostic::new(Code::ReduceConflict, vain_head, message)
            .with_label("this reduction is bound to fail")
            .with_related(used_head, format!("this one leads to \"{sentence}\""))
            .with_note("this costs time, and changes no sentence");
        self.found.push(report.with_help(self.remedy(form)));
    }

    /// Tries other lookaheads on the example.
    fn remedy(&self, form: &str) -> String {
        let removes = |lookahead, trains: bool| {
            let options = Options { lookahead, ..self.generator.options().clone() };
            let mut generator =
                prepared(Generator::new(Arc::clone(self.generator.grammar()), options));
            generator
                .read_form(form)
                .into_iter()
                .filter(|_| trains)
                .for_each(|form| generator.train(form));
            generate(&mut generator, form) && waste(&generator).is_none()
        };
        let setting = self.grammar.setting_names().lookahead;
        match (
            (1..=4).find(|&depth| removes(Lookahead::Depth(depth), false)),
            removes(Lookahead::Auto, false),
        ) {
            (Some(depth), true) => {
                format!("{} removes this choice, and so does `auto`", setting(&depth.to_string()))
            }
            (None, true) => format!("{} removes this choice", setting("auto")),
            (Some(depth), false) => format!("{} removes this choice", setting(&depth.to_string())),
            _ if removes(Lookahead::Auto, true) => {
                "an `%@example` line with this form removes this choice".to_owned()
            }
            _ => "no lookahead removes this choice".to_owned(),
        }
    }
}

struct Waste {
    /// The reduction that came to nothing, and the one in the same state that did not.
    rules: [InvertedRuleId; 2],
    part: String,
}

/// The outermost choice between categories that the current form was bound to lose. Categories
/// that differ only in their features are no such choice.
fn waste(generator: &Generator) -> Option<Waste> {
    let inverted = &generator.tables().inverted;
    let made = generator.reductions().filter_map(|(step, is_used)| match step {
        TraceStep::Reduce { state, form, rule, node: Some(_), .. } => {
            Some(((state, form), rule, is_used))
        }
        _ => None,
    });
    let made: Vec<_> = made.collect();
    made.chunk_by(|one, other| one.0 == other.0).rev().find_map(|choices| {
        let used = || choices.iter().filter(|choice| choice.2).map(|choice| choice.1);
        let vain = choices.iter().find(|choice| {
            !choice.2 && used().all(|used| !is_same_but_for_features(inverted, choice.1, used))
        })?;
        Some(Waste {
            rules: [vain.1, used().next()?],
            part: generator.store().write(generator.grammar(), vain.0.1),
        })
    })
}

fn is_same_but_for_features(
    inverted: &InvertedGrammar,
    one: InvertedRuleId,
    other: InvertedRuleId,
) -> bool {
    let name = |rule: InvertedRuleId| inverted[inverted[rule].category].goal(0).symbol();
    name(one) == name(other)
}
