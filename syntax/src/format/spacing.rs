//! What may stand before each token of a clause: nothing, a space, or a line break.
//!
//! ```text
//! s(X)-->np(X,sg),(a;b).
//! s(X) -->¶np(X,¶sg),¶( a¶; b¶).     each ¶ is a joint: a space, unless the line breaks there
//! ```

use super::line_ends;
use crate::lexer::{continues_name, is_symbol};
use crate::{Dialect, Shape, Span, Term, Token};

/// Standard operators from this priority on, that of `=`, have spaces around them.
const SPACED_PRIORITY: u16 = 700;

/// A place where a line can break.
#[derive(Clone, Copy, PartialEq)]
pub enum Joint {
    /// Before a goal. The joints of one bracket of goals break together.
    Goal,
    /// Before `;`, `|`, `->` or `*->` among goals.
    Branch,
    /// Before a closing bracket.
    Close,
    /// Before an argument or an item of a list. Those fill their lines.
    Item,
    /// After an infix operator.
    Operand,
}

/// What a pair of brackets holds.
#[derive(Clone, Copy, Default)]
pub struct Bracket {
    /// Which piece closes it.
    pub close: usize,
    pub has_goals: bool,
    pub has_branches: bool,
    /// Whether its items start on a line of their own.
    pub hangs: bool,
    is_call: bool,
    /// Whether it stands where a grammar rule has its phrases, and so does what it holds.
    is_phrase: bool,
    is_padded: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Neck,
    Infix,
    Prefix,
    Other,
}

/// A token that is no comment, with the gap before it.
pub struct Piece<'a> {
    pub text: &'a str,
    pub span: Span,
    token: Token,
    role: Role,
    /// The comments in the gap.
    pub comments: &'a [(Token, Span)],
    /// Whether the gap had white space, and a line break.
    was_spaced: bool,
    was_broken: bool,
    pub opens: Option<Bracket>,
    pub has_space: bool,
    pub joint: Option<Joint>,
    /// Whether the line breaks here whatever the width: the writer broke it, or a comment does.
    pub is_kept: bool,
    /// Joints of a lower level lie further out.
    pub level: usize,
}

impl Piece<'_> {
    pub fn closes(&self) -> bool {
        matches!(self.token, Token::Close | Token::CloseList | Token::CloseCurly)
    }

    fn is_branch(&self) -> bool {
        self.role == Role::Infix && matches!(self.text, ";" | "|" | "->" | "*->")
    }

    /// Whether the writer broke the line here, and no comment makes the break stay here.
    fn has_loose_break(&self) -> bool {
        self.was_broken && self.comments.is_empty()
    }
}

/// `all` are the tokens of `term`, whose spans count from `offset`, up to the period.
pub fn pieces<'a>(
    text: &'a str,
    all: &'a [(Token, Span)],
    term: Term<'_>,
    offset: u32,
) -> Vec<Piece<'a>> {
    let mut pieces = without_comments(text, all);
    let body = assign_roles(&mut pieces, term, offset);
    match_brackets(&mut pieces, term.functor() == Some(("-->", 2)));
    let is_entry = body.is_some_and(|body| {
        matches!(body.shape(), Shape::Compound("[|]", 2) | Shape::Nil | Shape::Str(_))
    });
    let (mut open, mut outermost) = (Vec::new(), Bracket::default());
    for index in 1..pieces.len() {
        let (before, piece) = (&pieces[index - 1], &pieces[index]);
        open.extend(before.opens);
        outermost.has_goals |= before.role == Role::Neck;
        let bracket = open.last().unwrap_or(&outermost);
        let (has_space, joint) = gap(&pieces, index, bracket);
        // A break on the wrong side of a comma or an operator moves to the right one.
        let is_kept = match joint {
            _ if !piece.comments.is_empty() && piece.was_broken => true,
            Some(Joint::Close) => bracket.hangs,
            Some(Joint::Goal) if is_entry && before.role == Role::Neck => false,
            Some(Joint::Branch) => piece.was_broken || pieces[index + 1].has_loose_break(),
            Some(_) if before.role == Role::Prefix => piece.was_broken,
            Some(_) => piece.was_broken || before.has_loose_break(),
            None => false,
        };
        let level = 2 * open.len() + usize::from(joint == Some(Joint::Operand));
        open.pop_if(|_| piece.closes());
        let piece = &mut pieces[index];
        (piece.has_space, piece.joint, piece.is_kept, piece.level) =
            (has_space, joint, is_kept, level);
    }
    pieces
}

fn without_comments<'a>(text: &'a str, all: &'a [(Token, Span)]) -> Vec<Piece<'a>> {
    let (mut pieces, mut first, mut was_broken) = (Vec::with_capacity(all.len()), 0, false);
    for (index, &(token, span)) in all.iter().enumerate() {
        let start = index.checked_sub(1).map_or(span.start, |before| all[before].1.end);
        was_broken |= line_ends(&text[start as usize..span.start as usize]).next().is_some();
        if token == Token::Comment {
            continue;
        }
        pieces.push(Piece {
            text: &text[span.range()],
            span,
            token,
            role: Role::Other,
            comments: &all[first..index],
            was_spaced: start < span.start || first < index,
            was_broken,
            opens: None,
            has_space: false,
            joint: None,
            is_kept: false,
            level: 0,
        });
        (first, was_broken) = (index + 1, false);
    }
    pieces
}

