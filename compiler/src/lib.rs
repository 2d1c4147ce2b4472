//! Generates sentences from logical forms with a Prolog definite clause grammar.
//!
//! ```
//! use dcgen_compiler::{Form, Grammar};
//!
//! let grammar = Grammar::from_source(
//!     "s(S) --> np(X), v(X^S).   np(ann) --> ['Ann'].   v(X^sleep(X)) --> [sleeps].",
//! );
//! let generator = grammar.compile();
//! std::thread::scope(|scope| {
//!     scope.spawn(|| {
//!         let form = Form::compound("sleep", [Form::atom("ann")]);
//!         assert_eq!(generator.generate(&form).next().as_deref(), Some("Ann sleeps"));
//!     });
//! });
//! assert_eq!(generator.generate(&grammar.form("sleep(bo)")?).count(), 0);
//! # Ok::<(), dcgen_compiler::Error>(())
//! ```
//!
//! What these pages show is the library, and it stays compatible. One hidden module serves dcgen's
//! own command line, language server and Python package, and changes without notice.

mod api;
mod import;

pub use api::{
    Completion, Diagnostic, Error, Form, Generator, Grammar, NoParse, Options, Parses, Place,
    Samples, Sentences, Tree, View, WhyNot,
};
pub use import::{ImportError, import_nltk};

#[doc(hidden)]
pub mod interface;

// The layers below the interface are open to the tests and the fuzz targets alone.
#[cfg(feature = "internals")]
pub mod common;
#[cfg(not(feature = "internals"))]
mod common;
#[cfg(feature = "internals")]
pub mod explain;
#[cfg(not(feature = "internals"))]
mod explain;
#[cfg(feature = "internals")]
pub mod paper;
#[cfg(not(feature = "internals"))]
mod paper;
#[cfg(feature = "internals")]
pub mod prolog;
#[cfg(not(feature = "internals"))]
mod prolog;

/// Declares an index type, so that one kind of index cannot stand for another.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;
