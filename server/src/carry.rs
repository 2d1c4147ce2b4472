//! Carries diagnostics over an edit. The slow checks wait for a pause, and until they have run
//! again, what they found before stays with the text that it was about.

use std::cell::OnceCell;

use dcgen_compiler::interface::{Diagnostic, Label, Location, UnusedClauses};
use dcgen_syntax::{Program, Span};

pub struct Carry<'a> {
    old: &'a Program,
    new: &'a Program,
    /// For each old file.
    changes: Vec<OnceCell<Change>>,
}

/// The one stretch outside of which two texts are the same.
#[derive(Clone, Copy)]
pub struct Change {
    pub start: u32,
    pub old_end: u32,
    pub new_end: u32,
}

impl<'a> Carry<'a> {
    pub fn new(old: &'a Program, new: &'a Program) -> Self {
        Carry { old, new, changes: vec![OnceCell::new(); old.files().len()] }
    }

    /// There is none if the edit has removed its place. A fix may no longer be right, and is dropped.
    pub fn diagnostic(&self, old: &Diagnostic) -> Option<Diagnostic> {
        let label =
            |it: &Label| Some(Label { location: self.location(it.location)?, ..it.clone() });
        Some(Diagnostic {
            primary: label(&old.primary)?,
            related: old.related.iter().filter_map(label).collect(),
            fixes: Vec::new(),
            ..old.clone()
        })
    }

    pub fn unused(&self, old: &UnusedClauses) -> Option<UnusedClauses> {
        let first = self.location(old.first)?;
        Some(UnusedClauses { first, all: self.location(old.all)?, ..*old })
    }

    pub fn location(&self, Location { file, span }: Location) -> Option<Location> {
        let new = self.new.files().find(|&it| self.new.path(it) == self.old.path(file))?;
        let change = self.changes[file.0 as usize]
            .get_or_init(|| Change::between(self.old.text(file), self.new.text(new)));
        Some(Location { file: new, span: change.span(span)? })
    }
}

impl Change {
    pub fn between(old: &str, new: &str) -> Change {
        let start = new.floor_char_boundary(common_length(old.as_bytes(), new.as_bytes(), false));
        let end = common_length(&old.as_bytes()[start..], &new.as_bytes()[start..], true);
        let new_end = new.ceil_char_boundary(new.len() - end);
        let old_end = old.len() - (new.len() - new_end);
        Change { start: start as u32, old_end: old_end as u32, new_end: new_end as u32 }
    }

    fn span(self, span: Span) -> Option<Span> {
        let before = |at: u32| (at <= self.start).then_some(at);
        let after = |at: u32| Some(at.checked_sub(self.old_end)? + self.new_end);
        let start = after(span.start).or(before(span.start))?;
        let end = before(span.end).or(after(span.end))?;
        (start < end).then(|| Span::new(start, end))
    }
}

/// How many bytes two texts share at their starts, or at their ends. Halving leaves the comparing
/// to `memcmp`.
fn common_length(one: &[u8], other: &[u8], from_end: bool) -> usize {
    let (mut same, mut most) = (0, one.len().min(other.len()));
    while same < most {
        let middle = (same + most).div_ceil(2);
        let part =
            |length: usize| if from_end { length - middle..length - same } else { same..middle };
        if one[part(one.len())] == other[part(other.len())] {
            same = middle;
        } else {
            most = middle - 1;
        }
    }
    same
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_follows_its_text() {
        let old = "é [mark] ü";
        for (new, marked) in [
            ("è, é [mark] ü", Some("[mark]")),
            ("é [mark]s ö", Some("[mark]")),
            ("é [marked] ü", Some("[marked]")),
            ("é  ü", None),
            ("all new", None),
        ] {
            let span = Change::between(old, new).span(Span::new(3, 9));
            assert_eq!(span.map(|span| &new[span.range()]), marked, "{new}");
        }
    }
}
