//! Between the protocol's positions and bytes.

use dcgen_syntax::Span;
use ropey::Rope;
use tower_lsp::lsp_types::{Position, Range};

/// What the `character` of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

impl Encoding {
    /// A position past the end of its line is that end.
    pub fn char_index(self, rope: &Rope, position: Position) -> usize {
        let Some(line) = rope.get_line(position.line as usize) else { return rope.len_chars() };
        let line_break = line
            .chars_at(line.len_chars())
            .reversed()
            .take_while(|&it| it == '\n' || it == '\r')
            .count();
        let (line, column) =
            (line.slice(..line.len_chars() - line_break), position.character as usize);
        rope.line_to_char(position.line as usize)
            + match self {
                Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
                Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            }
    }

    pub fn offset(self, rope: &Rope, position: Position) -> u32 {
        rope.char_to_byte(self.char_index(rope, position)) as u32
    }

    pub fn position(self, rope: &Rope, offset: u32) -> Position {
        let index = rope.byte_to_char((offset as usize).min(rope.len_bytes()));
        let line = rope.char_to_line(index);
        let before = rope.slice(rope.line_to_char(line)..index);
        Position::new(
            line as u32,
            if self == Encoding::Utf8 { before.len_bytes() } else { before.len_utf16_cu() } as u32,
        )
    }

    pub fn range(self, rope: &Rope, span: Span) -> Range {
        Range::new(self.position(rope, span.start), self.position(rope, span.end))
    }
}

/// Text to be inserted, with the line breaks that a file has.
pub fn with_line_breaks_of(file: &str, text: &str) -> String {
    if file.find('\n').is_some_and(|at| file[..at].ends_with('\r')) {
        text.replace('\n', "\r\n")
    } else {
        text.to_owned()
    }
}
