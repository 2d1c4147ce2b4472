//! Bytes to text, as people save them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::lexer::{Token, tokens};

/// The text of a file, or `None` if it is binary. A byte-order mark decides first, then an
/// `:- encoding(...)` directive; otherwise it is UTF-8 but for stray bytes, or else Windows-1252.
pub fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let text = match utf16_encoding(bytes) {
        Some(encoding) => encoding.decode(bytes).0,
        None if declares_latin_1(bytes) => WINDOWS_1252.decode(bytes).0,
        None => with_stray_bytes(bytes).map_or_else(|| decode_line(bytes), Cow::Owned),
    };
    // A text file can have a stray NUL in a quoted atom, but hardly near its start.
    (!text.bytes().take(4096).any(|byte| byte == 0)).then_some(text)
}

/// A line of UTF-8, with or without a byte-order mark, or else of Windows-1252.
#[inline]
pub fn decode_line(bytes: &[u8]) -> Cow<'_, str> {
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    std::str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The text of a UTF-8 file into which some Windows-1252 has been pasted. Two characters of that code
/// page can look like UTF-8, so the stray bytes have to be the fewer, or to lie in comments.
fn with_stray_bytes(bytes: &[u8]) -> Option<String> {
    std::str::from_utf8(bytes).err()?;
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    let mut text = String::new();
    let mut strays = Vec::new();
    let mut sound = 0;
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|it| !it.is_ascii()).count();
        text += chunk.valid();
        strays.extend((!chunk.invalid().is_empty()).then_some(text.len() as u32));
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    let are_in_comments = || {
        let mut code = tokens(&text).filter(|(token, _)| *token != Token::Comment);
        code.all(|(_, span)| {
            let next = strays.partition_point(|&stray| stray < span.start);
            strays.get(next).is_none_or(|&stray| stray >= span.end)
        })
    };
    (sound >= strays.len() || sound > 0 && are_in_comments()).then_some(text)
}

/// Tells UTF-16 by its byte-order mark, or by the zero beside each of the first ASCII characters.
pub fn utf16_encoding(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn declares_latin_1(bytes: &[u8]) -> bool {
    let lines = bytes[..bytes.len().min(4096)].split(|&byte| byte == b'\n' || byte == b'\r');
    let mut directives = lines.filter_map(|line| line.trim_ascii().strip_prefix(b":-"));
    directives.any(|goal| goal.trim_ascii().starts_with(b"encoding(iso_latin_1"))
}
