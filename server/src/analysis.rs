//! Schedules the analysis. Changes are applied in order under a plain lock; the quick checks then
//! run on a snapshot, off the runtime, and the slow ones follow when typing pauses.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use dcgen_compiler::check;
use dcgen_compiler::limits::Cancel;
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{Notification, Progress};
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use crate::buffers::Buffers;
use crate::capabilities::{Abilities, Settings};
use crate::features::diagnostics;
use crate::project::Project;
use crate::projects::Projects;

/// The pause in typing after which the slow checks start.
const PAUSE: Duration = Duration::from_millis(150);

/// All that the client has told the server.
#[derive(Clone, Default)]
pub struct Inputs {
    pub buffers: Buffers,
    pub abilities: Abilities,
    pub settings: Settings,
    /// Goes up when files may have come to load others: on opening, saving, and changes on disk.
    pub layout: u64,
    revision: u64,
    /// Raised by the next change.
    cancel: Cancel,
}

#[derive(Default)]
pub struct Snapshot {
    revision: u64,
    /// For each open buffer.
    pub projects: BTreeMap<PathBuf, Arc<Project>>,
}

impl Snapshot {
    pub fn distinct_projects(&self) -> Vec<Arc<Project>> {
        let mut distinct: Vec<Arc<Project>> = Vec::new();
        for project in self.projects.values() {
            distinct.extend(
                (!distinct.iter().any(|known| Arc::ptr_eq(known, project)))
                    .then(|| Arc::clone(project)),
            );
        }
        distinct
    }
}

pub struct Analysis {
    inputs: watch::Sender<Inputs>,
    snapshots: watch::Receiver<Arc<Snapshot>>,
}

impl Analysis {
    pub fn start(client: Client) -> Analysis {
        let ((inputs, changes), (publish, snapshots)) =
            (watch::channel(Inputs::default()), watch::channel(Arc::default()));
        tokio::spawn(
            Scheduler {
                client,
                changes,
                publish,
                projects: Arc::default(),
                published: BTreeSet::new(),
            }
            .run(),
        );
        Analysis { inputs, snapshots }
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Inputs) -> T) -> T {
        let mut result = None;
        self.inputs.send_modify(|inputs| {
            std::mem::take(&mut inputs.cancel).cancel();
            inputs.revision += 1;
            result = Some(change(inputs));
        });
        result.expect("the change has run")
    }

    pub fn abilities(&self) -> Abilities {
        self.inputs.borrow().abilities
    }

    /// A snapshot that has every change made before this call.
    pub fn snapshot(&self) -> impl Future<Output = Arc<Snapshot>> + use<> {
        let (revision, mut snapshots) = (self.inputs.borrow().revision, self.snapshots.clone());
        async move {
            snapshots
                .wait_for(|it| it.revision >= revision)
                .await
                .map(|it| Arc::clone(&it))
                .unwrap_or_default()
        }
    }
}

enum DidAnalyse {}

impl Notification for DidAnalyse {
    type Params = TextDocumentIdentifier;
    const METHOD: &'static str = "dcgen/didAnalyse";
}

struct Scheduler {
    client: Client,
    changes: watch::Receiver<Inputs>,
    publish: watch::Sender<Arc<Snapshot>>,
    projects: Arc<Mutex<Projects>>,
    /// The documents that the client holds diagnostics for.
    published: BTreeSet<Url>,
}

impl Scheduler {
    async fn run(mut self) {
        while self.changes.changed().await.is_ok() {
            let inputs = self.changes.borrow_and_update().clone();
            let Some(snapshot) = self.quick(&inputs).await else { continue };
            let previous = self.publish.send_replace(Arc::clone(&snapshot));
            self.publish_diagnostics(&snapshot, &inputs).await;
            tokio::task::spawn_blocking(move || drop(previous));
            let mut changes = self.changes.clone();
            tokio::select! {
                _ = changes.changed() => {}
                () = self.slow(&snapshot, &inputs) => {}
            }
        }
    }

