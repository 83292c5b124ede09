//! Lanes of doubles modulo any q < 2^50, with products made exact by fused multiply-adds.
//!
//! Invariant: a lane holds an integer x with |x| <= 0.6 q. So only zero represents zero.
//! Below, u = 2^-53 bounds the relative error of one rounding, and u q < 1/8.

#[cfg(feature = "num-bigint")]
use num_bigint::BigInt;

use super::avx2::{Avx2, Vector};
use super::{LANES, Lanes, SHORT_DOT, invert_lanes, sealed, signed_dot};
use crate::{Ring, WordRing};

/// Moduli are below this.
pub const LIMIT: u64 = 1 << 50;

/// Adding this to |x| < 2^51 lands where doubles are spaced by one, and so rounds x.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// The low bits of 2^52 + x are those of the integer 0 <= x < 2^52.
const TWO_52: f64 = (1u64 << 52) as f64;

#[derive(Clone, Copy, Debug)]
pub struct Doubles {
    simd: Avx2,
    words: WordRing,
    modulus: f64,
    reciprocal: f64,
    /// `ROUNDER` times 2^b, where q < 2^b <= 2q: it rounds to multiples of 2^b.
    splitter: f64,
    /// How many products a dot product sums between reductions: n, with 0.37 n q <= 2^51.
    chunk: u32,
}

impl Doubles {
    #[inline]
    pub fn new(simd: Avx2, words: WordRing) -> Option<Self> {
        let q = words.modulus();
        if q >= LIMIT {
            return None;
        }
        let modulus = q as f64;
        let reciprocal = 1.0 / modulus;
        let splitter = ROUNDER * (2u64 << q.ilog2()) as f64;
        // The cap keeps the sums of a tiny modulus far from every limit.
        let chunk = ((TWO_52 / 0.74 * reciprocal) as u32).min(1 << 16);
        Some(Self { simd, words, modulus, reciprocal, splitter, chunk })
    }

    /// An integer within 1/2 + u |x / q| of x / q, for |x / q| < 2^51.
    #[inline(always)]
    fn quotient(&self, x: Vector) -> Vector {
        let (s, rounder) = (self.simd, self.simd.splat(ROUNDER));
        s.sub(s.fmadd(x, s.splat(self.reciprocal), rounder), rounder)
    }

    /// `x - k q`, which is exact when x is an integer and the result is below 2^53.
    #[inline(always)]
    fn remainder(&self, x: Vector, k: Vector) -> Vector {
        self.simd.fnmadd(k, self.simd.splat(self.modulus), x)
    }

    /// A residue of the integer x, of magnitude at most q / 2 + u |x|.
    #[inline(always)]
    fn reduce(&self, x: Vector) -> Vector {
        self.remainder(x, self.quotient(x))
    }

    /// The residue of `high - splitter + low`, the state of a dot product.
    #[inline(always)]
    fn fold(&self, high: Vector, low: Vector) -> Vector {
        let s = self.simd;
        // The high parts sum to under 0.37 n q^2 <= 2^51 q, so they reduce to at most 0.75 q.
        let high = self.reduce(s.sub(high, s.splat(self.splitter)));
        // |low| <= n q + 0.6 q, and the total is below 2^51 / 0.37 + 1.35 q < 2^53: exact.
        // It reduces to at most (1/2 + u (n + 2)) q.
        self.reduce(s.add(high, low))
    }

    #[inline(always)]
    fn broadcast(&self, residue: u64) -> Vector {
        self.simd.splat(self.words.centered(residue) as f64)
    }
}

impl Ring for Doubles {
    type Element = Vector;

    #[inline(always)]
    fn word(&self, value: u64) -> Vector {
        self.broadcast(self.words.word(value))
    }

    #[cfg(feature = "num-bigint")]
    #[inline(always)]
    fn integer(&self, value: &BigInt) -> Vector {
        self.broadcast(self.words.integer(value))
    }

    #[inline(always)]
    fn zero(&self) -> Vector {
        self.simd.splat(0.0)
    }

    #[inline(always)]
    fn one(&self) -> Vector {
        self.simd.splat(if self.words.modulus() == 1 { 0.0 } else { 1.0 })
    }

    #[inline(always)]
    fn add(&self, a: &Vector, b: &Vector) -> Vector {
        // |a + b| <= 1.2 q: exact.
        self.reduce(self.simd.add(*a, *b))
    }

    #[inline(always)]
    fn sub(&self, a: &Vector, b: &Vector) -> Vector {
        self.reduce(self.simd.sub(*a, *b))
    }

    #[inline(always)]
    fn neg(&self, a: &Vector) -> Vector {
        self.simd.xor(*a, self.simd.splat(-0.0))
    }

