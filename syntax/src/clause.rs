//! Reads one clause, and finds the place to go on from if it is broken.

use std::hash::{Hash, Hasher};

use logos::Logos;

use crate::builder::TreeBuilder;
use crate::directive::changes_program;
use crate::lexer::{Token, next_token};
use crate::literal::is_rational;
use crate::parser::{Parsed, Tokens, parse};
use crate::{Dialect, DoubleQuotes, Span, SyntaxError, Term, Tree, plain, recovery};

/// Scryer Prolog's declarations, which are prefix operators there and not in SWI-Prolog.
const SCRYER_DECLARATIONS: [&str; 2] = ["attribute", "non_counted_backtracking"];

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
    /// A term that is read but is not to be run, and the reason.
    unsupported: Option<(Tree, SyntaxError)>,
    broken_head: Option<String>,
    pragmas: Vec<(Span, String)>,
    rational: Option<Span>,
}

impl Clause {
    /// A clause that was made, not read.
    pub fn new(tree: Tree, double_quotes: DoubleQuotes, has_character_codes: bool) -> Clause {
        Clause { tree: Some(tree), double_quotes, has_character_codes, extras: None }
    }

    /// The term to run. There is none if the clause is left out, or is only the comments at the end
    /// of a file.
    pub fn term(&self) -> Option<Term<'_>> {
        self.tree.as_ref().map(Tree::root)
    }

    /// The term as it is written, also where dcgen cannot run it.
    pub fn written(&self) -> Option<Term<'_>> {
        self.term().or_else(|| Some(self.extras.as_ref()?.unsupported.as_ref()?.0.root()))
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

    /// The dict or quasi quotation for which it is left out, though its syntax is right.
    pub fn unsupported(&self) -> Option<&SyntaxError> {
        Some(&self.extras.as_ref()?.unsupported.as_ref()?.1)
    }

    /// Why it is left out, for either reason.
    pub fn loss(&self) -> Option<&SyntaxError> {
        self.error().or(self.unsupported())
    }

    /// The name that a clause that is left out starts with.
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

    /// Whether it is a rule with more than words in its body.
    pub(crate) fn has_calls(&self) -> bool {
        self.term().is_some_and(|term| {
            matches!(term.functor(), Some((":-" | "=>" | "-->", 2)))
                && term.arg(1).functor() != Some(("[|]", 2))
        })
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
    let (Scan { tokens, pragmas, reach, length, .. }, result) =
        read_or_recover(text, skipped, dialect);
    let (tree, unsupported, error) = match result {
        None => (None, None, None),
        Some(Ok(Parsed { tree, unsupported: None })) => (Some(tree), None, None),
        Some(Ok(Parsed { tree, unsupported: Some(reason) })) => (None, Some((tree, reason)), None),
        Some(Err(error)) => (None, None, Some(error)),
    };
    let is_left_out = error.is_some() || unsupported.is_some();
    let broken_head = is_left_out.then(|| first_name(text, &tokens)).flatten();
    let has_character_codes = tokens
        .spans
        .iter()
        .any(|span| ["0'", "`"].iter().any(|start| text[span.range()].starts_with(start)));
    let rational = std::iter::zip(&tokens.kinds, &tokens.spans)
        .find(|&(&kind, span)| kind == Token::Number && is_rational(&text[span.range()]))
        .map(|(_, &span)| span);
    let extras = (is_left_out || !pragmas.is_empty() || rational.is_some())
        .then(|| Box::new(Extras { error, unsupported, broken_head, pragmas, rational }));
    let clause = Clause { tree, double_quotes, has_character_codes, extras };
    Read { is_notable: clause.is_notable(), clause, length, reach }
}

fn first_name(text: &str, tokens: &Tokens) -> Option<String> {
    let written = |index: usize| &text[tokens.spans[index].range()];
    match tokens.kinds[..] {
        [Token::Name, Token::Name, Token::Name | Token::Functor, ..] if written(1) == ":" => {
            Some(written(2).trim_matches('\'').to_owned())
        }
        [Token::Name | Token::Functor, ..] => Some(written(0).trim_matches('\'').to_owned()),
        [Token::Variable, Token::Open, ..] => Some(written(0).to_lowercase()),
        _ => None,
    }
}

/// Reads up to the period, or else up to where the next clause seems to start. There is no result if
/// only comments are left.
fn read_or_recover(
    text: &str,
    from: usize,
    dialect: &Dialect,
) -> (Scan, Option<Result<Parsed, SyntaxError>>) {
    let mut found = scan(text, from);
    if found.period.is_none() && found.tokens.kinds.is_empty() {
        return (found, None);
    }
    let mut result = finish(text, &found, dialect);
    if result.is_err()
        && let Some(line_end) = recovery::break_in_quotes(text, &found.tokens)
    {
        let below = scan(text, line_end);
        found.reach = found.reach.max(below.reach);
        if finish(text, &below, dialect).is_ok() {
            found = Scan { reach: found.reach, ..scan(&text[..line_end], from) };
            result = finish(text, &found, dialect);
        }
    }
    let next = recovery::swallowed_clause(text, &found.tokens)
        .or_else(|| recovery::next_clause(text, &found.tokens, result.as_ref().err()?));
    if let Some(count) = next {
        found.truncate(count);
        result = finish(text, &found, dialect);
    }
    (found, Some(result))
}

struct Scan {
    tokens: Tokens,
    period: Option<Span>,
    pragmas: Vec<(Span, String)>,
    /// Where the clause ends.
    length: usize,
    reach: usize,
}

impl Scan {
    fn truncate(&mut self, count: usize) {
        let end = self.tokens.spans[count - 1].end;
        self.tokens.truncate(count);
        self.pragmas.retain(|(span, _)| span.start < end);
        self.period = None;
        self.length = end as usize;
    }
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
    let length = period.map_or(text.len(), |period| period.end as usize);
    Scan { tokens, period, pragmas, length, reach: lexer.extras.looked.max(length + 4) }
}

/// The dialect for a directive that is a declaration of Scryer Prolog.
fn for_declaration(text: &str, tokens: &Tokens, dialect: &Dialect) -> Option<Dialect> {
    let [neck, name] = tokens.spans.first_chunk()?.map(|span| &text[span.range()]);
    if neck != ":-" || !SCRYER_DECLARATIONS.contains(&name) || dialect.is_operator(name) {
        return None;
    }
    let mut extended = dialect.clone();
    extended.declare(dialect.uses("dynamic").prefix?.priority, "fx", name);
    Some(extended)
}

fn finish(text: &str, scan: &Scan, dialect: &Dialect) -> Result<Parsed, SyntaxError> {
    let &Scan { ref tokens, period, .. } = scan;
    let last = tokens.spans.last().copied().unwrap_or_default();
    let extended = for_declaration(text, tokens, dialect);
    let dialect = extended.as_ref().unwrap_or(dialect);
    let parsed =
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
        Some(_) => Ok(parsed),
        None => Err(SyntaxError::new(last, "the clause has no period at its end")
            .with_fix(Span::at(last.end), ".")),
    }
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
    let Parsed { tree, unsupported } = parse(text, &tokens, period.unwrap_or(end), dialect)?;
    let rest = period.map(|period| scan(text, period.end as usize));
    match rest.and_then(|rest| rest.tokens.spans.first().copied().or(rest.period)) {
        Some(span) => {
            Err(SyntaxError::new(span, "there is more after the period that ends the term"))
        }
        None => unsupported.map_or(Ok(tree), Err),
    }
}
