//! Conversions take several types of text alike, and make only one. Run backwards, they have to offer
//! the type that the rest of the rule has.
//!
//! ```text
//! key(K) --> letters(Codes), { atom_string(K, Codes) }.
//! ```
//!
//! For a known `K` the built-in makes a string, and `letters` has a list. So the goal is also tried as
//! its *twin* `atom_codes/2`, which gives the same in Prolog's run.

use smallvec::SmallVec;

use super::item::{Item, Next, Status};
use super::work::Work;
use crate::grammar::{ItemKind, Nature, State};
use crate::search::{CallSite, Unknowns};
use dcgen_prolog::common::few::few;
use dcgen_prolog::predicates::{Argument, Urgency, describe, twins};
use dcgen_prolog::term::{Kind, Terms, Value};
use dcgen_syntax::Terminals;

impl<'a> Work<'a> {
    /// Tries a goal and its twin, if it is to make a text that Prolog's run gives it.
    pub(super) fn try_twins(&mut self, item: &mut Item<'a>, index: usize) -> Option<Next> {
        let goal = item.goals[index];
        let symbol = goal.term.symbol().filter(|_| goal.is_whole_item && goal.term.arity() == 2)?;
        let name = self.store.symbols.text(symbol);
        let twins = twins(name).filter(|_| self.grammar.has_characters())?;
        let twin =
            if self.grammar.terminals == Terminals::Chars { twins.chars } else { twins.codes };
        let heap = &self.store.heap;
        let args = [0, 1].map(|place| heap.arg(goal.term, place));
        if twin == name || !heap.is_ground(args[0]) || heap.is_ground(args[1]) {
            return None;
        }
        let written = item.rule.terms.root(1 + goal.source as usize);
        let text = item.rule.terms.arg(written, 1);
        if text.is_var() && item.run?.state(text, goal.source as usize) == State::Free {
            return None;
        }
        let makes_list = name == twins.chars || name == twins.codes;
        let twin = self.store.env(self.grammar).term(twin, &args);
        let try_as = |work: &mut Self, term| {
            work.branch(item, |work, item| {
                work.replace(item, index, &[(ItemKind::Goal, term)]);
                true
            })
        };
        let has_derivation = if makes_list {
            // Rules that take codes and characters alike would give each text twice.
            self.without_pause(item, |work| try_as(work, goal.term) || try_as(work, twin))
        } else {
            [goal.term, twin].map(|term| try_as(self, term)).contains(&true)
        };
        Some(Next::End { has_derivation })
    }

    /// Runs branches whose success decides what else is tried. One that paused, or was deferred or
    /// held, could not tell.
    pub(super) fn without_pause(
        &mut self,
        item: &Item<'a>,
        work: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        self.chart.tables[item.table.index()].is_needed = true;
        let end = std::mem::replace(&mut self.end, u64::MAX);
        let width = std::mem::replace(&mut self.chart.width, usize::MAX);
        let has_derivation = work(self);
        self.end = end;
        self.chart.width = width;
        has_derivation
    }

    /// Whether each goal that was run backward gives the same when it is run as Prolog does.
    pub(super) fn holds_in_prolog(&mut self, item: &Item<'a>) -> bool {
        if self.grammar.meaning().is_pure {
            return true;
        }
        item.goals.iter().enumerate().all(|(index, goal)| {
            let was_reversed = matches!(goal.status, Status::Reversed | Status::Answered(_));
            if !was_reversed || goal.kind != ItemKind::Goal || !goal.is_whole_item {
                return true;
            }
            let may_differ = match self.status_of(goal.kind, goal.term) {
                Status::Call(predicate) => self.grammar.runs_on_machine(predicate),
                _ => self.nature(goal.term) == Nature::Conversion,
            };
            let site =
                CallSite { unknowns: Unknowns::Refuse, ..self.site(item, index, Urgency::CanWait) };
            !may_differ
                || self.store.may_hold(self.grammar, goal.term, &site)
                || self
                    .with_strings(goal.term)
                    .is_some_and(|it| self.store.may_hold(self.grammar, it, &site))
        })
    }

    /// A goal with strings for its atoms, if some other goal's inverse may have offered an atom for a
    /// text whose type it could not know.
    fn with_strings(&mut self, goal: Value) -> Option<Value> {
        let grammar = self.grammar;
        if !*self.known.joins_texts.get_or_insert_with(|| joins_texts(grammar)) {
            return None;
        }
        let goal = self.store.heap.resolve(goal);
        let mut args: SmallVec<[Value; 4]> = few(self.store.heap.args(goal));
        let symbols = &mut self.store.symbols;
        for arg in &mut args {
            if let Some(atom) =
                arg.symbol().filter(|&it| arg.is_constant() && symbols.kind(it) == Kind::Name)
            {
                let text = symbols.text(atom).to_owned();
                *arg = Value::constant(symbols.intern(Kind::String, &text, 0));
            }
        }
        Some(self.store.heap.compound(goal.symbol()?, &args))
    }
}

/// Whether some rule of the grammar's own makes one text of others.
fn joins_texts(grammar: &crate::grammar::Grammar) -> bool {
    let own = grammar.ordinary_rules().filter(|&(id, _)| !grammar.is_library(id));
    let mut goals =
        own.flat_map(|(_, rule)| rule.items()).filter(|(item, _)| item.kind == ItemKind::Goal);
    goals.any(|(_, goal)| {
        let description =
            describe(goal.symbol().map_or("", |it| grammar.symbols.text(it)), goal.arity());
        description.inverse.is_some()
            && (goal.arity() > 2 || description.argument(0) == Argument::Texts)
    })
}