    #[inline(always)]
    fn mul(&self, a: &Vector, b: &Vector) -> Vector {
        let s = self.simd;
        // high + low = a b exactly, with |high| <= 0.36 q^2 and |low| <= 0.36 u q^2 < 0.045 q.
        let high = s.mul(*a, *b);
        let low = s.fmsub(*a, *b, high);
        // At most 0.545 q + 0.045 q.
        s.add(self.reduce(high), low)
    }

    #[inline(always)]
    fn mul_add(&self, a: &Vector, b: &Vector, c: &Vector) -> Vector {
        let s = self.simd;
        let high = s.mul(*a, *b);
        let low = s.fmsub(*a, *b, high);
        // Two roundings put k within 1/2 + 2u (0.36 q + 0.6) < 0.591 of (a b + c) / q.
        let k = self.quotient(s.fmadd(*a, *b, *c));
        // Each partial sum is an integer below 1.3 q, and the total is a b + c - k q.
        s.add(self.remainder(high, k), s.add(low, *c))
    }

    #[inline(always)]
    fn dot<'a>(&self, pairs: impl IntoIterator<Item = (&'a Vector, &'a Vector)>) -> Vector {
        let s = self.simd;
        let (mut high, mut low) = (s.splat(self.splitter), self.zero());
        let mut room = self.chunk;
        for (a, b) in pairs {
            if room == 0 {
                (high, low) = (s.splat(self.splitter), self.fold(high, low));
                room = self.chunk;
            }
            room -= 1;
            // `high` stays within 2^51 q < 2^(51 + b) of the splitter, so among the multiples of
            // 2^b. What it gains is exact, and what it drops is an integer of at most q.
            let next = s.fmadd(*a, *b, high);
            low = s.add(low, s.fmsub(*a, *b, s.sub(next, high)));
            high = next;
        }
        self.fold(high, low)
    }

    #[inline(always)]
    fn inv(&self, a: &Vector) -> Option<Vector> {
        let inverses = invert_lanes(self.words, &self.store(a))?;
        Some(self.load(&inverses))
    }

    #[inline(always)]
    fn is_zero(&self, a: &Vector) -> bool {
        self.zero_mask(a) == u16::MAX
    }

    #[inline(always)]
    fn vectorize<T>(&self, work: impl FnOnce() -> T) -> T {
        self.simd.vectorize(work)
    }
}

impl sealed::Sealed for Doubles {}

impl Lanes for Doubles {
    #[inline(always)]
    fn modulus(&self) -> u64 {
        self.words.modulus()
    }

    #[inline(always)]
    fn load(&self, residues: &[u64; LANES]) -> Vector {
        debug_assert!(residues.iter().all(|&x| x < self.modulus()), "a residue is not reduced");
        let (s, offset) = (self.simd, self.simd.splat(TWO_52));
        // 0 <= x < q, and then |x| <= q / 2.
        let x = s.sub(s.xor(Vector::from_bits(residues), offset), offset);
        s.sub(x, s.and(s.less(s.splat(0.5 * self.modulus), x), s.splat(self.modulus)))
    }

    #[inline(always)]
    fn store(&self, a: &Vector) -> [u64; LANES] {
        let (s, offset) = (self.simd, self.simd.splat(TWO_52));
        // 0 <= x < q. A comparison, unlike the sign bit, treats -0.0 as zero.
        let x = s.add(*a, s.and(s.less(*a, self.zero()), s.splat(self.modulus)));
        s.xor(s.add(x, offset), offset).to_bits()
    }

    #[inline(always)]
    fn short_dot<const N: usize>(&self, pairs: [(&Vector, &Vector); N], added: usize) -> Vector {
        // `chunk` is at least SHORT_DOT for every modulus, so the ranges are those of `dot`.
        if N > SHORT_DOT {
            return signed_dot(self, &pairs, added);
        }
        let s = self.simd;
        let (mut high, mut low) = (s.splat(self.splitter), self.zero());
        for (index, &(a, b)) in pairs.iter().enumerate() {
            let before = high;
            let dropped = if index < added {
                high = s.fmadd(*a, *b, before);
                s.fmsub(*a, *b, s.sub(high, before))
            } else {
                high = s.fnmadd(*a, *b, before);
                s.fnmadd(*a, *b, s.sub(before, high))
            };
            low = if index == 0 { dropped } else { s.add(low, dropped) };
        }
        self.fold(high, low)
    }

    #[inline(always)]
    fn zero_mask(&self, a: &Vector) -> u16 {
        self.simd.signs(self.simd.equal(*a, self.zero()))
    }
}
