//! Copies of the built-in library's files, since an editor can open only what is on the disk.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs, io};

use dcgen_syntax::BUILT_IN_FILES;

/// The folder of the copies, which are written when it is first asked for. There is none if the
/// user has no cache to write in; the library then works, but its files do not open.
pub fn folder() -> Option<PathBuf> {
    static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
        // Each release that has other texts has another folder, as two may run at once.
        let mut hasher = DefaultHasher::new();
        BUILT_IN_FILES.hash(&mut hasher);
        let folder = cache()?.join("dcgen").join(format!("library-{:016x}", hasher.finish()));
        BUILT_IN_FILES.iter().try_for_each(|(path, text)| copy(&folder.join(path), text)).ok()?;
        Some(folder)
    });
    FOLDER.clone()
}

fn cache() -> Option<PathBuf> {
    let given = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os);
    let usual = env::home_dir().map(|home| home.join(".cache"));
    given.map(PathBuf::from).chain(usual).find(|folder| folder.is_absolute())
}

/// The file is read-only, since a change to it would change no grammar.
fn copy(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|found| found == text.as_bytes()) {
        return Ok(());
    }
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    // Another server may be reading the file, so it has to appear whole.
    let draft = path.with_extension(std::process::id().to_string());
    fs::write(&draft, text)?;
    let mut permissions = fs::metadata(&draft)?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&draft, permissions)?;
    fs::rename(draft, path)
}
