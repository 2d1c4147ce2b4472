//! Grammar rules and Prolog clauses in one flat shape.

use std::sync::Arc;

use dcgen_syntax::{Clause, Shape, Span};

use dcgen_prolog::term::{Heap, Names, Packed, Roots, Symbol, Value};

dcgen_prolog::index_type! {
    /// A rule of a [`super::RuleSet`].
    RuleId
}

/// An item of a rule's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    pub rule: RuleId,
    pub item: usize,
}

/// A category such as `np//1`, or a Prolog predicate such as `noun/1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    pub symbol: Symbol,
    pub is_phrase: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ItemKind {
    /// One terminal.
    Word,
    /// A category, `call//N`, or a variable that will be bound to a rule body.
    Phrase,
    /// One conjunct of a `{}` goal or of a clause's body.
    Goal,
}

impl ItemKind {
    /// The predicate that an item of this kind calls, if it is no word and no variable.
    pub fn predicate(self, term: Value) -> Option<Predicate> {
        let symbol = term.symbol().filter(|_| self != ItemKind::Word)?;
        Some(Predicate { symbol, is_phrase: self == ItemKind::Phrase })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Item {
    pub kind: ItemKind,
    /// Relative to the clause.
    pub span: Span,
}

/// Control that the pure reading of a rule leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    pub kind: GuardKind,
    /// The number of items before it.
    pub at: u32,
    /// Its term's root, if it has one.
    pub root: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GuardKind {
    /// A cut that is in no branch.
    Cut,
    /// Any other loss of solutions, or test of what follows.
    Commit,
    /// Its term, a rule body, does not fit the words that follow.
    Unless,
    /// The condition of an if-then-else begins.
    If,
    /// It ends. Its term is that condition, whose first solution alone counts.
    Then,
    /// In a rewritten rule, where the clause begins. Its term is the clause's head.
    Entry,
    /// The rule stands for whatever a goal asserts.
    Asserted,
}

/// One alternative of a clause: a head and a sequence of items.
#[derive(Clone, Debug)]
pub struct Rule {
    pub predicate: Predicate,
    /// The roots are the head, then one for each item, then the clause's variables by index, then the
    /// terms of the guards.
    pub terms: Packed,
    pub body: smallvec::SmallVec<[Item; 1]>,
    pub guards: Box<[Guard]>,
    pub clause: Arc<Clause>,
    /// Relative to the clause.
    pub head_span: Span,
    pub(super) variable_count: u32,
    /// If the body is nothing but constant words, they are this one atom's text.
    pub(crate) phrase: Option<Symbol>,
    /// Equal for entries that differ only in their words and innermost names.
    pub(crate) silhouette: u64,
    pub(crate) spelling: Spelling,
    /// Whether its clause has a string literal as an item.
    pub(super) has_literal: bool,
    /// If it is a rewritten rule of an accumulator, the one that it stands for.
    pub(super) original: Option<Arc<Rule>>,
}

/// What a rule's terminals say about the kind of grammar that it is in.
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spelling {
    #[default]
    Either,
    /// An atom that is one character of white space.
    Blank,
    /// A string literal or a character code.
    Characters,
    /// An atom of several characters.
    Words,
    /// An atom with other characters after or before a space.
    Pieces,
    /// A compound term, other than a word with a hyphen.
    Terms,
    /// A string literal with a space in it.
    SpacedCharacters,
}

impl Rule {
    pub fn head(&self) -> Value {
        self.terms.root(0)
    }

    /// With the head and the daughters that its clause has.
    pub fn as_written(&self) -> &Rule {
        self.original.as_deref().unwrap_or(self)
    }

    /// The items with their terms, as stored.
    pub fn items(&self) -> impl DoubleEndedIterator<Item = (Item, Value)> + ExactSizeIterator {
        self.body.iter().enumerate().map(|(index, &item)| (item, self.terms.root(1 + index)))
    }

    /// The items with their terms, given where `terms` was loaded. The head is `roots.get(0)`.
    pub fn loaded_items(
        &self,
        roots: Roots,
    ) -> impl DoubleEndedIterator<Item = (Item, Value)> + ExactSizeIterator {
        self.body.iter().enumerate().map(move |(index, &item)| (item, roots.get(1 + index)))
    }

    /// Whether this is a fact, or a rule whose body is nothing but constant words.
    pub fn is_lexical(&self) -> bool {
        self.phrase.is_some()
    }

    /// The functors and constants in the arguments of the head and the items.
    pub fn data(&self) -> impl Iterator<Item = Symbol> {
        self.terms.cells()[self.variable_roots().end..].iter().filter_map(|cell| cell.symbol())
    }

    /// The clause's variables as the user named them, each with its root in `terms`.
    pub fn variables(&self) -> impl Iterator<Item = (&str, usize)> {
        let subterms = self.clause.term().into_iter().flat_map(|term| term.subterms());
        subterms.filter_map(|term| match term.shape() {
            Shape::Var { index, name } => Some((name, 1 + self.body.len() + index as usize)),
            _ => None,
        })
    }

    /// The roots of `terms` that are the clause's variables.
    pub fn variable_roots(&self) -> std::ops::Range<usize> {
        let first = 1 + self.body.len();
        first..first + self.variable_count as usize
    }

    /// A rule of the same clause, from terms on a heap that this one was loaded onto at `roots`.
    pub(super) fn variant(
        &self,
        heap: &mut Heap,
        roots: Roots,
        (head, is_phrase): (Value, bool),
        items: &[(Item, Value)],
        guards: &[(Guard, Option<Value>)],
    ) -> Rule {
        let variables = self.variable_roots().map(|root| roots.get(root));
        let mut terms: Vec<Value> =
            std::iter::once(head).chain(items.iter().map(|it| it.1)).chain(variables).collect();
        let guards = guards.iter().map(|&(guard, term)| {
            terms.extend(term);
            Guard { root: term.map(|_| terms.len() as u32 - 1), ..guard }
        });
        Rule {
            predicate: Predicate { symbol: head.symbol().unwrap_or(Symbol::NIL), is_phrase },
            guards: guards.collect(),
            terms: heap.pack(&terms),
            body: items.iter().map(|it| it.0).collect(),
            phrase: None,
            ..self.clone()
        }
    }

    /// The user's names for the variables of `terms`.
    pub fn names(&self) -> Names {
        let mut names = Names::default();
        for (name, root) in self.variables() {
            names.suggest(self.terms.root(root), name);
        }
        names
    }
}
