//! Sizes of polynomials that bound those of their sums and products, and one pass for them all.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::circuit::{Circuit, Gate};
use crate::graph::Rational;

/// A bound on some size of a polynomial over Z.
pub(super) trait Measure: Copy + PartialEq {
    const ZERO: Self;
    const ONE: Self;

    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn pow(self, exponent: &BigUint) -> Self;
    /// The tighter of two bounds on one polynomial.
    fn meet(self, other: Self) -> Self;

    /// A constant that is not zero.
    fn constant(_value: &Rational) -> Quotient<Self> {
        Quotient::whole(Self::ONE)
    }

    fn sum(all: impl Iterator<Item = Self>) -> Self {
        all.fold(Self::ZERO, Self::plus)
    }

    fn product(all: impl Iterator<Item = Self>) -> Self {
        all.fold(Self::ONE, Self::times)
    }
}

/// Bounds on a numerator and a denominator, which need not be coprime.
#[derive(Clone, Copy)]
pub(super) struct Quotient<M> {
    pub above: M,
    pub below: M,
}

impl<M: Measure> Quotient<M> {
    pub fn whole(above: M) -> Self {
        Self { above, below: M::ONE }
    }

    fn sum(all: impl Iterator<Item = Self>) -> Self {
        all.fold(Self::whole(M::ZERO), |a, b| Self {
            above: a.above.times(b.below).plus(b.above.times(a.below)),
            below: a.below.times(b.below),
        })
    }

    fn product(all: impl IntoIterator<Item = Self>) -> Self {
        all.into_iter().fold(Self::whole(M::ONE), |a, b| Self {
            above: a.above.times(b.above),
            below: a.below.times(b.below),
        })
    }

    fn pow(self, exponent: impl Into<BigInt>) -> Self {
        let exponent = exponent.into();
        let [above, below] = [self.above, self.below].map(|part| part.pow(exponent.magnitude()));
        if exponent.is_negative() {
            Self { above: below, below: above }
        } else {
            Self { above, below }
        }
    }
}

/// Measures every output, given the leaves. A determinant is within the product of its rows' sums.
pub(super) fn outputs<M: Measure>(
    circuit: &Circuit,
    of_leaf: impl Fn(usize) -> Quotient<M>,
) -> Vec<Quotient<M>> {
    let mut known: Vec<Quotient<M>> = Vec::with_capacity(circuit.gates.len());
    for gate in &circuit.gates {
        let get = |wire: &u32| known[*wire as usize];
        let sum = |wires: &[u32]| Quotient::sum(wires.iter().map(get));
        known.push(match gate {
            Gate::Constant(Rational::ZERO) => Quotient::whole(M::ZERO),
            Gate::Constant(value) => M::constant(value),
            Gate::Leaf(leaf) => of_leaf(*leaf as usize),
            Gate::Sum(wires) => sum(wires),
            Gate::Product(wires) => Quotient::product(wires.iter().map(get)),
            Gate::Power(base, exponent) => get(base).pow(exponent.clone()),
            Gate::Det(size, wires) => {
                let column = |j: usize| Quotient::sum(wires[j..].iter().step_by(*size).map(get));
                let rows = Quotient::product(wires.chunks(*size).map(sum));
                let columns = Quotient::product((0..*size).map(column));
                let agree = rows.below == M::ONE && columns.below == M::ONE;
                if agree { Quotient::whole(rows.above.meet(columns.above)) } else { rows }
            }
            Gate::Resultant(split, wires) => {
                let (f, g) = wires.split_at(*split);
                Quotient::product([sum(f).pow(g.len() - 1), sum(g).pow(f.len() - 1)])
            }
            Gate::Discriminant(wires) => {
                // The derivative's rows, and the column that the leading coefficient divides.
                let len = wires.len();
                let scale = M::constant(&Rational::Small(len as i64)).pow(len);
                Quotient::product([sum(wires).pow(2 * len - 4), scale])
            }
        });
    }
    circuit.outputs.iter().map(|&wire| known[wire as usize]).collect()
}

/// The range of a weighted degree.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Span {
    Empty,
    Within(i64, i64),
    Unknown,
}

impl Span {
    pub fn of(exponent: &BigInt) -> Self {
        Self::checked(exponent.to_i64(), exponent.to_i64())
    }

    pub fn range(self) -> Option<RangeInclusive<i64>> {
        match self {
            Self::Empty => Some(0..=0),
            Self::Within(low, high) => Some(low..=high),
            Self::Unknown => None,
        }
    }

