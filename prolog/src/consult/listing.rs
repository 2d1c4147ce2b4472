//! The clauses that have been loaded. A stretch of a file that is loaded as it is written takes one
//! entry, however long it is.

use std::sync::Arc;

use dcgen_syntax::{Clause, FileId, Program, Span, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Database, Indicator, SourceClause};

#[derive(Debug)]
pub(super) enum Part {
    Written(FileId, Span),
    Single(SourceClause),
}

#[derive(Debug)]
pub(super) struct Listing {
    pub program: Program,
    pub parts: Vec<Part>,
    /// What `asserta/1` has added, the latest last.
    pub front: Vec<SourceClause>,
    /// The addresses of the clauses that have been retracted.
    pub erased: FxHashSet<usize>,
    pub dynamic: FxHashSet<Indicator>,
    pub tabled: FxHashSet<Indicator>,
    pub globals: FxHashMap<String, Arc<Tree>>,
}

pub(super) fn address(clause: &Arc<Clause>) -> usize {
    Arc::as_ptr(clause) as usize
}

pub(super) fn owned((file, offset, clause): (FileId, u32, &Arc<Clause>)) -> SourceClause {
    SourceClause { file, offset, clause: Arc::clone(clause) }
}

fn borrowed(source: &SourceClause) -> (FileId, u32, &Arc<Clause>) {
    (source.file, source.offset, &source.clause)
}

impl Listing {
    pub fn new(program: &Program) -> Listing {
        let (parts, front, erased, dynamic, tabled, globals) = Default::default();
        Listing { program: program.clone(), parts, front, erased, dynamic, tabled, globals }
    }

    pub fn clauses(&self) -> impl Iterator<Item = (FileId, u32, &Arc<Clause>)> {
        let all = self.front.iter().rev().map(borrowed).chain(self.clauses_from(0));
        all.filter(|(.., clause)| self.erased.is_empty() || !self.erased.contains(&address(clause)))
    }

    /// Those of the parts from one on, retracted or not.
    pub fn clauses_from(&self, first: usize) -> impl Iterator<Item = (FileId, u32, &Arc<Clause>)> {
        self.parts[first..].iter().flat_map(|part| {
            let (file, span, single) = match part {
                Part::Written(file, span) => (*file, *span, None),
                Part::Single(source) => (source.file, Span::default(), Some(borrowed(source))),
            };
            let written = self.program.document(file).clauses_in(span);
            written.map(move |(offset, clause)| (file, offset, clause)).chain(single)
        })
    }

    pub fn database(&self) -> Database {
        let mut database = Database::default();
        database.libraries = self.program.libraries().to_vec();
        if database.libraries.iter().any(|name| name == "http/dcg_basics") {
            database.libraries.push("dcg/basics".to_owned());
        }
        (database.dynamic, database.tabled) = (self.dynamic.clone(), self.tabled.clone());
        database.globals = self.globals.clone();
        database.clauses.reserve(self.clauses().count());
        database.extend(self.clauses().map(owned));
        database
    }

    pub fn sort_by_file(&mut self) {
        self.parts.sort_by_key(|part| match part {
            Part::Written(file, _) | Part::Single(SourceClause { file, .. }) => *file,
        });
    }

    /// Replaces each clause with an equal one of an earlier listing that came from the same text.
    pub fn share(&mut self, earlier: &Listing) {
        let origin = |program: &Program, source: &SourceClause| {
            program.document(source.file).clause_at(source.offset).map(|it| address(it.1))
        };
        let mut known: FxHashMap<_, Vec<&Arc<Clause>>> = FxHashMap::default();
        for part in earlier.parts.iter().rev() {
            if let Part::Single(source) = part {
                known.entry(origin(&earlier.program, source)).or_default().push(&source.clause);
            }
        }
        for part in &mut self.parts {
            if let Part::Single(source) = part
                && let Some(old) = known.get_mut(&origin(&self.program, source)).and_then(Vec::pop)
                && !self.erased.contains(&address(&source.clause))
                && *old == source.clause
            {
                source.clause = Arc::clone(old);
            }
        }
    }
}
