//! One file's clauses. Reading a changed text keeps every clause that the change cannot affect.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::clause::read_clause;
use crate::{Clause, Dialect, Shelf, Span, TreeBuilder};

#[derive(Clone, Copy, Debug)]
struct Entry {
    offset: u32,
    length: u32,
    /// How far from `offset` its reading looked.
    reach: u32,
    is_notable: bool,
    head_hash: u32,
    dialect: u64,
    /// In the shelf.
    slot: u32,
}

#[derive(Debug, Default)]
pub struct Document {
    text: Arc<String>,
    entries: Vec<Entry>,
    shelf: Shelf<Arc<Clause>>,
    reread: usize,
    /// The offset of each line but the first, once some place has been asked for.
    line_starts: OnceLock<Vec<u32>>,
}

impl Document {
    /// `obey` is called with each directive, so that it can change the dialect for what follows.
    pub(crate) fn read(
        text: Arc<String>,
        old: &Document,
        dialect: &mut Dialect,
        obey: &mut dyn FnMut(u32, &Clause, &mut Dialect),
    ) -> Document {
        let (prefix, suffix) = common_ends(old.text.as_bytes(), text.as_bytes());
        let count = match old.entries.len() {
            0 => text.bytes().filter(|&byte| byte == b'\n').count().min(text.len() / 16),
            known => known,
        };
        let (mut entries, mut reread) = (Vec::with_capacity(count + 16), 0);
        let (mut offset, mut next_old, mut builder) = (0, 0, TreeBuilder::new());
        let shelf = old.shelf.successor(old.entries.len());
        while offset < text.len() {
            let is_in_suffix = text.len() - offset <= suffix;
            let old_offset =
                if is_in_suffix { old.text.len() - (text.len() - offset) } else { offset };
            if old.entries.get(next_old).is_none_or(|entry| entry.offset as usize != old_offset) {
                next_old =
                    old.entries.partition_point(|entry| (entry.offset as usize) < old_offset);
            }
            let is_unaffected = |entry: &&Entry| {
                let is_same_text = is_in_suffix && (offset == 0) == (old_offset == 0)
                    || offset + entry.reach as usize <= prefix;
                entry.offset as usize == old_offset
                    && is_same_text
                    && entry.dialect == dialect.fingerprint()
            };
            let kept = old.entries.get(next_old).filter(is_unaffected);
            let entry = match kept {
                Some(entry) => Entry {
                    offset: offset as u32,
                    slot: shelf.take_over(&old.shelf, entry.slot),
                    ..*entry
                },
                None => {
                    let read = read_clause(&text[offset..], dialect, offset == 0, &mut builder);
                    reread += read.length;
                    let (length, reach, is_notable) =
                        (read.length as u32, read.reach as u32, read.is_notable);
                    Entry {
                        offset: offset as u32,
                        length,
                        reach,
                        is_notable,
                        head_hash: read.clause.head_hash(),
                        dialect: dialect.fingerprint(),
                        slot: shelf.add(Arc::new(read.clause)),
                    }
                }
            };
            if entry.is_notable {
                obey(entry.offset, &shelf[entry.slot], dialect);
            }
            offset += entry.length as usize;
            next_old += 1;
            entries.push(entry);

            // What follows a kept clause is mostly a long run of plain ones that are kept too.
            let (fingerprint, shift) = (
                dialect.fingerprint(),
                offset.wrapping_sub(old_offset + entry.length as usize) as u32,
            );
            let is_kept = |entry: &&Entry| {
                !entry.is_notable
                    && entry.dialect == fingerprint
                    && (is_in_suffix || (entry.offset + entry.reach) as usize <= prefix)
            };
            let run =
                old.entries.get(next_old..).filter(|_| kept.is_some() && shelf.is(&old.shelf));
            let known = entries.len();
            let run = run.unwrap_or_default().iter().take_while(is_kept);
            entries.extend(
                run.map(|entry| Entry { offset: entry.offset.wrapping_add(shift), ..*entry }),
            );
            next_old += entries.len() - known;
            offset = entries.last().map_or(offset, |last| (last.offset + last.length) as usize);
        }
        Document { text, entries, shelf, reread, line_starts: OnceLock::new() }
    }

