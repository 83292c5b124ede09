//! Traces a determinant by elimination without division.
//!
//! A step takes a block A of pivots and replaces the rest of the matrix by det(A) D - C adj(A) B.
//! Sparse and constant rows go first, one at a time: they cause little fill, and work on constants
//! is done once for each prime. Dense parts go by blocks, whose sums of products reduce only once.

use super::fraction::Factors;
use super::trace::{ONE, Trace, Value, ZERO};

/// The largest block, and the largest matrix that is expanded by minors.
const BLOCK: usize = 4;

/// Multiplies `factors` by the determinant of a matrix given by rows.
pub(super) fn eliminate(
    trace: &mut Trace,
    size: usize,
    entries: Vec<Value>,
    factors: &mut Factors,
) -> Option<()> {
    let mut matrix = Matrix::new(trace, size, entries);
    while matrix.rows.len() > BLOCK {
        let len = matrix.rows.len();
        let Some((row, column, work)) = matrix.cheapest_pivot() else {
            factors.push(ZERO, 1);
            return Some(());
        };
        let mut block = block_size(len);
        let (rows, columns) = (&matrix.rows[..block], &matrix.columns[..block]);
        if 4 * work <= len * len || matrix.minor(trace, rows, columns) == ZERO {
            matrix.rows[..=row].rotate_right(1);
            matrix.columns[..=column].rotate_right(1);
            factors.push(ONE.negated_if((row + column) % 2 == 1), 1);
            block = 1;
        }
        matrix.step(trace, block, factors);
        trace.room()?;
    }
    factors.push(matrix.minor(trace, &matrix.rows, &matrix.columns), 1);
    Some(())
}

/// Larger blocks save reductions in the rest of the matrix, but their adjugates cost more.
fn block_size(len: usize) -> usize {
    match len {
        ..6 => 2,
        6..13 => 3,
        _ => BLOCK,
    }
}

/// The entries of a row or column that depend on an input, and those that are not zero.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Census {
    varying: usize,
    nonzero: usize,
}

struct Matrix {
    size: usize,
    entries: Vec<Value>,
    /// The rows and columns that remain, in order.
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// For each row, and then for each column.
    census: Vec<Census>,
}

impl Matrix {
    fn new(trace: &Trace, size: usize, entries: Vec<Value>) -> Self {
        let (rows, columns) = ((0..size).collect(), (0..size).collect());
        let census = vec![Census::default(); 2 * size];
        let mut matrix = Self { size, entries: vec![ZERO; size * size], rows, columns, census };
        for (at, entry) in entries.into_iter().enumerate() {
            matrix.set(trace, at / size, at % size, entry);
        }
        matrix
    }

    fn get(&self, row: usize, column: usize) -> Value {
        self.entries[row * self.size + column]
    }

    fn set(&mut self, trace: &Trace, row: usize, column: usize, new: Value) {
        let old = std::mem::replace(&mut self.entries[row * self.size + column], new);
        for line in [row, self.size + column] {
            let Census { varying, nonzero } = &mut self.census[line];
            *varying = *varying + usize::from(trace.varies(new)) - usize::from(trace.varies(old));
            *nonzero = *nonzero + usize::from(new != ZERO) - usize::from(old != ZERO);
        }
    }

    /// The place of the best pivot in the lightest row and column, and how many of its updates
    /// depend on an input. Gives `None` if one of those lines is zero.
    fn cheapest_pivot(&self) -> Option<(usize, usize, usize)> {
        let len = self.rows.len();
        let of_row = |i: usize| self.census[self.rows[i]];
        let of_column = |j: usize| self.census[self.size + self.columns[j]];
        let row = (0..len).min_by_key(|&i| of_row(i)).filter(|&i| of_row(i).nonzero > 0)?;
        let column =
            (0..len).min_by_key(|&j| of_column(j)).filter(|&j| of_column(j).nonzero > 0)?;
        let places = (0..len).map(|j| (row, j)).chain((0..len).map(|i| (i, column)));
        let candidates = places.filter(|&(i, j)| self.get(self.rows[i], self.columns[j]) != ZERO);
        let priced = candidates.map(|(i, j)| {
            let (a, b) = (of_row(i), of_column(j));
            let updates = (a.nonzero - 1) * (b.nonzero - 1);
            let constant = |line: Census| (line.nonzero - line.varying).saturating_sub(1);
            (updates - constant(a) * constant(b), updates, i, j)
        });
        priced.min().map(|(work, _, i, j)| (i, j, work))
    }

    /// Expands a small minor along its last row. The trace shares the smaller minors.
    fn minor(&self, trace: &mut Trace, rows: &[usize], columns: &[usize]) -> Value {
        let Some(last) = rows.len().checked_sub(1) else { return ONE };
        let term = |j: usize| {
            (self.get(rows[last], columns[j]), self.cofactor(trace, rows, columns, last, j))
        };
        let terms: Vec<_> = (0..=last).map(term).collect();
        trace.dot(terms)
    }

    fn cofactor(
        &self,
        trace: &mut Trace,
        rows: &[usize],
        columns: &[usize],
        i: usize,
        j: usize,
    ) -> Value {
        let without = |lines: &[usize], at: usize| [&lines[..at], &lines[at + 1..]].concat();
        self.minor(trace, &without(rows, i), &without(columns, j)).negated_if((i + j) % 2 == 1)
    }

    /// Eliminates the leading block, which is not singular.
    fn step(&mut self, trace: &mut Trace, block: usize, factors: &mut Factors) {
        let (mut top, mut left) =
            (std::mem::take(&mut self.rows), std::mem::take(&mut self.columns));
        let (rows, columns) = (top.split_off(block), left.split_off(block));
        let adjugate: Vec<_> = (0..block * block)
            .map(|at| self.cofactor(trace, &top, &left, at % block, at / block))
            .collect();
        let pivot = self.minor(trace, &top, &left);
        let mut solved = Vec::with_capacity(block * columns.len());
        for &j in &columns {
            for weights in adjugate.chunks(block) {
                solved
                    .push(-trace.dot(weights.iter().zip(&top).map(|(&w, &i)| (w, self.get(i, j)))));
            }
        }

        let mut scaled = 0;
        let is_triangular = solved.iter().all(|&entry| entry == ZERO);
        for &i in rows.iter().filter(|_| !is_triangular) {
            if left.iter().all(|&j| self.get(i, j) == ZERO) {
                continue;
            }
            scaled += 1;
            for (&j, solved) in columns.iter().zip(solved.chunks(block)) {
                let update = left.iter().zip(solved).map(|(&k, &entry)| (self.get(i, k), entry));
                let entry = trace.dot([(pivot, self.get(i, j))].into_iter().chain(update));
                self.set(trace, i, j, entry);
            }
        }
        factors.push(pivot, 1 - scaled);

        for (&top, &left) in top.iter().zip(&left) {
            columns.iter().for_each(|&j| self.set(trace, top, j, ZERO));
            rows.iter().for_each(|&i| self.set(trace, i, left, ZERO));
        }
        (self.rows, self.columns) = (rows, columns);
    }
}
