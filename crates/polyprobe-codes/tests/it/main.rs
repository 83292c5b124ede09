//! Each code against a naive twin, its stated failure rate, and garbage.

mod big;
mod bt;
mod game;
mod kronecker;
mod packed;

use std::collections::BTreeSet;

use polyprobe_numtheory::random_below;
use proptest::test_runner::{Config, RngSeed};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// A sparse vector with `present` of `variables` entries, or all of them, drawn by `entry`.
fn vector<E>(
    rng: &mut ChaCha8Rng,
    variables: usize,
    present: usize,
    mut entry: impl FnMut(&mut ChaCha8Rng) -> E,
) -> Vec<(u32, E)> {
    let mut chosen = BTreeSet::new();
    while chosen.len() < present.min(variables) {
        chosen.insert(random_below(rng, variables as u64) as u32);
    }
    chosen.into_iter().map(|variable| (variable, entry(rng))).collect()
}

/// A number in `1..=bound`, half the time at one end.
fn magnitude(rng: &mut ChaCha8Rng, bound: u64) -> u64 {
    match random_below(rng, 4) {
        0 => 1,
        1 => bound,
        _ => 1 + random_below(rng, bound),
    }
}

fn signed(rng: &mut ChaCha8Rng, bound: u64) -> i64 {
    magnitude(rng, bound) as i64 * [1, -1][random_below(rng, 2) as usize]
}

fn is_sparse_vector<E: Default + PartialEq>(entries: &[(u32, E)], variables: usize) -> bool {
    entries.is_sorted_by(|a, b| a.0 < b.0)
        && entries.iter().all(|(i, e)| (*i as usize) < variables && *e != E::default())
}
