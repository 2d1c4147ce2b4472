//! Writes the answers to the shares of a batch in order, in whatever order they are finished.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::progress::Progress;
use crate::output::Output;

/// So many finished shares may wait for a slow one before their threads pause. It bounds the memory.
const MAX_WAITING: usize = 64;

pub struct Finished {
    /// The shares are counted from 0.
    pub number: usize,
    pub first_line: usize,
    pub output: Output,
}

pub struct Ordered {
    queue: Mutex<Queue>,
    has_room: Condvar,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Queue {
    /// The number of the share to write next. It goes up once that one has been written, so that
    /// only one thread writes at a time.
    next: usize,
    waiting: BTreeMap<usize, Finished>,
    /// Outputs that have been written. Using them again spares the faults of new pages.
    spare: Vec<Output>,
    /// Whether a thread has panicked, so that some share will never come.
    is_abandoned: bool,
}

impl Ordered {
    pub fn new() -> Ordered {
        Ordered {
            queue: Mutex::default(),
            has_room: Condvar::new(),
            progress: Mutex::new(Progress::new()),
        }
    }

    /// Takes a share's answers, and writes all that are now due. Returns an empty output for the
    /// next share, or `None` if there is no use in going on.
    pub fn deliver(&self, share: Finished) -> Option<Output> {
        let mut queue = self.queue();
        queue.waiting.insert(share.number, share);
        while let Some(Finished { first_line, mut output, .. }) = queue.take_due() {
            // A write may block, and the other threads need the queue meanwhile.
            drop(queue);
            let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
            progress.flush(&mut output, first_line);
            drop(progress);
            queue = self.queue();
            queue.next += 1;
            queue.spare.push(output);
            self.has_room.notify_all();
        }
        while queue.waiting.len() >= MAX_WAITING && !queue.is_abandoned {
            queue = self.has_room.wait(queue).unwrap_or_else(PoisonError::into_inner);
        }
        (!queue.is_abandoned).then(|| queue.spare.pop().unwrap_or_default())
    }

    pub fn abandon(&self) {
        self.queue().is_abandoned = true;
        self.has_room.notify_all();
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Queue {
    fn take_due(&mut self) -> Option<Finished> {
        self.waiting.remove(&self.next)
    }
}
