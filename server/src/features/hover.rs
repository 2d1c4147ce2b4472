//! Hover on an example, a category, a functor or a rule.

use std::hash::Hash;

use dcgen_compiler::common::text::{counted, shorten};
use dcgen_compiler::explain::diagnostic::{Code, Location};
use dcgen_compiler::explain::show::{Printer, StateText};
use dcgen_compiler::paper::generate::{proposers_for, reason_for_detour};
use dcgen_compiler::paper::grammar::{Predicate, RuleId};
use dcgen_compiler::paper::invert::Pattern;
use dcgen_compiler::paper::sample::Sampler;
use dcgen_compiler::prolog::term::Kind;
use dcgen_syntax::Span;
use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::Hover;

use super::markup::Markup;
use super::{commands, cursor};
use crate::names::{self, Name, Role};
use crate::project::Context;

const FEW: usize = 4;
const MAX_SAMPLE: usize = 200;

pub fn hover(context: &Context, offset: u32) -> Option<Hover> {
    let mut markup = Markup::new(context);
    let name = names::at(&context.grammar().program, context.file, offset);
    let span = if let Some(example) = cursor::example_at(context, offset) {
        let reply = match (example.form, example.sentence) {
            (Some(form), _) => commands::generate(context, form),
            (None, sentence) => commands::parse(context, sentence?),
        };
        markup.code(reply.found, 2 * FEW);
        reply.remarks.iter().for_each(|remark| markup.text(remark));
        example.line
    } else if let Some(name) =
        name.filter(|it| matches!(it.name.role, Role::Category | Role::Predicate) && !it.is_in_head)
    {
        category(context, name.name, &mut markup)?;
        name.span
    } else if let Some(name) = name.filter(|it| {
        it.name.role == Role::Functor && functor(context, it.name, &mut markup).is_some()
    }) {
        name.span
    } else {
        rule(context, offset, &mut markup)?
    };
    Some(markup.finish(Some(context.range(span))))
}

fn states(context: &Context, markup: &mut Markup<'_>, is_in: impl Fn(&StateText) -> bool) {
    let numbers: Vec<String> = context
        .automaton()
        .into_iter()
        .flat_map(|automaton| &automaton.states)
        .filter(|state| is_in(state))
        .map(|state| state.id.number().to_string())
        .collect();
    match numbers.len() {
        0 => {}
        1..=12 => markup.text(&format!("States: {}", numbers.join(", "))),
        count => {
            markup.text(&format!("States: {}, and {} more", numbers[..10].join(", "), count - 10))
        }
    }
    markup.links();
}

fn distinct<T: Clone + Eq + Hash>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.filter(|item| seen.insert(item.clone())).collect()
}

/// The clauses of some rules. One with alternatives is several rules, and comes once.
fn clauses(context: &Context, rules: &[RuleId]) -> Vec<Location> {
    distinct(context.while_wanted(rules).filter_map(|&rule| context.grammar().location(rule)))
}

/// The first few clauses, each on one line.
fn list(context: &Context, clauses: &[Location], markup: &mut Markup<'_>) {
    let one_line = |&clause| {
        context.grammar().source(clause).split_whitespace().collect::<Vec<_>>().join(" ") + "."
    };
    let rest = std::iter::repeat_n(String::new(), clauses.len().saturating_sub(FEW));
    markup.code(clauses.iter().take(FEW).map(one_line).chain(rest), FEW);
}

