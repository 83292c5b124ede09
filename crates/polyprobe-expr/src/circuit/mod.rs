//! The circuit: the graph with its written-out sums gathered into leaves, and with resultants
//! stated on coefficients, so that no variable is bound.

mod assembler;
mod collect;
mod eliminate;
mod leaves;

use num_bigint::BigInt;

pub(crate) use collect::collect;
pub(crate) use leaves::Leaves;

use crate::direct::LeafEvaluator;
use crate::graph::{Rational, Terms};
use crate::pilot::Pilot;

/// The index of a gate.
pub(crate) type Wire = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    Constant(Rational),
    /// A written-out sum. Variables occur nowhere else.
    Leaf(u32),
    Sum(Box<[Wire]>),
    Product(Box<[Wire]>),
    Power(Wire, BigInt),
    /// The size, and the entries by rows.
    Det(usize, Box<[Wire]>),
    /// The first polynomial's length, and both polynomials' coefficients, lowest first. The
    /// degrees are the lengths less one, even at a point where a leading coefficient vanishes.
    Resultant(usize, Box<[Wire]>),
    /// At least three coefficients, lowest first.
    Discriminant(Box<[Wire]>),
}

impl Gate {
    pub fn operands(&self) -> &[Wire] {
        match self {
            Self::Constant(_) | Self::Leaf(_) => &[],
            Self::Power(wire, _) => std::slice::from_ref(wire),
            Self::Sum(wires)
            | Self::Product(wires)
            | Self::Det(_, wires)
            | Self::Resultant(_, wires)
            | Self::Discriminant(wires) => wires,
        }
    }

    /// The same gate on other operands.
    fn rewired(&self, map: impl Fn(Wire) -> Wire) -> Self {
        let all = |wires: &[Wire]| wires.iter().map(|&wire| map(wire)).collect();
        match self {
            Self::Constant(_) | Self::Leaf(_) => self.clone(),
            Self::Sum(wires) => Self::Sum(all(wires)),
            Self::Product(wires) => Self::Product(all(wires)),
            Self::Power(wire, exponent) => Self::Power(map(*wire), exponent.clone()),
            Self::Det(size, wires) => Self::Det(*size, all(wires)),
            Self::Resultant(split, wires) => Self::Resultant(*split, all(wires)),
            Self::Discriminant(wires) => Self::Discriminant(all(wires)),
        }
    }
}

/// Operands come before their users, and every gate and leaf feeds an output.
#[derive(Debug)]
pub(crate) struct Circuit {
    pub gates: Vec<Gate>,
    pub leaves: Leaves,
    pub outputs: Vec<Wire>,
    pub pilot: Pilot,
}

impl Circuit {
    /// The leaves' values at a power of one of the pilot's points.
    pub fn pilot_leaves(&self, run: usize, power: u64) -> Option<Vec<u64>> {
        let (Self { leaves, pilot, .. }, ring) = (self, self.pilot.rings[run]);
        let positions: Vec<u32> =
            (0..leaves.variables().last().map_or(0, |last| last + 1)).collect();
        let point: Vec<u64> =
            positions.iter().map(|&x| ring.pow(pilot.coordinate(run, x), power)).collect();
        let mut values = vec![0; leaves.sums.len()];
        LeafEvaluator::new(leaves, &positions, ring, Some(ring.modulus() - 1))?
            .evaluate(&point, &mut values)?;
        Some(values)
    }

    /// The part of this circuit that one output needs.
    pub fn select(&self, output: usize) -> Self {
        let (gates, outputs, sums) =
            prune(&self.gates, &[self.outputs[output]], |leaf| self.leaves.sums[leaf].clone());
        let leaves = Leaves::new(sums, self.leaves.powers.len(), |power| {
            let power = &self.leaves.powers[power as usize];
            (power.variable, &power.exponent)
        });
        Self { gates, leaves, outputs, pilot: self.pilot }
    }
}

/// Renumbers the gates and leaves that `outputs` need, and drops the rest.
fn prune(
    gates: &[Gate],
    outputs: &[Wire],
    mut take_leaf: impl FnMut(usize) -> Terms,
) -> (Vec<Gate>, Vec<Wire>, Vec<Terms>) {
    let mut live = vec![false; gates.len()];
    outputs.iter().for_each(|&wire| live[wire as usize] = true);
    for (index, gate) in gates.iter().enumerate().rev() {
        if live[index] {
            gate.operands().iter().for_each(|&wire| live[wire as usize] = true);
        }
    }
    let (mut kept, mut sums, mut moved) = (Vec::new(), Vec::new(), vec![0; gates.len()]);
    for (index, gate) in gates.iter().enumerate().filter(|(index, _)| live[*index]) {
        moved[index] = kept.len() as Wire;
        kept.push(if let Gate::Leaf(leaf) = gate {
            sums.push(take_leaf(*leaf as usize));
            Gate::Leaf(sums.len() as u32 - 1)
        } else {
            gate.rewired(|wire| moved[wire as usize])
        });
    }
    (kept, outputs.iter().map(|&wire| moved[wire as usize]).collect(), sums)
}