    /// A text of which no clause has been read.
    pub(crate) fn unread(text: Arc<String>) -> Document {
        Document { text, ..Document::default() }
    }

    pub fn text(&self) -> &Arc<String> {
        &self.text
    }

    /// The line and the column, in characters, of a byte. Both count from 1.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let text = self.text.as_str();
        let starts = self.line_starts.get_or_init(|| {
            let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
            ends.filter(|&at| !text[at..].starts_with("\r\n")).map(|at| at as u32 + 1).collect()
        });
        let offset = text.floor_char_boundary(offset as usize);
        let breaks = starts.partition_point(|&start| start as usize <= offset);
        let start = starts[..breaks].last().map_or(0, |&start| start as usize);
        (1 + breaks, 1 + text[start..offset].chars().count())
    }

    /// The clauses, each with the offset that its spans count from.
    pub fn clauses(
        &self,
    ) -> impl DoubleEndedIterator<Item = (u32, &Arc<Clause>)> + ExactSizeIterator {
        self.entries.iter().map(|entry| (entry.offset, &self.shelf[entry.slot]))
    }

    /// Those whose offsets are in a span.
    pub fn clauses_in(&self, span: Span) -> impl Iterator<Item = (u32, &Arc<Clause>)> {
        self.entries_in(span).iter().map(|entry| (entry.offset, &self.shelf[entry.slot]))
    }

    /// The first of them for each predicate. The others are not looked at.
    pub fn first_clauses_in(&self, span: Span) -> impl Iterator<Item = (u32, &Arc<Clause>)> {
        let (mut seen, mut last) = (FxHashSet::default(), None);
        let is_first = move |entry: &&Entry| {
            last.replace(entry.head_hash) != Some(entry.head_hash) && seen.insert(entry.head_hash)
        };
        let entries = self.entries_in(span).iter().filter(is_first);
        entries.map(|entry| (entry.offset, &self.shelf[entry.slot]))
    }

    fn entries_in(&self, span: Span) -> &[Entry] {
        let before = |offset| self.entries.partition_point(|entry| entry.offset < offset);
        &self.entries[before(span.start)..before(span.end)]
    }

    /// The directives, `end_of_file`, the rules that may change the program, and the clauses that
    /// have an error, a pragma or a rational number.
    pub fn notable_clauses(&self) -> impl Iterator<Item = (u32, &Arc<Clause>)> {
        self.entries
            .iter()
            .filter(|entry| entry.is_notable)
            .map(|entry| (entry.offset, &self.shelf[entry.slot]))
    }

    /// The clause that a byte belongs to, with the comments before it, and where it ends.
    pub fn clause_at(&self, offset: u32) -> Option<(u32, &Arc<Clause>, u32)> {
        let index = self.entries.partition_point(|entry| entry.offset <= offset).checked_sub(1)?;
        let entry = &self.entries[index];
        Some((entry.offset, &self.shelf[entry.slot], entry.offset + entry.length))
    }

    /// How many bytes were read rather than taken from the document before.
    pub fn bytes_reread(&self) -> usize {
        self.reread
    }
}

/// The lengths of the common start and of the common end that does not overlap it.
fn common_ends(old: &[u8], new: &[u8]) -> (usize, usize) {
    const BLOCK: usize = 256;
    let same = |(a, b): &(&[u8], &[u8])| a == b;
    let blocks =
        old.chunks_exact(BLOCK).zip(new.chunks_exact(BLOCK)).take_while(same).count() * BLOCK;
    let prefix =
        blocks + old[blocks..].iter().zip(&new[blocks..]).take_while(|(a, b)| a == b).count();
    if prefix == old.len() && prefix == new.len() {
        return (0, prefix);
    }
    let (old, new) = (&old[prefix..], &new[prefix..]);
    let blocks =
        old.rchunks_exact(BLOCK).zip(new.rchunks_exact(BLOCK)).take_while(same).count() * BLOCK;
    (
        prefix,
        blocks
            + old[..old.len() - blocks]
                .iter()
                .rev()
                .zip(new[..new.len() - blocks].iter().rev())
                .take_while(|(a, b)| a == b)
                .count(),
    )
}
