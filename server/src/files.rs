//! The files as the client sees them: its buffers over the disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcgen_syntax::{LoadError, Loader};

use crate::abilities::Abilities;
use crate::buffers::Buffer;
use crate::disk::{self, Texts};
use crate::settings::Settings;

/// Cheap to clone. As a loader, it reads a buffer where there is one, and the disk where not.
#[derive(Clone, Default)]
pub struct Files {
    /// Goes up with each change, and each request.
    pub revision: u64,
    pub buffers: BTreeMap<PathBuf, Buffer>,
    pub folders: Vec<PathBuf>,
    pub abilities: Abilities,
    pub settings: Settings,
    pub texts: Arc<Texts>,
}

impl Files {
    /// The buffer of a file, under whichever of the file's paths it was opened.
    pub fn buffer(&self, path: &Path) -> Option<&Buffer> {
        self.buffers.get(path).or_else(|| {
            let identity = disk::identify(path);
            self.buffers.values().find(|buffer| buffer.identity == identity)
        })
    }
}

impl Loader for Files {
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
