//! Holds the words of a derivation against a pattern, as a parser does against a sentence.
//!
//! The pattern is a finite automaton. A call of a phrase knows the state in which it starts, and an
//! answer the state in which it ends, so the forest is the intersection of the grammar with the
//! automaton (Bar-Hillel et al. 1961; van Noord 1995).

mod outlook;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(super) use outlook::{Network, Outlook};

use crate::grammar::Predicate;
use dcgen_prolog::term::Symbol;

/// A part of a pattern for sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hole {
    Word(Symbol),
    AnyWord,
    /// Any word, which the forest marks with [`super::Piece::Next`].
    NextWord,
    AnyWords,
}

dcgen_prolog::index_type! {
    /// A state of the automaton.
    Position
}

impl Position {
    pub const START: Position = Position(0);
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// The part of the pattern that comes next.
    pub hole: usize,
    /// The words that rules have pushed back, the next last. One with variables is `None`.
    pub unread: Vec<Option<Symbol>>,
}

/// Without states, it accepts all sentences and nobody need ask it.
#[derive(Default)]
pub(super) struct Automaton {
    pub holes: Vec<Hole>,
    pub states: IndexSet<State, FxBuildHasher>,
    outlook: Option<Outlook>,
}

impl Automaton {
    pub fn new(holes: Vec<Hole>, outlook: Option<Outlook>) -> Automaton {
        Automaton { holes, states: IndexSet::from_iter([State::default()]), outlook }
    }

    /// Whether the words from some position on allow a call there. They allow any goal.
    #[inline]
    pub fn may_start(&self, predicate: Predicate, at: Position) -> bool {
        self.outlook.as_ref().is_none_or(|it| it.may_start(predicate, self.states[at.index()].hole))
    }

    /// The same for an answer that ends there.
    #[inline]
    pub fn may_end(&self, predicate: Predicate, at: Position) -> bool {
        self.outlook.as_ref().is_none_or(|it| it.may_end(predicate, self.states[at.index()].hole))
    }

    #[inline]
    pub fn is_trivial(&self) -> bool {
        self.states.is_empty()
    }

    pub fn accepts(&self, position: Position) -> bool {
        self.states.get_index(position.index()).is_none_or(|state| {
            state.unread.is_empty()
                && self.holes[state.hole..].iter().all(|it| *it == Hole::AnyWords)
        })
    }

    /// Whether it has got further in the pattern, and is still among its first given words.
    #[inline]
    pub fn has_read(&self, from: Position, to: Position) -> bool {
        if from == to {
            return false;
        }
        let [from, to] = [from, to].map(|position| self.states[position.index()].hole);
        from < to && matches!(self.holes[to - 1], Hole::Word(_))
    }

    pub fn position(&mut self, state: State) -> Position {
        Position::new(self.states.insert_full(state).0)
    }

    /// The holes that the next word can fill, each with the one that then comes next.
    pub fn transitions(&self, hole: usize) -> impl Iterator<Item = (Hole, usize)> + use<> {
        let own = self.holes.get(hole).copied();
        let after = self.holes.get(hole + 1).copied();
        let is_gap = own == Some(Hole::AnyWords);
        let stay = own.map(|own| (own, hole + usize::from(!is_gap)));
        stay.into_iter().chain(after.filter(|_| is_gap).map(|after| (after, hole + 2)))
    }
}
