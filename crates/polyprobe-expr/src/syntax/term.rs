//! Gathers factors into terms and terms into sums. A monomial reaches the builder flat, as a
//! coefficient and powers, which is what makes a long written-out sum quick to read.

use num_bigint::BigInt;

use super::error::{At, Result};
use super::expression::{Frame, Prefix};
use super::number::decimal;
use super::parser::{Parser, Value};
use crate::Sum;

/// The sum that a frame is reading, and its current term.
pub(super) struct Partial {
    sum: Sum,
    /// Whether `sum` has a term.
    started: bool,
    /// The sum of the terms that are matrices.
    matrices: Option<usize>,
    /// The product of the term's signs and small literals. Never `i64::MIN`.
    pub coefficient: i64,
    /// The term's first long literal, which then needs no node.
    long: Option<BigInt>,
    /// The term's factor that is a matrix.
    matrix: Option<usize>,
    /// Where the term begins.
    pub at: usize,
    /// Where the `/` before the current factor is, or 0 if there is none.
    pub slash: usize,
}

impl Partial {
    pub fn new(at: usize) -> Self {
        let (matrices, matrix, long) = (None, None, None);
        Self {
            sum: Sum::new(),
            started: false,
            matrices,
            coefficient: 1,
            long,
            matrix,
            at,
            slash: 0,
        }
    }
}

impl Parser<'_> {
    /// Reads a number that is no word. A long integer that only multiplies its term goes into the
    /// coefficient, and leaves a 1 behind.
    pub fn literal(&mut self, frame: &mut Frame) -> Result<Value> {
        let (term, token) = (&mut frame.partial, self.lexer.token);
        let leading =
            term.slash == 0 && term.long.is_none() && self.stacks.prefixes.len() == frame.prefixes;
        if leading
            && matches!(self.lexer.text.as_bytes()[token.end..], [b'*', next, ..] if next != b'*')
            && let Some(value) = decimal(self.lexer.word())
        {
            term.long = Some(value.into());
            self.lexer.advance();
            return Ok(Value::Word(1));
        }
        self.number()
    }

    #[inline(always)]
    pub fn end_factor(&mut self, mut value: Value, frame: &mut Frame) -> Result<()> {
        let (mut exponent, term) = (1, &mut frame.partial);
        while self.stacks.prefixes.len() > frame.prefixes {
            let Some((prefix, at)) = self.stacks.prefixes.pop() else { break };
            match (prefix, value) {
                (Prefix::PowerOf(base @ Value::Node(_)), Value::Word(word))
                    if self.limits.exponent_bits >= 64 =>
                {
                    (value, exponent) = (base, word);
                }
                (Prefix::Minus, _) if self.stacks.prefixes.len() == frame.prefixes => {
                    term.coefficient = -term.coefficient;
                }
                _ => {
                    value = self.prefixed(prefix, value, std::mem::replace(&mut exponent, 1), at)?
                }
            }
        }
        let slash = std::mem::take(&mut term.slash);
        match value {
            Value::Node(node) if slash == 0 => self.stacks.factors.push((node, exponent)),
            Value::Word(word) if slash == 0 && fits(term.coefficient, word) => {
                term.coefficient *= word
            }
            Value::Table(table) if slash == 0 => {
                if term.matrix.replace(table).is_some() {
                    return Err(self.matrix_product(self.lexer.consumed));
                }
            }
            _ => {
                let node = self.node(value, slash)?;
                self.stacks.factors.push((node, if slash == 0 { exponent } else { -exponent }));
            }
        }
        Ok(())
    }

    /// Applies a prefix to a power that could not stay flat.
    fn prefixed(
        &mut self,
        prefix: Prefix,
        mut value: Value,
        exponent: i64,
        at: usize,
    ) -> Result<Value> {
        if exponent != 1 {
            value = self.power(value, Value::Word(exponent), at)?;
        }
        match prefix {
            Prefix::Minus => self.negate(value, at),
            Prefix::PowerOf(base) => self.power(base, value, at),
            Prefix::Apply(function) => self.apply(function, &[value], at),
        }
    }

    /// Adds the factors gathered so far to the frame's sum.
    pub fn end_term(&mut self, frame: &mut Frame) -> Result<()> {
        let (term, factors) = (&mut frame.partial, &self.stacks.factors[frame.factors..]);
        let coefficient = match (term.long.take(), std::mem::replace(&mut term.coefficient, 1)) {
            (None, word) => word.into(),
            (Some(long), 1) => long,
            (Some(long), -1) => -long,
            (Some(long), word) => long * word,
        };
        if let Some(matrix) = term.matrix.take() {
            let mut scale = Sum::new();
            self.builder.push_term(&mut scale, coefficient, factors).at(term.at)?;
            let scale = self.builder.close_sum(scale).at(term.at)?;
            term.matrices = Some(self.add_scaled(term.matrices, scale, matrix, term.at)?);
        } else {
            self.builder.push_term(&mut term.sum, coefficient, factors).at(term.at)?;
            term.started = true;
        }
        self.stacks.factors.truncate(frame.factors);
        Ok(())
    }

    /// Ends the last term, and returns the sum. A lone operand comes back as it is.
    pub fn end_sum(&mut self, frame: &mut Frame) -> Result<Value> {
        let Partial { started, matrices, coefficient, matrix, at, .. } = frame.partial;
        let lone = match (coefficient, &self.stacks.factors[frame.factors..], matrix) {
            _ if started || matrices.is_some() || frame.partial.long.is_some() => None,
            (_, [], None) => Some(Value::Word(coefficient)),
            (1, &[(node, 1)], None) => Some(Value::Node(node)),
            (1, [], Some(table)) => Some(Value::Table(table)),
            _ => None,
        };
        match lone {
            Some(_) => self.stacks.factors.truncate(frame.factors),
            None => self.end_term(frame)?,
        }
        let done = std::mem::replace(&mut frame.partial, Partial::new(self.lexer.token.start));
        match (lone, done.matrices) {
            (Some(value), _) => Ok(value),
            (None, Some(_)) if done.started => Err(self.matrix_plus_scalar(at)),
            (None, Some(table)) => Ok(Value::Table(table)),
            (None, None) => self.builder.close_sum(done.sum).map(Value::Node).at(at),
        }
    }
}

#[inline(always)]
fn fits(a: i64, b: i64) -> bool {
    a.checked_mul(b).is_some_and(|product| product != i64::MIN)
}
