//! The cheapest derivation of each constituent (Knuth 1977).

use super::{Components, Extent, Forest, NodeId, Part};

/// What a derivation costs: the sum over its nodes. Adding a cost never gives a lower one.
pub trait Cost: Copy + Default + Ord + std::ops::Add<Output = Self> {}

impl<T: Copy + Default + Ord + std::ops::Add<Output = T>> Cost for T {}

/// The nodes of each constituent by the cost of their cheapest derivations.
pub struct Ranking<C> {
    /// By node.
    costs: Vec<Option<C>>,
    /// By constituent: its stretch of `order`.
    extents: Vec<Extent>,
    order: Vec<NodeId>,
}

impl<C: Cost> Ranking<C> {
    /// The nodes of a constituent, cheapest first. Always taking the first never goes round a cycle.
    #[inline]
    pub fn alternatives(&self, constituent: NodeId) -> &[NodeId] {
        self.extents[constituent.index()].of(&self.order)
    }

    /// The cost of the cheapest derivation that begins with a node.
    #[inline]
    pub fn of_node(&self, node: NodeId) -> C {
        self.costs[node.index()].unwrap_or_default()
    }

    #[inline]
    pub fn of_constituent(&self, constituent: NodeId) -> C {
        self.alternatives(constituent).first().map_or(C::default(), |&node| self.of_node(node))
    }
}

impl<Label, P: Part> Forest<Label, P> {
    /// `own_cost` is what a node costs without its daughters. Equals stay in the order of packing.
    pub fn rank<C: Cost>(
        &self,
        components: &Components,
        own_cost: impl Fn(NodeId) -> C,
    ) -> Ranking<C> {
        let mut ranking = Ranking {
            costs: vec![None; self.node_count()],
            extents: vec![Extent::default(); self.node_count()],
            order: Vec::with_capacity(self.node_count()),
        };
        let mut cheapest: Vec<Option<NodeId>> = vec![None; self.node_count()];
        for component in components.bottom_up() {
            // Without a cycle, one pass over a component finds all its costs.
            while self.lower_costs(component, &own_cost, &mut ranking.costs, &mut cheapest)
                && components.has_cycle()
            {}
            for &constituent in component {
                let start = ranking.order.len();
                let costs = &ranking.costs;
                let nodes = self.alternatives(constituent);
                ranking.order.extend(nodes.filter(|node| costs[node.index()].is_some()));
                // A node that goes round a cycle for nothing is as cheap as the one that ends it.
                let first = cheapest[constituent.index()];
                ranking.order[start..]
                    .sort_by_key(|&node| (costs[node.index()], Some(node) != first));
                ranking.extents[constituent.index()] = Extent::new(start, ranking.order.len());
            }
        }
        ranking
    }

    /// One pass over some constituents. Tells whether any has become cheaper.
    fn lower_costs<C: Cost>(
        &self,
        constituents: &[NodeId],
        own_cost: impl Fn(NodeId) -> C,
        costs: &mut [Option<C>],
        cheapest: &mut [Option<NodeId>],
    ) -> bool {
        let mut has_changed = false;
        for &constituent in constituents {
            for node in self.alternatives(constituent) {
                let cost_of = |constituent: NodeId| costs[cheapest[constituent.index()]?.index()];
                let mut daughters = self.daughters(node);
                let cost = daughters.try_fold(own_cost(node), |sum, it| Some(sum + cost_of(it)?));
                let Some(cost) = cost else { continue };
                if cost_of(constituent).is_none_or(|least| cost < least) {
                    cheapest[constituent.index()] = Some(node);
                    has_changed = true;
                }
                costs[node.index()] = Some(cost);
            }
        }
        has_changed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The costs of all derivations of a constituent that are at most so deep.
    fn all_costs(forest: &Forest<u32>, constituent: NodeId, depth: usize) -> Vec<u32> {
        let of_node = |node| {
            forest.daughters(node).fold(vec![forest[node]], |sums, daughter| {
                let own = all_costs(forest, daughter, depth - 1);
                sums.iter().flat_map(|sum| own.iter().map(move |cost| sum + cost)).collect()
            })
        };
        forest.alternatives(constituent).filter(|_| depth > 0).flat_map(of_node).collect()
    }

    fn has_path(forest: &Forest<u32>, constituent: NodeId, length: usize) -> bool {
        let mut daughters =
            forest.alternatives(constituent).flat_map(|node| forest.daughters(node));
        length == 1 || daughters.any(|daughter| has_path(forest, daughter, length - 1))
    }

    #[test]
    fn the_folds_agree_with_a_list_of_all_derivations() {
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut forest = Forest::<u32>::default();
            let mut constituents = vec![forest.add(random.u32(..5), &[])];
            let mut lasts = constituents.clone();
            for _ in 0..5 {
                let pick = |_| constituents[random.usize(..constituents.len())];
                let daughters = Vec::from_iter((0..seed % 3).map(pick));
                let node = forest.add(random.u32(..5), &daughters);
                if let Some(last) = lasts.get_mut(random.usize(..5)) {
                    forest.pack(std::mem::replace(last, node), node);
                } else if constituents.len() < 3 {
                    constituents.push(node);
                    lasts.push(node);
                }
            }
            let root = constituents[constituents.len() - 1];
            let costs = all_costs(&forest, root, 3);
            let ranking = forest.rank(&forest.components([root]), |node| forest[node]);
            assert_eq!(Some(&ranking.of_constituent(root)), costs.iter().min(), "seed {seed}");
            match forest.count(root) {
                Some(count) => assert_eq!(count, costs.len().into(), "seed {seed}"),
                // Of three constituents, a path of four has one twice.
                None => assert!(has_path(&forest, root, 4), "seed {seed}"),
            }
        }
    }
}
