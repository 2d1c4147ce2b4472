//! The descent through a form: descend, goto for each argument, reduce.

use super::forest::Found;
use super::{Engine, TraceStep};
use crate::grammar::Grammar;
use crate::tables::{Action, Input, SetId, StateId};

impl Engine {
    /// Finds the constituents of a form for the categories that a state expects.
    #[inline]
    pub(super) fn walk(
        &mut self,
        grammar: &Grammar,
        from: StateId,
        expects: SetId,
        input: Input,
        depth: u32,
    ) -> Found {
        if depth % 16 == 15 {
            return stacker::maybe_grow(256 << 10, 4 << 20, || {
                self.visit(grammar, from, expects, input, depth)
            });
        }
        self.visit(grammar, from, expects, input, depth)
    }

    fn visit(
        &mut self,
        grammar: &Grammar,
        from: StateId,
        expects: SetId,
        input: Input,
        depth: u32,
    ) -> Found {
        if self.is_training {
            let (tables, mut builder) = self.split(grammar);
            tables.train(expects, input, &mut builder);
        }
        let (to, form) = (self.descend(grammar, expects, input), self.store.heap.at(input.form));
        self.record(|| TraceStep::Descend { from, form, to });
        let Some(mut state) = to else { return Found::NOTHING };
        let arguments = self.forest.arguments.len();
        let found = loop {
            match self.tables[state].action {
                Action::Descend { argument, expects, hands } => {
                    let part = input.below(argument, hands, &self.store.heap);
                    let found = self.walk(grammar, state, expects, part, depth + 1);
                    while self.forest.arguments.len() <= arguments + usize::from(argument) {
                        self.forest.arguments.push(found);
                    }
                    let (tables, mut builder) = self.split(grammar);
                    let to = tables.goto(state, found.categories, &mut builder);
                    let part = self.store.heap.at(part.form);
                    self.record(|| TraceStep::Goto {
                        from: state,
                        form: part,
                        found: found.categories,
                        to,
                    });
                    match to {
                        Some(next) => state = next,
                        None => break Found::NOTHING,
                    }
                }
                Action::Reduce { first, end, yields } => {
                    let site = super::reduce::Site {
                        grammar,
                        state,
                        input,
                        form,
                        arguments,
                        depth,
                        since: self.forest.constituents.len() as u32,
                    };
                    break self.reduce(&site, first..end, yields);
                }
            }
        };
        self.forest.arguments.truncate(arguments);
        found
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
