//! The libraries that are built in as ordinary modules, which SWI-Prolog can load too.
//!
//! Their folder holds nothing else, so that `swipl -p library=FOLDER` hides none of its own libraries.

use std::path::Path;
use std::sync::{Arc, LazyLock};

macro_rules! files {
    ($($path:literal),* $(,)?) => {
        &[$(($path, include_str!(concat!("../library/", $path)))),*]
    };
}

/// The path of each file in the library's folder, and its text.
pub const BUILT_IN_FILES: &[(&str, &str)] = files![
    "dcgen/english.pl",
    "dcgen/english/endings.pl",
    "dcgen/english/entries.pl",
    "dcgen/english/function_words.pl",
    "dcgen/english/inflection.pl",
    "dcgen/english/invariant.pl",
    "dcgen/english/irregular.pl",
    "dcgen/english/numbers.pl",
    "dcgen/english/sounds.pl",
    "dcgen/english/syllables.pl",
];

/// Whether `library(NAME)` is built in.
pub(crate) fn has(name: &str) -> bool {
    BUILT_IN_FILES.iter().any(|(path, _)| path.strip_suffix(".pl") == Some(name))
}

/// It is the same `Arc` each time, so that an edit of a grammar does not read the library again.
pub(crate) fn text(path: &Path) -> Option<Arc<String>> {
    static TEXTS: LazyLock<Vec<Arc<String>>> = LazyLock::new(|| {
        BUILT_IN_FILES.iter().map(|&(_, text)| Arc::new(text.to_owned())).collect()
    });
    let index = BUILT_IN_FILES.iter().position(|(own, _)| Path::new(own) == path)?;
    Some(Arc::clone(&TEXTS[index]))
}
