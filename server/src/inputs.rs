//! All that the client has told the server, over the files on disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dcgen_compiler::interface::Cancel;
use dcgen_syntax::{LoadError, Loader};

use crate::abilities::Abilities;
use crate::buffers::Buffer;
use crate::disk::{self, Texts};
use crate::index::{Graph, Index};
use crate::settings::Settings;

/// Cheap to clone. As a loader, it reads a buffer where there is one, and the disk where not.
#[derive(Clone, Default)]
pub struct Inputs {
    /// Goes up with each change, and each request.
    pub revision: u64,
    /// The revision at which files may last have come to load others.
    pub layout: u64,
    pub buffers: BTreeMap<PathBuf, Buffer>,
    pub folders: Vec<PathBuf>,
    pub abilities: Abilities,
    pub initial_settings: Settings,
    pub settings: Settings,
    pub index: Arc<Index>,
    texts: Arc<Texts>,
    graph: Arc<OnceLock<Graph>>,
}

impl Inputs {
    /// Tells whether that has changed anything.
    pub fn configure(&mut self, settings: Settings) -> bool {
        let has_changed = settings != self.settings;
        if has_changed {
            (self.settings, self.texts, self.index) = (settings, Arc::default(), Arc::default());
            self.forget_layout();
        }
        has_changed
    }

    pub fn forget_layout(&mut self) {
        (self.layout, self.graph) = (self.revision, Arc::default());
    }

    /// Which files load which, as of the last change of layout. What must be sure scans afresh.
    pub fn graph(&self) -> &Graph {
        self.graph.get_or_init(|| Graph::scan(self, &Cancel::default()))
    }

    /// The buffer of a file, under whichever of the file's paths it was opened.
    pub fn buffer(&self, path: &Path) -> Option<&Buffer> {
        self.buffers.get(path).or_else(|| {
            let identity = disk::identify(path);
            self.buffers.values().find(|buffer| buffer.identity == identity)
        })
    }
}

impl Loader for Inputs {
    fn read(&self, path: &Path) -> Result<Arc<String>, LoadError> {
        let disk = self.settings.disk();
        match self.buffer(path) {
            Some(buffer) if buffer.rope.len_bytes() > disk.max_bytes => {
                Err(LoadError::TooLarge(disk.max_bytes))
            }
            Some(buffer) => Ok(Arc::clone(buffer.text())),
            None => self.texts.read(path, disk),
        }
    }

    fn identify(&self, path: &Path) -> PathBuf {
        disk::identify(path)
    }
}
