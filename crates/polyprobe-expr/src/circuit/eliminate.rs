//! Finds the coefficients of an expression in the variable that a resultant eliminates.
//!
//! Sums, products and powers are multiplied out in that one variable. Where it occurs in a divisor
//! or a determinant, the coefficients are interpolated from copies at integer values instead.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::assembler::{Assembler, ONE, ZERO};
use super::{Gate, Wire};
use crate::BuildError;
use crate::graph::{QuickMap, Rational, Terms};
use crate::pilot::Shadow;

/// Limits on a degree that is multiplied out, on one that is interpolated, on the product of a
/// resultant's degrees, and on the operands that all eliminations of a program may add.
const MAX_DEGREE: usize = 1 << 20;
const MAX_INTERPOLATED_DEGREE: usize = 512;
const MAX_DEGREE_PRODUCT: usize = 1 << 26;
const MAX_WORK: usize = 1 << 23;

/// Interpolation starts away from the small integers, where divisors tend to vanish.
const FIRST_SAMPLE: i64 = 1009;

/// Coefficients, lowest first.
type Dense = Vec<Wire>;

impl Assembler {
    pub fn resultant(&mut self, f: Wire, g: Wire, x: u32, name: &str) -> Result<Wire, BuildError> {
        let f = Splitter::new(self, f, x, name)?.coefficients()?;
        let g = Splitter::new(self, g, x, name)?.coefficients()?;
        match (&f[..], &g[..]) {
            ([], _) | (_, []) => Ok(ZERO),
            (&[constant], other) | (other, &[constant]) => {
                self.power(constant, &(other.len() - 1).into())
            }
            _ if f.len().saturating_mul(g.len()) > MAX_DEGREE_PRODUCT => Err(too_high(name)),
            _ => Ok(self.gate(Gate::Resultant(f.len(), [f, g].concat().into()))),
        }
    }

    pub fn discriminant(&mut self, f: Wire, x: u32, name: &str) -> Result<Wire, BuildError> {
        let f = Splitter::new(self, f, x, name)?.coefficients()?;
        match f.len() {
            0 | 1 => Ok(ZERO),
            2 => Ok(ONE),
            len if len.saturating_mul(len) > MAX_DEGREE_PRODUCT => Err(too_high(name)),
            _ => Ok(self.gate(Gate::Discriminant(f.into()))),
        }
    }
}

fn too_high(name: &str) -> BuildError {
    BuildError::DegreeTooHigh(name.to_owned())
}

/// One expression, about to be split by the powers of one variable.
struct Splitter<'a> {
    assembler: &'a mut Assembler,
    root: Wire,
    variable: u32,
    name: &'a str,
    /// The gates under the root that depend on the variable, operands first.
    cone: Vec<Wire>,
    /// Each leaf among them, as a coefficient for each exponent of the variable.
    leaves: QuickMap<Wire, Vec<(BigInt, Wire)>>,
}

impl<'a> Splitter<'a> {
    fn new(
        assembler: &'a mut Assembler,
        root: Wire,
        variable: u32,
        name: &'a str,
    ) -> Result<Self, BuildError> {
        let (mut below, mut stack) = (BTreeSet::from([root]), vec![root]);
        while let Some(wire) = stack.pop() {
            let operands = assembler.gates[wire as usize].operands();
            stack.extend(operands.iter().filter(|&&operand| below.insert(operand)));
        }
        let leaves = QuickMap::default();
        let mut splitter = Self { assembler, root, variable, name, cone: Vec::new(), leaves };
        splitter.spend(below.len() / 8)?;
        for wire in below {
            let in_cone = |operand| splitter.cone.binary_search(operand).is_ok();
            let depends = match &splitter.assembler.gates[wire as usize] {
                &Gate::Leaf(leaf) => splitter.split_leaf(wire, leaf as usize)?,
                gate => gate.operands().iter().any(in_cone),
            };
            if depends {
                splitter.cone.push(wire);
            }
        }
        Ok(splitter)
    }

