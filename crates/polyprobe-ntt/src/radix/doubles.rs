//! Four residues modulo p < 2^50 as AVX2 doubles, signed and lazily reduced.
//!
//! Ranges, in units of p. A factor is at most 9/16. For `mul(x, w)`, the estimated quotient is off
//! by at most 1/2 + |xw|/4, which thus bounds the result; it needs |xw| < 2, that is |x| < 3.5.
//!
//! | value | bound |
//! | --- | --- |
//! | `reduce(x)` | 1/2, and a rounding error |
//! | `mul(x, w)` | 1/2 + 9\|x\|/64 |
//! | between passes on the way down | 2.26 |
//! | largest operand of `mul` on the way down | 3.08 |
//! | between passes on the way up | 1, and a rounding error |
//! | largest operand of `mul` on the way up | 2, and a rounding error |
#![expect(unsafe_code, reason = "AVX2 intrinsics, guarded by the existence of a `Doubles`")]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::Quad;

/// Adding this to a double below 2^51 in size rounds it to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// The double whose mantissa holds a small integer as it stands.
const SHIFTER: f64 = (1u64 << 52) as f64;

/// A modulus, and the proof that the processor has AVX2 and FMA.
#[derive(Clone, Copy, Debug)]
pub(super) struct Doubles {
    modulus: f64,
    reciprocal: f64,
}

impl Doubles {
    pub(super) fn new(modulus: u64) -> Option<Self> {
        let supported = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        (supported && modulus < 1 << 50)
            .then(|| Self { modulus: modulus as f64, reciprocal: 1.0 / modulus as f64 })
    }
}

impl Quad for Doubles {
    type Vector = __m256d;

    #[inline(always)]
    fn vectorize<T>(self, job: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma")]
        fn with_features<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        // SAFETY: `self` proves both features.
        unsafe { with_features(job) }
    }

    #[inline(always)]
    fn factor(self, residue: u64) -> u64 {
        let (residue, modulus) = (residue as i64, self.modulus as i64);
        ((residue - modulus * i64::from(2 * residue > modulus)) as f64).to_bits()
    }

    #[inline(always)]
    fn load(self, words: &[u64; 4]) -> __m256d {
        // SAFETY: both types are 32 bytes of plain data.
        unsafe { transmute(*words) }
    }

    #[inline(always)]
    fn store(self, x: __m256d) -> [u64; 4] {
        // SAFETY: both types are 32 bytes of plain data.
        unsafe { transmute(x) }
    }

    #[inline(always)]
    fn enter(self, x: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_sub_pd(_mm256_or_pd(x, _mm256_set1_pd(SHIFTER)), _mm256_set1_pd(SHIFTER)) }
    }

    #[inline(always)]
    fn leave(self, x: __m256d) -> __m256d {
        let x = self.reduce(x);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let negative = _mm256_cmp_pd::<_CMP_LT_OQ>(x, _mm256_setzero_pd());
            let x = _mm256_add_pd(x, _mm256_and_pd(negative, _mm256_set1_pd(self.modulus)));
            _mm256_xor_pd(_mm256_add_pd(x, _mm256_set1_pd(SHIFTER)), _mm256_set1_pd(SHIFTER))
        }
    }

    #[inline(always)]
    fn add(self, x: __m256d, y: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_add_pd(x, y) }
    }

    #[inline(always)]
    fn sub(self, x: __m256d, y: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_sub_pd(x, y) }
    }

    #[inline(always)]
    fn mul(self, x: __m256d, factor: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            let high = _mm256_mul_pd(x, factor);
            _mm256_add_pd(self.reduce(high), _mm256_fmsub_pd(x, factor, high))
        }
    }

    #[inline(always)]
    fn reduce(self, x: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            let rounder = _mm256_set1_pd(ROUNDER);
            let shifted = _mm256_fmadd_pd(x, _mm256_set1_pd(self.reciprocal), rounder);
            _mm256_fnmadd_pd(_mm256_sub_pd(shifted, rounder), _mm256_set1_pd(self.modulus), x)
        }
    }

    #[inline(always)]
    fn transpose(self, [a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let (even_ab, odd_ab) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
            let (even_cd, odd_cd) = (_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d));
            [
                _mm256_permute2f128_pd::<0x20>(even_ab, even_cd),
                _mm256_permute2f128_pd::<0x20>(odd_ab, odd_cd),
                _mm256_permute2f128_pd::<0x31>(even_ab, even_cd),
                _mm256_permute2f128_pd::<0x31>(odd_ab, odd_cd),
            ]
        }
    }
}
