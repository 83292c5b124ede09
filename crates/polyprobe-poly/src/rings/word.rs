//! Cyclic products modulo a word, by number-theoretic transforms.

use std::ops::Range;

use polyprobe_modular::WordRing;
use polyprobe_ntt::{Convolver, Spectrum};

use super::{Cyclic, PolyRing, Sealed};

impl PolyRing for WordRing {}

impl Sealed for WordRing {
    type Plan = Convolver;

    const SCHOOLBOOK: usize = 32;

    fn plan(&self, max_len: usize) -> Convolver {
        Convolver::new(*self, max_len)
    }

    fn total(&self, a: &[u64]) -> u64 {
        self.reduce_wide(a.iter().map(|&x| u128::from(x)).sum())
    }

    fn powers(&self, base: &u64, count: usize) -> Vec<u64> {
        let mut powers = vec![0; count];
        self.fill_powers(&mut powers, self.reduce(1), *base);
        powers
    }

    fn scale_each(&self, a: &mut [u64], c: &u64) {
        self.scale_slice(a, *c);
    }

    fn mul_each(&self, a: &mut [u64], b: &[u64]) {
        self.mul_slice(a, b);
    }

    fn add_multiple(&self, a: &mut [u64], b: &[u64], c: &u64) {
        let len = a.len().min(b.len());
        self.add_scaled_slice(&mut a[..len], &b[..len], *c);
    }
}

impl Cyclic<u64> for Convolver {
    type Spectrum = Spectrum;

    fn transform(&self, coefficients: &[u64], len: usize) -> Spectrum {
        self.spectrum(coefficients, len)
    }

    fn product(&self, mut a: Spectrum, b: &Spectrum) -> Spectrum {
        self.mul(&mut a, b);
        a
    }

    fn sum(&self, mut a: Spectrum, b: &Spectrum) -> Spectrum {
        self.add(&mut a, b);
        a
    }

    fn extract(&self, spectrum: Spectrum, range: Range<usize>) -> Vec<u64> {
        let mut coefficients = self.coefficients(spectrum);
        coefficients.truncate(range.end);
        coefficients.drain(..range.start);
        coefficients
    }
}
