//! Describes what is at the cursor: an example, a category, a functor or a rule.

use std::hash::Hash;

use crate::explain::diagnostic::{Code, Location};
use crate::explain::show::{Printer, StateText};
use crate::generate::{reason_for_fallback, strategies_for};
use crate::grammar::{Predicate, RuleId};
use crate::invert::Pattern;
use crate::sample::Sampler;
use dcgen_prolog::common::text::counted;
use dcgen_prolog::term::Kind;
use dcgen_syntax::Span;
use rustc_hash::FxHashSet;

use super::FileContext;
use super::names::{self, Name, Role};
use super::{Description, Ranked, cursor};
use crate::interface::Request;

pub(super) const FEW: usize = 4;

impl FileContext<'_> {
    pub fn describe(&self, offset: u32) -> Option<Description> {
        describe(self, offset)
    }
}

fn describe(context: &FileContext<'_>, offset: u32) -> Option<Description> {
    let mut description = Description::default();
    let name = names::at(&context.grammar().program, context.file, offset);
    let span = if let Some(example) = context.example_at(offset) {
        let request = Request { why_not: true, ..Request::default() };
        let (remarks, found) = match example.form.map(|form| context.generate(form, &request)) {
            Some(listed) => {
                let Ranked { answer, reasons } = context.rank(listed, &request);
                let own = answer.sentences.iter().position(|it| Some(&**it) == example.sentence);
                let reason = reasons.get(own.unwrap_or(0)).cloned();
                (reason.into_iter().chain(answer.remarks()).collect(), answer.sentences)
            }
            None => {
                let answer = context.parse(example.sentence?, &request);
                (answer.remarks(), answer.forms)
            }
        };
        description.code(found, 2 * FEW);
        remarks.iter().for_each(|remark| description.message(remark));
        context.describe_pragma(offset, &mut description);
        example.line
    } else if let Some(span) = context.describe_pragma(offset, &mut description) {
        span
    } else if let Some(name) =
        name.filter(|it| matches!(it.name.role, Role::Category | Role::Predicate) && !it.is_in_head)
    {
        category(context, name.name, &mut description)
            .or_else(|| context.describe_built_in(name.name, &mut description))?;
        name.span
    } else if let Some(name) = name.filter(|it| {
        it.name.role == Role::Functor && functor(context, it.name, &mut description).is_some()
    }) {
        name.span
    } else if let Some(span) = context.describe_argument(offset, &mut description) {
        span
    } else {
        rule(context, offset, &mut description)?
    };
    Some(Description { span: Some(span), ..description })
}

fn states(
    context: &FileContext<'_>,
    description: &mut Description,
    is_in: impl Fn(&StateText) -> bool,
) {
    let numbers = context
        .automaton()
        .into_iter()
        .flat_map(|automaton| &automaton.states)
        .filter(|state| is_in(state))
        .map(|state| state.id.number())
        .collect();
    description.states(numbers);
    description.links();
}

pub(super) fn distinct<T: Clone + Eq + Hash>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.filter(|item| seen.insert(item.clone())).collect()
}

/// The clauses of some rules. One with alternatives is several rules, and comes once.
pub(super) fn clauses(context: &FileContext<'_>, rules: &[RuleId]) -> Vec<Location> {
    distinct(context.while_wanted(rules).filter_map(|&rule| context.grammar().location(rule)))
}

/// The first few clauses, each on one line.
pub(super) fn list(context: &FileContext<'_>, clauses: &[Location], description: &mut Description) {
    let one_line = |&clause| {
        context.grammar().source(clause).split_whitespace().collect::<Vec<_>>().join(" ") + "."
    };
    let rest = std::iter::repeat_n(String::new(), clauses.len().saturating_sub(FEW));
    description.code(clauses.iter().take(FEW).map(one_line).chain(rest), FEW);
}

