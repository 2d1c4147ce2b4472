//! The grammars of the workspace, open or not, and the files that they share.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcgen_compiler::interface::Cancel;
use dcgen_compiler::interface::Loaded;
use dcgen_syntax::{Dialect, LoadError, Loader, Program, Token, tokens};
use walkdir::{DirEntry, WalkDir};

use crate::disk::{ByPath, Stamp, identify};
use crate::files::Files;
use crate::sources::Sources;

/// A scan looks at no more files and folders than this.
pub const MAX_ENTRIES: usize = 200_000;

/// Those of grammars, of Prolog programs, and of their unit tests.
const EXTENSIONS: [&str; 5] = ["dcg", "pl", "prolog", "pro", "plt"];

/// What is kept from one scan for the next.
#[derive(Default)]
pub struct Index {
    summaries: ByPath<(Stamp, Arc<Summary>)>,
    members: ByPath<Arc<Member>>,
}

/// A grammar that has been read, but not inverted or checked.
pub struct Member {
    pub sources: Arc<Sources>,
    pub grammar: Loaded,
}

impl Index {
    /// The grammar of a file as it is now.
    pub fn member(&self, root: &Path, inputs: &Files) -> Result<Arc<Member>, LoadError> {
        let before = self.members.get(root);
        if let Some(current) = before.as_ref().filter(|it| it.sources.is_current(inputs)) {
            return Ok(Arc::clone(current));
        }
        let sources = Sources::read(root, inputs, before.as_ref().map(|it| &*it.sources))?;
        let grammar = match &before {
            Some(before) => before.grammar.update(sources.program.clone()),
            None => Loaded::plain(sources.program.clone(), crate::settings::NAMES),
        };
        let member = Arc::new(Member { sources: sources.into(), grammar });
        self.members.set(root, Arc::clone(&member));
        Ok(member)
    }

    fn summary(&self, path: &Path, inputs: &Files) -> Option<Arc<Summary>> {
        let stamp = Stamp::of(path).filter(|_| inputs.buffer(path).is_none());
        if let Some((_, known)) = self.summaries.get(path).filter(|it| Some(it.0) == stamp) {
            return Some(known);
        }
        let summary = Arc::new(Summary::of(&inputs.read(path).ok()?));
        stamp.into_iter().for_each(|stamp| self.summaries.set(path, (stamp, Arc::clone(&summary))));
        Some(summary)
    }
}

/// What a look at a text tells without reading its clauses. It may see too much, as in a comment.
struct Summary {
    directives: Arc<String>,
    has_start: bool,
    has_rules: bool,
}

pub fn has_start(text: &str) -> bool {
    let starts_line = |at: usize| {
        let before = text[..at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with(['\n', '\r', '.'])
    };
    text.match_indices("%@start").any(|(at, _)| starts_line(at))
}

impl Summary {
    fn of(text: &str) -> Summary {
        let (mut directives, mut done) = (String::new(), 0);
        for (dash, _) in text.match_indices('-').filter(|&(at, _)| text[..at].ends_with([':', '?']))
        {
            let (start, before) = (dash - 1, text[..dash - 1].trim_end_matches([' ', '\t']));
            if start >= done && (before.is_empty() || before.ends_with(['\n', '\r', '.', '/'])) {
                let end = tokens(&text[start..]).find(|&(token, _)| token == Token::End);
                done = end.map_or(text.len(), |(_, span)| start + span.end as usize);
                directives.extend([&text[start..done], "\n"]);
            }
        }
        let (has_start, has_rules) = (has_start(text), text.contains("-->"));
        Summary { directives: directives.into(), has_start, has_rules }
    }
}

/// Notes the files that directives ask for, and pretends that they are empty.
struct Requests<'a>(&'a Files, RefCell<Vec<PathBuf>>);

impl Loader for Requests<'_> {
    fn read(&self, path: &Path) -> Result<Arc<String>, LoadError> {
        let exists = path.is_file() || self.0.buffer(path).is_some();
        self.1.borrow_mut().extend(exists.then(|| path.to_owned()));
        exists.then(Arc::default).ok_or(LoadError::NotFound)
    }
}

struct Node {
    path: PathBuf,
    summary: Arc<Summary>,
    is_open: bool,
    /// The identities of the files that it names.
    loads: Vec<PathBuf>,
}

/// Which files load which.
#[derive(Default)]
pub struct Graph {
    /// By identity.
    nodes: BTreeMap<PathBuf, Node>,
    loaders: BTreeMap<PathBuf, Vec<PathBuf>>,
    /// Whether the scan stopped at [`MAX_ENTRIES`].
    pub is_partial: bool,
}

