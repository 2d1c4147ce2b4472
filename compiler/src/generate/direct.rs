//! Reduces straight to text. Most forms have a few short sentences and need no unification, and
//! for them a forest costs more than it saves. On anything else this gives up.

use std::ops::Range;

use super::Engine;
use super::forest::Found;
use crate::grammar::Grammar;
use crate::invert::{CategoryId, Piece, Strings};
use crate::tables::{Input, SetId, Tables, functor};
use crate::term::{Symbol, Symbols, Value};

/// Text is copied in blocks of a fixed size, which need no call. What they copy too much is
/// overwritten later.
const BLOCK: usize = 16;
const MAX_TEXT: usize = 1 << 14;
const MAX_CHILDREN: usize = 8;
/// The most wordings of one constituent.
const MAX_WORDINGS: u32 = 64;

type Text = [u8; MAX_TEXT + BLOCK];

/// In the text. Each word has a space before it.
#[derive(Clone, Copy)]
struct Span {
    start: u16,
    length: u16,
}

/// The wordings of one category on one piece of form, each with a string for each goal.
#[derive(Clone, Copy)]
struct Said {
    category: CategoryId,
    /// In [`Direct::strings`].
    first: u32,
    end: u32,
    wordings: u32,
    width: u32,
}

#[derive(Clone, Default)]
pub(super) struct Direct {
    text: Option<Box<Text>>,
    length: usize,
    strings: Vec<Span>,
    said: Vec<Said>,
    has_given_up: bool,
}

impl Engine {
    #[inline]
    pub(super) fn spell_directly(
        &mut self,
        grammar: &Grammar,
        form: Value,
    ) -> Option<impl Iterator<Item = &[u8]> + use<'_>> {
        if grammar.characters || self.options.exact {
            return None;
        }
        self.store.caveats.clear();
        let direct = &mut self.direct;
        direct.text.get_or_insert_with(|| Box::new([0; _]));
        (direct.length, direct.has_given_up) = (0, false);
        direct.strings.clear();
        direct.said.clear();
        let found = self.walk::<true>(grammar, Tables::FIRST, Tables::START, Input::whole(form), 0);
        let Direct { text: Some(text), strings, said, has_given_up: false, .. } = &self.direct
        else {
            return None;
        };
        let root = said[found.start as usize..found.end as usize].first()?;
        let all = &strings[root.first as usize..root.end as usize];
        let bytes = |span: &Span| &text[span.start.into()..][..span.length.into()];
        let is_new = move |&(index, span): &(usize, &Span)| {
            !all[..index]
                .iter()
                .any(|other| other.length == span.length && bytes(other) == bytes(span))
        };
        let sentences = all.iter().enumerate().filter(is_new);
        (all.len() <= self.options.limits.sentences)
            .then(|| sentences.map(move |(_, span)| bytes(span).get(1..).unwrap_or_default()))
    }

    /// The counterpart of [`Engine::reduce`].
    #[inline(always)]
    pub(super) fn spell(
        &mut self,
        grammar: &Grammar,
        input: Input,
        arguments: usize,
        reductions: Range<u32>,
        yields: SetId,
    ) -> Found {
        let start = self.direct.said.len() as u32;
        if self.spell_all(grammar, input, arguments, reductions).is_none() {
            self.direct.has_given_up = true;
            return Found::NOTHING;
        }
        Found { categories: yields, start, end: self.direct.said.len() as u32 }
    }

    #[inline(always)]
    fn spell_all(
        &mut self,
        grammar: &Grammar,
        Input { form, piece }: Input,
        arguments: usize,
        reductions: Range<u32>,
    ) -> Option<()> {
        let (tables, direct, symbols) = (&self.tables, &mut self.direct, &self.store.symbols);
        let (arguments, since) = (&self.forest.arguments[arguments..], direct.said.len());
        let mut children = [Wheel::default(); MAX_CHILDREN];
        for index in reductions {
            let reduction = tables.reduction(index);
            let is_met = reduction.demand.is_none_or(|it| it.is_met(form, piece, &self.store.heap));
            (reduction.is_silent && is_met).then_some(())?;
            let expected = tables.children(&reduction);
            let children = children.get_mut(..expected.len())?;
            let mut wordings = 1u32;
            for (child, &(argument, category)) in children.iter_mut().zip(expected) {
                let found = arguments[argument as usize];
                let said = &direct.said[found.start as usize..found.end as usize];
                let said = said.iter().find(|said| said.category == category)?;
                *child =
                    Wheel { at: said.first, first: said.first, end: said.end, width: said.width };
                wordings = wordings.saturating_mul(said.wordings);
            }
            let words = &tables.inverted[reduction.rule].words;
            if direct.said[since..].last().is_none_or(|last| last.category != reduction.category) {
                let (first, width) = (direct.strings.len() as u32, words.ends.len() as u32);
                direct.said.push(Said {
                    category: reduction.category,
                    first,
                    end: first,
                    wordings: 0,
                    width,
                });
            }
            match reduction.entries {
                None => direct.say(words, Symbol::EMPTY, children, wordings, symbols)?,
                Some(class) => {
                    for entry in grammar.lexicon.with_key(functor(form)) {
                        if entry.class == class {
                            direct.say(words, entry.phrase, children, wordings, symbols)?;
                        }
                    }
                }
            }
        }
        Some(())
    }
}