    /// Files the leaf's coefficients, and says whether it has the variable at all.
    fn split_leaf(&mut self, wire: Wire, leaf: usize) -> Result<bool, BuildError> {
        let Assembler { sums, powers, .. } = &*self.assembler;
        let is_ours = |factor: &u32| powers.get(*factor).0 == self.variable;
        if !sums[leaf].factors().iter().any(is_ours) {
            return Ok(false);
        }
        let mut parts: BTreeMap<BigInt, Terms> = BTreeMap::new();
        for (coefficient, factors) in sums[leaf].iter() {
            let ours = factors.iter().find(|factor| is_ours(factor));
            let exponent = ours.map_or(BigInt::ZERO, |&factor| powers.get(factor).1.clone());
            let rest = factors.iter().copied().filter(|factor| !is_ours(factor));
            parts.entry(exponent).or_default().push(coefficient.clone(), rest);
        }
        let parts = parts.into_iter().map(|(e, terms)| Ok((e, self.assembler.leaf(terms)?)));
        self.leaves.insert(wire, parts.collect::<Result<_, BuildError>>()?);
        Ok(true)
    }

    /// The coefficients, up to the true degree.
    fn coefficients(mut self) -> Result<Dense, BuildError> {
        let gates = || self.cone.iter().map(|&wire| &self.assembler.gates[wire as usize]);
        let divides = self.leaves.values().any(|parts| parts[0].0.is_negative())
            || gates().any(|gate| matches!(gate, Gate::Power(_, e) if e.is_negative()));
        let is_plain = |gate: &Gate| {
            matches!(gate, Gate::Leaf(_) | Gate::Sum(_) | Gate::Product(_) | Gate::Power(..))
        };
        let mut dense = if !divides && gates().all(is_plain) {
            self.multiply_out()?
        } else {
            self.interpolate()?.ok_or_else(|| match divides {
                true => BuildError::NotAPolynomialIn(self.name.to_owned()),
                false => too_high(self.name),
            })?
        };
        while dense.pop_if(|top| self.assembler.is_zero(*top)).is_some() {}
        Ok(dense)
    }

    fn multiply_out(&mut self) -> Result<Dense, BuildError> {
        let mut known: QuickMap<Wire, Dense> = QuickMap::default();
        for wire in std::mem::take(&mut self.cone) {
            let gate = self.assembler.gates[wire as usize].clone();
            let mut operands = gate
                .operands()
                .iter()
                .map(|wire| known.get(wire).map_or(std::slice::from_ref(wire), Vec::as_slice));
            let dense = match &gate {
                Gate::Sum(_) => self.add(&operands.collect::<Vec<_>>())?,
                Gate::Product(_) => operands.try_fold(vec![ONE], |a, b| self.mul(&a, b))?,
                Gate::Power(base, exponent) => self.pow(&known[base], exponent)?,
                _ => self.spread(wire)?,
            };
            known.insert(wire, dense);
        }
        Ok(known.remove(&self.root).unwrap_or_else(|| vec![self.root]))
    }

    fn spread(&mut self, leaf: Wire) -> Result<Dense, BuildError> {
        let mut dense = Vec::new();
        for (exponent, coefficient) in &self.leaves[&leaf] {
            let degree = exponent.to_usize().filter(|&degree| degree <= MAX_DEGREE);
            dense.resize(degree.ok_or_else(|| too_high(self.name))?, ZERO);
            dense.push(*coefficient);
        }
        self.spend(dense.len())?;
        Ok(dense)
    }

    fn add(&mut self, operands: &[&[Wire]]) -> Result<Dense, BuildError> {
        let mut columns = vec![Vec::new(); operands.iter().map(|a| a.len()).max().unwrap_or(0)];
        for operand in operands {
            self.spend(operand.len())?;
            columns.iter_mut().zip(*operand).for_each(|(column, &wire)| column.push(wire));
        }
        Ok(columns.into_iter().map(|column| self.assembler.sum(column)).collect())
    }

    fn mul(&mut self, a: &[Wire], b: &[Wire]) -> Result<Dense, BuildError> {
        let len = a.len() + b.len() - 1;
        let [a, b] = [a, b].map(|dense| {
            dense.iter().copied().enumerate().filter(|entry| entry.1 != ZERO).collect::<Vec<_>>()
        });
        self.spend(len.saturating_add(a.len().saturating_mul(3 * b.len())))?;
        let mut columns = vec![Vec::new(); len];
        for &(i, a) in &a {
            for &(j, b) in &b {
                columns[i + j].push(self.assembler.product(vec![a, b]));
            }
        }
        Ok(columns.into_iter().map(|column| self.assembler.sum(column)).collect())
    }

