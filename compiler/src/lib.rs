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

mod baseline;
mod budget;
mod caveat;
mod deduce;
mod derivation;
mod explain;
mod forest;
mod generate;
mod grammar;
mod import;
mod invert;
mod lost;
mod normal;
mod parse;
mod prefer;
mod prose;
mod sample;
mod search;
mod tables;
mod unordered;

pub use import::{ImportError, import_nltk};
pub use interface::library::{
    Generator, Grammar, Options, Sentences, TestReport, explain, format_source,
};
pub use interface::reasons::{Diagnostic, WhyNot};
pub use interface::{
    Completion, Count, Error, Form, Generated, NoParse, Paraphrases, Parses, Place, Request,
    Samples, Sampling, Shown, Stage, Tree, View,
};

#[doc(hidden)]
pub mod interface;

// The layers below the interface are open to the tests and the fuzz targets alone.
#[cfg(feature = "internals")]
pub mod internals {
    pub mod baseline {
        pub use crate::baseline::*;
    }
    pub mod explain {
        pub use crate::explain::*;
    }
    pub mod generate {
        pub use crate::generate::*;
    }
    pub mod grammar {
        pub use crate::grammar::*;
    }
    pub mod parse {
        pub use crate::parse::*;
    }
    pub mod sample {
        pub use crate::sample::*;
    }
    pub mod tables {
        pub use crate::tables::*;
    }
}
