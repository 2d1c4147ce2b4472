//! Messages from JSON, and replies as JSON.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

/// Its message becomes that of a `DcgenError`.
pub type Refusal = Box<dyn std::error::Error>;

/// The bytes for the buffer.
pub type Reply = Result<Vec<u8>, Refusal>;

/// What the user has passed as options.
pub type Fields = Map<String, Value>;

pub fn message<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Refusal> {
    serde_json::from_slice(bytes).map_err(|error| {
        // Nothing else that `JSON.stringify` writes is refused as syntax.
        if error.is_syntax() && error.to_string().contains("escape") {
            return "a string has half of a surrogate pair".into();
        }
        // The user has never seen this JSON, so a place in it would tell nothing.
        error.to_string().split(" at line ").next().unwrap_or_default().into()
    })
}

/// Reads those of the fields that the type has. An error names its field.
pub fn options<T: DeserializeOwned>(fields: &Fields) -> Result<T, Refusal> {
    T::deserialize(Value::Object(fields.clone())).map_err(|error| {
        let is_bad =
            |(name, value): &(&String, _)| T::deserialize(json!({ *name: value })).is_err();
        let name = fields.iter().find(is_bad).map_or("options", |(name, _)| name);
        format!("`{name}`: {error}").into()
    })
}

pub fn reply(answer: &impl Serialize) -> Reply {
    let mut bytes = Vec::from(r#"{"ok":"#);
    serde_json::to_writer(&mut bytes, answer)?;
    bytes.push(b'}');
    Ok(bytes)
}

pub fn refusal(cause: Refusal) -> Vec<u8> {
    json!({ "error": cause.to_string() }).to_string().into_bytes()
}
