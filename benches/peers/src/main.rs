//! `polyprobe-peers BOX METHOD` interpolates one box, and prints the terms, probes and seconds as
//! JSON. `cargo xtask bench peers` runs it.
//!
//! polyprobe's figures include its survey, the lift to integers and verification. The peers stop
//! at a result modulo one prime.

mod boxes;

use std::error::Error;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use polycore::modp::mul;
use polycore::sample::Rng;
use polyprobe_interp::{BlackBox, BoxError, Evaluator, Interpolator, Points, Prime, Values};
use zippel_interp::geometric::{Encoding, Orbit, Stream};

/// The largest prime below 2^62.
const PRIME: u64 = (1 << 62) - 57;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, name, method] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: polyprobe-peers BOX polyprobe|zippel|benor|geometric".into());
    };
    let problem = boxes::named(name).ok_or("no such box")?;
    let counted = Counted { problem, probes: AtomicU64::new(0) };
    let (theirs, variables) = (|x: &[u64], p| Some(counted.probe(x, p)), counted.variables());
    let began = Instant::now();
    let terms = match method.as_str() {
        "polyprobe" => Some(Interpolator::new().seed(1).interpolate(&counted)?.len()),
        "zippel" => zippel_interp::interpolate(&theirs, variables, PRIME, 1).map(|f| f.terms.len()),
        "benor" => {
            zippel_interp::benor::interpolate(&theirs, variables, PRIME, 1).map(|f| f.terms.len())
        }
        "geometric" => geometric(&counted),
        _ => return Err("no such method".into()),
    };
    let (seconds, probes) = (began.elapsed().as_secs_f64(), counted.probes.into_inner());
    let terms = terms.ok_or("the method gave up")?;
    println!(r#"{{"terms": {terms}, "probes": {probes}, "seconds": {seconds}}}"#);
    Ok(())
}

/// Drives zippel-interp's pieces for Prony's method, which must be told the degrees.
fn geometric(counted: &Counted) -> Option<usize> {
    let encoding = Encoding::new(&counted.problem.degrees)?;
    let prime = encoding.primes().next()?;
    let orbit = Orbit::new(&encoding, prime, &mut Rng::new(1))?;
    let (mut stream, mut point) = (Stream::default(), orbit.scale().to_vec());
    loop {
        point.iter_mut().zip(orbit.ratios()).for_each(|(x, &ratio)| *x = mul(*x, ratio, prime));
        stream.push(counted.probe(&point, prime), prime);
        if let Some(terms) = stream.recover(&orbit) {
            return Some(terms.len());
        }
    }
}

struct Counted {
    problem: boxes::Problem,
    probes: AtomicU64,
}

impl Counted {
    fn probe(&self, point: &[u64], prime: u64) -> u64 {
        self.probes.fetch_add(1, Relaxed);
        (self.problem.function)(point, prime)
    }
}

impl BlackBox for Counted {
    fn variables(&self) -> usize {
        self.problem.degrees.len()
    }

    fn prepare(&self, prime: Prime) -> Result<Box<dyn Evaluator + '_>, BoxError> {
        Ok(Box::new(Prepared(self, prime.get())))
    }
}

struct Prepared<'a>(&'a Counted, u64);

impl Evaluator for Prepared<'_> {
    fn evaluate(&mut self, points: Points<'_>, values: &mut Values<'_>) -> Result<(), BoxError> {
        for (value, point) in values.output(0).iter_mut().zip(points.iter()) {
            *value = self.0.probe(point, self.1);
        }
        Ok(())
    }
}
