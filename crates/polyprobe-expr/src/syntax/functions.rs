//! Each system's names for the functions that are read, and what those functions do.

use super::error::{At, Fault, Result, quote, refuse};
use super::lexer::Kind;
use super::parser::{Parser, Value};
use crate::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Determinant,
    Resultant,
    Discriminant,
    Matrix,
    Identity,
    Transpose,
    /// Rewrites its first argument without changing the value, like `expand`.
    Rewrite,
    /// Shows or converts its one argument, like `print`.
    Wrap,
    Poly,
    Rational,
    Sum,
    Product,
    Power,
    List,
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "det" | "Det" | "determinant" | "Determinant" | "matdet" | "newdet" => {
                Self::Determinant
            }
            "resultant" | "Resultant" | "polresultant" => Self::Resultant,
            "discriminant" | "Discriminant" | "discrim" | "poldisc" | "poly_discriminant" => {
                Self::Discriminant
            }
            "matrix"
            | "Matrix"
            | "Mat"
            | "ImmutableMatrix"
            | "ImmutableDenseMatrix"
            | "MutableDenseMatrix"
            | "SparseMatrix" => Self::Matrix,
            "eye" | "matid" | "ident" | "unitmat" | "IdentityMatrix" | "identity_matrix" => {
                Self::Identity
            }
            "transpose" | "Transpose" | "mattranspose" => Self::Transpose,
            "expand" | "Expand" | "ExpandAll" | "simplify" | "Simplify" | "FullSimplify"
            | "factor" | "Factor" | "collect" | "Collect" | "together" | "Together" | "cancel"
            | "Cancel" | "normal" | "rat" | "ratsimp" | "ratexpand" | "horner" | "HornerForm"
            | "sort" => Self::Rewrite,
            "print" | "Print" | "lprint" | "grind" | "string" | "toString" | "InputForm"
            | "MatrixForm" | "Integer" | "as_expr" | "doit" | "evalm" => Self::Wrap,
            "Poly" | "PurePoly" => Self::Poly,
            "Rational" => Self::Rational,
            "Add" | "Plus" => Self::Sum,
            "Mul" | "Times" => Self::Product,
            "Pow" | "Power" | "pow" => Self::Power,
            "List" | "list" | "Tuple" | "ideal" | "vector" | "Vector" => Self::List,
            _ => return None,
        })
    }

    /// Whether it may be written without brackets, before or after its argument.
    pub fn takes_one(self) -> bool {
        use Function::{Determinant, Matrix, Rewrite, Transpose, Wrap};
        matches!(self, Determinant | Matrix | Rewrite | Transpose | Wrap)
    }
}

/// Whether `// name` is Mathematica's postfix call rather than a one-word comment.
pub(super) fn is_postfix(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && Function::named(name).is_some_and(Function::takes_one)
        || matches!(name, "Numerator" | "Denominator" | "Inverse" | "Tr" | "Total" | "Sqrt")
}

/// Whether a name is a well-known function with no polynomial value.
pub(super) fn is_transcendental(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let direct = name.strip_prefix("arc").or(name.strip_prefix('a')).unwrap_or(&name);
    matches!(direct.trim_end_matches('h'), "sin" | "cos" | "tan" | "cot" | "sec" | "csc")
        || matches!(&*name, "sqrt" | "cbrt" | "exp" | "log" | "ln" | "log2" | "log10" | "abs")
}

