//! What a directive or a hook can ask about the place at which it runs.

use dcgen_syntax::{DoubleQuotes, Shape, Sink, Tree, TreeBuilder};

use super::pass::Pass;
use crate::SourceClause;

/// Closes a list whose items the builder has just been given.
pub(super) fn end_list(builder: &mut TreeBuilder, length: usize) {
    builder.leaf(Shape::Nil);
    (0..length).for_each(|_| builder.compound("[|]", 2));
}

/// `Name/Arity`.
pub(super) fn add_indicator(builder: &mut TreeBuilder, name: &str, arity: usize) {
    builder.leaf(Shape::Atom(name));
    builder.leaf(Shape::Int(arity as i64));
    builder.compound("/", 2);
}

impl Pass<'_> {
    /// `context(Module, File, Flags, Imports)`, with items `Flag = Value` and `Name/Arity - Module`.
    pub fn context(&self, source: &SourceClause) -> Tree {
        let mut builder = TreeBuilder::new();
        builder.leaf(Shape::Atom(&self.unit.module));
        // The folders above the file are no business of a stranger's grammar.
        let file = self.program.path(source.file).file_name().unwrap_or_default();
        builder.leaf(Shape::Atom(&file.to_string_lossy()));

        let double_quotes = match source.clause.double_quotes() {
            DoubleQuotes::Codes => "codes",
            DoubleQuotes::Chars => "chars",
            DoubleQuotes::Atom => "atom",
            DoubleQuotes::String => "string",
        };
        let set = self.flags.iter().map(|(flag, value)| (flag.as_str(), value.as_str()));
        for (flag, value) in [("double_quotes", double_quotes)].into_iter().chain(set) {
            builder.leaf(Shape::Atom(flag));
            builder.leaf(Shape::Atom(value));
            builder.compound("=", 2);
        }
        end_list(&mut builder, 1 + self.flags.len());

        let imports = self.modules.imports(&self.unit.module);
        for ((name, arity), from) in &imports {
            add_indicator(&mut builder, name, *arity);
            builder.leaf(Shape::Atom(from));
            builder.compound("-", 2);
        }
        end_list(&mut builder, imports.len());
        builder.compound("context", 4);
        builder.finish()
    }
}
