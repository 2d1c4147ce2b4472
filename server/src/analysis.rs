//! Keeps a job running for each open grammar. Changes are applied in order under a plain lock. After
//! each, and before each answer, the files are compared with what was read, and a grammar whose
//! files differ gets a new job.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcgen_syntax::{FileId, Loader};
use serde::{Deserialize, Serialize};
use tokio::sync::watch;
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

use crate::buffers::{Buffer, path_of};
use crate::inputs::Inputs;
use crate::job::{Job, Outlet};
use crate::project::Project;
use crate::sources::Sources;

#[derive(Default)]
pub struct Snapshot {
    pub inputs: Arc<Inputs>,
    /// By the first file of each grammar.
    pub jobs: BTreeMap<PathBuf, Arc<Job>>,
    /// That file for each open buffer.
    roots: BTreeMap<PathBuf, PathBuf>,
}

impl Snapshot {
    /// The job that speaks for a file. Of two that load an open file, it is that of its own buffer.
    pub fn job_of(&self, uri: &Url) -> Option<(&Arc<Job>, FileId)> {
        let own = self.roots.get(&path_of(uri)).and_then(|root| self.jobs.get(root));
        own.into_iter()
            .chain(self.jobs.values())
            .find_map(|job| Some((job, job.sources.file_of(uri)?)))
    }

    pub fn uris(&self) -> BTreeSet<&Url> {
        self.jobs.values().flat_map(|job| &job.sources.files).map(|file| &file.uri).collect()
    }
}

#[derive(Clone)]
pub struct Analysis {
    inputs: watch::Sender<Inputs>,
    snapshots: watch::Receiver<Arc<Snapshot>>,
}

impl Analysis {
    pub fn start(outlet: Arc<Outlet>) -> Analysis {
        let (sender, snapshots) = watch::channel(Arc::default());
        let analysis = Analysis { inputs: watch::Sender::default(), snapshots };
        tokio::spawn(analysis.clone().follow(analysis.inputs.subscribe(), sender, outlet));
        analysis
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Inputs) -> T) -> T {
        let mut result = None;
        self.inputs.send_modify(|inputs| {
            inputs.revision += 1;
            result = Some(change(inputs));
        });
        result.expect("the change has run")
    }

    /// The inputs, which nothing can change while this is held.
    pub fn inputs(&self) -> watch::Ref<'_, Inputs> {
        self.inputs.borrow()
    }

    pub fn latest(&self) -> Arc<Snapshot> {
        Arc::clone(&self.snapshots.borrow())
    }

    /// The job of a document, with every change made before this call, in a buffer or on disk.
    pub async fn job(&self, uri: &Url) -> Option<(Arc<Job>, FileId)> {
        let (revision, mut snapshots) = (self.change(|it| it.revision), self.snapshots.clone());
        let snapshot = snapshots.wait_for(|it| it.inputs.revision >= revision).await.ok()?;
        snapshot.job_of(uri).map(|(job, file)| (Arc::clone(job), file))
    }

    /// The same once its quick checks are done.
    pub async fn project(&self, uri: &Url) -> Option<(Arc<Project>, FileId, Arc<Inputs>)> {
        let (mut revision, mut snapshots) = (self.change(|it| it.revision), self.snapshots.clone());
        loop {
            let snapshot =
                Arc::clone(&*snapshots.wait_for(|it| it.inputs.revision >= revision).await.ok()?);
            let (job, file) = snapshot.job_of(uri)?;
            match job.project().await {
                Some(project) => return Some((project, file, Arc::clone(&snapshot.inputs))),
                None if job.is_cancelled() => revision = snapshot.inputs.revision + 1,
                None => return None,
            }
        }
    }

    async fn follow(
        self,
        mut changes: watch::Receiver<Inputs>,
        snapshots: watch::Sender<Arc<Snapshot>>,
        outlet: Arc<Outlet>,
    ) {
        let (mut candidates, mut told) = (Candidates::default(), BTreeSet::new());
        while changes.changed().await.is_ok() {
            let (inputs, before) = (Arc::new(changes.borrow_and_update().clone()), self.latest());
            let mut round = Round::new(&inputs, &before, std::mem::take(&mut candidates), &outlet);
            let done = tokio::task::spawn_blocking(move || {
                round.run();
                round
            });
            let round = done.await.unwrap_or_else(|_| {
                let complaints = BTreeSet::from(["reading the grammars has failed".to_owned()]);
                Round { complaints, ..Round::new(&inputs, &before, Candidates::default(), &outlet) }
            });
            let after = Arc::new(round.after);
            let mut is_news = inputs.layout != before.inputs.layout;
            for (root, job) in &before.jobs {
                if after.jobs.get(root).is_none_or(|kept| !Arc::ptr_eq(kept, job)) {
                    job.cancel();
                    is_news = true;
                }
            }
            snapshots.send_replace(Arc::clone(&after));
            if is_news || before.jobs.len() != after.jobs.len() {
                outlet.news.notify_one();
            }
            if round.has_new_layout {
                self.change(Inputs::forget_layout);
            }
            if inputs.abilities.is_rich && before.uris() != after.uris() {
                let uris = after.uris().into_iter().cloned().collect();
                outlet.client.send_notification::<DidLoad>(DidLoad { uris }).await;
            }
            for complaint in round.complaints.difference(&told) {
                outlet.complain(complaint).await;
            }
            (candidates, told) = (round.candidates, round.complaints);
        }
    }
}

