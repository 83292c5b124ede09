//! Transposed Vandermonde systems: the weights of known geometric sequences, from their sum.

use polyprobe_modular::batch_invert;

use crate::PolyRing;
use crate::product::divide_series;
use crate::tree::Tree;

/// The system `sum(c[i] * nodes[i]^j) = values[j]` for `j < n`, ready for any right-hand side.
///
/// # Complexity
///
/// O(M(n) log n) to build and a third of that for each solution; O(n log n) elements of memory.
#[derive(Clone, Debug)]
pub struct TransposedVandermonde<R: PolyRing> {
    ring: R,
    plan: R::Plan,
    nodes: Vec<R::Element>,
    tree: Tree<R::Element>,
    /// For each node, the inverse of the product of its differences from the others.
    weights: Vec<R::Element>,
}

impl<R: PolyRing> TransposedVandermonde<R> {
    /// Prepares the system, or gives `None` if the difference of two nodes is not a unit.
    pub fn new(ring: &R, nodes: &[R::Element]) -> Option<Self> {
        let count = nodes.len();
        let plan = ring.plan(2 * count);
        let tree = Tree::new(ring, &plan, nodes);
        // The power sums of the nodes are the right-hand side whose solution is all ones.
        let term = |(i, c)| ring.mul(c, &ring.word((count - i) as u64));
        let derivative: Vec<_> = tree.product.iter().enumerate().map(term).collect();
        let power_sums = divide_series(ring, &plan, &derivative, &tree.product, count);
        let mut weights = tree.split(ring, &plan, nodes, &power_sums);
        let regular = !weights.iter().any(|w| ring.is_zero(w)) && batch_invert(ring, &mut weights);
        regular.then(|| Self { ring: ring.clone(), plan, nodes: nodes.to_vec(), tree, weights })
    }

    /// The nodes, in the order of each solution.
    pub fn nodes(&self) -> &[R::Element] {
        &self.nodes
    }

    /// The solution `c` for the first n of `values`.
    ///
    /// # Panics
    ///
    /// If there are fewer values than nodes.
    pub fn solve(&self, values: &[R::Element]) -> Vec<R::Element> {
        assert!(values.len() >= self.nodes.len(), "each node needs a value");
        let values = &values[..self.nodes.len()];
        let mut solution = self.tree.split(&self.ring, &self.plan, &self.nodes, values);
        self.ring.mul_each(&mut solution, &self.weights);
        solution
    }
}

#[cfg(test)]
mod tests {
    use polyprobe_modular::{BigRing, Ring, WordRing};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{Sample, config, naive_geometric, on_each_ring};

    proptest! {
        #![proptest_config(config(20))]

        #[test]
        fn undoes_evaluation(count in prop_oneof![0..140usize, Just(64), Just(128)], seed: u64) {
            on_each_ring!(|ring| {
                let mut nodes = ring.sample(count, seed | 2);
                nodes.iter_mut().take(1).for_each(|node| *node = Ring::zero(&ring));
                let system = TransposedVandermonde::new(&ring, &nodes).unwrap();
                let weights = ring.sample(count, seed ^ 4);
                let values = naive_geometric(&ring, &weights, &nodes, count + 1);
                prop_assert_eq!(system.solve(&values), weights);
            });
        }
    }

    #[test]
    fn singular_systems_are_refused() {
        assert!(TransposedVandermonde::new(&WordRing::new(101), &[3, 5, 3]).is_none());
        let nodes = [3u32.into(), 104u32.into()];
        assert!(TransposedVandermonde::new(&BigRing::new(10201u32.into()), &nodes).is_none());
    }
}
