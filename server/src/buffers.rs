//! The open buffers, and the files on disk behind them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use dcgen_syntax::{Disk, LoadError, Loader};
use ropey::Rope;
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use crate::text::Encoding;

/// Cheap to clone.
#[derive(Clone)]
pub struct Buffer {
    pub uri: Url,
    pub version: i32,
    pub rope: Rope,
    text: Arc<OnceLock<Arc<String>>>,
}

/// The path that a program knows a document by. An untitled buffer has its URI for one.
pub fn path_of(uri: &Url) -> PathBuf {
    uri.to_file_path()
        .ok()
        .filter(|_| uri.scheme() == "file")
        .unwrap_or_else(|| uri.as_str().replace('/', "%2F").into())
}

impl Buffer {
    pub fn new(uri: Url, version: i32, text: &str) -> Buffer {
        Buffer { uri, version, rope: Rope::from_str(text), text: Arc::default() }
    }

    pub fn apply(&mut self, change: &TextDocumentContentChangeEvent, encoding: Encoding) {
        self.text = Arc::default();
        let Some(range) = change.range else { return self.rope = Rope::from_str(&change.text) };
        let [start, end] =
            [range.start, range.end].map(|position| encoding.char_index(&self.rope, position));
        self.rope.remove(start.min(end)..start.max(end));
        self.rope.insert(start.min(end), &change.text);
    }

    /// A byte-order mark that a client has passed on becomes white space of the same length.
    fn text(&self) -> &Arc<String> {
        self.text.get_or_init(|| {
            let mut text = String::from(&self.rope);
            if text.starts_with('\u{FEFF}') {
                text.replace_range(..3, "   ");
            }
            text.into()
        })
    }
}

pub type Buffers = BTreeMap<PathBuf, Buffer>;

/// The texts of files, for as long as their times and sizes stay the same.
pub type DiskCache = RefCell<FxHashMap<PathBuf, ((SystemTime, u64), Arc<String>)>>;

/// Reads a buffer where there is one, and the disk where not.
pub struct Overlay<'a> {
    pub buffers: &'a Buffers,
    pub disk: &'a DiskCache,
}

impl Overlay<'_> {
    pub fn buffer(&self, path: &Path) -> Option<&Buffer> {
        let by_identity = || {
            self.buffers.iter().find(|(other, _)| {
                other.file_name() == path.file_name() && self.identify(other) == self.identify(path)
            })
        };
        self.buffers.get(path).or_else(|| by_identity().map(|(_, buffer)| buffer))
    }
}

impl Loader for Overlay<'_> {
    fn read(&self, path: &Path) -> Result<Arc<String>, LoadError> {
        if let Some(buffer) = self.buffer(path) {
            let limit = Disk::default().max_bytes;
            return if buffer.rope.len_bytes() > limit {
                Err(LoadError::TooLarge(limit))
            } else {
                Ok(Arc::clone(buffer.text()))
            };
        }
        let metadata = std::fs::metadata(path)?;
        let stamp = (metadata.modified()?, metadata.len());
        if let Some((_, text)) = self.disk.borrow().get(path).filter(|(known, _)| *known == stamp) {
            return Ok(Arc::clone(text));
        }
        let text = Disk::default().read(path)?;
        self.disk.borrow_mut().insert(path.to_owned(), (stamp, Arc::clone(&text)));
        Ok(text)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        Disk::default().identify(path)
    }
}
