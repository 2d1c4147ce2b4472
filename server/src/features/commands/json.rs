//! Between a command's JSON and the compiler's questions and answers.

use dcgen_compiler::interface::{Answer, Location, Point, Stretch};
use dcgen_syntax::Span;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::sources::Sources;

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

/// The JSON of an answer, with each place as the protocol has it: a URI and a range.
pub fn result(sources: &Sources, answer: &impl Answer) -> Value {
    let mut json = answer.json();
    convert_places(sources, &mut json);
    json
}

pub fn convert_places(sources: &Sources, json: &mut Value) {
    if let Some(location) = as_location(sources, json) {
        *json = json!(sources.location(location));
        return;
    }
    match json {
        Value::Array(items) => items.iter_mut().for_each(|it| convert_places(sources, it)),
        Value::Object(fields) => fields.values_mut().for_each(|it| convert_places(sources, it)),
        _ => {}
    }
}

fn as_location(sources: &Sources, json: &Value) -> Option<Location> {
    json.get("file")?;
    let stretch = Stretch::deserialize(json).ok()?;
    let program = &sources.program;
    let file = program.files().find(|&it| program.path(it).to_string_lossy() == stretch.file)?;
    let rope = sources.rope(file);
    let offset = |Point { line, column }| {
        let character = rope.try_line_to_char(line - 1).ok()? + column - 1;
        rope.try_char_to_byte(character).ok()
    };
    Some(Location { file, span: Span::from(offset(stretch.start)?..offset(stretch.end)?) })
}
