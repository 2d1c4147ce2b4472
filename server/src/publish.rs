//! Sends a file's diagnostics when they or its buffer have changed, and not otherwise.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use dcgen_compiler::interface::text::line_around;
use dcgen_compiler::interface::{self, Code};
use dcgen_syntax::FileId;
use tower_lsp::lsp_types::{Diagnostic, Url};

use crate::analysis::{Analysis, Snapshot};
use crate::buffers::path_of;
use crate::carry::Carry;
use crate::features::diagnostics::{self, Drawings};
use crate::inputs::Inputs;
use crate::job::{Job, Outlet};
use crate::project::Project;
use crate::sources::Sources;

/// What a file shows.
#[derive(Default)]
struct Report {
    /// Of its buffer, if it is open.
    revision: Option<u64>,
    version: Option<i32>,
    diagnostics: Vec<Diagnostic>,
    drawings: Drawings,
    /// What those were made from, so that a key in another grammar costs nothing here.
    sources: Option<Arc<Sources>>,
    found: Vec<interface::Diagnostic>,
}

impl Report {
    /// What it has found, at the places that those have in a later version.
    fn carried_to(&self, sources: &Sources) -> Option<Vec<interface::Diagnostic>> {
        let carry = Carry::new(&self.sources.as_ref()?.program, &sources.program);
        Some(self.found.iter().filter_map(|it| carry.diagnostic(it)).collect())
    }
}

type Reports = BTreeMap<Url, Arc<Report>>;

pub async fn run(analysis: Analysis, outlet: Arc<Outlet>) {
    let mut sent = Reports::new();
    loop {
        outlet.news.notified().await;
        let (snapshot, known) = (analysis.latest(), sent.clone());
        let Ok(reports) = tokio::task::spawn_blocking(move || reports(&snapshot, &known)).await
        else {
            continue;
        };
        for (uri, report) in reports {
            // The report for a later edit is on its way.
            if analysis.inputs().buffers.get(&path_of(&uri)).map(|it| it.revision)
                != report.revision
            {
                continue;
            }
            let before = sent.remove(&uri).unwrap_or_default();
            if (before.revision, &before.diagnostics) != (report.revision, &report.diagnostics) {
                let diagnostics = report.diagnostics.clone();
                outlet.client.publish_diagnostics(uri.clone(), diagnostics, report.version).await;
            }
            if report.revision.is_some() || !report.diagnostics.is_empty() {
                sent.insert(uri, report);
            }
        }
    }
}

/// A report for each file that has news, and an empty one for each that no grammar has now.
fn reports(snapshot: &Snapshot, sent: &Reports) -> Reports {
    let report = |uri: &Url| {
        let Some((job, file)) = snapshot.job_of(uri) else {
            let buffer = snapshot.inputs.buffers.get(&path_of(uri));
            let (revision, version) = buffer.map(|it| (it.revision, it.version)).unzip();
            return Some(Arc::new(Report { revision, version, ..Report::default() }));
        };
        let before = sent.get(uri).cloned().unwrap_or_default();
        let found = found(job, file, &before, &snapshot.inputs)?;
        let sources = &job.sources;
        let is_same_version = before.sources.as_ref().is_some_and(|it| Arc::ptr_eq(it, sources));
        if is_same_version && before.found == found {
            return Some(before);
        }
        let mut drawings = Drawings::default();
        let shown = diagnostics::prioritised(found.clone(), job.typing);
        Some(Arc::new(Report {
            revision: sources.file(file).revision(),
            version: sources.file(file).version(),
            diagnostics: shown
                .iter()
                .map(|it| drawings.convert(sources, it, &before.drawings))
                .collect(),
            drawings,
            sources: Some(Arc::clone(sources)),
            found,
        }))
    };
    let mut uris = snapshot.uris();
    uris.extend(sent.keys());
    uris.into_iter().filter_map(|uri| Some((uri.clone(), report(uri)?))).collect()
}

/// The diagnostics of a file at this moment. There are none while the last ones are to stand.
fn found(
    job: &Job,
    file: FileId,
    before: &Report,
    inputs: &Inputs,
) -> Option<Vec<interface::Diagnostic>> {
    if job.is_cancelled() {
        return None;
    }
    let carried = LazyCell::new(|| before.carried_to(&job.sources));
    let steady = |found| match job.half_typed().and_then(|it| Some((it, carried.clone()?))) {
        Some((typing, shown)) => typing.steady(found, shown),
        None => found,
    };
    if let Some(project) = job.project_now() {
        return Some(steady(analysed(&project, file, inputs)));
    }
    if !job.is_overdue() {
        return None;
    }
    let old = carried.as_deref().unwrap_or_default();
    // Those of pragmas and of other files come from the analysis, and stand until it is done.
    let is_of_a_clause = |it: &interface::Diagnostic| {
        let (program, span) = (&job.sources.program, it.primary.location.span);
        let line = &program.text(file)[line_around(program.text(file), span.start).range()];
        it.code == Code::SyntaxError
            && it.related.is_empty()
            && !line.trim_start().starts_with("%@")
    };
    let mut found = diagnostics::syntax_errors(&job.sources, file);
    found.extend(old.iter().filter(|it| !is_of_a_clause(it)).cloned());
    let found = steady(found);
    let marks = |all: &[interface::Diagnostic]| {
        BTreeSet::from_iter(all.iter().map(|it| (it.primary.location.span, it.message.clone())))
    };
    // An error whose text has been deleted is not carried, but the client still shows it.
    let has_lost_one = before.found.iter().filter(|it| it.code == Code::SyntaxError).count()
        > old.iter().filter(|it| it.code == Code::SyntaxError).count();
    (has_lost_one || marks(&found) != marks(old)).then_some(found)
}

/// A rule is unreachable only if no grammar that loads its file reaches it.
fn analysed(project: &Project, file: FileId, inputs: &Inputs) -> Vec<interface::Diagnostic> {
    let mut found = diagnostics::of_file(project, file);
    if found.iter().any(|it| it.code == Code::UnreachableRule) {
        let roots = inputs.graph().roots_over(project.program.identity(file)).into_iter();
        let others = roots.filter(|&root| root != project.program.path(FileId::default()));
        for other in others.filter_map(|root| inputs.member(root).ok()) {
            found.retain(|it| !other.grammar.reaches(project.grammar(), it));
        }
    }
    found
}
