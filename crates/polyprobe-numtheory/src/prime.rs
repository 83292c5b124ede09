//! Word primes and their deterministic test.

use std::fmt;

use polyprobe_modular::WordRing;

/// A prime below 2^64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prime(u64);

impl Prime {
    /// Returns `None` unless `value` is prime.
    pub fn new(value: u64) -> Option<Self> {
        is_prime(value).then_some(Self(value))
    }

    /// The prime as a word.
    pub fn get(self) -> u64 {
        self.0
    }

    /// The field of residues modulo this prime.
    pub fn ring(self) -> WordRing {
        WordRing::new(self.0)
    }
}

impl fmt::Display for Prime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Whether `n` is prime. The answer is never wrong.
///
/// # Complexity
/// At most seven modular powers.
pub fn is_prime(n: u64) -> bool {
    // Sinclair's bases: no composite below 2^64 is a strong probable prime to all seven.
    const BASES: [u64; 7] = [2, 325, 9375, 28178, 450775, 9780504, 1795265022];
    if let Some(&p) = SMALL_PRIMES.iter().find(|&&p| n.is_multiple_of(p)) {
        return n == p;
    }
    if n < 257 * 257 {
        return n > 1;
    }
    let ring = WordRing::new(n);
    let twos = (n - 1).trailing_zeros();
    BASES.iter().map(|&base| base % n).filter(|&base| base != 0).all(|base| {
        let x = ring.pow(base, (n - 1) >> twos);
        let squares = std::iter::successors(Some(x), |&x| Some(ring.mul(x, x)));
        x == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

/// The primes below 256.
pub(crate) const SMALL_PRIMES: [u64; 54] = [
    2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97,
    101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157, 163, 167, 173, 179, 181, 191, 193,
    197, 199, 211, 223, 227, 229, 233, 239, 241, 251,
];
