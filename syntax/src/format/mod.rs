//! The formatter. It changes only the white space between tokens, so no term, comment or pragma can
//! get lost. `spacing` says what may stand in each gap of a clause, `lines` picks the breaks, and
//! `columns` restores what the author has aligned.
//!
//! Breaks are picked in one pass, and those that are there stay, so a second run changes nothing.

mod columns;
mod encode;
mod lines;
mod spacing;

use logos::Logos;

pub use encode::encode_like;

use crate::lexer::{is_symbol, next_token};
use crate::{Document, FileId, Program, Span, Term, Token, tokens};
use columns::{Cell, Kind};

/// A text to put in the place of a span of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// How lines are indented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indentation {
    /// The columns of one level.
    width: usize,
    tab_size: usize,
    uses_tabs: bool,
}

impl Default for Indentation {
    /// Tabs in the text have the size that a terminal gives them.
    fn default() -> Self {
        Indentation { width: 4, tab_size: 8, uses_tabs: false }
    }
}

impl Indentation {
    /// That of an editor, where a level is as wide as a tab.
    pub fn of_editor(tab_size: usize, uses_tabs: bool) -> Self {
        let tab_size = tab_size.clamp(1, lines::MAX_INDENT);
        Indentation { width: tab_size, tab_size, uses_tabs }
    }

    fn text(self, columns: usize) -> String {
        let tabs = if self.uses_tabs { columns / self.tab_size } else { 0 };
        "\t".repeat(tabs) + &" ".repeat(columns - tabs * self.tab_size)
    }
}

/// The edits that lay out a file, or the clauses that a range touches. They come in order and do
/// not overlap. A clause with a syntax error, a dict or a quasi quotation stays as it is.
pub fn format(document: &Document, range: Option<Span>) -> Vec<Edit> {
    format_with(document, range, Indentation::default())
}

pub fn format_with(
    document: &Document,
    range: Option<Span>,
    indentation: Indentation,
) -> Vec<Edit> {
    let text = document.text().as_str();
    let range = range.unwrap_or((0..text.len()).into());
    let mut file = File::new(text, range, indentation);
    let mut clauses = document.clauses().peekable();
    while let Some((offset, clause)) = clauses.next() {
        let end = clauses.peek().map_or(text.len() as u32, |next| next.0);
        let start = offset.max(file.previous.end);
        let all = tokens(&text[start as usize..end as usize]);
        let all: Vec<_> = all.map(|(token, span)| (token, span.shifted(start))).collect();
        let comments = all.iter().take_while(|(token, _)| *token == Token::Comment).count();
        all[..comments].iter().for_each(|&(_, span)| file.comment(span));
        match (clause.term(), &all[comments..]) {
            (_, []) => {}
            (Some(term), own) => file.clause(term, offset, own),
            (None, [(_, first), ..]) => file.broken(Span::new(first.start, end)),
        }
    }
    file.finish()
}

/// A text with edits that are in order.
pub fn apply_edits(text: &str, edits: &[Edit]) -> String {
    edited(text, (0..text.len()).into(), edits)
}

/// Lays out a text that loads no other.
pub fn format_text(text: &str) -> String {
    apply_edits(text, &format(Program::single(text).document(FileId(0)), None))
}

fn edited(text: &str, part: Span, edits: &[Edit]) -> String {
    let (mut result, mut done) = (String::new(), part.start as usize);
    for edit in edits {
        result.extend([&text[done..edit.span.start as usize], &edit.text]);
        done = edit.span.end as usize;
    }
    result + &text[done..part.end as usize]
}

/// The line ends of a text, of whatever kind.
fn line_ends(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices(['\n', '\r']).filter_map(|(at, end)| match end {
        "\r" if text[at + 1..].starts_with('\n') => Some("\r\n"),
        "\n" if text[..at].ends_with('\r') => None,
        _ => Some(end),
    })
}

/// What starts a new line in the place of a gap. It keeps one blank line, and the gap's line ends.
fn line_break(gap: &str, newline: &str) -> String {
    let mut ends = line_ends(gap);
    ends.next().unwrap_or(newline).repeat(1 + usize::from(ends.next().is_some()))
}

/// The gap before a comment that follows code. People align those, so spaces and tabs stay.
fn before_remark(gap: &str) -> &str {
    if !gap.is_empty() && gap.trim_matches([' ', '\t']).is_empty() { gap } else { " " }
}

/// Goes through the clauses of a file and the comments between them.
struct File<'a> {
    text: &'a str,
    range: Span,
    /// The clauses and gaps that the range touches. The others are laid out too, for their columns.
    wanted: Option<Span>,
    indentation: Indentation,
    cells: Vec<Cell<'a>>,
    /// For line breaks that are new.
    newline: &'a str,
    edits: Vec<Edit>,
    /// The last clause or comment.
    previous: Span,
    /// Whether that is a comment after code, or a further line of one.
    is_in_remark: bool,
    /// A change up to here could alter how a broken clause is read.
    frozen: Option<u32>,
}

impl<'a> File<'a> {
    fn new(text: &'a str, range: Span, indentation: Indentation) -> Self {
        let first_line = text.find(['\n', '\r']).unwrap_or(text.len());
        File {
            text,
            range,
            wanted: None,
            indentation,
            cells: Vec::new(),
            newline: line_ends(text).next().unwrap_or("\n"),
            edits: Vec::new(),
            previous: (0..if text.starts_with("#!") { first_line } else { 0 }).into(),
            is_in_remark: false,
            frozen: None,
        }
    }

