//! Tokens to a term. chumsky reads the brackets and what they hold, and hands each row of operands
//! and names to [`crate::operators`], since its own operator parser knows nothing of Prolog's clashes.

use std::borrow::Cow;
use std::cell::RefCell;

use chumsky::prelude::*;
use rustc_hash::FxHashMap;

use crate::builder::{Arena, Piece};
use crate::lexer::{PASTED, Token};
use crate::literal::unquote;
use crate::operators::{Element, Name, resolve};
use crate::{Dialect, DoubleQuotes, Shape, Span, SyntaxError, Tree, dicts};

/// The tokens of one term, without comments and without the period.
#[derive(Default)]
pub(crate) struct Tokens {
    pub kinds: Vec<Token>,
    pub spans: Vec<Span>,
}

impl Tokens {
    pub fn push(&mut self, token: Token, span: Span) {
        // `{}` and `[]` can be functors too.
        if let (
            Token::Open,
            [.., Token::OpenCurly, Token::CloseCurly] | [.., Token::OpenList, Token::CloseList],
            &[.., open, close],
        ) = (token, &self.kinds[..], &self.spans[..])
            && open.end == close.start
            && close.end == span.start
        {
            self.truncate(self.kinds.len() - 2);
            self.push(Token::Name, open.cover(close));
        }
        if let (Token::Open, Some(last @ (Token::Name | Token::QuotedName))) =
            (token, self.kinds.last_mut())
            && self.spans.last().is_some_and(|last| last.end == span.start)
        {
            *last = Token::Functor;
        }
        self.kinds.push(token);
        self.spans.push(span);
    }

    pub fn truncate(&mut self, count: usize) {
        self.kinds.truncate(count);
        self.spans.truncate(count);
    }
}

/// What the parser's actions share.
struct Context<'a> {
    text: &'a str,
    spans: &'a [Span],
    dialect: &'a Dialect,
    arena: RefCell<Arena>,
    variables: RefCell<(FxHashMap<&'a str, u32>, u32)>,
    errors: RefCell<Vec<SyntaxError>>,
}

pub(crate) struct Parsed {
    pub tree: Tree,
    /// The first thing in it that is good SWI-Prolog, but that dcgen cannot run.
    pub unsupported: Option<SyntaxError>,
}

/// `end` is where the term stops: at its period, or where the text does.
pub(crate) fn parse(
    text: &str,
    tokens: &Tokens,
    end: Span,
    dialect: &Dialect,
) -> Result<Parsed, SyntaxError> {
    check_tokens(text, tokens, dialect)?;
    let mut kinds = tokens.kinds.clone();
    if dialect.flags.var_prefix {
        capitals_as_names(text, &mut kinds, &tokens.spans);
    }
    dicts::mark(text, &mut kinds, &tokens.spans, dialect);
    unmark_infix_functors(text, &mut kinds, &tokens.spans, dialect);
    let (arena, variables, errors) = Default::default();
    let context = Context { text, spans: &tokens.spans, dialect, arena, variables, errors };
    let (root, failures) = term(&context).parse(&kinds).into_output_errors();
    let unexpected =
        failures.first().map(|failure| unexpected(text, tokens, failure.span().start, end));
    // A row stops short of brackets that cannot be read, and then seems to lack its last term.
    let is_cut_short = |error: &SyntaxError| {
        let next = tokens.spans.partition_point(|it| it.start < error.span.end);
        let opens = |&it: &Token| it == Token::Functor || closer(it).is_some();
        error.message.starts_with("a term must follow") && tokens.kinds.get(next).is_some_and(opens)
    };
    let errors =
        context.errors.take().into_iter().filter(|it| failures.is_empty() || !is_cut_short(it));
    let first = errors.chain(unexpected).min_by_key(|error| error.span.start);
    match (
        first.map(|error| crate::slips::explain(text, &tokens.kinds, &tokens.spans, error)),
        root,
    ) {
        (None, Some(root)) => Ok(Parsed {
            tree: context.arena.take().finish(root),
            unsupported: dicts::first(&kinds, &tokens.spans),
        }),
        (error, _) => Err(error.unwrap_or_else(|| SyntaxError::new(end, "a term is missing"))),
    }
}

