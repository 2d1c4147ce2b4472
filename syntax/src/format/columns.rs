//! Keeps the columns that the author has aligned: comments after code, and the parts of one-line
//! clauses such as the entries of a lexicon.
//!
//! ```text
//! noun(sg,ox)      -->[ox].    % regular         noun(sg, ox)       --> [ox].    % regular
//! noun(sg,elephant)-->[jumbo]. % pet      gives  noun(sg, elephant) --> [jumbo]. % pet
//! ```
//!
//! Tokens form a column if they started at the same column before the layout, and are on
//! neighbouring lines after it. A second run finds the same columns, and so changes nothing.

use rustc_hash::FxHashMap;

use super::{Edit, apply_edits};
use crate::Span;

/// A token that may stand in a column.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    /// The white space before it.
    pub gap: Span,
    pub kind: Kind<'a>,
}

/// Only cells of one kind form a column.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind<'a> {
    /// A `%` comment. One on a line of its own counts only right below another of the column.
    Comment,
    /// An operator of symbols, such as `-->`.
    Operator(&'a str),
    /// What follows such an operator or a comma.
    After(&'a str),
}

/// A cell, and where the layout has put it.
struct Placed<'a> {
    cell: Cell<'a>,
    old_column: usize,
    line: usize,
    /// How many blank lines are above it.
    paragraph: usize,
    /// In the new text: the start of its line, and the spaces and tabs before it.
    line_start: usize,
    spaces: Span,
    /// The part of the new gap before those, which is empty or ends in a line break.
    breaks: &'a str,
}

/// How far a line has been aligned.
#[derive(Clone, Copy)]
struct Progress {
    offset: usize,
    column: usize,
}

/// The edits of a layout, with the gaps of the columns changed. Cells and edits are in order.
pub fn keep(text: &str, edits: Vec<Edit>, cells: &[Cell<'_>], tab_size: usize) -> Vec<Edit> {
    let new = apply_edits(text, &edits);
    let placed = place(text, &new, &edits, cells, tab_size);
    let mut progress = FxHashMap::default();
    let mut gaps = FxHashMap::default();
    for column in columns(&placed) {
        let old_gap = |it: &Placed<'_>| &text[it.cell.gap.range()];
        let is_padded = column.iter().any(|it| !matches!(old_gap(it), "" | " "));
        if column.len() < 2 || !is_padded && column[0].cell.kind != Kind::Comment {
            continue;
        }
        let start_of = |it: &&Placed<'_>| {
            let fresh = Progress { offset: it.line_start, column: 0 };
            let Progress { offset, column } = progress.get(&it.line).copied().unwrap_or(fresh);
            advance(column, &new[offset..it.spaces.start as usize], tab_size)
        };
        let starts = Vec::from_iter(column.iter().map(start_of));
        let needed = starts.iter().max().map_or(0, |widest| widest + 1);
        let target = if is_padded { needed.max(column[0].old_column) } else { needed };
        for (member, start) in column.into_iter().zip(starts) {
            // The author's own tabs stay if they still lead to the column.
            let old = old_gap(member).rsplit(['\n', '\r']).next().unwrap_or_default();
            let spaces = if advance(start, old, tab_size) == target {
                old.to_owned()
            } else {
                " ".repeat(target - start)
            };
            gaps.insert(member.cell.gap, member.breaks.to_owned() + &spaces);
            let offset = member.spaces.end as usize;
            progress.insert(member.line, Progress { offset, column: target });
        }
    }
    let mut kept = Vec::from_iter(edits.into_iter().filter(|it| !gaps.contains_key(&it.span)));
    let changed = gaps.into_iter().filter(|(span, gap)| text[span.range()] != *gap);
    kept.extend(changed.map(|(span, text)| Edit { span, text }));
    kept.sort_by_key(|edit| edit.span);
    kept
}

/// The column after a text without line breaks.
fn advance(column: usize, text: &str, tab_size: usize) -> usize {
    text.chars().fold(column, |column, character| match character {
        '\t' => (column + 1).next_multiple_of(tab_size),
        _ => column + 1,
    })
}

/// Goes forward through a text, and counts.
#[derive(Default)]
struct Cursor {
    offset: usize,
    line: usize,
    line_start: usize,
    column: usize,
    blank_lines: usize,
}

impl Cursor {
    fn move_to(&mut self, text: &str, offset: usize, tab_size: usize) {
        for (at, end) in text[self.offset..offset].match_indices(['\n', '\r']) {
            let at = self.offset + at;
            if end == "\n" || !text[at + 1..].starts_with('\n') {
                self.line += 1;
                self.blank_lines += usize::from(text[self.line_start..at].trim().is_empty());
                self.line_start = at + 1;
                self.column = 0;
            }
        }
        let passed = &text[self.offset.max(self.line_start)..offset];
        self.column = advance(self.column, passed, tab_size);
        self.offset = offset;
    }
}

/// Leaves out the cells that the layout has put right after the token before them.
fn place<'a>(
    text: &str,
    new: &'a str,
    edits: &[Edit],
    cells: &[Cell<'a>],
    tab_size: usize,
) -> Vec<Placed<'a>> {
    let mut edits = edits.iter().peekable();
    let mut in_old = Cursor::default();
    let mut in_new = Cursor::default();
    // The end of the last edit that has been passed, in each text.
    let (mut old_end, mut new_end) = (0, 0);
    let mut placed = Vec::new();
    for &cell in cells {
        while let Some(edit) = edits.next_if(|edit| edit.span.end <= cell.gap.end) {
            new_end += (edit.span.start - old_end) as usize + edit.text.len();
            old_end = edit.span.end;
        }
        let offset = new_end + (cell.gap.end - old_end) as usize;
        in_old.move_to(text, cell.gap.end as usize, tab_size);
        in_new.move_to(new, offset, tab_size);
        let spaces_start = new[..offset].trim_end_matches([' ', '\t']).len();
        let gap_start = new[..spaces_start].trim_end_matches(['\n', '\r']).len();
        let breaks = &new[gap_start..spaces_start];
        if spaces_start < offset || !breaks.is_empty() {
            placed.push(Placed {
                cell,
                old_column: in_old.column,
                line: in_new.line,
                paragraph: in_new.blank_lines,
                line_start: in_new.line_start,
                spaces: (spaces_start..offset).into(),
                breaks,
            });
        }
    }
    placed
}

/// From left to right. Comments may have lines between them, but no blank one.
fn columns<'a, 'b>(placed: &'b [Placed<'a>]) -> Vec<Vec<&'b Placed<'a>>> {
    let mut columns: Vec<Vec<&Placed<'_>>> = Vec::new();
    let mut latest: FxHashMap<(Kind<'_>, usize), usize> = FxHashMap::default();
    for cell in placed {
        let key = (cell.cell.kind, cell.old_column);
        let follows_code = cell.breaks.is_empty();
        let is_near = |above: &&Placed<'_>| match cell.cell.kind {
            Kind::Comment if follows_code => {
                above.paragraph == cell.paragraph && above.line < cell.line
            }
            _ => above.line + 1 == cell.line,
        };
        match latest.get(&key).filter(|&&index| columns[index].last().is_some_and(is_near)) {
            Some(&index) => columns[index].push(cell),
            None if follows_code => {
                latest.insert(key, columns.len());
                columns.push(vec![cell]);
            }
            None => {}
        }
    }
    columns.sort_by_key(|column| (column[0].cell.kind == Kind::Comment, column[0].old_column));
    columns
}
