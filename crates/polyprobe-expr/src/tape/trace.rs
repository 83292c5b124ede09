//! Records arithmetic as short sums of products, and runs the pilot alongside.
//!
//! A result that the pilot has met before, up to sign, is not recorded again. So zeros stay free,
//! and eliminating a symmetric matrix takes about half the work, with no code of its own.

use std::collections::hash_map::Entry;
use std::ops::Neg;

use num_bigint::BigUint;
use polyprobe_modular::SHORT_DOT;

use crate::direct;
use crate::graph::{QuickMap, Rational};
use crate::pilot::{Pilot, Shadow};

/// The result of a step, or its negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Value(u32);

pub(super) const ZERO: Value = Value(0);
pub(super) const ONE: Value = Value(2);

impl Value {
    pub fn new(step: usize, negated: bool) -> Self {
        Self((step as u32) << 1).negated_if(negated)
    }

    pub fn step(self) -> usize {
        self.0 as usize >> 1
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate && self != ZERO))
    }
}

impl Neg for Value {
    type Output = Self;

    fn neg(self) -> Self {
        self.negated_if(true)
    }
}

/// A product. In a recorded step, only the first factor is ever negated.
pub(super) type Pair = (Value, Value);

#[derive(Clone, Debug)]
pub(super) enum Step {
    Constant(Rational),
    Input(u32),
    /// The number of pairs, and the pairs. Those that are added come first, and there is one.
    Dot(u8, [Pair; SHORT_DOT]),
}

impl Step {
    pub fn pairs(&self) -> &[Pair] {
        match self {
            Self::Dot(len, pairs) => &pairs[..usize::from(*len)],
            _ => &[],
        }
    }
}

#[derive(Clone)]
pub(super) struct Trace {
    pub pilot: Pilot,
    pub steps: Vec<Step>,
    shadows: Vec<Shadow>,
    /// Whether each step depends on an input.
    varies: Vec<bool>,
    /// The values by their shadows: of two opposite ones, the smaller.
    known: QuickMap<Shadow, Value>,
    limit: usize,
}

impl Trace {
    pub fn new(pilot: Pilot, limit: usize) -> Self {
        let (steps, shadows, varies, known) = Default::default();
        let mut trace = Self { pilot, steps, shadows, varies, known, limit };
        trace.record(Step::Constant(Rational::ZERO), [0; 2], false);
        trace.record(Step::Constant(Rational::ONE), [1; 2], false);
        trace
    }

    /// Gives `None` once the trace is too long. Every long loop asks.
    pub fn room(&self) -> Option<()> {
        (self.steps.len() <= self.limit).then_some(())
    }

    pub fn varies(&self, value: Value) -> bool {
        self.varies[value.step()]
    }

    /// Gives `None` if the denominator vanishes in the pilot.
    pub fn constant(&mut self, value: &Rational) -> Option<Value> {
        let [first, second] = self.pilot.rings.map(|ring| direct::rational(&ring, value));
        Some(self.record(Step::Constant(value.clone()), [first?, second?], false))
    }

    pub fn input(&mut self, index: usize, shadow: Shadow) -> Value {
        self.record(Step::Input(index as u32), shadow, true)
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        self.dot([(a, b)])
    }

    /// The sum of the pairs' products.
    pub fn dot(&mut self, pairs: impl IntoIterator<Item = Pair>) -> Value {
        let (mut chunk, mut len, mut carry) = ([(ZERO, ZERO); SHORT_DOT], 0, ZERO);
        for pair in pairs.into_iter().filter(|&(a, b)| a != ZERO && b != ZERO) {
            if len + usize::from(carry != ZERO) == SHORT_DOT {
                carry = self.short_dot(chunk, std::mem::take(&mut len), carry);
            }
            chunk[len] = pair;
            len += 1;
        }
        self.short_dot(chunk, len, carry)
    }

    pub fn pow(&mut self, base: Value, exponent: &BigUint) -> Value {
        (0..exponent.bits()).rev().fold(ONE, |power, bit| {
            let square = self.mul(power, power);
            if exponent.bit(bit) { self.mul(square, base) } else { square }
        })
    }

    /// The product of the values, as a balanced tree, whose products overlap in the processor.
    pub fn product(&mut self, mut values: Vec<Value>) -> Value {
        values.retain(|&value| value != ONE);
        while values.len() > 1 {
            let halve = |two: &[Value]| self.mul(two[0], two.get(1).copied().unwrap_or(ONE));
            values = values.chunks(2).map(halve).collect();
        }
        values.pop().unwrap_or(ONE)
    }

    fn short_dot(&mut self, mut pairs: [Pair; SHORT_DOT], mut len: usize, carry: Value) -> Value {
        if carry != ZERO {
            pairs[len] = (carry, ONE);
            len += 1;
        }
        let used = &mut pairs[..len];
        let Some(&(a, b)) = used.first() else { return ZERO };
        let negated = a.is_negated() != b.is_negated();
        for pair in used.iter_mut() {
            let (a, b) = (pair.0.max(pair.1), pair.0.min(pair.1));
            *pair = (a.negated_if(b.is_negated() != negated), Value::new(b.step(), false));
        }
        used.sort_by_key(|pair| pair.0.is_negated());
        let shadow = self.pilot.both(|ring, run| {
            used.iter().fold(0, |sum, &(a, b)| {
                let product = ring.mul(self.shadows[a.step()][run], self.shadows[b.step()][run]);
                if a.is_negated() { ring.sub(sum, product) } else { ring.add(sum, product) }
            })
        });
        let varies = used.iter().any(|&(a, b)| self.varies(a) || self.varies(b));
        self.record(Step::Dot(len as u8, pairs), shadow, varies).negated_if(negated)
    }

    fn record(&mut self, step: Step, shadow: Shadow, varies: bool) -> Value {
        let opposite = self.pilot.both(|ring, run| ring.neg(shadow[run]));
        let negated = opposite < shadow;
        let smaller = match self.known.entry(shadow.min(opposite)) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                self.steps.push(step);
                self.shadows.push(shadow);
                self.varies.push(varies);
                *entry.insert(Value::new(self.steps.len() - 1, negated))
            }
        };
        smaller.negated_if(negated)
    }
}
