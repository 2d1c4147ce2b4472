//! Copies of a compiled grammar, one for each question in progress.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::interface::{Cancel, Compiled, Loaded, Note, Options, render, warnings};

pub struct Pool {
    /// What each new worker is a copy of.
    model: Compiled,
    /// The clauses that could not be read, as messages.
    lost: Vec<String>,
    /// Workers that have built up tables, and are free for the next question.
    idle: Mutex<Vec<Compiled>>,
}

impl Pool {
    pub fn new(mut model: Compiled) -> Arc<Pool> {
        model.invert();
        let grammar = model.loaded();
        let lost = grammar.lost_clauses();
        let lost = lost.iter().map(|it| render::short(grammar.program(), it)).collect();
        Arc::new(Pool { model, lost, idle: Mutex::default() })
    }

    pub fn grammar(&self) -> &Loaded {
        self.model.loaded()
    }

    pub fn options(&self) -> Options {
        self.model.options()
    }

    /// The caveats of an answer with these notes. A lost clause could have mattered to any answer.
    pub fn caveats(&self, notes: &[Note]) -> Vec<String> {
        self.lost.iter().cloned().chain(warnings(notes)).collect()
    }

    pub fn lend(self: &Arc<Pool>, cancel: &Cancel) -> Worker {
        let idle = self.idle().pop();
        let mut compiled = idle.unwrap_or_else(|| self.model.clone());
        compiled.set_cancel(cancel.clone());
        Worker { pool: Arc::clone(self), compiled: Some(compiled) }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Compiled>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A copy on loan. It goes back to its pool when it is dropped.
pub struct Worker {
    pool: Arc<Pool>,
    compiled: Option<Compiled>,
}

impl Worker {
    pub fn compiled(&mut self) -> &mut Compiled {
        self.compiled.as_mut().expect("it is taken only when the worker is dropped")
    }

    /// Those of the sentences that it has spelled out so far.
    pub fn caveats(&self) -> Vec<String> {
        let notes: Vec<Note> = self.compiled.iter().flat_map(Compiled::notes_so_far).collect();
        self.pool.caveats(&notes)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // A cancellation may have left its tables half built.
        let reusable = self.compiled.take().filter(|it| !it.is_cancelled());
        self.pool.idle().extend(reusable);
    }
}
