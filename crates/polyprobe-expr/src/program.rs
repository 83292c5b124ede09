//! A compiled expression.

use crate::BuildError;
use crate::graph::{Graph, Node};

/// One or more expressions, compiled for evaluation modulo any integer.
#[derive(Clone, Debug)]
pub struct Program {
    graph: Graph,
    outputs: Vec<Node>,
}

impl Program {
    pub(crate) fn compile(graph: Graph, outputs: &[Node]) -> Result<Self, BuildError> {
        Ok(Self { graph, outputs: outputs.to_vec() })
    }
}
