//! Sentences of raw bytes. The compiler has each byte as the character with its code.

use std::borrow::Cow;

use dcgen_compiler::interface::Loaded;

/// How sentences are read and written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// It is written as UTF-8, and read in any encoding that a grammar may have.
    Text,
    /// The same for input that ought to be UTF-8, so that any guess at another is worth a warning.
    Utf8,
    Bytes,
}

impl Encoding {
    pub fn of(grammar: &Loaded) -> Encoding {
        if grammar.has_bytes() { Encoding::Bytes } else { Encoding::Text }
    }

    /// The sentence that an argument of the command stands for.
    pub fn argument(self, text: &str) -> Cow<'_, str> {
        match self {
            Encoding::Text | Encoding::Utf8 => Cow::Borrowed(text),
            Encoding::Bytes => Cow::Owned(to_codes(text.as_bytes())),
        }
    }
}

pub fn to_codes(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The error is about the first code that is no byte.
pub fn from_codes(text: &str) -> Result<Vec<u8>, String> {
    let byte = |character: char| {
        u8::try_from(character).map_err(|_| {
            let code = u32::from(character);
            format!(
                "the terminals are bytes, but a sentence has the code {code}, which is over 255"
            )
        })
    };
    text.chars().map(byte).collect()
}

/// The same for a line of output, which a control character of ASCII must not break.
pub fn from_codes_in_line(text: &str) -> Result<Vec<u8>, String> {
    let mut line = Vec::new();
    for byte in from_codes(text)? {
        if byte.is_ascii_control() {
            line.extend(byte.escape_ascii());
        } else {
            line.push(byte);
        }
    }
    Ok(line)
}