fn rule(context: &Context, offset: u32, markup: &mut Markup<'_>) -> Option<Span> {
    let (grammar, rules) = (context.grammar(), cursor::rules_at(context, offset));
    let (&first, span) = (rules.first()?, grammar.location(rules[0])?.span);
    let (predicate, entry) = (grammar.rules[first].predicate, grammar.entry(first));
    let normal: Vec<_> =
        rules.iter().filter_map(|&rule| context.project.normal().get(rule)).collect();
    markup.text(&match (normal.first(), grammar.rules[first].is_lexical()) {
        _ if !grammar.analysis.is_reachable(predicate) => {
            format!("A rule for {}, which no start goal leads to.", grammar.describe(predicate))
        }
        (Some(rule), _) => format!(
            "{} rule for {}. Normal form and flow:",
            dcgen_compiler::paper::prose::as_prose(rule.kind.name()),
            grammar.describe(predicate)
        ),
        (None, true) => format!("Lexical entry for {}.", grammar.describe(predicate)),
        (None, false) => format!("Prolog clause for {}.", grammar.describe(predicate)),
    });
    let texts = distinct(normal.iter().map(|rule| [rule.text(grammar), rule.pragma(grammar)]));
    markup.code(texts.into_iter().flatten(), FEW);

    let outline: Vec<RuleId> = rules.iter().map(|&rule| grammar.outline_rule(rule)).collect();
    let (inverted, mut printer) =
        (&context.project.generator.tables().inverted, Printer::new(&context.project.generator));
    let all = inverted
        .reachable()
        .into_iter()
        .filter_map(|category| inverted.inversion(category))
        .flat_map(|inversion| &inversion.rules);
    let own = all.filter(|&&id| inverted[id].chain.iter().any(|link| outline.contains(link)));
    let own = distinct(context.while_wanted(own).map(|&id| {
        let entry = entry.filter(|entry| inverted[id].pattern == Pattern::Class(entry.class));
        printer.rule(id, entry).to_string()
    }));
    if !own.is_empty() {
        markup.text(&format!("Part of {}:", counted(own.len(), "inverted rule")));
        markup.code(own, FEW);
    }
    if let Some(sample) = Sampler::new(grammar, context.cancel.clone()).smallest_through(first) {
        let [sentence, form] =
            [&sample.sentence, &sample.form].map(|text| shorten(text, MAX_SAMPLE));
        markup.text(&format!("Sample: \"{sentence}\" from {form}"));
    }
    let paraphrases = context
        .project
        .diagnostics()
        .filter(|it| it.code == Code::Paraphrase && it.primary.location.file == context.file);
    paraphrases
        .filter(|it| span.touches(it.primary.location.span.start))
        .for_each(|hint| markup.text(&format!("Paraphrase: {}", hint.message.replace('`', ""))));
    let sources: Vec<RuleId> = outline.iter().map(|&rule| grammar.source_rule(rule)).collect();
    states(context, markup, |state| {
        state
            .items
            .iter()
            .any(|(_, item)| item.sources.iter().any(|source| sources.contains(source)))
    });
    Some(span)
}

fn category(context: &Context, name: Name<'_>, markup: &mut Markup<'_>) -> Option<()> {
    let grammar = context.grammar();
    let predicate = Predicate {
        symbol: grammar.symbols.find(Kind::Name, name.text, name.arity as u16)?,
        is_phrase: name.role == Role::Category,
    };
    let rules = Some(grammar.rules.of(predicate))
        .filter(|rules| rules.first().is_some_and(|&rule| !grammar.is_library(rule)))?;
    let (label, _) = super::signature::of(grammar, predicate);
    markup.code([label], 1);
    let form = grammar.analysis.form_paths(predicate).first().map(|path| {
        format!(
            "Its logical form, LF, is {}argument {}.",
            if path.len() > 1 { "inside " } else { "" },
            path[0].index + 1
        )
    });
    let clauses = clauses(context, rules);
    markup.text(&format!(
        "{} {}:",
        form.as_deref().unwrap_or("It has no logical form."),
        counted(clauses.len(), "rule")
    ));
    list(context, &clauses, markup);
    if let Some(reason) = reason_for_detour(grammar).filter(|_| predicate.is_phrase) {
        let way = proposers_for(grammar)[0].describe();
        markup.text(&format!("It is generated by {way}, and not by the tables, since {reason}."));
        return Some(());
    }
    let is_own = |source: &RuleId| grammar.rules[*source].predicate == predicate;
    states(context, markup, |state| {
        state.items.iter().any(|(_, item)| item.sources.first().is_some_and(is_own))
    });
    Some(())
}

fn functor(context: &Context, name: Name<'_>, markup: &mut Markup<'_>) -> Option<()> {
    let grammar = context.grammar();
    let symbol = grammar.symbols.find(Kind::Name, name.text, name.arity as u16)?;
    let rules = Some(grammar.introducers(symbol)).filter(|rules| !rules.is_empty())?;
    markup.text(&format!("The functor {} is introduced by:", grammar.symbols.describe(symbol)));
    list(context, &clauses(context, &rules), markup);
    let sources: Vec<RuleId> =
        rules.iter().map(|&rule| grammar.source_rule(grammar.outline_rule(rule))).collect();
    let automaton = context.automaton()?;
    let is_for_it = |to: usize| {
        automaton.states[to]
            .items
            .iter()
            .any(|(_, item)| item.sources.iter().any(|source| sources.contains(source)))
    };
    let entries = automaton.states.iter().flat_map(|state| {
        let own = state.descents.iter().filter(|(_, to)| is_for_it(to.index()));
        own.map(|(form, to)| format!("descend({}, {form}, {}).", state.id.number(), to.number()))
    });
    markup.text("Table entries, in which one word stands for all of its type:");
    markup.code(distinct(entries), FEW);
    markup.links();
    Some(())
}
