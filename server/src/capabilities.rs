//! What the client can do, what it has set, and what the server offers.

use dcgen_compiler::generate::Options;
use serde_json::Value;
use tower_lsp::lsp_types::*;

use crate::features::{commands, tokens};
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
            is_rich: option("richClient"),
            command_links: option("commandLinks"),
        }
    }

    pub fn server_capabilities(self) -> ServerCapabilities {
        let strings =
            |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect::<Vec<_>>();
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let tokens = SemanticTokensOptions {
            legend: tokens::legend(),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            range: Some(true),
            ..Default::default()
        };
        ServerCapabilities {
            position_encoding: Some(if self.encoding == Encoding::Utf8 {
                PositionEncodingKind::UTF8
            } else {
                PositionEncodingKind::UTF16
            }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            })),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(strings(&["@", "("])),
                ..Default::default()
            }),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: Some(strings(&["(", ","])),
                ..Default::default()
            }),
            code_action_provider: Some(true.into()),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
            inlay_hint_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(tokens.into()),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: strings(&commands::NAMES),
                ..Default::default()
            }),
            ..Default::default()
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub start: Option<String>,
    pub lookahead: dcgen_compiler::tables::Lookahead,
    pub limit: usize,
    pub inlay_hints: bool,
    pub code_lens: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            start: None,
            lookahead: Default::default(),
            limit: Options::default().limits.sentences,
            inlay_hints: true,
            code_lens: true,
        }
    }
}

impl Settings {
    /// Takes the settings that are given, with or without the section `dcgen` around them.
    /// Returns what was wrong with any.
    pub fn change(&mut self, given: &Value) -> Vec<String> {
        let fields = given.get("dcgen").unwrap_or(given).as_object().into_iter().flatten();
        let mut take = |name: &str, value: &Value| {
            match name {
                _ if value.is_null() => {}
                "start" => {
                    self.start =
                        Some(value.as_str()?.trim().to_owned()).filter(|goal| !goal.is_empty())
                }
                "lookahead" => {
                    self.lookahead =
                        value.as_str().map_or(value.to_string(), str::to_owned).parse().ok()?
                }
                "limit" => self.limit = value.as_u64()?.try_into().ok()?,
                "inlayHints" => self.inlay_hints = value.as_bool()?,
                "codeLens" => self.code_lens = value.as_bool()?,
                _ => {}
            }
            Some(())
        };
        fields
            .filter(|(name, value)| take(name, value).is_none())
            .map(|(name, value)| format!("the setting dcgen.{name} cannot be {value}"))
            .collect()
    }

    pub fn options(&self) -> Options {
        let mut options = Options { lookahead: self.lookahead, ..Options::default() };
        options.limits.sentences = self.limit;
        options
    }
}
