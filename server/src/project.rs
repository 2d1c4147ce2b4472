//! One grammar at one moment. Requests read it, and nothing changes it.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use dcgen_compiler::common::limits::Cancel;
use dcgen_compiler::explain::diagnostic::{self, Diagnostic};
use dcgen_compiler::explain::show::{self, Automaton, Listing};
use dcgen_compiler::paper::generate::Generator;
use dcgen_compiler::paper::grammar::Grammar;
use dcgen_compiler::paper::normal::NormalGrammar;
use dcgen_syntax::{FileId, Span};
use tower_lsp::lsp_types::{Position, Range};

use crate::carry::Carry;
use crate::inputs::Inputs;
use crate::sources::Sources;

pub struct Project {
    pub sources: Arc<Sources>,
    pub generator: Generator,
    quick: Vec<Diagnostic>,
    pub examples: Slow,
    pub conflicts: Slow,
    normal: OnceLock<NormalGrammar>,
    inverted: OnceLock<Listing>,
    automaton: OnceLock<Automaton>,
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
        generator: Generator,
        quick: Vec<Diagnostic>,
        before: Option<&Project>,
    ) -> Project {
        let (examples, conflicts) = before.map_or_else(Default::default, |before| {
            let carry = Carry::new(&before.program, &sources.program);
            (before.examples.carried(&carry), before.conflicts.carried(&carry))
        });
        let (normal, inverted, automaton) = Default::default();
        Project { sources, generator, quick, examples, conflicts, normal, inverted, automaton }
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        self.generator.grammar()
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.quick.iter().chain(self.examples.diagnostics()).chain(self.conflicts.diagnostics())
    }

    pub fn normal(&self) -> &NormalGrammar {
        self.normal.get_or_init(|| NormalGrammar::new(self.grammar()))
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
    pub fn grammar(&self) -> &Arc<Grammar> {
        self.project.grammar()
    }

    /// A generator of the request's own.
    pub fn generator(&self) -> Generator {
        let mut generator = self.project.generator.clone();
        generator.set_cancel(self.cancel.clone());
        generator
    }

    /// The items, for as long as the client wants the answer.
    pub fn while_wanted<I: IntoIterator>(&self, items: I) -> impl Iterator<Item = I::Item> {
        items.into_iter().take_while(|_| !self.cancel.is_cancelled())
    }

    pub fn inverted(&self) -> Option<&Listing> {
        self.once(&self.project.inverted, || show::inverted(&mut self.generator()))
    }

    /// From a new generator, so that states have the numbers that `dcgen show` gives them.
    pub fn automaton(&self) -> Option<&Automaton> {
        self.once(&self.project.automaton, || {
            let options = self.project.generator.options().clone();
            let mut generator = Generator::new(Arc::clone(self.grammar()), options);
            generator.set_cancel(self.cancel.clone());
            Automaton::new(&mut generator)
        })
    }

    /// Keeps a result for later requests, unless a cancellation has cut it short.
    fn once<'a, T>(&self, kept: &'a OnceLock<T>, work: impl FnOnce() -> T) -> Option<&'a T> {
        kept.get().or_else(|| {
            let result = work();
            (!self.cancel.is_cancelled()).then(|| kept.get_or_init(|| result))
        })
    }

    pub fn text(&self) -> &str {
        self.grammar().program.text(self.file)
    }

    pub fn offset(&self, position: Position) -> u32 {
        self.project.abilities.encoding.offset(self.project.rope(self.file), position)
    }

    pub fn span(&self, range: Range) -> Span {
        Span::at(self.offset(range.start)).cover(Span::at(self.offset(range.end)))
    }

    pub fn place(&self, span: Span) -> diagnostic::Location {
        diagnostic::Location { file: self.file, span }
    }

    pub fn range(&self, span: Span) -> Range {
        self.project.range(self.place(span))
    }
}
