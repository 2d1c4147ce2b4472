//! What the client can do.

use serde_json::Value;
use tower_lsp::lsp_types::*;

use crate::text::Encoding;

#[derive(Clone, Copy, Debug, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub markdown: bool,
    pub snippets: bool,
    pub action_literals: bool,
    pub symbol_trees: bool,
    pub progress: bool,
    pub watches_files: bool,
    pub answers_configuration: bool,
    pub applies_edits: bool,
    pub versioned_edits: bool,
    pub creates_files: bool,
    pub refreshes_hints: bool,
    pub refreshes_lenses: bool,
    /// Whether it shows the results of the `dcgen.*` commands itself.
    pub is_rich: bool,
    /// Whether it follows `command:` links in hovers.
    pub command_links: bool,
}

impl Abilities {
    pub fn of(params: &InitializeParams) -> Abilities {
        let all = serde_json::to_value(&params.capabilities).unwrap_or_default();
        let has =
            |path: &str| all.pointer(path).is_some_and(|value| value.is_object() || *value == true);
        let lists = |path: &str, item: &str| {
            all.pointer(path)
                .and_then(Value::as_array)
                .is_some_and(|items| items.contains(&item.into()))
        };
        let option = |name: &str| {
            params.initialization_options.as_ref().is_some_and(|options| options[name] == true)
        };
        Abilities {
            encoding: if lists("/general/positionEncodings", "utf-8") {
                Encoding::Utf8
            } else {
                Encoding::Utf16
            },
            markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            symbol_trees: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            progress: has("/window/workDoneProgress"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            answers_configuration: has("/workspace/configuration"),
            applies_edits: has("/workspace/applyEdit"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            creates_files: lists("/workspace/workspaceEdit/resourceOperations", "create"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            is_rich: option("richClient"),
            command_links: option("commandLinks"),
        }
    }
}
