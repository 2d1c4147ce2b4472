//! The analysis of one version of one grammar. The quick checks run at once, and the examples and
//! conflicts when typing pauses. No job waits for another grammar's.

use std::sync::Arc;
use std::time::Duration;

use dcgen_compiler::interface::{self, Cancel, Compiled, Loaded};
use tokio::sync::{Mutex, watch};
use tokio::task::{AbortHandle, JoinError, spawn_blocking};
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{Notification, Progress};
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use crate::project::{Project, Slow};
use crate::settings::{NAMES, Settings};
use crate::sources::Sources;

/// The pause in typing after which the slow checks start.
const PAUSE: Duration = Duration::from_millis(150);

/// Where jobs tell of their results.
pub struct Outlet {
    pub client: Client,
    /// Woken when some diagnostics may have changed.
    pub news: tokio::sync::Notify,
}

impl Outlet {
    pub async fn complain(&self, complaint: &str) {
        let message = format!("dcgen: {complaint}");
        self.client.show_message(MessageType::WARNING, message).await;
    }
}

pub struct Job {
    pub sources: Arc<Sources>,
    project: watch::Receiver<Option<Arc<Project>>>,
    /// Shared by the jobs of one grammar, whose quick checks therefore take turns.
    history: Arc<Mutex<History>>,
    cancel: Cancel,
    task: AbortHandle,
}

/// What the next version of a grammar builds on.
#[derive(Default)]
struct History {
    project: Option<Arc<Project>>,
    /// Of a first version that was cancelled. Its grammar still saves the next one most of its work.
    unfinished: Option<(Settings, Compiled)>,
    /// What the user has been told last, and need not hear on each key.
    complaint: Option<String>,
    has_failed: bool,
}

impl Job {
    pub fn start(sources: Arc<Sources>, before: Option<&Job>, outlet: &Arc<Outlet>) -> Job {
        let history = before.map(|job| Arc::clone(&job.history)).unwrap_or_default();
        let ((ready, project), cancel) = (watch::channel(None), Cancel::default());
        let work = Work {
            sources: Arc::clone(&sources),
            cancel: cancel.clone(),
            outlet: Arc::clone(outlet),
        };
        let task = tokio::spawn(work.run(Arc::clone(&history), ready)).abort_handle();
        Job { sources, project, history, cancel, task }
    }

    pub fn cancel(&self) {
        self.cancel.cancel();
        self.task.abort();
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    /// The project, if the quick checks are done.
    pub fn project_now(&self) -> Option<Arc<Project>> {
        self.project.borrow().clone()
    }

    /// There is none if the job was cancelled or has failed.
    pub async fn project(&self) -> Option<Arc<Project>> {
        self.project.clone().wait_for(Option::is_some).await.ok()?.clone()
    }
}

enum DidAnalyse {}

impl Notification for DidAnalyse {
    type Params = TextDocumentIdentifier;
    const METHOD: &'static str = "dcgen/didAnalyse";
}

#[derive(Clone)]
struct Work {
    sources: Arc<Sources>,
    cancel: Cancel,
    outlet: Arc<Outlet>,
}

impl Work {
    async fn run(self, history: Arc<Mutex<History>>, ready: watch::Sender<Option<Arc<Project>>>) {
        let Err(panic) = self.stages(&history, ready).await else { return };
        let afresh = History { has_failed: true, ..History::default() };
        if !std::mem::replace(&mut *history.lock().await, afresh).has_failed {
            self.outlet.complain(&format!("the analysis failed: {panic}")).await;
        }
    }

    async fn stages(
        &self,
        history: &Arc<Mutex<History>>,
        ready: watch::Sender<Option<Arc<Project>>>,
    ) -> Result<(), JoinError> {
        let (work, mut history) = (self.clone(), Arc::clone(history).lock_owned().await);
        let project = spawn_blocking(move || {
            let project = work.quick(&mut history)?;
            let before = history.project.replace(Arc::clone(&project));
            ready.send_replace(Some(Arc::clone(&project)));
            work.outlet.news.notify_one();
            // Freeing a large grammar takes time, for which neither the client nor the next job waits.
            drop(history);
            drop(before);
            Some(project)
        });
        let Some(project) = project.await? else { return Ok(()) };
        tokio::time::sleep(PAUSE).await;

        let (work, client, (percent, watched)) =
            (self.clone(), &self.outlet.client, watch::channel(0));
        if self.sources.abilities.progress {
            let token = format!("dcgen/{}/{}", self.sources.revision, self.sources.files[0].uri);
            tokio::spawn(report_progress(client.clone(), token, watched));
        }
        spawn_blocking(move || work.slow(&project, &percent)).await?;
        for file in self.sources.files.iter().filter(|_| self.sources.abilities.is_rich) {
            client
                .send_notification::<DidAnalyse>(TextDocumentIdentifier::new(file.uri.clone()))
                .await;
        }
        Ok(())
    }

    fn quick(&self, history: &mut History) -> Option<Arc<Project>> {
        let before = history.project.clone();
        let unfinished = history.unfinished.take();
        let reusable = before.as_ref().filter(|it| it.settings == self.sources.settings);
        let mut compiled = match (reusable, unfinished) {
            (Some(before), _) => before.inspector.compiled().update(self.sources.program.clone()),
            (None, Some((settings, compiled))) if settings == self.sources.settings => {
                compiled.update(self.sources.program.clone())
            }
            _ => self.compile(history),
        };
        compiled.set_cancel(self.cancel.clone());
        let quick = compiled.check_quickly();
        if self.cancel.is_cancelled() {
            history.unfinished =
                reusable.is_none().then(|| (self.sources.settings.clone(), compiled));
            return None;
        }
        compiled.set_cancel(Cancel::default());
        Some(Arc::new(Project::new(Arc::clone(&self.sources), compiled, quick, before.as_deref())))
    }

    fn compile(&self, history: &mut History) -> Compiled {
        let Sources { program, settings, .. } = &*self.sources;
        let own = interface::Settings {
            start: settings.start.clone(),
            names: NAMES,
            ..Default::default()
        };
        let grammar = Loaded::new(program.clone(), &own).map_err(|it| it.message);
        let grammar = grammar.unwrap_or_else(|reason| {
            let root = program.path(Default::default()).display();
            let complaint = format!("the setting dcgen.start is ignored for {root}: {reason}");
            if history.complaint.replace(complaint.clone()).as_ref() != Some(&complaint) {
                let outlet = Arc::clone(&self.outlet);
                tokio::spawn(async move { outlet.complain(&complaint).await });
            }
            Loaded::plain(program.clone(), NAMES)
        });
        Compiled::new(grammar, settings.options())
    }

    fn slow(&self, project: &Project, percent: &watch::Sender<u32>) {
        let mut compiled = project.inspector.compiled().clone();
        compiled.set_cancel(self.cancel.clone());
        compiled.train_on_examples();
        let deliver = |slow: &Slow, found| {
            let is_whole = !self.cancel.is_cancelled() && slow.found.set(found).is_ok();
            is_whole.then(|| self.outlet.news.notify_one())
        };
        if deliver(&project.examples, compiled.check_examples()).is_some() {
            let mut progress = |done| percent.send_modify(|shown| *shown = done);
            deliver(&project.conflicts, compiled.check_conflicts(&mut progress));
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
