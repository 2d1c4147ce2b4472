//! Finds a built-in among the tables of all topics.

use super::{
    Builtin, Table, arithmetic, characters, constraints, conversion, format, lists, order, read,
    structure, substrings, unicode, unsupported,
};

const TABLES: &[Table] = &[
    structure::TABLE,
    order::TABLE,
    arithmetic::TABLE,
    lists::TABLE,
    characters::TABLE,
    unicode::TABLE,
    conversion::TABLE,
    substrings::TABLE,
    read::TABLE,
    format::TABLE,
    constraints::TABLE,
    unsupported::TABLE,
];

pub fn find(name: &str, arity: usize) -> Option<Builtin> {
    let mut all = TABLES.iter().copied().flatten();
    all.find(|it| it.1 == arity && it.0 == name).map(|it| it.2)
}

/// The name and arity of each built-in.
pub fn all() -> impl Iterator<Item = (&'static str, usize)> {
    TABLES.iter().copied().flatten().map(|it| (it.0, it.1))
}

/// Those that do more than refuse to run.
pub fn supported<'a>() -> impl Iterator<Item = (&'a str, usize)> {
    TABLES[..TABLES.len() - 1].iter().copied().flatten().map(|it| (it.0, it.1))
}
