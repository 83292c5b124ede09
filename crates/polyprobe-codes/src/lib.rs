#![doc = include_str!("../README.md")]

mod big_multilevel;
mod bt;
mod code;
mod family;
mod game;
mod kronecker;
mod packed;
mod subsets;

pub use big_multilevel::BigMultilevel;
pub use bt::BenOrTiwari;
pub use code::{CodeError, WordCode};
pub use game::{MysteryGame, Sets};
pub use kronecker::Kronecker;
pub use packed::{Multilevel, Mystery};
pub use subsets::SubsetCode;
