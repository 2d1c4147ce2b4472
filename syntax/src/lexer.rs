//! Text to tokens. Every byte belongs to a token or to white space, so lexing never fails.

use logos::{Lexer, Logos};

use crate::Span;

/// The extra says how far the end of a quote or a comment was looked for.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0B\x0C\u{A0}\u{1680}\u{2000}-\u{200A}\u{2028}\u{2029}\u{202F}\u{205F}\u{3000}]+", extras = Reach)]
pub enum Token {
    #[regex("[a-z][a-zA-Z0-9_]*", rest_of_name)]
    #[regex(r"[-+*/\\^<>=~:.?@#&$]", symbols)]
    #[regex(
        r"[^\x00-\x7F\u{A0}\u{1680}\u{2000}-\u{200A}\u{2028}\u{2029}\u{202F}\u{205F}\u{3000}]",
        beyond_ascii
    )]
    #[token("!")]
    #[token(";")]
    Name,
    #[regex("[A-Z_][a-zA-Z0-9_]*", |lexer| { rest_of_name(lexer); })]
    Variable,
    #[regex("[0-9]", number)]
    Number,
    #[token("'", |lexer| quoted(lexer, Token::QuotedName))]
    QuotedName,
    #[token("\"", |lexer| quoted(lexer, Token::String))]
    String,
    #[token("`", |lexer| quoted(lexer, Token::BackQuoted))]
    BackQuoted,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenList,
    #[token("]")]
    CloseList,
    #[token("{")]
    OpenCurly,
    /// `{|Syntax||Text|}`.
    #[token("{|", quasi_quotation)]
    QuasiQuotation,
    #[token("}")]
    CloseCurly,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
    #[regex(r"%[^\r\n]*", allow_greedy = true)]
    #[token("/*", block_comment)]
    Comment,
    /// The period that ends a clause.
    End,
    /// A name with `(` right after it. The lexer gives `Name`; the parser tells them apart.
    Functor,
    /// The name or variable before the `{` of a dict. Only the parser has it.
    Tag,
    /// The period between a dict and a key. Only the parser has it.
    Dot,
    UnclosedQuote,
    UnclosedComment,
    /// A character that Prolog has no use for.
    Stray,
}

/// All tokens, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Span)> {
    let mut lexer = Token::lexer(text);
    std::iter::from_fn(move || next_token(&mut lexer))
}

pub(crate) fn next_token(lexer: &mut Lexer<'_, Token>) -> Option<(Token, Span)> {
    Some((lexer.next()?.unwrap_or(Token::Stray), lexer.span().into()))
}

/// Characters that come from word processors and PDF files, with their names and stand-ins.
pub(crate) const PASTED: &[(char, &str, &str)] = &[
    ('\u{2018}', "left single quotation mark", "'"),
    ('\u{2019}', "right single quotation mark", "'"),
    ('\u{201C}', "left double quotation mark", "\""),
    ('\u{201D}', "right double quotation mark", "\""),
    ('\u{201E}', "low double quotation mark", "\""),
    ('\u{200B}', "zero-width space", ""),
    ('\u{FEFF}', "byte-order mark", ""),
    ('\u{00AD}', "soft hyphen", ""),
    ('\u{2013}', "en dash", "-"),
    ('\u{2014}', "em dash", "--"),
    ('\u{2212}', "minus sign", "-"),
    ('\u{02C6}', "modifier circumflex", "^"),
];

fn is_pasted(character: char) -> bool {
    !character.is_ascii() && PASTED.iter().any(|pasted| pasted.0 == character)
}

/// The ASCII characters of names and variables.
pub(crate) const IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// Whether a name is a word in ASCII, as most are.
#[inline]
pub(crate) fn is_plain_name(name: &str) -> bool {
    name.as_bytes().first().is_some_and(u8::is_ascii_lowercase)
        && name.bytes().all(|byte| IN_NAME[usize::from(byte)])
}

pub(crate) fn continues_name(character: char) -> bool {
    unicode_ident::is_xid_continue(character) && !is_pasted(character)
}

pub(crate) fn starts_atom(character: char) -> bool {
    unicode_ident::is_xid_start(character) && !character.is_uppercase() && !is_pasted(character)
}

pub(crate) fn is_symbol(character: char) -> bool {
    if character.is_ascii() {
        return matches!(
            character,
            '-' | '+'
                | '*'
                | '/'
                | '\\'
                | '^'
                | '<'
                | '>'
                | '='
                | '~'
                | ':'
                | '.'
                | '?'
                | '@'
                | '#'
                | '&'
                | '$'
        );
    }
    !(unicode_ident::is_xid_continue(character)
        || character.is_whitespace()
        || character.is_control()
        || is_pasted(character))
}

