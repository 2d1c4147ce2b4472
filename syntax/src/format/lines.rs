//! Picks the joints at which a clause's lines break, in one pass, after Oppen (1980).
//!
//! ```text
//! s --> np, ( a ; b ).    stays on its line while it fits, and while the writer has not broken it;
//! s -->⏎ np,⏎ ( a ; b ).  otherwise each goal gets a line, and each bracket is judged the same way
//! ```
//!
//! A second pass finds the breaks of the first as the writer's, and so changes nothing.

use super::spacing::{Bracket, Joint, Piece};
use super::{Edit, Indentation, before_remark, line_break, line_ends};
use crate::Span;

const WIDTH: usize = 100;
/// Goals in brackets start this far in, which leaves room for `*->` and a space.
const BRANCH_WIDTH: usize = 4;
/// Deeper terms move no further to the right, so that the text grows in proportion.
pub const MAX_INDENT: usize = 60;

/// The clause, or a bracket that is open.
#[derive(Clone, Copy, Default)]
struct Block {
    /// The column of its goals or items, and that of its closing bracket.
    indent: usize,
    close_indent: usize,
    /// Whether it holds goals, each on its own line.
    is_broken: bool,
    /// The line and column at which the goal or item in hand starts.
    item: (usize, usize),
}

/// The widths of stretches of a clause, were each on one line.
struct Ruler {
    /// Of all before each piece's gap.
    widths: Vec<usize>,
    /// For each piece, the next one that starts a line for certain.
    next_kept: Vec<usize>,
    /// The next one after a joint that is no deeper than its own. For a closing bracket, the next
    /// after a joint outside it.
    next_joint: Vec<usize>,
}

impl Ruler {
    fn new(text: &str, pieces: &[Piece<'_>]) -> Ruler {
        let mut widths = vec![0];
        for piece in pieces {
            let comments = piece.comments.iter().filter(|_| !piece.is_kept);
            let comments: usize = comments.map(|it| text[it.1.range()].chars().count() + 1).sum();
            let own = usize::from(has_space(piece)) + piece.text.chars().count();
            widths.push(widths[widths.len() - 1] + comments + own);
        }
        let count = pieces.len();
        let (mut next_kept, mut next_joint) = (vec![count; count], vec![count; count]);
        // The joints ahead that no nearer one hides. Their levels rise towards the last.
        let mut ahead: Vec<usize> = Vec::new();
        for (index, piece) in pieces.iter().enumerate().rev() {
            let level = piece.level - usize::from(piece.closes());
            let outer = ahead.partition_point(|&it| pieces[it].level <= level);
            next_joint[index] = ahead[..outer].last().copied().unwrap_or(count);
            if piece.joint.is_some() {
                ahead.truncate(ahead.partition_point(|&it| pieces[it].level < piece.level));
                ahead.push(index);
            }
            if index > 0 {
                next_kept[index - 1] = if piece.is_kept { index } else { next_kept[index] };
            }
        }
        Ruler { widths, next_kept, next_joint }
    }

    /// From a piece's gap up to where the line can next break.
    fn chunk(&self, index: usize) -> usize {
        self.widths[self.next_joint[index].min(self.next_kept[index])] - self.widths[index]
    }
}

fn has_space(piece: &Piece<'_>) -> bool {
    piece.has_space || !piece.comments.is_empty() && !piece.closes() && piece.text != ","
}

struct Printer<'a> {
    text: &'a str,
    newline: &'a str,
    indentation: Indentation,
    edits: Vec<Edit>,
    /// The end of the last token.
    done: u32,
    line: usize,
    column: usize,
    line_indent: usize,
}

