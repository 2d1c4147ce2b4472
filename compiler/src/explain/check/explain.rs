//! What each diagnostic means. The same texts make up `docs/diagnostics.md`.

use crate::explain::diagnostic::Code;

/// Markdown: what it is, a grammar that has it, and the fix.
pub fn explain(code: Code) -> &'static str {
    match code {
        Code::SyntaxError => include_str!("explanations/syntax-error.md"),
        Code::UndefinedCategory => include_str!("explanations/undefined-category.md"),
        Code::FlowUnknownDaughter => include_str!("explanations/flow-unknown-daughter.md"),
        Code::FlowNotHead => include_str!("explanations/flow-not-head.md"),
        Code::FlowMissingDaughter => include_str!("explanations/flow-missing-daughter.md"),
        Code::FlowDroppedArguments => include_str!("explanations/flow-dropped-arguments.md"),
        Code::ArgumentCycle => include_str!("explanations/argument-cycle.md"),
        Code::UnconsumedArgument => include_str!("explanations/unconsumed-argument.md"),
        Code::DuplicateDerivation => include_str!("explanations/duplicate-derivation.md"),
        Code::ReduceConflict => include_str!("explanations/reduce-conflict.md"),
        Code::Paraphrase => include_str!("explanations/paraphrase.md"),
        Code::Ambiguity => include_str!("explanations/ambiguity.md"),
        Code::DeadRule => include_str!("explanations/dead-rule.md"),
        Code::NotInvertible => include_str!("explanations/not-invertible.md"),
        Code::OneWay => include_str!("explanations/one-way.md"),
        Code::PrematureTest => include_str!("explanations/premature-test.md"),
        Code::GuessedDirection => include_str!("explanations/guessed-direction.md"),
        Code::GuessedTerminals => include_str!("explanations/guessed-terminals.md"),
        Code::SingletonVariable => include_str!("explanations/singleton-variable.md"),
        Code::UnreachableRule => include_str!("explanations/unreachable-rule.md"),
        Code::UnsupportedGoal => include_str!("explanations/unsupported-goal.md"),
        Code::UnknownPragma => include_str!("explanations/unknown-pragma.md"),
        Code::MissingFile => include_str!("explanations/missing-file.md"),
        Code::MissingLibrary => include_str!("explanations/missing-library.md"),
        Code::GuessedStart => include_str!("explanations/guessed-start.md"),
        Code::FailedExample => include_str!("explanations/failed-example.md"),
        Code::LimitExceeded => include_str!("explanations/limit-exceeded.md"),
    }
}
