//! Reads a file and those that it loads, each with the operators that hold at its place.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::{Contents, File, Load, LoadProblem, Program};
use crate::directive::{self, Directive};
use crate::{Clause, Dialect, Document, DoubleQuotes, FileId, LoadError, Loader, Span, pragma};

/// How many files may be waiting for each other to load.
const MAX_LOAD_DEPTH: usize = 64;

/// Where the files come from.
#[derive(Clone, Copy)]
enum Source<'a> {
    Loader(&'a dyn Loader),
    /// An earlier reading of the same texts.
    Earlier(&'a Contents),
}

pub(super) struct Loading<'a> {
    source: Source<'a>,
    old: &'a [File],
    contents: Contents,
    /// The files that have been read or are being read.
    begun: Vec<bool>,
    depth: usize,
}

impl Loading<'_> {
    pub fn run(
        path: &Path,
        text: Arc<String>,
        loader: &dyn Loader,
        dialect: Dialect,
        old: &[File],
    ) -> Program {
        let contents = Contents { initial_dialect: dialect, ..Contents::default() };
        let source = Source::Loader(loader);
        let mut loading = Loading { source, old, contents, begun: Vec::new(), depth: 0 };
        loading.add(path.to_owned(), loader.identify(path), text, None);
        loading.finish()
    }

    pub fn repeat(earlier: &Contents, skipped: Vec<(FileId, Span)>) -> Program {
        let initial_dialect = earlier.initial_dialect.clone();
        let contents = Contents { initial_dialect, skipped, ..Contents::default() };
        let (source, old) = (Source::Earlier(earlier), &earlier.files);
        let mut loading = Loading { source, old, contents, begun: Vec::new(), depth: 0 };
        for File { path, identity, document, loaded_at, .. } in old {
            loading.add(path.clone(), identity.clone(), Arc::clone(document.text()), *loaded_at);
        }
        loading.finish()
    }

    fn finish(mut self) -> Program {
        let mut dialect = self.contents.initial_dialect.clone();
        self.read(0, &mut dialect);
        let (mut contents, mut pragmas) = (self.contents, Vec::new());
        for (file, File { document, .. }) in (0..).map(FileId).zip(&contents.files) {
            for (offset, clause) in document.notable_clauses() {
                for (span, comment) in clause.pragma_comments() {
                    if !contents.is_skipped(file, offset + span.start) {
                        pragmas.push((file, offset + span.start, pragma::parse(comment, &dialect)));
                    }
                }
            }
        }
        contents.loads.sort_by_key(|load| (load.from, load.span));
        Program(Arc::new(Contents { dialect, pragmas, ..contents }))
    }

    fn add(
        &mut self,
        path: PathBuf,
        identity: PathBuf,
        text: Arc<String>,
        loaded_at: Option<(FileId, Span)>,
    ) -> usize {
        let document = Document::unread(text);
        self.contents.files.push(File { path, identity, document, loaded_at, module: None });
        self.begun.push(false);
        self.begun.len() - 1
    }

    fn read(&mut self, index: usize, dialect: &mut Dialect) {
        if std::mem::replace(&mut self.begun[index], true) {
            return;
        }
        let (File { path, document, .. }, empty) =
            (&self.contents.files[index], Document::default());
        let old = self.old.iter().find(|old| old.path == *path).map_or(&empty, |old| &old.document);
        let text = Arc::clone(document.text());
        self.depth += 1;
        let document = Document::read(text, old, dialect, &mut |offset, clause, dialect| {
            if !self.contents.skips_clause(FileId(index as u32), offset, clause) {
                self.obey(index, offset, clause, dialect)
            }
        });
        self.depth -= 1;
        self.contents.files[index].document = document;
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
                    // Scryer Prolog, whose library this is, reads strings so.
                    if name == "dcgs" {
                        dialect.set_double_quotes(DoubleQuotes::Chars);
                    }
                    match directive::library(&name) {
                        Some(operators) => {
                            dialect.declare_all(operators);
                            continue;
                        }
                        None => (name, span, None),
                    }
                }
                Directive::Load { name, span, is_included } => {
                    let (from, place) = (FileId(index as u32), span.shifted(offset));
                    match self.find(from, place, &name) {
                        Ok(file) => {
                            let file = FileId(file as u32);
                            self.load(Load { from, span: place, file, is_included }, dialect);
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
    fn load(&mut self, load: Load, dialect: &mut Dialect) {
        let (index, mut inner) = (load.file.0 as usize, dialect.clone());
        self.contents.loads.push(load);
        self.read(index, &mut inner);
        if let Some(module) = &self.contents.files[index].module {
            for found in directive::directives(module.root()) {
                if let Directive::Module(operators) = found {
                    operators
                        .into_iter()
                        .for_each(|operator| directive::declare(operator, dialect));
                }
            }
            return;
        }
        if !load.is_included {
            inner.set_double_quotes(dialect.double_quotes());
        }
        *dialect = inner;
    }

    /// The number of the file that a name at some place stands for.
    fn find(&mut self, from: FileId, span: Span, name: &str) -> Result<usize, LoadError> {
        if self.depth > MAX_LOAD_DEPTH {
            return Err(LoadError::Unreadable(format!(
                "files load each other more than {MAX_LOAD_DEPTH} deep"
            )));
        }
        let loader = match self.source {
            Source::Loader(loader) => loader,
            Source::Earlier(earlier) => return find_again(earlier, from, span),
        };
        let folder = self.contents.files[from.0 as usize].path.parent().unwrap_or(Path::new(""));
        let mut failure = LoadError::NotFound;
        for extension in ["", ".pl", ".dcg", ".prolog"] {
            let path = normalise(&folder.join(format!("{name}{extension}")));
            let identity = loader.identify(&path);
            if let Some(index) =
                self.contents.files.iter().position(|file| file.identity == identity)
            {
                return Ok(index);
            }
            match loader.read(&path) {
                Ok(text) => return Ok(self.add(path, identity, text, Some((from, span)))),
                Err(LoadError::NotFound) => {}
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }
}

fn find_again(earlier: &Contents, from: FileId, span: Span) -> Result<usize, LoadError> {
    let found = earlier.loads.binary_search_by_key(&(from, span), |load| (load.from, load.span));
    found.map(|at| earlier.loads[at].file.0 as usize).map_err(|_| {
        let problem = earlier.problems.iter().find(|it| (it.file, it.span) == (from, span));
        problem.and_then(|it| it.error.clone()).unwrap_or(LoadError::NotFound)
    })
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
