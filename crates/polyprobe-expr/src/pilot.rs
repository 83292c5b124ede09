//! The pilot run: one random point modulo each of two primes, which tells what is zero.
//!
//! A non-zero expression of degree D vanishes at both with probability about (D / 2^61)^2. The
//! primes and the points follow from a hash of the program, so compiling is deterministic, and an
//! input cannot be written around them.

use std::hash::Hash;

use polyprobe_modular::WordRing;
use polyprobe_numtheory::is_prime;

use crate::graph::QuickHasher;

/// An expression's value in both runs.
pub(crate) type Shadow = [u64; 2];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pilot {
    pub rings: [WordRing; 2],
    seed: u64,
}

impl Pilot {
    pub fn new(program: &impl Hash) -> Self {
        let seed = QuickHasher::of(program);
        let rings = [0u8, 1].map(|run| {
            // With q = 2p + 1, a huge smooth exponent is no multiple of a coordinate's order.
            let first = (QuickHasher::of(&(seed, run)) >> 5 | 1 << 60) / 6 * 6 + 5;
            let sieved = |p: &u64| [5, 7, 11, 13, 17, 19].iter().all(|s| p % s != s / 2);
            let mut halves = (first..).step_by(6).filter(sieved);
            let half = halves.find(|&p| is_prime(p) && is_prime(2 * p + 1));
            WordRing::new(2 * half.expect("safe primes are plentiful") + 1)
        });
        Self { rings, seed }
    }

    /// A variable's value in one run. It is not zero.
    pub fn coordinate(&self, run: usize, variable: u32) -> u64 {
        QuickHasher::of(&(self.seed, run, variable, self.seed)) % (self.rings[run].modulus() - 1)
            + 1
    }

    /// Computes something in both runs.
    pub fn both(&self, mut value: impl FnMut(WordRing, usize) -> u64) -> Shadow {
        [0, 1].map(|run| value(self.rings[run], run))
    }
}
