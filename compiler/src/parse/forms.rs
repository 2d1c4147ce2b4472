//! Reads the forms out of the LR parser's forest.

use super::forest::Forest;
use crate::caveat::Cause;
use crate::forest::NodeId;
use crate::grammar::RuleId;
use crate::search::Store;
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::Value;

impl Forest {
    /// Goes through the parses like an odometer, whose wheels are the constituents in the order of a walk.
    pub fn each_parse(
        &self,
        store: &mut Store,
        mut visit: impl FnMut(&mut Store, Value, &[RuleId]) -> bool,
    ) {
        let mut wheels = Vec::from_iter(self.root);
        let mut rules = Vec::new();
        while !wheels.is_empty() {
            let mark = store.heap.mark();
            let form = self.unify_parse(&mut wheels, &mut rules, store);
            let goes_on = form.is_none_or(|form| visit(store, form, &rules));
            store.heap.undo(mark);
            if store.heap.is_exhausted() {
                return store.note(Cause::Limit(Limit::Steps), None);
            } else if !goes_on {
                return;
            }
            let next = std::iter::from_fn(|| wheels.pop()).find_map(|it| self.nodes.next(it));
            wheels.extend(next);
        }
    }

    /// The form of the parse that takes these nodes, and then the first node of each constituent.
    /// Unifying each node with its daughters puts the hidden forms back.
    fn unify_parse(
        &self,
        wheels: &mut Vec<NodeId>,
        rules: &mut Vec<RuleId>,
        store: &mut Store,
    ) -> Option<Value> {
        let heap = &mut store.heap;
        let form = heap.variable();
        let mut pending = vec![(self.root?, form, heap.variable())];
        let mut holds = true;
        rules.clear();
        for wheel in 0.. {
            let Some((constituent, term, goals)) = pending.pop() else { break };
            if wheel == wheels.len() {
                wheels.push(constituent);
            }
            let node = wheels[wheel];
            let roots = heap.load(&self.nodes[node].terms);
            holds &=
                heap.spend(1) && heap.unify(term, roots.get(0)) && heap.unify(goals, roots.get(1));
            for (index, &child) in self.nodes.parts(node).iter().enumerate().rev() {
                pending.push((child, roots.get(2 + 2 * index), roots.get(3 + 2 * index)));
            }
            rules.extend(self.nodes[node].rule);
        }
        holds.then_some(form)
    }
}
