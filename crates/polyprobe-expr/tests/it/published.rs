//! Numbers of terms that others have published.

use crate::{expand, matrix, parse};

fn terms(text: &str) -> usize {
    expand(&parse(text)).len()
}

fn sum(terms: impl Iterator<Item = String>) -> String {
    terms.collect::<Vec<_>>().join(" + ")
}

/// OEIS A084575.
#[test]
fn circulant_determinants() {
    let count = |n: usize| terms(&matrix(n, |i, j| format!("x{}", (n + j - i) % n)));
    assert_eq!([11, 13].map(count), [32_066, 400_024]);
}

/// OEIS A007878.
#[test]
fn discriminants_of_generic_polynomials() {
    let generic = |d: usize| sum((0..=d).map(|k| format!("a{k}*x^{k}")));
    let counts: Vec<_> =
        (1..=10).map(|d| terms(&format!("discriminant({}, x)", generic(d)))).collect();
    assert_eq!(counts, [1, 2, 5, 16, 59, 246, 1103, 5247, 26_059, 133_881]);
}

/// One term for each permutation.
#[test]
fn vandermonde_and_generic_determinants() {
    assert_eq!(terms(&matrix(8, |i, j| format!("x{i}^{j}"))), 40_320);
    assert_eq!(terms(&matrix(7, |i, j| format!("a{i}_{j}"))), 5040);
}

/// Cayley's formula: the complete graph on n vertices has n^(n-2) spanning trees.
#[test]
fn the_kirchhoff_polynomial() {
    let edge = |i: usize, j: usize| format!("w{}_{}", i.min(j), i.max(j));
    let degree = |i| sum((0..7).filter(|&j| j != i).map(|j| edge(i, j)));
    let laplacian = matrix(6, |i, j| if i == j { degree(i) } else { format!("-{}", edge(i, j)) });
    assert_eq!(terms(&laplacian), 16_807);
}

/// Binomial coefficients: C(24, 4), C(44, 4) and C(22, 5).
#[test]
fn dense_products() {
    let fateman = |d| terms(&format!("f = (1 + x + y + z + t)^{d}; f*(f + 1)"));
    assert_eq!([10, 20].map(fateman), [10_626, 135_751]);
    assert_eq!(terms("(1 + x1 + x2 + x3 + x4 + x5)^17"), 26_334);
}
