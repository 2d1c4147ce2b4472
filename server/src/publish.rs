//! Sends a file's diagnostics when they or its buffer have changed, and not otherwise.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use dcgen_compiler::interface::{self, Code};
use dcgen_syntax::FileId;
use tower_lsp::lsp_types::{Diagnostic, Url};

use crate::analysis::{Analysis, Snapshot};
use crate::buffers::path_of;
use crate::features::diagnostics::{self, Drawings};
use crate::inputs::Inputs;
use crate::job::Outlet;
use crate::project::Project;

/// What a file shows.
#[derive(Default)]
struct Report {
    /// Of its buffer, if it is open.
    revision: Option<u64>,
    version: Option<i32>,
    diagnostics: Vec<Diagnostic>,
    drawings: Drawings,
    /// What those were made from, so that a key in another grammar costs nothing here.
    project: Weak<Project>,
    found: Vec<interface::Diagnostic>,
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

/// A report for each file whose grammar is ready, and an empty one for each that no grammar has now.
fn reports(snapshot: &Snapshot, sent: &Reports) -> Reports {
    let report = |uri: &Url| {
        let Some((job, file)) = snapshot.job_of(uri) else {
            let buffer = snapshot.inputs.buffers.get(&path_of(uri));
            let (revision, version) = buffer.map(|it| (it.revision, it.version)).unzip();
            return Some(Arc::new(Report { revision, version, ..Report::default() }));
        };
        let project = job.project_now().filter(|_| !job.is_cancelled())?;
        let found = shown(&project, file, &snapshot.inputs);
        let before = sent.get(uri).cloned().unwrap_or_default();
        if before.project.as_ptr() == Arc::as_ptr(&project) && before.found == found {
            return Some(before);
        }
        let mut drawings = Drawings::default();
        Some(Arc::new(Report {
            revision: project.file(file).revision(),
            version: project.file(file).version(),
            diagnostics: found
                .iter()
                .map(|it| drawings.convert(&project, it, &before.drawings))
                .collect(),
            drawings,
            project: Arc::downgrade(&project),
            found,
        }))
    };
    let mut uris = snapshot.uris();
    uris.extend(sent.keys());
    uris.into_iter().filter_map(|uri| Some((uri.clone(), report(uri)?))).collect()
}

/// A rule is unreachable only if no grammar that loads its file reaches it.
fn shown(project: &Project, file: FileId, inputs: &Inputs) -> Vec<interface::Diagnostic> {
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
