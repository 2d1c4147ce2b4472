//! A file for each feature of the editor.

pub mod actions;
pub mod commands;
pub mod completion;
pub mod coverage;
pub mod diagnostics;
mod edits;
mod family;
pub mod formatting;
pub mod hierarchy;
pub mod hints;
pub mod hover;
pub mod navigation;
pub mod outline;
pub mod rename;
pub mod signature;
pub mod tokens;
pub mod views;

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use dcgen_compiler::interface::Cancel;
    use dcgen_compiler::interface::{Compiled, Document, Loaded};
    use dcgen_syntax::{FileId, Span};
    use tower_lsp::lsp_types::{DocumentSymbolResponse, Url};

    use super::*;
    use crate::buffers::{Buffer, path_of};
    use crate::inputs::Inputs;
    use crate::project::{Context, Project, Reading};
    use crate::sources::Sources;

    /// How much each request whose work grows with the grammar gives.
    fn sizes(context: &Context) -> [usize; 7] {
        let sources = Arc::clone(&context.project.sources);
        let reading = &Reading { sources, file: context.file, cancel: context.cancel.clone() };
        let DocumentSymbolResponse::Flat(symbols) = outline::document_symbols(reading) else {
            panic!()
        };
        [
            tokens::in_span(reading, Span::from(0..context.text().len())).data.len(),
            symbols.len(),
            outline::folds(reading).len(),
            outline::workspace_symbols(&context.inputs, "n", &context.cancel).len(),
            navigation::references(context, 0, true).unwrap().len(),
            navigation::highlights(context, 0).unwrap().len(),
            context.in_file().document(Document::States).len(),
        ]
    }

    #[test]
    fn a_cancelled_request_stops_and_leaves_no_half_result_behind() {
        let (uri, mut inputs) = (Url::parse("untitled:g").unwrap(), Inputs::default());
        let (path, text) = (path_of(&uri), "n(a) --> [a].\nn(b) --> [b].\n");
        inputs.buffers.insert(path.clone(), Buffer::new(uri, 0, 0, text));
        let sources = Arc::new(Sources::read(&path, &inputs, None).unwrap());
        let generator = Compiled::new(
            Loaded::plain(sources.program.clone(), Default::default()),
            Default::default(),
        );
        let project = Arc::new(Project::new(sources, generator, Vec::new(), None));
        let context =
            Context { project, inputs: inputs.into(), file: FileId(0), cancel: Cancel::default() };
        context.cancel.cancel();
        assert_eq!(sizes(&context), [0; 7]);
        assert!(!sizes(&Context { cancel: Cancel::default(), ..context }).contains(&0));
    }
}
