//! The predicates and categories that are written in Prolog.
//!
//! A library's calls go to the library, so a program's own `subtract/3` changes no `union/3`.
//! A name that starts with `$` is the library's own business.

use std::sync::{Arc, LazyLock, OnceLock};

use dcgen_syntax::{Clause, Program};
use rustc_hash::FxHashMap;

use super::{Database, Indicator, SourceClause};

/// Each file with the libraries of which a program has to load one to see it. The first definition counts.
const FILES: &[(&[&str], &str)] = &[
    (&["$loading"], include_str!("library/loading.pl")),
    (&[], include_str!("library/control.pl")),
    (&[], include_str!("library/lists.pl")),
    (&[], include_str!("library/sets.pl")),
    (&[], include_str!("library/extremes.pl")),
    (&[], include_str!("library/apply.pl")),
    (&[], include_str!("library/error.pl")),
    (&[], include_str!("library/pairs.pl")),
    (&[], include_str!("library/option.pl")),
    (&[], include_str!("library/flags.pl")),
    (&[], include_str!("library/assoc.pl")),
    (&[], include_str!("library/ordsets.pl")),
    (&[], include_str!("library/solutions.pl")),
    (&[], include_str!("library/calls.pl")),
    (&[], include_str!("library/lambda.pl")),
    (&[], include_str!("library/state.pl")),
    (&[], include_str!("library/output.pl")),
    (&[], include_str!("library/strings.pl")),
    (&[], include_str!("library/names.pl")),
    (&[], include_str!("library/ctypes.pl")),
    (&[], include_str!("library/terms.pl")),
    (&[], include_str!("library/quintus.pl")),
    (&["reif"], include_str!("library/reif.pl")),
    (&["clpfd", "clp/clpfd", "clpz", "bounds", "clp/bounds"], include_str!("library/clpfd.pl")),
    (&["dcg/basics", "http/dcg_basics"], include_str!("library/basics.pl")),
    (&["dcg/high_order"], include_str!("library/high_order.pl")),
    (&["pure_input", "pio"], include_str!("library/pure_input.pl")),
    (&["dcgs"], include_str!("library/dcgs.pl")),
    (&[], include_str!("library/reversible.pl")),
];

/// The clauses of a library predicate, given the libraries that the program loads.
/// A file is read when it is first searched for a name that it defines.
pub fn definition(
    predicate: &Indicator,
    loaded: &[String],
) -> Option<impl Iterator<Item = &'static SourceClause> + use<>> {
    static BY_NAME: LazyLock<FxHashMap<&str, Vec<usize>>> = LazyLock::new(|| {
        let mut by_name = FxHashMap::<_, Vec<usize>>::default();
        for (file, (_, text)) in FILES.iter().enumerate() {
            for name in text.lines().filter_map(head_name) {
                let files = by_name.entry(name).or_default();
                files.extend((files.last() != Some(&file)).then_some(file));
            }
        }
        by_name
    });
    let is_seen = |&&file: &&usize| {
        FILES[file].0.is_empty() || loaded.iter().any(|name| FILES[file].0.contains(&name.as_str()))
    };
    BY_NAME.get(predicate.0.as_str())?.iter().filter(is_seen).find_map(|&file| {
        let database = read(file);
        let numbers = database.definition(predicate)?;
        Some(numbers.iter().map(|&number| &database.clauses[number as usize]))
    })
}

/// The clauses of the libraries of categories that a program loads.
pub fn loaded_clauses(loaded: &[String]) -> impl Iterator<Item = &'static Arc<Clause>> {
    let is_wanted = |&file: &usize| {
        loaded.iter().any(|name| FILES[file].0.contains(&name.as_str()))
            && FILES[file].1.contains("-->")
    };
    (0..FILES.len()).filter(is_wanted).flat_map(clauses)
}

/// The libraries that have to be loaded, by their usual names.
pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    FILES[1..].iter().filter_map(|it| it.0.first().copied())
}

/// The second faces of some predicates, which can be run in any direction.
pub fn reversible_clauses() -> impl Iterator<Item = &'static Arc<Clause>> {
    clauses(FILES.len() - 1)
}

fn clauses(file: usize) -> impl Iterator<Item = &'static Arc<Clause>> {
    read(file).clauses.iter().map(|source| &source.clause)
}

/// The predicates of all libraries but the first, which replaces some while a program is being loaded,
/// and the last, which has second faces.
pub fn all() -> impl Iterator<Item = &'static Indicator> {
    (1..FILES.len() - 1).flat_map(|file| read(file).predicates())
}

/// The name that the clause at the start of a line defines.
fn head_name(line: &str) -> Option<&str> {
    match line.bytes().next()? {
        b' ' | b'%' => None,
        b'\'' => line.split('\'').nth(1),
        b'A'..=b'Z' | b'_' => line.split(' ').nth(1),
        _ => line.split(['(', ' ', '.']).next(),
    }
}

fn read(file: usize) -> &'static Database {
    static READ: [OnceLock<Database>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
    READ[file].get_or_init(|| Database::of(&Program::single(FILES[file].1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_is_free_of_syntax_errors() {
        for (_, text) in FILES {
            let program = Program::single(text);
            let errors = program.clauses().filter_map(|(_, at, it)| Some((at, it.error()?)));
            assert_eq!(Vec::from_iter(errors), [], "{}", &text[..40]);
        }
    }

    #[test]
    fn every_predicate_is_defined_once_and_found() {
        let loaded = Vec::from_iter(FILES.iter().flat_map(|it| it.0).map(|&it| it.to_owned()));
        let mut seen = rustc_hash::FxHashSet::default();
        for predicate in all().chain(read(0).predicates()) {
            let may_replace =
                !predicate.0.starts_with('$') && read(0).definition(predicate).is_some();
            assert!(seen.insert(predicate) || may_replace, "{predicate:?}");
            assert!(
                super::super::builtins::find(&predicate.0, predicate.1).is_none(),
                "{predicate:?}"
            );
            assert!(definition(predicate, &loaded).is_some(), "{predicate:?}");
        }
    }
}
