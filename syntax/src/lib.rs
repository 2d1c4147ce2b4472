//! The reader of dcgen: Prolog text to clauses with spans.
//!
//! This crate serves `dcgen-compiler` and `dcgen-server`, which pin its exact version. Programs use
//! the library in `dcgen-compiler`.
#![doc(hidden)]

mod builder;
mod built_in;
mod clause;
mod decode;
mod dialect;
mod dicts;
mod directive;
mod document;
mod error;
mod format;
mod installed;
mod lexer;
mod libraries;
mod literal;
mod loader;
mod operators;
mod parser;
mod plain;
mod pragma;
mod program;
mod recovery;
mod shelf;
mod slips;
mod span;
mod tree;
mod writer;

pub use builder::TreeBuilder;
pub use built_in::BUILT_IN_FILES;
pub use clause::{Clause, read_term};
pub use decode::{decode, decode_line, utf16_encoding};
pub use dialect::{DEFAULT_MAX_NESTING, Dialect, DoubleQuotes, Operator, Uses};
pub use directive::changes_program;
pub use document::Document;
pub use error::SyntaxError;
pub use format::{Edit, Indentation, apply_edits, encode_like, format, format_text, format_with};
pub use lexer::{Token, tokens};
pub use loader::{DEFAULT_MAX_FILE_BYTES, Disk, LoadError, Loader, NoFiles};
pub use plain::read_plain;
pub use pragma::{
    DaughterRef, Direction, Example, Flow, PRAGMA_WORDS, Pragma, PragmaKind, Terminals,
};
pub use program::{Autoload, Load, LoadProblem, Program};
pub use shelf::Shelf;
pub use span::{FileId, Span};
pub use tree::{Shape, Sink, Term, Tree};
pub use writer::{Printable, write_atom, write_from, write_string, write_term};
