//! The descent through a form: descend, goto for each argument, reduce.

use super::forest::Found;
use super::reduce::Site;
use super::{Engine, TraceStep};
use crate::grammar::Grammar;
use crate::tables::{Action, Input, SetId, Source, StateId};
use crate::term::Terms;

impl Engine {
    /// Finds the constituents of a form for the categories that a state expects. They go into the
    /// forest, or, with `DIRECT`, are spelled at once.
    #[inline(always)]
    pub(super) fn walk<const DIRECT: bool>(
        &mut self,
        grammar: &Grammar,
        from: StateId,
        expects: SetId,
        input: Input,
        depth: u32,
    ) -> Found {
        let Some(state) = self.descend::<DIRECT>(grammar, from, expects, input) else {
            return Found::NOTHING;
        };
        if depth % 16 == 15 {
            return self.visit_deep::<DIRECT>(grammar, state, input, depth);
        }
        self.visit::<DIRECT>(grammar, state, input, depth)
    }

    #[cold]
    fn visit_deep<const DIRECT: bool>(
        &mut self,
        grammar: &Grammar,
        state: StateId,
        input: Input,
        depth: u32,
    ) -> Found {
        stacker::maybe_grow(256 << 10, 4 << 20, || {
            self.visit::<DIRECT>(grammar, state, input, depth)
        })
    }

    fn visit<const DIRECT: bool>(
        &mut self,
        grammar: &Grammar,
        mut state: StateId,
        input: Input,
        depth: u32,
    ) -> Found {
        let arguments = self.forest.arguments.len();
        let found = loop {
            match self.tables[state].action {
                Action::Descend { argument, expects, hands } => {
                    let heap = &self.store.heap;
                    let form = heap.arg(input.form, argument.into());
                    let piece = match hands {
                        Source::Above => input.piece,
                        Source::Argument(other) => heap.arg(input.form, other.into()),
                    };
                    let found = self.walk::<DIRECT>(
                        grammar,
                        state,
                        expects,
                        Input { form, piece },
                        depth + 1,
                    );
                    while self.forest.arguments.len() <= arguments + usize::from(argument) {
                        self.forest.arguments.push(found);
                    }
                    let (tables, mut builder) = self.split(grammar);
                    let to = tables.goto(state, found.categories, &mut builder);
                    if !DIRECT {
                        self.record(|| TraceStep::Goto {
                            from: state,
                            form,
                            found: found.categories,
                            to,
                        });
                    }
                    match to {
                        Some(next) => state = next,
                        None => break Found::NOTHING,
                    }
                }
                Action::Reduce { first, end, yields } if DIRECT => {
                    break self.spell(grammar, input, arguments, first..end, yields);
                }
                Action::Reduce { first, end, yields } => {
                    let since = self.forest.constituents.len() as u32;
                    let site = Site { grammar, state, input, arguments, depth, since };
                    break self.reduce(&site, first..end, yields);
                }
            }
        };
        self.forest.arguments.truncate(arguments);
        found
    }

    #[inline(always)]
    fn descend<const DIRECT: bool>(
        &mut self,
        grammar: &Grammar,
        from: StateId,
        expects: SetId,
        input: Input,
    ) -> Option<StateId> {
        let is_training = !DIRECT && self.is_training;
        let (tables, mut builder) = self.split(grammar);
        if is_training {
            tables.train(expects, input, &mut builder);
        }
        let to = tables.descend(expects, input, &mut builder);
        for caveat in tables.caveats(expects) {
            builder.store.note(caveat.cause.clone(), caveat.origin);
        }
        if !DIRECT {
            self.record(|| TraceStep::Descend { from, form: input.form, to });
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
