//! Boxes written in Rust: good ones, bad ones, and the observer.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::Duration;

use polyprobe::modular::WordRing;
use polyprobe::{
    BlackBox, CustomBox, Error, Formula, Interpolator, Lift, Phase, Polynomial, ProbeError,
    Program, Progress, Ring, Sampler,
};

/// `(x0^3 + x1^5 + x2^7 + 1000)^9`: 220 sparse terms, with coefficients of up to 90 bits.
pub fn power<R: Ring>(ring: &R, x: &[R::Element]) -> R::Element {
    let parts = x.iter().zip([3, 5, 7]).map(|(x, exponent)| ring.pow(x, exponent));
    ring.pow(&parts.fold(ring.word(1000), |sum, part| ring.add(&sum, &part)), 9)
}

pub fn expanded_power() -> Polynomial {
    let binomial =
        |n: u32, k: u32| (0..k).fold(1, |b, i| b * i128::from(n - i) / i128::from(i + 1));
    let pairs = (0..=9).flat_map(|i| (0..=9 - i).map(move |j| (i, j)));
    let triples = pairs.flat_map(|(i, j)| (0..=9 - i - j).map(move |k| (i, j, k)));
    let terms = triples.map(|(i, j, k)| {
        let ways = binomial(9, i) * binomial(9 - i, j) * binomial(9 - i - j, k);
        (ways * 1000i128.pow(9 - i - j - k), [3 * i, 5 * j, 7 * k])
    });
    Polynomial::from_terms(["x0", "x1", "x2"], terms).unwrap()
}

struct Power;

impl Formula for Power {
    fn variables(&self) -> usize {
        3
    }

    fn evaluate<R: Ring>(&self, ring: &R, x: &[R::Element]) -> Result<Vec<R::Element>, ProbeError> {
        Ok(vec![power(ring, x)])
    }
}

/// Each sampler, with several seeds.
fn all_options() -> impl Iterator<Item = Interpolator> {
    let seeds = |&sampler| (0..3).map(move |seed| Interpolator::new().sampler(sampler).seed(seed));
    Sampler::ALL.iter().flat_map(seeds)
}

#[track_caller]
fn assert_recovers_power(blackbox: &dyn BlackBox) {
    for options in all_options() {
        let found = options.interpolate(blackbox).unwrap_or_else(|e| panic!("{options:?}: {e}"));
        assert!(found == expanded_power(), "{options:?}");
    }
}

/// The errors of a box that no run may accept.
fn errors_of(function: impl Fn(WordRing, &[u64]) -> Option<u64> + Send + Sync) -> Vec<Error> {
    let blackbox = CustomBox::from_fn(3, function);
    let options = all_options().map(|options| options.max_probes(1000));
    options.map(|options| options.interpolate(&blackbox).unwrap_err()).collect()
}

