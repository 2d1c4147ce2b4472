//! SWI-Prolog's dicts and quasi quotations, which dcgen reads but cannot run.
//!
//! ```text
//! point{x: 1}       is read as  '{}'(point, x: 1)
//! Point.put(y, 2)   is read as  '.'(Point, put(y, 2))
//! {|html||<br>|}    is read as  a string
//! ```

use crate::lexer::Token;
use crate::{Dialect, Span, SyntaxError};

/// Marks the tags of dicts, and the periods before their keys.
///
/// SWI-Prolog takes any period inside a term for one of those. Only what follows a variable, a dict
/// or a key is taken here, since `[dog].n(cat)` is a slip, and nothing could ever run it.
pub(crate) fn mark(text: &str, kinds: &mut [Token], spans: &[Span], dialect: &Dialect) {
    let written = |index: usize| spans.get(index).map_or("", |span| &text[span.range()]);
    let touches_next =
        |index: usize| spans.get(index + 1).is_some_and(|next| spans[index].end == next.start);
    // For each open bracket, whether a dict can end at its closing one.
    let mut brackets = Vec::new();
    let mut follows_dict = false;
    for index in 0..kinds.len() {
        let before = |steps: usize| index.checked_sub(steps).map(|it| kinds[it]);
        let (previous, next) = (before(1), kinds.get(index + 1).copied());
        let is_key_call = previous == Some(Token::Functor) && before(2) == Some(Token::Dot);
        let kind = kinds[index];
        let has_pairs = || written(index + 2) == "}" || written(index + 3).starts_with(':');
        if next == Some(Token::OpenCurly)
            && touches_next(index)
            && can_be_tag(kind, written(index), dialect)
            && has_pairs()
        {
            kinds[index] = Token::Tag;
        } else if follows_dict
            && written(index) == "."
            && touches_next(index - 1)
            && next.is_some_and(is_key)
            && !dialect.is_operator(".")
        {
            kinds[index] = Token::Dot;
        }
        follows_dict = match kinds[index] {
            Token::Open | Token::OpenList | Token::OpenCurly => {
                brackets.push(is_key_call || previous == Some(Token::Tag));
                false
            }
            Token::Close | Token::CloseList | Token::CloseCurly => brackets.pop() == Some(true),
            // `\X.bark(X)` is meant as a lambda term, and has a message of its own.
            Token::Variable => !text[..spans[index].start as usize].ends_with('\\'),
            _ => previous == Some(Token::Dot),
        };
    }
}

fn can_be_tag(kind: Token, name: &str, dialect: &Dialect) -> bool {
    match kind {
        Token::Variable | Token::QuotedName => true,
        Token::Name if name.starts_with(char::is_alphabetic) => dialect.uses(name).infix.is_none(),
        Token::Name => name != "!" && !dialect.is_operator(name),
        _ => false,
    }
}

fn is_key(token: Token) -> bool {
    use Token::{Functor, Name, Number, QuotedName, Variable};
    matches!(token, Name | QuotedName | Functor | Variable | Number)
}

/// The first dict or quasi quotation among tokens that have been marked.
pub(crate) fn first(kinds: &[Token], spans: &[Span]) -> Option<SyntaxError> {
    kinds.iter().enumerate().find_map(|(index, kind)| {
        let (what, span) = match kind {
            Token::Tag => ("dicts", spans[index].cover(spans[index + 1])),
            Token::Dot => ("dicts", spans[index - 1].cover(spans[index + 1])),
            Token::QuasiQuotation => ("quasi quotations", spans[index]),
            _ => return None,
        };
        Some(SyntaxError::new(span, format!("dcgen cannot run SWI-Prolog's {what}")))
    })
}
