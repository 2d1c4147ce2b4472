//! The tests that bind nothing and never wait. They need no call, and no choice point to fail to.

use super::patterns::Patterns;
use crate::Env;
use crate::term::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    Var,
    Nonvar,
    Identical,
    Distinct,
}

impl Test {
    pub fn named(name: &str, arity: usize) -> Option<Test> {
        Some(match (name, arity) {
            ("var", 1) => Test::Var,
            ("nonvar", 1) => Test::Nonvar,
            ("==", 2) => Test::Identical,
            ("\\==", 2) => Test::Distinct,
            _ => return None,
        })
    }

    /// Its arguments are the patterns from a place on.
    #[inline(never)]
    pub fn holds(
        self,
        at: u32,
        patterns: &Patterns,
        slots: &mut [Value],
        env: &mut Env<'_>,
    ) -> bool {
        let left = patterns.build(patterns.all[at as usize], slots, env.heap);
        if let Test::Var | Test::Nonvar = self {
            return left.is_var() == (self == Test::Var);
        }
        let right = patterns.build(patterns.all[at as usize + 1], slots, env.heap);
        let is_identical = match left.has_args() && left.functor() == right.functor() {
            true => env.are_identical(left, right),
            false => Ok(left == right),
        };
        is_identical == Ok(self == Test::Identical)
    }
}
