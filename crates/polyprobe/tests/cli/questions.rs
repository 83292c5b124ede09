//! `info` and `equal`, which answer without expanding.

use crate::common::{Run, run, run_with_input};

fn row(report: &str, label: &str) -> String {
    report.lines().find_map(|line| line.strip_prefix(label)).unwrap().trim().into()
}

fn number(row: &str) -> f64 {
    row.replace(|c: char| !c.is_ascii_digit(), "").parse().unwrap()
}

fn info(text: &str) -> String {
    run(&["info", "-e", text, "--seed", "1"]).output()
}

#[test]
fn info_counts_the_terms_roughly() {
    let report = run(&["info", "benches/workloads/toeplitz-10.txt", "--seed", "1"]).output();
    assert!((0.75..1.25).contains(&(number(&row(&report, "terms")) / 23_797.0)), "{report}");
    assert_eq!([row(&report, "total degree"), row(&report, "homogeneous")], ["10", "yes"]);
}

#[test]
fn info_counts_terms_whose_exponents_agree_modulo_powers_of_two() {
    for text in ["(1 + x^(2^40) + x^(2^50))^100 + x", "(1 + x^(2^100) + y^(2^200))^100"] {
        let report = run(&["info", "-e", text, "--seed", "1", "--json"]).output();
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        assert!((0.75..1.25).contains(&(report["terms"].as_f64().unwrap() / 5151.0)), "{report}");
    }
}

#[test]
fn info_sees_through_cancellation() {
    assert!(row(&info("(x + y)^2 - x^2 - 2x y - y^2"), "zero").starts_with("yes"));
    let report = info("(x + 1/y)^5 - x^5");
    assert_eq!([row(&report, "degrees"), row(&report, "homogeneous")], ["x 0..4, y -5..-1", "no"]);
    assert_eq!(row(&info("7"), "terms"), "about 1");
    run(&["info", "-e", "1/(x + y)"]).assert_fails(1, "fraction");
}

#[test]
fn info_tells_the_size_of_coefficients() {
    for (text, bits) in
        [("(x + y)^1000", 995.0), ("3^500/5^100*x + y", 1025.0), ("(2^900 + x)*y - 2^900*y", 1.0)]
    {
        assert!((number(&row(&info(text), "coefficients")) - bits).abs() < 10.0, "{text}");
    }
}

fn equal(left: &str, right: &str) -> Run {
    run(&["equal", "-e", left, "-e", right])
}

#[test]
fn equal_sides_come_with_a_bound() {
    for (left, right) in [
        ("Det[{{a, b}, {b, a}}]^100000", "(a - b)**100000*(a + b)**100000"),
        ("1/x + 1/(x + 1)", "(2x + 1)/(x^2 + x)"),
        ("f = x; f + y - y", "f = 2x; f/2"),
        ("resultant(x - y, x^2, x) + x", "y^2 + x"),
        ("x; y", "[x, y]"),
    ] {
        assert!(equal(left, right).output().starts_with("equal (chance of error below 2^-"));
    }
}

#[test]
fn unequal_sides_have_status_one() {
    for (left, right, verdict) in [
        ("x", "y", "not equal (certain)\n"),
        ("x^(2^200)", "x^(2^200) + 2^64*6^100", "not equal (certain)\n"),
        ("x; y; z", "x; z; y", "not equal (certain), first in expression 2\n"),
    ] {
        let done = equal(left, right);
        assert_eq!((done.status, &*done.stdout), (Some(1), verdict));
    }
}

#[test]
fn equal_says_which_side_is_wrong() {
    equal("sin(x)", "x").assert_fails(1, "side 1: `sin`");
    equal("x", "x; y").assert_fails(1, "side 2: the results do not pair up");
    equal("[[a, b]]", "[[a], [b]]").assert_fails(1, "rows and columns");
    run(&["equal", "-e", "x"]).assert_fails(2, "two sides");
    run_with_input(&["equal", "-", "-"], b"x").assert_fails(2, "two sides");
}
