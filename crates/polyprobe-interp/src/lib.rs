#![doc = include_str!("../README.md")]

mod blackbox;
mod boxes;
mod bulk;
mod checkpoint;
#[cfg(feature = "mpi")]
mod cluster;
mod context;
mod cyclic;
mod error;
mod estimate;
mod found;
mod geometric;
mod interpolator;
mod lift;
mod method;
mod monitor;
mod observer;
mod pipeline;
mod plan;
mod polynomial;
mod probe;
mod rounds;
mod scattered;
mod sort;
mod stats;
mod support;
mod survey;
#[cfg(test)]
mod testing;
pub mod theorem;
mod throw;
mod verify;
mod words;

pub use blackbox::{
    BigEvaluator, BlackBox, Bounds, BoxError, Capabilities, Cycle, Evaluator, Points, Progression,
    Sweep, Values,
};
#[cfg(fuzzing)]
pub use boxes::command::protocol::read_transcript;
pub use boxes::{CommandError, CustomBox, Formula, ProbeError};
pub use checkpoint::CheckpointError;
#[cfg(feature = "mpi")]
pub use cluster::Cluster;
pub use error::Error;
pub use estimate::Estimate;
pub use interpolator::{Interpolation, Interpolator, interpolate};
pub use method::{Code, Lift, Readout, Sampler};
pub use observer::{Observer, Phase, Progress};
pub use polynomial::{Coefficient, Exponent, Polynomial, PolynomialBuilder, Term, TermIter};
pub use polyprobe_numtheory::Prime;
pub use stats::{Guarantee, Stats};
pub use support::Powers;
