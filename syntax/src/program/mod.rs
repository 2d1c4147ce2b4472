//! A file together with all that it loads.

mod autoload;
mod loading;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{
    Clause, Dialect, Document, FileId, LoadError, Loader, NoFiles, Pragma, PragmaKind, Span,
};
use loading::Loading;

/// A name of a file in a directive, and the file that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Load {
    pub from: FileId,
    pub span: Span,
    pub file: FileId,
    pub is_included: bool,
}

/// A predicate that is called without a directive that loads it, and the library's file that has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Autoload {
    pub name: String,
    pub arity: usize,
    pub file: FileId,
}

/// A directive that names something that was not loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadProblem {
    pub file: FileId,
    pub span: Span,
    pub name: String,
    /// There is none for a library that was not found.
    pub error: Option<LoadError>,
}

/// The file that a `%@like` line names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SampleFile {
    /// Where its name stands.
    pub file: FileId,
    pub span: Span,
    pub name: String,
    pub text: Result<Arc<String>, LoadError>,
}

/// Whose a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Owner {
    /// It lies in the grammar's folder or in the workspace.
    User,
    Library,
    /// A grammar can name any file, so this one may hold what is none of its author's business.
    Unknown,
}

#[derive(Debug)]
struct File {
    owner: Owner,
    path: PathBuf,
    identity: PathBuf,
    document: Document,
    loaded_at: Option<(FileId, Span)>,
    /// The directive that makes the file a module.
    module: Option<crate::Tree>,
    /// The directives with which it declares operators for all modules.
    global_operators: Vec<crate::Tree>,
}

#[derive(Debug, Default)]
struct Contents {
    files: Vec<File>,
    loads: Vec<Load>,
    autoloads: Vec<Autoload>,
    problems: Vec<LoadProblem>,
    /// In order.
    skipped: Vec<(FileId, Span)>,
    libraries: Vec<String>,
    pragmas: Vec<(FileId, u32, Pragma)>,
    samples: Vec<SampleFile>,
    initial_dialect: Dialect,
    dialect: Dialect,
}

impl Contents {
    fn is_skipped(&self, file: FileId, offset: u32) -> bool {
        let before = self.skipped.partition_point(|it| (it.0, it.1.start) <= (file, offset));
        self.skipped[..before].last().is_some_and(|it| it.0 == file && offset < it.1.end)
    }

    /// The comments before a clause may be skipped when it is not.
    fn skips_clause(&self, file: FileId, offset: u32, clause: &Clause) -> bool {
        let span = clause.error().map(|it| it.span).or_else(|| Some(clause.term()?.span()));
        self.is_skipped(file, offset + span.map_or(0, |it| it.start))
    }
}

/// Immutable, and cheap to clone.
#[derive(Clone, Debug)]
pub struct Program(Arc<Contents>);

impl Program {
    pub fn load(path: &Path, loader: &dyn Loader, dialect: Dialect) -> Result<Program, LoadError> {
        Ok(Program::from_text(path, loader.read(path)?, loader, dialect))
    }

    /// A program whose first file has this text, whatever the loader says.
    pub fn from_text(
        path: &Path,
        text: Arc<String>,
        loader: &dyn Loader,
        dialect: Dialect,
    ) -> Program {
        Loading::run(path, text, loader, dialect, &[]).with_samples(loader)
    }

    /// A program that loads nothing.
    pub fn single(text: &str) -> Program {
        Program::from_text(
            Path::new("grammar"),
            text.to_owned().into(),
            &NoFiles,
            Dialect::default(),
        )
    }

    /// The program as it is now, given its first file's text. Clauses that no change touched are
    /// the same `Arc`s as before.
    pub fn update(&self, text: Arc<String>, loader: &dyn Loader) -> Program {
        Loading::run(
            self.path(FileId(0)),
            text,
            loader,
            self.0.initial_dialect.clone(),
            &self.0.files,
        )
        .with_samples(loader)
    }

    /// Reads the files of the `%@like` lines of a program that has just been made.
    fn with_samples(self, loader: &dyn Loader) -> Program {
        let samples = self.pragmas().filter_map(|(file, offset, pragma)| {
            let PragmaKind::Like(name, span) = &pragma.kind else { return None };
            let path = self.path(file).parent().unwrap_or(Path::new("")).join(name);
            let text = loader.read(&path);
            Some(SampleFile { file, span: span.shifted(offset), name: name.clone(), text })
        });
        let samples = samples.collect();
        self.holding(samples)
    }

