//! Factoring of words, for the orders of groups.

use num_integer::Integer;
use polyprobe_modular::WordRing;

use crate::prime::{SMALL_PRIMES, is_prime};

/// The prime factors of `n ≥ 1` with multiplicity, in increasing order.
pub(crate) fn factor(mut n: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    for p in SMALL_PRIMES {
        while n.is_multiple_of(p) {
            n /= p;
            factors.push(p);
        }
    }
    let mut pending = vec![n];
    while let Some(n) = pending.pop() {
        if is_prime(n) {
            factors.push(n);
        } else if n > 1 {
            let divisor = split(n);
            pending.extend([divisor, n / divisor]);
        }
    }
    factors.sort_unstable();
    factors
}

/// A proper divisor of a composite with no factor below 256, by Pollard's rho.
fn split(n: u64) -> u64 {
    let ring = WordRing::new(n);
    let mut shift = 0;
    loop {
        shift += 1;
        let step = |x| ring.mul_add(x, x, shift);
        let (mut slow, mut fast, mut divisor) = (2, 2, 1);
        while divisor == 1 {
            (slow, fast) = (step(slow), step(step(fast)));
            divisor = slow.abs_diff(fast).gcd(&n);
        }
        if divisor != n {
            return divisor;
        }
    }
}
