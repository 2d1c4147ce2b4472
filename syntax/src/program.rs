//! A file together with all that it loads.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::directive::{self, Directive};
use crate::{Clause, Dialect, Document, FileId, LoadError, Loader, NoFiles, Pragma, Span, pragma};

/// How many files may be waiting for each other to load.
const MAX_LOAD_DEPTH: usize = 64;

/// A directive that names something that was not loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadProblem {
    pub file: FileId,
    pub span: Span,
    pub name: String,
    /// There is none for a library that dcgen does not know.
    pub error: Option<LoadError>,
}

#[derive(Debug)]
struct File {
    path: PathBuf,
    identity: PathBuf,
    document: Document,
    loaded_at: Option<(FileId, Span)>,
    /// The directive that makes the file a module.
    module: Option<crate::Tree>,
}

#[derive(Debug, Default)]
struct Contents {
    files: Vec<File>,
    problems: Vec<LoadProblem>,
    libraries: Vec<String>,
    pragmas: Vec<(FileId, u32, Pragma)>,
    initial_dialect: Dialect,
    dialect: Dialect,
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
        Loading::run(path, text, loader, dialect, &[])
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

    /// The directives, and the clauses that have an error or a pragma.
    pub fn notable_clauses(&self) -> impl Iterator<Item = (FileId, u32, &Arc<Clause>)> {
        self.files().flat_map(|file| {
            self.document(file)
                .notable_clauses()
                .map(move |(offset, clause)| (file, offset, clause))
        })
    }

    /// Each with the offset of its `%`.
    pub fn pragmas(&self) -> impl Iterator<Item = (FileId, u32, &Pragma)> {
        self.0.pragmas.iter().map(|(file, offset, pragma)| (*file, *offset, pragma))
    }

    pub fn load_problems(&self) -> &[LoadProblem] {
        &self.0.problems
    }

    /// The libraries that directives ask for, such as `dcg/basics`.
    pub fn libraries(&self) -> &[String] {
        &self.0.libraries
    }
}

struct Loading<'a> {
    loader: &'a dyn Loader,
    old: &'a [File],
    contents: Contents,
    depth: usize,
}

impl Loading<'_> {
    fn run(
        path: &Path,
        text: Arc<String>,
        loader: &dyn Loader,
        mut dialect: Dialect,
        old: &[File],
    ) -> Program {
        let contents = Contents { initial_dialect: dialect.clone(), ..Contents::default() };
        let mut loading = Loading { loader, old, contents, depth: 0 };
        loading.read(path.to_owned(), text, &mut dialect);
        let mut contents = loading.contents;
        for (index, file) in contents.files.iter().enumerate() {
            for (offset, clause) in file.document.notable_clauses() {
                for (span, comment) in clause.pragma_comments() {
                    contents.pragmas.push((
                        FileId(index as u32),
                        offset + span.start,
                        pragma::parse(comment, &dialect),
                    ));
                }
            }
        }
        Program(Arc::new(Contents { dialect, ..contents }))
    }

    fn read(&mut self, path: PathBuf, text: Arc<String>, dialect: &mut Dialect) -> usize {
        let (index, empty) = (self.contents.files.len(), Document::default());
        let old = self.old.iter().find(|old| old.path == path).map_or(&empty, |old| &old.document);
        let identity = self.loader.identify(&path);
        self.contents.files.push(File {
            path,
            identity,
            document: Document::default(),
            loaded_at: None,
            module: None,
        });
        let document = Document::read(text, old, dialect, &mut |offset, clause, dialect| {
            self.obey(index, offset, clause, dialect)
        });
        self.contents.files[index].document = document;
        index
    }

    fn obey(&mut self, index: usize, offset: u32, clause: &Clause, dialect: &mut Dialect) {
        for found in clause.term().map(directive::directives).unwrap_or_default() {
            let (name, span, error) = match found {
                Directive::Operator(operator) => {
                    directive::declare(operator, dialect);
                    continue;
                }
                Directive::Module(operators) => {
                    operators
                        .into_iter()
                        .for_each(|operator| directive::declare(operator, dialect));
                    self.contents.files[index].module = clause.tree().cloned();
                    continue;
                }
                Directive::DoubleQuotes(flag) => {
                    dialect.set_double_quotes(flag);
                    continue;
                }
                Directive::Library { name, span } => {
                    self.contents.libraries.push(name.clone());
                    match directive::library(&name) {
                        Some(operators) => {
                            dialect.declare_all(operators);
                            continue;
                        }
                        None => (name, span, None),
                    }
                }
                Directive::Load { name, span, is_included } => {
                    let next = self.contents.files.len();
                    match self.load(index, &name, is_included, dialect) {
                        Ok(()) => {
                            if let Some(new) = self.contents.files.get_mut(next) {
                                new.loaded_at = Some((FileId(index as u32), span.shifted(offset)));
                            }
                            continue;
                        }
                        Err(error) => (name, span, Some(error)),
                    }
                }
            };
            self.contents.problems.push(LoadProblem {
                file: FileId(index as u32),
                span: span.shifted(offset),
                name,
                error,
            });
        }
    }

    /// A module gives the file that loads it only the operators that it exports, and only an
    /// included file gives it its flags.
    fn load(
        &mut self,
        from: usize,
        name: &str,
        is_included: bool,
        dialect: &mut Dialect,
    ) -> Result<(), LoadError> {
        let mut inner = dialect.clone();
        let index = self.find_or_read(from, name, &mut inner)?;
        if let Some(module) = &self.contents.files[index].module {
            for found in directive::directives(module.root()) {
                if let Directive::Module(operators) = found {
                    operators
                        .into_iter()
                        .for_each(|operator| directive::declare(operator, dialect));
                }
            }
            return Ok(());
        }
        if !is_included {
            inner.set_double_quotes(dialect.double_quotes());
        }
        *dialect = inner;
        Ok(())
    }

    fn find_or_read(
        &mut self,
        from: usize,
        name: &str,
        dialect: &mut Dialect,
    ) -> Result<usize, LoadError> {
        if self.depth == MAX_LOAD_DEPTH {
            return Err(LoadError::Unreadable(format!(
                "files load each other more than {MAX_LOAD_DEPTH} deep"
            )));
        }
        let folder = self.contents.files[from].path.parent().unwrap_or(Path::new("")).to_owned();
        let mut failure = LoadError::NotFound;
        for extension in ["", ".pl", ".dcg", ".prolog"] {
            let path = normalise(&folder.join(format!("{name}{extension}")));
            let identity = self.loader.identify(&path);
            if let Some(index) =
                self.contents.files.iter().position(|file| file.identity == identity)
            {
                return Ok(index);
            }
            match self.loader.read(&path) {
                Ok(text) => {
                    self.depth += 1;
                    let index = self.read(path, text, dialect);
                    self.depth -= 1;
                    return Ok(index);
                }
                Err(LoadError::NotFound) => {}
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }
}

/// Removes `.`, and `..` after a name.
fn normalise(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if clean.file_name().is_some() => drop(clean.pop()),
            other => clean.push(other),
        }
    }
    clean
}