    pub fn negated(self) -> Self {
        let Self::Within(low, high) = self else { return self };
        Self::checked(high.checked_neg(), low.checked_neg())
    }

    fn checked(low: Option<i64>, high: Option<i64>) -> Self {
        low.zip(high).map_or(Self::Unknown, |(low, high)| Self::Within(low, high))
    }
}

impl Measure for Span {
    const ZERO: Self = Self::Empty;
    const ONE: Self = Self::Within(0, 0);

    fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Empty, span) | (span, Self::Empty) => span,
            (Self::Within(a, b), Self::Within(c, d)) => Self::Within(a.min(c), b.max(d)),
            _ => Self::Unknown,
        }
    }

    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Empty, _) | (_, Self::Empty) => Self::Empty,
            (Self::Within(a, b), Self::Within(c, d)) => {
                Self::checked(a.checked_add(c), b.checked_add(d))
            }
            _ => Self::Unknown,
        }
    }

    fn pow(self, exponent: &BigUint) -> Self {
        let Self::Within(low, high) = self else { return self };
        let raise = |end: i64| if end == 0 { Some(0) } else { end.checked_mul(exponent.to_i64()?) };
        Self::checked(raise(low), raise(high))
    }

    fn meet(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, span) | (span, Self::Unknown) => span,
            (Self::Within(a, b), Self::Within(c, d)) if a.max(c) <= b.min(d) => {
                Self::Within(a.max(c), b.min(d))
            }
            _ => Self::Empty,
        }
    }
}

/// The most variables in a term.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Count(pub usize);

impl Measure for Count {
    const ZERO: Self = Self(0);
    const ONE: Self = Self(0);

    fn plus(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    fn times(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    fn pow(self, exponent: &BigUint) -> Self {
        Self(self.0.saturating_mul(exponent.to_usize().unwrap_or(usize::MAX)))
    }

    fn meet(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}

/// The base-2 logarithm of the total degree.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Degree(pub f64);

impl Measure for Degree {
    const ZERO: Self = Self(f64::NEG_INFINITY);
    const ONE: Self = Self(f64::NEG_INFINITY);

    fn plus(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    fn times(self, other: Self) -> Self {
        Self(log_add(self.0, other.0))
    }

    fn pow(self, exponent: &BigUint) -> Self {
        Self(self.0 + log2(exponent))
    }

    fn meet(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}

/// The base-2 logarithm of the sum of the coefficients' absolute values.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Height(pub f64);

impl Height {
    /// A sum with these coefficients, over the product of their distinct denominators.
    pub fn of(coefficients: &[Rational]) -> Quotient<Self> {
        let (mut small, mut large, mut seen, mut below) = (0u128, Self::ZERO, HashSet::new(), 0.0);
        for coefficient in coefficients {
            match coefficient {
                Rational::Small(value) => small += u128::from(value.unsigned_abs()),
                Rational::Large(parts) => {
                    large = large.plus(Self(log2(parts.0.magnitude()) - log2(&parts.1)));
                    below += if seen.insert(&parts.1) { log2(&parts.1) } else { 0.0 };
                }
            }
        }
        Quotient {
            above: large.plus(Self((small as f64).log2())).times(Self(below)),
            below: Self(below),
        }
    }
}

impl Measure for Height {
    const ZERO: Self = Self(f64::NEG_INFINITY);
    const ONE: Self = Self(0.0);

    fn plus(self, other: Self) -> Self {
        Self(log_add(self.0, other.0))
    }

    fn times(self, other: Self) -> Self {
        if self == Self::ZERO || other == Self::ZERO { Self::ZERO } else { Self(self.0 + other.0) }
    }

    fn pow(self, exponent: &BigUint) -> Self {
        if self.0 <= 0.0 { self } else { Self(self.0 * exponent.to_f64().unwrap_or(f64::INFINITY)) }
    }

    fn meet(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    fn constant(value: &Rational) -> Quotient<Self> {
        Self::of(std::slice::from_ref(value))
    }
}

pub(super) fn log2(value: &BigUint) -> f64 {
    match value.to_u64() {
        _ if value.is_zero() => f64::NEG_INFINITY,
        Some(word) => (word as f64).log2(),
        None => log2(&(value >> (value.bits() - 64))) + (value.bits() - 64) as f64,
    }
}

/// The logarithm of a sum, from those of its two parts.
fn log_add(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low.is_finite() && high.is_finite() {
        high + (1.0 + (low - high).exp2()).log2()
    } else {
        high
    }
}
