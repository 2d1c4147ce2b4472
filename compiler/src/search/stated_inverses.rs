//! `%@inverse HEAD :- GOAL`: the author's way back through a goal that no search can undo.

use std::sync::Arc;

use dcgen_syntax::PragmaKind;

use super::{CallSite, Step, Store};
use crate::grammar::{Grammar, State};
use dcgen_prolog::term::{Packed, TermSink, Terms, Value};

impl Store {
    /// The roots of each are its head and its goal.
    fn stated_inverses(&mut self, grammar: &Grammar) -> &Arc<[Packed]> {
        self.stated_inverses.get_or_insert_with(|| {
            let clauses = grammar.program.pragmas().filter_map(|(.., pragma)| match &pragma.kind {
                PragmaKind::Inverse(clause) => Some(clause),
                _ => None,
            });
            let steps = self.heap.steps();
            let pack = |clause: &dcgen_syntax::Tree| {
                let sink = TermSink::new(&mut self.heap, &mut self.symbols);
                let clause =
                    sink.with_flag(grammar.program.dialect().double_quotes()).read(clause.root());
                self.heap.pack(&[self.heap.arg(clause, 0), self.heap.arg(clause, 1)])
            };
            let all = clauses.map(pack).collect();
            self.heap.refund_since(steps);
            all
        })
    }

    #[inline]
    pub fn has_stated_inverses(&mut self, grammar: &Grammar) -> bool {
        !self.stated_inverses(grammar).is_empty()
    }

    /// Proposes the inputs of a goal that lacks some, once all that Prolog would get from it is known.
    pub fn try_stated_inverse(
        &mut self,
        grammar: &Grammar,
        goal: Value,
        site: &CallSite<'_>,
    ) -> Step {
        let inverses = Arc::clone(self.stated_inverses(grammar));
        let mut fitting =
            inverses.iter().filter(|it| it.root(0).symbol() == goal.symbol()).peekable();
        if fitting.peek().is_none() || !self.has_only_results(goal, site) {
            return Step::Wait;
        }
        for inverse in fitting {
            let mark = self.heap.mark();
            let roots = self.heap.load(inverse);
            if self.heap.unify(roots.get(0), goal) {
                let way_back = self.heap.resolve(roots.get(1));
                return self.run_in_prolog(grammar, way_back, way_back, site.origin).into();
            }
            self.heap.undo(mark);
        }
        Step::Wait
    }

    fn has_only_results(&self, goal: Value, site: &CallSite<'_>) -> bool {
        let Some(template) = site.template.filter(|it| it.term.symbol() == goal.symbol()) else {
            return !self.heap.is_ground(goal) && site.is_final;
        };
        let terms = &template.rule.terms;
        let is_result = |index| {
            terms
                .variables(terms.arg(template.term, index))
                .any(|it| template.state(it) == State::Free)
        };
        let is_known = |index| self.heap.is_ground(self.heap.arg(goal, index));
        (0..goal.arity()).all(|index| !is_result(index) || is_known(index))
            && !self.heap.is_ground(goal)
    }
}
