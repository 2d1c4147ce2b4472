//! The clauses of a program by predicate, as they stand when it has been loaded.

use std::sync::Arc;

use dcgen_syntax::{Clause, FileId, Program, Shape, Span, Term, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

/// A predicate's name and arity. A category counts with its two lists.
pub type Indicator = (String, usize);

#[derive(Clone, Debug)]
pub struct SourceClause {
    pub file: FileId,
    /// Where the clause's spans count from.
    pub offset: u32,
    pub clause: Arc<Clause>,
}

/// What a string literal in a rule body stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Literals {
    #[default]
    Codes,
    Chars,
    /// One terminal: the atom with its text.
    Word,
}

#[derive(Clone, Debug, Default)]
pub struct Database {
    pub clauses: Vec<SourceClause>,
    by_predicate: FxHashMap<Indicator, Vec<u32>>,
    /// The libraries that the program loads, such as `dcg/basics`.
    pub libraries: Vec<String>,
    pub modules: FxHashSet<String>,
    pub dynamic: FxHashSet<Indicator>,
    pub tabled: FxHashSet<Indicator>,
    /// The values that loading has given to global variables.
    pub globals: FxHashMap<String, Arc<Tree>>,
    /// The categories that may call themselves before they have read a word.
    pub left_recursive: FxHashSet<Indicator>,
    /// The tests that wait until their arguments are bound, by clause.
    pub delayed: FxHashMap<u32, Vec<Span>>,
    pub literals: Literals,
}

impl Database {
    /// The clauses as they are written, with no directive obeyed.
    pub fn of(program: &Program) -> Database {
        let mut database =
            Database { libraries: program.libraries().to_vec(), ..Database::default() };
        let source =
            |(file, offset, clause)| SourceClause { file, offset, clause: Arc::clone(clause) };
        database.extend(program.clauses().map(source));
        database
    }

    /// Adds clauses after those that are there. Directives and broken clauses are passed over.
    pub fn extend(&mut self, clauses: impl IntoIterator<Item = SourceClause>) {
        let mut key = Indicator::default();
        for source in clauses {
            let Some((name, arity)) = source.clause.term().and_then(indicator) else { continue };
            name.clone_into(&mut key.0);
            key.1 = arity;
            let number = self.clauses.len() as u32;
            match self.by_predicate.get_mut(&key) {
                Some(numbers) => numbers.push(number),
                None => drop(self.by_predicate.insert(key.clone(), vec![number])),
            }
            self.clauses.push(source);
        }
    }

    /// The places in `clauses` of a predicate's clauses, if the program defines or declares it.
    pub fn definition(&self, predicate: &Indicator) -> Option<&[u32]> {
        let declared = || self.dynamic.contains(predicate).then_some(&[][..]);
        self.by_predicate.get(predicate).map(Vec::as_slice).or_else(declared)
    }

    pub fn predicates(&self) -> impl Iterator<Item = &Indicator> {
        self.by_predicate.keys()
    }
}

/// The head of a clause without its module, pushback or guard, and whether it is a grammar rule's.
pub fn clause_head(clause: Term<'_>) -> Option<(Term<'_>, bool)> {
    let clause = unqualified(clause);
    let head = match clause.functor()? {
        ("-->" | "=>", 2) if clause.arg(0).functor() == Some((",", 2)) => clause.arg(0).arg(0),
        ("-->" | "=>" | ":-", 2) => clause.arg(0),
        (":-" | "?-", 1) => return None,
        _ => clause,
    };
    Some((unqualified(head), clause.functor() == Some(("-->", 2))))
}

/// The predicate that a clause belongs to.
pub(super) fn indicator(clause: Term<'_>) -> Option<(&str, usize)> {
    let (head, is_phrase) = clause_head(clause)?;
    head.functor().map(|(name, arity)| (name, arity + 2 * usize::from(is_phrase)))
}

/// A term without the modules before it.
pub fn unqualified(mut term: Term<'_>) -> Term<'_> {
    while term.functor() == Some((":", 2)) && matches!(term.arg(0).shape(), Shape::Atom(_)) {
        term = term.arg(1);
    }
    term
}
