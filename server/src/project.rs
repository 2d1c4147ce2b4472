//! One grammar at one moment. Requests read it, and nothing changes it.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use dcgen_compiler::diagnostic::{self, Diagnostic};
use dcgen_compiler::generate::Generator;
use dcgen_compiler::grammar::Grammar;
use dcgen_compiler::limits::Cancel;
use dcgen_compiler::normal::NormalGrammar;
use dcgen_compiler::show::{self, Automaton, Listing};
use dcgen_syntax::{FileId, Span};
use ropey::Rope;
use tower_lsp::lsp_types::{Location, Position, Range, Url};

use crate::buffers::Overlay;
use crate::capabilities::{Abilities, Settings};

pub struct File {
    pub uri: Url,
    /// Of its buffer, if it is open.
    pub version: Option<i32>,
    rope: OnceLock<Rope>,
}

pub struct Project {
    pub generator: Generator,
    pub files: Vec<File>,
    pub quick: Vec<Diagnostic>,
    carried: Vec<Diagnostic>,
    /// Set when the analysis that runs behind is done.
    pub slow: OnceLock<Vec<Diagnostic>>,
    pub abilities: Abilities,
    pub settings: Settings,
    normal: OnceLock<NormalGrammar>,
    inverted: OnceLock<Listing>,
    automaton: OnceLock<Automaton>,
}

impl Project {
    pub fn new(
        generator: Generator,
        quick: Vec<Diagnostic>,
        carried: Vec<Diagnostic>,
        overlay: &Overlay<'_>,
        abilities: Abilities,
        settings: Settings,
    ) -> Option<Project> {
        let program = &generator.grammar().program;
        let file = |path: &Path| match overlay.buffer(path) {
            Some(buffer) => Some(File {
                uri: buffer.uri.clone(),
                version: Some(buffer.version),
                rope: buffer.rope.clone().into(),
            }),
            None => Some(File {
                uri: Url::from_file_path(std::path::absolute(path).ok()?).ok()?,
                version: None,
                rope: OnceLock::new(),
            }),
        };
        let files = program.files().map(|id| file(program.path(id))).collect::<Option<_>>()?;
        let (slow, normal, inverted, automaton) = Default::default();
        Some(Project {
            generator,
            files,
            quick,
            carried,
            slow,
            abilities,
            settings,
            normal,
            inverted,
            automaton,
        })
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        self.generator.grammar()
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.quick.iter().chain(self.slow_or_carried())
    }

    pub fn slow_or_carried(&self) -> &[Diagnostic] {
        self.slow.get().unwrap_or(&self.carried)
    }

    pub fn normal(&self) -> &NormalGrammar {
        self.normal.get_or_init(|| NormalGrammar::new(self.grammar()))
    }

    pub fn inverted(&self) -> &Listing {
        self.inverted.get_or_init(|| show::inverted(&mut self.generator.clone()))
    }

    /// From a new generator, so that states have the numbers that `dcgen show` gives them.
    pub fn automaton(&self) -> &Automaton {
        self.automaton.get_or_init(|| {
            Automaton::new(&mut Generator::new(
                Arc::clone(self.grammar()),
                self.generator.options().clone(),
            ))
        })
    }

    pub fn uri(&self, file: FileId) -> &Url {
        &self.files[file.0 as usize].uri
    }

    pub fn file_of(&self, uri: &Url) -> Option<FileId> {
        let path = crate::buffers::path_of(uri);
        self.grammar().program.files().find(|&file| crate::buffers::path_of(self.uri(file)) == path)
    }

    pub fn rope(&self, file: FileId) -> &Rope {
        self.files[file.0 as usize]
            .rope
            .get_or_init(|| Rope::from_str(self.grammar().program.text(file)))
    }

    pub fn range(&self, place: diagnostic::Location) -> Range {
        self.abilities.encoding.range(self.rope(place.file), place.span)
    }

    pub fn location(&self, place: diagnostic::Location) -> Location {
        Location::new(self.uri(place.file).clone(), self.range(place))
    }
}

/// What a request is about: a file of a project.
pub struct Context {
    pub project: Arc<Project>,
    /// The projects of the other open buffers.
    pub others: Vec<Arc<Project>>,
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
