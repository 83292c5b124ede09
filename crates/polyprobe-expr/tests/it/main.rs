//! Programs, from their text or their operators to their expansions.

mod building;
mod edges;
mod published;
mod random;
mod trial;

use polyprobe_expr::Program;
use polyprobe_interp::{BlackBox, Error, Interpolator, Polynomial};

fn parse(text: &str) -> Program {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn try_expand(blackbox: &dyn BlackBox) -> Result<Polynomial, Error> {
    Interpolator::new().seed(1).interpolate(blackbox)
}

fn expand(blackbox: &dyn BlackBox) -> Polynomial {
    try_expand(blackbox).unwrap_or_else(|error| panic!("{error}"))
}

fn matrix(size: usize, entry: impl Fn(usize, usize) -> String) -> String {
    let row = |i| (0..size).map(|j| entry(i, j)).collect::<Vec<_>>().join(", ");
    format!("det([[{}]])", (0..size).map(row).collect::<Vec<_>>().join("], ["))
}
