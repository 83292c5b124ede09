//! Sparse interpolation of polynomials from a modular black box.
