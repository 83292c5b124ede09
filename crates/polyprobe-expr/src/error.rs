//! Why an expression cannot become a program.

/// Why a [`Program`](crate::Program) cannot be compiled, or its variables cannot be changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A constant, or all constants together, would be too large to hold.
    #[error("a constant is too large: the limit is {limit} bits; use a variable in its place")]
    ConstantTooLarge {
        /// The limit that was passed.
        limit: u64,
    },
    /// An exponent, or a tower of exponents, would be too large to hold.
    #[error("an exponent is too large: the limit is {limit} bits")]
    ExponentTooLarge {
        /// The limit that was passed.
        limit: u64,
    },
    /// A divisor is zero, as written or after cancellation.
    #[error("division by zero: a divisor is zero whatever the variables are")]
    DivisionByZero,
    /// A determinant's rows differ in length from their number.
    #[error("a determinant needs a square matrix: give each row as many entries as there are rows")]
    NotSquare,
    /// The last argument of a resultant or discriminant is something other than a variable.
    #[error("the last argument must be the variable to eliminate")]
    NotAVariable,
    /// An argument of a resultant or discriminant has the eliminated variable in a denominator.
    #[error("cannot eliminate {0}: an argument is not a polynomial in {0}; clear its denominator")]
    NotAPolynomialIn(String),
    /// Eliminating the variable would take too long a program.
    #[error("cannot eliminate {0}: the arguments' degrees in {0} are too high")]
    DegreeTooHigh(String),
    /// A variable order leaves out a variable.
    #[error("the list of variables leaves out {0}; add it")]
    MissingVariable(String),
    /// A variable order names a variable twice.
    #[error("the list of variables has {0} twice; remove one")]
    RepeatedVariable(String),
    /// There is no expression to expand.
    #[error("there is nothing to expand: give at least one expression")]
    NoOutputs,
}
