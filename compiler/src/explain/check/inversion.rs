//! What inverting the grammar brings to light: cycles, arguments that nothing binds, and limits.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::budget;
use crate::caveat::Cause;
use crate::explain::diagnostic::{Code, Diagnostic, Severity};
use crate::generate::{Generator, Options, Strategy, strategies_for};
use crate::grammar::{Grammar, ItemKind, Origin, Predicate, Rule};
use crate::invert::{Cycle, InvertedRule};
use crate::sample::{Order, Request, Sampler};
use dcgen_prolog::common::limits::{Cancel, Limit, Limits};
use dcgen_prolog::common::location::Location;

pub(super) fn check(generator: &mut Generator) -> Vec<Diagnostic> {
    if strategies_for(generator.grammar())[0] != Strategy::Tables {
        return Vec::new();
    }
    let shared = Arc::clone(generator.grammar());
    let (tables, mut builder) = generator.tables_mut();
    tables.invert_all(&mut builder);
    let grammar = builder.grammar;
    let inverted = &tables.inverted;
    let limits = builder.limits;
    let mut found = Vec::new();
    let mut cycles = Vec::<&Cycle>::new();
    let mut unconsumed = FxHashSet::default();
    for inversion in
        inverted.reachable().into_iter().filter_map(|category| inverted.inversion(category))
    {
        cycles.extend(&inversion.cycles);
        // Where the steps run out, a chart takes over.
        for caveat in
            inversion.caveats.iter().filter(|it| it.limit().is_some_and(|it| it != Limit::Steps))
        {
            let location = caveat
                .location(grammar)
                .unwrap_or(Location { file: Default::default(), span: Default::default() });
            found.push(Diagnostic::new(
                Code::LimitExceeded,
                location,
                caveat.message(grammar, limits),
            ));
        }
        for rule in inversion.rules.iter().map(|&rule| &inverted[rule]) {
            let new = rule.unconsumed.iter().filter(|&&origin| unconsumed.insert(origin));
            found.extend(new.filter_map(|&origin| unconsumed_argument(grammar, origin, rule)));
        }
    }
    let rules_of = |cycle: &Cycle| {
        cycle.steps.iter().map(|step| step.rule).collect::<std::collections::BTreeSet<_>>()
    };
    cycles.sort_by_cached_key(|cycle| (cycle.steps.len(), rules_of(cycle), !cycle.grows));
    let silent = if cycles.is_empty() { FxHashSet::default() } else { grammar.nullable() };
    let mut unshown = Vec::new();
    let mut reported = Vec::new();
    for cycle in cycles {
        // A cycle that only strings smaller ones together is not news.
        let rules = rules_of(cycle);
        if reported.iter().chain(&unshown).any(|smaller| rules.is_superset(smaller)) {
            continue;
        }
        let report = argument_cycle(grammar, cycle, &silent);
        let is_error = report.as_ref().is_some_and(|it| it.severity == Severity::Error);
        if is_error && !can_be_shown(&shared, cycle, &builder.store.cancel) {
            unshown.push(rules);
        } else {
            found.extend(report);
            reported.push(rules);
        }
    }
    found
}

/// A cut may stop a cycle of the pure reading. And arguments that grow may be bounded by the lexicon
/// or by the form, so a small sentence's form has to go round it in all other searches as well.
fn can_be_shown(grammar: &Arc<Grammar>, cycle: &Cycle, cancel: &Cancel) -> bool {
    let categories = cycle.steps.iter().map(|step| grammar.rules[step.rule].predicate);
    let mut rules = categories.flat_map(|it| grammar.outline.rules.of(it));
    if rules.any(|&rule| !grammar.outline.rules[rule].guards.is_empty()) {
        return false;
    } else if !cycle.grows {
        return true;
    }
    let mut sampler = Sampler::new(grammar, cancel.clone());
    let request = Request {
        order: Order::SmallestStructures,
        count: budget::WITNESSES,
        through: None,
        steps: budget::STEPS_OF_LONG_TRIAL,
    };
    let limits =
        Limits { steps: budget::STEPS_OF_CHECK / budget::WITNESSES as u64, ..Limits::default() };
    let mut generator =
        Generator::new(Arc::clone(grammar), Options { limits, ..Options::default() });
    generator.set_cancel(cancel.clone());
    let below = grammar.below(cycle.predicate);
    sampler.sample(request).iter().any(|sample| {
        let Ok(form) = generator.read_form(&sample.form) else { return false };
        generator.generate(form);
        generator.caveats().iter().any(|caveat| match caveat.cause {
            Cause::EndlessSearch(predicate) | Cause::Cycle(predicate) => below.contains(&predicate),
            _ => caveat.limit() == Some(Limit::Sentences),
        })
    })
}

