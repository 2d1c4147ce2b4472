//! One grammar at one moment. Requests read it, and nothing changes it.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use dcgen_compiler::interface::{
    self, Cancel, Compiled, Diagnostic, FileContext, Inspector, Loaded, UnusedClauses,
};
use dcgen_syntax::{FileId, Span};
use tower_lsp::lsp_types::{Position, Range};

use crate::carry::Carry;
use crate::inputs::Inputs;
use crate::sources::Sources;
use crate::verdict::Verdict;

pub struct Project {
    pub sources: Arc<Sources>,
    pub inspector: Inspector,
    quick: Vec<Diagnostic>,
    pub examples: Slow<Diagnostic>,
    pub verdicts: Slow<Verdict>,
    pub unused: Slow<UnusedClauses>,
    pub conflicts: Slow<Diagnostic>,
}

/// The result of a check that waits for a pause in typing.
pub struct Slow<T> {
    found: OnceLock<Vec<T>>,
    /// What stands until then.
    carried: Vec<T>,
}

impl<T> Default for Slow<T> {
    fn default() -> Self {
        Slow { found: OnceLock::new(), carried: Vec::new() }
    }
}

impl<T> Slow<T> {
    pub fn current(&self) -> &[T] {
        self.found.get().unwrap_or(&self.carried)
    }

    pub fn set(&self, found: Vec<T>) {
        self.found.get_or_init(|| found);
    }

    fn carried(&self, carry: impl Fn(&T) -> Option<T>) -> Slow<T> {
        Slow { found: OnceLock::new(), carried: self.current().iter().filter_map(carry).collect() }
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
        let mut project = Project {
            sources,
            inspector: Inspector::new(compiled),
            quick,
            examples: Slow::default(),
            verdicts: Slow::default(),
            unused: Slow::default(),
            conflicts: Slow::default(),
        };
        if let Some(before) = before {
            let carry = Carry::new(&before.program, &project.sources.program);
            project.examples = before.examples.carried(|it| carry.diagnostic(it));
            project.verdicts = before.verdicts.carried(|it| it.carried(&carry));
            project.unused = before.unused.carried(|it| carry.unused(it));
            project.conflicts = before.conflicts.carried(|it| carry.diagnostic(it));
        }
        project
    }

    pub fn grammar(&self) -> &Loaded {
        self.inspector.loaded()
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.quick.iter().chain(self.examples.current()).chain(self.conflicts.current())
    }
}

/// What a request is about that needs only the clauses of a file, and so waits for no analysis.
pub struct Reading {
    pub sources: Arc<Sources>,
    pub file: FileId,
    /// Raised when the client no longer wants the answer.
    pub cancel: Cancel,
}

impl Reading {
    /// The items, for as long as the client wants the answer.
    pub fn while_wanted<I: IntoIterator>(&self, items: I) -> impl Iterator<Item = I::Item> {
        items.into_iter().take_while(|_| !self.cancel.is_cancelled())
    }

    pub fn text(&self) -> &str {
        self.sources.program.text(self.file)
    }

    pub fn span(&self, range: Range) -> Span {
        self.sources.span(self.file, range)
    }

    pub fn place(&self, span: Span) -> interface::Location {
        interface::Location { file: self.file, span }
    }

    pub fn range(&self, span: Span) -> Range {
        self.sources.range(self.place(span))
    }
}

/// What any other request is about: a file of a project.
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
        self.project.span(self.file, range)
    }

    pub fn place(&self, span: Span) -> interface::Location {
        interface::Location { file: self.file, span }
    }

    pub fn range(&self, span: Span) -> Range {
        self.project.range(self.place(span))
    }
}
