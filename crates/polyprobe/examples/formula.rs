//! A box from a formula over any ring: every coefficient of the characteristic polynomial of a
//! matrix of unknowns, by the Faddeev-LeVerrier recurrence. The outputs share their probes.
//!
//! `cargo run --release --example formula`

use std::time::Duration;

use polyprobe::{CustomBox, Error, Formula, Interpolator, Polynomial, ProbeError, Ring};

const N: usize = 5;

struct Characteristic;

impl Formula for Characteristic {
    fn variables(&self) -> usize {
        N * N
    }

    fn outputs(&self) -> usize {
        N
    }

    fn evaluate<R: Ring>(&self, ring: &R, a: &[R::Element]) -> Result<Vec<R::Element>, ProbeError> {
        let (mut coefficients, mut m) = (Vec::new(), a.to_vec());
        for k in 1..=N as i64 {
            let trace = m.iter().step_by(N + 1).fold(ring.zero(), |sum, x| ring.add(&sum, x));
            let c = ring.mul(&trace, &ring.inv(&ring.signed(-k)).ok_or(ProbeError::Unlucky)?);
            m.iter_mut().step_by(N + 1).for_each(|x| *x = ring.add(x, &c));
            let entry = |at| ring.dot((0..N).map(|j| (&a[at / N * N + j], &m[j * N + at % N])));
            m = (0..N * N).map(entry).collect();
            coefficients.push(c);
        }
        Ok(coefficients)
    }
}

fn main() -> Result<(), Error> {
    let blackbox = CustomBox::from_formula(Characteristic)
        .with_names((0..N * N).map(|at| format!("a{}{}", at / N + 1, at % N + 1)))
        .with_probe_cost(Duration::from_micros(1));
    let result = Interpolator::new().run(&blackbox)?;
    let terms: Vec<usize> = result.polynomials().iter().map(Polynomial::len).collect();
    println!("coefficient of t^{}: {}", N - 1, result.polynomials()[0]);
    println!("{terms:?} terms from {} probes", result.stats().probes());

    // The kth coefficient sums the principal minors of size k: C(5, k) k! terms.
    assert_eq!(terms, [5, 20, 60, 120, 120]);
    Ok(())
}

#[test]
fn the_terms_are_those_of_the_principal_minors() {
    main().unwrap();
}
