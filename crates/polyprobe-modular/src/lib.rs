//! Arithmetic modulo an integer chosen at run time: words, SIMD lanes, big integers and tangent numbers.
