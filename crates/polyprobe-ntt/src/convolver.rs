//! Cyclic products modulo any word.

use std::borrow::Cow;

use polyprobe_modular::WordRing;

use crate::Ntt;
use crate::fixed_primes::{self, PRIMES};

/// Multiplies polynomials modulo `x^len - 1`, for powers of two `len`, over Z/m for any word m.
///
/// A prime with enough roots of unity is transformed directly. Any other modulus goes through
/// exact integer products modulo a few fixed primes: two for 31 bits, three or four for 64.
///
/// ```
/// use polyprobe_modular::WordRing;
/// use polyprobe_ntt::Convolver;
///
/// let convolver = Convolver::new(WordRing::new(10), 4);
/// let mut product = convolver.spectrum(&[1, 2], 4);
/// convolver.mul(&mut product, &convolver.spectrum(&[3, 0, 4], 4));
/// assert_eq!(convolver.coefficients(product), [3, 6, 4, 8]);
/// ```
#[derive(Clone, Debug)]
pub struct Convolver {
    ring: WordRing,
    max_len: usize,
    /// One plan for the modulus itself, or borrowed plans for the fixed primes.
    plans: Cow<'static, [Ntt]>,
}

/// The transform of a polynomial, or of a sum of at most four products of two polynomials.
///
/// It belongs to the [`Convolver`] that made it.
#[derive(Clone, Debug)]
pub struct Spectrum {
    len: usize,
    /// A row of `len` values for each plan.
    rows: Vec<u64>,
}

impl Convolver {
    /// Prepares for lengths up to `max_len`, rounded up to a power of two.
    ///
    /// # Panics
    ///
    /// If `max_len` exceeds 2^32.
    pub fn new(ring: WordRing, max_len: usize) -> Self {
        assert!(max_len as u64 <= 1 << 32, "the length must be at most 2^32");
        let max_len = max_len.next_power_of_two();
        let plans = Ntt::find(ring.modulus(), max_len).map_or_else(
            || fixed_primes::plans(2 * (ring.modulus().ilog2() + 1) + max_len.ilog2() + 2).into(),
            |plan| vec![plan].into(),
        );
        Self { ring, max_len, plans }
    }

    /// The ring of the coefficients.
    pub fn ring(&self) -> WordRing {
        self.ring
    }

    /// The longest transform.
    pub fn max_len(&self) -> usize {
        self.max_len
    }

    /// Transforms canonical coefficients, of which there may be any number, modulo `x^len - 1`.
    ///
    /// # Panics
    ///
    /// Unless `len` is a power of two, at most [`Convolver::max_len`].
    pub fn spectrum(&self, coefficients: &[u64], len: usize) -> Spectrum {
        assert!(len.is_power_of_two() && len <= self.max_len, "no plan for this length");
        let (head, tail) = coefficients.split_at(len.min(coefficients.len()));
        let mut rows = Vec::with_capacity(len * self.plans.len());
        rows.extend_from_slice(head);
        rows.resize(len, 0);
        for wrapped in tail.chunks(len) {
            self.ring.add_slice(&mut rows[..wrapped.len()], wrapped);
        }
        for _ in 1..self.plans.len() {
            rows.extend_from_within(..len);
        }
        for (row, plan) in rows.chunks_mut(len).zip(self.plans.iter()) {
            change_ring(&mut row[..head.len()], self.ring, plan.ring());
            plan.evaluate(row);
        }
        Spectrum { len, rows }
    }

    /// Multiplies `a` by `b`. Neither may be a product already.
    ///
    /// # Panics
    ///
    /// If the lengths differ.
    pub fn mul(&self, a: &mut Spectrum, b: &Spectrum) {
        self.combine(a, b, |ring, a, b| ring.mul_slice(a, b));
    }

    /// Adds `b` to `a`.
    ///
    /// # Panics
    ///
    /// If the lengths differ.
    pub fn add(&self, a: &mut Spectrum, b: &Spectrum) {
        self.combine(a, b, |ring, a, b| ring.add_slice(a, b));
    }

    /// The polynomial that has this spectrum.
    pub fn coefficients(&self, spectrum: Spectrum) -> Vec<u64> {
        let Spectrum { len, mut rows } = spectrum;
        for (row, plan) in rows.chunks_mut(len).zip(self.plans.iter()) {
            plan.interpolate(row);
        }
        if matches!(self.plans, Cow::Owned(_)) {
            return rows;
        }
        fixed_primes::to_mixed_radix(&mut rows, len);
        let mut sum = vec![0; len];
        let mut weight = self.ring.reduce(1);
        for ((digits, plan), prime) in rows.chunks_mut(len).zip(self.plans.iter()).zip(PRIMES) {
            change_ring(digits, plan.ring(), self.ring);
            self.ring.add_scaled_slice(&mut sum, digits, weight);
            weight = self.ring.mul(weight, self.ring.reduce(prime));
        }
        sum
    }

    fn combine(&self, a: &mut Spectrum, b: &Spectrum, op: impl Fn(WordRing, &mut [u64], &[u64])) {
        assert_eq!(a.len, b.len, "the spectra must have one length");
        for ((a, b), plan) in a.rows.chunks_mut(a.len).zip(b.rows.chunks(b.len)).zip(&*self.plans) {
            op(plan.ring(), a, b);
        }
    }
}

/// Reads canonical residues of one ring as integers, and reduces them into another.
fn change_ring(residues: &mut [u64], from: WordRing, to: WordRing) {
    if from.modulus() > to.modulus() {
        residues.iter_mut().for_each(|x| *x = to.reduce(*x));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, residues};

    proptest! {
        #![proptest_config(config(200))]

        #[test]
        fn four_products_match_schoolbook(
            modulus in prop_oneof![
                prop::sample::select(vec![1, 2, 257, (1 << 31) - 1, PRIMES[0], u64::MAX]),
                (any::<u64>(), 0..64u32).prop_map(|(m, shift): (u64, u32)| (m >> shift).max(1)),
            ],
            (bits, spare_bits) in (0..7u32, 0..24u32),
            (a_len, b_len) in (0..100usize, 0..100usize),
            seed: u64,
        ) {
            let (ring, len) = (WordRing::new(modulus), 1 << bits);
            let (a, b) = (residues(modulus, a_len, seed), residues(modulus, b_len, seed ^ 4));
            let mut expected = vec![0; len];
            for (i, j) in (0..a_len).flat_map(|i| (0..b_len).map(move |j| (i, j))) {
                let term = ring.mul(ring.mul(a[i], b[j]), ring.reduce(4));
                expected[(i + j) % len] = ring.add(expected[(i + j) % len], term);
            }
            let convolver = Convolver::new(ring, len << spare_bits);
            let mut product = convolver.spectrum(&a, len);
            convolver.mul(&mut product, &convolver.spectrum(&b, len));
            let mut sum = product.clone();
            (0..3).for_each(|_| convolver.add(&mut sum, &product));
            prop_assert_eq!(convolver.coefficients(sum), expected);
        }
    }
}
