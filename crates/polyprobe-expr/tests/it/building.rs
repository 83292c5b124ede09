//! Programs built with operators, and changes of their variables.

use polyprobe_expr::{BuildError, Expr, Program};
use polyprobe_interp::{BlackBox, Interpolator};

use crate::{expand, parse};

#[test]
fn operators_agree_with_the_parser() {
    let [a, b, x] = ["a", "b", "x"].map(Expr::variable);
    let f = x.pow(2) - &a * &x + 3 / &b;
    let mut total: Expr = [&a, &b].into_iter().sum();
    total *= [&a, &a].into_iter().product::<Expr>();
    total -= -Expr::det([[&a, &b], [&b, &a]]) / 2;
    let built = Program::new([f.resultant(&(&x - &b), &x), f.discriminant(&x), total]).unwrap();
    let parsed = parse(
        "f = x^2 - a*x + 3/b; resultant(f, x - b, x); discriminant(f, x); (a + b)*a^2 + (a^2 - b^2)/2",
    );
    let run = |program| Interpolator::new().run(program).unwrap().into_polynomials();
    assert_eq!(run(&built), run(&parsed));
    assert_eq!(expand(&built.output(1).unwrap()).to_string(), "a^2 - 12*b^(-1)");
    assert!(built.output(3).is_none());
}

#[test]
fn long_chains_and_shared_parts_stay_linear() {
    let x = Expr::variable("x");
    let chain = (0..200_000).fold(Expr::from(0), |sum, k| x.pow(k % 2) - sum);
    let doubled = (0..100).fold(x.clone(), |f, _| &f * &f);
    let expected = format!("x^{} + 100000*x - 100000", 1u128 << 100);
    assert_eq!(expand(&Program::new([chain + doubled]).unwrap()).to_string(), expected);
}

#[test]
fn mistakes_are_named() {
    let x = Expr::variable("x");
    let error = |expr: Expr| Program::new([expr]).unwrap_err();
    assert_eq!(error(Expr::det([[1, 2]])), BuildError::NotSquare);
    assert_eq!(error(1 / (&x - &x)), BuildError::DivisionByZero);
    assert_eq!(error(x.discriminant(&(&x + 1))), BuildError::NotAVariable);
    assert_eq!(error((1 / (&x + 1)).discriminant(&x)), BuildError::NotAPolynomialIn("x".into()));
    assert_eq!(Program::new(Vec::<Expr>::new()).unwrap_err(), BuildError::NoOutputs);
}

#[test]
fn variables_can_be_reordered_and_renamed() {
    let program = parse("(x10 + 2*x2)^2");
    assert_eq!(program.names(), ["x2", "x10"]);
    let reordered = program.clone().with_variables(["z", "x10", "x2"]).unwrap();
    assert_eq!(expand(&reordered).to_string(), "x10^2 + 4*x10*x2 + 4*x2^2");
    let renamed = reordered.rename(|name| name.replace('x', "y")).unwrap();
    assert_eq!(expand(&renamed).names(), ["z", "y10", "y2"]);
    assert_eq!(expand(&renamed).to_string(), "y10^2 + 4*y10*y2 + 4*y2^2");

    let order = |names: &[&str]| program.clone().with_variables(names.to_vec()).unwrap_err();
    assert_eq!(order(&["x2"]), BuildError::MissingVariable("x10".into()));
    assert_eq!(order(&["x2", "x10", "x2"]), BuildError::RepeatedVariable("x2".into()));
    assert_eq!(
        program.rename(|_| "x".into()).unwrap_err(),
        BuildError::RepeatedVariable("x".into())
    );
}