fn scramble(words: &[u64]) -> u64 {
    let mix =
        |hash: u64, word: &u64| (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    words.iter().chain(words).fold(1, mix)
}

#[test]
fn a_closure_is_recovered_and_every_probe_is_counted() {
    let calls = AtomicU64::new(0);
    let blackbox = CustomBox::from_fn(3, |ring, x| {
        calls.fetch_add(1, SeqCst);
        Some(power(&ring, x))
    });
    assert_recovers_power(&blackbox);
    calls.store(0, SeqCst);
    let result = Interpolator::new().seed(1).run(&blackbox).unwrap();
    assert_eq!(result.stats().probes(), calls.load(SeqCst));
    assert_eq!(result.stats().sampler(), Sampler::Geometric, "an undeclared cost is high");
}

#[test]
fn a_formula_is_recovered_by_both_lifts() {
    let blackbox = CustomBox::from_formula(Power).with_probe_cost(Duration::from_nanos(30));
    assert_recovers_power(&blackbox);
    let found = Interpolator::new().seed(1).lift(Lift::QAdic).interpolate(&blackbox).unwrap();
    assert!(found == expanded_power());
}

#[test]
fn a_polynomial_is_its_own_box() {
    assert_recovers_power(&expanded_power());
    let program: Program = "(x/3 + 5/y^2 - 2^70*z^(10^30))^4".parse().unwrap();
    let polynomial = polyprobe::interpolate(&program).unwrap();
    assert_eq!(polyprobe::interpolate(&polynomial).unwrap(), polynomial);
}

#[test]
fn a_box_that_takes_only_small_primes_finishes() {
    for bits in [28, 31] {
        let blackbox = CustomBox::from_fn(3, |ring, x| {
            assert!(ring.modulus() < 1 << bits);
            Some(power(&ring, x))
        });
        assert_recovers_power(&blackbox.with_prime_bits(bits));
    }
}

#[test]
fn a_box_that_is_unlucky_at_one_point_in_a_hundred_finishes() {
    let lucky = |x: &[u64]| !scramble(x).is_multiple_of(100);
    assert_recovers_power(&CustomBox::from_fn(3, |ring, x| lucky(x).then(|| power(&ring, x))));
}

#[test]
fn a_box_that_is_unlucky_modulo_some_primes_finishes() {
    let prepare = |ring: WordRing| match scramble(&[ring.modulus()]) % 8 {
        0 => Err(ProbeError::Unlucky),
        _ => Ok(ring),
    };
    assert_recovers_power(&CustomBox::from_stateful_fn(3, 1, prepare, |ring, x, values| {
        values[0] = power(ring, x);
        Ok(())
    }));
}

#[test]
fn a_box_that_is_wrong_at_a_few_points_never_gives_a_wrong_polynomial() {
    let blackbox = CustomBox::from_fn(3, |ring, x| {
        Some(ring.add(power(&ring, x), scramble(x).is_multiple_of(2000).into()))
    });
    let outcomes = all_options().map(|options| options.max_probes(20_000).interpolate(&blackbox));
    outcomes.flatten().for_each(|found| assert!(found == expanded_power()));
}

#[test]
fn a_fraction_is_refused_by_name() {
    for error in errors_of(|ring, x| Some(ring.mul(x[0], ring.inv(ring.add(x[1], 1))?))) {
        assert!(matches!(&error, Error::Fraction { variable, .. } if variable == "x1"), "{error}");
    }
}

#[test]
fn a_function_that_is_no_polynomial_meets_the_limit() {
    for error in errors_of(|ring, x| Some(ring.reduce(scramble(x)))) {
        let refused = matches!(error, Error::TooManyProbes { .. } | Error::NotAPolynomial { .. });
        assert!(refused, "{error}");
    }
}

#[test]
fn a_polynomial_that_changes_with_the_prime_is_refused() {
    for error in errors_of(|ring, x| Some(ring.mul(x[0], ring.reduce(scramble(&[ring.modulus()])))))
    {
        let refused = matches!(error, Error::TooManyProbes { .. } | Error::NotAPolynomial { .. });
        assert!(refused, "{error}");
    }
}

#[test]
fn random_answers_are_refused() {
    let calls = AtomicU64::new(0);
    for error in errors_of(|ring, _| Some(ring.reduce(scramble(&[calls.fetch_add(1, SeqCst)])))) {
        assert!(matches!(error, Error::Inconsistent), "{error}");
    }
}

#[test]
fn unreduced_values_are_refused() {
    for excess in [0, 1 << 62, 3 << 62] {
        for error in errors_of(|ring, _| Some(ring.modulus() + excess)) {
            assert!(matches!(error, Error::Unreduced { .. }), "{error}");
        }
    }
}

#[test]
fn a_box_that_is_always_unlucky_is_refused() {
    for error in errors_of(|_, _| None) {
        assert!(matches!(error, Error::AlwaysUnlucky), "{error}");
    }
}

#[test]
fn a_panic_becomes_an_error() {
    let dies = |ring, x: &[u64]| {
        assert!(!scramble(x).is_multiple_of(30), "out of luck");
        Some(power(&ring, x))
    };
    for error in errors_of(dies) {
        assert!(matches!(&error, Error::Panicked { message, .. } if message == "out of luck"));
    }
}

#[test]
fn an_error_of_the_box_comes_back_whole() {
    let blackbox = CustomBox::from_stateful_fn(1, 1, Ok, |_, _, values| {
        values[0] = "many".parse()?;
        Ok(())
    });
    let Err(Error::Box(error)) = polyprobe::interpolate(&blackbox) else { panic!("no error") };
    assert_eq!(error.downcast_ref(), "many".parse::<u64>().err().as_ref());
}

#[test]
fn outputs_share_their_probes() {
    let probes = |outputs: usize| {
        let blackbox = CustomBox::from_stateful_fn(3, outputs, Ok, |ring, x, values| {
            for (shift, value) in (0..).zip(values) {
                *value = ring.mul(power(ring, x), ring.word(shift + 1));
            }
            Ok(())
        });
        let result = Interpolator::new().seed(1).run(&blackbox).unwrap();
        assert!(result.polynomials().iter().all(|polynomial| polynomial.len() == 220));
        result.stats().probes()
    };
    let (alone, together) = (probes(1), probes(100));
    assert!(10 * together <= 11 * alone, "{together} probes against {alone}");
}

#[test]
fn the_observer_sees_every_phase_and_the_probes_grow() {
    let (phases, latest) = (Arc::new(AtomicU64::new(0)), Arc::new(AtomicU64::new(0)));
    let (seen, most) = (phases.clone(), latest.clone());
    let options = Interpolator::new().seed(1).observer(move |progress: &Progress| {
        seen.fetch_or(1 << progress.phase() as u8, SeqCst);
        most.fetch_max(progress.probes(), SeqCst);
        ControlFlow::Continue(())
    });
    let result = options.run(&CustomBox::from_fn(3, |ring, x| Some(power(&ring, x)))).unwrap();
    assert_eq!(phases.load(SeqCst).count_ones() as usize, Phase::ALL.len());
    assert!((220..=result.stats().probes()).contains(&latest.load(SeqCst)));
}

#[test]
fn cancellation_takes_effect_within_one_batch() {
    const MOST_IN_A_BATCH: u64 = 4096;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for &sampler in Sampler::ALL {
        // Over a million terms, so that a request has many batches.
        let calls = Arc::new(AtomicU64::new(0));
        let blackbox = CustomBox::from_fn(3, |ring, x| {
            calls.fetch_add(1, SeqCst);
            Some(ring.pow(power(&ring, x), 22))
        });
        let so_far = calls.clone();
        let options = Interpolator::new().seed(1).sampler(sampler).observer(move |_: &Progress| {
            if so_far.load(SeqCst) < 50_000 {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        assert!(matches!(pool.install(|| options.run(&blackbox)), Err(Error::Cancelled)));
        assert!(calls.load(SeqCst) < 50_000 + 2 * MOST_IN_A_BATCH);
    }
}
