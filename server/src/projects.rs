//! Keeps a project for each open buffer up to date.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcgen_compiler::check;
use dcgen_compiler::generate::Generator;
use dcgen_compiler::grammar::Grammar;
use dcgen_compiler::limits::Cancel;
use dcgen_syntax::{Dialect, Loader, PragmaKind, Program};

use crate::analysis::Inputs;
use crate::buffers::{DiskCache, Overlay};
use crate::carry::Carry;
use crate::project::Project;

/// How many files near a buffer are looked at to find the one that loads it.
const MAX_NEIGHBOURS: usize = 500;

#[derive(Default)]
pub struct Projects {
    disk: DiskCache,
    /// For each open buffer, the first file of its program.
    roots: BTreeMap<PathBuf, PathBuf>,
    by_root: BTreeMap<PathBuf, Arc<Project>>,
    layout: u64,
    /// What is to be told to the user.
    pub complaints: Vec<String>,
}

impl Projects {
    /// The project of each buffer, or `None` if the work was cancelled.
    pub fn update(
        &mut self,
        inputs: &Inputs,
        cancel: &Cancel,
    ) -> Option<BTreeMap<PathBuf, Arc<Project>>> {
        if std::mem::replace(&mut self.layout, inputs.layout) != inputs.layout {
            self.roots.clear();
            self.disk.get_mut().clear();
        }
        let (mut by_root, mut by_buffer) = (BTreeMap::new(), BTreeMap::new());
        for (path, buffer) in &inputs.buffers {
            let overlay = Overlay { buffers: &inputs.buffers, disk: &self.disk };
            let root =
                self.roots.entry(path.clone()).or_insert_with(|| find_root(path, &overlay)).clone();
            for root in [root, path.clone()] {
                let known = by_root.get(&root).cloned();
                let project = known
                    .or_else(|| self.project(&root, inputs, cancel))
                    .filter(|it| it.file_of(&buffer.uri).is_some());
                if let Some(project) = project {
                    by_root.insert(root, Arc::clone(&project));
                    by_buffer.insert(path.clone(), project);
                    break;
                }
            }
        }
        (!cancel.is_cancelled()).then(|| {
            self.by_root = by_root;
            by_buffer
        })
    }

    fn project(&mut self, root: &Path, inputs: &Inputs, cancel: &Cancel) -> Option<Arc<Project>> {
        let overlay = Overlay { buffers: &inputs.buffers, disk: &self.disk };
        let text = overlay
            .read(root)
            .map_err(|error| {
                self.complaints.push(format!("cannot read {}: {error}", root.display()))
            })
            .ok()?;
        let mut generator =
            match self.by_root.get(root).filter(|old| old.settings == inputs.settings) {
                Some(old) if is_current(old, &overlay) => return Some(Arc::clone(old)),
                Some(old) => old.generator.update(old.grammar().program.update(text, &overlay)),
                None => {
                    let program = Program::from_text(root, text, &overlay, Dialect::default());
                    let grammar =
                        Grammar::with_start(program.clone(), inputs.settings.start.as_deref())
                            .unwrap_or_else(|message| {
                                self.complaints.push(format!(
                                    "the setting dcgen.start is ignored for {}: {message}",
                                    root.display()
                                ));
                                Grammar::new(program)
                            });
                    Generator::new(Arc::new(grammar), inputs.settings.options())
                }
            };
        generator.set_cancel(cancel.clone());
        let (quick, mut carried) = (check::quick(&mut generator), Vec::new());
        // Or their marks would come and go with each key, since the slow checks wait for a pause.
        if let Some(old) = self.by_root.get(root) {
            let carry = Carry::new(&old.grammar().program, &generator.grammar().program);
            carried.extend(old.slow_or_carried().iter().filter_map(|it| carry.diagnostic(it)));
        }
        generator.set_cancel(Cancel::default());
        Project::new(generator, quick, carried, &overlay, inputs.abilities, inputs.settings.clone())
            .map(Arc::new)
    }
}

fn is_current(project: &Project, overlay: &Overlay<'_>) -> bool {
    let program = &project.grammar().program;
    program.load_problems().iter().all(|problem| problem.error.is_none())
        && program.files().zip(&project.files).all(|(id, file)| {
            overlay.buffer(program.path(id)).map(|buffer| buffer.version) == file.version
                && overlay
                    .read(program.path(id))
                    .is_ok_and(|text| Arc::ptr_eq(&text, program.document(id).text()))
        })
}

/// A file with no start goal, such as a lexicon, belongs to the largest program nearby that loads it.
fn find_root(path: &Path, overlay: &Overlay<'_>) -> PathBuf {
    let load = |root: &Path| Program::load(root, overlay, Dialect::default()).ok();
    let has_start = |program: &Program| {
        program
            .pragmas()
            .any(|(file, _, it)| file.0 == 0 && matches!(it.kind, PragmaKind::Start(_)))
    };
    let may_have_start = overlay.read(path).is_ok_and(|text| text.contains("%@start"));
    let Some(stem) = path
        .file_stem()
        .and_then(|stem| stem.to_str())
        .filter(|_| !(may_have_start && load(path).is_some_and(|it| has_start(&it))))
    else {
        return path.to_owned();
    };
    let folders =
        path.ancestors().skip(1).take(2).filter_map(|folder| std::fs::read_dir(folder).ok());
    let on_disk = folders
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|it| it.extension().is_some_and(|ext| ext == "dcg" || ext == "pl"));
    let mut neighbours: Vec<PathBuf> =
        on_disk.take(MAX_NEIGHBOURS).chain(overlay.buffers.keys().cloned()).collect();
    neighbours.sort();
    neighbours.dedup();
    neighbours
        .retain(|other| other != path && overlay.read(other).is_ok_and(|text| text.contains(stem)));
    let identity = overlay.identify(path);
    let loaders = neighbours.iter().rev().filter_map(|other| Some((other, load(other)?)));
    let loaders = loaders.filter(|(_, program)| {
        program.files().any(|file| overlay.identify(program.path(file)) == identity)
    });
    let root = loaders
        .max_by_key(|(_, program)| (has_start(program), program.files().len()))
        .map(|(root, _)| root.clone());
    overlay.disk.borrow_mut().clear();
    root.unwrap_or_else(|| path.to_owned())
}