/// After a term, a name before `(` is an infix operator and no functor, as in `X =(a, b ; c)`.
fn unmark_infix_functors(text: &str, kinds: &mut [Token], spans: &[Span], dialect: &Dialect) {
    let (mut is_after_term, mut is_after_prefix) = (false, false);
    for (kind, span) in kinds.iter_mut().zip(spans) {
        if *kind == Token::Functor && is_after_term {
            *kind = Token::Name;
        }
        let uses = if *kind == Token::Name {
            dialect.uses(&text[span.range()])
        } else {
            Default::default()
        };
        // A prefix operator before an infix one is an atom, as in `X = - ; f(X)`.
        let follows_atom =
            std::mem::replace(&mut is_after_prefix, !is_after_term && uses.prefix.is_some())
                && uses.prefix.is_none();
        is_after_term = match *kind {
            Token::Name if is_after_term || follows_atom => uses.infix.is_none(),
            Token::Name => uses.prefix.is_none(),
            Token::Functor | Token::Comma | Token::Bar | Token::Dot => false,
            other => closer(other).is_none(),
        };
    }
}

fn term<'a>(context: &'a Context<'a>) -> impl Parser<'a, &'a [Token], Piece, extra::Err<Cheap>> {
    let token = |token| just(token).to_span().map(|place: SimpleSpan| context.spans[place.start]);
    let name = move |kind| token(kind).map(|span| context.name(span));
    let (comma, bar) = (name(Token::Comma).map(Element::Name), name(Token::Bar).map(Element::Name));
    let row = move |element: Boxed<'a, 'a, _, Element<'a>, _>| {
        element.repeated().at_least(1).collect().map(|elements| context.resolve(elements))
    };
    let element = recursive(move |element| {
        let whole = row(choice((element.clone(), comma, bar)).boxed());
        let arguments =
            row(element.clone().or(bar).boxed()).separated_by(just(Token::Comma)).collect();
        let item = row(element.boxed());
        let items = item.clone().separated_by(just(Token::Comma)).at_least(1).collect::<Vec<_>>();
        let list = items.then(just(Token::Bar).ignore_then(item).or_not());
        let dict = group((
            token(Token::Tag),
            token(Token::OpenCurly),
            whole.clone().or_not(),
            token(Token::CloseCurly),
        ));
        let single = choice((
            dict.map(|(tag, open, pairs, close)| context.dict(tag, pairs, open, close)),
            token(Token::QuasiQuotation).map(|span| context.quasi_quotation(span)),
            group((name(Token::Functor), just(Token::Open), arguments, token(Token::Close))).map(
                |(name, _, args, close): (_, _, _, Span)| Element::Call {
                    name,
                    args,
                    end: close.end,
                },
            ),
            name(Token::Name).or(name(Token::QuotedName)).map(Element::Name),
            token(Token::Variable).map(|span| context.variable(span)),
            token(Token::Number).map(|span| Element::Number(&context.text[span.range()], span)),
            token(Token::String).or(token(Token::BackQuoted)).map(|span| context.quoted(span)),
            group((token(Token::Open), whole.clone(), token(Token::Close))).map(
                |(open, mut inner, close): (Span, Piece, _)| {
                    inner.extent = open.cover(close);
                    Element::Term(inner)
                },
            ),
            group((token(Token::OpenList), list.or_not(), token(Token::CloseList)))
                .map(|(open, inner, close): (Span, _, _)| context.list(inner, open.cover(close))),
            group((token(Token::OpenCurly), whole.or_not(), token(Token::CloseCurly)))
                .map(|(open, inner, close): (Span, _, _)| context.curly(inner, open, close)),
        ))
        .boxed();
        let keys = token(Token::Dot).then(single.clone()).repeated();
        single.foldl(keys, |dict, (dot, key)| context.access(dict, dot, key))
    });
    row(choice((element, comma, bar)).boxed())
}

impl<'a> Context<'a> {
    fn resolve(&self, elements: Vec<Element<'a>>) -> Piece {
        let mut arena = self.arena.borrow_mut();
        resolve(elements, &mut arena, self.dialect).unwrap_or_else(|error| {
            let stand_in = arena.leaf(Shape::Nil, error.span);
            self.errors.borrow_mut().push(error);
            stand_in
        })
    }

