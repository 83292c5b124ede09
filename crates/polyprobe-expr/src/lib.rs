#![doc = include_str!("../README.md")]

mod bounds;
mod circuit;
mod direct;
mod error;
mod expr;
pub mod format;
mod graph;
mod latest;
mod pilot;
mod program;
mod sweep;
pub mod syntax;
mod tape;
#[cfg(test)]
mod testing;

pub use error::BuildError;
pub use expr::Expr;
use graph::{Builder, Node, Sum};
pub use program::{Opaque, Program};
