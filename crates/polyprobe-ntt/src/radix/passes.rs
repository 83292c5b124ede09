//! Butterflies, and single passes of them over a block. `DOWN` tells the direction in the tree.

use super::Quad;

/// One level, between the two halves of a block.
#[inline(always)]
pub(super) fn radix2<Q: Quad, const DOWN: bool>(quad: Q, data: &mut [u64], w: Q::Vector) {
    let (low, high) = data.split_at_mut(data.len() / 2);
    for (a, b) in low.as_chunks_mut().0.iter_mut().zip(high.as_chunks_mut().0) {
        let (x, y) = butterfly2::<Q, DOWN>(quad, quad.load(a), quad.load(b), w);
        (*a, *b) = (quad.store(x), quad.store(y));
    }
}

/// Two levels, between matching parts of the four quarters of a block.
#[inline(always)]
pub(super) fn radix4<Q: Quad, const DOWN: bool>(
    quad: Q,
    [a, b, c, d]: [&mut [u64]; 4],
    w: [Q::Vector; 3],
) {
    let front = a.as_chunks_mut().0.iter_mut().zip(b.as_chunks_mut().0);
    let back = c.as_chunks_mut().0.iter_mut().zip(d.as_chunks_mut().0);
    for ((a, b), (c, d)) in front.zip(back) {
        let x = [quad.load(a), quad.load(b), quad.load(c), quad.load(d)];
        let y = butterfly4::<Q, DOWN>(quad, x, w);
        (*a, *b, *c, *d) = (quad.store(y[0]), quad.store(y[1]), quad.store(y[2]), quad.store(y[3]));
    }
}

/// Two levels of consecutive blocks of length `size`, one for each entry of the twiddle tables.
#[inline(always)]
pub(super) fn level<Q: Quad, const DOWN: bool>(
    quad: Q,
    data: &mut [u64],
    size: usize,
    [own, even, odd]: [&[u64]; 3],
) {
    if size > 4 {
        for (block, ((&u, &v), &w)) in data.chunks_mut(size).zip(own.iter().zip(even).zip(odd)) {
            radix4::<Q, DOWN>(quad, quarters(block), [quad.splat(u), quad.splat(v), quad.splat(w)]);
        }
        return;
    }
    // A block is one vector here, so transpose four of them to put each in a lane of its own.
    let twiddles = own.as_chunks().0.iter().zip(even.as_chunks().0).zip(odd.as_chunks().0);
    for ([a, b, c, d], ((u, v), w)) in
        data.as_chunks_mut().0.as_chunks_mut().0.iter_mut().zip(twiddles)
    {
        let x = quad.transpose([quad.load(a), quad.load(b), quad.load(c), quad.load(d)]);
        let w = [quad.load(u), quad.load(v), quad.load(w)];
        let y = quad.transpose(butterfly4::<Q, DOWN>(quad, x, w));
        (*a, *b, *c, *d) = (quad.store(y[0]), quad.store(y[1]), quad.store(y[2]), quad.store(y[3]));
    }
}

#[inline(always)]
pub(super) fn quarters(data: &mut [u64]) -> [&mut [u64]; 4] {
    let quarter = data.len() / 4;
    let (a, rest) = data.split_at_mut(quarter);
    let (b, rest) = rest.split_at_mut(quarter);
    let (c, d) = rest.split_at_mut(quarter);
    [a, b, c, d]
}

#[inline(always)]
pub(super) fn butterfly2<Q: Quad, const DOWN: bool>(
    quad: Q,
    x: Q::Vector,
    y: Q::Vector,
    w: Q::Vector,
) -> (Q::Vector, Q::Vector) {
    if DOWN {
        sum_and_difference(quad, quad.reduce(x), quad.mul(y, w))
    } else {
        (quad.reduce(quad.add(x, y)), quad.mul(quad.sub(x, y), w))
    }
}

/// The reductions are those that keep the ranges tabulated in `doubles`.
#[inline(always)]
fn butterfly4<Q: Quad, const DOWN: bool>(
    quad: Q,
    [a, b, c, d]: [Q::Vector; 4],
    [own, even, odd]: [Q::Vector; 3],
) -> [Q::Vector; 4] {
    if DOWN {
        let (a, c) = sum_and_difference(quad, quad.reduce(a), quad.mul(c, own));
        let (b, d) = sum_and_difference(quad, b, quad.mul(d, own));
        let (a, b) = sum_and_difference(quad, a, quad.mul(b, even));
        let (c, d) = sum_and_difference(quad, c, quad.mul(d, odd));
        [a, b, c, d]
    } else {
        let (a, b) = butterfly2::<Q, false>(quad, a, b, even);
        let (c, d) = butterfly2::<Q, false>(quad, c, d, odd);
        let (a, c) = sum_and_difference(quad, a, c);
        let (b, d) = butterfly2::<Q, false>(quad, b, d, own);
        [a, b, quad.mul(c, own), d]
    }
}

#[inline(always)]
fn sum_and_difference<Q: Quad>(quad: Q, x: Q::Vector, y: Q::Vector) -> (Q::Vector, Q::Vector) {
    (quad.add(x, y), quad.sub(x, y))
}