impl Parser<'_> {
    pub fn apply(&mut self, function: Function, arguments: &[Value], at: usize) -> Result<Value> {
        let built = match (function, arguments) {
            (Function::Determinant, &[matrix]) => return self.determinant(matrix, at),
            // The second argument picks an algorithm in GP and Singular.
            (Function::Determinant, &[matrix, Value::Word(0..=2)]) => {
                return self.determinant(matrix, at);
            }
            (Function::Resultant, &[f, g, ref rest @ ..]) if rest.len() <= 1 => {
                let (f, g, x) = (self.node(f, at)?, self.node(g, at)?, self.eliminated(rest, at)?);
                self.builder.resultant(f, g, x)
            }
            (Function::Discriminant, &[f, ref rest @ ..]) if rest.len() <= 1 => {
                if self.lexer.dialect.macaulay {
                    let note = "this discriminant is divided by the leading coefficient and \
                        signed in the usual way; Macaulay2's own may differ by that factor";
                    self.warn(at, note);
                }
                let (f, x) = (self.node(f, at)?, self.eliminated(rest, at)?);
                self.builder.discriminant(f, x)
            }
            (Function::Matrix, _) => return self.matrix(arguments, at),
            (Function::Identity, &[Value::Word(size)]) => return self.identity(size, at),
            (Function::Transpose, &[Value::Table(table)]) => {
                return self.store(self.tables[table].transposed(), at);
            }
            (Function::Rewrite, &[value, ..]) | (Function::Wrap | Function::Rational, &[value]) => {
                return Ok(value);
            }
            (Function::Poly, &[value, ..]) => Ok(self.node(value, at)?),
            (Function::Rational, &[above, below]) => {
                let (above, below) = (self.node(above, at)?, self.node(below, at)?);
                self.builder.div(above, below)
            }
            (Function::Power, &[base, exponent]) => return self.power(base, exponent, at),
            (Function::Sum, [_, ..]) => {
                let terms = self.nodes(arguments, at)?;
                self.builder.sum(&terms)
            }
            (Function::Product, [_, ..]) => {
                let factors = self.nodes(arguments, at)?;
                self.builder.product(&factors)
            }
            (Function::List, &[list @ Value::Table(_)]) => return Ok(list),
            (Function::List, [_, ..]) => return self.list(arguments, at),
            _ => refuse!(at, "wrong arguments; this function takes {}", usage(function)),
        };
        built.map(Value::Node).at(at)
    }

    fn determinant(&mut self, matrix: Value, at: usize) -> Result<Value> {
        let Value::Table(table) = matrix else {
            refuse!(at, "a determinant needs a matrix, as in `det([[a, b], [c, d]])`")
        };
        self.reserve(self.tables[table].entries.len(), at)?;
        let table = &self.tables[table];
        let (rows, columns) = table.size();
        if table.rows.is_none() && rows > 1 {
            refuse!(at, "a determinant needs a square matrix, but this is one list of {rows}");
        } else if rows != columns {
            refuse!(at, "a determinant needs a square matrix, but this one is {rows} by {columns}");
        }
        Ok(Value::Node(self.builder.det(rows, &table.entries)))
    }

    /// The variable to eliminate. Systems differ on the default, unless there is only one.
    fn eliminated(&mut self, given: &[Value], at: usize) -> Result<Node> {
        match (given, self.names.only_variable()) {
            (&[variable], _) => self.node(variable, at),
            (_, Some(variable)) => Ok(variable),
            _ => {
                refuse!(at, "the variable to eliminate is ambiguous; give it as the last argument")
            }
        }
    }

    /// Reads the `.name` of a method, and returns its function and offset.
    pub fn method(&mut self) -> Result<(Function, usize)> {
        let dot = self.lexer.take();
        let (token, name) = (self.lexer.token, self.lexer.word());
        if token.kind != Kind::Name || token.spaced {
            refuse!(
                dot.start,
                "this `.` is neither a decimal point nor a method; write `*` to multiply"
            );
        }
        let Some(function) = Function::named(name).or((name == "T").then_some(Function::Transpose))
        else {
            refuse!(token.start, "the method `{}` is not read; write `*` to multiply", quote(name))
        };
        self.lexer.advance();
        Ok((function, token.start))
    }

    /// Reads Mathematica's `// Expand`, if it is next.
    pub fn postfix(&mut self) -> Option<Function> {
        if self.lexer.token.kind != Kind::Slashes {
            return None;
        }
        let next = self.lexer.ahead();
        let function = Function::named(next.word()).filter(|function| function.takes_one())?;
        self.lexer = next.ahead();
        Some(function)
    }

    /// The fault for a call, at this offset, of something that is not a known function.
    pub fn unknown_function(&self, at: usize) -> Fault {
        let mut lexer = self.lexer;
        lexer.seek(at);
        let name = quote(&lexer.name(lexer.token));
        let message = if is_transcendental(&name) {
            format!("`{name}` does not give a polynomial; put a variable in place of the call")
        } else {
            format!(
                "`{name}(...)` is ambiguous: as a call it is unknown (the functions are det, \
                 resultant and discriminant); for a product, write `{name}*(...)`"
            )
        };
        Fault::new(at, message)
    }
}

fn usage(function: Function) -> &'static str {
    match function {
        Function::Determinant | Function::Transpose => "one matrix",
        Function::Resultant => "two polynomials and a variable",
        Function::Discriminant => "a polynomial and a variable",
        Function::Identity => "a size",
        Function::Rational | Function::Power => "two expressions",
        Function::Wrap => "one expression",
        _ => "at least one expression",
    }
}