fn bump_while(lexer: &mut Lexer<'_, Token>, wanted: impl Fn(char) -> bool) -> usize {
    let rest = lexer.remainder();
    let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
    lexer.bump(length);
    length
}

fn rest_of_name(lexer: &mut Lexer<'_, Token>) -> Token {
    bump_while(lexer, continues_name);
    Token::Name
}

fn symbols(lexer: &mut Lexer<'_, Token>) -> Token {
    bump_while(lexer, is_symbol);
    let is_followed_by_layout =
        lexer.remainder().chars().next().is_none_or(|next| next.is_whitespace() || next == '%');
    if lexer.slice() == "." && is_followed_by_layout { Token::End } else { Token::Name }
}

fn beyond_ascii(lexer: &mut Lexer<'_, Token>) -> Token {
    match lexer.slice().chars().next().unwrap_or_default() {
        first if starts_atom(first) => rest_of_name(lexer),
        first if first.is_uppercase() => {
            rest_of_name(lexer);
            Token::Variable
        }
        first if is_symbol(first) => symbols(lexer),
        first if is_lone_mark(lexer, first) => Token::Name,
        _ => Token::Stray,
    }
}

/// A visible character that is a whole item or argument, as in `[–]`, was not pasted by mistake.
fn is_lone_mark(lexer: &Lexer<'_, Token>, mark: char) -> bool {
    let before = lexer.source()[..lexer.span().start].trim_end_matches(' ');
    !(mark.is_control() || mark.is_numeric() || matches!(mark, '\u{200B}' | '\u{FEFF}' | '\u{AD}'))
        && before.ends_with(['[', '(', ','])
        && lexer.remainder().trim_start_matches(' ').starts_with([']', ')', ',', '|'])
}

