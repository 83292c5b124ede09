//! The expression graph: what the user wrote, with equal subexpressions shared.

mod builder;
mod hash;
mod rational;
mod terms;

use num_bigint::BigInt;

pub(crate) use builder::{Builder, Sum};
pub(crate) use hash::{QuickHasher, QuickMap};
pub(crate) use rational::Rational;
pub(crate) use terms::{Powers, Terms};

/// An expression in a [`Builder`]. It means nothing to any other builder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node(u32);

impl Node {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Constant(Rational),
    Variable(u32),
    Terms(Box<Terms>),
    Sum(Box<[Node]>),
    Product(Box<[Node]>),
    /// The exponent is neither 0 nor 1.
    Power(Node, BigInt),
    /// The size, and the entries by rows.
    Det(usize, Box<[Node]>),
    /// The two arguments, and the eliminated variable.
    Resultant([Node; 2], u32),
    Discriminant(Node, u32),
}

impl Op {
    pub fn operands(&self) -> &[Node] {
        match self {
            Self::Constant(_) | Self::Variable(_) | Self::Terms(_) => &[],
            Self::Sum(nodes) | Self::Product(nodes) | Self::Det(_, nodes) => nodes,
            Self::Power(node, _) | Self::Discriminant(node, _) => std::slice::from_ref(node),
            Self::Resultant(nodes, _) => nodes,
        }
    }
}

/// Operands come before their users, so every pass is a loop and none recurses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub ops: Vec<Op>,
    pub names: Vec<String>,
    pub powers: Powers,
}

impl Graph {
    pub fn op(&self, node: Node) -> &Op {
        &self.ops[node.index()]
    }
}
