//! Stops the work on a table that has floundered, until a caller turns out to need it.
//!
//! ```text
//! s(F) --> v(Verb), clause(F, Verb).
//! ```
//!
//! `clause` knows the form, so it is called first. Without the verb it has to guess, and there is no
//! end to what it could guess. But its caller will now try `v`, and then call `clause` anew. So the
//! rest of the first table's work is put on hold, and is done only if some caller takes its answers.
//!
//! Tables that depend on each other are held and taken up together.

use super::chart::{Doubts, Held, Job, Status};
use super::ids::TableId;
use super::item::{Item, Next};
use super::work::Work;

impl<'a> Work<'a> {
    #[inline]
    pub(super) fn must_hold(&self, table: TableId) -> bool {
        let table = &self.chart.tables[table.index()];
        table.doubts.has_floundered && !table.is_needed && table.status == Status::Open
    }

    pub(super) fn hold(&mut self, table: TableId, job: Job) {
        self.chart.jobs_on_hold.entry(table).or_default().push(job);
    }

    pub(super) fn hold_item(&mut self, item: &Item<'a>) -> Next {
        let suspended = self.suspend(item, &[]);
        self.hold(item.table, Job::Resume(Box::new(suspended)));
        Next::End { has_derivation: true }
    }

    /// An item is about to guess. Its table flounders, and the item is put on hold if it can be.
    pub(super) fn hold_before_guess(&mut self, item: &Item<'a>) -> Option<Next> {
        self.chart.doubt(item.table, Doubts::FLOUNDERED);
        self.must_hold(item.table).then(|| self.hold_item(item))
    }

    /// Puts the component that a table leads on hold, if some of its work is. Tells whether it has.
    /// If a member is needed, the component goes on with that work instead, and closes after it.
    pub(super) fn hold_component(&mut self, leader: TableId) -> bool {
        let chart = &mut *self.chart;
        if chart.jobs_on_hold.is_empty() {
            return false;
        }
        let start = chart.open.iter().rposition(|&it| it == leader).unwrap_or(0);
        let of_members = chart.open[start..].iter().filter_map(|it| chart.jobs_on_hold.remove(it));
        let jobs = Vec::from_iter(of_members.flatten());
        if jobs.is_empty() {
            return false;
        }
        let held = Held { members: chart.open.split_off(start), jobs };
        if held.members.iter().any(|member| chart.tables[member.index()].is_needed) {
            self.reopen(held);
            return true;
        }
        for member in &held.members {
            chart.tables[member.index()].status = Status::Held(chart.held.len() as u32);
        }
        chart.held.push(held);
        true
    }

    /// Does the work that is on hold for a table whose answers a caller is about to take.
    pub(super) fn take_up(&mut self, table: TableId) {
        if let Status::Held(component) = self.chart.tables[table.index()].status {
            let held = std::mem::take(&mut self.chart.held[component as usize]);
            self.run_nested(|work| work.reopen(held));
        }
    }

    fn reopen(&mut self, held: Held) {
        for member in &held.members {
            let table = &mut self.chart.tables[member.index()];
            table.status = Status::Open;
            table.is_needed = true;
        }
        let leader = held.members[0];
        self.chart.leaders.push(leader);
        self.chart.open.extend(held.members);
        self.chart.agenda.push(Job::Close(leader));
        self.chart.agenda.extend(held.jobs.into_iter().rev());
    }
}
