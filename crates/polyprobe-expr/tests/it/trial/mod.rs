//! One seeded run, with a random input and a random method, against a naive expansion.
//!
//! `cargo xtask soak` includes this module too.

pub mod draw;
pub mod naive;

use std::fmt;

use polyprobe_expr::Program;
use polyprobe_interp::{Code, Error, Interpolation, Interpolator, Lift, Sampler};

use draw::{Case, Draw};

pub struct Trial {
    pub seed: u64,
    pub outputs: Vec<Case>,
    pub sampler: Option<Sampler>,
    pub code: Option<Code>,
    pub lift: Option<Lift>,
    pub opaque: bool,
}

pub enum Outcome {
    Right(Box<Interpolation>),
    /// A forced code cannot hold the input's exponents, and said so.
    DoesNotFit,
    GaveUp(String),
    Wrong,
}

impl Trial {
    /// With `plain`, there is one output, and its exponents are neither negative nor large.
    pub fn new(seed: u64, plain: bool) -> Self {
        let mut draw = Draw::new(seed, plain);
        let count = if plain { 1 } else { draw.pick(&[1, 1, 1, 1, 1, 1, 2, 3]) };
        let sampler = forced(&mut draw, Sampler::ALL);
        let (code, lift) = (forced(&mut draw, Code::ALL), forced(&mut draw, Lift::ALL));
        if lift == Some(Lift::QAdic) {
            draw.keep_small();
        }
        let outputs = (0..count).map(|_| draw.case()).collect();
        Self { seed, outputs, sampler, code, lift, opaque: draw.below(3) == 0 }
    }

    pub fn text(&self) -> String {
        self.outputs.iter().map(|case| case.text.as_str()).collect::<Vec<_>>().join("; ")
    }

    pub fn run(&self) -> Outcome {
        let program: Program = match self.text().parse() {
            Ok(program) => program,
            Err(error) => return Outcome::GaveUp(error.to_string()),
        };
        // No input here needs nearly as much, so the limits only stop a run that has gone astray.
        let options = Interpolator::new().seed(self.seed).max_probes(1 << 25).max_memory(1 << 29);
        let options = self.sampler.into_iter().fold(options, Interpolator::sampler);
        let options = self.code.into_iter().fold(options, Interpolator::code);
        let options = self.lift.into_iter().fold(options, Interpolator::lift);
        match if self.opaque { options.run(&program.opaque()) } else { options.run(&program) } {
            Ok(run) => {
                let mut pairs = self.outputs.iter().zip(run.polynomials());
                let is_right = pairs.len() == self.outputs.len()
                    && pairs.all(|(case, polynomial)| case.value.equals(polynomial));
                if is_right { Outcome::Right(run.into()) } else { Outcome::Wrong }
            }
            Err(Error::CodeDoesNotFit { .. }) if self.code.is_some() => Outcome::DoesNotFit,
            Err(error) => Outcome::GaveUp(error.to_string()),
        }
    }
}

/// The flags with which the command repeats the trial.
impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--seed {}", self.seed)?;
        self.sampler.iter().try_for_each(|sampler| write!(f, " --sampler {sampler}"))?;
        self.code.iter().try_for_each(|code| write!(f, " --code {code}"))?;
        self.lift.iter().try_for_each(|lift| write!(f, " --lift {lift}"))?;
        f.write_str(if self.opaque { " --opaque" } else { "" })
    }
}

/// Leaves half of all choices to the planner.
fn forced<T: Copy>(draw: &mut Draw, all: &[T]) -> Option<T> {
    (draw.below(2) == 0).then(|| draw.pick(all))
}
