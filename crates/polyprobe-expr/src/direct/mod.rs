//! Evaluates a circuit gate by gate, in any ring.
//!
//! This is the evaluator that is always right: it chooses pivots at each point, works modulo
//! composites, and fails only where the program itself divides by a non-unit. It serves big
//! moduli, lone points, the pilot, and the points where the tape's fixed pivots vanish.

mod big;
mod leaves;
mod linear;
mod point;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};
use polyprobe_modular::Ring;

pub(crate) use big::BigPointEvaluator;
pub(crate) use leaves::{LeafEvaluator, monomial};
pub(crate) use point::PointEvaluator;

use crate::circuit::{Circuit, Gate};
use crate::graph::Rational;

/// A multiple of every unit's order, if the ring is a prime field.
pub(crate) type Order = Option<u64>;

/// A circuit's gates, prepared for one ring.
pub(crate) struct GateEvaluator<'a, R: Ring> {
    circuit: &'a Circuit,
    ring: R,
    order: Order,
    /// One for each gate. The constants are set once.
    values: Vec<R::Element>,
}

impl<'a, R: Ring> GateEvaluator<'a, R> {
    /// Gives `None` if a constant's denominator is no unit.
    pub fn new(circuit: &'a Circuit, ring: R, order: Order) -> Option<Self> {
        let values = circuit.gates.iter().map(|gate| match gate {
            Gate::Constant(value) => rational(&ring, value),
            _ => Some(ring.zero()),
        });
        let values = values.collect::<Option<_>>()?;
        Some(Self { circuit, ring, order, values })
    }

    /// The outputs, given the leaves' values, or `None` if a divisor is no unit.
    pub fn evaluate(&mut self, leaves: &[R::Element]) -> Option<impl Iterator<Item = &R::Element>> {
        for (index, gate) in self.circuit.gates.iter().enumerate() {
            self.values[index] = match gate {
                Gate::Constant(_) => continue,
                Gate::Leaf(leaf) => leaves[*leaf as usize].clone(),
                _ => operate(&self.ring, self.order, gate, &self.values)?,
            };
        }
        Some(self.circuit.outputs.iter().map(|&wire| &self.values[wire as usize]))
    }

    /// Every gate's value at the last point.
    pub fn into_values(self) -> Vec<R::Element> {
        self.values
    }
}

/// The value of a gate that has operands.
pub(crate) fn operate<R: Ring>(
    ring: &R,
    order: Order,
    gate: &Gate,
    values: &[R::Element],
) -> Option<R::Element> {
    let operands = gate.operands().iter().map(|&wire| values[wire as usize].clone());
    match gate {
        Gate::Sum(_) => operands.reduce(|a, b| ring.add(&a, &b)),
        Gate::Product(_) => operands.reduce(|a, b| ring.mul(&a, &b)),
        Gate::Power(base, exponent) => {
            let power = raise(ring, order, &values[*base as usize], exponent.magnitude());
            if exponent.is_negative() { ring.inv(&power) } else { Some(power) }
        }
        Gate::Det(size, _) => Some(linear::determinant(ring, *size, operands.collect())),
        Gate::Resultant(split, _) => {
            let mut f: Vec<_> = operands.collect();
            let g = f.split_off(*split);
            linear::resultant(ring, f, g)
        }
        Gate::Discriminant(_) => linear::discriminant(ring, operands.collect()),
        Gate::Constant(_) | Gate::Leaf(_) => unreachable!("the caller supplies these"),
    }
}

pub(crate) fn rational<R: Ring>(ring: &R, value: &Rational) -> Option<R::Element> {
    match value {
        Rational::Small(value) => Some(ring.signed(*value)),
        Rational::Large(parts) if parts.1.bits() == 1 => Some(ring.integer(&parts.0)),
        Rational::Large(parts) => {
            let inverse = ring.inv(&ring.integer(&parts.1.clone().into()))?;
            Some(ring.mul(&ring.integer(&parts.0), &inverse))
        }
    }
}

#[inline(always)]
fn raise<R: Ring>(ring: &R, order: Order, base: &R::Element, exponent: &BigUint) -> R::Element {
    let short = match order {
        Some(order) => Some(shorten(exponent, order)),
        None => exponent.to_u64(),
    };
    match short {
        Some(1) => base.clone(),
        Some(exponent) => ring.pow(base, exponent),
        None => ring.pow_big(base, exponent),
    }
}

/// A word that acts like the positive `exponent` in a field with `order` units. It is never zero,
/// so that a zero base stays zero.
#[inline]
pub(crate) fn shorten(exponent: &BigUint, order: u64) -> u64 {
    match exponent.to_u64() {
        Some(exponent) if exponent <= order => exponent,
        _ => match remainder(exponent, order) {
            0 => order,
            rest => rest,
        },
    }
}

/// The least non-negative residue.
pub(crate) fn residue(value: &BigInt, modulus: u64) -> u64 {
    match remainder(value.magnitude(), modulus) {
        rest if rest != 0 && value.is_negative() => modulus - rest,
        rest => rest,
    }
}

fn remainder(value: &BigUint, modulus: u64) -> u64 {
    let step =
        |rest, digit| ((u128::from(rest) << 64 | u128::from(digit)) % modulus as u128) as u64;
    value.iter_u64_digits().rev().fold(0, step)
}
