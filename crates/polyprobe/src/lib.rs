//! Expand polynomials exactly by sparse interpolation, in time near the size of the answer.
