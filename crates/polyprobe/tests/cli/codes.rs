//! Many variables, and the exponent codes.

use std::collections::BTreeMap;

use polyprobe::modular::WordRing;
use polyprobe::{Code, CustomBox, Interpolator};

use crate::common::{Run, expand, run};

/// A sum of monomials, each a map from a variable's number to its exponent.
type Sum = BTreeMap<BTreeMap<u32, i64>, i64>;

fn workload(name: &str, flags: &[&str]) -> Run {
    let path = format!("benches/workloads/{name}.txt");
    run(&[&["expand", &path, "--stats", "--seed", "1"], flags].concat())
}

fn figure(run: &Run, name: &str) -> f64 {
    run.stats()[name].as_f64().unwrap()
}

/// Expands `text`, checks the result against `expected`, and gives the run.
#[track_caller]
fn solve(text: &str, expected: &Sum, flags: &[&str]) -> Run {
    let run = expand(text, &[&["--stats", "--seed", "1"], flags].concat());
    assert_eq!(figure(&run, "terms"), expected.len() as f64, "{flags:?}");
    assert!(read(&run.stdout) == *expected, "wrong with {flags:?}");
    run
}

fn write(sum: &Sum) -> String {
    let term = |(powers, coefficient): (&BTreeMap<u32, i64>, &i64)| {
        powers.iter().fold(coefficient.to_string(), |text, (v, e)| text + &format!("*x{v}^({e})"))
    };
    format!("({})", sum.iter().map(term).collect::<Vec<_>>().join(" + "))
}

/// Reads a printed sum whose coefficients are all positive.
fn read(text: &str) -> Sum {
    let term = |text: &str| {
        let (mut powers, mut coefficient) = (BTreeMap::new(), 1);
        for factor in text.split('*') {
            let (base, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
            let exponent = exponent.trim_matches(['(', ')']).parse().unwrap();
            match base.strip_prefix('x') {
                Some(variable) => _ = powers.insert(variable.parse().unwrap(), exponent),
                None => coefficient = base.parse().unwrap(),
            }
        }
        (powers, coefficient)
    };
    text.trim().split(" + ").map(term).collect()
}

/// The text and the value of a product of two sums of `len` powers each, in `2 * len` variables.
fn pairs(len: u32, exponent: impl Fn(u32) -> i64) -> (String, Sum) {
    let coefficient = |v: u32| i64::from(v % 7 + 1);
    let side = |first: u32| -> Sum {
        (first..first + len).map(|v| ([(v, exponent(v))].into(), coefficient(v))).collect()
    };
    let product =
        |(a, b)| ([(a, exponent(a)), (b, exponent(b))].into(), coefficient(a) * coefficient(b));
    let all = (0..len).flat_map(|a| (len..2 * len).map(move |b| (a, b)));
    (format!("{}*{}", write(&side(0)), write(&side(len))), all.map(product).collect())
}

fn small(variable: u32) -> i64 {
    i64::from(variable % 5 + 1)
}

#[test]
fn forced_codes_run_and_agree() {
    for (name, terms, codes) in [
        ("wide-1000", 10_648, &["mystery", "multilevel"][..]),
        ("generic-7", 5040, &["bt", "kronecker"]),
        ("kirchhoff-7", 16_807, &["bt", "kronecker"]),
    ] {
        let default = workload(name, &[]);
        assert_eq!(default.stats()["terms"], terms);
        assert!(workload(name, &["--opaque"]).output() == default.stdout, "{name}, opaque");
        for code in codes {
            let forced = workload(name, &["--code", code]);
            assert_eq!(forced.stats()["code"], *code, "{name}");
            assert!(forced.stdout == default.stdout, "{name} by {code}");
        }
    }
}

#[test]
fn every_code_serves_both_samplers_and_negative_exponents() {
    let (text, expected) = pairs(8, |v| if v % 4 == 0 { -2 } else { small(v) });
    for code in ["kronecker", "bt", "mystery", "multilevel"] {
        for sampler in ["cyclic", "geometric"] {
            for opaque in [&[][..], &["--opaque"]] {
                let flags = [&["--code", code, "--sampler", sampler], opaque].concat();
                if (code, sampler) == ("bt", "geometric") {
                    // These products take several words, which only the cyclic sampler reads.
                    expand(&text, &flags).assert_fails(1, "fit one word");
                    continue;
                }
                let stats = solve(&text, &expected, &flags).stats();
                assert!(stats["code"] == code && stats["sampler"] == sampler, "{flags:?}: {stats}");
            }
        }
    }
}

#[test]
fn one_wide_term_does_not_widen_the_others() {
    let (text, mut expected) = pairs(70, small);
    let mut wide = |present: u32| {
        let powers = |first| (first..first + present).map(|v| (v, small(v))).collect();
        let terms: Sum = (0..500).step_by(present as usize).map(|v| (powers(v), 3)).collect();
        expected.retain(|powers, _| powers.len() == 2);
        expected.extend(terms.clone());
        (format!("{text} + {}", write(&terms)), expected.clone())
    };
    let (narrow, mixed) = (wide(1), wide(500));
    for flags in [&[][..], &["--opaque"]] {
        let [narrow, mixed] = [&narrow, &mixed].map(|(text, sum)| solve(text, sum, flags));
        let (narrow, mixed) = (figure(&narrow, "probes"), figure(&mixed, "probes"));
        assert!(mixed < 3.0 * narrow, "{mixed} probes against {narrow} with {flags:?}");
    }
}

#[test]
fn absent_variables_cost_few_probes() {
    let (text, expected) = pairs(30, small);
    for flags in [&[][..], &["--opaque"]] {
        let [few, many] = [1000, 10_000].map(|count| {
            let names: Vec<_> = (0..count).map(|v| format!("x{v}")).collect();
            let names = names.join(",");
            figure(&solve(&text, &expected, &[&["--vars", &names], flags].concat()), "probes")
        });
        assert!(many <= 2.0 * few, "{many} probes against {few} with {flags:?}");
    }
}

#[test]
fn a_box_of_small_primes_may_have_many_variables() {
    for negative in [false, true] {
        let exponent = |v| if negative && v % 9 == 0 { -1 } else { small(v) };
        let sum = |ring: WordRing, point: &[u64], first: u32| {
            (first..first + 20).try_fold(0, |sum, v| {
                let x = point[v as usize];
                let power =
                    if exponent(v) < 0 { ring.inv(x)? } else { ring.pow(x, small(v) as u64) };
                Some(ring.mul_add(power, (v % 7 + 1).into(), sum))
            })
        };
        let product =
            |ring: WordRing, x: &[u64]| Some(ring.mul(sum(ring, x, 0)?, sum(ring, x, 20)?));
        let blackbox = CustomBox::from_fn(2000, product)
            .with_names((0..2000).map(|v| format!("x{v}")))
            .with_prime_bits(31);
        let run = Interpolator::new().seed(1).run(&blackbox).unwrap();
        assert!(read(&run.polynomials()[0].to_string()) == pairs(20, exponent).1);
        assert_eq!(run.stats().code(), Code::Mystery);
    }
}

#[test]
fn a_code_that_cannot_fit_says_why() {
    expand("(x + y^100000)^2", &["--code", "bt"]).assert_fails(1, "degree is so high");
    expand("(x + y^(2^80))^2", &["--code", "mystery"]).assert_fails(1, "too large");
}
