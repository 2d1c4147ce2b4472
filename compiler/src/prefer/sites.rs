//! The places in a parsed text at which its layout can vary.
//!
//! A *gap* is a phrase of white space, or of nothing, whose category is white space somewhere in the
//! samples and adds nothing to the form. Gaps that touch are one *site*.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::features::{ClauseId, by_clauses};
use crate::derivation::Branch;
use crate::grammar::{Grammar, Predicate};
use crate::parse::Parser;
use dcgen_prolog::term::Symbols;

/// A daughter of a clause, by the number of daughters before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    clause: ClauseId,
    daughter: usize,
}

struct Phrase {
    category: Predicate,
    clause: ClauseId,
    span: Range<usize>,
    mother: Option<usize>,
    place: Option<Place>,
    daughters: usize,
    /// The nearest phrase around it that has another category, as a block is to its list of lines.
    outer: Option<usize>,
}

/// A text with its phrases, mothers first.
pub struct Outline {
    pub text: Vec<char>,
    phrases: Vec<Phrase>,
}

/// The line that a new line's indentation is measured from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Anchor {
    PreviousLine,
    /// That on which the gap's rule begins.
    OwnRule,
    /// That on which the phrase around that rule's recursion begins.
    OuterRule,
}

impl Anchor {
    pub const ALL: [Anchor; 3] = [Anchor::PreviousLine, Anchor::OwnRule, Anchor::OuterRule];
}

pub struct Site {
    pub span: Range<usize>,
    /// The place of its first gap, and that of the gap's mother.
    pub place: Option<Place>,
    pub caller: Option<Place>,
    /// The characters beside it. `a` stands for any letter or digit, and none for an end of the text.
    pub before: Option<char>,
    pub after: Option<char>,
    /// For each anchor, a character of its line that comes before the site.
    pub anchors: [Option<usize>; 3],
}

impl Outline {
    /// That of the text that was parsed last.
    pub fn of_parse(parser: &mut Parser) -> Option<Outline> {
        let derivation = parser.derivation_with_gaps()?;
        let branches = by_clauses(parser.grammar(), &derivation);
        Some(Outline::new(parser.grammar(), &parser.store().symbols, &branches))
    }

    fn new(grammar: &Grammar, symbols: &Symbols, branches: &[Branch]) -> Outline {
        let mut text = Vec::new();
        let mut phrases: Vec<Phrase> = Vec::new();
        let mut current: Option<usize> = None;
        for &branch in branches {
            match branch {
                Branch::Word(word) => text.extend(symbols.as_character(word)),
                Branch::Close => {
                    let Some(own) = current else { continue };
                    phrases[own].span.end = text.len();
                    current = phrases[own].mother;
                }
                Branch::Open(rule) => {
                    let category = grammar.rules[rule].predicate;
                    let mut place = None;
                    let mut outer = current;
                    if let Some(mother) = current.map(|it| &mut phrases[it]) {
                        place = Some(Place { clause: mother.clause, daughter: mother.daughters });
                        mother.daughters += 1;
                        if mother.category == category {
                            outer = mother.outer;
                        }
                    }
                    phrases.push(Phrase {
                        category,
                        clause: ClauseId::of(grammar, rule),
                        span: text.len()..text.len(),
                        mother: current,
                        place,
                        daughters: 0,
                        outer,
                    });
                    current = Some(phrases.len() - 1);
                }
            }
        }
        Outline { text, phrases }
    }

    fn is_blank(&self, phrase: &Phrase) -> bool {
        self.text[phrase.span.clone()].iter().all(|it| it.is_whitespace())
    }

    /// The categories that are gaps, as far as this text shows.
    pub fn gap_categories(&self, grammar: &Grammar) -> impl Iterator<Item = Predicate> {
        let blank = self.phrases.iter().filter(|it| !it.span.is_empty() && self.is_blank(it));
        blank.map(|it| it.category).filter(|&it| grammar.analysis.form_paths(it).is_empty())
    }

    pub fn sites(&self, gaps: &FxHashSet<Predicate>) -> Vec<Site> {
        let mut sites: Vec<Site> = Vec::new();
        for gap in self.phrases.iter().filter(|it| gaps.contains(&it.category) && self.is_blank(it))
        {
            if let Some(last) = sites.last_mut().filter(|last| gap.span.start <= last.span.end) {
                last.span.end = last.span.end.max(gap.span.end);
                last.after = self.class_at(Some(last.span.end));
                continue;
            }
            let start = gap.span.start;
            let mother = gap.mother.map(|it| &self.phrases[it]);
            let outer = mother.and_then(|it| it.outer).map(|it| &self.phrases[it]);
            let is_print = |at: &usize| !self.text[*at].is_whitespace();
            let previous = (0..start).rev().find(is_print);
            let first_of =
                |phrase: Option<&Phrase>| (phrase?.span.start..start).find(is_print).or(previous);
            sites.push(Site {
                span: gap.span.clone(),
                place: gap.place,
                caller: mother.and_then(|it| it.place),
                before: self.class_at(start.checked_sub(1)),
                after: self.class_at(Some(gap.span.end)),
                anchors: [previous, first_of(mother), first_of(outer)],
            });
        }
        sites
    }

    fn class_at(&self, at: Option<usize>) -> Option<char> {
        let character = *self.text.get(at?)?;
        Some(if character.is_alphanumeric() { 'a' } else { character })
    }
}

/// A text that is being written, and the indentation of its last line.
#[derive(Default)]
pub struct Page {
    pub text: String,
    pub indentation: usize,
    has_print_on_line: bool,
}

impl Page {
    pub fn push(&mut self, character: char) {
        self.text.push(character);
        if character == '\n' {
            self.indentation = 0;
            self.has_print_on_line = false;
        } else if !character.is_whitespace() {
            self.has_print_on_line = true;
        } else if !self.has_print_on_line {
            self.indentation += 1;
        }
    }
}