pub fn lay_out(
    text: &str,
    pieces: &[Piece<'_>],
    newline: &str,
    indentation: Indentation,
) -> Vec<Edit> {
    let ruler = Ruler::new(text, pieces);
    let (done, edits) = (pieces[0].span.start, Vec::new());
    let mut printer =
        Printer { text, newline, indentation, edits, done, line: 0, column: 0, line_indent: 0 };
    let is_broken = ruler.next_kept[0] < pieces.len() || ruler.widths[pieces.len()] > WIDTH;
    let mut block = Block { indent: indentation.width, is_broken, ..Block::default() };
    let mut around = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let before = pieces[..index].last();
        let follows_opening =
            before.is_some_and(|it| it.opens.is_some() || it.joint == Some(Joint::Branch));
        let indent = match piece.joint {
            Some(Joint::Goal | Joint::Item) => block.indent,
            Some(Joint::Branch) if around.is_empty() => {
                indentation.width.saturating_sub(1 + piece.text.len())
            }
            Some(Joint::Branch | Joint::Close) => block.close_indent,
            None if piece.closes() => block.close_indent,
            None if follows_opening => block.indent,
            Some(Joint::Operand) | None => block.item.1 + indentation.width,
        };
        let overflows = printer.column + ruler.chunk(index) > WIDTH && indent <= printer.column;
        let breaks = match piece.joint {
            _ if piece.is_kept => true,
            Some(Joint::Goal | Joint::Branch | Joint::Close) => block.is_broken,
            Some(Joint::Item) => overflows || printer.line != block.item.0,
            Some(Joint::Operand) => overflows,
            None => false,
        };
        let is_outdented = piece.joint == Some(Joint::Branch) || piece.closes();
        for &(_, comment) in piece.comments {
            printer.comment(comment, if is_outdented { block.indent } else { indent });
        }
        if breaks {
            printer.on_new_line(indent, piece.span.start);
        } else if block.is_broken && follows_opening {
            printer.spaces(block.indent.saturating_sub(printer.column).max(1), piece.span.start);
            printer.line_indent = block.indent;
        } else {
            printer.spaces(has_space(piece).into(), piece.span.start);
        }
        if follows_opening || matches!(piece.joint, Some(Joint::Goal | Joint::Item)) {
            block.item = (printer.line, printer.column);
        }
        if let Some(bracket) = piece.opens {
            let end = ruler.next_joint[bracket.close].min(ruler.next_kept[index]);
            let width = 1 + ruler.widths[end] - ruler.widths[index + 1];
            let fits = end > bracket.close && printer.column + width <= WIDTH;
            around.push(std::mem::replace(&mut block, printer.block(piece, bracket, fits)));
        } else if piece.closes() {
            block = around.pop().unwrap_or(block);
        }
        printer.token(piece.span);
    }
    printer.edits
}

impl Printer<'_> {
    /// The block of a bracket that opens at the present column.
    fn block(&self, piece: &Piece<'_>, bracket: Bracket, fits: bool) -> Block {
        let is_broken = bracket.has_goals && !fits;
        let close_indent = if bracket.hangs { self.line_indent } else { self.column };
        let step = match piece.text {
            _ if bracket.hangs => self.indentation.width,
            _ if bracket.has_branches => BRANCH_WIDTH,
            "{" => 2,
            _ if is_broken => BRANCH_WIDTH,
            _ => 1,
        };
        Block { indent: close_indent + step, close_indent, is_broken, item: (self.line, 0) }
    }

    fn gap(&mut self, end: u32, gap: &str) {
        let span = Span::new(self.done, end);
        if self.text[span.range()] != *gap {
            self.edits.push(Edit { span, text: gap.to_owned() });
        }
    }

    fn spaces(&mut self, count: usize, end: u32) {
        self.gap(end, &"    "[..count.min(BRANCH_WIDTH)]);
        self.column += count.min(BRANCH_WIDTH);
    }

    fn on_new_line(&mut self, indent: usize, end: u32) {
        let indent = indent.min(MAX_INDENT);
        let old = &self.text[self.done as usize..end as usize];
        self.gap(end, &(line_break(old, self.newline) + &self.indentation.text(indent)));
        (self.line, self.column, self.line_indent) = (self.line + 1, indent, indent);
    }

    /// A comment stays on its own line, or after the code that it follows.
    fn comment(&mut self, span: Span, indent: usize) {
        let old = &self.text[self.done as usize..span.start as usize];
        if line_ends(old).next().is_some() {
            self.on_new_line(indent, span.start);
        } else if self.text[span.range()].starts_with('%') {
            self.gap(span.start, before_remark(old));
        } else {
            self.spaces(1, span.start);
        }
        self.token(span);
    }

    fn token(&mut self, span: Span) {
        let text = &self.text[span.range()];
        self.column = match text.rsplit_once(['\n', '\r']) {
            Some((_, last_line)) => last_line.chars().count(),
            None => self.column + text.chars().count(),
        };
        self.done = span.end;
    }
}
