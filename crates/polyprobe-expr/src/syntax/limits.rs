//! The bounds on what the parser accepts.

/// Bounds on the input, far above real use, so that a stray file is refused quickly.
#[derive(Clone, Debug)]
pub struct Limits {
    pub(super) nesting: usize,
    pub(super) exponent_bits: u64,
    pub(super) matrix: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { nesting: 10_000_000, exponent_bits: 1 << 16, matrix: 2000 }
    }
}

impl Limits {
    /// How deep brackets may nest: 10,000,000 by default.
    #[must_use]
    pub fn nesting(self, nesting: usize) -> Self {
        Self { nesting, ..self }
    }

    /// How many bits an exponent may have: 65,536 by default.
    #[must_use]
    pub fn exponent_bits(self, exponent_bits: u64) -> Self {
        Self { exponent_bits, ..self }
    }

    /// How many rows, and how many columns, a matrix may have: 2,000 by default.
    #[must_use]
    pub fn matrix(self, matrix: usize) -> Self {
        Self { matrix, ..self }
    }
}