/// The strings of a child, and the first of those of the wording in use.
#[derive(Clone, Copy, Default)]
struct Wheel {
    at: u32,
    first: u32,
    end: u32,
    width: u32,
}

impl Direct {
    /// Adds to the last constituent a wording for each choice among the wordings of the children.
    #[inline(always)]
    fn say(
        &mut self,
        words: &Strings,
        entry: Symbol,
        children: &mut [Wheel],
        wordings: u32,
        symbols: &Symbols,
    ) -> Option<()> {
        let (said, text) = (self.said.last_mut()?, self.text.as_deref_mut()?);
        said.wordings = said.wordings.checked_add(wordings).filter(|&all| all <= MAX_WORDINGS)?;
        let mut end = self.length;
        for _ in 0..wordings {
            let mut pieces = words.pieces.iter();
            let mut done = 0;
            for &last in &words.ends {
                let start = end;
                for &piece in pieces.by_ref().take((last - done) as usize) {
                    end = match piece {
                        Piece::Child { child, string } => repeat(
                            text,
                            end,
                            self.strings[(children[child as usize].at + string) as usize],
                        ),
                        Piece::Word(word) => write(text, end, symbols.spelling(word)?),
                        _ => write(text, end, symbols.spelling(entry)?),
                    }?;
                }
                done = last;
                self.strings.push(Span { start: start as u16, length: (end - start) as u16 });
            }
            for child in children.iter_mut().rev().take_while(|_| wordings > 1) {
                child.at += child.width;
                if child.at < child.end {
                    break;
                }
                child.at = child.first;
            }
        }
        (self.length, said.end) = (end, self.strings.len() as u32);
        Some(())
    }
}

/// Copies a part of the text to its end, and returns the new end.
#[inline(always)]
fn repeat(text: &mut Text, mut at: usize, span: Span) -> Option<usize> {
    let (mut from, end) = (usize::from(span.start), at + usize::from(span.length));
    (end < MAX_TEXT).then_some(())?;
    loop {
        let block: [u8; BLOCK] = *text[from % MAX_TEXT..].first_chunk()?;
        *text[at % MAX_TEXT..].first_chunk_mut()? = block;
        (from, at) = (from + BLOCK, at + BLOCK);
        if at >= end {
            return Some(end);
        }
    }
}

/// Writes the first bytes of a source at the end of the text, and returns the new end.
#[inline(always)]
fn write(text: &mut Text, at: usize, (source, length): (&[u8], usize)) -> Option<usize> {
    let end = Some(at + length).filter(|&end| end < MAX_TEXT)?;
    match source.first_chunk::<BLOCK>() {
        Some(block) if length <= BLOCK => *text[at % MAX_TEXT..].first_chunk_mut()? = *block,
        _ => text[at..end].copy_from_slice(&source[..length]),
    }
    Some(end)
}
