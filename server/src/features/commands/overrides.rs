//! The grammar as one command wants it, where that is not as the pragmas and the settings have it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcgen_compiler::interface::{Compiled, Inspector, Loaded, Options, Settings};
use dcgen_syntax::{Loader, Program};
use serde::Deserialize;
use serde_json::Value;
use tower_lsp::lsp_types::Url;

use super::json;
use crate::buffers::path_of;
use crate::project::Context;
use crate::settings::NAMES;
use crate::sources::Sources;

/// What a command can say about generating, beside the settings.
#[derive(Default, PartialEq, Deserialize)]
#[serde(default)]
struct Flags {
    exact: bool,
    spaced: bool,
    limit: Option<usize>,
    engine: Engine,
    /// Files of sentences to imitate.
    like: Vec<String>,
    /// Forms to train the lookahead on.
    train: Vec<String>,
}

#[derive(Default, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Engine {
    #[default]
    Tables,
    Shdg,
}

/// The grammar that a paraphrase translates into.
pub struct Target {
    pub sources: Arc<Sources>,
    pub inspector: Inspector,
}

/// The command's own grammar, unless it changes nothing.
pub fn own(context: &Context, argument: &Value) -> Result<Option<Inspector>, String> {
    let settings = &context.project.settings;
    let changes_grammar = Settings::OVERRIDES.iter().any(|name| !argument[name].is_null());
    let has_flags = json::read::<Flags>(argument)? != Flags::default();
    if !changes_grammar && !has_flags && settings.for_command(argument)? == *settings {
        return Ok(None);
    }
    let mut grammar = context.grammar().clone();
    if changes_grammar {
        grammar = load(grammar.program(), settings.start.clone(), argument)?;
    }
    compile(context, grammar, argument).map(Some)
}

/// The grammar that the field `to` names. As on the command line, it keeps its own start goal.
pub fn target(context: &Context, argument: &Value) -> Result<Option<Target>, String> {
    let name = match &argument["to"] {
        Value::Null => return Ok(None),
        Value::String(name) => name,
        _ => return Err("`to` is a string".to_owned()),
    };
    let member = context.inputs.member(&locate(context, name));
    let member = member.map_err(|it| format!("cannot read {name}: {}", NAMES.load_error(&it)))?;
    let mut argument = argument.clone();
    argument["start"] = Value::Null;
    let grammar = load(&member.sources.program, None, &argument)?;
    let inspector = compile(context, grammar, &argument)?;
    Ok(Some(Target { sources: Arc::clone(&member.sources), inspector }))
}

fn load(program: &Program, start: Option<String>, argument: &Value) -> Result<Loaded, String> {
    let mut settings = Settings { start, names: NAMES, ..Settings::default() };
    for name in Settings::OVERRIDES {
        match &argument[name] {
            Value::Null => {}
            Value::String(text) => settings.set(name, text).map_err(|it| it.to_string())?,
            _ => return Err(format!("`{name}` is a string")),
        }
    }
    Loaded::new(program.clone(), &settings).map_err(|it| it.to_string())
}

fn compile(context: &Context, grammar: Loaded, argument: &Value) -> Result<Inspector, String> {
    let flags: Flags = json::read(argument)?;
    let options = context.project.settings.for_command(argument)?.options();
    let options = Options { exact: flags.exact, spaced: flags.spaced, ..options };
    let mut compiled = Compiled::new(grammar, options);
    compiled.set_cancel(context.cancel.clone());
    if flags.engine == Engine::Shdg && !compiled.use_baseline() {
        return Err("`engine`: `shdg` does not suit this grammar".to_owned());
    }
    for form in &flags.train {
        compiled.train(form).map_err(|error| format!("`train`: malformed form: {error}"))?;
    }
    for name in &flags.like {
        let text = context.inputs.read(&locate(context, name));
        let text = text.map_err(|it| format!("cannot read {name}: {}", NAMES.load_error(&it)))?;
        compiled.imitate(name, text);
    }
    Ok(Inspector::new(compiled))
}

/// A file is named by its URI, or by its path from the grammar's folder.
fn locate(context: &Context, name: &str) -> PathBuf {
    // A scheme of one letter is a drive.
    if let Some(uri) = Url::parse(name).ok().filter(|uri| uri.scheme().len() > 1) {
        return path_of(&uri);
    }
    let folder = context.project.program.path(context.file).parent();
    folder.unwrap_or(Path::new("")).join(name)
}
