//! Pragmas that can be written at a place.

use dcgen_syntax::{PragmaKind, Span, read_term, write_string, write_term};

use super::{FileContext, cursor};
use crate::explain::diagnostic::{Diagnostic, Fix, Severity};
use crate::sample::Sampler;
use dcgen_prolog::common::text::line_around;

/// An offer must be quick, so it generates with no more than this.
const MAX_NEW_EXAMPLES: usize = 10;
const STEPS: u64 = 200_000;

impl FileContext<'_> {
    /// The smallest form that uses the rule at a place.
    pub fn sample_form(&self, offset: u32) -> Option<String> {
        let rule = *cursor::rules_at(self, offset).first()?;
        Some(Sampler::new(self.grammar(), self.cancel.clone()).smallest_through(rule)?.form)
    }

    fn insertion(&self, title: String, offset: u32, replacement: String) -> Fix {
        Fix { title, location: self.place(Span::at(offset)), replacement }
    }

    /// Silences a warning for its clause.
    pub fn allow(&self, diagnostic: &Diagnostic) -> Option<Fix> {
        let grammar = Some(self.grammar()).filter(|_| diagnostic.severity == Severity::Warning)?;
        let rule = *grammar.rules_at(self.file, diagnostic.primary.location.span.start).first()?;
        let (start, line) =
            (grammar.location(rule)?.span.start, format!("%@allow {}", diagnostic.code.name()));
        let gap = if line_around(self.text(), start).start == start { "" } else { "\n" };
        Some(self.insertion(format!("Add `{line}`"), start, format!("{gap}{line}\n")))
    }

    /// Adds a line for each sentence of a form that no example has yet, below a place's line or rule.
    pub fn add_examples(&self, form: &str, offset: u32) -> Option<Fix> {
        let (mut compiled, dialect) = (self.compiled(), self.grammar().program.dialect());
        let generator = compiled.generator_mut();
        (generator.limits_mut().sentences, generator.limits_mut().steps) =
            (MAX_NEW_EXAMPLES, STEPS);
        let value = generator.read_form(form).ok()?;
        generator.generate(value);
        let form = write_term(read_term(form, dialect).ok()?.root(), dialect);
        let is_known = |sentence: &str| {
            self.examples()
                .any(|it| it.is_wanted && it.form.is_some() && it.sentence == Some(sentence))
        };
        let new = generator.sentences().into_iter().filter(|sentence| !is_known(sentence));
        let lines: String =
            new.map(|it| format!("\n%@example {} {form}", write_string(&it))).collect();
        let rule =
            cursor::rules_at(self, offset).first().and_then(|&it| self.grammar().location(it));
        let end = line_around(self.text(), rule.map_or(offset, |it| it.span.end)).end;
        (!lines.is_empty())
            .then(|| self.insertion("Add its sentences as examples".into(), end, lines))
    }

    pub fn write_flow(&self, offset: u32) -> Option<Fix> {
        let (grammar, rule) = (self.grammar(), *cursor::rules_at(self, offset).first()?);
        let line = self.normal().get(rule).filter(|_| !grammar.is_rewritten(rule))?.pragma(grammar);
        let start = grammar.location(rule)?.span.start;
        let (clause_start, _, end) = grammar.program.document(self.file).clause_at(start)?;
        let is_annotated = grammar.program.pragmas().any(|(file, at, pragma)| {
            file == self.file
                && (clause_start..end).contains(&at)
                && matches!(pragma.kind, PragmaKind::Flow(_))
        });
        (!is_annotated).then(|| {
            self.insertion(format!("Write the inferred flow `{line}`"), start, line + "\n")
        })
    }
}
