//! A program as it stands when SWI-Prolog has loaded it.
//!
//! ```text
//! :- dynamic w/1.   w(cat).   :- assertz(w(dog)).   :- if(fail).   w(cow).   :- endif.
//! w(cat).   w(dog).
//! ```
//!
//! The reader cannot run a condition, so it takes every branch. Nor is it known which names clash
//! until every module has been seen. A pass over the program finds out both, and the pass is
//! repeated with what it found until that stays the same. Most programs need one.

mod conditions;
mod context;
mod directives;
mod expansion;
mod listing;
mod modules;
mod pass;
mod renaming;
mod runner;
mod terms;
mod warning;

use std::sync::Arc;

use dcgen_syntax::{Clause, FileId, Program};
use rustc_hash::FxHashSet;

use super::{Database, Indicator};
use crate::common::location::Location;
use listing::Listing;
use pass::Pass;
use renaming::Naming;
pub use warning::LoadWarning;

/// A condition can depend on the operators of a branch before it, and so need a further pass.
const MAX_PASSES: usize = 8;

#[derive(Debug)]
pub struct Consulted {
    pub problems: Vec<LoadWarning>,
    listing: Listing,
    modules: FxHashSet<String>,
    /// What the first file exports, if it is a module. A category counts with its two lists.
    pub exports: Vec<Indicator>,
}

pub fn consult(program: &Program) -> Consulted {
    let (mut read, mut skipped, mut naming) = (program.clone(), Vec::new(), Naming::default());
    let mut passes = 0;
    loop {
        let mut pass = Pass::new(&read, &naming);
        let new_naming = pass.run();
        let is_settled = pass.skipped == skipped && new_naming == naming;
        passes += 1;
        if is_settled || passes == MAX_PASSES {
            if !is_settled {
                let (file, span) = pass.skipped.first().copied().unwrap_or_default();
                let span = dcgen_syntax::Span::at(span.start);
                let message = "the conditions of `:- if` depend on each other's branches in a way that dcgen cannot follow";
                pass.warn(Location { file, span }, message);
            }
            let Pass { problems, listing, modules, .. } = pass;
            let exports = modules.exports(FileId(0)).to_vec();
            return Consulted { problems, listing, modules: modules.names(), exports };
        }
        let new_skipped = pass.skipped;
        if new_skipped != skipped {
            read = program.skipping(new_skipped.clone());
        }
        (skipped, naming) = (new_skipped, new_naming);
    }
}

impl Consulted {
    /// The program without the errors, operators, files and pragmas of the text that is not loaded.
    pub fn program(&self) -> &Program {
        &self.listing.program
    }

    /// Each with the offset that its spans count from. A clause that loading leaves alone is the
    /// program's own `Arc`. They come file by file, unless their order needs that of loading.
    pub fn clauses(&self) -> impl Iterator<Item = (FileId, u32, &Arc<Clause>)> {
        self.listing.clauses()
    }

    /// Takes over the `Arc`s of the clauses that were made just so for an earlier version.
    pub fn sharing(mut self, earlier: Option<&Consulted>) -> Consulted {
        earlier.into_iter().for_each(|earlier| self.listing.share(&earlier.listing));
        self
    }

    /// This takes time in proportion to the number of clauses.
    pub fn database(&self) -> Database {
        let mut database = self.listing.database();
        database.modules = self.modules.clone();
        database
    }

    /// A category counts with its two lists.
    pub fn is_dynamic(&self, name: &str, arity: usize) -> bool {
        self.listing.dynamic.contains(&(name.to_owned(), arity))
    }

    /// A category counts with its two lists.
    pub fn is_tabled(&self, name: &str, arity: usize) -> bool {
        self.listing.tabled.contains(&(name.to_owned(), arity))
    }
}
