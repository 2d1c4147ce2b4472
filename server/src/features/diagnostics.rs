//! The compiler's diagnostics in the protocol's terms.

use std::iter::successors;

use dcgen_compiler::interface::render;
use dcgen_compiler::interface::{self, Code, Label, Severity};
use dcgen_syntax::{FileId, Span};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::*;

use crate::project::Project;
use dcgen_compiler::interface::text::line_around;

/// A file with more than this is not a grammar yet.
const MAX_DIAGNOSTICS: usize = 500;

/// What a file's buffer shows. Paraphrases are meant, so they stay out of it and show on hover.
pub fn of_file(project: &Project, file: FileId) -> Vec<interface::Diagnostic> {
    let own = project
        .diagnostics()
        .filter(|it| it.primary.location.file == file && it.code != Code::Paraphrase);
    let loaded = project.program.files().filter_map(|other| errors_behind(project, other, file));
    own.take(MAX_DIAGNOSTICS).cloned().chain(loaded).collect()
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
        project: &Project,
        diagnostic: &interface::Diagnostic,
        before: &Drawings,
    ) -> Diagnostic {
        let (plain, program) = (without_drawing(project, diagnostic), &project.program);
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

pub fn convert(project: &Project, diagnostic: &interface::Diagnostic) -> Diagnostic {
    Drawings::default().convert(project, diagnostic, &Drawings::default())
}

fn without_drawing(project: &Project, diagnostic: &interface::Diagnostic) -> Diagnostic {
    let related = diagnostic.related.iter().map(|label| DiagnosticRelatedInformation {
        location: project.location(label.location),
        message: label.message.clone(),
    });
    let lines: Vec<&str> = std::iter::once(&diagnostic.message)
        .chain(&diagnostic.notes)
        .chain(&diagnostic.help)
        .map(String::as_str)
        .collect();
    Diagnostic {
        range: project.range(diagnostic.primary.location),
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