    fn unquote(&self, span: Span) -> Cow<'a, str> {
        let token = &self.text[span.range()];
        if !self.dialect.flags.character_escapes {
            let quote = &token[..1];
            return token[1..token.len() - 1].replace(&quote.repeat(2), quote).into();
        }
        unquote(token).unwrap_or_else(|message| {
            self.errors.borrow_mut().push(SyntaxError::new(span, message));
            Cow::Borrowed("")
        })
    }

    fn name(&self, span: Span) -> Name<'a> {
        let written = &self.text[span.range()];
        let is_quoted = written.starts_with('\'');
        Name { text: if is_quoted { self.unquote(span) } else { written.into() }, span, is_quoted }
    }

    fn variable(&self, span: Span) -> Element<'a> {
        let (name, (indices, count)) =
            (&self.text[span.range()], &mut *self.variables.borrow_mut());
        let index = if name == "_" { *count } else { *indices.entry(name).or_insert(*count) };
        *count += u32::from(index == *count);
        Element::Term(self.arena.borrow_mut().leaf(Shape::Var { index, name }, span))
    }

    fn quoted(&self, span: Span) -> Element<'a> {
        let (text, mut arena) = (self.unquote(span), self.arena.borrow_mut());
        if self.text[span.range()].starts_with('"') {
            return Element::Term(arena.leaf(Shape::Str(&text), span));
        }
        let meaning = self.dialect.flags.back_quotes;
        if meaning == DoubleQuotes::String {
            return Element::Term(arena.leaf(Shape::Str(&text), span));
        }
        let item = |character: char| match meaning {
            DoubleQuotes::Chars => arena.leaf(Shape::Atom(&character.to_string()), span),
            _ => arena.leaf(Shape::Int(u32::from(character).into()), span),
        };
        let codes: Vec<Piece> = text.chars().map(item).collect();
        let nil = arena.leaf(Shape::Nil, span);
        Element::Term(arena.list(&codes, nil, span))
    }

    fn list(&self, inner: Option<(Vec<Piece>, Option<Piece>)>, span: Span) -> Element<'a> {
        let (mut arena, (items, tail)) = (self.arena.borrow_mut(), inner.unwrap_or_default());
        let nil_span = if items.is_empty() { span } else { Span::at(span.end - 1) };
        let tail = tail.unwrap_or_else(|| arena.leaf(Shape::Nil, nil_span));
        Element::Term(arena.list(&items, tail, span))
    }

    fn dict(&self, tag: Span, pairs: Option<Piece>, open: Span, close: Span) -> Element<'a> {
        let is_variable = |first: char| first == '_' || first.is_uppercase();
        let element = if self.text[tag.range()].starts_with(is_variable) {
            self.variable(tag)
        } else {
            Element::Name(self.name(tag))
        };
        let args = Vec::from_iter([self.resolve(vec![element])].into_iter().chain(pairs));
        Element::Term(self.arena.borrow_mut().compound("{}", open, &args, tag.cover(close)))
    }

    fn access(&self, dict: Element<'a>, dot: Span, key: Element<'a>) -> Element<'a> {
        let operands = [dict, key].map(|element| self.resolve(vec![element]));
        Element::Term(self.arena.borrow_mut().operation(".", dot, &operands))
    }

    fn quasi_quotation(&self, span: Span) -> Element<'a> {
        Element::Term(self.arena.borrow_mut().leaf(Shape::Str(&self.text[span.range()]), span))
    }

    fn curly(&self, inner: Option<Piece>, open: Span, close: Span) -> Element<'a> {
        let mut arena = self.arena.borrow_mut();
        Element::Term(match inner {
            Some(inner) => arena.compound("{}", open, &[inner], open.cover(close)),
            None => arena.leaf(Shape::Atom("{}"), open.cover(close)),
        })
    }
}

fn closer(token: Token) -> Option<&'static str> {
    match token {
        Token::Open => Some(")"),
        Token::OpenList => Some("]"),
        Token::OpenCurly => Some("}"),
        _ => None,
    }
}

fn is_closer(token: Token) -> bool {
    matches!(token, Token::Close | Token::CloseList | Token::CloseCurly)
}

