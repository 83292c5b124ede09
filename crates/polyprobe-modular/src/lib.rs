#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

#[cfg(feature = "num-bigint")]
mod big;
mod lanes;
#[cfg(feature = "num-bigint")]
mod lehmer;
mod montgomery;
mod residue;
mod ring;
mod slices;
mod tangent;
mod word;

#[cfg(feature = "num-bigint")]
pub use big::BigRing;
pub use lanes::{Backend, Kernel, LANES, Lanes, Outlined, SHORT_DOT};
pub use montgomery::{Montgomery, MontgomeryResidue};
pub use residue::{Modular, Operand, Residue};
pub use ring::{Ring, batch_invert};
pub use tangent::{Dual, Tangent};
pub use word::{Multiplier, WordRing};
