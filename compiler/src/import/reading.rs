//! What the readers of rules, features and formulas share.

use std::ops::Range;

use chumsky::error::{RichPattern, RichReason};
use chumsky::prelude::*;
use chumsky::primitive::map_ctx;

use dcgen_prolog::common::text::alternatives;

/// NLTK itself stops at this depth in a formula, and at half of it among features.
const MAX_NESTING: usize = 200;

/// The context is the depth of nesting.
type Extra<'a> = extra::Full<Rich<'a, char>, (), usize>;

pub type Reader<'a, T> = Boxed<'a, 'a, &'a str, T, Extra<'a>>;

pub fn space<'a>() -> Reader<'a, ()> {
    any().filter(|it: &char| it.is_whitespace()).repeated().boxed()
}

/// Some punctuation, and the space after it.
pub fn sign<'a>(text: &'static str) -> Reader<'a, ()> {
    just(text).labelled(format!("`{text}`")).ignore_then(space()).boxed()
}

/// Counts a level of nesting.
pub fn nested<'a, T: 'a>(inner: Reader<'a, T>) -> Reader<'a, T> {
    let guard =
        empty::<_, Extra<'a>>().try_map_with(|(), extra| match *extra.ctx() < MAX_NESTING {
            true => Ok(()),
            false => {
                Err(Rich::custom(extra.span(), format!("this nests more than {MAX_NESTING} deep")))
            }
        });
    guard.ignore_then(map_ctx(|depth: &usize| depth + 1, inner)).boxed()
}

/// Letters, digits, `_` and some more characters, up to an arrow.
pub fn name<'a>(more: &'static str) -> Reader<'a, &'a str> {
    let letter = any().filter(move |&it| unicode_ident::is_xid_continue(it) || more.contains(it));
    letter.and_is(just("->").not()).repeated().at_least(1).to_slice().boxed()
}

/// The place of an error in the text that was read, and its message. `end` names what ends the text.
pub fn describe(text: &str, error: &Rich<'_, char>, end: &str) -> (Range<usize>, String) {
    let Range { start, end: stop } = error.span().into_range();
    let RichReason::ExpectedFound { expected, .. } = error.reason() else {
        return (start..start + text[start..stop].trim_end().len(), error.reason().to_string());
    };
    let mut labels = Vec::from_iter(expected.iter().filter_map(|pattern| match pattern {
        RichPattern::Label(label) => Some(label.to_string()),
        _ => None,
    }));
    labels.sort();
    labels.dedup();
    let place = start..text.ceil_char_boundary(start + 1);
    let found =
        if place.is_empty() { end.to_owned() } else { format!("`{}`", &text[place.clone()]) };
    match labels.is_empty() {
        true => (place, format!("{found} cannot stand here")),
        false => (place, format!("expected {}, found {found}", alternatives(labels))),
    }
}
