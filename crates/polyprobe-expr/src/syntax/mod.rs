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
mod difference;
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
mod monomial;
mod names;
mod number;
mod parser;
mod results;
mod rings;
mod statement;
mod term;
#[cfg(test)]
mod tests;

use std::str::FromStr;

pub use difference::Minuend;
pub use encoding::decode;
pub use error::{Location, ParseError, Warning};
pub use limits::Limits;
pub use names::canonical_name;
pub(crate) use names::{is_capitalised_word, is_function};

use crate::{Builder, Program};
use results::Results;

/// A parsed text: its program, the shape of its results, and what looked doubtful.
#[derive(Debug)]
pub struct Document {
    program: Program,
    shape: Shape,
    warnings: Vec<Warning>,
    /// For each statement that gives results, its first output and its offset.
    origins: Vec<(usize, usize)>,
    /// The text that the offsets count in, if that is not the text given.
    flattened: Option<String>,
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
        let mut builder = Builder::new();
        Results::read(text, limits, &mut builder)?.compile(builder)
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
        let text = self.flattened.as_deref().unwrap_or(text);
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
