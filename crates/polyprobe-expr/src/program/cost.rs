//! What a probe of a program costs, counted from its tape and its leaves.

use std::time::Duration;

use super::Program;
use crate::circuit::Gate;
use crate::sweep::{PROJECTION_NANOS, STEP_NANOS};

/// Nanoseconds for an instruction and for a product in one lane, and for a product of words.
const INSTRUCTION: f64 = 0.04;
const LANE_PRODUCT: f64 = 0.25;
const WORD_PRODUCT: f64 = 3.0;
/// Nanoseconds to move a word into or out of the lanes.
const TRANSFER: f64 = 1.0;
/// What the pass backwards costs over the pass forwards. It keeps every value, which crowds the cache.
const BACKWARD_PASS: f64 = 2.7;

/// Nanoseconds for each part of a probe.
pub(super) struct Cost {
    gates: f64,
    swept_leaves: f64,
    listed_leaves: f64,
    /// Whether one pass backwards serves all directions.
    reverses: bool,
}

impl Cost {
    pub fn of(program: &Program) -> Self {
        let circuit = program.circuit();
        let sums = || circuit.leaves.sums.iter();
        let chains = circuit.leaves.powers.iter().map(|power| (2 * power.gap.bits() - 1).min(75));
        let products = sums().map(|sum| sum.factors().len()).sum::<usize>() as f64
            + chains.sum::<u64>() as f64;
        let transfers = program.names.len() as f64 * TRANSFER;
        let outputs = circuit.outputs.len() as f64 * TRANSFER;
        let Some(tapes) = program.tapes() else {
            let gates = circuit.gates.iter().map(direct_products).sum::<f64>() * WORD_PRODUCT;
            let leaves = products * WORD_PRODUCT + transfers;
            let (swept_leaves, listed_leaves) = (leaves, leaves);
            return Self { gates: gates + outputs, swept_leaves, listed_leaves, reverses: false };
        };
        let tape = tapes.values();
        let terms = tape.inputs.iter().map(|&leaf| circuit.leaves.sums[leaf as usize].len() as f64);
        Self {
            gates: tape.work as f64 * INSTRUCTION + outputs,
            swept_leaves: terms.map(|terms| (terms * STEP_NANOS).min(PROJECTION_NANOS)).sum(),
            listed_leaves: products * LANE_PRODUCT + transfers,
            reverses: circuit.outputs.len() == 1,
        }
    }

    /// A probe on a cycle.
    pub fn swept(&self) -> Duration {
        nanos(self.gates + self.swept_leaves)
    }

    /// What slopes add to that once.
    pub fn gradient(&self) -> Duration {
        nanos(if self.reverses { BACKWARD_PASS * self.gates } else { 0.0 })
    }

    /// What each direction adds: the leaves' slopes, and their way to the outputs.
    pub fn slope(&self) -> Duration {
        nanos(
            self.swept_leaves
                + if self.reverses { self.swept_leaves / 2.0 } else { 2.0 * self.gates },
        )
    }

    /// A probe at a listed point.
    pub fn listed(&self) -> Duration {
        nanos(self.gates + self.listed_leaves)
    }
}

fn direct_products(gate: &Gate) -> f64 {
    let operands = gate.operands().len() as f64;
    match gate {
        Gate::Det(size, _) => operands * *size as f64 / 3.0,
        Gate::Resultant(split, _) => *split as f64 * (operands - *split as f64),
        Gate::Discriminant(_) => operands * operands,
        _ => operands,
    }
}

fn nanos(cost: f64) -> Duration {
    Duration::from_nanos(cost.ceil() as u64)
}
