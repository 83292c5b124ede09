//! Transforms of any length, as one convolution with a chirp.

use polyprobe_modular::WordRing;

use crate::{Convolver, Spectrum};

/// A plan for transforms of any length modulo a word prime, in natural order on both sides.
///
/// With `C(k) = k(k - 1)/2`, the identity `ij = C(i + j) - C(i) - C(j)` turns the transform into a
/// convolution, and needs no square root of the root.
///
/// # Complexity
///
/// Two transforms of length `2 len - 1` rounded up to a power of two, and one more to plan. They
/// are modulo the prime if it has such roots of unity, and otherwise as for a [`Convolver`].
#[derive(Clone, Debug)]
pub struct Dft {
    convolver: Convolver,
    /// `root^-C(k)` for `k < len`.
    unchirp: Vec<u64>,
    /// The transform of `root^C(k)` for `k < 2 len - 1`.
    chirp: Spectrum,
    len_inverse: u64,
}

impl Dft {
    /// Plans transforms of length `len` at the powers of `root`, which must have order `len`.
    ///
    /// # Panics
    ///
    /// Unless `root^len` is 1 and `len` is a unit.
    pub fn new(modulus: u64, root: u64, len: usize) -> Self {
        let ring = WordRing::new(modulus);
        let root = ring.reduce(root);
        assert!(len > 0 && ring.pow(root, len as u64) == 1, "the root's order must be the length");
        let len_inverse = ring.inv(ring.reduce(len as u64)).expect("the length must be a unit");
        let convolver = Convolver::new(ring, 2 * len - 1);
        let chirp = convolver.spectrum(&chirp(ring, root, 2 * len - 1), convolver.max_len());
        let unchirp = self::chirp(ring, ring.pow(root, len as u64 - 1), len);
        Self { convolver, unchirp, chirp, len_inverse }
    }

    /// The planned length.
    #[expect(clippy::len_without_is_empty, reason = "a transform is never empty")]
    pub fn len(&self) -> usize {
        self.unchirp.len()
    }

    /// Turns canonical coefficients into the values at `root^j`.
    ///
    /// # Panics
    ///
    /// If the slice's length is not the plan's.
    pub fn forward(&self, data: &mut [u64]) {
        assert_eq!(data.len(), self.len(), "the slice must have the planned length");
        let (convolver, ring) = (&self.convolver, self.convolver.ring());
        ring.mul_slice(data, &self.unchirp);
        data.reverse();
        let mut product = convolver.spectrum(data, convolver.max_len());
        convolver.mul(&mut product, &self.chirp);
        // What wraps around lands below this window.
        data.copy_from_slice(&convolver.coefficients(product)[self.len() - 1..][..self.len()]);
        ring.mul_slice(data, &self.unchirp);
    }

    /// Turns the values at `root^j` into coefficients.
    ///
    /// # Panics
    ///
    /// If the slice's length is not the plan's.
    pub fn inverse(&self, data: &mut [u64]) {
        self.forward(data);
        data[1..].reverse();
        self.convolver.ring().scale_slice(data, self.len_inverse);
    }
}

/// `ratio^C(k)` for `k < len`.
fn chirp(ring: WordRing, ratio: u64, len: usize) -> Vec<u64> {
    // C(k + B) = C(k) + Bk + C(B), so after one block in sequence the rest are vector products.
    const BLOCK: usize = 64;
    let mut chirp = Vec::with_capacity(len + BLOCK);
    let (mut value, mut power) = (1, 1);
    for _ in 0..BLOCK {
        chirp.push(value);
        (value, power) = (ring.mul(value, power), ring.mul(power, ratio));
    }
    let (mut steps, growth) = ([0; BLOCK], ring.pow(power, BLOCK as u64));
    ring.fill_powers(&mut steps, value, power);
    while chirp.len() < len {
        let end = chirp.len();
        chirp.extend_from_within(end - BLOCK..);
        ring.mul_slice(&mut chirp[end..], &steps);
        ring.scale_slice(&mut steps, growth);
    }
    chirp.truncate(len);
    chirp
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, horner, residues, root};

    fn passes_fermat(n: u64) -> bool {
        [2, 3, 5, 7].iter().all(|&base| WordRing::new(n).pow(base, n - 1) == 1)
    }

    proptest! {
        #![proptest_config(config(60))]

        #[test]
        fn matches_horner(len in 1..200usize, bits in 30..=64u32, smooth: bool, seed: u64) {
            let step = len as u64 * if smooth { 512 } else { 2 };
            let top = (u64::MAX >> (64 - bits)) / step;
            let modulus = (1..top).rev().map(|k| k * step + 1).find(|&n| passes_fermat(n)).unwrap();
            let (ring, root) = (WordRing::new(modulus), root(modulus, len));
            let coefficients = residues(modulus, len, seed);
            let dft = Dft::new(modulus, root, len);
            let mut data = coefficients.clone();
            dft.forward(&mut data);
            for (j, &value) in data.iter().enumerate() {
                prop_assert_eq!(value, horner(ring, &coefficients, ring.pow(root, j as u64)));
            }
            dft.inverse(&mut data);
            prop_assert_eq!(data, coefficients);
        }
    }
}
