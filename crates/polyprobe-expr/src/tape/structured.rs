//! Determinants whose entries repeat in a pattern that saves most of the elimination.

use super::determinant::eliminate;
use super::fraction::Factors;
use super::trace::{ONE, Trace, Value, ZERO};

/// The sizes from which halving and the recurrence take fewer operations than elimination.
const HALVED_FROM: usize = 5;
const RECURRENCE_FROM: usize = 8;

/// Multiplies `factors` by the determinant of a matrix given by rows.
pub(super) fn determinant(
    trace: &mut Trace,
    size: usize,
    entries: Vec<Value>,
    factors: &mut Factors,
) -> Option<()> {
    if size >= HALVED_FROM && entries.iter().eq(entries.iter().rev()) {
        return halves(trace, size, &entries, factors);
    }
    // Reversing the columns of a Toeplitz matrix makes it a Hankel matrix.
    for reversed in [false, true].into_iter().filter(|_| size >= RECURRENCE_FROM) {
        let entry =
            |i: usize, j: usize| entries[i * size + if reversed { size - 1 - j } else { j }];
        let moments: Vec<_> = (0..2 * size - 1).map(|k| entry(k / 2, k - k / 2)).collect();
        if (0..size).all(|i| (0..size).all(|j| entry(i, j) == moments[i + j]))
            && !moments.contains(&ZERO)
            && hankel(trace, moments, factors).is_some()
        {
            factors.push(ONE.negated_if(reversed && size % 4 >= 2), 1);
            return Some(());
        }
    }
    eliminate(trace, size, entries, factors)
}

/// A matrix that a half turn leaves alone maps the symmetric vectors to themselves, and so the
/// antisymmetric ones. Its determinant is the product of those on the two spaces.
fn halves(trace: &mut Trace, size: usize, entries: &[Value], factors: &mut Factors) -> Option<()> {
    for (half, sign) in [(size.div_ceil(2), ONE), (size / 2, -ONE)] {
        let mut folded = Vec::with_capacity(half * half);
        for row in entries.chunks(size).take(half) {
            for j in 0..half {
                let mirror = if 2 * j + 1 == size { ZERO } else { row[size - 1 - j] };
                folded.push(trace.dot([(row[j], ONE), (mirror, sign)]));
            }
        }
        determinant(trace, half, folded, factors)?;
    }
    Some(())
}

/// A Hankel determinant in O(n^2), by Chebyshev's three-term recurrence without its divisions.
/// Gives `None`, and leaves `factors` alone, if a leading minor is zero.
fn hankel(trace: &mut Trace, moments: Vec<Value>, factors: &mut Factors) -> Option<()> {
    // Each row starts at its pivot, and is two shorter than the one before.
    let (mut before, mut row, mut pivots) = (vec![ZERO; moments.len() + 2], moments, Vec::new());
    before[0] = ONE;
    while row.len() > 1 {
        let (pivot, old) = (Some(row[0]).filter(|&pivot| pivot != ZERO)?, before[0]);
        let (both, square) = (trace.mul(pivot, old), trace.mul(pivot, pivot));
        let shift = trace.dot([(before[1], pivot), (-row[1], old)]);
        let next =
            |k: usize| trace.dot([(both, row[k]), (shift, row[k - 1]), (-square, before[k])]);
        let next = (2..row.len()).map(next).collect();
        before = std::mem::replace(&mut row, next);
        pivots.push(pivot);
        trace.room()?;
    }
    // A pivot scales the next row once, and each later one twice.
    pivots.into_iter().rev().zip(0..).for_each(|(pivot, later)| factors.push(pivot, -2 * later));
    factors.push(row[0], 1);
    Some(())
}
