//! Pragmas that can be written at a place.

use dcgen_syntax::{PragmaKind, Span, read_term, write_string, write_term};
use rustc_hash::FxHashMap;

use super::{FileContext, cursor};
use crate::explain::diagnostic::{Diagnostic, Fix, Severity};
use crate::interface::Pair;
use crate::sample::Sampler;
use dcgen_prolog::common::text::{line_around, printable, shorten};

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
        let is_known = |pair: &Pair| {
            self.examples().any(|it| {
                it.is_wanted && it.form.is_some() && it.sentence == Some(pair.sentence.as_str())
            })
        };
        let new = self.first_pairs(form).into_iter().filter(|pair| !is_known(pair));
        let lines: String = new.map(|pair| self.example_line(&pair)).collect();
        let rule =
            cursor::rules_at(self, offset).first().and_then(|&it| self.grammar().location(it));
        let end = line_around(self.text(), rule.map_or(offset, |it| it.span.end)).end;
        (!lines.is_empty())
            .then(|| self.insertion("Add its sentences as examples".into(), end, lines))
    }

    /// An offer to [prefer](Self::prefer) each sentence of a form that has several, unless its examples
    /// are in the lead already. They are not ranked, since quick fixes would then wait for the learning.
    pub fn preferences(&self, form: &str) -> Vec<Fix> {
        let pairs = self.first_pairs(form);
        let [first, _, ..] = &pairs[..] else { return Vec::new() };
        let votes = self.votes(&first.form);
        let offer = |pair: Pair| {
            let count = self.votes_lacking(&votes, &pair.sentence);
            (count > 0).then(|| self.preference(pair, count))
        };
        pairs.into_iter().filter_map(offer).collect()
    }

    /// Writes a sentence as an example of its form. Each line counts once in learning, so it is
    /// written as often as it takes to outnumber the examples of any other sentence of that form.
    /// There is no edit if that example would fail.
    pub fn prefer(&self, form: &str, sentence: &str) -> Option<Fix> {
        let form = self.normalised(form)?;
        self.compiled().rules_of_example(&form, sentence)?;
        let count = self.votes_lacking(&self.votes(&form), sentence).max(1);
        Some(self.preference(Pair { form, sentence: sentence.to_owned() }, count))
    }

    /// How many examples that hold each sentence of a form has. An example may be written as the
    /// grammar prints it or as ordinary text, so the keys are ordinary text.
    fn votes(&self, form: &str) -> FxHashMap<String, usize> {
        let program = &self.grammar().program;
        let mut compiled = self.compiled();
        let mut votes = FxHashMap::default();
        for (.., pragma) in program.pragmas() {
            if let PragmaKind::Example(example) = &pragma.kind
                && let (Some((sentence, _)), Some(own)) = (&example.sentence, &example.form)
                && write_term(own.root(), program.dialect()) == form
                && compiled.rules_of_example(form, sentence).is_some()
            {
                *votes.entry(self.inspector.loaded().as_text(sentence)).or_default() += 1;
            }
        }
        votes
    }

    /// How many more a sentence needs, to have more than any other.
    fn votes_lacking(&self, votes: &FxHashMap<String, usize>, sentence: &str) -> usize {
        let own = self.inspector.loaded().as_text(sentence);
        let rivals = votes.iter().filter(|(other, _)| **other != own).map(|(_, &count)| count);
        (rivals.max().unwrap_or(0) + 1).saturating_sub(votes.get(&own).copied().unwrap_or(0))
    }

    fn preference(&self, pair: Pair, count: usize) -> Fix {
        let quoted = shorten(&printable(&pair.sentence), 50).into_owned();
        self.new_examples(format!("Prefer this sentence: \"{quoted}\""), &vec![pair; count])
    }

    /// Writes examples below the last one of the first pair's form, or else below the last of all, the
    /// start goal, or the end of the file.
    pub(super) fn new_examples(&self, title: String, pairs: &[Pair]) -> Fix {
        let form = pairs.first().and_then(|pair| self.normalised(&pair.form));
        let related =
            self.examples().filter(|it| it.form.and_then(|it| self.normalised(it)) == form);
        let example = related.last().or_else(|| self.examples().last()).map(|it| it.line.start);
        let start = self.grammar().program.pragmas().find_map(|(file, offset, pragma)| {
            (file == self.file && matches!(pragma.kind, PragmaKind::Start(_))).then_some(offset)
        });
        let above = example.or(start).unwrap_or(self.text().trim_end().len() as u32);
        let lines = pairs.iter().map(|pair| self.example_line(pair)).collect();
        self.insertion(title, line_around(self.text(), above).end, lines)
    }

    /// With a line break before it.
    fn example_line(&self, Pair { form, sentence }: &Pair) -> String {
        let line = format!("\n%@example {}", write_string(sentence));
        if self.grammar().is_formless() { line } else { format!("{line} {form}") }
    }

    fn normalised(&self, form: &str) -> Option<String> {
        let dialect = self.grammar().program.dialect();
        Some(write_term(read_term(form, dialect).ok()?.root(), dialect))
    }

    /// The first sentences of a form, each with that form.
    fn first_pairs(&self, form: &str) -> Vec<Pair> {
        let mut compiled = self.compiled();
        let generator = compiled.generator_mut();
        generator.limits_mut().sentences = MAX_NEW_EXAMPLES;
        generator.limits_mut().steps = STEPS;
        let (Ok(value), Some(form)) = (generator.read_form(form), self.normalised(form)) else {
            return Vec::new();
        };
        generator.generate(value);
        let sentences = generator.sentences().into_iter();
        sentences.map(|sentence| Pair { form: form.clone(), sentence }).collect()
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
