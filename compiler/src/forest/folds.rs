//! What can be read off a forest without going through its derivations.

use num_bigint::BigUint;

use super::{Components, Forest, NodeId, Part};

impl<Label, P: Part> Forest<Label, P> {
    /// For each node, whether it is a part of some derivation of the root.
    pub fn used(&self, root: NodeId) -> Vec<bool> {
        let mut used = vec![false; self.node_count()];
        for &constituent in self.components([root]).constituents() {
            self.alternatives(constituent).for_each(|node| used[node.index()] = true);
        }
        used
    }

    /// The number of derivations of a constituent. There is none if a cycle makes them endless.
    pub fn count(&self, root: NodeId) -> Option<BigUint> {
        let components = self.components([root]);
        if components.has_cycle() {
            return None;
        }
        // Most counts fit a machine word, and then nothing is allocated for each node.
        let small = self.sum_of_products(
            &components,
            Some(1u64),
            |sum, term| sum?.checked_add((*term)?),
            |product, factor| product?.checked_mul((*factor)?),
        );
        if let Some(count) = small[root.index()] {
            return Some(count.into());
        }
        let one = BigUint::from(1u8);
        let mut large =
            self.sum_of_products(&components, one, |sum, it| sum + it, |product, it| product * it);
        Some(large.swap_remove(root.index()))
    }

    /// By constituent: the sum, over its nodes, of the product of their daughters' values.
    fn sum_of_products<T: Clone>(
        &self,
        components: &Components,
        one: T,
        add: impl Fn(T, &T) -> T,
        multiply: impl Fn(T, &T) -> T,
    ) -> Vec<T> {
        let mut values = vec![one.clone(); self.node_count()];
        for &constituent in components.constituents() {
            let products = self.alternatives(constituent).map(|node| {
                let factors = self.daughters(node).map(|daughter| &values[daughter.index()]);
                factors.fold(one.clone(), &multiply)
            });
            if let Some(sum) = products.reduce(|sum, product| add(sum, &product)) {
                values[constituent.index()] = sum;
            }
        }
        values
    }
}
