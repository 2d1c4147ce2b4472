//! The compiler's diagnostics in the protocol's terms.

use std::iter::successors;

use dcgen_compiler::interface::render;
use dcgen_compiler::interface::{self, Code, Label, Severity};
use dcgen_syntax::{FileId, Span};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::*;

use crate::project::Project;
use crate::sources::Sources;
use crate::typing::Typing;
use dcgen_compiler::interface::text::line_around;

/// Of each kind, a file shows so many. Editors slow down with thousands, and drop the last.
const MAX_OF_A_KIND: usize = 100;

/// What a file's buffer shows. Paraphrases are meant, so they stay out of it and show on hover.
pub fn of_file(project: &Project, file: FileId) -> Vec<interface::Diagnostic> {
    let own = project
        .diagnostics()
        .filter(|it| it.primary.location.file == file && it.code != Code::Paraphrase);
    let loaded = project.program.files().filter_map(|other| errors_behind(project, other, file));
    own.cloned().chain(loaded).collect()
}

/// The syntax errors that are certain without the analysis, which alone knows what `:- if` skips.
pub fn syntax_errors(sources: &Sources, file: FileId) -> Vec<interface::Diagnostic> {
    let mut found = Vec::new();
    let mut open_conditions = 0_usize;
    for (offset, clause) in sources.program.document(file).notable_clauses() {
        let term = clause.term();
        let goal = term.filter(|it| it.functor() == Some((":-", 1))).map(|it| it.arg(0));
        match goal.or(term).and_then(|it| it.functor()) {
            Some(("end_of_file", 0)) => break,
            Some(("if", 1)) => open_conditions += 1,
            Some(("endif", 0)) => open_conditions = open_conditions.saturating_sub(1),
            _ => {}
        }
        if let Some(error) = clause.error().filter(|it| open_conditions == 0 && !it.is_limit) {
            let location = interface::Location { file, span: error.span.shifted(offset) };
            let plain = interface::Diagnostic::new(Code::SyntaxError, location, &error.message);
            found.push(interface::Diagnostic { help: error.help.clone(), ..plain });
        }
    }
    found
}

/// Puts errors first, and sums up a flood of one kind. What is being typed keeps its own marks.
pub fn prioritised(
    mut found: Vec<interface::Diagnostic>,
    typing: Option<Typing>,
) -> Vec<interface::Diagnostic> {
    found.sort_by_key(|it| (it.severity, it.primary.location.span));
    let mut counts = FxHashMap::<_, usize>::default();
    let mut hidden = IndexMap::new();
    found.retain(|it| {
        let count = counts.entry((it.severity, it.code)).or_default();
        *count += 1;
        let is_typed = typing.is_some_and(|typing| typing.is_in_own_lines(it));
        let is_shown = *count <= MAX_OF_A_KIND || is_typed;
        if !is_shown {
            hidden.entry((it.severity, it.code)).or_insert((it.primary.location, 0)).1 += 1;
        }
        is_shown
    });
    for ((severity, code), (location, count)) in hidden {
        let message = format!("{count} more of this kind from here on, which are not shown");
        let summary = interface::Diagnostic::new(code, location, message).with_severity(severity);
        found.push(summary.with_help("`dcgen check --format short` lists them all"));
    }
    found.sort_by_key(|it| it.severity);
    found
}

/// The errors of a closed file, as one on the line by which an open file comes to load it.
fn errors_behind(project: &Project, closed: FileId, open: FileId) -> Option<interface::Diagnostic> {
    let is_open = |file: FileId| project.file(file).buffer.is_some();
    let program = Some(&project.program).filter(|_| !is_open(closed))?;
    let mut loaders = successors(program.loaded_at(closed), |&(file, _)| program.loaded_at(file));
    let (file, span) =
        loaders.find(|&(file, _)| is_open(file)).filter(|&(file, _)| file == open)?;
    let mut errors = project
        .diagnostics()
        .filter(|it| it.primary.location.file == closed && it.severity == Severity::Error);
    let (first, name) = (errors.next()?, program.path(closed).file_name()?.display());
    let line = project.range(first.primary.location).start.line + 1;
    let message = match errors.count() {
        0 => format!("{name} has an error on line {line}: {}", first.message),
        more => {
            format!("{name} has {} errors, the first on line {line}: {}", more + 1, first.message)
        }
    };
    let error = interface::Diagnostic::new(first.code, interface::Location { file, span }, message);
    let error = error.with_severity(Severity::Error).with_label("loaded here");
    Some(error.with_related(first.primary.location, &first.message))
}

/// Drawings, each by all that shows in it. One far down a large file takes as long as a key's
/// whole check, so a file's next report takes over those that stay the same.
#[derive(Default)]
pub struct Drawings(FxHashMap<String, String>);

impl Drawings {
    pub fn convert(
        &mut self,
        sources: &Sources,
        diagnostic: &interface::Diagnostic,
        before: &Drawings,
    ) -> Diagnostic {
        let (plain, program) = (without_drawing(sources, diagnostic), &sources.program);
        let mut key = format!("{plain:?}{}", diagnostic.primary.message);
        for Label { location, .. } in diagnostic.related.iter().chain([&diagnostic.primary]) {
            let (text, Span { start, end }) = (program.text(location.file), location.span);
            key += &text[line_around(text, start).cover(line_around(text, end)).range()];
        }
        let draw = || render::full(program, diagnostic, false);
        let drawing = before.0.get(&key).cloned().unwrap_or_else(draw);
        let data = Some(serde_json::json!({ "rendered": drawing }));
        self.0.insert(key, drawing);
        Diagnostic { data, ..plain }
    }
}

pub fn convert(sources: &Sources, diagnostic: &interface::Diagnostic) -> Diagnostic {
    Drawings::default().convert(sources, diagnostic, &Drawings::default())
}

fn without_drawing(sources: &Sources, diagnostic: &interface::Diagnostic) -> Diagnostic {
    let related = diagnostic.related.iter().map(|label| DiagnosticRelatedInformation {
        location: sources.location(label.location),
        message: label.message.clone(),
    });
    let lines: Vec<&str> = std::iter::once(&diagnostic.message)
        .chain(&diagnostic.notes)
        .chain(&diagnostic.help)
        .map(String::as_str)
        .collect();
    Diagnostic {
        range: sources.range(diagnostic.primary.location),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Info => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(diagnostic.code.name().into())),
        source: Some("dcgen".into()),
        message: lines.join("\n"),
        related_information: Some(related.collect::<Vec<_>>())
            .filter(|related| !related.is_empty()),
        tags: (diagnostic.code == Code::UnreachableRule).then(|| vec![DiagnosticTag::UNNECESSARY]),
        data: None,
        code_description: None,
    }
}
