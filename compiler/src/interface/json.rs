//! Answers as JSON.

use serde::Serialize;
use serde_json::Value;

/// An answer as the commands print it.
pub trait Answer: Serialize {
    /// If the answer has a count: the name of the empty list that the count stands in place of.
    fn replaced_by_count(&self) -> Option<&'static str> {
        None
    }

    /// The JSON, for a front end that adds to it.
    fn json(&self) -> Value {
        let mut json = serde_json::json!(self);
        if let (Some(list), Some(fields)) = (self.replaced_by_count(), json.as_object_mut()) {
            fields.shift_remove(list);
        }
        json
    }

    /// The JSON in one line.
    fn to_json(&self) -> String {
        match self.replaced_by_count() {
            Some(_) => self.json().to_string(),
            None => serde_json::to_string(self).expect("every key of an answer is a string"),
        }
    }
}
