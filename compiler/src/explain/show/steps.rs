//! The steps of the tables on one form.

use std::ops::Range;

use dcgen_syntax::{Span, read_term};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::Printer;
use super::states::item_text;
use crate::explain::place;
use crate::generate::{Generator, TraceStep};
use crate::grammar::{Entry, RuleId};
use crate::invert::{InvertedRuleId, Pattern};
use crate::tables::{Action, StateId};
use dcgen_prolog::common::text::shorten;
use dcgen_prolog::term::{Place, Symbol, Value};

#[derive(Clone, Debug, Serialize)]
pub struct Step {
    /// `descend`, `goto` or `reduce`.
    pub kind: &'static str,
    pub state: usize,
    /// A reduction has none, and nor has a step for which the table has no entry.
    pub to: Option<usize>,
    /// The form that it descends into, the categories that were found, or the inverted rule.
    pub label: String,
    /// For a reduction of which no sentence comes: `fails` or `not used`.
    pub outcome: Option<&'static str>,
    /// Its piece of the form, in characters. A piece that a goal has built has none.
    pub part: Option<Range<usize>>,
    pub rules: Vec<place::Place>,
    /// The first items of the state that it leads to or reduces in, with the words of its own form.
    pub items: Vec<Item>,
    /// All that in one line.
    pub text: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Item {
    pub text: String,
    /// Its rule, with words and named daughters.
    pub rule: String,
    /// The meanings of all words that share it.
    pub members: Option<String>,
    /// Whether the step reduces by it.
    pub reduces: bool,
}

impl Step {
    fn describe(&self) -> String {
        let Step { kind, state, label, .. } = self;
        match (*kind, self.to, self.outcome) {
            ("reduce", _, None) => format!("{kind:7} {state} by {label}"),
            ("reduce", _, Some(outcome)) => format!("{kind:7} {state} by {label}   ({outcome})"),
            (_, Some(to), _) => format!("{kind:7} {state} on {label} -> {to}"),
            (_, None, _) => format!("{kind:7} {state} on {label} -> no entry"),
        }
    }
}

/// Where the pieces of a form are written, and which piece each is an argument of.
#[derive(Default)]
struct Pieces {
    by_place: FxHashMap<Place, (Span, Value)>,
    /// For a piece that has been given a place of its own, as the whole form has.
    by_value: FxHashMap<Value, Span>,
    /// The byte at which each character starts.
    starts: Vec<usize>,
}

impl Pieces {
    fn new(generator: &Generator, form: Value, text: &str) -> Pieces {
        let heap = &generator.store().heap;
        let starts = text.char_indices().map(|it| it.0).collect();
        let mut pieces = Pieces { starts, ..Pieces::default() };
        let Ok(tree) = read_term(text, generator.grammar().program.dialect()) else {
            return pieces;
        };
        let mut pending = vec![(form, tree.root())];
        while let Some((value, term)) = pending.pop() {
            pieces.by_value.entry(value).or_insert(term.span());
            for (place, argument) in heap.places_in(value).zip(term.args()) {
                pieces.by_place.insert(place, (argument.span(), value));
                pending.push((heap.at(place), argument));
            }
        }
        pieces
    }

