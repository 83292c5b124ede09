//! Two-by-two matrices of polynomials modulo a word, acting on columns.

use std::ops::Range;

use polyprobe_ntt::{Convolver, Spectrum};

use crate::rings::Cyclic;

/// Two polynomials, one above the other.
pub(crate) type Column = [Vec<u64>; 2];

/// A matrix, as its two columns.
pub(crate) struct Matrix(pub(crate) [Column; 2]);

impl Matrix {
    /// The product, with no leading zeros.
    pub(crate) fn times(&self, plan: &Convolver, other: Self) -> Self {
        let total = self.len() + other.len() - 1;
        let len = total.next_power_of_two();
        let spectra = self.transform(plan, len);
        Self(
            other
                .transform(plan, len)
                .map(|column| apply(plan, &spectra, column, 0..total).map(trim)),
        )
    }

    /// The product with two series of one length, from term `start` to that length.
    pub(crate) fn times_series(
        &self,
        plan: &Convolver,
        series: [&[u64]; 2],
        start: usize,
    ) -> Column {
        // Earlier terms cannot reach the range, and what wraps around lands before it.
        let skipped = start.saturating_sub(self.len() - 1);
        let series = series.map(|series| &series[skipped..]);
        let (start, end) = (start - skipped, series[0].len());
        let len = (end + self.len() - 1 - start).max(end).next_power_of_two();
        let series = series.map(|series| plan.spectrum(series, len));
        apply(plan, &self.transform(plan, len), series, start..end)
    }

    fn len(&self) -> usize {
        longest(&self.0)
    }

    pub(crate) fn transform(&self, plan: &Convolver, len: usize) -> [[Spectrum; 2]; 2] {
        self.0.each_ref().map(|column| column.each_ref().map(|entry| plan.spectrum(entry, len)))
    }
}

/// Some coefficients of a matrix times a column, from their spectra.
pub(crate) fn apply(
    plan: &Convolver,
    [left, right]: &[[Spectrum; 2]; 2],
    [a, b]: [Spectrum; 2],
    range: Range<usize>,
) -> Column {
    let row = |i: usize, a, b| {
        let sum = plan.sum(plan.product(a, &left[i]), &plan.product(b, &right[i]));
        plan.extract(sum, range.clone())
    };
    [row(0, a.clone(), b.clone()), row(1, a, b)]
}

/// The length of the longest entry, and at least 1.
pub(crate) fn longest(columns: &[Column]) -> usize {
    columns.iter().flatten().map(Vec::len).fold(1, usize::max)
}

/// Drops leading zeros.
pub(crate) fn trim(mut polynomial: Vec<u64>) -> Vec<u64> {
    polynomial.truncate(polynomial.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
    polynomial
}
