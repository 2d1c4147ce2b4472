//! What a directive means for reading. No directive is run here.

use crate::{Dialect, Shape, Span, Term};

pub(crate) enum Directive<'a> {
    /// An `op/3` term.
    Operator(Term<'a>),
    /// The `op/3` terms that a module exports.
    Module(Vec<Term<'a>>),
    /// A Prolog flag and its value.
    Flag(&'a str, &'a str),
    Load {
        name: String,
        span: Span,
        is_included: bool,
    },
    /// A file named through an alias, as in `library(lists)`.
    Library {
        name: String,
        span: Span,
        is_included: bool,
    },
}

pub(crate) fn directives(clause: Term<'_>) -> Vec<Directive<'_>> {
    let (mut found, mut pending) = (Vec::new(), Vec::new());
    pending.extend(matches!(clause.functor(), Some((":-" | "?-", 1))).then(|| clause.arg(0)));
    while let Some(goal) = pending.pop() {
        match goal.functor() {
            Some((",", 2)) => pending.extend([goal.arg(1), goal.arg(0)]),
            Some(("op", 3)) => found.push(Directive::Operator(goal)),
            Some(("module", 2 | 3)) => found.push(Directive::Module(operators_in(goal.arg(1)))),
            Some(("set_prolog_flag", 2)) => {
                if let (Shape::Atom(flag), Shape::Atom(value)) =
                    (goal.arg(0).shape(), goal.arg(1).shape())
                {
                    found.push(Directive::Flag(flag, value));
                }
            }
            Some(("[|]", 2)) => {
                found.extend(items(goal).into_iter().filter_map(|file| load(file, false)))
            }
            Some((
                name @ ("consult" | "reconsult" | "ensure_loaded" | "include" | "use_module"
                | "reexport" | "load_files" | "autoload"),
                1 | 2,
            )) => {
                found.extend(
                    items(goal.arg(0)).into_iter().filter_map(|file| load(file, name == "include")),
                );
                found.extend(goal.args().skip(1).flat_map(operators_in).map(Directive::Operator));
            }
            _ => {}
        }
    }
    found
}

/// Whether a term names a built-in that changes clauses, global variables or the syntax.
pub fn changes_program(term: Term<'_>) -> bool {
    term.subterms().filter_map(Term::functor).any(|functor| {
        matches!(
            functor,
            ("assert" | "asserta" | "assertz" | "nb_setval" | "recorda" | "recordz", 0..=3)
                | ("retract" | "retractall" | "abolish" | "dynamic" | "compile_aux_clauses", 0..=2)
                | ("consult" | "ensure_loaded" | "use_module" | "load_files", 0..=2)
                | ("op" | "flag", 3)
                | ("set_flag" | "nb_linkval", 2)
        )
    })
}

/// The items of a list, or the term itself.
fn items(mut list: Term<'_>) -> Vec<Term<'_>> {
    let mut items = Vec::new();
    while list.functor() == Some(("[|]", 2)) {
        items.push(list.arg(0));
        list = list.arg(1);
    }
    items.extend((list.shape() != Shape::Nil).then_some(list));
    items
}

fn operators_in(list: Term<'_>) -> Vec<Term<'_>> {
    items(list).into_iter().filter(|item| item.functor() == Some(("op", 3))).collect()
}

fn load(file: Term<'_>, is_included: bool) -> Option<Directive<'_>> {
    let span = file.span();
    Some(match file.functor() {
        Some(("library", 1)) => Directive::Library { name: path(file.arg(0))?, span, is_included },
        Some((alias, 1)) => Directive::Library {
            name: format!("{alias}({})", path(file.arg(0))?),
            span,
            is_included,
        },
        _ => Directive::Load { name: path(file)?, span, is_included },
    })
}

/// The path that `'a/b'` or `a/b` names.
fn path(term: Term<'_>) -> Option<String> {
    let mut parts = Vec::new();
    for part in term.subterms() {
        match part.shape() {
            Shape::Atom(name) | Shape::Str(name) => parts.push(name),
            Shape::Compound("/", 2) => {}
            _ => return None,
        }
    }
    Some(parts.join("/"))
}

pub(crate) fn declare(operator: Term<'_>, dialect: &mut Dialect) {
    let (Shape::Int(priority @ 0..=1200), Shape::Atom(kind)) =
        (operator.arg(0).shape(), operator.arg(1).shape())
    else {
        return;
    };
    let unqualified = |name| {
        Term::functor(name).filter(|&functor| functor == (":", 2)).map_or(name, |_| name.arg(1))
    };
    for name in items(unqualified(operator.arg(2))) {
        match unqualified(name).shape() {
            Shape::Atom(name) if name != "," => dialect.declare(priority as u16, kind, name),
            _ => {}
        }
    }
}

/// Whether a goal of `op/3` names a module that all others see, as in `op(700, xfx, user:(=>))`.
pub(crate) fn is_global(operator: Term<'_>) -> bool {
    let names = operator.arg(2);
    names.functor() == Some((":", 2))
        && matches!(names.arg(0).functor(), Some(("user" | "system", 0)))
}
