//! The code keeps to the layers of docs/architecture.md.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The modules of the compiler. Each may use those of its own layer and of the layers before it.
const LAYERS: [&[&str]; 7] = [
    &["grammar", "derivation", "caveat", "budget", "forest", "unordered", "lost", "prose"],
    &["search"],
    &["normal", "invert", "tables", "deduce"],
    &["generate", "baseline", "sample", "parse", "prefer"],
    &["explain"],
    &["import"],
    &["interface"],
];

const ROOTS: [&str; 5] = ["syntax/src", "prolog/src", "compiler/src", "server/src", "cli"];

type Module = Vec<String>;

/// The paths in a `use` tree, such as `a::{b, c::{d, e}}`.
fn paths(tree: &str) -> Vec<Module> {
    let (mut found, mut path, mut open) = (Vec::new(), Module::new(), Vec::new());
    for part in tree.split_inclusive(['{', '}', ',', ';']) {
        let (names, mark) = part.split_at(part.len() - 1);
        path.extend(
            names.split("::").map(str::trim).filter(|it| !it.is_empty()).map(str::to_owned),
        );
        if mark == "{" {
            open.push(path.len());
            continue;
        }
        found.push(path.clone());
        open.truncate(open.len() - usize::from(mark == "}"));
        path.truncate(open.last().copied().unwrap_or(0));
    }
    found
}

/// What each module below a folder imports from its own crate.
fn imports(folder: &Path, module: &Module, found: &mut BTreeMap<Module, Vec<Module>>) {
    for path in std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut own = module.clone();
        own.extend((!matches!(name, "mod" | "lib")).then(|| name.to_owned()));
        if path.is_dir() {
            imports(&path, &own, found);
        } else if path.extension().is_some_and(|it| it == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let trees = text.split("\nuse ").skip(1).chain(text.split("\npub use ").skip(1));
            let used =
                trees.flat_map(|it| paths(&it[..=it.find(';').unwrap()])).filter_map(|path| {
                    match path.first()?.as_str() {
                        "crate" => Some(path[1..].to_vec()),
                        "super" => Some([&own[..own.len() - 1], &path[1..]].concat()),
                        _ => None,
                    }
                });
            let used = Vec::from_iter(used);
            found.entry(own).or_default().extend(used);
        }
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle_and_no_layer_reaches_up() {
    for root in ROOTS {
        let mut modules = BTreeMap::new();
        imports(Path::new(root), &Module::new(), &mut modules);
        // An import is an arrow between the two modules, side by side, in which its ends lie.
        let mut arrows = BTreeSet::new();
        for (from, to) in
            modules.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)))
        {
            let shared = from.iter().zip(to).take_while(|(one, other)| one == other).count();
            arrows.extend(
                from.get(..=shared).zip(to.get(..=shared)).filter(|it| modules.contains_key(it.1)),
            );
        }
        assert!(arrows.len() > 5, "{root}");
        if root == "compiler/src" {
            let layer = |name: &str| LAYERS.iter().position(|it| it.contains(&name)).expect(name);
            for (from, to) in arrows.iter().filter(|(from, _)| from.len() == 1) {
                assert!(layer(&from[0]) >= layer(&to[0]), "{from:?} uses {to:?}");
            }
        }
        loop {
            let (count, sources) =
                (arrows.len(), BTreeSet::from_iter(arrows.iter().map(|it| it.0)));
            let targets = BTreeSet::from_iter(arrows.iter().map(|it| it.1));
            arrows.retain(|it| sources.contains(it.1) && targets.contains(it.0));
            if arrows.len() == count {
                break;
            }
        }
        assert_eq!(arrows, BTreeSet::new(), "circles in {root}");
    }
}

/// The names of the types, functions and constants that a file defines.
fn definitions(text: &str) -> BTreeSet<&str> {
    const KINDS: [&str; 7] = ["struct", "enum", "trait", "type", "fn", "const", "static"];
    let items = text.lines().filter(|line| !line.starts_with([' ', '/']));
    let names = items.filter_map(|line| {
        let mut words = line.split(|it: char| !it.is_alphanumeric() && it != '_');
        words.find(|word| KINDS.contains(word))?;
        words.next()
    });
    names.collect()
}

/// Whether a module's own code has a use for a child, beyond exporting its names.
fn uses_child(text: &str, child: &str) -> bool {
    let is_export = |line: &str| line.starts_with("pub") && line.contains(" use ");
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//") && !is_export(line));
    code.flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && !matches!(it, '_' | ':')))
        .any(|path| path.trim_start_matches("self::").starts_with(&format!("{child}::")))
}

/// The modules that still use a child which uses them. Most hold one large type whose methods are
/// spread over the children, with a field of a child's type. No other module may join them.
const CIRCLES_WITH_CHILDREN: &[&str] = &[
    "compiler/src/generate",
    "compiler/src/grammar",
    "compiler/src/grammar/form_paths",
    "compiler/src/interface/compiled",
    "compiler/src/invert",
    "compiler/src/parse",
    "compiler/src/sample/random/run",
    "compiler/src/search",
    "compiler/src/search/agenda",
    "compiler/src/tables",
    "compiler/src/tables/descent",
    "prolog/src/machine",
    "prolog/src/machine/dynamic",
    "prolog/src/term/heap",
    "server/src/features/commands",
    "server/src/features/rename",
    "syntax/src/format",
    "syntax/src/program",
];

#[test]
fn no_further_module_and_its_child_use_each_other() {
    let mut found = BTreeSet::new();
    for root in ROOTS {
        let mut modules = BTreeMap::new();
        imports(Path::new(root), &Module::new(), &mut modules);
        for (module, used) in &modules {
            for (depth, child) in module.iter().enumerate() {
                let parent = &module[..depth];
                let folder = [&[root.to_owned()], parent].concat().join("/");
                let read = |ending| std::fs::read_to_string(format!("{folder}{ending}")).ok();
                let text = ["/mod.rs", "/lib.rs", ".rs"].into_iter().find_map(read).unwrap();
                let defined = definitions(&text);
                let is_parents = |path: &Module| {
                    path.split_last()
                        .is_some_and(|(name, home)| home == parent && defined.contains(&name[..]))
                };
                if used.iter().any(is_parents) && uses_child(&text, child) {
                    found.insert(folder);
                }
            }
        }
    }
    assert_eq!(Vec::from_iter(found), CIRCLES_WITH_CHILDREN);
}
