//! All that the client has told the server, and the index of its grammars.

use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use dcgen_compiler::interface::Cancel;
use dcgen_syntax::LoadError;

use crate::files::Files;
use crate::index::{Graph, Index, Member};
use crate::settings::Settings;

/// Cheap to clone.
#[derive(Clone, Default)]
pub struct Inputs {
    files: Files,
    /// The revision at which files may last have come to load others.
    pub layout: u64,
    pub initial_settings: Settings,
    index: Arc<Index>,
    graph: Arc<OnceLock<Graph>>,
}

impl Inputs {
    /// Tells whether that has changed anything.
    pub fn configure(&mut self, settings: Settings) -> bool {
        let has_changed = settings != self.settings;
        if has_changed {
            (self.settings, self.texts, self.index) = (settings, Arc::default(), Arc::default());
            self.forget_layout();
        }
        has_changed
    }

    pub fn forget_layout(&mut self) {
        (self.layout, self.graph) = (self.revision, Arc::default());
    }

    /// Which files load which, as of the last change of layout. What must be sure scans afresh.
    pub fn graph(&self) -> &Graph {
        self.graph.get_or_init(|| self.scan(&Cancel::default()))
    }

    pub fn scan(&self, cancel: &Cancel) -> Graph {
        Graph::scan(self, &self.index, cancel)
    }

    /// The grammar of a file as it is now.
    pub fn member(&self, root: &Path) -> Result<Arc<Member>, LoadError> {
        self.index.member(root, self)
    }
}

impl Deref for Inputs {
    type Target = Files;

    fn deref(&self) -> &Files {
        &self.files
    }
}

impl DerefMut for Inputs {
    fn deref_mut(&mut self) -> &mut Files {
        &mut self.files
    }
}
