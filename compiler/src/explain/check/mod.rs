//! Finds what is wrong with a grammar.

mod ambiguity;
mod annotations;
mod arrows;
mod calls;
mod conflicts;
mod dead_rules;
mod explain;
mod exports;
mod guesses;
mod inversion;
mod not_invertible;
mod one_way;
mod parting;
mod reading;
mod variables;

use dcgen_syntax::{PragmaKind, Span};

pub use calls::is_reached_by;
pub use dead_rules::{argument_values, check as dead_rules};
pub use explain::explain;

use crate::explain::diagnostic::{Code, Diagnostic};
use crate::explain::examples::Outcome;
use crate::generate::Generator;
use crate::grammar::Grammar;

/// The checks that are quick enough for every keystroke.
pub fn quick(generator: &mut Generator) -> Vec<Diagnostic> {
    let mut found = inversion::check(generator);
    let grammar = generator.grammar();
    found.extend(reading::check(grammar));
    found.extend(guesses::check(grammar));
    found.extend(arrows::check(grammar));
    found.extend(calls::check(grammar));
    found.extend(exports::check(grammar));
    if !crate::lost::lacks_a_file(grammar) {
        found.extend(dead_rules(grammar));
    }
    found.extend(variables::check(grammar));
    found.extend(annotations::check(grammar));
    tidy(grammar, found)
}

/// Runs the examples, until the generator is cancelled. One that fails for want of a category or a
/// clause is left to the error on that.
pub fn examples(generator: &mut Generator) -> Vec<Diagnostic> {
    let outcomes = crate::explain::examples::judge(generator, |_| true, false);
    failed_examples(generator.grammar(), &outcomes)
}

/// The same for examples that have been run.
pub fn failed_examples(grammar: &Grammar, outcomes: &[Outcome]) -> Vec<Diagnostic> {
    let own = outcomes.iter().filter(|it| !it.follows_from_error);
    tidy(grammar, own.filter_map(|it| it.diagnostic()).collect())
}

/// Looks for conflicts, until the generator is cancelled. `progress` hears how many percent are done.
pub fn conflicts(generator: &Generator, progress: &mut dyn FnMut(u32)) -> Vec<Diagnostic> {
    tidy(generator.grammar(), conflicts::check(generator, progress))
}

/// All diagnostics, in the order of their places.
pub fn all(generator: &mut Generator) -> Vec<Diagnostic> {
    let mut found = quick(generator);
    found.extend(examples(generator));
    found.extend(conflicts(generator, &mut |_| {}));
    tidy(generator.grammar(), found)
}

/// The syntax errors, failed loads and directives that were not obeyed, each of which may have cost
/// the grammar some rules.
pub fn lost_clauses(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut libraries = reading::missing_libraries(grammar);
    if !libraries.is_empty() && !reading::lacks_something(grammar) {
        libraries.clear();
    }
    let unobeyed = reading::unobeyed(grammar);
    [tidy(grammar, libraries), reading::lost_clauses(grammar), tidy(grammar, unobeyed)].concat()
}

/// The tests that dcgen lets wait, so that it departs from Prolog.
pub fn premature_tests(grammar: &Grammar) -> Vec<Diagnostic> {
    tidy(grammar, guesses::premature_tests(grammar))
}

/// The `%@` lines that are examples, but could not be read.
pub fn unread_examples(grammar: &Grammar) -> Vec<Diagnostic> {
    let is_example = |line: &str| line.starts_with("%@example") || line.starts_with("%@reject");
    let errors =
        grammar.program.pragmas().filter_map(|(file, offset, pragma)| match &pragma.kind {
            PragmaKind::Malformed(error)
                if is_example(&grammar.program.text(file)[offset as usize..]) =>
            {
                Some(reading::syntax_error(grammar, file, offset, error))
            }
            _ => None,
        });
    errors.collect()
}

/// Drops what `%@allow` silences or is said twice, and sorts the rest.
fn tidy(grammar: &Grammar, mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    // The user cannot mend a library, and needs to hear only of what dcgen cannot run in it.
    found.retain(|it| {
        !grammar.program.is_library(it.primary.location.file) || it.code == Code::UnsupportedGoal
    });
    for (file, offset, pragma) in grammar.program.pragmas() {
        let (codes, scope) = match (&pragma.kind, grammar.program.document(file).clause_at(offset))
        {
            (PragmaKind::Allow(codes), Some((start, _, end))) => (codes, Span::new(start, end)),
            (PragmaKind::AllowFile(codes), _) => (codes, Span::new(0, u32::MAX)),
            _ => continue,
        };
        found.retain(|diagnostic| {
            // A cycle or a conflict belongs to each of its rules alike.
            let is_shared = matches!(
                diagnostic.code,
                Code::ArgumentCycle
                    | Code::DuplicateDerivation
                    | Code::ReduceConflict
                    | Code::Paraphrase
                    | Code::Ambiguity
                    | Code::UnconsumedArgument
            );
            let mut labels = std::iter::once(&diagnostic.primary)
                .chain(diagnostic.related.iter().filter(|_| is_shared));
            !(codes.iter().any(|(code, _)| code == diagnostic.code.name())
                && labels.any(|label| {
                    label.location.file == file
                        && scope.range().contains(&(label.location.span.start as usize))
                }))
        });
    }
    let key = |it: &Diagnostic| {
        (it.primary.location.file, it.primary.location.span, it.code, it.message.clone())
    };
    found.sort_by_cached_key(key);
    found.dedup();
    found
}
