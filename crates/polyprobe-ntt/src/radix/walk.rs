//! The order of the passes: depth first, so that most of them run in cache, and across threads.

use rayon::prelude::*;

use super::Quad;
use super::passes::{butterfly2, level, quarters, radix2, radix4};
use super::twiddles::{TABLE, Twiddles};

/// A block this short is finished level by level. With its twiddles it fits the first cache.
const LEAF: usize = 4 * TABLE;
/// A block this long is shared between threads.
const PARALLEL: usize = 1 << 16;
/// The part of each quarter that a thread takes at a time.
const STRIP: usize = 1 << 12;
/// The part of each quarter that changes form next to its butterflies, while it is in cache.
const CONVERSION: usize = 64;

/// One transform in progress.
pub(super) struct Walk<'a, Q> {
    quad: Q,
    twiddles: &'a Twiddles,
    /// A factor for the results.
    scale: Option<u64>,
}

impl<'a, Q: Quad> Walk<'a, Q> {
    pub(super) fn new(quad: Q, twiddles: &'a Twiddles, scale: Option<u64>) -> Self {
        Self { quad, twiddles, scale: scale.map(|scale| quad.factor(scale)) }
    }

    /// From the top of the tree to its leaves.
    pub(super) fn descend(&self, data: &mut [u64]) {
        self.visit::<true>(data, 0, true);
    }

    /// From the leaves to the top, times the length.
    pub(super) fn ascend(&self, data: &mut [u64]) {
        self.visit::<false>(data, 0, true);
    }

    /// Residues are canonical at the `top` block and at the leaves, and in working form between.
    fn visit<const DOWN: bool>(&self, data: &mut [u64], block: usize, top: bool) {
        if data.len() < 16 {
            return self.tiny::<DOWN>(data);
        }
        if data.len() <= LEAF {
            return self.leaf::<DOWN>(data, block, top);
        }
        let parallel = data.len() >= PARALLEL && rayon::current_num_threads() > 1;
        if DOWN {
            self.cross::<DOWN>(data, block, top, parallel);
        }
        let quarter = data.len() / 4;
        let child = |(i, part): (usize, &mut [u64])| self.visit::<DOWN>(part, 4 * block + i, false);
        if parallel {
            data.par_chunks_mut(quarter).enumerate().for_each(child);
        } else {
            data.chunks_mut(quarter).enumerate().for_each(child);
        }
        if !DOWN {
            self.cross::<DOWN>(data, block, top, parallel);
        }
    }

    /// The two levels that cross the quarters of a long block.
    fn cross<const DOWN: bool>(&self, data: &mut [u64], block: usize, top: bool, parallel: bool) {
        if !parallel {
            return self.strip::<DOWN>(quarters(data), block, top);
        }
        let [a, b, c, d] = quarters(data).map(|quarter| quarter.par_chunks_mut(STRIP));
        let strips = a.zip(b).zip(c.zip(d));
        strips.for_each(|((a, b), (c, d))| self.strip::<DOWN>([a, b, c, d], block, top));
    }

    fn strip<const DOWN: bool>(&self, parts: [&mut [u64]; 4], block: usize, top: bool) {
        let quad = self.quad;
        quad.vectorize(
            #[inline(always)]
            move || {
                let w = self.twiddles.triple(quad, block);
                if !top {
                    return radix4::<Q, DOWN>(quad, parts, w);
                }
                let [a, b, c, d] = parts.map(|part| part.as_chunks_mut::<CONVERSION>().0);
                for ((a, b), (c, d)) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)) {
                    if DOWN {
                        for part in [&mut *a, b, c, d] {
                            enter(quad, part);
                        }
                    }
                    radix4::<Q, DOWN>(quad, [a, b, c, d], w);
                    if !DOWN {
                        for part in [a, b, c, d] {
                            leave(quad, part, self.scale);
                        }
                    }
                }
            },
        );
    }

    fn leaf<const DOWN: bool>(&self, data: &mut [u64], block: usize, top: bool) {
        let quad = self.quad;
        quad.vectorize(
            #[inline(always)]
            move || {
                let bits = data.len().ilog2();
                if top || !DOWN {
                    enter(quad, data);
                }
                if DOWN && bits % 2 == 1 {
                    radix2::<Q, DOWN>(quad, data, self.twiddles.get(quad, block));
                }
                let mut scratch = None;
                for step in 0..bits / 2 {
                    let size_bits = 2 * if DOWN { bits / 2 - step } else { step + 1 };
                    let (size, count) = (1 << size_bits, data.len() >> size_bits);
                    if count >= 4 {
                        let w = self.twiddles.run(quad, block * count, count, &mut scratch);
                        level::<Q, DOWN>(quad, data, size, w);
                        continue;
                    }
                    for (i, part) in data.chunks_mut(size).enumerate() {
                        let w = self.twiddles.triple(quad, block * count + i);
                        radix4::<Q, DOWN>(quad, quarters(part), w);
                    }
                }
                if !DOWN && bits % 2 == 1 {
                    radix2::<Q, DOWN>(quad, data, self.twiddles.get(quad, block));
                }
                if top || DOWN {
                    leave(quad, data, self.scale);
                }
            },
        );
    }

    /// A transform too short to transpose, with each residue filling a vector.
    fn tiny<const DOWN: bool>(&self, data: &mut [u64]) {
        let quad = self.quad;
        quad.vectorize(
            #[inline(always)]
            move || {
                let bits = data.len().ilog2();
                let mut x = [quad.splat(0); 8];
                for (x, &residue) in x.iter_mut().zip(&*data) {
                    *x = quad.enter(quad.splat(residue));
                }
                for step in 0..bits {
                    let depth = if DOWN { step } else { bits - 1 - step };
                    let half = data.len() >> (depth + 1);
                    for part in 0..1 << depth {
                        let w = self.twiddles.get(quad, part);
                        for i in 2 * half * part..2 * half * part + half {
                            (x[i], x[i + half]) = butterfly2::<Q, DOWN>(quad, x[i], x[i + half], w);
                        }
                    }
                }
                for (residue, x) in data.iter_mut().zip(x) {
                    let mut lanes = quad.store(x);
                    leave(quad, &mut lanes, self.scale);
                    *residue = lanes[0];
                }
            },
        );
    }
}

#[inline(always)]
fn enter<Q: Quad>(quad: Q, data: &mut [u64]) {
    for x in data.as_chunks_mut().0 {
        *x = quad.store(quad.enter(quad.load(x)));
    }
}

#[inline(always)]
fn leave<Q: Quad>(quad: Q, data: &mut [u64], scale: Option<u64>) {
    let vectors = data.as_chunks_mut().0;
    if let Some(scale) = scale {
        for x in vectors {
            *x = quad.store(quad.leave(quad.mul(quad.load(x), quad.splat(scale))));
        }
    } else {
        for x in vectors {
            *x = quad.store(quad.leave(quad.load(x)));
        }
    }
}
