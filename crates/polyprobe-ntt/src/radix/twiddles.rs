//! Twiddle factors from tables of a fixed, small size.
//!
//! `w(j)` is the root raised to `j` with its bits reversed, so `w(i + j) = w(i) w(j)` when `i` and
//! `j` share no bit. One table per byte of `j` then gives them all.

use polyprobe_modular::WordRing;

use super::Quad;

/// The length of each table.
pub(super) const TABLE: usize = 256;

/// The twiddles of one direction, in the stored form of one [`Quad`].
#[derive(Clone, Debug)]
pub(super) struct Twiddles {
    /// `w(j)`, `w(2j)` and `w(2j + 1)` for small `j`: what a radix-4 pass needs for block `j`.
    pub(super) low: [Vec<u64>; 3],
    /// `high[k][j]` is `w(j * 256^(k + 1))`.
    high: Vec<Vec<u64>>,
}

impl Twiddles {
    pub(super) fn new(quad: impl Quad, ring: WordRing, root: u64, len: usize) -> Self {
        // `bits[k]` is w(2^k), of order 2^(k + 2).
        let squares = std::iter::successors(Some(root), |&x| Some(ring.mul(x, x)));
        let mut bits: Vec<u64> = squares.take(len.ilog2().saturating_sub(1) as usize).collect();
        bits.reverse();
        let table = |first: usize, count: usize| -> Vec<u64> {
            let mut table = vec![1];
            for &bit in bits.iter().skip(first).take(count) {
                let half = table.len();
                table.extend_from_within(..);
                ring.scale_slice(&mut table[half..], bit);
            }
            table.into_iter().map(|w| quad.factor(w)).collect()
        };
        let mut first = table(0, 9);
        let children = |child| first.iter().skip(child).step_by(2).copied().collect();
        let (even, odd) = (children(0), children(1));
        first.truncate(TABLE);
        let high = (8..bits.len()).step_by(8).map(|bit| table(bit, 8)).collect();
        Self { low: [first, even, odd], high }
    }

    /// `w(j)` in every lane, reduced.
    #[inline(always)]
    pub(super) fn get<Q: Quad>(&self, quad: Q, mut j: usize) -> Q::Vector {
        let mut w = quad.splat(self.low[0][j % TABLE]);
        for table in &self.high {
            j /= TABLE;
            if j == 0 {
                break;
            }
            w = quad.reduce(quad.mul(w, quad.splat(table[j % TABLE])));
        }
        w
    }

    /// The twiddles of block `j` and of its two halves.
    #[inline(always)]
    pub(super) fn triple<Q: Quad>(&self, quad: Q, j: usize) -> [Q::Vector; 3] {
        [self.get(quad, j), self.get(quad, 2 * j), self.get(quad, 2 * j + 1)]
    }

    /// The three tables of `low` for `count` blocks from `first`: a multiple of `count`, which is a
    /// power of two from 4 to [`TABLE`]. Blocks past the tables are computed into `scratch`.
    #[inline(always)]
    pub(super) fn run<'a, Q: Quad>(
        &'a self,
        quad: Q,
        first: usize,
        count: usize,
        scratch: &'a mut Option<[[u64; TABLE]; 3]>,
    ) -> [&'a [u64]; 3] {
        if first + count <= TABLE {
            let [own, even, odd] = &self.low;
            return [&own[first..][..count], &even[first..][..count], &odd[first..][..count]];
        }
        let scratch = scratch.get_or_insert_with(|| [[0; TABLE]; 3]);
        let (own, child) = (self.get(quad, first), self.get(quad, 2 * first));
        for ((out, table), offset) in scratch.iter_mut().zip(&self.low).zip([own, child, child]) {
            for (out, w) in out[..count].as_chunks_mut().0.iter_mut().zip(table.as_chunks().0) {
                *out = quad.store(quad.mul(quad.load(w), offset));
            }
        }
        [&scratch[0][..count], &scratch[1][..count], &scratch[2][..count]]
    }
}
