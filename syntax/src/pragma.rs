//! The `%@` comments. They are read with the operators of the whole program, since people write
//! examples above their `op/3` directives.

use std::str::FromStr;

use crate::clause::read_term_from;
use crate::lexer::{Token, tokens};
use crate::slips::NO_OPERATOR;
use crate::{Dialect, Shape, Span, SyntaxError, Tree};

pub const PRAGMA_WORDS: [&str; 12] = [
    "start",
    "flow",
    "example",
    "reject",
    "allow",
    "allow-file",
    "direction",
    "terminals",
    "unordered",
    "inverse",
    "weight",
    "like",
];

/// All its spans count from the `%`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pragma {
    pub span: Span,
    pub kind: PragmaKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PragmaKind {
    Start(Tree),
    Flow(Flow),
    Example(Example),
    Reject(Example),
    Allow(Vec<(String, Span)>),
    AllowFile(Vec<(String, Span)>),
    Direction(Direction),
    Terminals(Terminals),
    /// `[]` and terms `Name/2`, joined by commas.
    Unordered(Tree),
    /// A clause `HEAD :- GOAL`.
    Inverse(Tree),
    Weight(Weight),
    /// The name of a file of samples, relative to the file that it stands in.
    Like(String, Span),
    Unknown {
        word: String,
        span: Span,
    },
    Malformed(SyntaxError),
}

/// A positive, finite number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weight(pub f64);

impl Eq for Weight {}

/// The direction in which Prolog's run gives a grammar its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Parse,
    Generate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Terminals {
    Words,
    /// Atoms that are printed with nothing between them.
    Pieces,
    Chars,
    Codes,
    /// Codes up to 255, which are read and written raw.
    Bytes,
    /// A tokeniser's, written and read as Prolog terms.
    Terms,
}

impl Direction {
    pub const ALL: [Self; 2] = [Self::Parse, Self::Generate];

    pub fn name(self) -> &'static str {
        match self {
            Self::Parse => "parse",
            Self::Generate => "generate",
        }
    }
}

impl Terminals {
    pub const ALL: [Self; 6] =
        [Self::Words, Self::Pieces, Self::Chars, Self::Codes, Self::Bytes, Self::Terms];

    pub fn name(self) -> &'static str {
        match self {
            Self::Words => "words",
            Self::Pieces => "pieces",
            Self::Chars => "chars",
            Self::Codes => "codes",
            Self::Bytes => "bytes",
            Self::Terms => "terms",
        }
    }
}

/// The error names the values that there are.
impl FromStr for Direction {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        choose(text, &Self::ALL, Self::name)
    }
}

/// The error names the values that there are.
impl FromStr for Terminals {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        choose(text, &Self::ALL, Self::name)
    }
}

fn choose<T: Copy>(text: &str, all: &[T], name: fn(T) -> &'static str) -> Result<T, String> {
    all.iter().copied().find(|&value| name(value) == text).ok_or_else(|| {
        let mut names: Vec<String> = all.iter().map(|&it| format!("`{}`", name(it))).collect();
        let last = names.pop().unwrap_or_default();
        format!("write {} or {last}", names.join(", "))
    })
}

/// It has a sentence, a form, or both.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    pub sentence: Option<(String, Span)>,
    pub form: Option<Tree>,
}

/// `none` has no sources and no target.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flow {
    pub sources: Vec<DaughterRef>,
    /// Whether the sources end in `...`.
    pub passes_on: bool,
    pub target: Option<DaughterRef>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DaughterRef {
    pub name: String,
    /// The 2 of `np#2`.
    pub occurrence: Option<usize>,
    pub span: Span,
}

