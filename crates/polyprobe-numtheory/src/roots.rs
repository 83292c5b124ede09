//! Roots of unity modulo primes and their powers (paper, Theorem 2.5 and section 4.1).

use num_bigint::BigUint;
use polyprobe_modular::Ring;
use polyprobe_ntt::big::HugeRing;
use rand_core::Rng;

use crate::factor::factor;
use crate::prime::Prime;
use crate::search::{prime_between, random_prime};

/// An element of exactly this `order` modulo `prime`, or `None` unless `order` divides q − 1.
///
/// The choice is deterministic, and nested for powers of two: the square of the root of order 2n is
/// the root of order n.
pub fn root_of_unity(prime: Prime, order: u64) -> Option<u64> {
    let (ring, group) = (prime.ring(), prime.get() - 1);
    if order == 0 || !group.is_multiple_of(order) {
        return None;
    }
    factor(order).chunk_by(|a, b| a == b).try_fold(1, |root, power| {
        let base = (2..=group).find(|&a| ring.pow(a, group / power[0]) != 1)?;
        Some(ring.mul(root, ring.pow(base, group / power.iter().product::<u64>())))
    })
}

/// A prime r, a prime q ≡ 1 (mod r), and a root of unity ω of order r modulo q (Theorem 2.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triple {
    cycle_length: Prime,
    prime: Prime,
    root: u64,
}

impl Triple {
    /// Draws r among the primes strictly between `lower` and `2 * lower`, then q among the primes
    /// of `bits` bits. Returns `None` if there is no such r, or no q for the r drawn.
    pub fn random(rng: &mut impl Rng, lower: u64, bits: u32) -> Option<Self> {
        let upper = lower.checked_mul(2)?.checked_sub(1)?;
        let cycle_length = prime_between(rng, lower + 1, upper, 1)?;
        Self::new(cycle_length, random_prime(rng, bits, cycle_length.get())?)
    }

    /// Completes a chosen pair, as when several primes q share one r. Returns `None` unless
    /// q ≡ 1 (mod r).
    pub fn new(cycle_length: Prime, prime: Prime) -> Option<Self> {
        Some(Self { cycle_length, prime, root: root_of_unity(prime, cycle_length.get())? })
    }

    /// The order of the root, r.
    pub fn cycle_length(&self) -> Prime {
        self.cycle_length
    }

    /// The modulus, q.
    pub fn prime(&self) -> Prime {
        self.prime
    }

    /// The root of unity, ω.
    pub fn root(&self) -> u64 {
        self.root
    }
}

/// The root of unity of order r modulo q^`precision` that reduces to the triple's ω (Hensel
/// lifting). At precision zero the ring is trivial and the result is zero.
///
/// # Complexity
/// O(log r) products of the final size.
pub fn lift_root(triple: &Triple, precision: u32) -> BigUint {
    let (r, q) = (triple.cycle_length.get(), triple.prime.get());
    if precision <= 1 {
        return (triple.root * u64::from(precision)).into();
    }
    let root = lift_root(triple, precision.div_ceil(2));
    let modulus = BigUint::from(q).pow(precision);
    // The modulus is 1 + r·k, so k is −1/r.
    let minus_inverse = &modulus / r;
    let ring = HugeRing::new(modulus);
    // If ω^r = 1 + δ with δ² = 0, then ω·(1 − δ/r) is a root.
    let error = ring.sub(&ring.pow(&root, r), &ring.one());
    ring.mul_add(&ring.mul(&error, &minus_inverse), &root, &root)
}
