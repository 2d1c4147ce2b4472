//! When the tables of a recursive definition are complete (linear tabling, Zhou et al. 2008).
//!
//! A call that meets itself gets the answers so far. The oldest call of such a loop, its leader, then
//! runs its rules again, and with them once each call of the loop, until a round adds no answer.

/// What a caller has to do with a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    /// Run its rules, then ask [`Fixpoint::needs_round`].
    Evaluate,
    /// Use the answers that it has.
    Read,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Stale,
    /// At this depth of the stack.
    Running(u32),
    /// It has had its turn in this round of the loop that the call at this depth is part of.
    Resting(u32),
    Complete,
}

struct Call {
    table: usize,
    /// The oldest running call whose answers it has used.
    oldest: Option<u32>,
    /// The numbers of answers and of resting tables when its round began.
    answers: u64,
    resting: usize,
}

#[derive(Default)]
pub struct Fixpoint {
    statuses: Vec<Status>,
    stack: Vec<Call>,
    resting: Vec<usize>,
    answers: u64,
}

impl Fixpoint {
    pub fn clear(&mut self) {
        self.statuses.clear();
        self.stack.clear();
        self.resting.clear();
    }

    /// Tables are numbered from 0, in the order of their first visits.
    pub fn visit(&mut self, table: usize) -> Visit {
        while self.statuses.len() <= table {
            self.statuses.push(Status::Stale);
        }
        match self.statuses[table] {
            Status::Complete => {}
            Status::Running(depth) | Status::Resting(depth) => self.depend_on(depth),
            Status::Stale => {
                self.statuses[table] = Status::Running(self.stack.len() as u32);
                let (answers, resting) = (self.answers, self.resting.len());
                self.stack.push(Call { table, oldest: None, answers, resting });
                return Visit::Evaluate;
            }
        }
        Visit::Read
    }

    fn depend_on(&mut self, depth: u32) {
        if let Some(caller) = self.stack.last_mut() {
            caller.oldest = Some(caller.oldest.map_or(depth, |oldest| oldest.min(depth)));
        }
    }

    pub fn is_complete(&self, table: usize) -> bool {
        self.statuses.get(table) == Some(&Status::Complete)
    }

    /// Some table has got a new answer.
    pub fn grow(&mut self) {
        self.answers += 1;
    }

    /// The tables that are being evaluated, innermost first.
    pub fn running(&self) -> impl Iterator<Item = usize> {
        self.stack.iter().rev().map(|call| call.table)
    }

    /// Ends a round of a table's rules, and tells whether they have to run again.
    pub fn needs_round(&mut self, table: usize) -> bool {
        // An exception may have left calls unfinished.
        while let Some(left) = self.stack.pop_if(|call| call.table != table) {
            self.statuses[left.table] = Status::Stale;
        }
        let Some(call) = self.stack.pop() else { return false };
        let depth = self.stack.len() as u32;
        if let Some(oldest) = call.oldest.filter(|&oldest| oldest < depth) {
            self.resting.push(table);
            self.resting[call.resting..]
                .iter()
                .for_each(|&it| self.statuses[it] = Status::Resting(oldest));
            self.depend_on(oldest);
            return false;
        }
        let goes_on = call.oldest.is_some() && call.answers != self.answers;
        let status = if goes_on { Status::Stale } else { Status::Complete };
        self.resting.drain(call.resting..).for_each(|it| self.statuses[it] = status);
        if goes_on {
            self.stack.push(Call { answers: self.answers, oldest: None, ..call });
        } else {
            self.statuses[table] = Status::Complete;
        }
        goes_on
    }
}
