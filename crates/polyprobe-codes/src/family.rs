//! Subsets of the variables and a prime for each variable: the random part of the paper's codes.

use num_bigint::BigUint;
use polyprobe_numtheory::{Prime, distinct_primes, divisors, random_below};
use rand_core::Rng;

use crate::CodeError;
use crate::code::indexable;

#[derive(Clone, Debug)]
pub(crate) struct Family {
    primes: Vec<Prime>,
    sets: Vec<Vec<u32>>,
    /// For each variable, the sets that hold it.
    sets_of: Vec<Vec<u32>>,
}

impl Family {
    /// Draws primes between `prime_bound` and its double for the sorted `sets`.
    pub fn new(
        rng: &mut impl Rng,
        variables: usize,
        sets: Vec<Vec<u32>>,
        prime_bound: u64,
    ) -> Result<Self, CodeError> {
        let primes = distinct_primes(rng, indexable(variables)?, prime_bound).ok_or(
            CodeError::Parameter("too few word primes lie between the prime bound and its double"),
        )?;
        let mut sets_of = vec![Vec::new(); variables];
        for (k, set) in (0..).zip(&sets) {
            set.iter().for_each(|&variable| sets_of[variable as usize].push(k));
        }
        Ok(Self { primes, sets, sets_of })
    }

    /// `count` sets, each of `size` independent draws of a variable (section 3.1).
    pub fn random_sets(
        rng: &mut impl Rng,
        variables: usize,
        count: usize,
        size: usize,
    ) -> Result<Vec<Vec<u32>>, CodeError> {
        let size = if indexable(variables)? == 0 { 0 } else { size };
        indexable(count.saturating_mul(size.max(1)))?;
        let draw = |_| {
            let mut set: Vec<u32> =
                (0..size).map(|_| random_below(rng, variables as u64) as u32).collect();
            set.sort_unstable();
            set.dedup();
            set
        };
        Ok((0..count).map(draw).collect())
    }

    pub fn len(&self) -> usize {
        self.sets.len()
    }

    pub fn primes(&self) -> &[Prime] {
        &self.primes
    }

    pub fn prime(&self, variable: u32) -> u64 {
        self.primes[variable as usize].get()
    }

    pub fn members(&self, set: usize) -> &[u32] {
        &self.sets[set]
    }

    pub fn sets_of(&self, variable: u32) -> &[u32] {
        &self.sets_of[variable as usize]
    }

    /// For each of `numbers`, the variables of `set` whose primes divide it.
    pub fn divisors(&self, set: usize, numbers: &[BigUint]) -> Vec<Vec<u32>> {
        if numbers.is_empty() {
            return Vec::new();
        }
        let members = self.members(set);
        let primes: Vec<Prime> = members.iter().map(|&i| self.primes[i as usize]).collect();
        let variables = |found: Vec<usize>| found.into_iter().map(|i| members[i]).collect();
        divisors(&primes, numbers).into_iter().map(variables).collect()
    }
}
