//! The open buffers.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use ropey::Rope;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use crate::text::Encoding;
use crate::uris;

/// Cheap to clone.
#[derive(Clone)]
pub struct Buffer {
    pub uri: Url,
    pub identity: PathBuf,
    pub version: i32,
    /// That of the inputs when it last changed. Unlike a version, it never comes again.
    pub revision: u64,
    pub rope: Rope,
    text: Arc<OnceLock<Arc<String>>>,
}

/// The path that a program knows a document by. An untitled buffer has its URI for one.
pub fn path_of(uri: &Url) -> PathBuf {
    uris::to_path(uri)
        .filter(|_| uri.scheme() == "file")
        .unwrap_or_else(|| uri.as_str().replace('/', "%2F").into())
}

impl Buffer {
    pub fn new(uri: Url, version: i32, revision: u64, text: &str) -> Buffer {
        let identity = crate::disk::identify(&path_of(&uri));
        Buffer {
            uri,
            identity,
            version,
            revision,
            rope: Rope::from_str(text),
            text: Arc::default(),
        }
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
    pub fn text(&self) -> &Arc<String> {
        self.text.get_or_init(|| {
            let mut text = String::from(&self.rope);
            if text.starts_with('\u{FEFF}') {
                text.replace_range(..3, "   ");
            }
            text.into()
        })
    }
}
