//! Small services for the text that people read.

use std::borrow::Cow;

use dcgen_syntax::Span;

/// The candidate that a name is likeliest to be a slip for.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    let allowed = length.div_ceil(3).min(length.saturating_sub(1));
    let lower = name.to_lowercase();
    let close = candidates.into_iter().filter(|candidate| {
        *candidate != name && candidate.len().abs_diff(name.len()) <= 2 * allowed
    });
    let scored =
        close.map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, candidate)| candidate)
}

/// Text that cannot break a line or drive a terminal: control characters become escapes.
#[inline]
pub fn printable(text: &str) -> Cow<'_, str> {
    let has_suspect = |bytes: &[u8]| {
        bytes.iter().fold(false, |found, &it| found | (it < b' ') | (it == 0x7F) | (it == 0xC2))
    };
    // Blocks of one size are looked at in one step, and the last overlaps the one before.
    let (bytes, in_block) = (text.as_bytes(), |block: &[u8; 16]| has_suspect(block));
    let is_suspect = match bytes.last_chunk() {
        Some(last) => in_block(last) || bytes.as_chunks().0.iter().any(in_block),
        None => has_suspect(bytes),
    };
    if !is_suspect || !text.contains(char::is_control) {
        return Cow::Borrowed(text);
    }
    let escape = |character: char| {
        if character.is_control() {
            character.escape_default().to_string()
        } else {
            character.into()
        }
    };
    Cow::Owned(text.chars().map(escape).collect())
}

/// At most so many characters, ending in `…` if some were cut.
pub fn shorten(text: &str, length: usize) -> Cow<'_, str> {
    match text.char_indices().nth(length) {
        Some((end, _)) => Cow::Owned(format!("{}…", &text[..end])),
        None => Cow::Borrowed(text),
    }
}

/// "1 rule", "2 rules".
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        _ => format!("{count} {noun}s"),
    }
}

/// "a, b or c", with the first few of many.
pub fn alternatives(items: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 6;
    let mut distinct: Vec<String> = Vec::new();
    for item in items {
        if distinct.len() <= MOST && !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    match distinct.split_last() {
        Some((_, first)) if first.len() == MOST => format!("{}, …", first.join(", ")),
        Some((last, first @ [_, ..])) => format!("{} or {last}", first.join(", ")),
        _ => distinct.concat(),
    }
}

/// The line and the column, in characters, of a byte. Both count from 1.
pub fn line_and_column(text: &str, offset: u32) -> (usize, usize) {
    let before = &text[..text.floor_char_boundary(offset as usize)];
    let lone_returns =
        before.match_indices('\r').filter(|&(at, _)| !text[at + 1..].starts_with('\n')).count();
    let start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1);
    (
        1 + before.bytes().filter(|&byte| byte == b'\n').count() + lone_returns,
        1 + before[start..].chars().count(),
    )
}

/// The line that a byte is in, without its line break.
pub fn line_around(text: &str, offset: u32) -> Span {
    let start = text[..offset as usize].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    (start..text[start..].find(['\n', '\r']).map_or(text.len(), |at| start + at)).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_break_counts_once() {
        assert_eq!(line_and_column("a\r\nb\rc\nédf", 9), (4, 2));
    }

    #[test]
    fn control_characters_are_escaped() {
        assert_eq!(printable("a\tb\u{1b}[0m\u{9b}£"), "a\\tb\\u{1b}[0m\\u{9b}£");
    }
}
