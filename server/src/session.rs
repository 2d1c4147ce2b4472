//! The server's features on one grammar, for a host with no threads and no clock: the playground.
//! The host decides when each check runs, and stops work by throwing the whole session away.

use std::sync::Arc;

use dcgen_compiler::interface::{Cancel, Compiled, Loaded, SettingNames};
use dcgen_syntax::FileId;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{TextDocumentItem, TextDocumentPositionParams, Url};

use crate::abilities::Abilities;
use crate::buffers::{Buffer, path_of};
use crate::features::{commands, completion, diagnostics, hover};
use crate::inputs::Inputs;
use crate::project::{Context, Project};
use crate::sources::Sources;

/// The playground has no settings, so no message advises to raise one.
const NAMES: SettingNames =
    SettingNames { sentences: "", steps: "", memory: "", ..SettingNames::LIBRARY };

/// The first three are the stages of the analysis, and each gives the diagnostics of every file.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Request {
    /// All files as they are now, with the grammar's own first. It runs the quick checks.
    Edit(Vec<TextDocumentItem>),
    RunExamples,
    FindConflicts,
    /// The forms and sentences of the grammar's `%@example` lines.
    Examples,
    Hover(TextDocumentPositionParams),
    Completion(TextDocumentPositionParams),
    Command {
        name: String,
        argument: Value,
    },
}

pub struct Session {
    inputs: Inputs,
    project: Option<Arc<Project>>,
}

impl Session {
    /// The settings are those that an editor would send.
    pub fn new(settings: &Value) -> Session {
        let mut inputs = Inputs::default();
        inputs.abilities =
            Abilities { markdown: true, snippets: true, is_rich: true, ..Abilities::default() };
        inputs.settings.change(settings);
        Session { inputs, project: None }
    }

    pub fn answer(&mut self, request: Request) -> Result<Value, String> {
        match request {
            Request::Edit(files) => self.edit(files)?,
            Request::RunExamples => {
                let project = self.project()?;
                project.examples.set(trained(project).judge_examples().1);
            }
            Request::FindConflicts => {
                let project = self.project()?;
                project.conflicts.set(trained(project).check_conflicts(&mut |_| {}));
            }
            Request::Examples => return Ok(examples(&self.context(FileId::default())?)),
            Request::Hover(place) => {
                let context = self.context_of(&place.text_document.uri)?;
                return Ok(json!(hover::in_grammar(&context, context.offset(place.position))));
            }
            Request::Completion(place) => {
                let context = self.context_of(&place.text_document.uri)?;
                return Ok(json!(completion::complete(&context, context.offset(place.position))));
            }
            Request::Command { name, argument } => {
                let context = self.context(FileId::default())?;
                return Ok(commands::run(&context, &name, &argument)?.result);
            }
        }
        Ok(published(self.project()?))
    }

    fn edit(&mut self, files: Vec<TextDocumentItem>) -> Result<(), String> {
        let root = path_of(&files.first().ok_or("there is no file")?.uri);
        self.inputs.revision += 1;
        self.inputs.buffers.clear();
        for TextDocumentItem { uri, version, text, .. } in files {
            let buffer = Buffer::new(uri, version, self.inputs.revision, &text);
            self.inputs.buffers.insert(path_of(&buffer.uri), buffer);
        }
        let before = self.project.take().filter(|it| it.program.path(FileId::default()) == root);
        let sources = Sources::read(&root, &self.inputs, before.as_ref().map(|it| &*it.sources));
        let sources = Arc::new(sources.map_err(|error| error.to_string())?);
        let program = sources.program.clone();
        let mut compiled = match &before {
            Some(before) => before.inspector.compiled().update(program),
            None => Compiled::new(Loaded::plain(program, NAMES), sources.settings.options()),
        };
        let quick = compiled.check_quickly();
        self.project = Some(Arc::new(Project::new(sources, compiled, quick, before.as_deref())));
        Ok(())
    }

    fn project(&self) -> Result<&Arc<Project>, String> {
        self.project.as_ref().ok_or_else(|| "no grammar is open".to_owned())
    }

    fn context(&self, file: FileId) -> Result<Context, String> {
        let project = Arc::clone(self.project()?);
        let inputs = Arc::new(self.inputs.clone());
        Ok(Context { project, inputs, file, cancel: Cancel::default() })
    }

    fn context_of(&self, uri: &Url) -> Result<Context, String> {
        let file = self.project()?.file_of(uri);
        self.context(file.ok_or_else(|| format!("the grammar does not load {uri}"))?)
    }
}

fn trained(project: &Project) -> Compiled {
    let mut compiled = project.inspector.compiled().clone();
    compiled.train_on_examples();
    compiled
}

fn examples(context: &Context) -> Value {
    let grammar = context.in_file();
    let lines = grammar.examples().filter(|it| it.is_wanted);
    lines.map(|it| json!({ "form": it.form, "sentence": it.sentence })).collect()
}

/// The diagnostics of each of the host's files, by its URI.
fn published(project: &Project) -> Value {
    let open = project.program.files().filter(|&file| project.file(file).buffer.is_some());
    let of_file = |file| {
        let found = diagnostics::prioritised(diagnostics::of_file(project, file), None);
        Value::from_iter(found.iter().map(|it| json!(diagnostics::convert(project, it))))
    };
    open.map(|file| (project.uri(file).as_str(), of_file(file))).collect()
}
