//! Formulas, determinants and resultants compiled to fast modular black boxes.

mod error;
mod graph;
mod program;
pub mod syntax;

pub use error::BuildError;
pub use graph::{Builder, Node, Sum};
pub use program::Program;
