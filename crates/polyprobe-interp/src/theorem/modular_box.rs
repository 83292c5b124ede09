//! The paper's black box: values modulo any integer, and nothing else (section 2.2).

use std::fmt;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use polyprobe_numtheory::Prime;

use crate::{BigEvaluator, BlackBox, BoxError, Capabilities, Evaluator, Points, Values};

/// A [`BlackBox`] made from a function of a point and a modulus.
pub struct ModularBox<F> {
    variables: usize,
    function: F,
}

impl<F: Fn(&[BigUint], &BigUint) -> BigUint + Sync> ModularBox<F> {
    /// Wraps a function that returns the polynomial's value at a point, modulo the modulus. The
    /// value need not be reduced.
    pub fn new(variables: usize, function: F) -> Self {
        Self { variables, function }
    }
}

impl<F: Fn(&[BigUint], &BigUint) -> BigUint + Sync> BlackBox for ModularBox<F> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities::new().with_big_moduli(true)
    }

    fn prepare(&self, prime: Prime) -> Result<Box<dyn Evaluator + '_>, BoxError> {
        Ok(Box::new(Prepared { function: &self.function, modulus: prime.get().into() }))
    }

    fn prepare_big(&self, modulus: &BigUint) -> Result<Box<dyn BigEvaluator + '_>, BoxError> {
        Ok(Box::new(Prepared { function: &self.function, modulus: modulus.clone() }))
    }
}

impl<F> fmt::Debug for ModularBox<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("ModularBox"))
            .field("variables", &self.variables)
            .finish_non_exhaustive()
    }
}

struct Prepared<'a> {
    function: &'a (dyn Fn(&[BigUint], &BigUint) -> BigUint + Sync),
    modulus: BigUint,
}

impl Prepared<'_> {
    fn at(&self, point: &[BigUint]) -> BigUint {
        (self.function)(point, &self.modulus) % &self.modulus
    }
}

impl Evaluator for Prepared<'_> {
    fn evaluate(&mut self, points: Points<'_>, values: &mut Values<'_>) -> Result<(), BoxError> {
        for (point, value) in points.iter().zip(values.output(0)) {
            let point: Vec<BigUint> = point.iter().map(|&x| x.into()).collect();
            *value = self.at(&point).to_u64().expect("the modulus is a word");
        }
        Ok(())
    }
}

impl BigEvaluator for Prepared<'_> {
    fn evaluate(&mut self, point: &[BigUint]) -> Result<Option<Vec<BigUint>>, BoxError> {
        Ok(Some(vec![self.at(point)]))
    }
}
