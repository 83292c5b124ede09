//! Exponents and coefficients beyond a word, on both lifts, and the theorem's entry point.

use std::collections::BTreeMap;

use polyprobe::theorem::{self, ModularBox};
use polyprobe::{BigInt, BigUint, Error, Interpolator, Lift, Polynomial, Program};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::common::{expand, run};

const MODES: [&[&str]; 3] = [&[], &["--opaque"], &["--lift", "q-adic"]];

#[track_caller]
fn assert_expands(text: &str, expected: &str, modes: &[&[&str]]) {
    for flags in modes {
        assert_eq!(expand(text, flags).output().trim_end(), expected, "with {flags:?}");
    }
}

#[test]
fn exponents_that_agree_modulo_a_word_stay_apart() {
    assert_expands("x^(2^64) - x", "x^18446744073709551616 - x", &MODES);
    assert_expands("x^(2^64 + 1) - x", "x^18446744073709551617 - x", &MODES);
    let square = "x^36893488147419103232 - 2*x^18446744073709551616*y + y^2";
    assert_expands("(x^(2^64) - y)^2", square, &MODES);
    assert_expands(
        "(x^(2^64) - y)^2",
        square,
        &[&["--code", "kronecker"], &["--code", "multilevel"]],
    );
    expand("x^(2^64) - y", &["--code", "mystery"]).assert_fails(1, "does not fit");
}

#[test]
fn exponents_that_agree_modulo_many_primes_stay_apart() {
    let primes = (2..600u32).filter(|&n| (2..n).all(|d| n % d != 0));
    let product: BigUint = primes.map(BigUint::from).product();
    let text = format!("x^{product} - 1");
    assert_expands(&text, &text, &MODES);
}

#[test]
fn an_exponent_that_the_survey_takes_for_zero_comes_back() {
    let factorial: BigUint = (1..=3000u32).map(BigUint::from).product();
    let text = format!("x^{factorial} - 1");
    assert_expands(&text, &text, &[&["--opaque", "--seed", "3"]]);
}

#[test]
fn huge_exponents_may_be_negative() {
    let expected =
        "x^(-1267650600228229401496703205375)*y - 1/3*x^(-1267650600228229401496703205376)";
    assert_expands("(x*y - 1/3) / x^(2^100)", expected, &MODES);
}

#[test]
fn an_exact_quotient_may_have_huge_exponents() {
    assert_expands("(x^(2^71) - y^2) / (x^(2^70) - y)", "x^1180591620717411303424 + y", &MODES);
}

#[test]
fn large_unrelated_denominators_come_back() {
    let fraction = |k: usize| {
        let denominator = BigUint::from([3u8, 5, 7, 11, 13][k % 5]).pow(40 * k as u32 + 1);
        format!("{}/{denominator}", BigUint::from(1u8) << (37 * k))
    };
    for shift in [1, 70] {
        let term = |k: usize| format!("{}*x^{}", fraction(k), BigUint::from(k + 1) << shift);
        let text = (0..12).rev().map(term).collect::<Vec<_>>().join(" + ");
        assert_expands(&text, &text, &MODES);
    }
}

#[test]
fn matrix_functions_work_modulo_prime_powers() {
    for text in [
        "det([[a, b, c], [b, a, b], [c, b, 2^90*a]])",
        "resultant(a*x^2 + b*x + 3^50, c*x^2 - x + a, x)",
        "discriminant((a - 1)*x^3 + b*x + c/7, x)",
    ] {
        let run = expand(text, &["--lift", "q-adic", "--stats"]);
        assert_eq!(run.stats()["lift"], "q-adic");
        assert_eq!(run.output(), expand(text, &[]).output());
    }
}

