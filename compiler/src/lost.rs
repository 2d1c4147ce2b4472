//! Clauses that were lost in reading, as the cause of a missing result.
//!
//! With `noun(cat) --> [cat]` lacking its period, "no word means `cat`" would be a false reason.

use dcgen_syntax::{FileId, Span};

use crate::grammar::Grammar;
use dcgen_prolog::common::location::{Label, Location};

/// A clause with a syntax error, or a file that was not loaded.
pub(crate) struct Loss {
    /// Says what is left out, and why.
    pub message: String,
    pub label: Label,
}

/// A loss that may have cost a result. If the result needs a name that no rule has, only a clause
/// with that name can have; otherwise any that names something that the grammar calls.
pub(crate) fn suspect(grammar: &Grammar, unknown: Option<&str>) -> Option<Loss> {
    let (program, unknown) = (&grammar.program, unknown.map(str::to_lowercase));
    let file_name = |file: FileId| program.path(file).file_name().unwrap_or_default().display();
    let broken = program.notable_clauses().find_map(|(file, offset, clause)| {
        let (error, (.., end)) = (clause.error()?, program.document(file).clause_at(offset)?);
        let text = grammar.source(Location { file, span: Span::new(offset, end) });
        let is_suspect = match &unknown {
            Some(name) => text.to_lowercase().contains(name),
            None => clause.broken_head().is_none() || names_a_call(grammar, text),
        };
        let head = clause.broken_head().map(|name| format!(" for `{name}`")).unwrap_or_default();
        let cause = if error.is_limit { "a limit" } else { "a syntax error" };
        is_suspect.then(|| Loss {
            message: format!("a clause{head} in {} is left out for {cause}", file_name(file)),
            label: Label {
                location: Location { file, span: error.span.shifted(offset) },
                message: error.message.clone(),
            },
        })
    });
    broken.or_else(|| {
        program.load_problems().iter().find_map(|problem| {
            let location = Location { file: problem.file, span: problem.span };
            Some(Loss {
                label: Label {
                    location,
                    message: grammar.setting_names().load_error(problem.error.as_ref()?),
                },
                message: format!("the file `{}` cannot be loaded, and is left out", problem.name),
            })
        })
    })
}

/// Whether a text has the name of a start goal, or a name from the body of a reachable rule.
fn names_a_call(grammar: &Grammar, text: &str) -> bool {
    let rules = grammar.ordinary_rules().map(|(_, rule)| rule);
    let reachable =
        rules.filter(|it| !it.is_lexical() && grammar.analysis.is_reachable(it.predicate));
    let symbols = reachable.flat_map(|rule| rule.terms.cells()).filter_map(|cell| cell.symbol());
    let names: rustc_hash::FxHashSet<&str> = symbols
        .chain(grammar.starts.iter().map(|start| start.predicate.symbol))
        .map(|symbol| grammar.symbols.text(symbol))
        .collect();
    // A missing period can hide further clauses, so each name counts, and not the head alone.
    dcgen_syntax::tokens(text).any(|(_, span)| {
        let name = text[span.range()].trim_matches('\'');
        name.starts_with(char::is_alphabetic) && names.contains(name)
    })
}