/// Comments nest, as in SWI-Prolog. One that would then never end stops at its first `*/`, as in ISO.
fn block_comment(lexer: &mut Lexer<'_, Token>) -> Token {
    const MAX_DEPTH: usize = 8;
    let (rest, mut depth, mut at) = (lexer.remainder(), 1, 0);
    while (1..=MAX_DEPTH).contains(&depth) && at < rest.len() {
        (depth, at) = match &rest.as_bytes()[at..] {
            [b'*', b'/', ..] => (depth - 1, at + 2),
            [b'/', b'*', ..] => (depth + 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    lexer.extras.cover(lexer.span().end + at + 1);
    let end = if depth == 0 { Some(at) } else { rest.find("*/").map(|end| end + 2) };
    lexer.bump(end.unwrap_or(rest.len()));
    if end.is_some() { Token::Comment } else { Token::UnclosedComment }
}

/// How far the lexer has gone beyond its tokens.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    /// No byte from here on has decided a token.
    pub looked: usize,
    /// A comment or a quote that is not closed may be meant to go this far.
    pub covered: usize,
}

impl Reach {
    fn look(&mut self, end: usize) {
        self.looked = self.looked.max(end);
    }

    fn cover(&mut self, end: usize) {
        self.look(end);
        self.covered = self.covered.max(end);
    }
}

/// A quoted text can go on over several lines. While a quote is being typed, it must not swallow the
/// rest of the file. So past a line that looks like a clause's last, it has to be prose with no rule
/// in it, whose closing quote ends its clause.
fn quoted(lexer: &mut Lexer<'_, Token>, token: Token) -> Token {
    let (quote, rest) = (lexer.slice().as_bytes()[0], lexer.remainder().as_bytes());
    let is_break = |byte: u8| byte == b'\n' || byte == b'\r';
    let mut at = 0;
    let mut clause_end = None;
    while let Some(&byte) = rest.get(at) {
        let has_passed_end = clause_end.is_some();
        at += match byte {
            b'\\' => crate::literal::escape_length(&rest[at..]),
            _ if byte == quote && rest.get(at + 1) == Some(&quote) => 2,
            _ if byte == quote && has_passed_end && !rest[at + 1..].starts_with(b").") => break,
            _ if byte == quote => {
                if has_passed_end {
                    lexer.extras.look(lexer.span().end + at + b"').".len());
                }
                lexer.bump(at + 1);
                return token;
            }
            _ if has_passed_end
                && (rest[at..].starts_with(b"-->") || rest[at..].starts_with(b":-")) =>
            {
                break;
            }
            _ if is_break(byte)
                && !has_passed_end
                && rest[..at].trim_ascii_end().ends_with(b".")
                && !is_indented(&rest[at..]) =>
            {
                clause_end = Some(at);
                1
            }
            _ => 1,
        };
    }
    lexer.extras.look(lexer.span().end + at + b"-->".len());
    let end = clause_end.unwrap_or(at);
    let blank_lines = rest.iter().skip(end).take_while(|&&byte| is_break(byte)).count();
    lexer.extras.cover(lexer.span().end + end + blank_lines + 1);
    let line = &rest[..rest.iter().position(|&byte| is_break(byte)).unwrap_or(rest.len())];
    let line = line.trim_ascii_end();
    // The line's period, if it has one, still ends the clause.
    let length = line.strip_suffix(b".").unwrap_or(line).len();
    lexer.bump(length);
    Token::UnclosedQuote
}

/// One that is not closed before the next one opens takes nothing but its `{|`.
fn quasi_quotation(lexer: &mut Lexer<'_, Token>) -> Token {
    let rest = lexer.remainder();
    let is_bracket = |&at: &usize| rest[..at].ends_with('{') || rest[at..].starts_with("|}");
    let bar = rest.match_indices('|').map(|(at, _)| at).find(is_bracket).unwrap_or(rest.len());
    lexer.extras.cover(lexer.span().end + bar + 2);
    if !rest[bar..].starts_with("|}") || !rest[..bar].contains("||") {
        return Token::UnclosedQuote;
    }
    lexer.bump(bar + 2);
    Token::QuasiQuotation
}

fn is_indented(from_line_break: &[u8]) -> bool {
    matches!(from_line_break.iter().find(|byte| !matches!(byte, b'\n' | b'\r')), Some(b' ' | b'\t'))
}

fn number(lexer: &mut Lexer<'_, Token>) {
    let rest = lexer.remainder().as_bytes();
    if lexer.slice() == "0" {
        let radix = match rest {
            [b'\'', b'\'', b'\'', ..] => return lexer.bump(3),
            [b'\'', b'\\', ..] => {
                return bump_to_boundary(lexer, 1 + crate::literal::escape_length(&rest[1..]));
            }
            [b'\'', _, ..] => return bump_to_boundary(lexer, 2),
            [b'x', ..] => 16,
            [b'o', ..] => 8,
            [b'b', ..] => 2,
            _ => 0,
        };
        if radix > 0 && digits_after(lexer, 1, radix) {
            return digit_groups(lexer, radix);
        }
    }
    digits_after(lexer, 0, 10);
    digit_groups(lexer, 10);
    if lexer.remainder().starts_with('r') && digits_after(lexer, 1, 10) {
        return digit_groups(lexer, 10);
    }
    if lexer.remainder().starts_with('\'')
        && let Ok(radix @ 2..=36) = lexer.slice().parse()
        && digits_after(lexer, 1, radix)
    {
        return digit_groups(lexer, radix);
    }
    let has_fraction = lexer.remainder().starts_with('.') && digits_after(lexer, 1, 10);
    match lexer.remainder().as_bytes() {
        [b'I', b'n', b'f', ..] | [b'N', b'a', b'N', ..] if has_fraction => lexer.bump(3),
        [b'e' | b'E', b'+' | b'-', ..] => drop(digits_after(lexer, 2, 10)),
        [b'e' | b'E', ..] => drop(digits_after(lexer, 1, 10)),
        _ => {}
    }
}

/// Digits go on after `_` and any white space, or after one space if they are no letters.
fn digit_groups(lexer: &mut Lexer<'_, Token>, radix: u32) {
    loop {
        let gap = match lexer.remainder().as_bytes() {
            [b'_', rest @ ..] => 1 + rest.len() - rest.trim_ascii_start().len(),
            [b' ', ..] if radix <= 10 => 1,
            _ => return,
        };
        if !digits_after(lexer, gap, radix) {
            return;
        }
    }
}

/// Takes some ASCII characters and the digits after them, if there are any digits.
fn digits_after(lexer: &mut Lexer<'_, Token>, skip: usize, radix: u32) -> bool {
    let count = lexer.remainder()[skip..].chars().take_while(|digit| digit.is_digit(radix)).count();
    if count > 0 {
        lexer.bump(skip + count);
    }
    count > 0
}

fn bump_to_boundary(lexer: &mut Lexer<'_, Token>, length: usize) {
    lexer.bump(lexer.remainder().ceil_char_boundary(length));
}