    fn holding(mut self, samples: Vec<SampleFile>) -> Program {
        if let Some(contents) = Arc::get_mut(&mut self.0) {
            contents.samples = samples;
        }
        self
    }

    /// The files that `%@like` lines name.
    pub fn samples(&self) -> &[SampleFile] {
        &self.0.samples
    }

    /// The program read again without some stretches of text, such as the branches of `:- if` that
    /// are not taken. Their directives, errors and pragmas do not count. Files keep their numbers,
    /// and one that nothing loads any more has no clauses.
    pub fn skipping(&self, mut stretches: Vec<(FileId, Span)>) -> Program {
        stretches.sort();
        let program = Loading::repeat(&self.0, stretches);
        let samples = self.0.samples.iter();
        let kept = samples.filter(|it| !program.0.is_skipped(it.file, it.span.start));
        let kept = kept.cloned().collect();
        program.holding(kept)
    }

    pub fn files(&self) -> impl ExactSizeIterator<Item = FileId> + use<> {
        (0..self.0.files.len() as u32).map(FileId)
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.0.files[file.0 as usize].path
    }

    /// What the loader gave as the same for all paths of the file.
    pub fn identity(&self, file: FileId) -> &Path {
        &self.0.files[file.0 as usize].identity
    }

    /// The name of the file in the directive that first loads it. That is in an earlier file.
    /// There is none for the first file, and for one that is autoloaded.
    pub fn loaded_at(&self, file: FileId) -> Option<(FileId, Span)> {
        self.0.files[file.0 as usize].loaded_at
    }

    pub fn document(&self, file: FileId) -> &Document {
        &self.0.files[file.0 as usize].document
    }

    pub fn text(&self, file: FileId) -> &str {
        self.document(file).text()
    }

    /// The dialect at the end of the first file, in which forms are read and written.
    pub fn dialect(&self) -> &Dialect {
        &self.0.dialect
    }

    /// File by file, each with the offset that its spans count from.
    pub fn clauses(&self) -> impl Iterator<Item = (FileId, u32, &Arc<Clause>)> {
        self.files().flat_map(|file| {
            self.document(file).clauses().map(move |(offset, clause)| (file, offset, clause))
        })
    }

    /// See [`Document::notable_clauses`]. Those that are skipped are left out, and so are the broken
    /// ones of a file that is not the user's, since no report may quote them.
    pub fn notable_clauses(&self) -> impl Iterator<Item = (FileId, u32, &Arc<Clause>)> {
        self.files().flat_map(move |file| {
            self.document(file)
                .notable_clauses()
                .filter(move |(offset, clause)| !self.0.skips_clause(file, *offset, clause))
                .filter(move |(_, clause)| {
                    clause.error().is_none() || self.owner(file) == Owner::User
                })
                .map(move |(offset, clause)| (file, offset, clause))
        })
    }

    fn owner(&self, file: FileId) -> Owner {
        self.0.files[file.0 as usize].owner
    }

    /// Whether a file was found as `library(NAME)`, or is loaded by such a file.
    pub fn is_library(&self, file: FileId) -> bool {
        self.owner(file) == Owner::Library
    }

    /// Whether a report may show the lines of a file: it is the user's, or all of it reads as Prolog.
    pub fn may_quote(&self, file: FileId) -> bool {
        let mut clauses = self.document(file).notable_clauses();
        self.owner(file) == Owner::User || clauses.all(|(_, clause)| clause.error().is_none())
    }

    pub fn autoloads(&self) -> &[Autoload] {
        &self.0.autoloads
    }

    /// Each with the offset of its `%`.
    pub fn pragmas(&self) -> impl Iterator<Item = (FileId, u32, &Pragma)> {
        self.0.pragmas.iter().map(|(file, offset, pragma)| (*file, *offset, pragma))
    }

    /// In the order of their places.
    pub fn loads(&self) -> &[Load] {
        &self.0.loads
    }

    pub fn load_problems(&self) -> &[LoadProblem] {
        &self.0.problems
    }

    /// The libraries that directives ask for, such as `dcg/basics`.
    pub fn libraries(&self) -> &[String] {
        &self.0.libraries
    }
}
