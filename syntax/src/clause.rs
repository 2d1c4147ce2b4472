//! Reads one clause, and finds the place to go on from if it is broken.

use std::hash::{Hash, Hasher};

use logos::Logos;

use crate::builder::TreeBuilder;
use crate::directive::changes_program;
use crate::lexer::{Token, next_token};
use crate::literal::is_rational;
use crate::parser::{Tokens, parse};
use crate::{Dialect, DoubleQuotes, Span, SyntaxError, Term, Tree, plain};

/// A broken stretch of more tokens than this is skipped whole, so that garbage is read only once.
const MAX_TOKENS_TO_SPLIT: usize = 2000;

/// A clause with the comments before it. Its spans count from the end of the clause before,
/// so it stays the same wherever an edit moves it.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Clause {
    tree: Option<Tree>,
    double_quotes: DoubleQuotes,
    has_character_codes: bool,
    extras: Option<Box<Extras>>,
}

/// What few clauses have.
#[derive(Debug, Default, PartialEq, Eq)]
struct Extras {
    error: Option<SyntaxError>,
    broken_head: Option<String>,
    pragmas: Vec<(Span, String)>,
    rational: Option<Span>,
}

impl Clause {
    /// A clause that was made, not read.
    pub fn new(tree: Tree, double_quotes: DoubleQuotes, has_character_codes: bool) -> Clause {
        Clause { tree: Some(tree), double_quotes, has_character_codes, extras: None }
    }

    /// There is none if the clause is broken, or is only the comments at the end of a file.
    pub fn term(&self) -> Option<Term<'_>> {
        self.tree.as_ref().map(Tree::root)
    }

    pub fn tree(&self) -> Option<&Tree> {
        self.tree.as_ref()
    }

    pub fn double_quotes(&self) -> DoubleQuotes {
        self.double_quotes
    }

    /// Whether some number in it is written as `0'a` or in back quotes.
    pub fn has_character_codes(&self) -> bool {
        self.has_character_codes
    }

    pub fn error(&self) -> Option<&SyntaxError> {
        self.extras.as_ref()?.error.as_ref()
    }

    /// The name that a broken clause starts with.
    pub fn broken_head(&self) -> Option<&str> {
        self.extras.as_ref()?.broken_head.as_deref()
    }

    /// The first number like `1r3`, which is read as the term `1 rdiv 3`.
    pub fn rational(&self) -> Option<Span> {
        self.extras.as_ref()?.rational
    }

    pub fn has_pragmas(&self) -> bool {
        !self.pragma_comments().is_empty()
    }

    pub(crate) fn pragma_comments(&self) -> &[(Span, String)] {
        self.extras.as_ref().map_or(&[], |extras| &extras.pragmas)
    }

    /// Whether it is more than a rule or a fact.
    fn is_notable(&self) -> bool {
        let is_notable = |term: Term<'_>| match term.functor() {
            Some((":-" | "?-", 1) | ("end_of_file", 0)) => true,
            Some((":-" | "=>" | "-->", 2)) => changes_program(term.arg(1)),
            _ => false,
        };
        self.extras.is_some() || self.term().is_some_and(is_notable)
    }

    /// The same for the clauses of one predicate, if they name its module alike.
    pub(crate) fn head_hash(&self) -> u32 {
        let (mut hasher, mut next) = (rustc_hash::FxHasher::default(), self.term());
        while let Some(term) = next {
            let functor = term.functor();
            next = match functor {
                Some((":-" | "=>" | ",", 2)) => Some(term.arg(0)),
                Some(("-->", 2)) => {
                    hasher.write_u8(2);
                    Some(term.arg(0))
                }
                Some((":", 2)) => {
                    term.arg(0).functor().hash(&mut hasher);
                    Some(term.arg(1))
                }
                _ => {
                    functor.hash(&mut hasher);
                    None
                }
            };
        }
        hasher.finish() as u32
    }
}

pub(crate) struct Read {
    pub clause: Clause,
    pub is_notable: bool,
    pub length: usize,
    /// How many bytes were looked at. The end of the text counts as one.
    pub reach: usize,
}