#[test]
fn the_q_adic_lift_follows_any_sampler_and_code() {
    let text = "(x + 2^70*y - z/3)^4";
    let expected = expand(text, &[]).output();
    for sampler in ["cyclic", "geometric"] {
        for code in ["kronecker", "bt", "mystery", "multilevel"] {
            let flags = ["--lift", "q-adic", "--sampler", sampler, "--code", code, "--stats"];
            let run = expand(text, &flags);
            assert_eq!(run.stats()["lift"], "q-adic");
            assert_eq!(run.output(), expected);
        }
    }
}

#[test]
fn one_long_coefficient_does_not_multiply_the_probes() {
    let probes = |run: crate::common::Run| run.stats()["probes"].as_u64().unwrap();
    let path = "benches/workloads/unbalanced.txt";
    let whole = std::fs::read_to_string(crate::common::root().join(path)).unwrap();
    let (short, long) = whole.rsplit_once("\n+").unwrap();
    let flags = ["--stats", "--seed", "1"];
    let apart = probes(expand(short, &flags)) + probes(expand(long, &flags));
    assert!(probes(run(&[&["expand", path], &flags[..]].concat())) <= 2 * apart);
}

#[test]
fn a_bound_that_is_too_small_is_an_error() {
    let program: Program = "(x^(2^90) + 3^100*y + z)^3".parse().unwrap();
    let expected = polyprobe::interpolate(&program).unwrap();
    let size = theorem::bit_size(&expected);
    for bound in [0, 1, 9, size / 10, size - 1] {
        let outcome = theorem::interpolate(&program, bound);
        assert!(matches!(outcome, Err(Error::SizeBoundTooSmall { .. })), "{bound}: {outcome:?}");
    }
    for bound in [size, u64::MAX] {
        assert_eq!(theorem::interpolate(&program, bound).unwrap(), expected);
    }
}

#[test]
fn a_small_bound_ends_the_run_early() {
    let exponent = BigUint::from(1u8) << 80;
    let many_terms = ModularBox::new(1, |x, m| (&x[0] + 1u8).modpow(&exponent, m));
    let long_coefficient = ModularBox::new(1, |_, m| BigUint::from(3u8).modpow(&exponent, m));
    for outcome in
        [theorem::interpolate(&many_terms, 500), theorem::interpolate(&long_coefficient, 500)]
    {
        assert!(matches!(outcome, Err(Error::SizeBoundTooSmall { .. })), "{outcome:?}");
    }
}

type Sum = Vec<(BigInt, [BigInt; 3])>;

fn sum() -> impl Strategy<Value = Sum> {
    let long = |most: u32| (-5..6, 0..most).prop_map(|(k, power)| BigInt::from(3).pow(power) * k);
    let exponent = || prop_oneof![8 => (-2..4).prop_map(BigInt::from), 1 => long(70)];
    prop::collection::vec((long(150), [exponent(), exponent(), exponent()]), 1..6)
}

fn written(sum: &Sum) -> String {
    let term = |(c, [x, y, z]): &(BigInt, [BigInt; 3])| format!("({c})*x^({x})*y^({y})*z^({z})");
    sum.iter().map(term).collect::<Vec<_>>().join(" + ")
}

proptest! {
    #![proptest_config(Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn both_lifts_match_a_naive_product(a in sum(), b in sum(), seed: u64) {
        let mut product = BTreeMap::<[BigInt; 3], BigInt>::new();
        for ((c, e), (d, f)) in a.iter().flat_map(|left| b.iter().map(move |right| (left, right))) {
            *product.entry(std::array::from_fn(|i| &e[i] + &f[i])).or_default() += c * d;
        }
        let terms = product.into_iter().map(|(exponents, coefficient)| (coefficient, exponents));
        let expected = Polynomial::from_terms(["x", "y", "z"], terms).unwrap();
        let program: Program = format!("({}) * ({})", written(&a), written(&b)).parse().unwrap();
        for &lift in Lift::ALL {
            let options = Interpolator::new().seed(seed).lift(lift);
            prop_assert_eq!(&options.interpolate(&program).unwrap(), &expected);
        }
    }
}