/// Finds what is wrong whatever stands around it.
fn check_tokens(text: &str, tokens: &Tokens, dialect: &Dialect) -> Result<(), SyntaxError> {
    let mut depth = 0;
    for (&token, &span) in tokens.kinds.iter().zip(&tokens.spans) {
        depth =
            (depth + usize::from(closer(token).is_some())).saturating_sub(is_closer(token).into());
        let first = text[span.range()].chars().next().unwrap_or_default();
        return Err(match token {
            Token::Stray => stray(first, span),
            Token::UnclosedQuote
                if first == '\'' && text[..span.start as usize].ends_with(char::is_alphabetic) =>
            {
                SyntaxError::new(span, "the quote `'` is never closed")
                    .with_help("a word with an apostrophe goes in quotes, as in `'don\\'t'`")
            }
            Token::UnclosedQuote if first == '{' => {
                SyntaxError::new(span, "this quasi quotation is never closed")
                    .with_help("it is written `{|Syntax||Text|}`")
            }
            Token::UnclosedQuote => {
                SyntaxError::new(span, format!("the quote `{first}` is never closed"))
                    .with_help("inside quotes, write that character twice or after a backslash")
            }
            Token::UnclosedComment => {
                SyntaxError::new(Span::new(span.start, span.start + 2), "this comment has no `*/`")
            }
            _ if depth > dialect.max_nesting => {
                let message =
                    format!("brackets nest deeper than the limit of {}", dialect.max_nesting);
                SyntaxError { is_limit: true, ..SyntaxError::new(span, message) }
            }
            _ => continue,
        });
    }
    Ok(())
}

fn stray(character: char, span: Span) -> SyntaxError {
    let code = u32::from(character);
    let Some(&(_, name, stand_in)) = PASTED.iter().find(|pasted| pasted.0 == character) else {
        return SyntaxError::new(
            span,
            format!("the character U+{code:04X} can only stand inside quotes"),
        );
    };
    let help = match stand_in {
        "" => "remove it".to_owned(),
        _ => format!("write `{stand_in}`"),
    };
    SyntaxError::new(
        span,
        format!("this is the character U+{code:04X} ({name}), as in text pasted from a document"),
    )
    .with_help(help)
    .with_fix(span, stand_in)
}

/// The error for the token at which the parser gave up.
fn unexpected(text: &str, tokens: &Tokens, index: usize, end: Span) -> SyntaxError {
    let mut open = Vec::new();
    for (&token, &span) in tokens.kinds.iter().zip(&tokens.spans).take(index) {
        open.extend(closer(token).map(|closer| (closer, span)));
        open.pop_if(|_| is_closer(token));
    }
    let previous =
        index.checked_sub(1).map(|previous| (tokens.kinds[previous], tokens.spans[previous]));
    let span = tokens.spans.get(index).copied().unwrap_or(end);
    let found = &text[span.range()];
    match (open.last(), previous) {
        (_, None) if index >= tokens.kinds.len() => SyntaxError::new(span, "a term is missing"),
        (_, Some((Token::Comma | Token::Bar, _))) => {
            SyntaxError::new(span, "a term is missing here")
        }
        (Some(&(closer, opener)), Some((_, last)))
            if index >= tokens.kinds.len() || is_closer(tokens.kinds[index]) && found != closer =>
        {
            // A `0'` at the end of a line takes the line break, and the mark belongs before that.
            let shown = text[last.range()].trim_end_matches(['\n', '\r']);
            let line_end = last.start + shown.len() as u32;
            let span = if line_end < last.end { Span::new(line_end, line_end) } else { span };
            let error = SyntaxError::new(
                span,
                format!("`{}` is not closed: expected `{closer}`", &text[opener.range()]),
            );
            // Where the bracket belongs is only clear if no rule arrow lies inside it.
            let inside = &text[opener.end as usize..last.end as usize];
            if inside.contains("-->") || inside.contains(":-") {
                error
            } else {
                error.with_fix(Span::at(last.end), closer)
            }
        }
        (None, _) if tokens.kinds.get(index).is_some_and(|&token| is_closer(token)) => {
            SyntaxError::new(span, format!("this `{found}` closes nothing")).with_fix(span, "")
        }
        _ => SyntaxError::new(span, format!("expected a term, found `{found}`")),
    }
}

/// Under the flag `var_prefix`, `Ann` is an atom.
fn capitals_as_names(text: &str, kinds: &mut [Token], spans: &[Span]) {
    for (kind, span) in std::iter::zip(kinds, spans) {
        if *kind == Token::Variable && !text[span.range()].starts_with('_') {
            let has_arguments = text[span.end as usize..].starts_with('(');
            *kind = if has_arguments { Token::Functor } else { Token::Name };
        }
    }
}
