//! Fast dense univariate polynomial arithmetic modulo an integer.
