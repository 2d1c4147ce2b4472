//! Finds the libraries and packs of an installed SWI-Prolog, without running it.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// The folders of its libraries, and then those of its packs. There are none if it is not installed.
pub(crate) fn folders() -> &'static [PathBuf] {
    static FOLDERS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
        // It has no disk, and splitting a list of paths would panic.
        if cfg!(target_family = "wasm") {
            return Vec::new();
        }
        let home = home();
        let libraries = home.iter().flat_map(|home| libraries(home));
        libraries.chain(pack_folders(home.as_deref()).iter().flat_map(|it| packs(it))).collect()
    });
    &FOLDERS
}

/// As for SWI-Prolog itself, `SWI_HOME_DIR` has the last word.
fn home() -> Option<PathBuf> {
    if let Some(given) = env::var_os("SWI_HOME_DIR").filter(|it| !it.is_empty()) {
        return Some(given.into());
    }
    let path = env::var_os("PATH").unwrap_or_default();
    let program = format!("swipl{}", env::consts::EXE_SUFFIX);
    // A relative entry would let a stranger's folder pose as an installation.
    let folders = env::split_paths(&path).filter(|folder| folder.is_absolute());
    let programs = folders.filter_map(|folder| folder.join(&program).canonicalize().ok());
    let usual = [
        "/usr/lib/swi-prolog",
        "/Applications/SWI-Prolog.app/Contents/swipl",
        "/Applications/SWI-Prolog.app/Contents/Resources/swipl",
        "C:\\Program Files\\swipl",
    ];
    let usual = usual.into_iter().map(PathBuf::from).filter(|home| home.is_absolute());
    programs.flat_map(|program| homes_near(&program)).chain(usual).find(|home| is_home(home))
}

/// The program lies some folders below its home, or beside a `lib` that holds the home.
fn homes_near(program: &Path) -> Vec<PathBuf> {
    let names = ["", "swipl", "home", "lib/swipl", "lib/swi-prolog", "libexec/lib/swipl"];
    let above = program.ancestors().skip(1);
    above.flat_map(|folder| names.map(|name| folder.join(name))).collect()
}

fn is_home(folder: &Path) -> bool {
    folder.join("library/lists.pl").is_file() && folder.join("boot").is_dir()
}

/// Since version 9.1, each package has a folder of its own below `ext`.
fn libraries(home: &Path) -> Vec<PathBuf> {
    let library = home.join("library");
    let mut folders = vec![library.clone(), library.join("clp")];
    folders.extend(children(&library.join("ext")));
    folders.retain(|folder| folder.is_dir());
    folders
}

/// The folders in which `pack_install/1` puts packs.
fn pack_folders(home: Option<&Path>) -> Vec<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
    let personal =
        variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share")));
    let shared = env::var_os("XDG_DATA_DIRS").unwrap_or("/usr/local/share:/usr/share".into());
    let windows = ["LOCALAPPDATA", "APPDATA", "ProgramData"].into_iter().filter_map(variable);
    let data = personal.into_iter().chain(env::split_paths(&shared)).chain(windows);
    let data = data.filter(|folder| folder.is_absolute()).map(|it| it.join("swi-prolog/pack"));
    data.chain(home.map(|home| home.join("pack"))).collect()
}

fn packs(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    children(folder).into_iter().map(|pack| pack.join("prolog")).filter(|it| it.is_dir())
}

/// In the order of their names.
fn children(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut children = Vec::from_iter(entries.map(|entry| entry.path()));
    children.sort();
    children
}
