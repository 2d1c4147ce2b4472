//! Between a command's JSON and the compiler's questions and answers.

use dcgen_compiler::interface::{
    Answer, Compiled, Inspector, Loaded, Location, Point, Settings, Stretch,
};
use dcgen_syntax::Span;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::project::Context;
use crate::settings::NAMES;

/// Reads the fields of a question from a command's argument, which also has others. A null is as
/// good as no field.
pub fn read<T: DeserializeOwned>(argument: &Value) -> Result<T, String> {
    let mut fields = Map::new();
    for (name, value) in argument.as_object().into_iter().flatten().filter(|it| !it.1.is_null()) {
        // serde's errors do not name their field, so each is tried alone.
        T::deserialize(json!({ name: value })).map_err(|error| format!("`{name}`: {error}"))?;
        fields.insert(name.clone(), value.clone());
    }
    T::deserialize(Value::Object(fields)).map_err(|error| error.to_string())
}

/// What a command can say about generating, in place of the settings.
#[derive(Default, PartialEq, Deserialize)]
#[serde(default)]
struct OwnOptions {
    exact: bool,
    spaced: bool,
    limit: Option<usize>,
}

/// The grammar as one command wants it, if that is not as the pragmas and the settings have it.
pub fn overridden(context: &Context, argument: &Value) -> Result<Option<Inspector>, String> {
    let own: OwnOptions = read(argument)?;
    let changes_grammar = Settings::OVERRIDES.iter().any(|name| !argument[name].is_null());
    if !changes_grammar && own == OwnOptions::default() {
        return Ok(None);
    }
    let grammar =
        if changes_grammar { reload(context, argument)? } else { context.grammar().clone() };
    let mut options = context.project.inspector.compiled().options();
    options.exact = own.exact;
    options.spaced = own.spaced;
    options.limits.sentences = own.limit.unwrap_or(options.limits.sentences);
    Ok(Some(Inspector::new(Compiled::new(grammar, options))))
}

fn reload(context: &Context, argument: &Value) -> Result<Loaded, String> {
    let start = context.project.settings.start.clone();
    let mut settings = Settings { start, names: NAMES, ..Settings::default() };
    for name in Settings::OVERRIDES {
        match &argument[name] {
            Value::Null => {}
            Value::String(text) => settings.set(name, text).map_err(|it| it.to_string())?,
            _ => return Err(format!("`{name}` is a string")),
        }
    }
    Loaded::new(context.grammar().program().clone(), &settings).map_err(|it| it.to_string())
}

/// The JSON of an answer, with each place as the protocol has it: a URI and a range.
pub fn result(context: &Context, answer: &impl Answer) -> Value {
    let mut json = answer.json();
    convert_places(context, &mut json);
    json
}

fn convert_places(context: &Context, json: &mut Value) {
    if let Some(location) = as_location(context, json) {
        *json = json!(context.project.location(location));
        return;
    }
    match json {
        Value::Array(items) => items.iter_mut().for_each(|it| convert_places(context, it)),
        Value::Object(fields) => fields.values_mut().for_each(|it| convert_places(context, it)),
        _ => {}
    }
}

fn as_location(context: &Context, json: &Value) -> Option<Location> {
    json.get("file")?;
    let stretch = Stretch::deserialize(json).ok()?;
    let program = context.grammar().program();
    let file = program.files().find(|&it| program.path(it).to_string_lossy() == stretch.file)?;
    let rope = context.project.rope(file);
    let offset = |Point { line, column }| {
        let character = rope.try_line_to_char(line - 1).ok()? + column - 1;
        rope.try_char_to_byte(character).ok()
    };
    Some(Location { file, span: Span::from(offset(stretch.start)?..offset(stretch.end)?) })
}