/// Marks the tokens that the reader took for operators. Gives the body, if the clause has one.
fn assign_roles<'a>(pieces: &mut [Piece<'_>], clause: Term<'a>, offset: u32) -> Option<Term<'a>> {
    let mut body = None;
    for (number, term) in clause.subterms().enumerate() {
        let (Shape::Compound(name, arity @ 1..), span) = (term.shape(), term.name_span()) else {
            continue;
        };
        let Ok(index) = pieces.binary_search_by_key(&span.shifted(offset), |it| it.span) else {
            continue;
        };
        let is_first = span.start < term.arg(0).span().start;
        pieces[index].role = match (arity, name) {
            (1, _) if is_first => Role::Prefix,
            (2, ":-" | "-->" | "=>" | "==>")
                if !is_first && number == 0 && pieces[0].text != "(" =>
            {
                body = Some(term.arg(1));
                Role::Neck
            }
            (2, _) if !is_first => Role::Infix,
            _ => Role::Other,
        };
    }
    body
}

fn match_brackets(pieces: &mut [Piece<'_>], is_grammar_rule: bool) {
    let (mut open, mut outermost) = (Vec::<(usize, Bracket)>::new(), Bracket::default());
    for index in 0..pieces.len() {
        let piece = &pieces[index];
        let around = open.last_mut().map_or(&mut outermost, |(_, bracket)| bracket);
        around.is_phrase |= is_grammar_rule && piece.role == Role::Neck;
        around.has_branches |= piece.is_branch() && !around.is_call;
        around.has_goals |=
            around.has_branches || piece.token == Token::Comma && piece.role == Role::Infix;
        if matches!(piece.token, Token::Open | Token::OpenList | Token::OpenCurly) {
            let follows_functor = pieces[..index].last().is_some_and(|before| {
                matches!(before.token, Token::Name | Token::QuotedName)
                    && matches!(before.role, Role::Prefix | Role::Other)
                    && !piece.was_spaced
            });
            let is_call =
                piece.token == Token::OpenList || piece.token == Token::Open && follows_functor;
            let bracket = Bracket {
                is_call,
                is_phrase: around.is_phrase && piece.token == Token::Open && !is_call,
                is_padded: around.is_phrase && piece.token == Token::OpenCurly,
                ..Bracket::default()
            };
            open.push((index, bracket));
        } else if let Some((first, bracket)) = open.pop_if(|_| piece.closes()) {
            let is_filled = index > first + 1;
            pieces[first].opens = Some(Bracket {
                close: index,
                hangs: is_filled && !bracket.has_goals && pieces[first + 1].was_broken,
                is_padded: is_filled && (bracket.is_padded || bracket.has_branches),
                ..bracket
            });
        }
    }
}

/// Whether a space goes before a piece that is inside `bracket`, and whether a line break can.
fn gap(pieces: &[Piece<'_>], index: usize, bracket: &Bracket) -> (bool, Option<Joint>) {
    let (before, piece) = (&pieces[index - 1], &pieces[index]);
    let is_bar = |it: &Piece<'_>| it.token == Token::Bar && it.role == Role::Other;
    if piece.closes() {
        (bracket.is_padded, (bracket.has_goals || bracket.hangs).then_some(Joint::Close))
    } else if before.opens.is_some() {
        (bracket.is_padded, bracket.hangs.then_some(Joint::Item))
    } else if piece.token == Token::End {
        (before.text.ends_with(is_symbol), None)
    } else if before.token == Token::Comma || before.role == Role::Neck {
        (true, Some(if bracket.has_goals { Joint::Goal } else { Joint::Item }))
    } else if piece.token == Token::Comma {
        (false, None)
    } else if bracket.has_goals && (piece.is_branch() || before.is_branch()) {
        (true, piece.is_branch().then_some(Joint::Branch))
    } else if piece.role == Role::Neck {
        (true, None)
    } else if piece.role == Role::Infix {
        (is_spaced(pieces, index), None)
    } else if before.role == Role::Infix {
        let is_spaced = is_spaced(pieces, index - 1);
        (is_spaced, is_spaced.then_some(Joint::Operand))
    } else if is_bar(before) || is_bar(piece) {
        (false, None)
    } else if before.role == Role::Prefix && before.text.starts_with(continues_name) {
        (piece.was_spaced, piece.was_spaced.then_some(Joint::Operand))
    } else {
        // After a prefix operator, a space can matter: `- 1` is not `-1`, nor `\+ (a, b)` `\+(a, b)`.
        let is_control = before.role == Role::Prefix && matches!(before.text, ":-" | "?-" | "\\+");
        (piece.was_spaced || is_control && piece.token != Token::Open, None)
    }
}

/// Whether an infix operator has spaces around it. Between `Key-Value` and `N - 1` the writer decides.
fn is_spaced(pieces: &[Piece<'_>], index: usize) -> bool {
    let (left, operator, right) = (&pieces[index - 1], &pieces[index], &pieces[index + 1]);
    let is_tight = matches!(operator.text, "^" | ":")
        && (left.closes() || left.text.ends_with(continues_name))
        && right.text.starts_with(continues_name)
        && operator.comments.is_empty()
        && right.comments.is_empty();
    let standard = Dialect::default().uses(operator.text).infix;
    standard.is_some_and(|it| it.priority >= SPACED_PRIORITY)
        || operator.text.starts_with(continues_name)
        || !is_tight && (operator.was_spaced || right.was_spaced)
}
