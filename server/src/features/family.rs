//! The grammars that a name reaches: the request's own, and those that share a file with the name.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::index::{Graph, MAX_ENTRIES, Member};
use crate::project::Context;

pub struct Family<'a> {
    context: &'a Context,
    /// The request's own comes first.
    pub members: Vec<Arc<Member>>,
    /// Why some may be missing.
    pub gap: Option<String>,
    graph: OnceCell<Graph>,
    asked: FxHashSet<PathBuf>,
}

impl<'a> Family<'a> {
    pub fn of(context: &'a Context) -> Self {
        let (sources, grammar) = (Arc::clone(&context.project.sources), context.grammar().clone());
        let members = vec![Arc::new(Member { sources, grammar })];
        Family { context, members, gap: None, graph: OnceCell::new(), asked: FxHashSet::default() }
    }

    /// All files of the workspace, as they are now.
    pub fn graph(&self) -> &Graph {
        self.graph.get_or_init(|| self.context.inputs.scan(&self.context.cancel))
    }

    pub fn add_loaders_of(&mut self, identity: &Path) {
        if self.asked.contains(identity) {
            return;
        }
        self.asked.insert(identity.to_owned());
        let Context { inputs, cancel, .. } = self.context;
        let graph = self.graph.get_or_init(|| inputs.scan(cancel));
        if graph.is_partial {
            self.gap = Some(format!("the workspace has more than {MAX_ENTRIES} files"));
        }
        for root in self.context.while_wanted(graph.roots_over(identity)) {
            if self.members.iter().any(|it| it.sources.paths().next() == Some(root)) {
                continue;
            }
            match inputs.member(root) {
                Ok(member) => {
                    let program = &member.sources.program;
                    if program.files().any(|file| program.identity(file) == identity) {
                        self.members.push(member);
                    }
                }
                Err(error) => {
                    self.gap = Some(format!(
                        "cannot read {}: {}",
                        root.display(),
                        crate::settings::NAMES.load_error(&error)
                    ))
                }
            }
        }
    }
}