fn adds_word(rule: &Rule, except: Option<usize>, silent: &FxHashSet<Predicate>) -> bool {
    rule.items().enumerate().filter(|&(index, _)| Some(index) != except).any(|(_, (item, term))| {
        match item.kind {
            ItemKind::Word => true,
            ItemKind::Phrase => {
                item.kind.predicate(term).is_some_and(|predicate| !silent.contains(&predicate))
            }
            ItemKind::Goal => false,
        }
    })
}

fn argument_cycle(
    grammar: &Grammar,
    cycle: &Cycle,
    silent: &FxHashSet<Predicate>,
) -> Option<Diagnostic> {
    let name = grammar.name(cycle.predicate);
    let mut labels = cycle.steps.iter().enumerate().filter_map(|(index, step)| {
        let next =
            cycle.steps.get(index + 1).map(|next| grammar.name(grammar.rules[next.rule].predicate));
        let label = match (next, index) {
            (Some(next), _) => format!("{}. passes the form to `{next}`", index + 1),
            (None, 0) => format!("passes the form straight back to `{name}`"),
            (None, _) => format!("{}. and back to `{name}`", index + 1),
        };
        Some((step.location(grammar)?, label))
    });
    let (location, label) = labels.next()?;
    let message =
        format!("`{name}` can become `{name}` again without using up any of the logical form");
    let first = Diagnostic::new(Code::ArgumentCycle, location, message).with_label(label);
    let diagnostic = labels
        .fold(first, |diagnostic, (location, label)| diagnostic.with_related(location, label));
    let has_words = cycle
        .steps
        .iter()
        .any(|step| adds_word(&grammar.rules[step.rule], Some(step.item), silent));
    Some(match (cycle.grows, has_words) {
        (true, _) => diagnostic
            .with_note("its arguments change on each round, and the lexicon sets no bound to that; the longer chains are left out")
            .with_help("let the rule add a functor to the form, or bound the list in the lexicon"),
        (false, true) => diagnostic
            .with_severity(Severity::Warning)
            .with_note("each round adds words, so a form has endless wordings; dcgen gives those that do not go round")
            .with_help("if that is meant, as with parentheses, put `%@allow argument-cycle` before one of the rules"),
        (false, false) => diagnostic.with_help(format!("remove a rule of the cycle, or give the two `{name}`s different features")),
    })
}

fn unconsumed_argument(
    grammar: &Grammar,
    origin: Origin,
    rule: &InvertedRule,
) -> Option<Diagnostic> {
    let location = origin.location(grammar)?;
    let message = format!(
        "nothing binds the logical form of `{}`, so any such phrase would do",
        grammar.source(location)
    );
    let warning = Diagnostic::new(Code::UnconsumedArgument, location, message)
        .with_label("generated in every possible way")
        .with_help(
            "use its form in the meaning, or ask for a phrase that has none, such as an expletive",
        );
    let last = rule
        .chain
        .last()
        .map(|&last| grammar.source_rule(last))
        .filter(|&last| last != origin.rule);
    Some(match last.and_then(|last| grammar.locate(last, grammar.rules[last].head_span)) {
        Some(meaning) => warning.with_related(meaning, "this meaning has no place for it"),
        None => warning,
    })
}
