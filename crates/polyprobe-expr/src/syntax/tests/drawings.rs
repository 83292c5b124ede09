//! Formulas that are drawn on several lines.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::refusals::assert_refused;
use super::{assert_reads, expand};
use crate::syntax::Document;

const RULE: &str = "     --------------------------------------------------\n";

#[test]
fn fractions_indices_and_exponents_are_read() {
    assert_reads(&[
        ("     x\ny +  -\n     2\n", "y + x/2"),
        ("       2    2\n      x  - y\no15 = -------\n        x*y\n\no15 : frac R\n", "x/y - y/x"),
        ("        4\no57 = ----\n         3\n      x*z\n", "4/(x*z^3)"),
        ("      3a\n        12\no66 = ----\n       15\n      b\n       1,2\n", "3*a_12/b[1,2]^15"),
        ("-1\n--\n x\n", "-1/x"),
        ("               12\n(%o7)   b     x   - y\n         1, 2\n", "b[1,2]*x^12 - y"),
        ("         1\n         - + x\n         y\n(%o2)    -----\n           2\n", "(1/y + x)/2"),
        (
            "(%i1) (x+1)^2;\n                2\n(%o1)    (x + 1)\n(%i2) %o1 - 1;\n",
            "(x + 1)^2; (x + 1)^2; x^2 + 2*x",
        ),
        ("      2\no1 = x\n\n             2       2\no1 : Matrix R  <--- R\n", "x^2"),
    ]);
}

#[test]
fn lines_that_were_broken_for_width_are_joined() {
    let long = "1234567890123456789012345678901234567890";
    assert_reads(&[
        (&format!("o4 = y+{long}\n     12*x+a\n"), &format!("y + {long}12*x + a")),
        (&format!("o4 = y+\n     {long}\n     12*x\n"), &format!("y + {long}12*x")),
        (&format!("      2\no2 = x  + y*\n{RULE}      3\n     z\n"), "x^2 + y*z^3"),
        (&format!("(%o3) (x + {long})\n      (y + 1)\n"), &format!("(x + {long})*(y + 1)")),
        (&format!("(%o3) {long}\\\n    2\n12 x\n"), &format!("{long}12*x^2")),
        ("(%o3) a /95\\\n       1\n35\\\n16\n", "a[1]/953516"),
    ]);
}

#[test]
fn what_has_no_single_reading_is_refused() {
    for text in [
        "z\n-\nx\n",
        "  5\n-x\n",
        &format!("o2 = x*b\n        1\n{RULE}     ,2\n"),
        // The numbers fit the line above as well as the one below.
        "(%o1) 1\n   - x y\n      3\n + 22x z\n",
        " n\nx  + 1\n",
        " -y\nx\n",
        "          2\n         y\n(%o1)   x   + 1\n",
        "[  12]\n[-x  ]\n",
        " 2\nx  + 1\n\ny\n",
        &format!("     12\no2 = --\n      5\n{RULE}     + 3\n     ---\n"),
        &format!("      2\no2 = x  + 12\n{RULE}     34y\n"),
    ] {
        let error = text.parse::<Document>().err();
        assert!(error.is_some_and(|error| error.to_string().contains("drawn")), "{text}");
    }
    assert_refused(&[("y;\n @n\nx  + 1\n", "print it on one line")]);
}

#[test]
fn plain_lines_are_not_taken_for_drawings() {
    assert_reads(&[
        ("x*y\n-\nz*w\n", "x*y - z*w"),
        ("a + b +\n 1\n", "a + b + 1"),
        ("x\n - 5\n", "x - 5"),
        ("y*z\n    - 5\n- (y\n    )", "y*z - 5 - y"),
        ("(z *\n  1\n-x)", "z - x"),
        ("(x\n -5\n)", "x - 5"),
        ("[a + b,\n  1, 2,\n c]", "[a + b, 1, 2, c]"),
        ("R = QQ[x,y]\nf = x\n---------\ng = y\nf*g\n", "x*y"),
    ]);
}

fn gap() -> impl Strategy<Value = String> {
    "| |\n {0,3}"
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_sum_that_is_broken_and_indented_at_will_is_never_misread(
        terms in proptest::collection::vec(("[-+*]", "x|y|[1-9]|12|\\(y\\)|xy", gap(), gap()), 1..5),
    ) {
        let mut text = String::from("(z");
        for (operator, term, before, after) in &terms {
            text.extend([before, operator, after, term].map(String::as_str));
        }
        text.push(')');
        let plain: String = text.split_whitespace().collect();
        if text.parse::<Document>().is_ok() {
            prop_assert_eq!(expand(&text), expand(&plain), "{}", text);
        }
    }

    #[test]
    fn no_arrangement_of_marks_panics(text in "((o1 = |\\(%o1\\))?[ x2é,\\\\+-]{0,7}( {5}-{44})?\n){1,7}") {
        if let Err(error) = text.parse::<Document>() {
            prop_assert!(!error.to_string().is_empty());
        }
    }
}
