//! Determinants, resultants and discriminants over any commutative ring.
//!
//! Each divides by units while it finds them, and finishes without division when it does not.

use polyprobe_modular::Ring;

/// The largest Sylvester matrix worth building for a point whose leading coefficient is a non-zero
/// non-unit. Beyond it, calling the point unlucky is far cheaper.
const MAX_SYLVESTER: usize = 2048;

/// The determinant of a matrix given by rows: O(n^3), or O(n^4) if it runs out of units.
pub(super) fn determinant<R: Ring>(ring: &R, n: usize, mut matrix: Vec<R::Element>) -> R::Element {
    let mut product = ring.one();
    for k in 0..n {
        let mut candidates = (k..n).filter(|&i| !ring.is_zero(&matrix[i * n + k])).peekable();
        if candidates.peek().is_none() {
            return ring.zero();
        }
        if k + 1 == n {
            return ring.mul(&product, &matrix[k * n + k]);
        }
        let Some((row, inverse)) =
            candidates.find_map(|i| Some((i, ring.inv(&matrix[i * n + k])?)))
        else {
            let rest: Vec<_> =
                (k..n).flat_map(|i| &matrix[i * n + k..][..n - k]).cloned().collect();
            return ring.mul(&product, &division_free(ring, n - k, &rest));
        };
        if row != k {
            (k..n).for_each(|j| matrix.swap(k * n + j, row * n + j));
            product = ring.neg(&product);
        }
        let (above, below) = matrix.split_at_mut((k + 1) * n);
        let pivot_row = &above[k * n..];
        product = ring.mul(&product, &pivot_row[k]);
        let end = (k..n).rfind(|&j| !ring.is_zero(&pivot_row[j])).map_or(k + 1, |j| j + 1);
        for row in below.chunks_exact_mut(n).filter(|row| !ring.is_zero(&row[k])) {
            let factor = ring.neg(&ring.mul(&row[k], &inverse));
            add_multiple(ring, &mut row[k + 1..end], &pivot_row[k + 1..end], &factor);
        }
    }
    product
}

/// Bird's algorithm ("A simple division-free algorithm for computing determinants", 2011).
fn division_free<R: Ring>(ring: &R, n: usize, matrix: &[R::Element]) -> R::Element {
    let mut state = matrix.to_vec();
    for _ in 1..n {
        // Only the upper triangle is ever read. Row i needs the old diagonal below it.
        let mut diagonal = ring.zero();
        for i in (0..n).rev() {
            let mut row = state[i * n + i..][..n - i].to_vec();
            let old = std::mem::replace(&mut row[0], diagonal.clone());
            diagonal = ring.sub(&diagonal, &old);
            for j in i..n {
                state[i * n + j] = ring.dot(row.iter().zip(matrix[i * n + j..].iter().step_by(n)));
            }
        }
    }
    if n % 2 == 1 { state.swap_remove(0) } else { ring.neg(&state[0]) }
}

/// The Sylvester determinant at the degrees that the lengths imply, by Euclid's algorithm.
pub(super) fn resultant<R: Ring>(
    ring: &R,
    mut f: Vec<R::Element>,
    mut g: Vec<R::Element>,
) -> Option<R::Element> {
    let mut product = ring.one();
    loop {
        let (m, n) = (f.len() - 1, g.len() - 1);
        if m < n {
            product = negate_if(ring, m & n & 1 == 1, product);
            std::mem::swap(&mut f, &mut g);
        } else if n == 0 {
            return Some(ring.mul(&product, &ring.pow(&g[0], m as u64)));
        } else if ring.is_zero(&g[n]) {
            // The first column has one entry left.
            product = ring.mul(&product, &f[m]);
            g.pop();
        } else if let Some(inverse) = ring.inv(&g[n]) {
            // Each step clears the top of f by a row operation, and expands along that column.
            let corner = negate_if(ring, n % 2 == 1, g[n].clone());
            for top in (n..=m).rev() {
                let factor = ring.neg(&ring.mul(&f[top], &inverse));
                add_multiple(ring, &mut f[top - n..top], &g, &factor);
                product = ring.mul(&product, &corner);
            }
            f.truncate(n);
        } else {
            return Some(ring.mul(&product, &determinant(ring, m + n, sylvester(ring, &f, &g)?)));
        }
    }
}

