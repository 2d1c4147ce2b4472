//! Derivations in place of words, so that the best sentence can be chosen with no forest.
//!
//! The scripts then copy the numbers of *fragments*: the stretches of an inverted rule's derivation
//! between its children. Whoever scores derivations need look at each fragment only once.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::text::Text;
use crate::derivation::Branch;
use crate::grammar::{Grammar, RuleId};
use crate::invert::Piece;
use crate::tables::descent::residual::entry_pieces;
use dcgen_prolog::term::Symbols;

/// A stretch of a derivation that is the same wherever it is used.
///
/// A rule that begins inside no other rule of its fragment is a daughter of the rule that the
/// previous fragment has left open.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Fragment {
    /// The rules of its own inverted rule that are open where it begins, outermost first.
    pub inside: Vec<RuleId>,
    pub branches: Vec<Branch>,
}

pub type Fragments = IndexSet<Fragment, FxBuildHasher>;

/// The number of a fragment, as the bytes of a string.
pub type FragmentId = [u8; 4];

#[inline]
pub fn index_of(id: FragmentId) -> usize {
    u32::from_le_bytes(id) as usize
}

/// The derivations of one form.
pub struct Derivations<'a> {
    /// Those of all forms so far. They keep their numbers for as long as the edition is the same.
    pub fragments: &'a Fragments,
    pub edition: usize,
    pub symbols: &'a Symbols,
    pub(super) text: &'a Text,
    pub(super) strings: std::ops::Range<usize>,
}

impl<'a> Derivations<'a> {
    /// In the order of the forest's.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a [FragmentId]> + use<'a> {
        let text = self.text;
        self.strings.clone().map(move |string| text.string(string).as_chunks().0)
    }
}

/// A part of an inverted rule's derivation.
pub(super) enum Cut {
    Fixed(Fragment),
    /// A child or an entry.
    Variable(Piece),
}

/// There are none if the string is several phrases, since only the first would have its mother
/// in the previous fragment.
pub(super) fn cut(pieces: impl IntoIterator<Item = Piece>) -> Option<Vec<Cut>> {
    let mut cuts = Vec::new();
    let mut current = Fragment::default();
    let mut open = Vec::new();
    for (index, piece) in pieces.into_iter().enumerate() {
        if index > 0 && open.is_empty() {
            return None;
        }
        match piece {
            Piece::Word(word) => current.branches.push(Branch::Word(word)),
            Piece::Open(rule) => {
                open.push(rule);
                current.branches.push(Branch::Open(rule));
            }
            Piece::Close => {
                open.pop();
                current.branches.push(Branch::Close);
            }
            Piece::Entry | Piece::Child { .. } => {
                let next = Fragment { inside: open.clone(), branches: Vec::new() };
                let before = std::mem::replace(&mut current, next);
                // Between two sisters, an empty fragment names their mother again.
                cuts.extend((!open.is_empty()).then_some(Cut::Fixed(before)));
                cuts.push(Cut::Variable(piece));
            }
            Piece::Late(_) | Piece::Hole(_) => return None,
        }
    }
    cuts.extend((!current.branches.is_empty()).then_some(Cut::Fixed(current)));
    Some(cuts)
}

pub(super) fn of_entry(grammar: &Grammar, rule: RuleId) -> Option<Fragment> {
    match cut(entry_pieces(grammar, rule))?.pop()? {
        Cut::Fixed(fragment) => Some(fragment),
        Cut::Variable(_) => None,
    }
}

pub(super) fn number(fragments: &mut Fragments, fragment: Fragment) -> FragmentId {
    (fragments.insert_full(fragment).0 as u32).to_le_bytes()
}
