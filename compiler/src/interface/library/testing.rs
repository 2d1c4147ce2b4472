//! A grammar's own tests.

use serde::Serialize;

use super::Generator;
use crate::interface::reasons::Diagnostic;
use crate::interface::{Answer, Loaded, Place, Tested};

/// What came of the `%@example` and `%@reject` lines.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TestReport {
    /// The number of lines that hold.
    pub passed: usize,
    /// One for each line that fails, cannot be read, or is stopped by a limit.
    pub failures: Vec<Diagnostic>,
    /// The rules of which some alternative is in no example.
    pub unused_rules: Vec<Place>,
    /// The clauses that could not be read, and that the lines were tested without.
    #[serde(skip)]
    pub caveats: Vec<String>,
}

impl Answer for TestReport {}

impl TestReport {
    #[doc(hidden)]
    pub fn new(grammar: &Loaded, tested: &Tested) -> TestReport {
        let program = grammar.program();
        TestReport {
            passed: tested.passed,
            failures: tested.failures.iter().map(|it| Diagnostic::new(program, it)).collect(),
            unused_rules: tested.unused.iter().map(|it| Place::new(program, it.location)).collect(),
            caveats: Vec::new(),
        }
    }
}

impl Generator {
    /// Runs the grammar's `%@example` and `%@reject` lines, as `dcgen test` does.
    pub fn test(&self) -> TestReport {
        let report = TestReport::new(self.grammar(), &self.ask(|it| it.test()));
        TestReport { caveats: self.caveats(&[]), ..report }
    }
}
