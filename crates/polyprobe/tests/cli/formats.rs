//! What each format writes, and that it is read back.

use polyprobe::format::{Format, Order, Printer};
use polyprobe::syntax::{Document, Shape};
use polyprobe::{BigInt, Interpolator, Polynomial};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{expand, run};

#[test]
fn each_format_has_its_syntax() {
    for (format, written) in [
        ("sympy", "-Rational(3, 2)*Indexed('a', 1, 2)**2*y**(-1) + 7"),
        ("mathematica", "-3/2*a[1,2]^2*y^(-1) + 7"),
        ("maple", "f := -3/2*a[1,2]^2*y^(-1) + 7:"),
        ("maxima", "f: -3/2*a[1,2]^2*y^(-1) + 7$"),
        ("gp", "-3/2*a_1_2^2*y^(-1) + 7"),
        ("singular", "ring r = (0, y), (a(1)(2)), lp;\npoly f = -3/2*a(1)(2)^2*y^(-1) + 7;"),
        ("form", "Symbols [a[1,2]], y;\nLocal F =\n  -3/2*[a[1,2]]^2*y^(-1)\n  + 7;"),
        ("latex", "-\\frac{3}{2} a_{1,2}^{2} y^{-1} + 7"),
    ] {
        assert_eq!(
            expand("7 - 1.5 a[1,2]^2/y", &["--format", format]).output().trim_end(),
            written
        );
    }
}

#[test]
fn a_name_that_would_be_misread_is_escaped_or_refused_before_the_work() {
    assert_eq!(
        expand("I + lambda", &["--format", "sympy"]).output(),
        "Symbol('I') + Symbol('lambda')\n"
    );
    for (format, name) in [
        ("mathematica", "I"),
        ("mathematica", "E"),
        ("mathematica", "a_1"),
        ("maple", "gamma"),
        ("gp", "I"),
        ("singular", "ring"),
        ("maxima", "inf"),
    ] {
        expand(&format!("1/(x + {name})"), &["--format", format])
            .assert_fails(1, &format!("variable `{name}`"));
    }
    expand("x[1]*x_1", &["--format", "gp"]).assert_fails(1, "same spelling");
}

#[test]
fn json_version_1_is_still_read_and_written() {
    let path = "crates/polyprobe/tests/fixtures/version-1.json";
    let plain = "[[340282366920938463463374607431768211456*y^9007199254740992 - 3/2*y^2*x[1,2]^(-1) + 7, 0]]\n";
    assert_eq!(run(&["expand", path]).output(), plain);
    assert_eq!(
        run(&["expand", path, "--format", "json"]).output(),
        include_str!("../fixtures/version-1.json")
    );
}

#[track_caller]
fn assert_read_back(printer: &Printer, polynomials: &[Polynomial]) -> Shape {
    let text = printer.to_string(polynomials).unwrap();
    let document: Document = text.parse().unwrap_or_else(|error| panic!("{text:.300}\n{error}"));
    let read = Interpolator::new().seed(1).run(document.program()).unwrap();
    assert!(read.polynomials() == polynomials, "{text:.300}");
    document.shape()
}

fn readable() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|&format| format != Format::Latex)
}

#[test]
fn long_sums_are_read_back() {
    for len in [64, 65, 4097] {
        let terms = (0..len).map(|i: i32| (i % 7 * 2 - 7, [i / 150, i % 150]));
        let p = [Polynomial::from_terms(["x", "y"], terms).unwrap()];
        assert_eq!(Printer::default().to_string(&p).unwrap(), format!("{}\n", p[0]));
        for format in [Format::Sympy, Format::Gp, Format::Form, Format::Json] {
            assert_read_back(&Printer::new(format).order(Order::Grevlex), &p);
        }
    }
}

#[test]
fn blocks_are_written_in_order() {
    let terms = (0..50_000).map(|i: i64| (i.pow(3) - 1000, [i / 150 - 5, i % 150]));
    let p = [Polynomial::from_terms(["x", "a_rather_long_name"], terms).unwrap()];
    assert!(Printer::default().to_string(&p).unwrap() == format!("{}\n", p[0]));
}

#[test]
fn lists_and_matrices_are_read_back() {
    let entries = [
        [(-1, [1, 0]), (2, [0, 0])],
        [(3, [0, 2]), (-3, [0, 2])],
        [(1, [0, 0]), (-5, [0, 0])],
        [(-1, [1, 1]), (1, [2, 0])],
    ];
    let entries = entries.map(|terms| Polynomial::from_terms(["f", "F"], terms).unwrap());
    for format in readable() {
        for (shape, len) in [
            (Shape::List(1), 1),
            (Shape::List(4), 4),
            (Shape::Matrix(1, 1), 1),
            (Shape::Matrix(1, 4), 4),
            (Shape::Matrix(4, 1), 4),
            (Shape::Matrix(2, 2), 4),
        ] {
            let read = assert_read_back(&Printer::new(format).shape(shape), &entries[..len]);
            let flat =
                format == Format::Form || format == Format::Singular && shape == Shape::List(1);
            assert!(read == shape || flat, "{format}: {shape:?} came back as {read:?}");
        }
    }
}

#[rustfmt::skip]
const NAMES: &[&str] = &[
    "x", "y", "e", "E", "I", "r", "f", "F", "x2", "x2y", "xy", "e1", "a_1", "_t", "alpha", "α",
    "lambda", "det", "matrix", "poly", "Symbol", "Local", "sin", "mod", "quit", "o1", "long_name",
    "b[1]", "c[1,-2]", "Cell[3]", "det[1]",
];

fn number() -> impl Strategy<Value = BigInt> {
    (-9..10i32, prop::sample::select(&[0, 0, 0, 60, 125, 200][..]))
        .prop_map(|(n, shift)| BigInt::from(n) << shift)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn whatever_is_written_is_read_back(
        names in prop::sample::subsequence(NAMES, 0..3),
        terms in prop::collection::vec((number(), 1..4u8, [-1..3i32, -1..140]), 0..4),
    ) {
        let mut builder = Polynomial::builder(names.clone());
        for (numerator, denominator, exponents) in terms {
            builder.fraction(numerator, denominator, exponents.into_iter().enumerate().take(names.len()));
        }
        let p = [builder.build().unwrap()];
        prop_assert_eq!(&p[0].to_string().parse::<Polynomial>().unwrap(), &p[0]);
        for format in readable() {
            let printer = Printer::new(format);
            // GP has no indexed variables, so they come back under their flat names.
            let renamed = format == Format::Gp && names.iter().any(|name| name.contains('['));
            if printer.check(p[0].names()).is_ok() && !renamed {
                assert_read_back(&printer, &p);
            }
        }
    }
}
