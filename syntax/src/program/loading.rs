//! Reads a file and those that it loads, each with the operators that hold at its place.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::autoload::{self, CallGraph};
use super::{Autoload, Contents, File, Load, LoadProblem, Owner, Program};
use crate::dialect::Flags;
use crate::directive::{self, Directive};
use crate::libraries::{self, Supply};
use crate::{Clause, Dialect, Document, DoubleQuotes, FileId, LoadError, Loader, Span, pragma};
use crate::{built_in, installed};

/// How many files may be waiting for each other to load.
const MAX_LOAD_DEPTH: usize = 64;

/// Where the files come from.
#[derive(Clone, Copy)]
enum Source<'a> {
    Loader(&'a dyn Loader),
    /// An earlier reading of the same texts.
    Earlier(&'a Contents),
}

impl Source<'_> {
    fn built_in_folder(self) -> PathBuf {
        let copies = match self {
            Source::Loader(loader) => loader.copies_of_built_in(),
            Source::Earlier(_) => None,
        };
        copies.map_or_else(|| PathBuf::from("<library>"), |folder| normalise(&folder))
    }
}

pub(super) struct Loading<'a> {
    source: Source<'a>,
    old: &'a [File],
    contents: Contents,
    /// The files that have been read or are being read.
    begun: Vec<bool>,
    depth: usize,
    /// Where the built-in library's files are said to be, once one of them is loaded.
    built_in_folder: Option<PathBuf>,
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
        let mut loading =
            Loading { source, old, contents, begun: Vec::new(), depth: 0, built_in_folder: None };
        loading.add(path.to_owned(), loader.identify(path), text, None, Owner::User);
        loading.finish()
    }

    pub fn repeat(earlier: &Contents, skipped: Vec<(FileId, Span)>) -> Program {
        let initial_dialect = earlier.initial_dialect.clone();
        let contents = Contents { initial_dialect, skipped, ..Contents::default() };
        let (source, old) = (Source::Earlier(earlier), &earlier.files);
        let mut loading =
            Loading { source, old, contents, begun: Vec::new(), depth: 0, built_in_folder: None };
        for File { path, identity, document, loaded_at, owner, .. } in old {
            loading.add(
                path.clone(),
                identity.clone(),
                Arc::clone(document.text()),
                *loaded_at,
                *owner,
            );
        }
        loading.finish()
    }

    fn finish(mut self) -> Program {
        let mut dialect = self.contents.initial_dialect.clone();
        self.read(0, &mut dialect);
        // Forms and pragmas have their variables and escapes, whatever the file has made of them.
        dialect.flags = Flags { double_quotes: dialect.double_quotes(), ..Flags::default() };
        self.autoload();
        self.report_foreign_errors();
        let (mut contents, mut pragmas) = (self.contents, Vec::new());
        for (file, File { document, owner, .. }) in (0..).map(FileId).zip(&contents.files) {
            let is_prolog = document.notable_clauses().all(|(_, clause)| clause.error().is_none());
            let has_say = *owner == Owner::User || *owner == Owner::Unknown && is_prolog;
            for (offset, clause) in document.notable_clauses().filter(|_| has_say) {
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
        owner: Owner,
    ) -> usize {
        let document = Document::unread(text);
        self.contents.files.push(File {
            owner,
            path,
            identity,
            document,
            loaded_at,
            module: None,
            global_operators: Vec::new(),
        });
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
        let from = FileId(index as u32);
        for found in clause.term().map(directive::directives).unwrap_or_default() {
            match found {
                Directive::Operator(operator) => {
                    directive::declare(operator, dialect);
                    if directive::is_global(operator) {
                        self.contents.files[index].global_operators.extend(clause.tree().cloned());
                    }
                }
                Directive::Module(operators) => {
                    // A library does not see the user's operators, and no module the flags of another.
                    if self.contents.files[index].owner == Owner::Library {
                        dialect.clone_from(&self.contents.initial_dialect);
                    } else if index > 0 {
                        dialect.flags = Flags::default();
                    }
                    operators.into_iter().for_each(|it| directive::declare(it, dialect));
                    self.contents.files[index].module = clause.tree().cloned();
                }
                Directive::Flag(flag, value) => dialect.flags.set(flag, value),
                Directive::Library { name, span, is_included } => {
                    let span = span.shifted(offset);
                    self.contents.libraries.push(name.clone());
                    match self.find_library(from, span, &name) {
                        Ok(file) => self.load(Load { from, span, file, is_included }, dialect),
                        Err(error) => self.do_without(from, span, name, error, dialect),
                    }
                }
                Directive::Load { name, span, is_included } => {
                    let span = span.shifted(offset);
                    match self.find(from, span, &name) {
                        Ok(file) => self.load(Load { from, span, file, is_included }, dialect),
                        Err(error) => self.report(from, span, name, Some(error)),
                    }
                }
            }
        }
    }

    /// Goes on without the file of a library.
    fn do_without(
        &mut self,
        from: FileId,
        span: Span,
        name: String,
        error: LoadError,
        dialect: &mut Dialect,
    ) {
        // Scryer Prolog, whose library this is, reads strings so.
        if name == "dcgs" {
            dialect.flags.double_quotes = DoubleQuotes::Chars;
        }
        dialect.declare_all(libraries::operators(&name));
        if libraries::supply(&name) == Supply::File {
            self.report(from, span, name, Some(error).filter(|it| *it != LoadError::NotFound));
        }
    }

    /// What a library lacks is told only if the grammar comes to call it.
    fn report(&mut self, file: FileId, span: Span, name: String, error: Option<LoadError>) {
        if self.contents.files[file.0 as usize].owner != Owner::Library {
            self.contents.problems.push(LoadProblem { file, span, name, error });
        }
    }

    /// The syntax errors of a file that may be anyone's are told by their line, at its directive.
    fn report_foreign_errors(&mut self) {
        for index in 0..self.contents.files.len() {
            let File {
                owner: Owner::Unknown, path, document, loaded_at: Some((from, span)), ..
            } = &self.contents.files[index]
            else {
                continue;
            };
            let error = document.notable_clauses().find_map(|(offset, clause)| {
                let is_skipped = self.contents.skips_clause(FileId(index as u32), offset, clause);
                clause.error().filter(|_| !is_skipped).map(|error| offset + error.span.start)
            });
            let Some(error) = error else { continue };
            let line = 1 + document.text()[..error as usize].matches('\n').count();
            let reason = format!(
                "line {line} does not read as Prolog, and is left out; the file lies outside the \
                 grammar's folder, so check it by itself to see why"
            );
            let name = path.display().to_string();
            self.report(*from, *span, name, Some(LoadError::Unreadable(reason)));
        }
    }

    /// Reads the libraries whose predicates are called, until those call no others.
    fn autoload(&mut self) {
        let loader = match self.source {
            Source::Loader(loader) => loader,
            Source::Earlier(earlier) => {
                return earlier.autoloads.iter().for_each(|it| self.add_autoload(it.clone()));
            }
        };
        loop {
            let count = self.contents.files.len();
            for (name, arity, library) in self.wanted_from_libraries(loader) {
                if let Ok(file) = self.open(loader, &library, None, Owner::Library) {
                    self.add_autoload(Autoload { name, arity, file });
                }
            }
            if self.contents.files.len() == count {
                return;
            }
        }
    }

    fn add_autoload(&mut self, autoload: Autoload) {
        self.read(autoload.file.0 as usize, &mut self.contents.initial_dialect.clone());
        if !self.contents.autoloads.contains(&autoload) {
            self.contents.autoloads.push(autoload);
        }
    }

    /// The name, the arity and the file of each predicate that only an index has.
    fn wanted_from_libraries(&self, loader: &dyn Loader) -> Vec<(String, usize, PathBuf)> {
        let files = self.contents.files.iter();
        let graph = CallGraph::new(files.map(|it| (&it.document, it.owner == Owner::Library)));
        let undefined = graph.undefined();
        let mut wanted = Vec::new();
        if undefined.is_empty() {
            return wanted;
        }
        let mut found = FxHashSet::default();
        let given = self.contents.initial_dialect.library_folders.iter();
        for folder in given.chain(installed::folders()) {
            let Ok(index) = loader.read(&folder.join("INDEX.pl")) else { continue };
            for entry in autoload::entries(&index).filter(|entry| undefined.has(entry)) {
                let is_first = found.insert((entry.name.to_owned(), entry.arity));
                if is_first && libraries::supply(entry.library) == Supply::File {
                    wanted.push((entry.name.to_owned(), entry.arity, folder.join(entry.library)));
                }
            }
        }
        wanted
    }

    /// A module gives the file that loads it only the operators that it exports or declares for all, and only an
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
            let global = &self.contents.files[index].global_operators;
            for found in global.iter().flat_map(|clause| directive::directives(clause.root())) {
                match found {
                    Directive::Operator(it) if directive::is_global(it) => {
                        directive::declare(it, dialect)
                    }
                    _ => {}
                }
            }
            return;
        }
        if !load.is_included {
            inner.flags = dialect.flags;
        }
        *dialect = inner;
    }

    /// The file that a name at some place stands for.
    fn find(&mut self, from: FileId, span: Span, name: &str) -> Result<FileId, LoadError> {
        let File { path, owner, .. } = &self.contents.files[from.0 as usize];
        let path = path.parent().unwrap_or(Path::new("")).join(name);
        let owner = if *owner == Owner::Library { Owner::Library } else { Owner::Unknown };
        self.find_among(from, span, &[path], owner)
    }

    fn find_library(&mut self, from: FileId, span: Span, name: &str) -> Result<FileId, LoadError> {
        if built_in::has(name) {
            let folder = self.source.built_in_folder();
            let path = folder.join(name);
            self.built_in_folder = Some(folder);
            return self.find_among(from, span, &[path], Owner::Library);
        }
        let installed = match libraries::supply(name) {
            Supply::Own => return Err(LoadError::NotFound),
            Supply::PassedOver => &[],
            Supply::File => installed::folders(),
        };
        // A path that leads out of the folders names no library.
        if !libraries::is_below(name) {
            return Err(LoadError::NotFound);
        }
        let folders = self.contents.initial_dialect.library_folders.iter().chain(installed);
        let paths = Vec::from_iter(folders.map(|folder| folder.join(name)));
        self.find_among(from, span, &paths, Owner::Library)
    }

    fn find_among(
        &mut self,
        from: FileId,
        span: Span,
        paths: &[PathBuf],
        owner: Owner,
    ) -> Result<FileId, LoadError> {
        if self.depth > MAX_LOAD_DEPTH {
            return Err(LoadError::Unreadable(format!(
                "files load each other more than {MAX_LOAD_DEPTH} deep"
            )));
        }
        let loader = match self.source {
            Source::Loader(loader) => loader,
            Source::Earlier(earlier) => return find_again(earlier, from, span),
        };
        let mut failure = LoadError::NotFound;
        for path in paths {
            match self.open(loader, path, Some((from, span)), owner) {
                Ok(file) => return Ok(file),
                // A library may share its name with a folder of others.
                Err(LoadError::NotAFile) if owner == Owner::Library => {}
                Err(LoadError::NotFound) => {}
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    /// The file at a path that may lack its extension. It is added if it is new.
    fn open(
        &mut self,
        loader: &dyn Loader,
        stem: &Path,
        loaded_at: Option<(FileId, Span)>,
        owner: Owner,
    ) -> Result<FileId, LoadError> {
        let mut failure = LoadError::NotFound;
        for extension in ["", ".pl", ".dcg", ".prolog"] {
            let mut path = stem.as_os_str().to_owned();
            path.push(extension);
            let path = normalise(Path::new(&path));
            let identity = loader.identify(&path);
            let files = &self.contents.files;
            if let Some(index) = files.iter().position(|file| file.identity == identity) {
                return Ok(FileId(index as u32));
            }
            let is_users = owner == Owner::Unknown
                && (is_beside(&identity, &files[0].identity) || loader.is_in_workspace(&identity));
            let owner = if is_users { Owner::User } else { owner };
            match self.text_of(loader, &path) {
                Ok(text) => {
                    return Ok(FileId(self.add(path, identity, text, loaded_at, owner) as u32));
                }
                Err(LoadError::NotFound) => {}
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    fn text_of(&self, loader: &dyn Loader, path: &Path) -> Result<Arc<String>, LoadError> {
        match self.built_in_folder.as_ref().and_then(|folder| path.strip_prefix(folder).ok()) {
            Some(inside) => built_in::text(inside).ok_or(LoadError::NotFound),
            None => loader.read(path),
        }
    }
}

/// Whether a file lies in the folder of another, at any depth.
fn is_beside(file: &Path, other: &Path) -> bool {
    file.strip_prefix(other.parent().unwrap_or(Path::new(""))).is_ok_and(libraries::is_below)
}

fn find_again(earlier: &Contents, from: FileId, span: Span) -> Result<FileId, LoadError> {
    let found = earlier.loads.binary_search_by_key(&(from, span), |load| (load.from, load.span));
    found.map(|at| earlier.loads[at].file).map_err(|_| {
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
