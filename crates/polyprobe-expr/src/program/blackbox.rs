//! A program as a black box.

use std::time::Duration;

use num_bigint::BigUint;
use polyprobe_interp::{
    BigEvaluator, BlackBox, BoxError, Capabilities, Evaluator, Points, Prime, Progression, Sweep,
    Values,
};
use polyprobe_modular::{BigRing, Dual, Tangent, WordRing};

use super::Program;
use crate::direct::PointEvaluator;

impl BlackBox for Program {
    fn variables(&self) -> usize {
        self.names.len()
    }

    fn names(&self) -> Vec<String> {
        self.names.clone()
    }

    fn outputs(&self) -> usize {
        self.circuit.outputs.len()
    }

    fn capabilities(&self) -> Capabilities {
        let cost = Duration::from_nanos(100);
        Capabilities::new().with_big_moduli(true).with_tangents(true).with_probe_cost(cost)
    }

    fn prepare(&self, prime: Prime) -> Result<Box<dyn Evaluator + '_>, BoxError> {
        let order = Some(prime.get() - 1);
        Ok(Box::new(PointEvaluator::new(&self.circuit, &self.positions, prime.ring(), order)))
    }

    fn prepare_big(&self, modulus: &BigUint) -> Result<Box<dyn BigEvaluator + '_>, BoxError> {
        let ring = BigRing::new(modulus.clone());
        Ok(Box::new(PointEvaluator::new(&self.circuit, &self.positions, ring, None)))
    }

    fn sweep<'a>(
        &'a self,
        progression: &'a Progression,
    ) -> Result<Option<Box<dyn Sweep + 'a>>, BoxError> {
        Ok((!progression.directions().is_empty()).then(|| Box::new(Slopes(self, progression)) as _))
    }
}

impl Evaluator for PointEvaluator<'_, WordRing> {
    fn evaluate(&mut self, points: Points<'_>, values: &mut Values<'_>) -> Result<(), BoxError> {
        for (at, point) in points.iter().enumerate() {
            match self.outputs(point) {
                Some(all) => {
                    all.into_iter().enumerate().for_each(|(k, v)| values.output(k)[at] = v)
                }
                None => values.set_unlucky(at),
            }
        }
        Ok(())
    }
}

struct Slopes<'a>(&'a Program, &'a Progression);

impl Sweep for Slopes<'_> {
    fn evaluate(&self, first: usize, values: &mut Values<'_>) -> Result<(), BoxError> {
        let Self(program, progression) = self;
        let ring = progression.prime().ring();
        let mut evaluator =
            PointEvaluator::new(&program.circuit, &program.positions, Tangent::new(ring), None);
        let mut point = progression.point(first);
        for at in 0..values.len() {
            for (index, direction) in progression.directions().iter().enumerate() {
                let mut duals: Vec<_> =
                    point.iter().map(|&value| Dual { value, slope: 0 }).collect();
                for &(x, weight) in direction {
                    duals[x as usize].slope = ring.mul(point[x as usize], ring.reduce(weight));
                }
                let Some(outputs) = evaluator.outputs(&duals) else {
                    values.set_unlucky(at);
                    break;
                };
                for (output, dual) in outputs.into_iter().enumerate() {
                    values.output(output)[at] = dual.value;
                    values.slopes(output, index)[at] = dual.slope;
                }
            }
            ring.mul_slice(&mut point, progression.ratio());
        }
        Ok(())
    }
}
