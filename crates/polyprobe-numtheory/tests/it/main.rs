//! Each fast routine of the crate against its naive twin.

mod integers;
mod primes;

use num_bigint::BigUint;
use proptest::test_runner::{Config, RngSeed};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// An integer of at most `bits` bits, often with long runs of equal bits.
fn integer(rng: &mut ChaCha8Rng, bits: u64) -> BigUint {
    let runs = rng.next_u32().is_multiple_of(3);
    let digit = |_| if runs { [0, u32::MAX][rng.next_u32() as usize % 2] } else { rng.next_u32() };
    BigUint::new((0..=bits / 32).map(digit).collect()) >> (32 - bits % 32)
}
