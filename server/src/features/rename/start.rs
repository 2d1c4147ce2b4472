//! Whether a rename keeps the start goal that is guessed, found by trying it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dcgen_syntax::{FileId, LoadError, Loader};

use super::NewName;
use super::flow::Site;
use super::plan::Plan;

/// A guess at the start goal goes by names too.
pub fn keeps_start(plan: &Plan<'_>, sites: &[Site], new: &NewName) -> Result<(), String> {
    for member in plan.members {
        let (before, edited) = (&member.grammar, Edited { plan, sites, new });
        let Some(start) = before.start_goals().next().filter(|it| it.is_guessed) else {
            continue;
        };
        let root = before.program().path(FileId::default());
        let text = edited.read(root).map_err(|error| error.to_string())?;
        let after = dcgen_compiler::interface::Loaded::plain(
            before.program().update(text, &edited),
            Default::default(),
        );
        if before.start_shape() != after.start_shape() {
            let (file, goal) = (root.file_name().unwrap_or_default().display(), start.text);
            return Err(format!(
                "dcgen would guess another start goal for {file}: first add the line `%@start {goal}`"
            ));
        }
    }
    Ok(())
}

/// The files as they will be.
struct Edited<'a> {
    plan: &'a Plan<'a>,
    sites: &'a [Site],
    new: &'a NewName,
}

impl Loader for Edited<'_> {
    fn read(&self, path: &Path) -> Result<Arc<String>, LoadError> {
        let identity = self.identify(path);
        let is_here =
            |site: &&Site| self.plan.program(**site).identity(site.location.file) == identity;
        let Some(&first) = self.sites.iter().find(is_here) else {
            return self.plan.context.inputs.read(path);
        };
        let (old, mut text, mut done) =
            (self.plan.program(first).text(first.location.file), String::new(), 0);
        for span in self.sites.iter().filter(is_here).map(|site| site.location.span) {
            text.extend([&old[done..span.start as usize], &self.new.written]);
            done = span.end as usize;
        }
        Ok(Arc::new(text + &old[done..]))
    }

    fn identify(&self, path: &Path) -> PathBuf {
        self.plan.context.inputs.identify(path)
    }
}
