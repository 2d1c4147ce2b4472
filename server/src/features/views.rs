//! The inverted grammar and the states as read-only documents.

use dcgen_compiler::common::text::printable;
use dcgen_compiler::explain::diagnostic::{Code, Label};
use dcgen_compiler::explain::show::Line;
use tower_lsp::lsp_types::{Hover, Location, Position, Url};

use super::markup::Markup;
use crate::project::Context;

pub const SCHEME: &str = "dcgen";

#[derive(Clone, Copy, Debug)]
pub enum View {
    Inverted,
    States,
}

impl View {
    pub fn name(self) -> &'static str {
        ["inverted", "states"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<View> {
        [View::Inverted, View::States].into_iter().find(|view| view.name() == name)
    }
}

/// `dcgen:///GRAMMAR/NAME.VIEW`, with the grammar's URI in hexadecimal, which no client recodes.
pub fn uri(context: &Context, view: View) -> String {
    let grammar: String = context
        .project
        .uri(context.file)
        .as_str()
        .bytes()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    let stem = context
        .grammar()
        .program
        .path(Default::default())
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    format!(
        "{SCHEME}:///{grammar}/{}.{}",
        stem.replace(|it: char| !it.is_ascii_alphanumeric(), "_"),
        view.name()
    )
}

pub fn parse_uri(uri: &Url) -> Option<(Url, View)> {
    let (grammar, name) = Some(uri)
        .filter(|uri| uri.scheme() == SCHEME)?
        .path()
        .trim_start_matches('/')
        .split_once('/')?;
    let bytes: Option<Vec<u8>> = (0..grammar.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(grammar.get(at..at + 2)?, 16).ok())
        .collect();
    Some((
        Url::parse(std::str::from_utf8(&bytes?).ok()?).ok()?,
        View::from_name(name.rsplit('.').next()?)?,
    ))
}

/// There are none if the request is cancelled.
fn lines(context: &Context, view: View) -> Option<impl Iterator<Item = Line>> {
    let (lines, is_partial): (Box<dyn Iterator<Item = Line>>, _) = match view {
        View::Inverted => {
            let listing = context.inverted()?;
            (Box::new(listing.lines.iter().cloned()), listing.is_partial)
        }
        View::States => {
            let automaton = context.automaton()?;
            let states = automaton.states.iter();
            let lines = states.flat_map(|state| state.lines().into_iter().chain([Line::default()]));
            (Box::new(lines), automaton.is_partial)
        }
    };
    let rest = is_partial.then(|| "% The rest is too large to list.".to_owned().into());
    Some(context.while_wanted(lines).chain(rest))
}

pub fn text(context: &Context, view: View) -> String {
    let lines = lines(context, view).into_iter().flatten();
    lines.map(|line| format!("{}\n", printable(&line.text))).collect()
}

/// On a transition, the state that it leads to; elsewhere in a state, that state; on a rule, its chain.
pub fn hover(context: &Context, view: View, position: Position) -> Option<Hover> {
    let (line, grammar, mut markup) = (
        lines(context, view)?.nth(position.line as usize)?,
        context.grammar(),
        Markup::new(context),
    );
    let Some(own) = line.state else {
        markup.text("Made from this chain of rules:");
        markup.code(
            line.rules
                .iter()
                .filter_map(|&rule| grammar.location(rule))
                .map(|place| format!("{}.", grammar.source(place))),
            12,
        );
        return (!line.rules.is_empty()).then(|| markup.finish(None));
    };
    let target = line
        .text
        .rsplit_once(" -> ")
        .and_then(|(_, number)| number.parse::<usize>().ok()?.checked_sub(1));
    let state = context.automaton()?.states.get(target.unwrap_or(own.index()))?;
    markup.text(&state.heading());
    markup.code(state.lines().into_iter().skip(1).map(|line| line.text[2..].to_owned()), 16);
    let sources = state.items.iter().flat_map(|(_, item)| &item.sources);
    let sources: Vec<_> = sources.map(|&rule| grammar.outline_rule(rule)).collect();
    let is_in_state = |label: &Label| {
        let rules = grammar.rules_at(label.location.file, label.location.span.start);
        rules.into_iter().any(|rule| sources.contains(&grammar.outline_rule(rule)))
    };
    let conflicts = context.project.diagnostics().filter(|it| match it.code {
        Code::ReduceConflict => state.has_choice,
        Code::DuplicateDerivation | Code::Paraphrase => state.dot.is_none(),
        _ => false,
    });
    let mut own =
        conflicts.filter(|it| it.related.iter().chain([&it.primary]).all(is_in_state)).peekable();
    if own.peek().is_none() {
        markup.text("No conflict was found here.");
    }
    own.for_each(|conflict| {
        markup.text(&format!("{}: {}", conflict.code.name(), conflict.message.replace('`', "")))
    });
    Some(markup.finish(None))
}

/// The source rules of a line, the one that introduces its functor first.
pub fn definition(context: &Context, view: View, position: Position) -> Option<Vec<Location>> {
    let (line, grammar) = (lines(context, view)?.nth(position.line as usize)?, context.grammar());
    Some(
        line.rules
            .iter()
            .rev()
            .filter_map(|&rule| grammar.location(rule))
            .map(|place| context.project.location(place))
            .collect(),
    )
}
