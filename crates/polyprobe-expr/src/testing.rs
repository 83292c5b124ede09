//! Helpers of the unit tests.

use proptest::test_runner::{Config, RngSeed};

/// A fixed seed, so that every run tries the same cases.
pub(crate) fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