/// Reads the clause at the start of a text that is not empty.
pub(crate) fn read_clause(
    text: &str,
    dialect: &Dialect,
    is_file_start: bool,
    builder: &mut TreeBuilder,
) -> Read {
    let double_quotes = dialect.double_quotes();
    if let Some((tree, length)) = plain::read_clause(text, dialect, builder) {
        let is_rule = tree.root().functor() == Some(("-->", 2));
        let clause = Clause { tree: Some(tree), double_quotes, ..Clause::default() };
        return Read {
            is_notable: !is_rule && clause.is_notable(),
            clause,
            length,
            reach: length + 4,
        };
    }
    let skipped = if is_file_start && text.starts_with("#!") {
        text.find(['\n', '\r']).unwrap_or(text.len())
    } else {
        0
    };
    let Scan { mut tokens, period, mut pragmas, reach } = scan(text, skipped);
    let mut length = period.map_or(text.len(), |period| period.end as usize);
    let (mut tree, mut error, mut broken_head) = (None, None, None);
    if period.is_some() || !tokens.kinds.is_empty() {
        match finish(text, &tokens, period, dialect) {
            Ok(term) => tree = Some(term),
            Err(first_error) => {
                error = Some(first_error);
                if let Some(count) =
                    error.as_ref().and_then(|error| next_clause(text, &tokens, error))
                {
                    tokens.truncate(count);
                    length = tokens.spans[count - 1].end as usize;
                    pragmas.retain(|(span, _)| (span.start as usize) < length);
                    error = finish(text, &tokens, None, dialect).err();
                }
                let head = tokens.spans.first().map_or("", |it| &text[it.range()]);
                broken_head = match tokens.kinds[..] {
                    [Token::Name | Token::Functor, ..] => Some(head.trim_matches('\'').to_owned()),
                    [Token::Variable, Token::Open, ..] => Some(head.to_lowercase()),
                    _ => None,
                };
            }
        }
    }
    let has_character_codes = tokens
        .spans
        .iter()
        .any(|span| ["0'", "`"].iter().any(|start| text[span.range()].starts_with(start)));
    let rational = std::iter::zip(&tokens.kinds, &tokens.spans)
        .find(|&(&kind, span)| kind == Token::Number && is_rational(&text[span.range()]))
        .map(|(_, &span)| span);
    let extras = (error.is_some() || !pragmas.is_empty() || rational.is_some())
        .then(|| Box::new(Extras { error, broken_head, pragmas, rational }));
    let clause = Clause { tree, double_quotes, has_character_codes, extras };
    Read { is_notable: clause.is_notable(), clause, length, reach }
}

struct Scan {
    tokens: Tokens,
    period: Option<Span>,
    pragmas: Vec<(Span, String)>,
    reach: usize,
}

/// The tokens from an offset up to the next period.
fn scan(text: &str, from: usize) -> Scan {
    let mut lexer = Token::lexer(text);
    lexer.bump(from);
    let (mut tokens, mut period, mut pragmas) = (Tokens::default(), None, Vec::new());
    while period.is_none()
        && let Some((token, span)) = next_token(&mut lexer)
    {
        match token {
            Token::End => period = Some(span),
            Token::Comment => {
                let word = lexer
                    .slice()
                    .strip_prefix("%@")
                    .filter(|word| word.starts_with(char::is_alphabetic));
                pragmas.extend(word.map(|_| (span, lexer.slice().to_owned())));
            }
            _ => tokens.push(token, span),
        }
    }
    let reach = lexer.extras.max(period.map_or(text.len(), |period| period.end as usize) + 4);
    Scan { tokens, period, pragmas, reach }
}

fn finish(
    text: &str,
    tokens: &Tokens,
    period: Option<Span>,
    dialect: &Dialect,
) -> Result<Tree, SyntaxError> {
    let last = tokens.spans.last().copied().unwrap_or_default();
    let tree =
        parse(text, tokens, period.unwrap_or(Span::at(last.end)), dialect).map_err(|error| {
            match &text[last.range()] {
                mark @ ("," | ";") if period.is_none() && error.span == last => {
                    let message =
                        format!("the clause ends in `{mark}`, and needs a period or more goals");
                    SyntaxError::new(last, message).with_fix(last, ".")
                }
                _ => error,
            }
        })?;
    match period {
        Some(_) => Ok(tree),
        None => Err(SyntaxError::new(last, "the clause has no period at its end")
            .with_fix(Span::at(last.end), ".")),
    }
}

/// The token at which the next clause seems to start: a name in the first column, near the error.
fn next_clause(text: &str, tokens: &Tokens, error: &SyntaxError) -> Option<usize> {
    let starts_clause = |&index: &usize| {
        let span = tokens.spans[index];
        let is_name =
            matches!(tokens.kinds[index], Token::Name | Token::Functor | Token::QuotedName);
        let is_head = text[span.range()]
            .starts_with(|first: char| first.is_alphabetic() || first == '\'' || first == ':');
        is_name && is_head && text[..span.start as usize].ends_with(['\n', '\r'])
    };
    if tokens.kinds.len() > MAX_TOKENS_TO_SPLIT {
        return None;
    }
    let mut starts = (1..tokens.kinds.len()).filter(starts_clause);
    starts
        .clone()
        .rfind(|&index| tokens.spans[index].start <= error.span.start)
        .or_else(|| starts.next())
}

/// Reads a text that holds one term, with or without a period.
pub fn read_term(text: &str, dialect: &Dialect) -> Result<Tree, SyntaxError> {
    read_term_from(text, 0, dialect)
}

/// The same from an offset on. Spans count from the start of the whole text.
pub(crate) fn read_term_from(
    text: &str,
    from: usize,
    dialect: &Dialect,
) -> Result<Tree, SyntaxError> {
    if text.len() > crate::tree::MAX_TEXT_BYTES {
        return Err(SyntaxError {
            is_limit: true,
            ..SyntaxError::new(Span::default(), "the term is longer than 512 MiB")
        });
    }
    let Scan { tokens, period, .. } = scan(text, from);
    let end = Span::at(tokens.spans.last().map_or(from as u32, |last| last.end));
    let tree = parse(text, &tokens, period.unwrap_or(end), dialect)?;
    let rest = period.map(|period| scan(text, period.end as usize));
    match rest.and_then(|rest| rest.tokens.spans.first().copied().or(rest.period)) {
        Some(span) => {
            Err(SyntaxError::new(span, "there is more after the period that ends the term"))
        }
        None => Ok(tree),
    }
}
