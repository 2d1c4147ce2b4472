//! The files of a grammar, which JavaScript hands over. Which ones are needed shows only in reading
//! them, so a reading that lacks some names them, and is tried again.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use dcgen_syntax::{Dialect, LoadError, Loader, Program};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum File {
    Text(String),
    /// Each is the character with its code.
    Bytes(String),
    Missing,
    #[serde(rename = "notAFile")]
    Irregular,
    TooLarge(usize),
    Unreadable(String),
}

pub enum Read {
    Whole(Program),
    Wants(BTreeSet<PathBuf>),
}

pub fn read(root: &Path, files: &[(PathBuf, File)], dialect: Dialect) -> Result<Read, LoadError> {
    let files = files.iter().map(|(path, file)| (without_dots(path), file)).collect();
    let loader = Given { files, wanted: RefCell::default() };
    let program = Program::load(root, &loader, dialect);
    let wanted = loader.wanted.into_inner();
    if wanted.is_empty() { program.map(Read::Whole) } else { Ok(Read::Wants(wanted)) }
}

struct Given<'a> {
    files: BTreeMap<PathBuf, &'a File>,
    wanted: RefCell<BTreeSet<PathBuf>>,
}

impl Loader for Given<'_> {
    fn read(&self, path: &Path) -> Result<Arc<String>, LoadError> {
        let Some(file) = self.files.get(&without_dots(path)) else {
            self.wanted.borrow_mut().insert(path.to_owned());
            return Err(LoadError::NotFound);
        };
        match file {
            File::Text(text) => Ok(text.trim_start_matches('\u{FEFF}').to_owned().into()),
            File::Bytes(codes) => {
                let bytes = Vec::from_iter(codes.chars().map(|code| code as u8));
                Ok(dcgen_syntax::decode(&bytes).ok_or(LoadError::Binary)?.into_owned().into())
            }
            File::Missing => Err(LoadError::NotFound),
            File::Irregular => Err(LoadError::NotAFile),
            File::TooLarge(limit) => Err(LoadError::TooLarge(*limit)),
            File::Unreadable(reason) => Err(LoadError::Unreadable(reason.clone())),
        }
    }

    fn identify(&self, path: &Path) -> PathBuf {
        without_dots(path)
    }
}

fn without_dots(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components() {
        match (parts.last(), part) {
            (_, Component::CurDir) => {}
            (Some(Component::Normal(_)), Component::ParentDir) => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    PathBuf::from_iter(parts)
}
