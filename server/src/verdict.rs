//! What the last analysis found of each example, for its lens and for the client's list of tests.

use dcgen_compiler::interface::text::{alternatives, printable, shorten};
use dcgen_compiler::interface::{ExampleLine, Location, Outcome};
use serde_json::{Value, json};

use crate::carry::Carry;
use crate::sources::Sources;

/// A lens is one line, and is not wrapped.
const MAX_TITLE: usize = 100;

#[derive(Clone)]
pub struct Verdict {
    pub location: Location,
    /// Whether the example holds, and else what came out.
    pub title: String,
    failures: Vec<String>,
}

impl Verdict {
    pub fn new(outcome: Outcome) -> Verdict {
        let sentences = alternatives(outcome.sentences.iter().map(|it| format!("\"{it}\"")));
        let forms = alternatives(outcome.forms.iter().cloned());
        let title = match outcome.failures.first() {
            None => "✓ holds".to_owned(),
            Some(failure) if outcome.is_cut_short => format!("? {failure}"),
            Some(_) if !sentences.is_empty() => format!("✗ generates {sentences}"),
            Some(_) if !forms.is_empty() => format!("✗ parses as {forms}"),
            Some(failure) => format!("✗ {}", failure.replace('`', "")),
        };
        Verdict {
            location: outcome.location,
            title: shorten(&printable(&title), MAX_TITLE).into_owned(),
            failures: outcome.failures,
        }
    }

    pub fn carried(&self, carry: &Carry<'_>) -> Option<Verdict> {
        Some(Verdict { location: carry.location(self.location)?, ..self.clone() })
    }

    pub fn json(&self, sources: &Sources, example: Option<&ExampleLine<'_>>) -> Value {
        let line = &sources.program.text(self.location.file)[self.location.span.range()];
        json!({
            "label": line.trim_start_matches("%@"),
            "range": sources.range(self.location),
            "form": example.and_then(|it| it.form),
            "sentence": example.and_then(|it| it.sentence),
            "passed": self.failures.is_empty(),
            "message": self.failures.join("\n"),
        })
    }
}
