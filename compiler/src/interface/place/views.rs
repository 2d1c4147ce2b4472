//! The inverted grammar and the states as read-only documents, whose lines count from 0.

use dcgen_syntax::tokens;

use super::description::MAX_LINE;
use super::{Description, FileContext, hover};
use crate::explain::diagnostic::Code;
use crate::explain::show::{Line, RuleText};
use dcgen_prolog::common::location::{Label, Location};
use dcgen_prolog::common::text::{printable, shorten};

#[derive(Clone, Copy, Debug)]
pub enum Document {
    Inverted,
    States,
}

impl Document {
    pub fn name(self) -> &'static str {
        ["inverted", "states"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Document> {
        [Document::Inverted, Document::States].into_iter().find(|view| view.name() == name)
    }
}

impl FileContext<'_> {
    /// There are none if the question is cancelled.
    fn lines(&self, view: Document) -> Option<impl Iterator<Item = Line>> {
        let (lines, is_partial): (Box<dyn Iterator<Item = Line>>, _) = match view {
            Document::Inverted => {
                let listing = self.inverted()?;
                (Box::new(listing.lines.iter().cloned()), listing.is_partial)
            }
            Document::States => {
                let automaton = self.automaton()?;
                let states = automaton.states.iter();
                let lines = states.flat_map(|state| {
                    state.lines_with_members().into_iter().chain([Line::default()])
                });
                (Box::new(lines), automaton.is_partial)
            }
        };
        let rest = is_partial.then(|| "% The rest is too large to list.".to_owned().into());
        Some(self.while_wanted(lines).chain(rest))
    }

    pub fn document(&self, view: Document) -> String {
        let lines = self.lines(view).into_iter().flatten();
        lines.map(|line| format!("{}\n", printable(&line.text))).collect()
    }

    /// On a transition, the state that it leads to; elsewhere in a state, that state; on a rule, its chain.
    pub fn describe_line(&self, view: Document, line: usize) -> Option<Description> {
        let (line, grammar, mut description) =
            (self.lines(view)?.nth(line)?, self.grammar(), Description::default());
        let Some(own) = line.state else {
            description.text("Made from this chain of rules:");
            description.code(
                line.rules
                    .iter()
                    .filter_map(|&rule| grammar.location(rule))
                    .map(|place| format!("{}.", grammar.source(place))),
                12,
            );
            return (!line.rules.is_empty()).then_some(description);
        };
        let target = line
            .text
            .rsplit_once(" -> ")
            .and_then(|(_, number)| number.parse::<usize>().ok()?.checked_sub(1));
        let state = self.automaton()?.states.get(target.unwrap_or(own.index()))?;
        description.text(&match self.sample_through_state(state.id) {
            Some((form, sentence)) => {
                let [form, sentence] = [&form, &sentence].map(|text| shorten(text, MAX_LINE));
                format!("{} is reached by {form}, which gives \"{sentence}\".", state.heading())
            }
            None => state.heading(),
        });
        let is_on_line = |name: &str| tokens(&line.text).any(|it| line.text[it.1.range()] == *name);
        let stand_ins = self.automaton()?.stand_ins.iter().filter(|_| target.is_some());
        for (name, members) in stand_ins.filter(|it| is_on_line(&it.0)) {
            description.text(&format!("Here {name} stands for {members}."));
        }
        let with_members = |(_, item): &(_, RuleText)| match &item.members {
            Some(members) => format!("{}   % for {members}", item.plain),
            None => item.plain.clone(),
        };
        let rules = state.items.iter().filter(|(_, item)| !item.plain.is_empty());
        description.code(hover::distinct(rules.map(with_members)), hover::FEW);
        let sources = state.items.iter().flat_map(|(_, item)| item.sources.iter().rev().copied());
        let clauses = hover::clauses(self, &Vec::from_iter(sources));
        if !clauses.is_empty() {
            description.text("From these rules of the grammar:");
            hover::list(self, &clauses, &mut description);
        }
        let sources = state.items.iter().flat_map(|(_, item)| &item.sources);
        let sources: Vec<_> = sources.map(|&rule| grammar.outline_rule(rule)).collect();
        let is_in_state = |label: &Label| {
            let rules = grammar.rules_at(label.location.file, label.location.span.start);
            rules.into_iter().any(|rule| sources.contains(&grammar.outline_rule(rule)))
        };
        let conflicts = self.diagnostics().filter(|it| match it.code {
            Code::ReduceConflict => state.has_choice,
            Code::DuplicateDerivation | Code::Paraphrase => state.dot.is_none(),
            _ => false,
        });
        let mut own = conflicts
            .filter(|it| it.related.iter().chain([&it.primary]).all(is_in_state))
            .peekable();
        if own.peek().is_none() {
            description.text("No conflict was found here.");
        }
        own.for_each(|conflict| {
            description.text(&format!(
                "{}: {}",
                conflict.code.name(),
                conflict.message.replace('`', "")
            ))
        });
        // The state that a transition leads to may be far from the line.
        if target.is_some() {
            let lines = state.lines().into_iter().skip(1);
            description.code(lines.map(|line| line.text[2..].to_owned()), 16);
        }
        Some(description)
    }

    /// The source rules of a line, the one that introduces its functor first.
    pub fn rules_of_line(&self, view: Document, line: usize) -> Option<Vec<Location>> {
        let (line, grammar) = (self.lines(view)?.nth(line)?, self.grammar());
        Some(line.rules.iter().rev().filter_map(|&rule| grammar.location(rule)).collect())
    }
}
