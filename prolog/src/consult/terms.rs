//! Takes clauses and directives apart.

use dcgen_syntax::{Shape, Span, Term};

use crate::common::location::Location;
pub(super) use crate::database::indicator as predicate;
use crate::{Indicator, SourceClause};

pub(super) const TERM_HOOK: &str = "term_expansion";
pub(super) const GOAL_HOOK: &str = "goal_expansion";

pub(super) fn locate(source: &SourceClause, span: Span) -> Location {
    Location { file: source.file, span: span.shifted(source.offset) }
}

/// The goal of a directive.
pub(super) fn directive(term: Term<'_>) -> Option<Term<'_>> {
    matches!(term.functor(), Some((":-" | "?-", 1))).then(|| term.arg(0))
}

/// A term without its qualifiers, and the module that they name.
pub(super) fn qualified<'a: 'm, 'm>(
    mut term: Term<'a>,
    mut module: &'m str,
) -> (&'m str, Term<'a>) {
    while let (Some((":", 2)), Some(Shape::Atom(name))) =
        (term.functor(), term.args().next().map(Term::shape))
    {
        (module, term) = (name, term.arg(1));
    }
    (module, term)
}

/// The module that a clause adds to.
pub(super) fn head_module<'a>(clause: Term<'a>, module: &'a str) -> &'a str {
    let (module, mut head) = qualified(clause, module);
    while let Some((":-" | "-->" | "=>" | ",", 2)) = head.functor() {
        head = head.arg(0);
    }
    qualified(head, module).0
}

pub(super) fn flattened<'a>(term: Term<'a>, connectives: &[&str]) -> Vec<Term<'a>> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match term.shape() {
            Shape::Compound(name, 2) if connectives.contains(&name) => {
                pending.extend(term.args().rev())
            }
            Shape::Nil => {}
            _ => found.push(term),
        }
    }
    found
}

pub(super) fn conjuncts(goal: Term<'_>) -> Vec<Term<'_>> {
    flattened(goal, &[","])
}

/// The members of a list or of a conjunction, or the term itself.
pub(super) fn items(term: Term<'_>) -> Vec<Term<'_>> {
    flattened(term, &[if term.functor() == Some((",", 2)) { "," } else { "[|]" }])
}

/// `Name/Arity` or `Name//Arity`.
pub(super) fn indicator(term: Term<'_>) -> Option<Indicator> {
    let extra = match term.functor()? {
        ("/", 2) => 0,
        ("//", 2) => 2,
        _ => return None,
    };
    let (Shape::Atom(name), Shape::Int(arity)) =
        (qualified(term.arg(0), "").1.shape(), term.arg(1).shape())
    else {
        return None;
    };
    Some((name.to_owned(), usize::from(u16::try_from(arity).ok()?) + extra))
}

pub(super) fn is_hook(name: &str, arity: usize) -> bool {
    matches!((name, arity), (TERM_HOOK | GOAL_HOOK, 2 | 4))
}
