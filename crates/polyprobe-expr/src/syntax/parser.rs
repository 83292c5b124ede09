//! The parser's state, and the values that expressions yield.

use num_bigint::BigInt;
use num_traits::One;

use super::error::{At, Fault, Result, quote, refuse};
use super::expression::Stacks;
use super::lexer::{Kind, Lexer};
use super::limits::Limits;
use super::matrix::Table;
use super::names::Names;
use crate::{Builder, Node};

/// More warnings than this would bury the first ones, and each costs a pass to locate.
const MAX_WARNINGS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    /// A small integer, never `i64::MIN`. Most are exponents or indices, and never need a node.
    Word(i64),
    Node(Node),
    /// A list or a matrix, by its index in [`Parser::tables`].
    Table(usize),
}

/// Builds the graph as it reads, so there is no syntax tree to walk or to drop.
pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub limits: &'a Limits,
    pub builder: Builder,
    pub names: Names,
    pub stacks: Stacks,
    pub tables: Vec<Table>,
    /// The entries of all tables so far.
    pub entries: usize,
    pub warnings: Vec<Fault>,
    /// The first number like `2e-3`, which is also 2e minus 3 if `e` is a variable.
    pub scientific: Option<(usize, &'a str)>,
    /// Whether a product has been written without its `*`.
    pub implicit: bool,
}

impl<'a> Parser<'a> {
    pub fn new(lexer: Lexer<'a>, limits: &'a Limits, builder: Builder) -> Self {
        Self {
            lexer,
            limits,
            builder,
            names: Names::default(),
            stacks: Stacks::default(),
            tables: Vec::new(),
            entries: 0,
            warnings: Vec::new(),
            scientific: None,
            implicit: false,
        }
    }

    pub fn warn(&mut self, offset: usize, message: impl ToString) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(Fault::new(offset, message));
        }
    }

    /// The node of a value that must not be a list.
    #[inline]
    pub fn node(&mut self, value: Value, at: usize) -> Result<Node> {
        match value {
            Value::Node(node) => Ok(node),
            Value::Word(word) => Ok(self.builder.integer(word.into())),
            Value::Table(_) => refuse!(
                at,
                "a list or matrix stands where one expression is needed; \
                 group with ( ), or write det(...) for a determinant"
            ),
        }
    }

    pub fn nodes(&mut self, values: &[Value], at: usize) -> Result<Vec<Node>> {
        values.iter().map(|&value| self.node(value, at)).collect()
    }

    pub fn negate(&mut self, value: Value, at: usize) -> Result<Value> {
        match value {
            Value::Word(word) => Ok(Value::Word(-word)),
            Value::Node(node) => self.builder.neg(node).map(Value::Node).at(at),
            Value::Table(table) => {
                let minus_one = self.node(Value::Word(-1), at)?;
                self.add_scaled(None, minus_one, table, at).map(Value::Table)
            }
        }
    }

    #[inline]
    pub fn power(&mut self, base: Value, exponent: Value, at: usize) -> Result<Value> {
        let exponent = match exponent {
            Value::Word(word) => word.into(),
            // LaTeX's x^{2} is a list of one.
            Value::Table(table) if self.tables[table].entries.len() == 1 => {
                self.exponent(self.tables[table].entries[0], at)?
            }
            _ => self.node(exponent, at).and_then(|node| self.exponent(node, at))?,
        };
        let (bits, limit) = (exponent.bits(), self.limits.exponent_bits);
        if bits > limit {
            refuse!(
                at,
                "this exponent has {bits} bits, over the limit of {limit}; \
                 raise it with --max-exponent-bits"
            );
        }
        let base = self.node(base, at)?;
        self.builder.pow(base, &exponent).map(Value::Node).at(at)
    }

    fn exponent(&self, node: Node, at: usize) -> Result<BigInt> {
        match self.builder.constant(node) {
            Some((value, denominator)) if denominator.is_one() => Ok(value),
            Some(_) => refuse!(
                at,
                "this exponent is a fraction, and a root is not a polynomial; \
                 give the root a name of its own"
            ),
            None => refuse!(at, "an exponent must be an integer, but this one holds a variable"),
        }
    }

    /// The fault for a next token that cannot stand where it does.
    #[cold]
    pub fn unexpected(&self, wanted: &str) -> Fault {
        let (token, word) = (self.lexer.token, self.lexer.word());
        let first = word.chars().next().unwrap_or(' ');
        let message = match (token.kind, first) {
            (Kind::End, _) => {
                let message = format!("the input ends where {wanted} should follow");
                return Fault::new(self.lexer.consumed, message);
            }
            (Kind::Unclosed, '"') => "this string is never closed".into(),
            (Kind::Unclosed, _) => "this comment is never closed".into(),
            (Kind::Assign, _) | (Kind::Other, '=' | '!' | '≠') => format!(
                "`{word}` makes an equation, and only a name can be assigned; \
                 for an equation, expand `left - (right)`"
            ),
            (Kind::Other, '-') => "a run of dashes is ambiguous: it may be stacked signs, \
                a comment or the bar of a drawn fraction; write `- -`, `#` or `/`"
                .into(),
            (Kind::Slashes, _) => {
                "this `//` is ambiguous: it may start a comment or be a quotient; \
                write `#` for a comment, or `/` for an exact quotient"
                    .into()
            }
            (Kind::Mark(b'!'), _) => "factorials are not read; write the number out".into(),
            (Kind::Mark(b'%'), _) => "`%` constants and remainders are not polynomials over \
                the rationals; use a plain name for a variable"
                .into(),
            (Kind::Mark(b'\\'), _) => "LaTeX is not read; write `\\frac{a}{b}` as `(a)/(b)`, \
                `\\cdot` as `*` and `\\alpha` as `alpha`"
                .into(),
            (Kind::Other, '√' | '∛' | '∜') => {
                "a root is not a polynomial; give it a name".into()
            }
            (Kind::Other, c) if super::characters::is_raised_letter(c) => {
                "an exponent must be an integer, but this one holds a variable".into()
            }
            (Kind::Other, c) if c.is_control() || c == char::REPLACEMENT_CHARACTER => format!(
                "the character U+{:04X} is not text; is this file binary, or cut short?",
                u32::from(c)
            ),
            _ => format!("expected {wanted}, but found `{}`", quote(word)),
        };
        Fault::new(token.start, message)
    }
}
