//! Reads polynomial expressions as people type them and as computer algebra systems print them.
//!
//! One grammar covers all systems, so no flag names a dialect. Where two systems give one form
//! different meanings, the form is refused with both readings. Time and memory are linear in the
//! text, at any depth of nesting.
//!
//! ```
//! use polyprobe_expr::syntax::{Document, Shape};
//!
//! let document: Document = "m = {{a, b}, {c, d}}; Det[m]; 2x (x + 1)".parse()?;
//! assert_eq!(document.shape(), Shape::List(2));
//! # Ok::<(), polyprobe_expr::syntax::ParseError>(())
//! ```

mod brackets;
pub(crate) mod characters;
mod dialect;
mod doubts;
mod encoding;
mod error;
mod expression;
mod functions;
pub(crate) mod json;
mod layout;
mod lexer;
mod limits;
mod matrix;
mod names;
mod number;
mod parser;
mod rings;
mod statement;
mod term;

use std::str::FromStr;

pub use encoding::decode;
pub use error::{Location, ParseError, Warning};
pub use limits::Limits;
pub use names::canonical_name;

use crate::{Node, Program};
use dialect::Dialect;
use error::At;
use lexer::Lexer;
use parser::{Parser, Value};

/// A parsed text: its program, the shape of its results, and what looked doubtful.
#[derive(Debug)]
pub struct Document {
    program: Program,
    shape: Shape,
    warnings: Vec<Warning>,
    /// For each statement that gives results, its first output and its offset.
    origins: Vec<(usize, usize)>,
}

/// How a program's outputs are arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// One polynomial.
    Single,
    /// A list of this length.
    List(usize),
    /// A matrix with these numbers of rows and columns, output row by row.
    Matrix(usize, usize),
}

impl Document {
    /// Parses a text in any dialect. `str::parse` does the same with the default limits.
    ///
    /// # Errors
    ///
    /// If the text is malformed or ambiguous, calls a function that gives no polynomial, or is
    /// past a limit.
    pub fn parse(text: &str, limits: &Limits) -> Result<Self, ParseError> {
        if json::is_json(text) {
            let mut parser = Parser::new(Lexer::new(text, Dialect::default()), limits);
            let result = parser.json().map(|(value, _)| [(value, 0)]);
            return result.and_then(|one| parser.finish(&one)).map_err(|fault| fault.locate(text));
        }
        let dialect = Dialect::detect(text);
        let flat = layout::flatten(text, dialect).map_err(|fault| fault.locate(text))?;
        let text = flat.as_deref().unwrap_or(text);
        let mut parser = Parser::new(Lexer::new(text, dialect), limits);
        let results = parser.statements();
        results.and_then(|results| parser.finish(&results)).map_err(|fault| fault.locate(text))
    }

    /// The program, with one output for each result.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Gives up the program.
    pub fn into_program(self) -> Program {
        self.program
    }

    /// How the outputs were arranged in the text.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The first few places whose author may have meant something else.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Where, in the text that was parsed, the statement that gives an output begins.
    pub fn location(&self, text: &str, output: usize) -> Option<Location> {
        let &(_, offset) = self.origins.iter().rfind(|(first, _)| *first <= output)?;
        text.is_char_boundary(offset).then(|| Location::new(text, offset))
    }
}

impl FromStr for Document {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::parse(text, &Limits::default())
    }
}

impl FromStr for Program {
    type Err = ParseError;

    /// Parses a text in any dialect, dropping the warnings that a [`Document`] keeps.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        text.parse().map(Document::into_program)
    }
}

impl Parser<'_> {
    fn finish(mut self, results: &[(Value, usize)]) -> error::Result<Document> {
        self.check_calls()?;
        self.check_scientific()?;
        self.warn_of_names();
        let (mut outputs, mut origins): (Vec<Node>, _) = (Vec::new(), Vec::new());
        let mut shape = Shape::Single;
        for &(value, at) in results {
            origins.push((outputs.len(), at));
            let Value::Table(table) = value else {
                outputs.push(self.node(value, at)?);
                continue;
            };
            self.reserve(self.tables[table].entries.len(), at)?;
            let table = &self.tables[table];
            outputs.extend_from_slice(&table.entries);
            let (rows, columns) = table.size();
            let first = shape == Shape::Single;
            shape = table.rows.map_or(Shape::List(rows), |_| Shape::Matrix(rows, columns));
            if first && results.len() > 1 {
                self.warn(at, "these entries and the other results are joined into one flat list");
            }
        }
        if results.len() > 1 {
            shape = Shape::List(outputs.len());
        }
        let text = self.lexer.text;
        let warnings = self.warnings.into_iter().map(|fault| Warning(fault.locate(text))).collect();
        let program = self.builder.finish(&outputs).at(results[0].1)?;
        Ok(Document { program, shape, warnings, origins })
    }
}
