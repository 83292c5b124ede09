//! Codes that pack sparse exponent vectors into few integers.
