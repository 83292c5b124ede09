//! Random sums and programs, against a naive expansion.

use num_bigint::BigInt;
use polyprobe_interp::{BlackBox, Interpolator};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::trial::{Outcome, Trial};
use crate::{expand, parse};

/// A smaller seed is no simpler an input, so nothing is shrunk.
fn config(cases: u32) -> Config {
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(1), None);
    Config { cases, rng_seed, failure_persistence, max_shrink_iters: 0, ..Config::default() }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn every_method_matches_the_naive_expansion(seed: u32) {
        let trial = Trial::new(seed.into(), false);
        match trial.run() {
            Outcome::Right(run) => prop_assert!(run.guarantee().error_bits() >= 64),
            Outcome::DoesNotFit => {}
            Outcome::GaveUp(reason) => panic!("{trial}: {reason}\n{}", trial.text()),
            Outcome::Wrong => panic!("{trial}: wrong\n{}", trial.text()),
        }
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn bounds_hold(seed: u32) {
        let program = parse(&Trial::new(seed.into(), false).outputs[0].text);
        let bounds = program.bounds().unwrap();
        let within = |range: Option<std::ops::RangeInclusive<i64>>, value: BigInt| {
            range.is_none_or(|range| value.try_into().is_ok_and(|value| range.contains(&value)))
        };
        for term in expand(&program).terms() {
            prop_assert!(within(bounds.total_degree(), term.total_degree()));
            for x in 0..program.variables() {
                prop_assert!(within(bounds.exponents(x), term.exponent(x).to_bigint()));
            }
            prop_assert!(bounds.variables_per_term().is_none_or(|most| term.powers().count() <= most));
            prop_assert!(term.total_degree().bits() as f64 <= bounds.log2_degree() + 1.0);
            let height = term.coefficient().numerator().bits() as f64;
            prop_assert!(!bounds.is_laurent() || height <= bounds.log2_height() + 1.0);
        }
    }
}

#[test]
fn the_output_is_the_same_for_any_seed_and_thread_count() {
    let program =
        parse("(1 + x + y + 2*z^2 + 3*t^3 + 5*u^5)^5 * (1 + u + t + 2*z^2 + 3*y^3 + 5*x^5)^4");
    let run = |seed, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let run = pool.install(|| Interpolator::new().seed(seed).run(&program)).unwrap();
        (run.polynomials()[0].to_string(), run.stats().probes())
    };
    let (text, probes) = run(1, 1);
    assert!(run(1, 3) == (text.clone(), probes), "the threads changed the result or the probes");
    assert!(run(2, 2).0 == text, "the seed changed the result");
}
