//! Lower bounds on the size of high powers, so that hopeless ones are refused before any probe.

use num_traits::{Signed, ToPrimitive};

use crate::circuit::{Circuit, Gate};
use crate::direct::GateEvaluator;
use crate::graph::Rational;

/// Lower powers are soon expanded, or soon found too large.
const HIGH_POWER: u64 = 1 << 12;

/// The terms, and the bits of coefficients, that some output has at least. The circuit must divide
/// by monomials alone.
///
/// On a line, a sum has a root that is not zero, and a polynomial with such a root of multiplicity
/// k has over k terms (Hajós's lemma).
pub(super) fn least_size(circuit: &Circuit) -> Option<(u64, u64)> {
    let is_high =
        |gate: &Gate| matches!(gate, Gate::Power(_, e) if e.bits() > HIGH_POWER.ilog2().into());
    circuit.gates.iter().any(is_high).then_some(())?;
    let ring = circuit.pilot.rings[0];
    let [first, second, third] = [1, 2, 3].map(|power| values(circuit, power));
    let (first, second, third) = (first?, second?, third?);
    // A monomial m has m(x) m(x^3) = m(x^2)^2.
    let is_sum = |at: usize| ring.mul(first[at], third[at]) != ring.mul(second[at], second[at]);

    // A power of each gate that divides an output which is not zero.
    let mut multiplicities = vec![0u64; circuit.gates.len()];
    circuit
        .outputs
        .iter()
        .for_each(|&w| multiplicities[w as usize] = (first[w as usize] != 0).into());
    let mut terms = 0;
    for (at, gate) in circuit.gates.iter().enumerate().rev().filter(|(at, _)| is_sum(*at)) {
        terms = terms.max(multiplicities[at].saturating_add(1));
        let passed = multiplicities[at].saturating_mul(match gate {
            Gate::Product(_) => 1,
            Gate::Power(_, exponent) if exponent.is_positive() => {
                exponent.to_u64().unwrap_or(u64::MAX)
            }
            _ => 0,
        });
        for &operand in gate.operands() {
            multiplicities[operand as usize] = multiplicities[operand as usize].max(passed);
        }
    }
    let sums = circuit.outputs.iter().map(|&wire| wire as usize).filter(|&at| is_sum(at));
    Some((terms, sums.filter_map(|at| binomial_bits(circuit, at)).max().unwrap_or(0)))
}

/// Where nothing cancels in the k-th power of a sum over Z, it has coefficients of at least C(k, j)
/// for each j, and these take k^2 / 4 bits.
fn binomial_bits(circuit: &Circuit, at: usize) -> Option<u64> {
    let Gate::Power(base, exponent) = &circuit.gates[at] else { return None };
    let Gate::Leaf(leaf) = circuit.gates[*base as usize] else { return None };
    let coefficients = circuit.leaves.sums[leaf as usize].coefficients();
    let fits = |c: &Rational| matches!(*c, Rational::Small(c) if c > 0 || coefficients.len() == 2);
    let half = exponent.to_u64()? / 2;
    coefficients.iter().all(fits).then(|| half.saturating_mul(half))
}

/// Every gate's value at a power of the pilot's first point.
fn values(circuit: &Circuit, power: u64) -> Option<Vec<u64>> {
    let ring = circuit.pilot.rings[0];
    let mut gates = GateEvaluator::new(circuit, ring, Some(ring.modulus() - 1))?;
    drop(gates.evaluate(&circuit.pilot_leaves(0, power)?)?);
    Some(gates.into_values())
}
