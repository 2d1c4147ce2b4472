//! The protocol's methods, each handed to its feature.

use std::path::PathBuf;
use std::sync::Arc;

use dcgen_compiler::interface::Cancel;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use crate::abilities::Abilities;
use crate::analysis::Analysis;
use crate::buffers::{Buffer, path_of};
use crate::features::{
    actions, commands, completion, formatting, hierarchy, hints, hover, navigation, outline,
    rename, signature, tokens, views,
};
use crate::inputs::Inputs;
use crate::job::Outlet;
use crate::project::{Context, Reading};
use crate::uris;

pub struct Backend {
    client: Client,
    analysis: Analysis,
}

/// tower-lsp cancels a request by dropping its future, and this passes that on to the work.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

async fn off_the_runtime<T: Send + 'static>(
    work: impl FnOnce(Cancel) -> T + Send + 'static,
) -> Result<T> {
    let guard = CancelOnDrop(Cancel::default());
    let cancel = guard.0.clone();
    let failure = |panic| Error {
        code: ErrorCode::InternalError,
        message: format!("dcgen failed on this request: {panic}").into(),
        data: None,
    };
    tokio::task::spawn_blocking(move || work(cancel)).await.map_err(failure)
}

fn paths(folders: &[WorkspaceFolder]) -> impl Iterator<Item = PathBuf> {
    folders.iter().filter_map(|folder| uris::to_path(&folder.uri))
}

fn place_of(item: CallHierarchyItem) -> TextDocumentPositionParams {
    TextDocumentPositionParams::new(
        TextDocumentIdentifier::new(item.uri),
        item.selection_range.start,
    )
}

impl Backend {
    pub fn new(client: Client) -> Backend {
        let outlet = Arc::new(Outlet { client: client.clone(), news: Default::default() });
        let analysis = Analysis::start(Arc::clone(&outlet));
        tokio::spawn(crate::publish::run(analysis.clone(), outlet));
        Backend { analysis, client }
    }

