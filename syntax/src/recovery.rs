//! Finds where a clause that is half typed ends, so that the clause below it is still read.
//!
//! People start a clause in the first column, and indent its further lines. So a name in the first
//! column is where the next clause is likely to start.

use crate::SyntaxError;
use crate::lexer::Token;
use crate::parser::Tokens;

/// A broken stretch of more tokens than this is skipped whole, so that garbage is read only once.
const MAX_TOKENS_TO_SPLIT: usize = 2000;

fn starts_clause(text: &str, tokens: &Tokens, index: usize) -> bool {
    let span = tokens.spans[index];
    let is_name = matches!(tokens.kinds[index], Token::Name | Token::Functor | Token::QuotedName);
    let is_head = text[span.range()]
        .starts_with(|first: char| first.is_alphabetic() || first == '\'' || first == ':');
    is_name && is_head && text[..span.start as usize].ends_with(['\n', '\r'])
}

/// The token at which the next clause seems to start, near an error.
pub(crate) fn next_clause(text: &str, tokens: &Tokens, error: &SyntaxError) -> Option<usize> {
    if tokens.kinds.len() > MAX_TOKENS_TO_SPLIT {
        return None;
    }
    let mut starts = (1..tokens.kinds.len()).filter(|&index| starts_clause(text, tokens, index));
    starts
        .clone()
        .rfind(|&index| tokens.spans[index].start <= error.span.start)
        .or_else(|| starts.next())
}

/// The same where Prolog finds no error, since it joins a line to the head of the clause below:
///
/// ```text
/// name(ann) -
/// np(N) --> [the], noun(N).
/// ```
///
/// That would define `-//2`. In a grammar rule any operator counts but the `:` after a module. In
/// other clauses, where operators in heads are common, only the first half of an arrow does.
pub(crate) fn swallowed_clause(text: &str, tokens: &Tokens) -> Option<usize> {
    let written = |index: usize| &text[tokens.spans[index].range()];
    let mut depth = 0_usize;
    let mut start = None;
    let mut is_rule = false;
    for (index, kind) in tokens.kinds.iter().enumerate() {
        match kind {
            Token::Open | Token::OpenList | Token::OpenCurly => depth += 1,
            Token::Close | Token::CloseList | Token::CloseCurly => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            _ if matches!(written(index), "-->" | ":-" | "?-" | "=>") => {
                is_rule = written(index) == "-->";
                break;
            }
            _ if index > 0 && starts_clause(text, tokens, index) => start = start.or(Some(index)),
            _ => {}
        }
    }
    start.filter(|&start| match written(start - 1) {
        "-" => true,
        ":" => start > 2 && written(start - 2) == ")",
        _ => is_rule,
    })
}

/// The first line break inside quotes. An opening quote that has just been typed pairs with some
/// quote in the clause below.
pub(crate) fn break_in_quotes(text: &str, tokens: &Tokens) -> Option<usize> {
    let is_quoted = |kind: &Token| {
        matches!(kind, Token::QuotedName | Token::Functor | Token::String | Token::BackQuoted)
    };
    let mut quoted = std::iter::zip(&tokens.kinds, &tokens.spans).filter(|it| is_quoted(it.0));
    quoted.find_map(|(_, span)| Some(span.start as usize + text[span.range()].find(['\n', '\r'])?))
}
