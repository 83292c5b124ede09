//! A whole circuit at one point.

use polyprobe_modular::Ring;

use super::{GateEvaluator, LeafEvaluator, Order};
use crate::circuit::Circuit;

pub(crate) struct PointEvaluator<'a, R: Ring> {
    /// Nothing, if a constant's denominator is no unit.
    parts: Option<(LeafEvaluator<'a, R>, GateEvaluator<'a, R>)>,
    leaves: Vec<R::Element>,
}

impl<'a, R: Ring> PointEvaluator<'a, R> {
    pub fn new(circuit: &'a Circuit, positions: &'a [u32], ring: R, order: Order) -> Self {
        let leaves = vec![ring.zero(); circuit.leaves.sums.len()];
        let parts = LeafEvaluator::new(&circuit.leaves, positions, ring.clone(), order)
            .zip(GateEvaluator::new(circuit, ring, order));
        Self { parts, leaves }
    }

    /// The outputs, or `None` if a divisor is no unit.
    pub fn outputs(&mut self, point: &[R::Element]) -> Option<Vec<R::Element>> {
        let (leaves, gates) = self.parts.as_mut()?;
        leaves.evaluate(point, &mut self.leaves)?;
        Some(gates.evaluate(&self.leaves)?.cloned().collect())
    }
}
