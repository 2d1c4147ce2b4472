//! The reader of dcgen: Prolog text to clauses with spans.

mod builder;
mod span;
mod tree;

pub use builder::TreeBuilder;
pub use span::{FileId, Span};
pub use tree::{Shape, Sink, Term, Tree};
