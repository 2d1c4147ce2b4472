//! Counts the parses of a forest, and reads their forms out of it.

use num_bigint::BigUint;

use super::forest::Forest;
use crate::caveat::Cause;
use crate::grammar::RuleId;
use crate::search::Store;
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::Value;

impl Forest {
    pub fn count(&self) -> BigUint {
        self.root.map_or(BigUint::ZERO, |root| {
            self.count_from(root, &mut vec![None; self.constituents.len()])
        })
    }

    fn count_from(&self, constituent: u32, known: &mut [Option<BigUint>]) -> BigUint {
        if let Some(count) = &known[constituent as usize] {
            return count.clone();
        }
        let derivations = self.constituents[constituent as usize].derivations.iter();
        let counts = derivations.map(|it| {
            it.children.iter().map(|&child| self.count_from(child, known)).product::<BigUint>()
        });
        let count: BigUint = stacker::maybe_grow(64 << 10, 1 << 20, || counts.sum());
        known[constituent as usize].insert(count).clone()
    }

    /// Goes through the parses like an odometer, whose wheels are the constituents in the order of a walk.
    pub fn each_parse(
        &self,
        store: &mut Store,
        mut visit: impl FnMut(&mut Store, Value, &[RuleId]) -> bool,
    ) {
        let Some(root) = self.root else { return };
        let (mut wheels, mut rules): (Vec<(usize, usize)>, _) = (Vec::new(), Vec::new());
        loop {
            let (mark, form, goals) =
                (store.heap.mark(), store.heap.variable(), store.heap.variable());
            let (mut pending, mut turned, mut holds) = (vec![(root, form, goals)], 0, true);
            rules.clear();
            while let Some((constituent, term, goals)) = pending.pop() {
                let derivations = &self.constituents[constituent as usize].derivations;
                wheels.extend((turned == wheels.len()).then_some((0, derivations.len())));
                let derivation = &derivations[wheels[turned].0];
                let roots = store.heap.load(&derivation.terms);
                holds &= store.heap.spend(1)
                    && store.heap.unify(term, roots.get(0))
                    && store.heap.unify(goals, roots.get(1));
                let children = derivation.children.iter().enumerate().rev();
                pending.extend(children.map(|(index, &child)| {
                    (child, roots.get(2 + 2 * index), roots.get(3 + 2 * index))
                }));
                rules.extend(derivation.rule);
                turned += 1;
            }
            let goes_on = !holds || visit(store, form, &rules);
            store.heap.undo(mark);
            if store.heap.is_exhausted() {
                return store.note(Cause::Limit(Limit::Steps), None);
            }
            while wheels.pop_if(|(choice, count)| *choice + 1 == *count).is_some() {}
            match wheels.last_mut() {
                Some((choice, _)) if goes_on => *choice += 1,
                _ => return,
            }
        }
    }
}
