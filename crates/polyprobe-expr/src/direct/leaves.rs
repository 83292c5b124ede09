//! Evaluates the written-out sums at one point, or at one point per lane.

use num_traits::Signed;
use polyprobe_modular::{Ring, batch_invert};

use super::{Order, raise};
use crate::circuit::Leaves;
use crate::graph::{Rational, Terms};

/// A circuit's leaves, prepared for one ring.
pub(crate) struct LeafEvaluator<'a, R: Ring> {
    leaves: &'a Leaves,
    /// Each variable's place in a point.
    positions: &'a [u32],
    ring: R,
    order: Order,
    /// The coefficients that are no small integers, in order.
    large: Vec<R::Element>,
    /// The places of the coordinates that have negative exponents.
    inverted: Vec<usize>,
    powers: Vec<R::Element>,
}

impl<'a, R: Ring> LeafEvaluator<'a, R> {
    /// Gives `None` if a coefficient's denominator is no unit.
    pub fn new(leaves: &'a Leaves, positions: &'a [u32], ring: R, order: Order) -> Option<Self> {
        let (mut large, mut denominators) = (Vec::new(), Vec::new());
        for coefficient in leaves.sums.iter().flat_map(Terms::coefficients) {
            if let Rational::Large(parts) = coefficient {
                large.push(ring.integer(&parts.0));
                denominators.push(ring.integer(&parts.1.clone().into()));
            }
        }
        batch_invert(&ring, &mut denominators).then_some(())?;
        large.iter_mut().zip(&denominators).for_each(|(a, inverse)| *a = ring.mul(a, inverse));
        let inverted = leaves.inverted().map(|x| positions[x as usize] as usize).collect();
        Some(Self { leaves, positions, ring, order, large, inverted, powers: Vec::new() })
    }

    /// Sets each leaf's value, or gives `None` if a coordinate that divides is no unit.
    #[inline(always)]
    pub fn evaluate(&mut self, point: &[R::Element], values: &mut [R::Element]) -> Option<()> {
        self.powers(point)?;
        let (ring, mut large) = (&self.ring, self.large.iter());
        for (terms, value) in self.leaves.sums.iter().zip(values) {
            let mut sum = ring.zero();
            for index in 0..terms.len() {
                let (coefficient, factors) = terms.term(index);
                let product = monomial(ring, &self.powers, factors);
                sum = match coefficient {
                    Rational::Small(1) => ring.add(&product, &sum),
                    Rational::Small(small) => ring.mul_add(&product, &ring.signed(*small), &sum),
                    Rational::Large(_) => ring.mul_add(&product, large.next()?, &sum),
                };
            }
            *value = sum;
        }
        Some(())
    }

    /// The value of each of the leaves' powers, by one product each where exponents are adjacent.
    #[inline(always)]
    pub fn powers(&mut self, point: &[R::Element]) -> Option<&[R::Element]> {
        let ring = &self.ring;
        let mut inverses: Vec<_> = self.inverted.iter().map(|&at| point[at].clone()).collect();
        batch_invert(ring, &mut inverses).then_some(())?;
        let mut negative_chains = 0;
        self.powers.clear();
        for power in &self.leaves.powers {
            let base = if power.exponent.is_negative() {
                negative_chains += usize::from(!power.chained);
                &inverses[negative_chains - 1]
            } else {
                &point[self.positions[power.variable as usize] as usize]
            };
            let step = raise(ring, self.order, base, &power.gap);
            self.powers.push(match self.powers.last() {
                Some(before) if power.chained => ring.mul(before, &step),
                _ => step,
            });
        }
        Some(&self.powers)
    }

    /// The coefficients of all leaves, in order.
    pub fn coefficients(&self) -> impl Iterator<Item = R::Element> {
        let mut large = self.large.iter();
        let all = self.leaves.sums.iter().flat_map(Terms::coefficients);
        all.filter_map(move |coefficient| match coefficient {
            Rational::Small(small) => Some(self.ring.signed(*small)),
            Rational::Large(_) => large.next().cloned(),
        })
    }
}

/// The product of some of `powers`.
#[inline(always)]
pub(crate) fn monomial<R: Ring>(ring: &R, powers: &[R::Element], factors: &[u32]) -> R::Element {
    let Some((&first, rest)) = factors.split_first() else { return ring.one() };
    let mut product = powers[first as usize].clone();
    for &factor in rest {
        product = ring.mul(&product, &powers[factor as usize]);
    }
    product
}
