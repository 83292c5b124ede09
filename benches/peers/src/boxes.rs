//! The boxes, as plain functions of one point and a prime, so that every method pays the same.

use polycore::modp::{add, inv, mul, pow, sub};
use polycore::sample::Rng;

type Function = dyn Fn(&[u64], u64) -> u64 + Sync;

pub struct Problem {
    /// A bound on each variable's degree, for the one method that needs it.
    pub degrees: Vec<u32>,
    pub function: Box<Function>,
}

pub fn named(name: &str) -> Option<Problem> {
    Some(match name {
        "toeplitz-8" => toeplitz(8),
        "sparse-1e3" => sparse_product(10),
        "simplex-12" => simplex(4, 12),
        _ => return None,
    })
}

/// The determinant of the symmetric Toeplitz matrix with a variable on each diagonal.
fn toeplitz(size: usize) -> Problem {
    let function = move |x: &[u64], p| {
        let row = |i: usize| (0..size).map(|j| x[i.abs_diff(j)]).collect();
        determinant((0..size).map(row).collect(), p)
    };
    Problem { degrees: vec![size as u32; size], function: Box::new(function) }
}

/// A product of three random sums of `terms` terms, in eight variables of degree up to 30.
fn sparse_product(terms: usize) -> Problem {
    let mut rng = Rng::new(1);
    let mut term = |_| (1 + rng.next_u64() % 999, [(); 8].map(|()| rng.next_u64() % 11));
    let factors: [Vec<_>; 3] = [(); 3].map(|()| (0..terms).map(&mut term).collect());
    let function = move |x: &[u64], p| {
        let value = |(coefficient, exponents): &(u64, [u64; 8])| {
            x.iter().zip(exponents).fold(*coefficient, |v, (&x, &e)| mul(v, pow(x, e, p), p))
        };
        let sums = factors.iter().map(|terms| terms.iter().fold(0, |s, t| add(s, value(t), p)));
        sums.fold(1, |product, sum| mul(product, sum, p))
    };
    Problem { degrees: vec![30; 8], function: Box::new(function) }
}

/// A power of one plus the sum of the variables, which has every monomial up to its degree.
fn simplex(variables: usize, degree: u32) -> Problem {
    let function =
        move |x: &[u64], p| pow(x.iter().fold(1, |sum, &x| add(sum, x, p)), degree.into(), p);
    Problem { degrees: vec![degree; variables], function: Box::new(function) }
}

fn determinant(mut rows: Vec<Vec<u64>>, p: u64) -> u64 {
    let mut product = 1;
    for column in 0..rows.len() {
        let Some(pivot) = (column..rows.len()).find(|&i| rows[i][column] != 0) else { return 0 };
        if pivot != column {
            rows.swap(pivot, column);
            product = sub(0, product, p);
        }
        let (above, below) = rows.split_at_mut(column + 1);
        let pivot = &above[column];
        product = mul(product, pivot[column], p);
        let inverse = inv(pivot[column], p);
        for row in below {
            let factor = mul(row[column], inverse, p);
            for (entry, &x) in row.iter_mut().zip(pivot).skip(column) {
                *entry = sub(*entry, mul(factor, x, p), p);
            }
        }
    }
    product
}