fn rule(context: &FileContext<'_>, offset: u32, description: &mut Description) -> Option<Span> {
    let (grammar, rules) = (context.grammar(), cursor::rules_at(context, offset));
    let (&first, span) = (rules.first()?, grammar.location(rules[0])?.span);
    let (predicate, entry) = (grammar.rules[first].predicate, grammar.entry(first));
    let normal: Vec<_> = rules.iter().filter_map(|&rule| context.normal().get(rule)).collect();
    if let Some(sample) = Sampler::new(grammar, context.cancel.clone()).smallest_through(first) {
        description.sample(&sample.form, &sample.sentence);
    }
    context.describe_comments(predicate, description);

    let outline: Vec<RuleId> = rules.iter().map(|&rule| grammar.outline_rule(rule)).collect();
    let (inverted, mut printer) =
        (&context.model().tables().inverted, Printer::new(context.model()));
    let all = inverted
        .reachable()
        .into_iter()
        .filter_map(|category| inverted.inversion(category))
        .flat_map(|inversion| &inversion.rules);
    let own = all.filter(|&&id| inverted[id].chain.iter().any(|link| outline.contains(link)));
    let own = distinct(context.while_wanted(own).map(|&id| {
        let entry = entry.filter(|entry| inverted[id].pattern == Pattern::Class(entry.class));
        printer.rule(id, entry).plain
    }));
    let name = grammar.describe(predicate);
    let what = match (normal.first(), grammar.rules[first].is_lexical()) {
        _ if !grammar.analysis.is_reachable(predicate) => {
            format!("A rule for {name}, which no start goal leads to")
        }
        (Some(rule), _) => format!("{} rule for {name}", crate::prose::as_prose(rule.kind.name())),
        (None, true) => format!("Lexical entry for {name}"),
        (None, false) => format!("Prolog clause for {name}"),
    };
    description.text(&match own.len() {
        0 => format!("{what}."),
        count => format!("{what}, part of {}:", counted(count, "inverted rule")),
    });
    description.code(own, FEW);
    let paraphrases = context
        .diagnostics()
        .filter(|it| it.code == Code::Paraphrase && it.primary.location.file == context.file);
    paraphrases
        .filter(|it| span.touches(it.primary.location.span.start))
        .for_each(|hint| description.message(&format!("Paraphrase: {}", hint.message)));
    let sources: Vec<RuleId> = outline.iter().map(|&rule| grammar.source_rule(rule)).collect();
    states(context, description, |state| {
        state
            .items
            .iter()
            .any(|(_, item)| item.sources.iter().any(|source| sources.contains(source)))
    });
    let texts = distinct(normal.iter().map(|rule| [rule.pragma(grammar), rule.text(grammar)]));
    if !texts.is_empty() {
        description.text("Its argument flow and normal form:");
        description.code(texts.into_iter().flatten(), FEW);
    }
    Some(span)
}

fn category(
    context: &FileContext<'_>,
    name: Name<'_>,
    description: &mut Description,
) -> Option<()> {
    let grammar = context.grammar();
    let predicate = Predicate {
        symbol: grammar.symbols.find(Kind::Name, name.text, name.arity as u16)?,
        is_phrase: name.role == Role::Category,
    };
    let rules = Some(grammar.rules.of(predicate))
        .filter(|rules| rules.first().is_some_and(|&rule| !grammar.is_library(rule)))?;
    description.code([super::signature::of(grammar, predicate).label], 1);
    context.describe_comments(predicate, description);
    context.describe_values(predicate, None, description);
    let form = grammar.analysis.form_paths(predicate).first().map(|path| {
        format!(
            "Its logical form, LF, is {}argument {}.",
            if path.len() > 1 { "inside " } else { "" },
            path[0].index + 1
        )
    });
    let clauses = clauses(context, rules);
    description.text(&format!(
        "{} {}:",
        form.as_deref().unwrap_or("It has no logical form."),
        counted(clauses.len(), "rule")
    ));
    list(context, &clauses, description);
    if let Some(reason) = reason_for_fallback(grammar).filter(|_| predicate.is_phrase) {
        let way = strategies_for(grammar)[0].describe();
        description
            .text(&format!("It is generated by {way}, and not by the tables, since {reason}."));
        return Some(());
    }
    let is_own = |source: &RuleId| grammar.rules[*source].predicate == predicate;
    states(context, description, |state| {
        state.items.iter().any(|(_, item)| item.sources.first().is_some_and(is_own))
    });
    Some(())
}

fn functor(context: &FileContext<'_>, name: Name<'_>, description: &mut Description) -> Option<()> {
    let grammar = context.grammar();
    let symbol = grammar.symbols.find(Kind::Name, name.text, name.arity as u16)?;
    let rules = Some(grammar.introducers(symbol)).filter(|rules| !rules.is_empty())?;
    description
        .text(&format!("The functor {} is introduced by:", grammar.symbols.describe(symbol)));
    list(context, &clauses(context, &rules), description);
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
    description.text("Table entries, in which one word stands for all of its type:");
    description.code(distinct(entries), FEW);
    description.links();
    Some(())
}