    fn part(&self, form: Value, at: Place) -> Option<Range<usize>> {
        let span = self.by_place.get(&at).map(|it| &it.0).or(self.by_value.get(&form))?;
        let character = |byte: u32| self.starts.partition_point(|&start| start < byte as usize);
        Some(character(span.start)..character(span.end))
    }
}

/// The recorded steps for the current form, which has this text.
pub fn steps(generator: &Generator, whole: Value, text: &str) -> Vec<Step> {
    let mut printer = Printer::new(generator);
    let grammar = generator.grammar();
    let pieces = Pieces::new(generator, whole, text);
    let mut verdicts = generator.reductions().peekable();
    let locate = |rule: RuleId| Some(place::Place::new(&grammar.program, grammar.location(rule)?));
    let mut known_items = FxHashMap::default();
    let steps = generator.trace().iter().filter_map(|step| {
        let (kind, state, to, label, rules, outcome, part) = match *step {
            TraceStep::Descend { from, form, at, to } => {
                let label = shorten(&generator.store().write(grammar, form), 60).into_owned();
                (
                    "descend",
                    from,
                    to,
                    label,
                    introducers(generator, to, Some(form)),
                    None,
                    pieces.part(form, at),
                )
            }
            TraceStep::Goto { from, form, at, found, to } => {
                let rules = introducers(generator, to, pieces.by_place.get(&at).map(|it| it.1));
                ("goto", from, to, printer.categories(found), rules, None, pieces.part(form, at))
            }
            TraceStep::Reduce { state, form, at, rule, entry, node } => {
                let is_used = verdicts.next_if(|(reduction, _)| reduction == step)?.1;
                let outcome =
                    (!is_used).then_some(if node.is_some() { "not used" } else { "fails" });
                let own = printer.rule(rule, entry.and_then(|entry| grammar.entry(entry)));
                (
                    "reduce",
                    state,
                    None,
                    own.to_string(),
                    own.sources,
                    outcome,
                    pieces.part(form, at),
                )
            }
        };
        let (form, reduction) = match *step {
            TraceStep::Descend { form, .. } => (Some(form), None),
            TraceStep::Goto { at, .. } => (pieces.by_place.get(&at).map(|it| it.1), None),
            TraceStep::Reduce { form, rule, entry, .. } => (Some(form), Some((rule, entry))),
        };
        let shown =
            Shown { state: to.unwrap_or(state), functor: form.and_then(Value::symbol), reduction };
        let items = known_items.entry(shown).or_insert_with(|| shown.items(&mut printer)).clone();
        let state = state.number();
        let to = to.map(StateId::number);
        let rules = rules.into_iter().filter_map(locate).collect();
        let step =
            Step { kind, state, to, label, outcome, part, rules, items, text: String::new() };
        Some(Step { text: step.describe(), ..step })
    });
    steps.collect()
}

/// All that the items of a step depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shown {
    state: StateId,
    functor: Option<Symbol>,
    /// The rule that the step reduces by, and its lexical entry.
    reduction: Option<(InvertedRuleId, Option<RuleId>)>,
}

impl Shown {
    fn items(self, printer: &mut Printer<'_>) -> Vec<Item> {
        let grammar = printer.grammar;
        let tables = printer.tables;
        let entries = self.functor.map_or(&[][..], |functor| grammar.lexicon.with_key(functor));
        let dot = match tables[self.state].action {
            Action::Descend { argument, .. } => Some(argument.into()),
            Action::Reduce { .. } => None,
        };
        let reduction = |rule: InvertedRuleId| self.reduction.filter(|it| it.0 == rule);
        let all = tables[self.state].items.iter().enumerate();
        let shown =
            all.filter(|&(index, &rule)| index < super::MAX_NAMED || reduction(rule).is_some());
        let items = shown.map(|(_, &rule)| {
            let fits = |entry: &Entry| tables.inverted[rule].pattern == Pattern::Class(entry.class);
            let reduced = reduction(rule).and_then(|(_, entry)| grammar.entry(entry?));
            let text = item_text(printer, rule, reduced.or(entries.iter().copied().find(fits)));
            Item {
                text: text.dotted(dot),
                rule: text.plain,
                members: text.members,
                reduces: reduction(rule).is_some(),
            }
        });
        items.collect()
    }
}

/// The rules that give the items of a state the functor of a form.
fn introducers(generator: &Generator, state: Option<StateId>, form: Option<Value>) -> Vec<RuleId> {
    let grammar = generator.grammar();
    let tables = generator.tables();
    let entries = form.and_then(Value::symbol).map_or(&[][..], |it| grammar.lexicon.with_key(it));
    let items = state.iter().flat_map(|&it| tables[it].items.iter());
    let mut rules = indexmap::IndexSet::new();
    for &last in items.filter_map(|&item| tables.inverted[item].chain.last()) {
        match grammar.outline.class_of(last) {
            Some(class) => {
                rules.extend(entries.iter().filter(|it| it.class == class).map(|it| it.rule))
            }
            None => _ = rules.insert(last),
        }
    }
    rules.into_iter().take(super::MAX_NAMED).collect()
}