/// All files of the open grammars, so that the client can send its buffers of them.
#[derive(Serialize, Deserialize)]
struct DidLoad {
    uris: Vec<Url>,
}

impl Notification for DidLoad {
    type Params = DidLoad;
    const METHOD: &'static str = "dcgen/didLoad";
}

/// For each buffer, the first files of the grammars that it may belong to.
type Candidates = BTreeMap<PathBuf, Vec<PathBuf>>;

/// The step from one snapshot to the next.
struct Round {
    before: Arc<Snapshot>,
    after: Snapshot,
    candidates: Candidates,
    outlet: Arc<Outlet>,
    complaints: BTreeSet<String>,
    /// Whether some grammar has gained or lost a file.
    has_new_layout: bool,
}

impl Round {
    fn new(
        inputs: &Arc<Inputs>,
        before: &Arc<Snapshot>,
        candidates: Candidates,
        outlet: &Arc<Outlet>,
    ) -> Round {
        Round {
            candidates: if inputs.layout == before.inputs.layout {
                candidates
            } else {
                Candidates::new()
            },
            before: Arc::clone(before),
            after: Snapshot { inputs: Arc::clone(inputs), ..Snapshot::default() },
            outlet: Arc::clone(outlet),
            complaints: BTreeSet::new(),
            has_new_layout: false,
        }
    }

    fn run(&mut self) {
        let inputs = Arc::clone(&self.after.inputs);
        for (path, buffer) in &inputs.buffers {
            let mut roots =
                self.candidates.remove(path).unwrap_or_else(|| candidates(path, buffer, &inputs));
            let mut is_found = false;
            roots.retain(|root| {
                if is_found {
                    return true;
                }
                // A grammar that has vanished may come back, but one that lacks the file is no use.
                let Some(sources) = self.sources(root) else { return true };
                is_found = sources.file_of(&buffer.uri).is_some();
                if is_found {
                    self.adopt(root, sources);
                    self.after.roots.insert(path.clone(), root.clone());
                }
                is_found
            });
            self.candidates.insert(path.clone(), roots);
        }
    }

    fn sources(&mut self, root: &Path) -> Option<Arc<Sources>> {
        let (inputs, before) = (&self.after.inputs, self.before.jobs.get(root));
        if let Some(job) =
            self.after.jobs.get(root).or(before.filter(|it| it.sources.is_current(inputs)))
        {
            return Some(Arc::clone(&job.sources));
        }
        before.into_iter().for_each(|job| job.cancel());
        match Sources::read(root, inputs, before.map(|job| &*job.sources)) {
            Ok(sources) => {
                self.has_new_layout |=
                    before.is_some_and(|it| it.sources.paths().ne(sources.paths()));
                Some(Arc::new(sources))
            }
            Err(error) => {
                let complaint = format!(
                    "cannot read {}: {}",
                    root.display(),
                    crate::settings::NAMES.load_error(&error)
                );
                self.complaints.extend(inputs.buffers.contains_key(root).then_some(complaint));
                None
            }
        }
    }

    fn adopt(&mut self, root: &Path, sources: Arc<Sources>) {
        let before = self.before.jobs.get(root);
        self.after.jobs.entry(root.to_owned()).or_insert_with(|| match before {
            Some(job) if Arc::ptr_eq(&job.sources, &sources) && !job.is_cancelled() => {
                Arc::clone(job)
            }
            _ => Arc::new(Job::start(sources, before.map(|job| &**job), &self.outlet)),
        });
    }
}

/// A file with no start goal, such as a lexicon, belongs to a grammar that loads it, if any does.
fn candidates(path: &Path, buffer: &Buffer, inputs: &Inputs) -> Vec<PathBuf> {
    let is_part = inputs.read(path).is_ok_and(|text| !crate::index::has_start(&text));
    let loaders = if is_part { inputs.graph().roots_over(&buffer.identity) } else { Vec::new() };
    let is_test = |root: &Path| root.extension().is_some_and(|it| it == "plt");
    loaders.into_iter().filter(|root| !is_test(root)).chain([path]).map(Path::to_owned).collect()
}
