//! The compiler's diagnostics in the protocol's terms.

use dcgen_compiler::diagnostic::{self, Code, Severity};
use dcgen_compiler::render;
use dcgen_syntax::FileId;
use tower_lsp::lsp_types::*;

use crate::project::Project;

/// A file with more than this is not a grammar yet.
const MAX_DIAGNOSTICS: usize = 500;

/// Paraphrases are meant, so they stay out of the buffer and show on hover.
pub fn of_file(project: &Project, file: FileId) -> Vec<Diagnostic> {
    let own = project
        .diagnostics()
        .filter(|it| it.primary.location.file == file && it.code != Code::Paraphrase);
    own.take(MAX_DIAGNOSTICS).map(|diagnostic| convert(project, diagnostic)).collect()
}

pub fn convert(project: &Project, diagnostic: &diagnostic::Diagnostic) -> Diagnostic {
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
        data: Some(
            serde_json::json!({ "rendered": render::full(&project.grammar().program, diagnostic, false) }),
        ),
        code_description: None,
    }
}