impl Graph {
    /// Takes in the open files, what they load, the folders of all these and those one above, and
    /// the whole of the workspace's folders.
    pub fn scan(inputs: &Files, index: &Index, cancel: &Cancel) -> Graph {
        let mut graph = Graph::default();
        inputs.buffers.keys().for_each(|path| graph.add(path, inputs, index));
        let paths = graph.nodes.values().map(|node| &node.path).filter(|path| path.is_absolute());
        let near: BTreeSet<PathBuf> =
            paths.flat_map(|path| path.ancestors().skip(1).take(2)).map(Path::to_owned).collect();
        let walks = near.iter().rev().map(|folder| WalkDir::new(folder).max_depth(1));
        let walks = walks.chain(inputs.folders.iter().map(WalkDir::new));
        let mut entries = walks
            .flat_map(|walk| walk.into_iter().filter_entry(|entry| !is_tool_folder(entry)))
            .take_while(|_| !cancel.is_cancelled())
            .flatten();
        for entry in entries.by_ref().take(MAX_ENTRIES) {
            let extension = entry.path().extension().unwrap_or_default();
            if EXTENSIONS.iter().any(|it| *it == extension) {
                graph.add(entry.path(), inputs, index);
            }
        }
        graph.is_partial = entries.next().is_some();
        if !cancel.is_cancelled() {
            index.members.retain(|root| graph.nodes.contains_key(&identify(root)));
        }
        graph
    }

    fn add(&mut self, path: &Path, inputs: &Files, index: &Index) {
        let mut pending = vec![path.to_owned()];
        while let Some(path) = pending.pop() {
            let identity = identify(&path);
            let is_new = !self.nodes.contains_key(&identity);
            let Some(summary) = is_new.then(|| index.summary(&path, inputs)).flatten() else {
                continue;
            };
            let requests = Requests(inputs, RefCell::default());
            Program::from_text(
                &path,
                Arc::clone(&summary.directives),
                &requests,
                Dialect::default(),
            );
            let requests = requests.1.into_inner();
            let loads: Vec<PathBuf> = requests.iter().map(|it| identify(it)).collect();
            for loaded in &loads {
                self.loaders.entry(loaded.clone()).or_default().push(identity.clone());
            }
            pending.extend(requests);
            let buffer = inputs.buffer(&path);
            let path = buffer.map_or(path, |buffer| crate::buffers::path_of(&buffer.uri));
            self.nodes.insert(identity, Node { path, summary, is_open: buffer.is_some(), loads });
        }
    }

    /// The identity and the path of each file.
    pub fn files(&self) -> impl Iterator<Item = (&Path, &Path)> {
        self.nodes.iter().map(|(identity, node)| (identity.as_path(), node.path.as_path()))
    }

    /// The first files of the grammars that have a file, the likeliest to be meant first.
    pub fn roots_over(&self, identity: &Path) -> Vec<&Path> {
        let own = self.nodes.get_key_value(identity).map(|(own, _)| own.as_path());
        self.roots_among(closure(own, |file| self.loaders.get(file)))
    }

    /// The first files of the grammars that are open, or in the workspace's folders.
    pub fn roots(&self, inputs: &Files) -> Vec<&Path> {
        let folders: Vec<PathBuf> = inputs.folders.iter().map(|folder| identify(folder)).collect();
        let is_wanted = |file: &&Path| {
            let is_inside = folders.iter().any(|folder| file.starts_with(folder));
            let nodes = || self.below(file).into_iter().filter_map(|it| self.nodes.get(it));
            (is_inside || nodes().any(|it| it.is_open)) && nodes().any(|it| it.summary.has_rules)
        };
        self.roots_among(self.nodes.keys().map(PathBuf::as_path).filter(is_wanted).collect())
    }

    fn below<'a>(&'a self, file: &'a Path) -> BTreeSet<&'a Path> {
        closure(Some(file), |file| Some(&self.nodes.get(file)?.loads))
    }

    /// Those of some files that have a start goal, or that none of the others loads.
    fn roots_among<'a>(&'a self, files: BTreeSet<&'a Path>) -> Vec<&'a Path> {
        let mut files: Vec<_> =
            files.into_iter().map(|it| (it, &self.nodes[it], self.below(it))).collect();
        files.sort_by_key(|(.., below)| Reverse(below.len()));
        let mut covered = BTreeSet::new();
        files.retain(|(file, node, below)| {
            let is_root = node.summary.has_start || !covered.contains(file);
            covered.extend(below.iter().copied());
            is_root
        });
        files.sort_by_key(|(_, node, _)| Reverse((node.summary.has_start, node.is_open)));
        files.into_iter().map(|(_, node, _)| node.path.as_path()).collect()
    }
}

fn closure<'a>(
    first: Option<&'a Path>,
    next: impl Fn(&Path) -> Option<&'a Vec<PathBuf>>,
) -> BTreeSet<&'a Path> {
    let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(first));
    while let Some(file) = pending.pop() {
        if found.insert(file) {
            pending.extend(next(file).into_iter().flatten().map(PathBuf::as_path));
        }
    }
    found
}

/// A hidden folder, or one of packages or build products.
fn is_tool_folder(entry: &DirEntry) -> bool {
    let name = entry.file_name().as_encoded_bytes();
    entry.depth() > 0
        && entry.file_type().is_dir()
        && (name.starts_with(b".")
            || name == b"node_modules"
            || entry.path().join("CACHEDIR.TAG").exists())
}
