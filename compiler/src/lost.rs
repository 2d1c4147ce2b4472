//! Clauses that were lost in reading, as the cause of a missing result.
//!
//! With `noun(cat) --> [cat]` lacking its period, "no word means `cat`" would be a false reason.

mod reading;

use std::cell::LazyCell;

use dcgen_syntax::{Clause, FileId, Span};
use rustc_hash::FxHashSet;

pub(crate) use reading::Missing;

use crate::grammar::Grammar;
use dcgen_prolog::common::location::{Label, Location};

/// A clause that is left out, or a file that was not loaded.
pub(crate) struct Loss {
    /// Says what is left out, and why.
    pub message: String,
    pub label: Label,
}

/// The clauses that are left out, each with the offset of its spans: all that have a syntax error,
/// and those with a dict or a quasi quotation that a rule reaches or that loading would run.
pub(crate) fn clauses(grammar: &Grammar) -> impl Iterator<Item = (FileId, u32, &Clause)> {
    let called = LazyCell::new(|| called(grammar));
    let is_needed = move |file: FileId, clause: &Clause| {
        let is_own = !grammar.program.is_library(file);
        let Some(term) = clause.written() else { return false };
        let Some((head, is_phrase)) = dcgen_prolog::clause_head(term) else {
            return is_own && dcgen_syntax::changes_program(term);
        };
        let Some((name, arity)) = head.functor() else { return false };
        is_own && matches!(name, "term_expansion" | "goal_expansion")
            || called.contains(&(name, arity))
            || is_phrase && called.contains(&(name, arity + 2))
            || grammar
                .predicate(name, arity, is_phrase)
                .is_some_and(|it| grammar.analysis.is_reachable(it))
    };
    let all =
        grammar.program.notable_clauses().map(|(file, offset, clause)| (file, offset, &**clause));
    all.filter(move |&(file, _, it)| {
        it.error().is_some() || it.unsupported().is_some() && is_needed(file, it)
    })
}

/// Whether a file is missing that a directive loads. It may define anything.
pub(crate) fn lacks_a_file(grammar: &Grammar) -> bool {
    grammar.program.load_problems().iter().any(|problem| problem.error.is_some())
}

/// A loss that may have cost a result, which perhaps needs a name that no rule has.
pub(crate) fn suspect(grammar: &Grammar, unknown: Option<&str>) -> Option<Loss> {
    cause_of(grammar, Missing { name: unknown, sentence: None })
}

/// A loss that may have cost a result.
pub(crate) fn cause_of(grammar: &Grammar, missing: Missing<'_>) -> Option<Loss> {
    let program = &grammar.program;
    let file_name = |file: FileId| program.path(file).file_name().unwrap_or_default().display();
    let names = LazyCell::new(|| FxHashSet::from_iter(called(grammar).into_iter().map(|it| it.0)));
    let broken = clauses(grammar).find_map(|(file, offset, clause)| {
        let (error, (.., end)) = (clause.loss()?, program.document(file).clause_at(offset)?);
        let text = grammar.source(Location { file, span: Span::new(offset, end) });
        let is_suspect = reading::may_matter(text, &names, missing);
        let head = clause.broken_head().map(|name| format!(" for `{name}`")).unwrap_or_default();
        let cause = match clause.error() {
            None => format!(", since {}", error.message),
            Some(error) if error.is_limit => " for a limit".to_owned(),
            Some(_) => " for a syntax error".to_owned(),
        };
        is_suspect.then(|| Loss {
            message: format!("a clause{head} in {} is left out{cause}", file_name(file)),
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

/// The names and arities of the start goals, and of all terms in the reachable rules.
fn called(grammar: &Grammar) -> FxHashSet<(&str, usize)> {
    let rules = grammar.ordinary_rules().map(|(_, rule)| rule);
    let reachable =
        rules.filter(|it| !it.is_lexical() && grammar.analysis.is_reachable(it.predicate));
    let symbols = reachable.flat_map(|rule| rule.terms.cells()).filter_map(|cell| cell.symbol());
    symbols
        .chain(grammar.starts.iter().map(|start| start.predicate.symbol))
        .map(|symbol| (grammar.symbols.text(symbol), grammar.symbols.arity(symbol).into()))
        .collect()
}
