//! JSON as the terms that SWI-Prolog's `json_read/2` gives.
//!
//! | JSON | term |
//! |---|---|
//! | `{"a": 1}` | `json([a = 1])`, with the keys in their order, repeated ones too |
//! | `[1, 2.5]` | `[1, 2.5]` |
//! | `"text"` | the atom `text` |
//! | `true`, `false`, `null` | `@(true)`, `@(false)`, `@(null)` |
//!
//! serde_json checks the syntax and decodes the strings. Its values are not used, since they round
//! large integers, merge repeated keys and refuse deep nesting.

use dcgen_syntax::{Shape, Sink, Tree, TreeBuilder};
use serde::de::IgnoredAny;

use super::error::Error;
use dcgen_prolog::common::text::line_and_column;

/// An array or an object whose end has not come yet.
struct Open {
    is_object: bool,
    /// An object's keys count too.
    values: usize,
}

/// Reads a text that is one JSON value.
pub(super) fn read(text: &str) -> Result<Tree, Error> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    serde_json::from_str::<IgnoredAny>(text).map_err(|error| refusal(text, 0, &error))?;
    let mut builder = TreeBuilder::new();
    let mut open: Vec<Open> = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let token = first_token(&text[start..]);
        let is_value = match token {
            " " | "\t" | "\n" | "\r" | "," | ":" => false,
            "[" | "{" => {
                open.push(Open { is_object: token == "{", values: 0 });
                false
            }
            "]" | "}" => {
                close(open.pop().expect("the brackets have been checked"), &mut builder);
                true
            }
            _ => {
                scalar(token, &mut builder).map_err(|error| refusal(text, start, &error))?;
                true
            }
        };
        if is_value && let Some(parent) = open.last_mut() {
            parent.values += 1;
            if parent.is_object && parent.values % 2 == 0 {
                builder.compound("=", 2);
            }
        }
        start += token.len();
    }
    Ok(builder.finish())
}

/// A string, a number or a word, or else one character. The text is known to be the rest of some JSON.
fn first_token(text: &str) -> &str {
    let bytes = text.as_bytes();
    if bytes[0] != b'"' {
        let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        return &text[..bytes.iter().take_while(is_inside).count().max(1)];
    }
    let mut end = 1;
    while bytes[end] != b'"' {
        end += if bytes[end] == b'\\' { 2 } else { 1 };
    }
    &text[..=end]
}

/// Half a surrogate pair and a float that is too large show only here.
fn scalar(token: &str, sink: &mut impl Sink) -> serde_json::Result<()> {
    if token.starts_with('"') {
        sink.leaf(Shape::Atom(&serde_json::from_str::<String>(token)?));
    } else if matches!(token, "true" | "false" | "null") {
        sink.leaf(Shape::Atom(token));
        sink.compound("@", 1);
    } else if token.contains(['.', 'e', 'E']) {
        // serde_json's reading may be off in the last digit, so it serves only to report a fault.
        let nearest = token.parse().ok().filter(|it: &f64| it.is_finite());
        sink.leaf(Shape::Float(nearest.map_or_else(|| serde_json::from_str(token), Ok)?));
    } else {
        sink.leaf(token.parse().map_or(Shape::BigInt(token), Shape::Int));
    }
    Ok(())
}

/// Makes a list of the values that the sink has had since the opening bracket.
fn close(Open { is_object, values }: Open, sink: &mut impl Sink) {
    let items = if is_object { values / 2 } else { values };
    sink.leaf(Shape::Nil);
    for _ in 0..items {
        sink.compound("[|]", 2);
    }
    if is_object {
        sink.compound("json", 1);
    }
}

/// The error is about the part of the text from the byte `start` on.
fn refusal(text: &str, start: usize, error: &serde_json::Error) -> Error {
    // serde_json counts a column in bytes, and names the last byte that it has read.
    let earlier_lines = text[start..].split_inclusive('\n').take(error.line().saturating_sub(1));
    let line_start = start + earlier_lines.map(str::len).sum::<usize>();
    let offset =
        if error.is_eof() { text.len() } else { line_start + error.column().saturating_sub(1) };
    let (line, column) = line_and_column(text, offset as u32);
    let line = if text.contains(['\n', '\r']) { format!("line {line}, ") } else { String::new() };
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    let cause = cause.replace("EOF while parsing", "it ends in the middle of");
    Error(format!("malformed JSON at {line}column {column}: {cause}"))
}
