//! Reads the forms out of the LR parser's forest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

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

    /// Passes the form of each parse and its cost, cheapest first, until `visit` returns `false`. A plan
    /// has the ranks of the nodes at its first wheels, and takes the cheapest at the rest (Lawler 1972).
    pub fn each_by_cost(
        &self,
        store: &mut Store,
        cost_of: impl Fn(RuleId) -> i64,
        mut visit: impl FnMut(&mut Store, Value, i64) -> bool,
    ) {
        let Some(root) = self.root else { return };
        let own_cost = |node: NodeId| self.nodes[node].rule.map_or(0, &cost_of);
        let ranking = self.nodes.rank(&self.nodes.components([root]), own_cost);
        let mut plans = BinaryHeap::from([Reverse((ranking.of_constituent(root), Vec::new()))]);
        let mut bytes = 0;
        while let Some(Reverse((cost, plan))) = plans.pop() {
            let mut wheels = Vec::new();
            let mut ranks: Vec<usize> = Vec::new();
            let mut pending = vec![root];
            while let Some(constituent) = pending.pop() {
                let mut nodes = ranking.alternatives(constituent).to_vec();
                nodes.sort_by_key(|&node| (ranking.of_node(node), self.nodes[node].rule));
                store.heap.spend(nodes.len() as u64);
                let rank = plan.get(wheels.len()).copied().unwrap_or(0);
                if let Some(&next) = nodes.get(rank + 1).filter(|_| wheels.len() + 1 >= plan.len())
                {
                    let extra = ranking.of_node(next) - ranking.of_node(nodes[rank]);
                    plans.push(Reverse((cost + extra, [&ranks[..], &[rank + 1]].concat())));
                    bytes += size_of_val(&ranks[..]);
                }
                wheels.push(nodes[rank]);
                ranks.push(rank);
                pending.extend(self.nodes.parts(nodes[rank]).iter().rev());
            }
            store.check_memory(bytes, None);
            let mark = store.heap.mark();
            let form = self.unify_parse(&mut wheels, &mut Vec::new(), store);
            let goes_on = form.is_none_or(|form| visit(store, form, cost));
            store.heap.undo(mark);
            if store.heap.is_exhausted() {
                return store.note_exhaustion(None);
            } else if !goes_on {
                return;
            }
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
