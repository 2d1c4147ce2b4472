//! What dcgen has taken a grammar to mean where no pragma says.

use dcgen_syntax::{Direction, FileId, Span, Terminals};

use crate::explain::diagnostic::{Code, Diagnostic};
use crate::grammar::Grammar;
use dcgen_prolog::common::location::Location;

pub(super) fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut found = premature_tests(grammar);
    found.extend(direction(grammar));
    found.extend(terminals(grammar));
    found
}

pub(super) fn premature_tests(grammar: &Grammar) -> Vec<Diagnostic> {
    let locations = grammar.meaning().delayed.iter().filter_map(|origin| origin.location(grammar));
    let report = |location| {
        let message = format!(
            "Prolog reaches `{}` before its arguments are bound, in both directions; dcgen lets it wait",
            grammar.source(location)
        );
        Diagnostic::new(Code::PrematureTest, location, message)
            .with_label("in Prolog, this rule can never apply")
            .with_help("move the test after the items that bind its variables, or use `dif/2`")
    };
    locations.map(report).collect()
}

/// The head of the start goal's first rule.
fn start_rule(grammar: &Grammar) -> Option<Location> {
    let rule =
        grammar.source_rule(*grammar.outline.rules.of(grammar.starts.first()?.predicate).first()?);
    grammar.locate(rule, grammar.rules[rule].head_span)
}

fn with_pragma(diagnostic: Diagnostic, grammar: &Grammar, pragma: &str) -> Diagnostic {
    let text = grammar.program.text(FileId(0));
    let after_shebang =
        text.starts_with("#!").then(|| text.find('\n')).flatten().map_or(0, |it| it + 1);
    let top = Location { file: FileId(0), span: Span::at(after_shebang as u32) };
    diagnostic
        .with_help(format!("to say so, or to name another, add the line `{pragma}`"))
        .with_fix(format!("Add `{pragma}`"), top, format!("{pragma}\n"))
}

/// For a grammar of nothing but logic, the direction makes no difference.
fn direction(grammar: &Grammar) -> Option<Diagnostic> {
    let meaning =
        Some(grammar.meaning()).filter(|it| !it.is_pure && grammar.is_direction_guessed())?;
    let sign =
        meaning.printer_sign.and_then(|it| it.location(grammar)).filter(|_| grammar.is_printer());
    let message = match meaning.direction {
        Direction::Parse => {
            "dcgen takes this for a parser: a sentence has the forms that Prolog parses it to"
        }
        Direction::Generate => {
            "dcgen takes this for a printer: a form has the sentences that Prolog generates from it"
        }
    };
    let info =
        Diagnostic::new(Code::GuessedDirection, sign.or_else(|| start_rule(grammar))?, message);
    let info = if sign.is_some() {
        info.with_label("this needs the form before any word has bound it")
    } else {
        info
    };
    Some(with_pragma(info, grammar, &format!("%@direction {}", meaning.direction.name())))
}

fn terminals(grammar: &Grammar) -> Option<Diagnostic> {
    let name = (grammar.are_terminals_guessed && grammar.terminals != Terminals::Words)
        .then(|| grammar.terminals.name())?;
    let info = Diagnostic::new(
        Code::GuessedTerminals,
        start_rule(grammar)?,
        format!("dcgen takes the terminals to be {name}"),
    );
    Some(with_pragma(info, grammar, &format!("%@terminals {name}")))
}