    fn gap_before(&self, next: Span) -> &'a str {
        &self.text[self.previous.end as usize..next.start as usize]
    }

    fn is_in_range(&self, span: Span) -> bool {
        let Span { start, end } = self.range;
        span.start < end && start < span.end || start == end && span.touches(start)
    }

    fn want(&mut self, span: Span) {
        self.wanted = Some(self.wanted.map_or(span, |wanted| wanted.cover(span)));
    }

    /// Goes on to the next clause or comment, with this before it.
    fn advance(&mut self, next: Span, gap: &str) {
        let span = Span::new(self.previous.end, next.start);
        let gap = if span.start == 0 { gap.trim_start_matches(['\n', '\r']) } else { gap };
        if self.is_in_range(next) {
            self.want(span.cover(next));
        } else if self.range.start <= span.start && span.end <= self.range.end {
            self.want(span);
        }
        if self.frozen < Some(span.start) && gap != self.gap_before(next) {
            self.edits.push(Edit { span, text: gap.to_owned() });
        }
        self.previous = next;
    }

    fn comment(&mut self, span: Span) {
        let gap = self.gap_before(span);
        let (breaks, indent) = (line_ends(gap).count(), gap.rsplit(['\n', '\r']).next());
        let indent = indent.unwrap_or_default();
        let is_free = self.previous.end > 0 && self.frozen < Some(self.previous.end);
        if is_free && self.text[span.range()].starts_with('%') {
            let gap = Span::new(self.previous.end, span.start);
            self.cells.push(Cell { gap, kind: Kind::Comment });
        }
        if breaks == 0 && self.previous.end > 0 {
            self.is_in_remark = true;
            return self.advance(span, before_remark(gap));
        }
        self.is_in_remark &= breaks == 1 && !indent.is_empty();
        let is_block = line_ends(&self.text[span.range()]).next().is_some();
        let indent = if self.is_in_remark || is_block { indent } else { "" };
        self.advance(span, &(line_break(gap, self.newline) + indent));
    }

    /// The term's spans count from `offset`.
    fn clause(&mut self, term: Term<'_>, offset: u32, own: &[(Token, Span)]) {
        let span = own[0].1.cover(own[own.len() - 1].1);
        self.is_in_remark = false;
        self.advance(span, &line_break(self.gap_before(span), self.newline));
        if self.frozen > Some(span.start) {
            return;
        }
        let pieces = spacing::pieces(self.text, own, term, offset);
        let edits = lines::lay_out(self.text, &pieces, self.newline, self.indentation);
        // With operators such as `.`, a space more or less makes other tokens.
        let keeps_tokens = || {
            let new = edited(self.text, span, &edits);
            let old = own.iter().map(|(token, span)| (*token, &self.text[span.range()]));
            tokens(&new).map(|(token, span)| (token, &new[span.range()])).eq(old)
        };
        if edits.is_empty() || keeps_tokens() {
            let has_break = |text: &str| text.contains(['\n', '\r']);
            let is_one_line = !has_break(&self.text[span.range()])
                && !edits.iter().any(|edit| has_break(&edit.text));
            self.add_cells(own, is_one_line);
            self.edits.extend(edits);
        }
    }

    fn add_cells(&mut self, tokens: &[(Token, Span)], is_one_line: bool) {
        for pair in tokens.windows(2) {
            let (before, span) = (pair[0].1, pair[1].1);
            let (previous, own) = (&self.text[before.range()], &self.text[span.range()]);
            let kind = match own {
                _ if own.starts_with('%') => Kind::Comment,
                _ if !is_one_line => continue,
                _ if own.chars().all(is_symbol) => Kind::Operator(own),
                _ if previous == "," || previous.chars().all(is_symbol) => Kind::After(previous),
                _ => continue,
            };
            self.cells.push(Cell { gap: Span::new(before.end, span.start), kind });
        }
    }

    /// For Prolog, a broken clause goes on to the next period, and an open quote may go further.
    fn broken(&mut self, span: Span) {
        (self.previous, self.is_in_remark) = (span, false);
        if self.frozen > Some(span.end) && !self.text[span.range()].contains(['\'', '"', '`']) {
            return;
        }
        let mut lexer = Token::lexer(&self.text[span.start as usize..]);
        while next_token(&mut lexer).is_some_and(|(token, _)| token != Token::End) {}
        let reach = lexer.span().end.max(lexer.extras.covered.saturating_sub(1));
        self.frozen = self.frozen.max(Some(span.start + reach as u32));
    }

    fn finish(mut self) -> Vec<Edit> {
        let end = Span::at(self.text.len() as u32);
        self.advance(end, line_ends(self.gap_before(end)).next().unwrap_or(self.newline));
        let mut edits =
            columns::keep(self.text, self.edits, &self.cells, self.indentation.tab_size);
        // An empty gap at the end of what is wanted belongs to what follows.
        let is_wanted = |wanted: Span, span: Span| {
            let is_inside = wanted.start <= span.start && span.end <= wanted.end;
            is_inside && (span.start < wanted.end || span == end)
        };
        edits.retain(|edit| self.wanted.is_some_and(|wanted| is_wanted(wanted, edit.span)));
        edits
    }
}
