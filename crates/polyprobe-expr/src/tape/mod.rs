//! The tape: a circuit's gates as straight-line code for lanes, with no branch and no division.
//!
//! The pilot fixes the pivots and the degrees of the remainders. Each output becomes a numerator
//! and a denominator, so that a batch of points needs one inversion. That quotient is the output
//! as a rational function, and so it is right wherever the denominator is not zero. The other
//! points go to the direct evaluator.

mod determinant;
mod euclid;
mod fraction;
mod machine;
mod schedule;
mod slopes;
mod structured;
mod trace;

use std::sync::Arc;

pub(crate) use machine::Machine;
pub(crate) use schedule::Tape;
pub(crate) use slopes::Pattern;

use crate::circuit::Circuit;
use crate::latest::Latest;
use fraction::Fraction;
use trace::Trace;

/// The tape for a circuit's values, and the means to make those for its slopes.
pub(crate) struct Tapes {
    trace: Trace,
    outputs: Vec<Fraction>,
    values: Arc<Tape>,
    slopes: Latest<Pattern, Option<Arc<Tape>>>,
}

impl Tapes {
    /// Gives `None` if the tape would be too long.
    pub fn new(circuit: &Circuit) -> Option<Self> {
        let (trace, outputs) = fraction::lower(circuit)?;
        let columns: Vec<_> = outputs.iter().map(|f| (vec![f.numerator], f.denominator)).collect();
        let values = Arc::new(Tape::new(&trace, &columns));
        Some(Self { trace, outputs, values, slopes: Latest::new() })
    }

    /// The tape whose inputs are leaves, and which gives each output's value.
    pub fn values(&self) -> &Arc<Tape> {
        &self.values
    }

    /// The tape that gives each output's value and slopes, unless it would be too long. Its input
    /// `leaves + k` is the slope that is entry `k` of the pattern.
    pub fn slopes(&self, leaves: usize, pattern: Pattern) -> Option<Arc<Tape>> {
        if pattern.directions == 0 {
            return Some(self.values.clone());
        }
        self.slopes.get(pattern, |pattern| {
            let mut trace = self.trace.clone();
            let columns = slopes::derive(&mut trace, &self.outputs, leaves, pattern);
            columns.map(|columns| Arc::new(Tape::new(&trace, &columns)))
        })
    }
}