pub(crate) fn parse(comment: &str, dialect: &Dialect) -> Pragma {
    let comment = comment.trim_end();
    let end = comment[2..]
        .find(|next: char| !next.is_alphanumeric() && next != '-' && next != '_')
        .map_or(comment.len(), |end| end + 2);
    let kind = match &comment[2..end] {
        "start" => read_term_from(comment, end, dialect).map(PragmaKind::Start),
        "flow" => flow(comment, end).map(PragmaKind::Flow),
        "example" => example(comment, end, dialect).map(PragmaKind::Example),
        "reject" => example(comment, end, dialect).map(PragmaKind::Reject),
        "allow" => Ok(PragmaKind::Allow(codes(comment, end))),
        "allow-file" => Ok(PragmaKind::AllowFile(codes(comment, end))),
        "direction" => setting(comment, end, "direction").map(PragmaKind::Direction),
        "terminals" => setting(comment, end, "kind of terminals").map(PragmaKind::Terminals),
        "unordered" => unordered(comment, end, dialect).map(PragmaKind::Unordered),
        "inverse" => inverse(comment, end, dialect).map(PragmaKind::Inverse),
        "weight" => weight(comment, end).map(PragmaKind::Weight),
        "like" => like(comment, end),
        word => Ok(PragmaKind::Unknown { word: word.to_owned(), span: (2..end).into() }),
    };
    Pragma { span: (0..comment.len()).into(), kind: kind.unwrap_or_else(PragmaKind::Malformed) }
}

fn setting<T: FromStr<Err = String>>(
    comment: &str,
    from: usize,
    what: &str,
) -> Result<T, SyntaxError> {
    let found = parts(comment, from..end_of_text(comment, from), |_| false);
    let (text, span) = found.first().copied().unwrap_or(("", (0..from).into()));
    text.trim_end_matches('.').parse().map_err(|help: String| {
        let message = match text {
            "" => format!("the {what} is missing"),
            _ => format!("`{text}` is no {what}"),
        };
        SyntaxError::new(span, message).with_help(help)
    })
}

fn weight(comment: &str, from: usize) -> Result<Weight, SyntaxError> {
    const HELP: &str = "write a positive number, as in `%@weight 3` or `%@weight 0.25`";
    let found = parts(comment, from..end_of_text(comment, from), |_| false);
    let Some(&(text, span)) = found.first() else {
        return Err(SyntaxError::new((0..from).into(), "the weight is missing").with_help(HELP));
    };
    match text.strip_suffix('.').unwrap_or(text).parse::<f64>() {
        Ok(number) if number > 0.0 && number.is_finite() => Ok(Weight(number)),
        _ => Err(SyntaxError::new(span, format!("`{text}` is no weight")).with_help(HELP)),
    }
}

/// The name may stand bare or in quotes.
fn like(comment: &str, from: usize) -> Result<PragmaKind, SyntaxError> {
    if comment[from..].trim_start().starts_with(['"', '\''])
        && let Some((_, span)) = tokens(&comment[from..]).next()
    {
        let span = span.shifted(from as u32);
        let quoted = &comment[span.range()];
        if quoted.len() < 2 || quoted.as_bytes().first() != quoted.as_bytes().last() {
            return Err(SyntaxError::new(span, "the name of the file lacks its closing quote"));
        }
        let name = crate::literal::unquote(quoted).map_err(|it| SyntaxError::new(span, it))?;
        return Ok(PragmaKind::Like(name.into_owned(), span));
    }
    match parts(comment, from..end_of_text(comment, from), |_| false).first() {
        Some(&(name, span)) => Ok(PragmaKind::Like(name.to_owned(), span)),
        None => Err(SyntaxError::new((0..from).into(), "the file of samples is missing")
            .with_help("write it as in `%@like samples.txt`")),
    }
}

fn unordered(comment: &str, from: usize, dialect: &Dialect) -> Result<Tree, SyntaxError> {
    const HELP: &str = "write it as in `%@unordered [], and/2`";
    let tree = read_term_from(comment, from, dialect)
        .map_err(|error| if error.help.is_some() { error } else { error.with_help(HELP) })?;
    let mut pending = vec![tree.root()];
    while let Some(item) = pending.pop() {
        match item.shape() {
            Shape::Nil => {}
            Shape::Compound(",", 2) => pending.extend([item.arg(1), item.arg(0)]),
            Shape::Compound("/", 2)
                if matches!(
                    (item.arg(0).shape(), item.arg(1).shape()),
                    (Shape::Atom(_), Shape::Int(2))
                ) => {}
            _ => {
                let message = "this is neither `[]` nor a functor of two arguments";
                return Err(SyntaxError::new(item.span(), message).with_help(HELP));
            }
        }
    }
    Ok(tree)
}

