//! The analysis of one version of one grammar. The quick checks run at once, and the examples and
//! conflicts when typing pauses. No job waits for another grammar's.

use std::sync::Arc;
use std::time::Duration;

use dcgen_compiler::interface::{self, Cancel, Compiled, FileContext, Loaded};
use dcgen_syntax::FileId;
use rustc_hash::FxHashMap;
use tokio::sync::{Mutex, watch};
use tokio::task::{AbortHandle, JoinError, spawn_blocking};
use tokio::time::{Instant, sleep, sleep_until};
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::*;

use crate::features::coverage;
use crate::project::Project;
use crate::settings::{NAMES, Settings};
use crate::sources::Sources;
use crate::typing::{State, Typing};
use crate::verdict::Verdict;

/// The pause in typing after which the slow checks start.
const PAUSE: Duration = Duration::from_millis(150);
/// The pause after which a half-typed clause is marked. It is longer than that between two keys.
const LONG_PAUSE: Duration = Duration::from_millis(500);
/// Quick checks that take longer than this are not waited for, and syntax errors go out alone.
const GRACE: Duration = Duration::from_millis(100);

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
    /// The edit that it is for, if that was a key.
    pub typing: Option<Typing>,
    started: Instant,
    project: watch::Receiver<Option<Arc<Project>>>,
    /// Nothing is sent on it. It closes when the examples have run, or never will.
    testing: watch::Receiver<()>,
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
        let (tested, testing) = watch::channel(());
        let work = Work {
            sources: Arc::clone(&sources),
            cancel: cancel.clone(),
            outlet: Arc::clone(outlet),
            last_revision: before.map(|job| job.sources.revision),
        };
        let started = Instant::now();
        tokio::spawn(work.clone().wake_publisher(started));
        let task = tokio::spawn(work.run(Arc::clone(&history), ready, tested)).abort_handle();
        let typing = before.and_then(|job| Typing::between(&job.sources, &sources));
        Job { sources, typing, started, project, testing, history, cancel, task }
    }

    /// The clause that is half typed, until typing pauses.
    pub fn half_typed(&self) -> Option<Typing> {
        self.typing.filter(|it| it.state != State::Whole && self.started.elapsed() < LONG_PAUSE)
    }

    pub fn is_overdue(&self) -> bool {
        self.started.elapsed() >= GRACE
    }

    pub async fn examples_have_run(&self) {
        let _ = self.testing.clone().changed().await;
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

enum DidTest {}

impl Notification for DidTest {
    type Params = serde_json::Value;
    const METHOD: &'static str = "dcgen/didTest";
}

#[derive(Clone)]
struct Work {
    sources: Arc<Sources>,
    cancel: Cancel,
    outlet: Arc<Outlet>,
    /// That of the sources of the job before.
    last_revision: Option<u64>,
}

impl Work {
    /// What is published also depends on the time since the edit.
    async fn wake_publisher(self, started: Instant) {
        for delay in [GRACE, LONG_PAUSE] {
            sleep_until(started + delay).await;
            if self.cancel.is_cancelled() {
                return;
            }
            self.outlet.news.notify_one();
        }
    }

    /// Shows a title for as long as the result is held, and the percentages that are sent to it.
    fn progress(&self, title: &'static str, percent: Option<u32>) -> watch::Sender<Option<u32>> {
        let (sender, receiver) = watch::channel(percent);
        if self.sources.abilities.progress {
            let Sources { revision, files, .. } = &*self.sources;
            let token = format!("dcgen/{title}/{revision}/{}", files[0].uri);
            tokio::spawn(crate::progress::report(
                self.outlet.client.clone(),
                token,
                title,
                receiver,
            ));
        }
        sender
    }

    async fn run(
        self,
        history: Arc<Mutex<History>>,
        ready: watch::Sender<Option<Arc<Project>>>,
        tested: watch::Sender<()>,
    ) {
        let Err(panic) = self.stages(&history, ready, tested).await else { return };
        let afresh = History { has_failed: true, ..History::default() };
        if !std::mem::replace(&mut *history.lock().await, afresh).has_failed {
            self.outlet.complain(&format!("the analysis failed: {panic}")).await;
        }
    }

    async fn stages(
        &self,
        history: &Arc<Mutex<History>>,
        ready: watch::Sender<Option<Arc<Project>>>,
        tested: watch::Sender<()>,
    ) -> Result<(), JoinError> {
        let progress = self.progress("Checking the grammar", None);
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
        drop(progress);
        sleep(PAUSE).await;
        self.refresh_hints();

        let progress = self.progress("Running the examples", None);
        let (work, own) = (self.clone(), Arc::clone(&project));
        let Some(compiled) = spawn_blocking(move || work.examples(&own)).await? else {
            return Ok(());
        };
        drop((progress, tested));
        self.tell_verdicts(&project).await;

        let (work, percent) = (self.clone(), self.progress("Looking for conflicts", Some(0)));
        spawn_blocking(move || work.conflicts(&compiled, &project, &percent)).await?;
        for file in self.sources.files.iter().filter(|_| self.sources.abilities.is_rich) {
            let document = TextDocumentIdentifier::new(file.uri.clone());
            self.outlet.client.send_notification::<DidAnalyse>(document).await;
        }
        Ok(())
    }

    /// A client asks for the hints of a buffer that it has changed, but not for those of the others.
    fn refresh_hints(&self) {
        let mut revisions = self.sources.files.iter().filter_map(|file| file.revision());
        let has_unchanged_buffer = match self.last_revision {
            Some(last) => revisions.any(|revision| revision <= last),
            None => revisions.count() > 1,
        };
        if has_unchanged_buffer {
            self.refresh_all_hints();
        }
    }

    fn refresh_all_hints(&self) {
        if self.sources.abilities.refreshes_hints {
            let client = self.outlet.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
    }

    fn in_file<'a>(&'a self, project: &'a Project, file: FileId) -> FileContext<'a> {
        let inspector = &project.inspector;
        FileContext { inspector, file, cancel: &self.cancel, diagnostics: Vec::new() }
    }

    async fn tell_verdicts(&self, project: &Project) {
        let (client, abilities) = (self.outlet.client.clone(), self.sources.abilities);
        for file in project.program.files().filter(|_| abilities.is_rich) {
            let own = project.verdicts.current().iter().filter(|it| it.location.file == file);
            let context = self.in_file(project, file);
            let lines = FxHashMap::from_iter(context.examples().map(|it| (it.line.start, it)));
            let json = |it: &Verdict| it.json(project, lines.get(&it.location.span.start));
            let examples = Vec::from_iter(own.map(json));
            let params = serde_json::json!({ "uri": project.uri(file), "examples": examples });
            client.send_notification::<DidTest>(params).await;
        }
        if abilities.refreshes_lenses && !project.verdicts.current().is_empty() {
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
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

    /// Gives the grammar with its lookahead trained, unless the job has been cancelled.
    fn examples(&self, project: &Project) -> Option<Compiled> {
        let mut compiled = project.inspector.compiled().clone();
        compiled.set_cancel(self.cancel.clone());
        compiled.train_on_examples();
        let (mut outcomes, failures) = compiled.judge_examples();
        if self.cancel.is_cancelled() {
            return None;
        }
        project.examples.set(failures);
        self.outlet.news.notify_one();
        // Only the lens of an example that fails lists sentences.
        for outcome in outcomes.iter_mut().filter(|it| !it.failures.is_empty()) {
            self.in_file(project, outcome.location.file).rank_outcome(outcome);
        }
        if self.cancel.is_cancelled() {
            return None;
        }
        let marked = coverage::marked(project).to_vec();
        project.unused.set(compiled.unused_clauses(&outcomes));
        project.verdicts.set(outcomes.into_iter().map(Verdict::new).collect());
        if coverage::marked(project) != marked {
            self.refresh_all_hints();
        }
        Some(compiled)
    }

    fn conflicts(
        &self,
        compiled: &Compiled,
        project: &Project,
        percent: &watch::Sender<Option<u32>>,
    ) {
        let mut progress = |done| percent.send_modify(|shown| *shown = Some(done));
        let found = compiled.check_conflicts(&mut progress);
        if !self.cancel.is_cancelled() {
            project.conflicts.set(found);
            self.outlet.news.notify_one();
        }
    }
}
