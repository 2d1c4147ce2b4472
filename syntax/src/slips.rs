//! Names the slip behind "an operator is missing", where the tokens around it show one.

use crate::lexer::Token;
use crate::{Span, SyntaxError};

pub(crate) const NO_OPERATOR: &str = "an operator or a comma is missing before this";

pub(crate) fn explain(
    text: &str,
    kinds: &[Token],
    spans: &[Span],
    error: SyntaxError,
) -> SyntaxError {
    let index = spans.iter().position(|it| it.start == error.span.start);
    let index = index.filter(|&it| it > 0 && error.message == NO_OPERATOR);
    let slip =
        index.and_then(|it| line_mark(text, spans[0]).or_else(|| between(text, kinds, spans, it)));
    slip.unwrap_or(error)
}

/// A comment or a pragma as other languages mark them.
fn line_mark(text: &str, span: Span) -> Option<SyntaxError> {
    let (what, mark) = match &text[span.range()] {
        "//" | "#" | "--" => ("comment", "%"),
        "@" => ("pragma", "%@"),
        _ => return None,
    };
    Some(SyntaxError::new(span, format!("a {what} starts with `{mark}`")).with_fix(span, mark))
}

fn between(text: &str, kinds: &[Token], spans: &[Span], index: usize) -> Option<SyntaxError> {
    let (before, span) = (spans[index - 1], spans[index]);
    let (previous, found) = (&text[before.range()], &text[span.range()]);
    let gap = Span::new(before.end, span.start);
    let is_touching = before.end == span.start;
    let has_neck = spans.iter().any(|it| matches!(&text[it.range()], "-->" | ":-"));
    Some(match (kinds[index - 1], kinds[index]) {
        (Token::Variable, Token::Open) if is_touching => {
            SyntaxError::new(before, format!("`{previous}` is a variable, and takes no arguments"))
                .with_help("a name starts with a small letter")
                .with_fix(before, previous.trim_start_matches('_').to_lowercase())
        }
        (Token::Name | Token::QuotedName, Token::Open) if &text[gap.range()] == " " => {
            SyntaxError::new(span, format!("a space parts `{previous}` from its arguments"))
                .with_help("remove it, or write a comma if this is the next goal")
                .with_fix(gap, "")
        }
        (Token::Name, Token::OpenList) if is_touching => SyntaxError::new(span, NO_OPERATOR)
            .with_help(format!("arguments go in parentheses: `{previous}(…)`"))
            .with_fix(gap, ", "),
        (_, Token::Name) if !has_neck && is_arrow(found) => {
            let message = format!("`{found}` makes no rule; a grammar rule has `-->`");
            SyntaxError::new(span, message).with_fix(span, "-->")
        }
        (Token::Variable, Token::Name)
            if found == "." && text[..before.start as usize].ends_with('\\') =>
        {
            SyntaxError::new(span, "Prolog has no lambda with a period")
                .with_help(format!("write `{previous}^…`"))
        }
        (_, Token::Name) if found.starts_with('.') => {
            SyntaxError::new(span, "this period does not end a clause").with_help(
                "a clause ends in one period and white space; in a word, a period needs quotes",
            )
        }
        _ => return None,
    })
}

fn is_arrow(name: &str) -> bool {
    matches!(name, "::=" | "→" | "⟶" | "⇒")
        || name.len() > 1 && name.trim_start_matches(['-', '=']) == ">"
}
