//! Inputs at the edges, each with and without `opaque`.

use std::sync::Mutex;

use polyprobe_expr::Program;
use polyprobe_interp::{BlackBox, BoxError, Capabilities, Error, Evaluator, Interpolator, Prime};

use crate::{expand, matrix, parse, try_expand};

#[track_caller]
fn check(text: &str, expected: &str) {
    let program = parse(text);
    assert_eq!(expand(&program).to_string(), expected, "{text}");
    assert_eq!(expand(&program.opaque()).to_string(), expected, "{text}, opaque");
}

#[test]
fn next_to_nothing() {
    check("0", "0");
    check("(x + y)^2 - x^2 - 2*x*y - y^2", "0");
    check("-7/3", "-7/3");
    check("det([[1, 2], [3, 4]])", "-2");
    check("5*x^3/y", "5*x^3*y^(-1)");
    check("(x + y)*(x - y) + y^2", "x^2");
}

#[test]
fn singular_matrices_and_vanishing_pivots() {
    check("det([[a, b, c], [d, e, f], [a + d, b + e, c + f]])", "0");
    check(&matrix(9, |i, j| format!("x{i}*y{j} + z{i}")), "0");
    check("det([[(a + b)^2 - a^2 - 2*a*b - b^2, x], [y, z]])", "-x*y");
    let zero = "(x + 1)*(x - 1) - x^2 + 1";
    check(
        &matrix(7, |i, j| if i + j == 6 { "x + y".into() } else { zero.into() }),
        &expand(&parse("-(x + y)^7")).to_string(),
    );
}

#[test]
fn a_skew_matrix_gives_the_square_of_its_pfaffian() {
    let skew = |size| {
        matrix(size, |i, j| {
            format!("({})*a{}{}", (j as i32 - i as i32).signum(), i.min(j), i.max(j))
        })
    };
    check(&format!("{} - (a01*a23 - a02*a13 + a03*a12)^2", skew(4)), "0");
    check(&skew(7), "0");
}

#[test]
fn resultants() {
    check("resultant(x - a, x^3 - b, x)", "a^3 - b");
    check("resultant(x^3 - b, x - a, x)", "-a^3 + b");
    check("resultant(c, x^3 + a, x)", "c^3");
    check("resultant(x^2 + a, 5, x)", "25");
    check("resultant(a, b, x)", "1");
    check("resultant(x - x, x + a, x)", "0");
    check("resultant((x + a)^2 - x^2, x - b, x)", "-a^2 - 2*a*b");
    check("resultant((x - a)*(x + b), (x - a)*(x + c), x)", "0");
    check("resultant((x^2 - a^2)/(x - a), x - b, x)", "-a - b");
    check("resultant(x^1000 - a, x^2 - b, x)", "a^2 - 2*a*b^500 + b^1000");
    check("x*resultant(x - a, x - b, x)", "a*x - b*x");
    check("resultant(resultant(x - y - a, x + y, x), y - b, y)", "-a - 2*b");
}

#[test]
fn discriminants() {
    check("discriminant(a*x^2 + b*x + c, x)", "-4*a*c + b^2");
    check("discriminant(x^3 + p*x + q, x)", "-4*p^3 - 27*q^2");
    check("discriminant(a*x + b, x)", "1");
    check("discriminant((x - a)^2*(x - b), x)", "0");
    check("discriminant(det([[a - x, b], [c, -x]]), x)", "a^2 + 4*b*c");
    check("discriminant(x^2/a + b, x)", "-4*a^(-1)*b");
}

#[test]
fn divisions() {
    check("(x^3 - y^3)/(x - y)", "x^2 + x*y + y^2");
    check("1/(1/x + 1/y)*(x + y)", "x*y");
    check("det([[1/(a + b), 1], [1, a - b]])*(a + b)", "-2*b");
    check("(x + y - y)^(-2)", "x^(-2)");
}

#[test]
fn coefficients_that_small_moduli_kill() {
    check("2^64*(x - y)", "18446744073709551616*x - 18446744073709551616*y");
    check(
        "614889782588491410*(x + 1)^2",
        "614889782588491410*x^2 + 1229779565176982820*x + 614889782588491410",
    );
}

/// Notes the primes that it is prepared for.
struct Spy<'a>(&'a Program, Mutex<Vec<u64>>);

impl BlackBox for Spy<'_> {
    fn variables(&self) -> usize {
        self.0.variables()
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities::new().with_probe_cost(std::time::Duration::from_nanos(50))
    }

    fn prepare(&self, prime: Prime) -> Result<Box<dyn Evaluator + '_>, BoxError> {
        self.1.lock().unwrap().push(prime.get());
        self.0.prepare(prime)
    }
}

#[test]
fn a_coefficient_or_denominator_that_the_first_primes_divide_is_found() {
    let input = |c: &str| parse(&format!("(x0^9 + x1^7 + x2^5 + 1)^4 + {c}*x0^3*x1^2*x2"));
    let run = |program: &Program| {
        let spy = Spy(program, Mutex::default());
        let polynomial = Interpolator::new().seed(1).interpolate(&spy).unwrap();
        let mut primes = spy.1.into_inner().unwrap();
        primes.dedup();
        (polynomial, primes)
    };
    let primes = run(&input("1")).1;
    for &prime in &primes[..3] {
        for (operator, parts) in [("*", (prime, 1)), ("/", (1, prime))] {
            let (polynomial, used) = run(&input(&format!("1{operator}{prime}")));
            assert_eq!(used[0], primes[0], "the seed fixes the first prime");
            let found = polynomial.coefficient([3, 2, 1]);
            assert_eq!((found.numerator(), found.denominator()), (parts.0.into(), parts.1.into()));
            assert_eq!(polynomial.len(), 36);
        }
    }
}

#[test]
fn fractions_are_refused() {
    for text in ["1/(x + y)", "(x^2 + y^2)/(x + y)", "det([[1/(x + 1), y], [y, 1]])"] {
        let program = parse(text);
        for outcome in [try_expand(&program), try_expand(&program.opaque())] {
            assert!(matches!(outcome, Err(Error::Fraction { .. })), "{text}: {outcome:?}");
        }
    }
    for text in ["1/(x - x)", "y/((x + 1)^2 - x^2 - 2*x - 1)", "det([[x, x], [y, y]])^(-1)"] {
        let error = text.parse::<Program>().unwrap_err().to_string();
        assert!(error.contains("division by zero"), "{text}: {error}");
    }
}

#[test]
fn hopeless_powers_are_refused_before_any_probe() {
    let run =
        |text| Interpolator::new().max_memory(1 << 30).max_probes(1).interpolate(&parse(text));
    for text in ["(x + y)^(2^70)", "(x*(y - 1)^100000)^100000*(x + z)", "(1 - x)^1000000"] {
        let error = run(text).unwrap_err();
        assert!(
            matches!(error, Error::TooManyTerms { .. } | Error::TooMuchMemory { .. }),
            "{text}"
        );
    }
    check("(x + y - y)^(2^70)", "x^1180591620717411303424");
    check("(x + y)^(2^70)*(z - z)", "0");
    check("(x + y)^(2^70) - (y + x)^(2^70) + z", "z");
}

#[test]
fn depth_costs_no_stack() {
    let depth = 100_000;
    let text = format!("{}x{}", "((y - y + 1)*".repeat(depth / 2), " + 1)".repeat(depth / 2));
    assert_eq!(expand(&parse(&text)).to_string(), "x + 50000");
}
