//! Where the text of files comes from. [`Disk`] is all in this crate that reads a file.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const DEFAULT_MAX_FILE_BYTES: usize = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoadError {
    NotFound,
    /// A folder, a device or a pipe.
    NotAFile,
    Binary,
    /// Larger than this many bytes.
    TooLarge(usize),
    Unreadable(String),
}

impl std::fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            LoadError::NotFound => formatter.write_str("there is no such file"),
            LoadError::NotAFile => formatter.write_str("it is a folder or a device, not a file"),
            LoadError::Binary => formatter.write_str("it is a binary file, not text"),
            LoadError::TooLarge(limit) => write!(formatter, "it passes the limit of {limit} bytes"),
            LoadError::Unreadable(reason) => formatter.write_str(reason),
        }
    }
}

impl std::error::Error for LoadError {}

impl From<std::io::Error> for LoadError {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => LoadError::NotFound,
            // As in WebAssembly, which has no disk.
            ErrorKind::Unsupported => LoadError::NotFound,
            _ => LoadError::Unreadable(error.to_string()),
        }
    }
}

pub trait Loader {
    fn read(&self, path: &Path) -> Result<Arc<String>, LoadError>;

    /// The same for all paths of one file.
    fn identify(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    /// Whether the user works on a file, although it lies outside the grammar's folder.
    fn is_in_workspace(&self, _identity: &Path) -> bool {
        false
    }

    /// A folder with copies of the built-in library's files, to name as their place. It is not read.
    fn copies_of_built_in(&self) -> Option<PathBuf> {
        None
    }
}

/// For a program that is one text.
pub struct NoFiles;

impl Loader for NoFiles {
    fn read(&self, _: &Path) -> Result<Arc<String>, LoadError> {
        Err(LoadError::NotFound)
    }
}

/// Reads regular files of text, in any of the encodings that [`crate::decode`] knows.
#[derive(Clone, Copy, Debug)]
pub struct Disk {
    pub max_bytes: usize,
}

impl Default for Disk {
    fn default() -> Self {
        Disk { max_bytes: DEFAULT_MAX_FILE_BYTES }
    }
}

impl Loader for Disk {
    fn read(&self, path: &Path) -> Result<Arc<String>, LoadError> {
        // Decoding can make a text three times as long.
        let limit = self.max_bytes.min(crate::tree::MAX_TEXT_BYTES / 3);
        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(LoadError::NotAFile);
        } else if metadata.len() > limit as u64 {
            return Err(LoadError::TooLarge(limit));
        }
        // Reading no more than the size keeps the kernel's endless pseudo-files out.
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        std::fs::File::open(path)?.take(metadata.len()).read_to_end(&mut bytes)?;
        Ok(crate::decode(&bytes).ok_or(LoadError::Binary)?.into_owned().into())
    }

    fn identify(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}
