//! Edits to files. Each names the version that it was made for, where the client can check that.

use std::collections::BTreeMap;

use dcgen_compiler::interface;
use tower_lsp::lsp_types::*;

use crate::abilities::Abilities;
use crate::sources::Sources;
use crate::text::with_line_breaks_of;

pub fn of_fix(sources: &Sources, fix: &interface::Fix) -> WorkspaceEdit {
    let mut edits = Edits::default();
    let file = sources.program.text(fix.location.file);
    edits.add(sources, fix.location, with_line_breaks_of(file, &fix.replacement));
    edits.finish(sources.abilities)
}

#[derive(Default)]
pub struct Edits(BTreeMap<Url, (Option<i32>, Vec<TextEdit>)>);

impl Edits {
    pub fn add(&mut self, sources: &Sources, place: interface::Location, text: String) {
        let file = sources.file(place.file);
        let (_, edits) = self.0.entry(file.uri.clone()).or_insert((file.version(), Vec::new()));
        edits.push(TextEdit::new(sources.range(place), text));
    }

    pub fn finish(self, abilities: Abilities) -> WorkspaceEdit {
        if !abilities.versioned_edits {
            return WorkspaceEdit::new(
                self.0.into_iter().map(|(uri, (_, edits))| (uri, edits)).collect(),
            );
        }
        let changes = self.0.into_iter().map(|(uri, (version, edits))| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        let document_changes = Some(DocumentChanges::Edits(changes.collect()));
        WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
    }
}
