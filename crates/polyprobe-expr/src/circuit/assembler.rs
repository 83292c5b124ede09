//! Puts a circuit together gate by gate, and runs the pilot as far as it is asked.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{Circuit, Gate, Leaves, Wire, prune};
use crate::BuildError;
use crate::direct::{self, residue};
use crate::graph::{Powers, QuickHasher, QuickMap, Rational, Terms};
use crate::pilot::{Pilot, Shadow};

pub(super) const ZERO: Wire = 0;
pub(super) const ONE: Wire = 1;

pub(super) struct Assembler {
    pub gates: Vec<Gate>,
    pub sums: Vec<Terms>,
    pub powers: Powers,
    pub pilot: Pilot,
    /// What eliminations have spent so far, in operands and factors.
    pub work: usize,
    /// Gates by their hash, or their sum's. A collision only loses some sharing.
    shared: QuickMap<u64, Wire>,
    /// For each pilot run, the values of the first gates and of the first powers.
    gate_values: [Vec<u64>; 2],
    power_values: [Vec<u64>; 2],
}

impl Assembler {
    pub fn new(powers: Powers, pilot: Pilot) -> Self {
        let mut assembler = Self {
            gates: Vec::new(),
            sums: Vec::new(),
            powers,
            pilot,
            work: 0,
            shared: QuickMap::default(),
            gate_values: Default::default(),
            power_values: Default::default(),
        };
        assembler.constant(Rational::ZERO);
        assembler.constant(Rational::ONE);
        assembler
    }

    pub fn gate(&mut self, gate: Gate) -> Wire {
        let fresh = self.gates.len() as Wire;
        let known = *self.shared.entry(QuickHasher::of(&gate)).or_insert(fresh);
        if known != fresh && self.gates[known as usize] == gate {
            return known;
        }
        self.gates.push(gate);
        fresh
    }

    pub fn constant(&mut self, value: Rational) -> Wire {
        self.gate(Gate::Constant(value))
    }

    pub fn leaf(&mut self, terms: Terms) -> Result<Wire, BuildError> {
        if terms.factors().is_empty() {
            return Ok(self.constant(terms.constant()?));
        }
        let fresh = self.gates.len() as Wire;
        let known = *self.shared.entry(QuickHasher::of(&terms)).or_insert(fresh);
        if let Some(&Gate::Leaf(leaf)) = self.gates.get(known as usize)
            && self.sums[leaf as usize] == terms
        {
            return Ok(known);
        }
        self.gates.push(Gate::Leaf(self.sums.len() as u32));
        self.sums.push(terms);
        Ok(fresh)
    }

    pub fn sum(&mut self, wires: Vec<Wire>) -> Wire {
        self.join(wires, ZERO, Gate::Sum)
    }

    pub fn product(&mut self, wires: Vec<Wire>) -> Wire {
        if wires.contains(&ZERO) { ZERO } else { self.join(wires, ONE, Gate::Product) }
    }

    /// Refuses a negative power of a base that cancels to zero.
    pub fn power(&mut self, base: Wire, exponent: &BigInt) -> Result<Wire, BuildError> {
        if exponent.is_negative() && self.is_zero(base) {
            return Err(BuildError::DivisionByZero);
        }
        Ok(match base {
            _ if exponent.is_zero() => ONE,
            _ if exponent.is_one() => base,
            ZERO | ONE => base,
            _ => self.gate(Gate::Power(base, exponent.clone())),
        })
    }

    pub fn is_zero(&mut self, wire: Wire) -> bool {
        self.shadow(wire) == [0, 0]
    }

    pub fn shadow(&mut self, wire: Wire) -> Shadow {
        let pilot = self.pilot;
        pilot.both(|ring, run| {
            let order = ring.modulus() - 1;
            let (powers, values) = (&mut self.power_values[run], &mut self.gate_values[run]);
            for power in powers.len()..self.powers.len() {
                let (variable, exponent) = self.powers.get(power as u32);
                powers.push(ring.pow(pilot.coordinate(run, variable), residue(exponent, order)));
            }
            for gate in self.gates.iter().take(wire as usize + 1).skip(values.len()) {
                // A divisor that vanishes in one run alone spoils that run, and the other decides.
                let constant = |value| direct::rational(&ring, value).unwrap_or(0);
                values.push(match gate {
                    Gate::Constant(value) => constant(value),
                    Gate::Leaf(leaf) => self.sums[*leaf as usize].iter().fold(0, |sum, term| {
                        let factors = term.1.iter().map(|&power| powers[power as usize]);
                        ring.add(sum, factors.fold(constant(term.0), |a, b| ring.mul(a, b)))
                    }),
                    _ => direct::operate(&ring, Some(order), gate, values).unwrap_or(0),
                });
            }
            values[wire as usize]
        })
    }

    pub fn finish(mut self, outputs: &[Wire]) -> Circuit {
        let (gates, outputs, sums) =
            prune(&self.gates, outputs, |leaf| std::mem::take(&mut self.sums[leaf]));
        let leaves = Leaves::new(sums, self.powers.len(), |power| self.powers.get(power));
        Circuit { gates, leaves, outputs, pilot: self.pilot }
    }

    fn join(&mut self, mut wires: Vec<Wire>, neutral: Wire, gate: fn(Box<[Wire]>) -> Gate) -> Wire {
        wires.retain(|&wire| wire != neutral);
        wires.sort_unstable();
        match wires[..] {
            [] => neutral,
            [wire] => wire,
            _ => self.gate(gate(wires.into())),
        }
    }
}
