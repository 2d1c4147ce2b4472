//! The predicates and categories that are written in Prolog.
//!
//! A library's calls go to the library, so a program's own `subtract/3` changes no `union/3`.
//! A name that starts with `$` is the library's own business.

use std::sync::OnceLock;

use dcgen_syntax::Program;

use super::{Database, Indicator, SourceClause};

/// Each file with the library that a program has to load to see it, if any. The first definition counts.
const FILES: &[(Option<&str>, &str)] = &[
    (Some("$loading"), include_str!("library/loading.pl")),
    (None, include_str!("library/control.pl")),
    (None, include_str!("library/lists.pl")),
    (None, include_str!("library/apply.pl")),
    (None, include_str!("library/sets.pl")),
    (None, include_str!("library/extremes.pl")),
    (None, include_str!("library/error.pl")),
];

/// The clauses of a library predicate, given the libraries that the program loads.
/// A file is read when it is first searched.
pub fn definition(
    predicate: &Indicator,
    loaded: &[String],
) -> Option<impl Iterator<Item = &'static SourceClause> + use<>> {
    static READ: [OnceLock<Database>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
    let mut files = FILES.iter().zip(&READ).filter(|((name, text), _)| {
        name.is_none_or(|name| loaded.iter().any(|it| it == name)) && text.contains(&predicate.0)
    });
    files.find_map(|((_, text), read)| {
        let database = read.get_or_init(|| self::read(text));
        let numbers = database.definition(predicate)?;
        Some(numbers.iter().map(|&number| &database.clauses[number as usize]))
    })
}

fn read(text: &str) -> Database {
    Database::of(&Program::single(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_is_free_of_syntax_errors() {
        for (name, text) in FILES {
            let program = Program::single(text);
            let errors = program.clauses().filter_map(|(_, at, it)| Some((at, it.error()?)));
            assert_eq!(Vec::from_iter(errors), [], "{name:?} {}", &text[..40]);
        }
    }
}
