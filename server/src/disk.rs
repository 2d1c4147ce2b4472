//! Files on disk, read again whenever they may have changed. No watcher is relied on.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, SystemTime};

use dcgen_syntax::{Disk, LoadError, Loader};
use rustc_hash::FxHashMap;

/// The coarsest clock that a file system has. A younger file can change again with no new stamp.
const TICK: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq)]
pub struct Stamp {
    modified: SystemTime,
    length: u64,
    /// On Unix, the time of the inode's last change, which no tool sets back.
    changed: SystemTime,
}

impl Stamp {
    /// There is none for a file that is missing, or too young for a stamp to vouch for it.
    pub fn of(path: &Path) -> Option<Stamp> {
        let metadata = std::fs::metadata(path).ok()?;
        let modified = metadata.modified().ok()?;
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            let (seconds, nanoseconds) =
                (metadata.ctime().try_into(), metadata.ctime_nsec().try_into());
            SystemTime::UNIX_EPOCH + Duration::new(seconds.ok()?, nanoseconds.ok()?)
        };
        #[cfg(not(unix))]
        let changed = modified;
        let age = changed.elapsed().unwrap_or_else(|ahead| ahead.duration());
        (age > TICK).then_some(Stamp { modified, length: metadata.len(), changed })
    }
}

/// What threads have worked out for each path. No lock is held while they do so.
pub struct ByPath<T>(Mutex<FxHashMap<PathBuf, T>>);

impl<T> Default for ByPath<T> {
    fn default() -> Self {
        ByPath(Mutex::default())
    }
}

impl<T: Clone> ByPath<T> {
    pub fn get(&self, path: &Path) -> Option<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(path).cloned()
    }

    pub fn set(&self, path: &Path, value: T) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned(), value);
    }

    pub fn retain(&self, is_kept: impl Fn(&Path) -> bool) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|path, _| is_kept(path));
    }
}

/// Gives the same `Arc` for as long as a file's text stays the same and someone holds it.
#[derive(Default)]
pub struct Texts(ByPath<(Option<Stamp>, Weak<String>)>);

impl Texts {
    pub fn read(&self, path: &Path, disk: Disk) -> Result<Arc<String>, LoadError> {
        let stamp = Stamp::of(path);
        let known = self.0.get(path).and_then(|(stamp, text)| Some((stamp, text.upgrade()?)));
        let text = match known {
            Some((known, text)) if stamp.is_some() && known == stamp => return Ok(text),
            Some((_, old)) => disk.read(path).map(|new| if new == old { old } else { new })?,
            None => disk.read(path)?,
        };
        self.0.set(path, (stamp, Arc::downgrade(&text)));
        Ok(text)
    }
}

/// The same for all paths of one file, whether or not it has been saved yet.
pub fn identify(path: &Path) -> PathBuf {
    let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(unsaved).unwrap_or_else(|| path.to_owned())
}
