//! Diagnostics as text: drawn by ariadne, or in one line.

use std::ops::Range;

use ariadne::{Color, Config, IndexType, Report, ReportKind, Source};
use dcgen_syntax::{FileId, Program, Span};

use crate::explain::diagnostic::{Diagnostic, Severity};
pub use dcgen_prolog::common::location::place;
use dcgen_prolog::common::location::{Label, Location};
use dcgen_prolog::common::text::printable;

/// Lines longer than this are not drawn.
const MAX_LINE: usize = 400;

fn heading(diagnostic: &Diagnostic) -> String {
    format!("{}[{}]", diagnostic.severity.name(), diagnostic.code.name())
}

pub fn short(program: &Program, diagnostic: &Diagnostic) -> String {
    format!(
        "{}: {}: {}",
        place(program, diagnostic.primary.location),
        heading(diagnostic),
        printable(&diagnostic.message)
    )
}

pub fn full(program: &Program, diagnostic: &Diagnostic, colour: bool) -> String {
    let labels: Vec<&Label> =
        std::iter::once(&diagnostic.primary).chain(&diagnostic.related).collect();
    let Diagnostic { message, notes, help, severity, .. } = diagnostic;
    let picture = Picture {
        heading: heading(diagnostic),
        severity: *severity,
        message,
        labels,
        notes,
        help: help.as_deref(),
    };
    picture.draw(program, colour)
}

/// A message with labelled lines of a program.
pub struct Picture<'a> {
    pub heading: String,
    pub severity: Severity,
    pub message: &'a str,
    /// The first is the main one.
    pub labels: Vec<&'a Label>,
    pub notes: &'a [String],
    pub help: Option<&'a str>,
}

impl Picture<'_> {
    pub fn draw(&self, program: &Program, colour: bool) -> String {
        let accent = [Color::Red, Color::Yellow, Color::Blue, Color::Cyan][self.severity as usize];
        let drawn = self
            .labels
            .first()
            .filter(|_| self.labels.iter().all(|label| is_drawable(program, label.location)));
        let Some(main) = drawn else { return self.without_source(program) };
        let sources = Sources::new(program, &self.labels);
        let span = |location: Location| sources.span(location);
        let mut report =
            Report::build(ReportKind::Custom(&self.heading, accent), span(main.location))
                .with_config(Config::default().with_color(colour).with_index_type(IndexType::Byte))
                .with_message(printable(self.message));
        let mut labels: Vec<_> = self.labels.iter().enumerate().collect();
        labels.sort_by_key(|(_, label)| {
            (label.location.file != main.location.file, label.location.file, label.location.span)
        });
        for (index, label) in labels {
            // ariadne underlines only what has a message.
            let message =
                if label.message.is_empty() { "here".into() } else { printable(&label.message) };
            let color = if index == 0 { accent } else { Color::Blue };
            report.add_label(
                ariadne::Label::new(span(label.location)).with_message(message).with_color(color),
            );
        }
        report.with_notes(self.notes.iter().map(|note| printable(note)));
        report.with_helps(self.help.map(printable));
        let mut bytes = Vec::new();
        if report.finish().write(sources, &mut bytes).is_err() {
            return self.without_source(program);
        }
        let text = String::from_utf8_lossy(&bytes);
        // ariadne colours a heading of our own whatever its configuration says.
        let plain = text
            .split_once("\x1b[0m")
            .filter(|_| !colour)
            .map(|(_, rest)| format!("{}:{rest}", self.heading));
        plain
            .unwrap_or_else(|| text.into_owned())
            .lines()
            .map(|line| format!("{}\n", line.trim_end()))
            .collect()
    }

    fn without_source(&self, program: &Program) -> String {
        let mut lines = vec![format!("{}: {}", self.heading, self.message)];
        lines.extend(
            self.labels
                .iter()
                .map(|label| format!("  {} {}", place(program, label.location), label.message)),
        );
        lines.extend(self.notes.iter().map(|note| format!("  note: {note}")));
        lines.extend(self.help.map(|help| format!("  help: {help}")));
        lines.iter().map(|line| format!("{}\n", printable(line.trim_end()))).collect()
    }
}

fn is_drawable(program: &Program, location: Location) -> bool {
    if !program.may_quote(location.file) {
        return false;
    }
    let text = program.text(location.file);
    let range = location.span.range();
    let is_break = |&byte: &u8| byte == b'\n' || byte == b'\r';
    let before = text.as_bytes()[..range.start]
        .iter()
        .rev()
        .take(MAX_LINE)
        .take_while(|byte| !is_break(byte))
        .count();
    let after = text.as_bytes()[range.end..]
        .iter()
        .take(MAX_LINE)
        .take_while(|byte| !is_break(byte))
        .count();
    !text.is_empty()
        && text.as_bytes()[range.start - before..range.end + after]
            .split(is_break)
            .all(|line| line.len() < MAX_LINE)
}

/// The lines of one file from its first label to its last.
struct Excerpt {
    file: FileId,
    name: String,
    /// How much nearer to the start each byte is than in the file.
    start: usize,
    source: Source<String>,
}

struct Sources(Vec<Excerpt>);

impl Sources {
    fn new(program: &Program, labels: &[&Label]) -> Sources {
        let excerpt = |file| {
            let spans = labels
                .iter()
                .map(|label| label.location)
                .filter(|it| it.file == file)
                .map(|it| it.span);
            let span = spans.reduce(Span::cover)?;
            let text = program.text(file);
            let start = text[..span.start as usize].rfind(['\n', '\r']).map_or(0, |at| at + 1);
            // Empty lines stand for those before, since ariadne numbers the lines that it is given.
            let skipped = program.document(file).line_and_column(span.start).0 - 1;
            let lines = tame(&text[start..text.ceil_char_boundary(span.end as usize + MAX_LINE)]);
            let source = Source::from("\n".repeat(skipped) + &lines + "\n");
            let start = start - skipped;
            Some(Excerpt {
                file,
                name: printable(&program.path(file).to_string_lossy()).into_owned(),
                start,
                source,
            })
        };
        Sources(program.files().filter_map(excerpt).collect())
    }

    fn span(&self, Location { file, span }: Location) -> (usize, Range<usize>) {
        let index = self.0.iter().position(|excerpt| excerpt.file == file).unwrap_or(0);
        (index, span.start as usize - self.0[index].start..span.end as usize - self.0[index].start)
    }
}

/// The text with every byte in its place, and with nothing that drives a terminal or that only
/// ariadne takes for a line break.
fn tame(text: &str) -> String {
    let stand_in = |character: char| match character {
        '\n' | '\r' | '\t' => character,
        '\u{2028}' | '\u{2029}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_ascii_control() => '?',
        _ if character.is_control() => '¿',
        _ => character,
    };
    text.chars().map(stand_in).collect()
}

impl ariadne::Cache<usize> for Sources {
    type Storage = String;

    fn fetch(&mut self, index: &usize) -> Result<&Source<String>, impl std::fmt::Debug> {
        self.0.get(*index).map(|excerpt| &excerpt.source).ok_or("no such file")
    }

    fn display<'a>(&self, index: &'a usize) -> Option<impl std::fmt::Display + 'a> {
        Some(self.0.get(*index)?.name.clone())
    }
}
