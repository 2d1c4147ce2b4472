//! The addresses of the read-only documents.

use dcgen_compiler::interface::Document;
use tower_lsp::lsp_types::{Location, Position, Url};

use crate::project::Context;

pub const SCHEME: &str = "dcgen";

/// `dcgen:///GRAMMAR/NAME.VIEW`, with the grammar's URI in hexadecimal, which no client recodes.
pub fn uri(context: &Context, view: Document) -> String {
    let grammar: String = context
        .project
        .uri(context.file)
        .as_str()
        .bytes()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    let stem = context
        .project
        .program
        .path(Default::default())
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    format!(
        "{SCHEME}:///{grammar}/{}.{}",
        stem.replace(|it: char| !it.is_ascii_alphanumeric(), "_"),
        view.name()
    )
}

pub fn parse_uri(uri: &Url) -> Option<(Url, Document)> {
    let (grammar, name) = Some(uri)
        .filter(|uri| uri.scheme() == SCHEME)?
        .path()
        .trim_start_matches('/')
        .split_once('/')?;
    let bytes: Option<Vec<u8>> = (0..grammar.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(grammar.get(at..at + 2)?, 16).ok())
        .collect();
    Some((
        Url::parse(std::str::from_utf8(&bytes?).ok()?).ok()?,
        Document::from_name(name.rsplit('.').next()?)?,
    ))
}

pub fn definition(context: &Context, view: Document, position: Position) -> Option<Vec<Location>> {
    let rules = context.in_file().rules_of_line(view, position.line as usize)?;
    Some(rules.into_iter().map(|place| context.project.location(place)).collect())
}
