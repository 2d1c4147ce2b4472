//! The descent through a form: descend, goto for each argument, reduce.

use super::constituents::Found;
use super::reduce::Site;
use super::{Descent, TraceStep};
use crate::grammar::Grammar;
use crate::tables::{Action, Input, SetId, StateId};

/// A piece of form that is being descended into.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    state: StateId,
    input: Input,
    /// Where the results for its arguments start in the forest.
    arguments: usize,
}

impl Descent {
    /// Finds the constituents of a form for the categories that a state expects.
    pub(super) fn walk(
        &mut self,
        grammar: &Grammar,
        from: StateId,
        expects: SetId,
        input: Input,
    ) -> Found {
        let (outer_frames, mut next) =
            (self.frames.len(), self.enter(grammar, from, expects, input));
        loop {
            let found = match next.map(|frame| (frame, self.tables[frame.state].action)) {
                None => Found::NOTHING,
                Some((frame, Action::Descend { argument, expects, hands })) => {
                    self.frames.push(frame);
                    let part = frame.input.below(argument, hands, &self.store.heap);
                    next = self.enter(grammar, frame.state, expects, part);
                    continue;
                }
                Some((
                    Frame { state, input, arguments },
                    Action::Reduce { first, end, yields },
                )) => {
                    let (form, since) =
                        (self.store.heap.at(input.form), self.found.all.len() as u32);
                    let site = Site { grammar, state, input, form, arguments, since };
                    let found = self.reduce(&site, first..end, yields);
                    self.found.arguments.truncate(arguments);
                    found
                }
            };
            let parent = (self.frames.len() > outer_frames).then(|| self.frames.pop());
            let Some(parent) = parent.flatten() else { return found };
            next = self.go_on(grammar, parent, found);
        }
    }

    #[inline(always)]
    fn enter(
        &mut self,
        grammar: &Grammar,
        from: StateId,
        expects: SetId,
        input: Input,
    ) -> Option<Frame> {
        if self.is_training {
            let (tables, mut builder) = self.split(grammar);
            tables.train(expects, input, &mut builder);
        }
        let (to, form) = (self.descend(grammar, expects, input), self.store.heap.at(input.form));
        self.record(|| TraceStep::Descend { from, form, at: input.form, to });
        Some(Frame { state: to?, input, arguments: self.found.arguments.len() })
    }

    /// Moves the dot past an argument that was found to have these constituents.
    #[inline(always)]
    fn go_on(&mut self, grammar: &Grammar, frame: Frame, found: Found) -> Option<Frame> {
        let Action::Descend { argument, .. } = self.tables[frame.state].action else { return None };
        let (tables, mut builder) = self.split(grammar);
        let to = tables.goto(frame.state, found.categories, &mut builder);
        let at = self.store.heap.below(frame.input.form, argument);
        let form = self.store.heap.at(at);
        self.record(|| TraceStep::Goto {
            from: frame.state,
            form,
            at,
            found: found.categories,
            to,
        });
        let kept = to.map_or(0, |_| usize::from(argument) + 1);
        self.found.arguments.resize(frame.arguments + kept, found);
        Some(Frame { state: to?, ..frame })
    }

    #[inline(always)]
    pub(super) fn descend(
        &mut self,
        grammar: &Grammar,
        expects: SetId,
        input: Input,
    ) -> Option<StateId> {
        let (tables, mut builder) = self.split(grammar);
        let to = tables.descend(expects, input, &mut builder);
        for caveat in tables.caveats(expects) {
            builder.store.note(caveat.cause.clone(), caveat.origin);
        }
        to
    }

    #[inline]
    pub(super) fn record(&mut self, step: impl FnOnce() -> TraceStep) {
        if let Some(trace) = &mut self.trace {
            trace.push(step());
        }
    }
}
