//! Between the URIs of files and their paths.

use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::Url;

#[cfg(not(target_family = "wasm"))]
pub fn to_path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok()
}

#[cfg(not(target_family = "wasm"))]
pub fn from_path(path: &Path) -> Option<Url> {
    Url::from_file_path(std::path::absolute(path).ok()?).ok()
}

/// WebAssembly has no absolute paths, so there `file:///a.dcg` is `a.dcg`.
#[cfg(target_family = "wasm")]
pub fn to_path(uri: &Url) -> Option<PathBuf> {
    uri.path().strip_prefix('/').map(PathBuf::from)
}

#[cfg(target_family = "wasm")]
pub fn from_path(path: &Path) -> Option<Url> {
    Url::parse("file:///").ok()?.join(path.to_str()?).ok()
}