/// The discriminant at the degree that the length implies, which is at least 2.
pub(super) fn discriminant<R: Ring>(ring: &R, f: Vec<R::Element>) -> Option<R::Element> {
    let d = f.len() - 1;
    let derivative: Vec<_> = (1..=d).map(|k| ring.mul(&f[k], &ring.word(k as u64))).collect();
    let quotient = if let Some(inverse) = ring.inv(&f[d]) {
        ring.mul(&resultant(ring, f, derivative)?, &inverse)
    } else {
        // The leading coefficient divides the first column.
        let size = 2 * d - 1;
        let mut matrix = sylvester(ring, &f, &derivative)?;
        (matrix[0], matrix[(d - 1) * size]) = (ring.one(), ring.word(d as u64));
        determinant(ring, size, matrix)
    };
    Some(negate_if(ring, d % 4 >= 2, quotient))
}

fn sylvester<R: Ring>(ring: &R, f: &[R::Element], g: &[R::Element]) -> Option<Vec<R::Element>> {
    let size = f.len() + g.len() - 2;
    let mut matrix = (size <= MAX_SYLVESTER).then(|| vec![ring.zero(); size * size])?;
    let shifts = (0..g.len() - 1).map(|k| (f, k)).chain((0..f.len() - 1).map(|k| (g, k)));
    for (row, (polynomial, shift)) in matrix.chunks_exact_mut(size).zip(shifts) {
        row[shift..].iter_mut().zip(polynomial.iter().rev()).for_each(|(a, b)| a.clone_from(b));
    }
    Some(matrix)
}

fn add_multiple<R: Ring>(ring: &R, a: &mut [R::Element], b: &[R::Element], factor: &R::Element) {
    a.iter_mut().zip(b).for_each(|(a, b)| *a = ring.mul_add(factor, b, a));
}

fn negate_if<R: Ring>(ring: &R, negate: bool, value: R::Element) -> R::Element {
    if negate { ring.neg(&value) } else { value }
}

#[cfg(test)]
mod tests {
    use polyprobe_modular::WordRing;
    use proptest::prelude::*;

    use super::*;

    fn laplace(ring: WordRing, n: usize, matrix: &[u64]) -> u64 {
        if n == 0 {
            return ring.one();
        }
        (0..n).rev().fold(0, |rest, j| {
            let minor: Vec<_> = (n..n * n).filter(|at| at % n != j).map(|at| matrix[at]).collect();
            ring.sub(ring.mul(matrix[j], laplace(ring, n - 1, &minor)), rest)
        })
    }

    fn rings() -> impl Strategy<Value = WordRing> {
        prop::sample::select(vec![1, 2, 4, 7, 12, 27, 30, 101, 1 << 63]).prop_map(WordRing::new)
    }

    fn entries(len: impl Into<prop::collection::SizeRange>) -> impl Strategy<Value = Vec<i64>> {
        prop::collection::vec(prop_oneof![Just(0), -6..7i64], len)
    }

    fn reduce(ring: WordRing, values: &[i64]) -> Vec<u64> {
        values.iter().map(|&value| ring.signed(value)).collect()
    }

    proptest! {
        #![proptest_config(crate::testing::config(1000))]

        #[test]
        fn determinant_matches_laplace(ring in rings(), n in 1..6usize, all in entries(25)) {
            let matrix = reduce(ring, &all[..n * n]);
            prop_assert_eq!(division_free(&ring, n, &matrix), laplace(ring, n, &matrix));
            prop_assert_eq!(determinant(&ring, n, matrix.clone()), laplace(ring, n, &matrix));
        }

        #[test]
        fn resultant_matches_sylvester(ring in rings(), f in entries(2..5), g in entries(1..5)) {
            let (f, g) = (reduce(ring, &f), reduce(ring, &g));
            let expected = laplace(ring, f.len() + g.len() - 2, &sylvester(&ring, &f, &g).unwrap());
            prop_assert_eq!(resultant(&ring, f, g), Some(expected));
        }

        #[test]
        fn discriminant_matches_the_cubic_formula(ring in rings(), f in entries(4)) {
            let (d, c, b, a) = (f[0], f[1], f[2], f[3]);
            let expected = b * b * c * c - 4 * a * c * c * c - 4 * b * b * b * d
                - 27 * a * a * d * d + 18 * a * b * c * d;
            prop_assert_eq!(discriminant(&ring, reduce(ring, &f)), Some(ring.signed(expected)));
        }
    }
}
