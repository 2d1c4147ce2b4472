//! The files of one program as they were read, and places in them in the protocol's terms.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dcgen_compiler::interface;
use dcgen_syntax::{FileId, LoadError, Loader, Program, Span};
use ropey::Rope;
use tower_lsp::lsp_types::{Location, Range, Url};

use crate::abilities::Abilities;
use crate::buffers::{Buffer, path_of};
use crate::files::Files;
use crate::settings::Settings;
use crate::uris;

pub struct File {
    pub uri: Url,
    pub buffer: Option<Buffer>,
    rope: OnceLock<Rope>,
}

impl File {
    pub fn revision(&self) -> Option<u64> {
        Some(self.buffer.as_ref()?.revision)
    }

    pub fn version(&self) -> Option<i32> {
        Some(self.buffer.as_ref()?.version)
    }
}

/// A path that was tried, and what came of it.
type Read = (PathBuf, Result<Arc<String>, LoadError>);

pub struct Sources {
    pub program: Program,
    pub files: Vec<File>,
    pub revision: u64,
    pub abilities: Abilities,
    pub settings: Settings,
    /// All that the program depends on, with the files that were looked for in vain.
    reads: Vec<Read>,
}

struct Recorder<'a>(&'a Files, RefCell<Vec<Read>>);

impl Loader for Recorder<'_> {
    fn read(&self, path: &Path) -> Result<Arc<String>, LoadError> {
        let result = self.0.read(path);
        self.1.borrow_mut().push((path.to_owned(), result.clone()));
        result
    }

    fn identify(&self, path: &Path) -> PathBuf {
        self.0.identify(path)
    }

    fn copies_of_built_in(&self) -> Option<PathBuf> {
        crate::library_copies::folder()
    }

    fn is_in_workspace(&self, identity: &Path) -> bool {
        self.0.buffer(identity).is_some()
            || self.0.folders.iter().any(|folder| identity.starts_with(self.0.identify(folder)))
    }
}

impl Sources {
    /// Reads a file and all that it loads, keeping the clauses of `before` that are unchanged.
    pub fn read(
        root: &Path,
        inputs: &Files,
        before: Option<&Sources>,
    ) -> Result<Sources, LoadError> {
        let loader = Recorder(inputs, RefCell::default());
        let text = loader.read(root)?;
        let program = match before.filter(|before| before.settings == inputs.settings) {
            Some(before) => before.program.update(text, &loader),
            None => {
                let libraries = inputs.settings.libraries(&inputs.folders);
                let dialect = inputs.settings.dialect().with_libraries(&libraries);
                Program::from_text(root, text, &loader, dialect)
            }
        };
        let file = |path: &Path| {
            let buffer = inputs.buffer(path).cloned();
            let uri = match &buffer {
                Some(buffer) => buffer.uri.clone(),
                None => uris::from_path(path)?,
            };
            Some(File { uri, buffer, rope: OnceLock::new() })
        };
        let files: Option<_> = program.files().map(|id| file(program.path(id))).collect();
        Ok(Sources {
            files: files.ok_or_else(|| LoadError::Unreadable("a path has no URI".into()))?,
            program,
            revision: inputs.revision,
            abilities: inputs.abilities,
            settings: inputs.settings.clone(),
            reads: loader.1.into_inner(),
        })
    }

    /// Whether reading again would give the same.
    pub fn is_current(&self, inputs: &Files) -> bool {
        let has_its_buffer = |file: FileId| {
            inputs.buffer(self.program.path(file)).map(|it| it.revision)
                == self.file(file).revision()
        };
        self.settings == inputs.settings
            && self.program.files().all(has_its_buffer)
            && self.reads.iter().all(|(path, result)| inputs.read(path) == *result)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.program.files().map(|file| self.program.path(file))
    }

    pub fn file(&self, file: FileId) -> &File {
        &self.files[file.0 as usize]
    }

    pub fn uri(&self, file: FileId) -> &Url {
        &self.file(file).uri
    }

    pub fn file_of(&self, uri: &Url) -> Option<FileId> {
        let path = path_of(uri);
        self.program.files().find(|&file| path_of(self.uri(file)) == path)
    }

    pub fn rope(&self, file: FileId) -> &Rope {
        match self.file(file) {
            File { buffer: Some(buffer), .. } => &buffer.rope,
            File { rope, .. } => rope.get_or_init(|| Rope::from_str(self.program.text(file))),
        }
    }

    pub fn span(&self, file: FileId, range: Range) -> Span {
        let at = |position| Span::at(self.abilities.encoding.offset(self.rope(file), position));
        at(range.start).cover(at(range.end))
    }

    pub fn range(&self, place: interface::Location) -> Range {
        self.abilities.encoding.range(self.rope(place.file), place.span)
    }

    pub fn location(&self, place: interface::Location) -> Location {
        Location::new(self.uri(place.file).clone(), self.range(place))
    }
}
