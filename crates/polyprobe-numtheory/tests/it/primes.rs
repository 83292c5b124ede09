//! Primes, roots of unity and logarithms.

use std::collections::HashSet;

use num_bigint::BigUint;
use polyprobe_numtheory::*;
use proptest::prelude::*;

use crate::{config, rng};

#[test]
fn primality_matches_trial_division() {
    for n in (0..80_000u64).chain((1 << 32) - 500..(1 << 32) + 500) {
        assert_eq!(is_prime(n), n > 1 && (2..=n.isqrt()).all(|d| n % d != 0), "{n}");
    }
    for pseudoprime in [3_215_031_751, 341_550_071_728_321, 3_825_123_056_546_413_051, u64::MAX] {
        assert!(!is_prime(pseudoprime));
    }
    assert!(is_prime(u64::MAX - 58) && is_prime((1 << 61) - 1));
}

#[test]
fn searches_fail_only_when_there_is_no_prime() {
    let rng = &mut rng(0);
    for bits in 0..12u32 {
        for factor in 1..70 {
            let fits =
                |q: u64| is_prime(q) && q.ilog2() + 1 == bits && (q - 1).is_multiple_of(factor);
            match random_prime(rng, bits, factor) {
                Some(q) => assert!(fits(q.get())),
                None => assert!(!(0..1 << bits).any(fits), "{bits} {factor}"),
            }
        }
    }
    assert_eq!(smooth_prime(rng, 31, 27).map(Prime::get), Some(2_013_265_921));
    assert_eq!(smooth_prime(rng, 20, 32), None);
    assert_eq!(distinct_primes(rng, 5, 10), None);
    assert_eq!(Triple::random(rng, 0, 50), None);
}

#[test]
fn distinct_primes_are_distinct_and_in_range() {
    for (count, lower) in [(4, 10), (0, 1), (135, 1000), (500, 1 << 20), (3, 1 << 62)] {
        let primes = distinct_primes(&mut rng(2), count, lower).unwrap();
        assert_eq!(primes.iter().collect::<HashSet<_>>().len(), count);
        assert!(primes.iter().all(|p| lower < p.get() && p.get() < 2 * lower));
    }
}

#[test]
fn smooth_primes_are_plentiful() {
    let rng = &mut rng(3);
    let primes: HashSet<_> = (0..200).map(|_| smooth_prime(rng, 50, 32).unwrap()).collect();
    assert!(primes.len() > 120, "{}", primes.len());
}

#[test]
fn big_primes_pass_fermats_test() {
    for bits in [2, 64, 65, 128, 521] {
        let p = random_big_prime(&mut rng(bits), bits);
        assert_eq!(p.bits(), bits);
        assert_eq!(BigUint::from(7u32).modpow(&p, &p), 7u32 % &p);
    }
}

#[test]
fn logarithms_work_in_tiny_fields_and_refuse_rough_ones() {
    for prime in (2..200).filter_map(Prime::new) {
        let table = LogTable::new(prime, 10).unwrap();
        assert!((1..prime.get()).all(|x| table.pow(table.log(x).unwrap()) == x));
    }
    let rough = random_prime(&mut rng(4), 62, (1 << 31) - 1).unwrap();
    assert!(LogTable::new(rough, 10).is_none());
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn logarithms_invert_powers(
        seed: u64, bits in 20..=62u32, twos in 0..12u32, expected in 0..22u32, len in 1..300usize,
    ) {
        let rng = &mut rng(seed);
        let prime = smooth_prime(rng, bits, twos).unwrap();
        let (q, table) = (prime.get(), LogTable::new(prime, 1 << expected).unwrap());
        prop_assert!(q.ilog2() + 1 == bits && (q - 1).trailing_zeros() >= twos);
        let mut logs: Vec<u64> = (0..len).map(|_| random_below(rng, q - 1)).collect();
        logs.extend([0, 1, q - 2]);
        let mut values: Vec<u64> = logs.iter().map(|&e| table.pow(e)).collect();
        for (&e, &x) in logs.iter().zip(&values) {
            prop_assert_eq!(x, prime.ring().pow(table.generator(), e));
        }
        (values[len / 2], logs[len / 2]) = (0, u64::MAX);
        table.log_slice(&mut values);
        prop_assert_eq!(values, logs);
    }

    #[test]
    fn subgroup_logarithms_know_their_members(seed: u64, order in 1..100_000u64) {
        let rng = &mut rng(seed);
        let prime = random_prime(rng, 50, order).unwrap();
        let table = LogTable::subgroup(prime, order, 100).unwrap();
        prop_assert_eq!(table.log(table.pow(seed)), Some(seed % order));
        let x = random_below(rng, prime.get());
        prop_assert_eq!(table.log(x).is_some(), prime.ring().pow(x, order) == 1);
    }

    #[test]
    fn roots_have_their_order_and_nest(seed: u64, order in 1..2000u64, bits in 30..=64u32) {
        let prime = random_prime(&mut rng(seed), bits, order << 6).unwrap();
        let (ring, root) = (prime.ring(), root_of_unity(prime, order).unwrap());
        prop_assert_eq!((1..=order).find(|&k| ring.pow(root, k) == 1), Some(order));
        let [low, high] = [32, 64].map(|n| root_of_unity(prime, n).unwrap());
        prop_assert_eq!(ring.mul(high, high), low);
        prop_assert!(root_of_unity(prime, prime.get() - 1).is_some());
        prop_assert_eq!(root_of_unity(prime, prime.get()), None);
    }

    #[test]
    fn lifted_roots_match_the_teichmuller_power(seed: u64, lower in 2..5000u64, precision in 1..12u32) {
        let triple = Triple::random(&mut rng(seed), lower, 50).unwrap();
        prop_assert!((lower + 1..2 * lower).contains(&triple.cycle_length().get()));
        let q = BigUint::from(triple.prime().get());
        let naive = BigUint::from(triple.root()).modpow(&q.pow(precision), &q.pow(precision));
        prop_assert_eq!(lift_root(&triple, precision), naive);
    }
}
