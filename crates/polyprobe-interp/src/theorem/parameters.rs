//! The constants of the paper's proof (section 4).

use std::f64::consts::E;

use num_bigint::BigUint;

/// The parameters with which the paper proves Theorem 1.1, for a bound S on the bit size.
///
/// They are for comparison: no machine can run a transform of that length.
///
/// ```
/// let paper = polyprobe_interp::theorem::Parameters::new(1_000_000, 10);
/// assert_eq!(paper.beta(), 25_600);
/// assert_eq!(paper.least_cycle_length().bits(), 88);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameters {
    size: u64,
    terms: u64,
    variables: u64,
}

impl Parameters {
    /// The parameters for a polynomial of at most `bit_size` bits, which then also bounds its terms.
    pub fn new(bit_size: u64, variables: usize) -> Self {
        let variables = (variables as u64).max(1);
        let size = bit_size.max(variables).max(1 << 16);
        Self { size, terms: size, variables }
    }

    /// Sets the bound T on the number of terms, between 1 and S.
    #[must_use]
    pub fn with_terms(mut self, terms: u64) -> Self {
        self.terms = terms.clamp(1, self.size);
        self
    }

    /// S, which the proof takes to be at least 2^16 and at least the number of variables.
    pub fn bit_size(&self) -> u64 {
        self.size
    }

    /// β, which is 64 times the square of the bit length of S.
    pub fn beta(&self) -> u64 {
        64 * u64::from(self.size.ilog2() + 1).pow(2)
    }

    /// R = max(S, 2^58)·β². The cycle length r is a prime between R and 2R.
    pub fn least_cycle_length(&self) -> BigUint {
        BigUint::from(self.size.max(1 << 58)) * self.beta().pow(2)
    }

    /// R^6. The prime q is 1 modulo r, and lies between 2R and this.
    pub fn largest_prime(&self) -> BigUint {
        self.least_cycle_length().pow(6)
    }

    /// 2^52·n^4·S^6. The code's base B is the least power of q that reaches it.
    pub fn least_base(&self) -> BigUint {
        (BigUint::from(self.variables).pow(4) * BigUint::from(self.size).pow(6)) << 52
    }

    /// γ = ⌈6e·ln S⌉, the redundancy of each level of the code.
    pub fn gamma(&self) -> u64 {
        (6.0 * E * (self.size as f64).ln()).ceil() as u64
    }

    /// J = ⌈log₂ T⌉ + 1, the number of rounds.
    pub fn rounds(&self) -> u32 {
        ceil_log2(self.terms) + 1
    }

    /// ⌈T/2^`round`⌉, the bound on the terms that are left when that round begins.
    pub fn terms(&self, round: u32) -> u64 {
        u128::from(self.terms).div_ceil(1 << round.min(64)) as u64
    }

    /// Σ, the bit size of the largest terms that a round reads: βS over its [`terms`](Self::terms).
    pub fn threshold(&self, round: u32) -> u128 {
        u128::from(self.beta()) * u128::from(self.size) / u128::from(self.terms(round))
    }

    /// U = ⌈log₂ min(Σ, n)⌉ + 2, the levels of a round's code.
    pub fn levels(&self, round: u32) -> u32 {
        ceil_log2(self.threshold(round).min(self.variables.into()) as u64) + 2
    }

    /// 1 − 3/√β: the share of the terms within the threshold that Lemma 4.4 promises to be
    /// faithful, less T/β terms.
    pub fn faithful_share(&self) -> f64 {
        1.0 - 3.0 / (self.beta() as f64).sqrt()
    }

    /// J·(1/β + 3/√β + 17/S), the proof's bound on the chance of failure. It is at most 1/2.
    pub fn failure_bound(&self) -> f64 {
        let beta = self.beta() as f64;
        f64::from(self.rounds()) * (1.0 / beta + 3.0 / beta.sqrt() + 17.0 / self.size as f64)
    }
}

fn ceil_log2(n: u64) -> u32 {
    u64::BITS - (n - 1).leading_zeros()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_size_gives_the_figures_of_the_formulas() {
        let paper = Parameters::new(0, 5).with_terms(1000);
        assert_eq!((paper.bit_size(), paper.beta(), paper.gamma()), (65_536, 18_496, 181));
        assert_eq!(paper.least_cycle_length(), BigUint::from(18_496u64.pow(2)) << 58);
        assert_eq!(paper.least_base(), BigUint::from(625u32) << 148);
        assert_eq!((paper.rounds(), paper.terms(4), paper.levels(0)), (11, 63, 5));
        assert_eq!((paper.threshold(0), paper.threshold(10)), (1_212_153, 1_212_153_856));
    }

    #[test]
    fn every_size_fails_at_most_half_the_time() {
        for size in (0..64).flat_map(|bits| [1 << bits, u64::MAX >> bits]) {
            let paper = Parameters::new(size, usize::MAX >> 50);
            assert!(paper.failure_bound() <= 0.5);
            assert_eq!(paper.terms(paper.rounds()), 1);
            assert!(paper.threshold(0) >= paper.beta().into());
        }
    }
}
