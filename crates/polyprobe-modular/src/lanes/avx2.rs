//! Safe wrappers of AVX2 and FMA instructions on sixteen doubles. All of the crate's `unsafe` is here.
//!
//! Four registers go side by side, so that independent instructions hide the latency of an FMA.
#![allow(unsafe_code)]

use core::arch::x86_64::*;
use core::mem::transmute;

use super::LANES;

/// Proof that the processor has AVX2 and FMA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Avx2(());

/// Sixteen doubles.
#[derive(Clone, Copy, Debug)]
pub struct Vector([__m256d; 4]);

/// Defines a method that applies one instruction to each of the four registers. It is a macro
/// because a closure would not inherit the caller's target features.
macro_rules! lanewise {
    ($(#[$doc:meta])* $name:ident($($x:ident),+) = $instruction:expr) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self, $($x: Vector),+) -> Vector {
            // SAFETY: `self` proves that the processor has the instruction.
            Vector(unsafe {
                [
                    $instruction($($x.0[0]),+),
                    $instruction($($x.0[1]),+),
                    $instruction($($x.0[2]),+),
                    $instruction($($x.0[3]),+),
                ]
            })
        }
    };
}

impl Avx2 {
    pub fn detect() -> Option<Self> {
        #[cfg(feature = "std")]
        let present = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        #[cfg(not(feature = "std"))]
        let present = cfg!(all(target_feature = "avx2", target_feature = "fma"));
        present.then_some(Self(()))
    }

    #[inline(always)]
    pub fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        #[inline]
        #[target_feature(enable = "avx2,fma")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves that the processor has both features.
        unsafe { enabled(work) }
    }

    lanewise!(add(a, b) = _mm256_add_pd);
    lanewise!(sub(a, b) = _mm256_sub_pd);
    lanewise!(mul(a, b) = _mm256_mul_pd);
    lanewise!(and(a, b) = _mm256_and_pd);
    lanewise!(xor(a, b) = _mm256_xor_pd);
    lanewise!(
        /// All ones where `a < b`.
        less(a, b) = _mm256_cmp_pd::<_CMP_LT_OQ>
    );
    lanewise!(equal(a, b) = _mm256_cmp_pd::<_CMP_EQ_OQ>);
    lanewise!(
        /// `a * b + c`, rounded once.
        fmadd(a, b, c) = _mm256_fmadd_pd
    );
    lanewise!(
        /// `a * b - c`, rounded once.
        fmsub(a, b, c) = _mm256_fmsub_pd
    );
    lanewise!(
        /// `c - a * b`, rounded once.
        fnmadd(a, b, c) = _mm256_fnmadd_pd
    );

    #[inline(always)]
    pub fn splat(self, value: f64) -> Vector {
        // SAFETY: `self` proves that the processor has the instruction.
        Vector([unsafe { _mm256_set1_pd(value) }; 4])
    }

    /// The top bit of each lane.
    #[inline(always)]
    pub fn signs(self, Vector([a, b, c, d]): Vector) -> u16 {
        // SAFETY: `self` proves that the processor has the instruction.
        let mask = unsafe {
            _mm256_movemask_pd(a)
                | _mm256_movemask_pd(b) << 4
                | _mm256_movemask_pd(c) << 8
                | _mm256_movemask_pd(d) << 12
        };
        mask as u16
    }
}

impl Vector {
    #[inline(always)]
    pub fn from_bits(bits: &[u64; LANES]) -> Self {
        // SAFETY: the sizes agree, and every bit pattern is valid for both types.
        Self(unsafe { transmute::<[u64; LANES], [__m256d; 4]>(*bits) })
    }

    #[inline(always)]
    pub fn to_bits(self) -> [u64; LANES] {
        // SAFETY: the sizes agree, and every bit pattern is valid for both types.
        unsafe { transmute::<[__m256d; 4], [u64; LANES]>(self.0) }
    }
}
