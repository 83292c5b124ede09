//! Expand polynomials exactly by sparse interpolation, in time near the size of the answer.

pub use num_bigint::{BigInt, BigUint};
pub use polyprobe_expr::*;
pub use polyprobe_interp::*;
pub use polyprobe_modular::{self as modular, Ring};
