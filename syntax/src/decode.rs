//! Bytes to text, as people save them. The decoders of `encoding_rs` are not called here, since to
//! call one links the tables of all, which would add 100 kB to the playground's download.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::lexer::{Token, tokens};

/// The text of a file, or `None` if it is binary. A byte-order mark decides first, then an
/// `:- encoding(...)` directive; otherwise it is UTF-8 but for stray bytes, or else Windows-1252.
pub fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let text = match utf16_encoding(bytes) {
        Some(encoding) => from_utf_16(bytes, encoding).into(),
        None if declares_latin_1(bytes) && !bytes.starts_with(b"\xEF\xBB\xBF") => {
            from_windows_1252(bytes).into()
        }
        None => with_stray_bytes(bytes).map_or_else(|| decode_line(bytes), Cow::Owned),
    };
    // A text file can have a stray NUL in a quoted atom, but hardly near its start.
    (!text.bytes().take(4096).any(|byte| byte == 0)).then_some(text)
}

/// A line of UTF-8, with or without a byte-order mark, or else of Windows-1252.
#[inline]
pub fn decode_line(bytes: &[u8]) -> Cow<'_, str> {
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    std::str::from_utf8(bytes).map_or_else(|_| from_windows_1252(bytes).into(), Cow::Borrowed)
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
        text += &from_windows_1252(chunk.invalid());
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

fn from_windows_1252(bytes: &[u8]) -> String {
    /// The bytes from 0x80 on. All others are their own codes.
    const SIGNS: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž',
        '\u{8F}', '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}',
        'ž', 'Ÿ',
    ];
    let sign = |byte: u8| SIGNS.get(usize::from(byte.wrapping_sub(0x80))).copied();
    bytes.iter().map(|&byte| sign(byte).unwrap_or(byte.into())).collect()
}

fn from_utf_16(bytes: &[u8], encoding: &Encoding) -> String {
    let unit = if encoding == UTF_16LE { u16::from_le_bytes } else { u16::from_be_bytes };
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut units = Vec::from_iter(pairs.iter().copied().map(unit));
    units.extend(odd_byte.iter().map(|_| char::REPLACEMENT_CHARACTER as u16));
    String::from_utf16_lossy(units.strip_prefix(&[0xFEFF]).unwrap_or(&units))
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
