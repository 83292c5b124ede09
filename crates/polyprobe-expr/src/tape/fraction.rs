//! Traces a circuit's gates, each as a numerator and a denominator.

use num_traits::Signed;

use super::trace::{ONE, Trace, Value};
use super::{euclid, structured};
use crate::circuit::{Circuit, Gate};

/// The steps that a trace may have beyond a few for each operand of the circuit. They take some
/// 200 MB, and suffice for a dense matrix of size 280.
const MAX_STEPS: usize = 1 << 21;
const STEPS_PER_OPERAND: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Fraction {
    pub numerator: Value,
    pub denominator: Value,
}

/// A product of powers, gathered so that they can share their multiplications.
#[derive(Default)]
pub(super) struct Factors(Vec<(i64, Value)>);

impl Factors {
    pub fn push(&mut self, base: Value, exponent: i64) {
        self.0.push((exponent, base));
    }

    fn fraction(self, trace: &mut Trace) -> Fraction {
        let [numerator, denominator] = [1, -1].map(|sign| {
            let mut powers: Vec<_> = self.0.iter().map(|&(e, base)| (sign * e, base)).collect();
            powers.retain(|&(exponent, base)| exponent > 0 && base != ONE);
            powers.sort_unstable();
            // Each base joins a running product, which is raised to the gap to the next exponent.
            let (mut running, mut parts) = (ONE, Vec::new());
            while let Some((exponent, base)) = powers.pop() {
                running = trace.mul(running, base);
                let gap = exponent - powers.last().map_or(0, |next| next.0);
                parts.push(trace.pow(running, &gap.unsigned_abs().into()));
            }
            trace.product(parts)
        });
        Fraction { numerator, denominator }
    }
}

/// The trace, whose input `k` is leaf `k`, and the outputs. Gives `None` if it grows too long.
pub(super) fn lower(circuit: &Circuit) -> Option<(Trace, Vec<Fraction>)> {
    let size: usize = circuit.gates.iter().map(|gate| gate.operands().len()).sum();
    let limit = MAX_STEPS + STEPS_PER_OPERAND * size.min(MAX_STEPS);
    let mut trace = Trace::new(circuit.pilot, limit);
    let (first, second) = (circuit.pilot_leaves(0, 1)?, circuit.pilot_leaves(1, 1)?);
    let shadows = first.into_iter().zip(second).enumerate();
    let leaves: Vec<Value> =
        shadows.map(|(leaf, shadow)| trace.input(leaf, shadow.into())).collect();

    let mut fractions: Vec<Fraction> = Vec::with_capacity(circuit.gates.len());
    for gate in &circuit.gates {
        let operands: Vec<_> = gate.operands().iter().map(|&w| fractions[w as usize]).collect();
        let whole = |numerator| Fraction { numerator, denominator: ONE };
        fractions.push(match gate {
            Gate::Constant(value) => whole(trace.constant(value)?),
            Gate::Leaf(leaf) => whole(leaves[*leaf as usize]),
            _ => operate(&mut trace, gate, &operands)?,
        });
        trace.room()?;
    }
    Some((trace, circuit.outputs.iter().map(|&wire| fractions[wire as usize]).collect()))
}

fn operate(trace: &mut Trace, gate: &Gate, operands: &[Fraction]) -> Option<Fraction> {
    let mut factors = Factors::default();
    // A determinant is homogeneous in each row, and a resultant in each argument.
    let mut clear = |trace: &mut Trace, fractions: &[Fraction], degree: usize| {
        let (pairs, denominator) = common_denominator(trace, fractions);
        factors.push(denominator, -(degree as i64));
        pairs.into_iter().map(|(a, b)| trace.mul(a, b)).collect::<Vec<_>>()
    };
    match gate {
        Gate::Sum(_) => {
            let (pairs, denominator) = common_denominator(trace, operands);
            let pairs: Vec<_> = pairs.into_iter().map(|pair| unfold(trace, pair)).collect();
            return Some(Fraction { numerator: trace.dot(pairs), denominator });
        }
        Gate::Product(_) => {
            let numerator = trace.product(operands.iter().map(|f| f.numerator).collect());
            let denominator = trace.product(operands.iter().map(|f| f.denominator).collect());
            return Some(Fraction { numerator, denominator });
        }
        Gate::Power(_, exponent) => {
            let mut parts = [operands[0].numerator, operands[0].denominator];
            parts.rotate_left(exponent.is_negative().into());
            let [numerator, denominator] = parts.map(|part| trace.pow(part, exponent.magnitude()));
            return Some(Fraction { numerator, denominator });
        }
        Gate::Det(size, _) => {
            let entries = operands.chunks(*size).flat_map(|row| clear(trace, row, 1)).collect();
            structured::determinant(trace, *size, entries, &mut factors)?;
        }
        Gate::Resultant(split, _) => {
            let (f, g) = operands.split_at(*split);
            let (f, g) = (clear(trace, f, g.len() - 1), clear(trace, g, f.len() - 1));
            euclid::resultant(trace, f, g, &mut factors)?;
        }
        Gate::Discriminant(_) => {
            let f = clear(trace, operands, 2 * operands.len() - 4);
            euclid::discriminant(trace, f, &mut factors)?;
        }
        Gate::Constant(_) | Gate::Leaf(_) => unreachable!("the caller supplies these"),
    }
    Some(factors.fraction(trace))
}

/// Opens a summand that is a product, so that the sum reduces once for both.
fn unfold(trace: &Trace, (summand, cofactor): (Value, Value)) -> (Value, Value) {
    match trace.steps[summand.step()].pairs() {
        &[(a, b)] if cofactor == ONE && trace.varies(summand) => {
            (a.negated_if(summand.is_negated()), b)
        }
        _ => (summand, cofactor),
    }
}

/// The product of the distinct denominators, and each numerator with its cofactor.
fn common_denominator(trace: &mut Trace, fractions: &[Fraction]) -> (Vec<(Value, Value)>, Value) {
    let mut distinct: Vec<Value> = fractions.iter().map(|f| f.denominator).collect();
    distinct.sort_unstable();
    distinct.dedup();
    let (mut cofactors, mut before, mut after) = (Vec::with_capacity(distinct.len()), ONE, ONE);
    for &denominator in &distinct {
        cofactors.push(before);
        before = trace.mul(before, denominator);
    }
    for (cofactor, &denominator) in cofactors.iter_mut().zip(&distinct).rev() {
        *cofactor = trace.mul(*cofactor, after);
        after = trace.mul(after, denominator);
    }
    let cofactor = |f: &Fraction| cofactors[distinct.partition_point(|&d| d < f.denominator)];
    (fractions.iter().map(|f| (f.numerator, cofactor(f))).collect(), before)
}