fn inverse(comment: &str, from: usize, dialect: &Dialect) -> Result<Tree, SyntaxError> {
    const HELP: &str = "write it as in `%@inverse decode(Text, Value) :- encode(Value, Text)`";
    let tree = read_term_from(comment, from, dialect)
        .map_err(|error| if error.help.is_some() { error } else { error.with_help(HELP) })?;
    let clause = tree.root();
    if clause.functor() != Some((":-", 2)) {
        return Err(SyntaxError::new(clause.span(), "this is no `HEAD :- GOAL`").with_help(HELP));
    }
    let head = clause.arg(0);
    if !matches!(head.shape(), Shape::Compound(..)) {
        return Err(SyntaxError::new(head.span(), "this is no goal with arguments").with_help(HELP));
    }
    Ok(tree)
}

fn example(comment: &str, from: usize, dialect: &Dialect) -> Result<Example, SyntaxError> {
    let read_form = |from| {
        read_term_from(comment, from, dialect).map_err(|error| match error.message == NO_OPERATOR {
            true => SyntaxError::new(error.span, "this fits neither the sentence nor the form")
                .with_help(
                    "the sentence comes first, in double quotes: `\"Ann sleeps\" sleep(ann)`",
                ),
            false => error,
        })
    };
    let mut rest =
        tokens(&comment[from..]).filter(|(token, _)| !matches!(token, Token::Comment | Token::End));
    let Some((Token::String, span)) = rest.next() else {
        return Ok(Example { sentence: None, form: Some(read_form(from)?) });
    };
    let span = span.shifted(from as u32);
    let sentence = crate::literal::unquote(&comment[span.range()])
        .map_err(|message| SyntaxError::new(span, message))?;
    let form = rest.next().map(|_| read_form(span.end as usize)).transpose()?;
    Ok(Example { sentence: Some((sentence.into_owned(), span)), form })
}

/// The parts of `comment[range]` between separators, trimmed, with their spans.
fn parts(
    comment: &str,
    range: std::ops::Range<usize>,
    is_separator: fn(char) -> bool,
) -> Vec<(&str, Span)> {
    let place = |part: &str| part.as_ptr() as usize - comment.as_ptr() as usize;
    let parts = comment[range].split(is_separator).map(str::trim).filter(|part| !part.is_empty());
    parts.map(|part| (part, (place(part)..place(part) + part.len()).into())).collect()
}

/// Where the pragma's own text ends and a remark may begin.
fn end_of_text(comment: &str, from: usize) -> usize {
    comment[from..].find('%').map_or(comment.len(), |end| from + end)
}

fn codes(comment: &str, from: usize) -> Vec<(String, Span)> {
    let codes = parts(comment, from..end_of_text(comment, from), |next| {
        next == ',' || next == '.' || next.is_whitespace()
    });
    codes.into_iter().map(|(code, span)| (code.to_owned(), span)).collect()
}

fn flow(comment: &str, from: usize) -> Result<Flow, SyntaxError> {
    let end = end_of_text(comment, from);
    let malformed = |span| {
        SyntaxError::new(span, "this is no argument flow")
            .with_help("write it as in `%@flow np, ... -> vt` or `%@flow none`")
    };
    let whole = || malformed((0..comment.len()).into());
    if comment[from..end].trim().trim_end_matches('.') == "none" {
        return Ok(Flow::default());
    }
    let arrow = from + comment[from..end].find("->").ok_or_else(whole)?;
    let daughter = |(text, span): (&str, Span)| {
        let (name, number) =
            text.split_once('#').map_or((text, None), |(name, number)| (name, Some(number)));
        let occurrence =
            number.map(|number| number.trim().parse().map_err(|_| malformed(span))).transpose()?;
        let is_name =
            name.starts_with('\'') || name.trim().chars().all(crate::lexer::continues_name);
        let name = name.trim().trim_matches('\'').to_owned();
        if is_name { Ok(DaughterRef { name, occurrence, span }) } else { Err(malformed(span)) }
    };
    let mut sources = parts(comment, from..arrow, |next| next == ',');
    let passes_on = sources.pop_if(|(text, _)| matches!(*text, "..." | "…")).is_some();
    let [target] = parts(comment, arrow + 2..end, |next| next == ',' || next == '.')[..] else {
        return Err(whole());
    };
    Ok(Flow {
        sources: sources.into_iter().map(daughter).collect::<Result<_, _>>()?,
        passes_on,
        target: Some(daughter(target)?),
    })
}
