//! What is at the cursor.

use crate::grammar::RuleId;
use dcgen_syntax::{PragmaKind, Span, Token, tokens};

use super::FileContext;

/// An `%@example` or `%@reject` line, with its parts as they are written.
pub struct ExampleLine<'a> {
    pub line: Span,
    pub is_wanted: bool,
    pub form: Option<&'a str>,
    pub sentence: Option<&'a str>,
}

impl<'a> FileContext<'a> {
    pub fn examples(&self) -> impl Iterator<Item = ExampleLine<'a>> {
        self.grammar().program.pragmas().filter(|(file, ..)| *file == self.file).filter_map(
            |(_, offset, pragma)| {
                let (PragmaKind::Example(example) | PragmaKind::Reject(example)) = &pragma.kind
                else {
                    return None;
                };
                let line = pragma.span.shifted(offset);
                let after_word = offset
                    + self.text()[line.range()]
                        .find(|it: char| !it.is_alphabetic() && it != '%' && it != '@')?
                        as u32;
                let start =
                    example.sentence.as_ref().map_or(after_word, |(_, span)| offset + span.end);
                Some(ExampleLine {
                    line,
                    is_wanted: matches!(pragma.kind, PragmaKind::Example(_)),
                    form: example
                        .form
                        .as_ref()
                        .map(|_| self.text()[start as usize..line.end as usize].trim()),
                    sentence: example.sentence.as_ref().map(|(sentence, _)| sentence.as_str()),
                })
            },
        )
    }

    pub fn example_at(&self, offset: u32) -> Option<ExampleLine<'a>> {
        self.examples().find(|example| example.line.touches(offset))
    }
}

/// The alternatives of the clause that the cursor is in. The comments before it do not count.
pub fn rules_at(context: &FileContext<'_>, offset: u32) -> Vec<RuleId> {
    let grammar = context.grammar();
    let is_around = |rules: &Vec<RuleId>| {
        rules
            .first()
            .and_then(|&rule| grammar.location(rule))
            .is_some_and(|it| (it.span.start..=it.span.end + 1).contains(&offset))
    };
    [offset, offset.saturating_sub(1)]
        .into_iter()
        .map(|at| grammar.rules_at(context.file, at))
        .find(is_around)
        .unwrap_or_default()
}

/// A bracket that is open at the end of a text.
pub struct Open<'a> {
    pub bracket: Token,
    pub functor: Option<&'a str>,
    /// The commas so far.
    pub argument: usize,
}

/// The open brackets of a text, which may be half written, outermost first.
pub fn open_brackets(text: &str) -> Vec<Open<'_>> {
    let (mut open, mut previous) = (Vec::<Open<'_>>::new(), None);
    for (token, span) in tokens(text) {
        match token {
            Token::Open | Token::OpenList | Token::OpenCurly => {
                let name = previous.filter(|&(kind, name): &(Token, Span)| {
                    matches!(kind, Token::Name | Token::QuotedName) && name.end == span.start
                });
                let functor = name
                    .filter(|_| token == Token::Open)
                    .map(|(_, name)| text[name.range()].trim_matches('\''));
                open.push(Open { bracket: token, functor, argument: 0 });
            }
            Token::Close | Token::CloseList | Token::CloseCurly => drop(open.pop()),
            Token::Comma => open.last_mut().into_iter().for_each(|open| open.argument += 1),
            Token::End => open.clear(),
            _ => {}
        }
        previous = Some((token, span));
    }
    open
}

/// The text of the current clause up to the cursor.
pub fn clause_before<'a>(context: &FileContext<'a>, offset: u32) -> &'a str {
    let clause =
        context.grammar().program.document(context.file).clause_at(offset.saturating_sub(1));
    &context.text()[clause.map_or(0, |(start, ..)| start) as usize..offset as usize]
}
