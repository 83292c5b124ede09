//! Sixteen residues at a time, on the best instructions that the processor has.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod doubles;
mod outlined;
mod portable;

pub use outlined::Outlined;

use crate::{Ring, WordRing};

/// The number of residues in an element of [`Lanes`].
pub const LANES: usize = 16;

/// The most products that [`Lanes::short_dot`] sums with a single reduction.
pub const SHORT_DOT: usize = 5;

/// A ring whose elements are [`LANES`] residues modulo one word, operated on together.
///
/// [`Backend::run`] supplies one. The trait is sealed.
pub trait Lanes: Ring<Element: Copy> + Copy + 'static + sealed::Sealed {
    /// The modulus.
    fn modulus(&self) -> u64;

    /// Packs residues, each of which must be below the modulus.
    fn load(&self, residues: &[u64; LANES]) -> Self::Element;

    /// Unpacks residues, each below the modulus.
    fn store(&self, a: &Self::Element) -> [u64; LANES];

    /// A word whose bit `i` is set if lane `i` is zero.
    fn zero_mask(&self, a: &Self::Element) -> u16;

    /// The sum of the first `added` pairs' products, less that of the others. It is unrolled, and
    /// up to [`SHORT_DOT`] pairs it is faster than [`Ring::dot`].
    #[inline(always)]
    fn short_dot<const N: usize>(
        &self,
        pairs: [(&Self::Element, &Self::Element); N],
        added: usize,
    ) -> Self::Element {
        signed_dot(self, &pairs, added)
    }
}

#[inline(always)]
fn signed_dot<R: Ring>(ring: &R, pairs: &[(&R::Element, &R::Element)], added: usize) -> R::Element {
    let (plus, minus) = pairs.split_at(added.min(pairs.len()));
    let sum = ring.dot(plus.iter().copied());
    if minus.is_empty() { sum } else { ring.sub(&sum, &ring.dot(minus.iter().copied())) }
}

mod sealed {
    pub trait Sealed {}
}

/// A computation written once for every kind of [`Lanes`].
///
/// Mark `run` and its hot helpers `#[inline(always)]`: only code inlined into [`Backend::run`]
/// or [`Ring::vectorize`] is compiled with vector instructions. Where that is impractical, wrap
/// the lanes in [`Outlined`].
///
/// ```
/// use polyprobe_modular::{Backend, Kernel, LANES, Lanes};
///
/// /// x^3 + 7 at sixteen points.
/// struct Cubic([u64; LANES]);
///
/// impl Kernel for Cubic {
///     type Output = [u64; LANES];
///
///     #[inline(always)]
///     fn run<L: Lanes>(self, lanes: L) -> [u64; LANES] {
///         let x = lanes.load(&self.0);
///         lanes.store(&lanes.mul_add(&lanes.square(&x), &x, &lanes.word(7)))
///     }
/// }
///
/// assert_eq!(Backend::detect().run(1000, Cubic([11; LANES])), [338; LANES]);
/// ```
pub trait Kernel {
    /// What the computation returns.
    type Output;

    /// Does the computation.
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// The instructions that lanes run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend {
    #[cfg(target_arch = "x86_64")]
    avx2: Option<avx2::Avx2>,
}

impl Backend {
    /// The fastest backend of this processor. The answer is cached.
    ///
    /// Setting the environment variable `POLYPROBE_PORTABLE` to `1` forces the portable one.
    /// Without the feature `std`, only the features enabled at compile time count.
    #[inline]
    pub fn detect() -> Self {
        let native = || Self {
            #[cfg(target_arch = "x86_64")]
            avx2: avx2::Avx2::detect(),
        };
        #[cfg(feature = "std")]
        {
            static DETECTED: std::sync::OnceLock<Backend> = std::sync::OnceLock::new();
            *DETECTED.get_or_init(|| match std::env::var_os("POLYPROBE_PORTABLE") {
                Some(value) if value == "1" => Self::portable(),
                _ => native(),
            })
        }
        #[cfg(not(feature = "std"))]
        native()
    }

    /// Integer arithmetic that runs on any processor.
    pub const fn portable() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: None,
        }
    }

    /// Whether lanes modulo `modulus` use vector instructions. They do below 2^50 with AVX2 and
    /// FMA.
    #[inline]
    pub fn is_vector(self, modulus: u64) -> bool {
        #[cfg(target_arch = "x86_64")]
        let limit = if self.avx2.is_some() { doubles::LIMIT } else { 0 };
        #[cfg(not(target_arch = "x86_64"))]
        let limit = 0;
        modulus < limit
    }

    /// Runs `kernel` on lanes modulo `modulus`.
    ///
    /// # Panics
    /// If `modulus` is zero.
    #[inline]
    pub fn run<K: Kernel>(self, modulus: u64, kernel: K) -> K::Output {
        let words = WordRing::new(modulus);
        match self.try_vector(words, kernel) {
            Ok(output) => output,
            Err(kernel) => kernel.run(portable::Portable::new(words)),
        }
    }

    /// Runs `work` with this backend's instructions switched on, for loops that the compiler
    /// vectorises by itself. Mark the closure and its hot helpers `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            return avx2.vectorize(work);
        }
        work()
    }

    /// Runs `kernel` on vector lanes, or hands it back.
    #[inline]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(crate) fn try_vector<K: Kernel>(self, words: WordRing, kernel: K) -> Result<K::Output, K> {
        #[cfg(target_arch = "x86_64")]
        if let Some(lanes) = self.avx2.and_then(|avx2| doubles::Doubles::new(avx2, words)) {
            return Ok(lanes.vectorize(
                #[inline(always)]
                move || kernel.run(lanes),
            ));
        }
        Err(kernel)
    }
}

/// Inverts every lane with one inversion, through a product tree, whose levels pipeline well.
fn invert_lanes(words: WordRing, residues: &[u64; LANES]) -> Option<[u64; LANES]> {
    let mut tree = [0; 2 * LANES];
    tree[LANES..].copy_from_slice(residues);
    for node in (1..LANES).rev() {
        tree[node] = words.mul(tree[2 * node], tree[2 * node + 1]);
    }
    tree[1] = words.inv(tree[1])?;
    for node in 1..LANES {
        let (left, right) = (tree[2 * node], tree[2 * node + 1]);
        tree[2 * node] = words.mul(tree[node], right);
        tree[2 * node + 1] = words.mul(tree[node], left);
    }
    tree.last_chunk().copied()
}