    async fn quick(&mut self, inputs: &Inputs) -> Option<Arc<Snapshot>> {
        let (projects, given) = (Arc::clone(&self.projects), inputs.clone());
        let work = tokio::task::spawn_blocking(move || {
            let mut projects = projects.lock().unwrap_or_else(PoisonError::into_inner);
            (projects.update(&given, &given.cancel), std::mem::take(&mut projects.complaints))
        });
        let (projects, complaints) = work.await.unwrap_or_else(|panic| {
            self.projects = Arc::default();
            (Some(BTreeMap::new()), vec![format!("the analysis failed: {panic}")])
        });
        for complaint in complaints {
            self.client.show_message(MessageType::WARNING, format!("dcgen: {complaint}")).await;
        }
        Some(Arc::new(Snapshot { revision: inputs.revision, projects: projects? }))
    }

    async fn slow(&mut self, snapshot: &Snapshot, inputs: &Inputs) {
        tokio::time::sleep(PAUSE).await;
        for project in
            snapshot.distinct_projects().into_iter().filter(|project| project.slow.get().is_none())
        {
            let (percent, watched) = watch::channel(0);
            if inputs.abilities.progress {
                tokio::spawn(report_progress(
                    self.client.clone(),
                    format!("dcgen/{}/{}", inputs.revision, project.files[0].uri),
                    watched,
                ));
            }
            let cancel = inputs.cancel.clone();
            let work = tokio::task::spawn_blocking(move || {
                let mut generator = project.generator.clone();
                generator.set_cancel(cancel.clone());
                let mut found = check::examples(&mut generator);
                found.extend(check::conflicts(&generator, &mut |done| {
                    percent.send_modify(|shown| *shown = done)
                }));
                (!cancel.is_cancelled()).then(|| project.slow.set(found));
            });
            if let Err(panic) = work.await {
                self.client
                    .show_message(
                        MessageType::WARNING,
                        format!("dcgen: the search for conflicts failed: {panic}"),
                    )
                    .await;
            }
        }
        self.publish_diagnostics(snapshot, inputs).await;
        for project in snapshot.distinct_projects().iter().filter(|_| inputs.abilities.is_rich) {
            for file in &project.files {
                self.client
                    .send_notification::<DidAnalyse>(TextDocumentIdentifier::new(file.uri.clone()))
                    .await;
            }
        }
    }

    /// Stops as soon as a change has made them stale.
    async fn publish_diagnostics(&mut self, snapshot: &Snapshot, inputs: &Inputs) {
        let mut by_uri: BTreeMap<Url, (Vec<Diagnostic>, Option<i32>)> =
            self.published.iter().map(|uri| (uri.clone(), Default::default())).collect();
        for project in snapshot.distinct_projects() {
            for (id, file) in project.grammar().program.files().zip(&project.files) {
                // A file that two programs load is shown as its own buffer's program sees it.
                let owner = snapshot.projects.get(&crate::buffers::path_of(&file.uri));
                if owner.is_none_or(|owner| Arc::ptr_eq(owner, &project)) {
                    by_uri.insert(
                        file.uri.clone(),
                        (diagnostics::of_file(&project, id), file.version),
                    );
                }
            }
        }
        for (uri, (diagnostics, version)) in by_uri {
            if inputs.cancel.is_cancelled() {
                return;
            }
            let is_empty = diagnostics.is_empty();
            self.published.insert(uri.clone());
            self.client.publish_diagnostics(uri.clone(), diagnostics, version).await;
            if is_empty {
                self.published.remove(&uri);
            }
        }
    }
}

/// Reports until the sender is dropped, unless that happens at once.
async fn report_progress(client: Client, token: String, mut percent: watch::Receiver<u32>) {
    const INTERVAL: Duration = Duration::from_millis(100);
    tokio::time::sleep(INTERVAL).await;
    let token = NumberOrString::String(token);
    if percent.has_changed().is_err()
        || client
            .send_request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams {
                token: token.clone(),
            })
            .await
            .is_err()
    {
        return;
    }
    let send = |value| {
        client.send_notification::<Progress>(ProgressParams {
            token: token.clone(),
            value: ProgressParamsValue::WorkDone(value),
        })
    };
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
        title: "Looking for conflicts".into(),
        percentage: Some(0),
        ..Default::default()
    }))
    .await;
    while percent.changed().await.is_ok() {
        let percentage = Some(*percent.borrow_and_update());
        send(WorkDoneProgress::Report(WorkDoneProgressReport { percentage, ..Default::default() }))
            .await;
        tokio::time::sleep(INTERVAL).await;
    }
    send(WorkDoneProgress::End(Default::default())).await;
}