    /// Answers from a snapshot. There is no answer for a document that belongs to no open grammar.
    async fn read<T: Send + 'static>(
        &self,
        uri: &Url,
        feature: impl FnOnce(&Context) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some((project, file, inputs)) = self.analysis.project(uri).await else {
            return Ok(None);
        };
        off_the_runtime(move |cancel| feature(&Context { project, inputs, file, cancel })).await
    }

    /// The same from the clauses alone.
    async fn read_clauses<T: Send + 'static>(
        &self,
        uri: &Url,
        feature: impl FnOnce(&Reading) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let Some((job, file)) = self.analysis.job(uri).await else { return Ok(None) };
        let sources = Arc::clone(&job.sources);
        off_the_runtime(move |cancel| Some(feature(&Reading { sources, file, cancel }))).await
    }

    async fn read_at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        feature: impl FnOnce(&Context, u32) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.read(&place.text_document.uri, move |context| {
            feature(context, context.offset(place.position))
        })
        .await
    }

    /// The settings are those given now, over those given at the start, over the defaults.
    async fn configure(&self, given: &Value) {
        let (complaints, has_changed) = self.analysis.change(|inputs| {
            let mut settings = inputs.initial_settings.clone();
            (settings.change(given), inputs.configure(settings))
        });
        self.complain(complaints).await;
        let (client, abilities) = (self.client.clone(), self.analysis.inputs().abilities);
        // A client that does not answer keeps its old hints, and there is nothing more to do.
        tokio::spawn(async move {
            if has_changed && abilities.refreshes_hints {
                let _ = client.inlay_hint_refresh().await;
            }
            if has_changed && abilities.refreshes_lenses {
                let _ = client.code_lens_refresh().await;
            }
        });
    }

    async fn complain(&self, complaints: Vec<String>) {
        for complaint in complaints {
            self.client.show_message(MessageType::WARNING, format!("dcgen: {complaint}")).await;
        }
    }

    async fn ask_for_settings(&self) {
        let item = ConfigurationItem { scope_uri: None, section: Some("dcgen".into()) };
        let answers = self.analysis.inputs().abilities.answers_configuration;
        if answers && let Ok([settings]) = self.client.configuration(vec![item]).await.as_deref() {
            self.configure(settings).await;
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params);
        let root = params.root_uri.and_then(|uri| uris::to_path(&uri));
        let complaints = self.analysis.change(|inputs| {
            inputs.abilities = abilities;
            inputs.folders = paths(&params.workspace_folders.unwrap_or_default()).collect();
            let root = root.filter(|root| !inputs.folders.contains(root));
            inputs.folders.extend(root);
            let complaints =
                inputs.initial_settings.change(&params.initialization_options.unwrap_or_default());
            inputs.configure(inputs.initial_settings.clone());
            complaints
        });
        self.complain(complaints).await;
        let info =
            ServerInfo { name: "dcgen".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult {
            capabilities: crate::capabilities::offered_to(abilities),
            server_info: Some(info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.ask_for_settings().await;
        if self.analysis.inputs().abilities.watches_files {
            let register_options =
                Some(json!({ "watchers": [{ "globPattern": "**/*.{dcg,pl,prolog}" }] }));
            let watcher = Registration {
                id: "files".into(),
                method: "workspace/didChangeWatchedFiles".into(),
                register_options,
            };
            // Without a watcher, a change on disk is still seen at the next edit or request.
            let _ = self.client.register_capability(vec![watcher]).await;
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = params.text_document;
        if uri.scheme() != views::SCHEME {
            self.analysis.change(|inputs| {
                let revision = inputs.revision;
                inputs.buffers.insert(path_of(&uri), Buffer::new(uri, version, revision, &text));
                inputs.forget_layout();
            });
        }
    }

    // Nothing is awaited before the change is applied, or edits could overtake one another.
    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.analysis.change(|inputs| {
            let inputs = &mut **inputs;
            if let Some(buffer) = inputs.buffers.get_mut(&path_of(&params.text_document.uri)) {
                params
                    .content_changes
                    .iter()
                    .for_each(|change| buffer.apply(change, inputs.abilities.encoding));
                (buffer.version, buffer.revision) = (params.text_document.version, inputs.revision);
            }
        });
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.analysis.change(|inputs| {
            inputs.buffers.remove(&path_of(&params.text_document.uri));
            inputs.forget_layout();
        });
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.analysis.change(Inputs::forget_layout);
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.analysis.change(Inputs::forget_layout);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.analysis.change(|inputs| {
            inputs.folders.retain(|folder| paths(&params.event.removed).all(|it| it != *folder));
            inputs.folders.extend(paths(&params.event.added));
            inputs.forget_layout();
        });
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings {
            Value::Null => self.ask_for_settings().await,
            settings => self.configure(&settings).await,
        }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let place = params.text_document_position_params;
        match views::parse_uri(&place.text_document.uri) {
            Some((grammar, view)) => {
                self.read(&grammar, move |context| hover::in_view(context, view, place.position))
                    .await
            }
            None => self.read_at(place, hover::in_grammar).await,
        }
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let place = params.text_document_position_params;
        let found = match views::parse_uri(&place.text_document.uri) {
            Some((grammar, view)) => {
                self.read(&grammar, move |context| views::definition(context, view, place.position))
                    .await
            }
            None => self.read_at(place, navigation::definition).await,
        };
        Ok(found?.map(GotoDefinitionResponse::Array))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.read_at(params.text_document_position, move |context, at| {
            navigation::references(context, at, params.context.include_declaration)
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.read_at(params.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.read_at(params.text_document_position_params, hierarchy::prepare).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.read_at(place_of(params.item), hierarchy::incoming).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.read_at(place_of(params.item), hierarchy::outgoing).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.read_at(params, rename::prepare).await?.transpose().map_err(Error::invalid_params)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let path = path_of(&params.text_document_position.text_document.uri);
        let revision = || Some(self.analysis.inputs().buffers.get(&path)?.revision);
        let asked = revision();
        let edit = self
            .read_at(params.text_document_position, move |context, at| {
                rename::rename(context, at, &params.new_name)
            })
            .await?;
        // After an edit, another name may be at the position.
        if revision() != asked {
            return Err(Error::content_modified());
        }
        edit.transpose().map_err(Error::invalid_params)
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.read_clauses(&params.text_document.uri, outline::document_symbols).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let inputs = self.analysis.inputs().clone();
        off_the_runtime(move |cancel| {
            Some(outline::workspace_symbols(&inputs, &params.query, &cancel))
        })
        .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read_clauses(&params.text_document.uri, outline::folds).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.read_at(params.text_document_position, completion::complete).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.read_at(params.text_document_position_params, signature::help).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.read_clauses(&params.text_document.uri, |reading| {
            tokens::in_span(reading, (0..reading.text().len()).into()).into()
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.read_clauses(&params.text_document.uri, move |reading| {
            tokens::in_span(reading, reading.span(params.range)).into()
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.read(&params.text_document.uri, move |context| {
            Some(hints::inlays(context, context.span(params.range)))
        })
        .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let uri = &params.text_document.uri;
        // A client that cannot be told to ask again gets its one answer when the verdicts are in.
        if let Some((job, file)) = self.analysis.job(uri).await
            && !job.sources.abilities.refreshes_lenses
            && hints::has_lenses(&job.sources, file)
        {
            job.examples_have_run().await;
        }
        self.read(uri, |context| Some(hints::lenses(context))).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.read(&params.text_document.uri, move |context| {
            Some(actions::offer(
                context,
                context.span(params.range),
                params.context.only.as_deref(),
            ))
        })
        .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let format = move |reading: &Reading| formatting::edits(reading, None, &params.options);
        self.read_clauses(&params.text_document.uri, format).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        let range = Some(params.range);
        let format = move |reading: &Reading| formatting::edits(reading, range, &params.options);
        self.read_clauses(&params.text_document.uri, format).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        let uri = argument["uri"]
            .as_str()
            .and_then(|uri| Url::parse(uri).ok())
            .ok_or_else(|| Error::invalid_params("the argument needs the `uri` of a grammar"))?;
        let uri = views::parse_uri(&uri).map_or(uri, |(grammar, _)| grammar);
        let reply = self
            .read(&uri, move |context| Some(commands::run(context, &params.command, &argument)))
            .await?;
        let reply = reply
            .unwrap_or_else(|| Err(format!("{uri} is not open")))
            .map_err(Error::invalid_params)?;
        let abilities = self.analysis.inputs().abilities;
        if let Some(edit) = reply.edit.clone().filter(|_| abilities.applies_edits) {
            let response = self.client.apply_edit(edit).await?;
            if !response.applied {
                let reason = response.failure_reason.unwrap_or("the file has changed".to_owned());
                return Err(Error::invalid_params(format!("nothing was written: {reason}")));
            }
        }
        if !abilities.is_rich {
            self.client.show_message(MessageType::INFO, reply.summary()).await;
        }
        Ok(Some(reply.result))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_in_one_request_is_reported_and_the_next_is_answered() {
        let error = off_the_runtime(|_| -> u8 { panic!("a slip") }).await.unwrap_err();
        assert!(error.code == ErrorCode::InternalError && error.message.contains("a slip"));
        assert_eq!(off_the_runtime(|_| 7).await, Ok(7));
    }
}
