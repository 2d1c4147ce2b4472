//! One grammar at one moment. Requests read it, and nothing changes it.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use dcgen_compiler::interface::{
    self, Cancel, Compiled, Diagnostic, FileContext, Inspector, Loaded,
};
use dcgen_syntax::{FileId, Span};
use tower_lsp::lsp_types::{Position, Range};

use crate::carry::Carry;
use crate::inputs::Inputs;
use crate::sources::Sources;

pub struct Project {
    pub sources: Arc<Sources>,
    pub inspector: Inspector,
    quick: Vec<Diagnostic>,
    pub examples: Slow,
    pub conflicts: Slow,
}

/// The result of a check that waits for a pause in typing.
#[derive(Default)]
pub struct Slow {
    pub found: OnceLock<Vec<Diagnostic>>,
    /// What stands until then.
    carried: Vec<Diagnostic>,
}

impl Slow {
    fn diagnostics(&self) -> &[Diagnostic] {
        self.found.get().unwrap_or(&self.carried)
    }

    fn carried(&self, carry: &Carry<'_>) -> Slow {
        let carried = self.diagnostics().iter().filter_map(|it| carry.diagnostic(it)).collect();
        Slow { found: OnceLock::new(), carried }
    }
}

impl Deref for Project {
    type Target = Sources;

    fn deref(&self) -> &Sources {
        &self.sources
    }
}

impl Project {
    pub fn new(
        sources: Arc<Sources>,
        compiled: Compiled,
        quick: Vec<Diagnostic>,
        before: Option<&Project>,
    ) -> Project {
        let (examples, conflicts) = before.map_or_else(Default::default, |before| {
            let carry = Carry::new(&before.program, &sources.program);
            (before.examples.carried(&carry), before.conflicts.carried(&carry))
        });
        Project { sources, inspector: Inspector::new(compiled), quick, examples, conflicts }
    }

    pub fn grammar(&self) -> &Loaded {
        self.inspector.loaded()
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.quick.iter().chain(self.examples.diagnostics()).chain(self.conflicts.diagnostics())
    }
}

/// What a request is about: a file of a project.
pub struct Context {
    pub project: Arc<Project>,
    pub inputs: Arc<Inputs>,
    pub file: FileId,
    /// Raised when the client no longer wants the answer.
    pub cancel: Cancel,
}

impl Context {
    pub fn grammar(&self) -> &Loaded {
        self.project.grammar()
    }

    pub fn in_file(&self) -> FileContext<'_> {
        let Context { project, file, cancel, .. } = self;
        FileContext {
            inspector: &project.inspector,
            file: *file,
            cancel,
            diagnostics: project.diagnostics().collect(),
        }
    }

    /// The items, for as long as the client wants the answer.
    pub fn while_wanted<I: IntoIterator>(&self, items: I) -> impl Iterator<Item = I::Item> {
        items.into_iter().take_while(|_| !self.cancel.is_cancelled())
    }

    pub fn text(&self) -> &str {
        self.grammar().program().text(self.file)
    }

    pub fn offset(&self, position: Position) -> u32 {
        self.project.abilities.encoding.offset(self.project.rope(self.file), position)
    }

    pub fn span(&self, range: Range) -> Span {
        Span::at(self.offset(range.start)).cover(Span::at(self.offset(range.end)))
    }

    pub fn place(&self, span: Span) -> interface::Location {
        interface::Location { file: self.file, span }
    }

    pub fn range(&self, span: Span) -> Range {
        self.project.range(self.place(span))
    }
}
