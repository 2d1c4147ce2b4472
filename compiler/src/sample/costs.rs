//! The fewest grammar rules that a category needs, with features ignored.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Predicate, RuleId, direct_call};
use dcgen_prolog::term::{Heap, Terms};

pub(super) struct Costs {
    /// Each reachable rule of the outline, with the defined predicates that it calls.
    rules: Vec<(RuleId, Predicate, Vec<Predicate>)>,
    fewest: FxHashMap<Predicate, usize>,
    pub target: Option<RuleId>,
    /// How many more it takes to use the target.
    detour: FxHashMap<Predicate, usize>,
}

impl Costs {
    pub fn new(grammar: &Grammar) -> Self {
        let outline = &grammar.outline.rules;
        let mut heap = Heap::default();
        let reachable =
            outline.iter().filter(|(_, rule)| grammar.analysis.is_reachable(rule.predicate));
        let rules = reachable.map(|(id, rule)| {
            let roots = heap.load(&rule.terms);
            let calls = rule.loaded_items(roots).filter_map(|(item, goal)| {
                let goal = heap.resolve(goal);
                item.kind.predicate(direct_call(&mut heap, &grammar.symbols, goal).unwrap_or(goal))
            });
            (id, rule.predicate, calls.filter(|&predicate| outline.defines(predicate)).collect())
        });
        let mut costs = Costs {
            rules: rules.collect(),
            fewest: FxHashMap::default(),
            target: None,
            detour: FxHashMap::default(),
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (_, mother, daughters) in costs.rules.iter().rev() {
                let cost =
                    costs.least(daughters, false).map(|cost| cost + usize::from(mother.is_phrase));
                changed |= lower(&mut costs.fewest, *mother, cost);
            }
        }
        costs
    }

    pub fn aim_at(&mut self, target: Option<RuleId>) {
        self.target = target;
        self.detour.clear();
        let mut changed = target.is_some();
        while std::mem::take(&mut changed) {
            for (id, mother, daughters) in self.rules.iter().rev() {
                let cost = self
                    .least(daughters, Some(*id) != target)
                    .map(|cost| cost + usize::from(mother.is_phrase));
                let detour = cost.and_then(|cost| cost.checked_sub(*self.fewest.get(mother)?));
                changed |= lower(&mut self.detour, *mother, detour);
            }
        }
    }

    /// The fewest rules for some goals, if they can be solved at all.
    pub fn least(&self, predicates: &[Predicate], with_target: bool) -> Option<usize> {
        let detour = if with_target {
            *predicates.iter().filter_map(|it| self.detour.get(it)).min()?
        } else {
            0
        };
        predicates.iter().try_fold(detour, |sum, predicate| {
            sum.checked_add(*self.fewest.get(predicate)?).filter(|&sum| sum < 1 << 20)
        })
    }
}

fn lower(
    costs: &mut FxHashMap<Predicate, usize>,
    predicate: Predicate,
    cost: Option<usize>,
) -> bool {
    let better = cost.filter(|cost| costs.get(&predicate).is_none_or(|known| cost < known));
    better.map(|cost| costs.insert(predicate, cost)).is_some()
}