    fn pow(&mut self, base: &[Wire], exponent: &BigInt) -> Result<Dense, BuildError> {
        let mut power = base.to_vec();
        for bit in (0..exponent.bits() - 1).rev() {
            power = self.mul(&power, &power)?;
            if exponent.bit(bit) {
                power = self.mul(&power, base)?;
            }
        }
        Ok(power)
    }

    /// Adds samples until their interpolant matches the pilot, whose own value of the variable is
    /// random. Gives `None` if it never does.
    fn interpolate(&mut self) -> Result<Option<Dense>, BuildError> {
        let (pilot, target) = (self.assembler.pilot, self.assembler.shadow(self.root));
        let (mut points, mut samples) = (Vec::new(), Vec::new());
        // Newton's form in the pilot: the last row of divided differences, the product of the
        // linear factors so far, and the interpolant's value.
        let (mut row, mut basis, mut value): (Vec<Shadow>, Shadow, Shadow) =
            (vec![], [1; 2], [0; 2]);
        for point in (FIRST_SAMPLE..).take(MAX_INTERPOLATED_DEGREE + 1) {
            let sample = match self.substitute(point) {
                Err(BuildError::DivisionByZero) => continue,
                sample => sample?,
            };
            let mut difference = self.assembler.shadow(sample);
            for (old, before) in row.iter_mut().zip(points.iter().rev()) {
                let next = pilot.both(|ring, run| {
                    let inverse = ring.inv(ring.signed(point - before)).unwrap_or(0);
                    ring.mul(ring.sub(difference[run], old[run]), inverse)
                });
                *old = std::mem::replace(&mut difference, next);
            }
            row.push(difference);
            value = pilot.both(|ring, run| ring.mul_add(difference[run], basis[run], value[run]));
            basis = pilot.both(|ring, run| {
                let x = pilot.coordinate(run, self.variable);
                ring.mul(basis[run], ring.sub(x, ring.signed(point)))
            });
            points.push(point);
            samples.push(sample);
            if value == target {
                return self.newton(&points, samples).map(Some);
            }
        }
        Ok(None)
    }

    /// The coefficients of the polynomial with these values.
    fn newton(&mut self, points: &[i64], mut values: Dense) -> Result<Dense, BuildError> {
        let len = points.len();
        self.spend(6 * len * len)?;
        let assembler = &mut *self.assembler;
        let minus_one = assembler.constant(Rational::Small(-1));
        for order in 1..len {
            for i in (order..len).rev() {
                let width = Rational::Small(points[i] - points[i - order]);
                let scale = assembler.constant(width.pow(&BigInt::from(-1))?);
                let negated = assembler.product(vec![minus_one, values[i - 1]]);
                let difference = assembler.sum(vec![values[i], negated]);
                values[i] = assembler.product(vec![scale, difference]);
            }
        }
        for k in (0..len - 1).rev() {
            let shift = assembler.constant(Rational::Small(-points[k]));
            for i in k..len - 1 {
                let moved = assembler.product(vec![shift, values[i + 1]]);
                values[i] = assembler.sum(vec![values[i], moved]);
            }
        }
        Ok(values)
    }

    /// A copy of the expression with `point` for the variable.
    fn substitute(&mut self, point: i64) -> Result<Wire, BuildError> {
        let assembler = &mut *self.assembler;
        let point = assembler.constant(Rational::Small(point));
        let mut copies: QuickMap<Wire, Wire> = QuickMap::default();
        let mut work = 0;
        for &wire in &self.cone {
            let gate = assembler.gates[wire as usize].rewired(|w| *copies.get(&w).unwrap_or(&w));
            work += gate.operands().len();
            let copy = match gate {
                Gate::Leaf(_) => {
                    let mut parts = Vec::new();
                    for (exponent, coefficient) in &self.leaves[&wire] {
                        let power = assembler.power(point, exponent)?;
                        parts.push(assembler.product(vec![power, *coefficient]));
                    }
                    work += 3 * parts.len();
                    assembler.sum(parts)
                }
                Gate::Power(base, exponent) => assembler.power(base, &exponent)?,
                gate => assembler.gate(gate),
            };
            copies.insert(wire, copy);
        }
        self.spend(work)?;
        Ok(copies[&self.root])
    }

    fn spend(&mut self, work: usize) -> Result<(), BuildError> {
        self.assembler.work = self.assembler.work.saturating_add(work);
        if self.assembler.work > MAX_WORK { Err(too_high(self.name)) } else { Ok(()) }
    }
}
