//! Exponent vectors that cost only their non-zero entries, which may have any size.

use std::cmp::Ordering;

use num_bigint::BigInt;
use rayon::prelude::*;

use crate::Exponent;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sparse {
    /// Where each vector's entries end.
    ends: Vec<usize>,
    entries: Vec<Entry>,
    large: Vec<BigInt>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    variable: u32,
    /// Whether `value` is an index into the large exponents.
    is_large: bool,
    value: i64,
}

impl Sparse {
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Appends a vector given by rising variable. Zero exponents are left out.
    pub fn push<'a>(&mut self, powers: impl IntoIterator<Item = (usize, Exponent<'a>)>) {
        for (variable, exponent) in powers {
            let variable = variable as u32;
            match exponent.to_i64() {
                Some(0) => {}
                Some(value) => self.entries.push(Entry { variable, is_large: false, value }),
                None => {
                    let value = self.large.len() as i64;
                    self.large.push(exponent.to_bigint());
                    self.entries.push(Entry { variable, is_large: true, value });
                }
            }
        }
        self.ends.push(self.entries.len());
    }

    #[inline]
    pub fn powers(&self, index: usize) -> Powers<'_> {
        let first = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Powers { entries: self.entries[first..self.ends[index]].iter(), large: &self.large }
    }

    pub fn order(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.len() as u32).collect();
        order.par_sort_unstable_by(|&a, &b| {
            lexicographic(self.powers(b as usize), self.powers(a as usize))
        });
        order
    }

    pub fn log2_degree(&self) -> f64 {
        // Clearing denominators adds at most the sum of all the negative exponents.
        let small = self.entries.iter().filter(|entry| !entry.is_large);
        let negative: f64 = small.clone().map(|entry| -(entry.value.min(0) as f64)).sum();
        let widest = (0..self.len()).map(|index| self.powers(index).entries.len()).max();
        let largest = small.map(|entry| entry.value).max().unwrap_or(0).max(0) as f64;
        let small = (negative + largest * widest.unwrap_or(0) as f64).max(1.0).log2();
        match self.large.iter().map(BigInt::bits).max() {
            Some(bits) => small.max(bits as f64 + (self.large.len() as f64).log2()) + 1.0,
            None => small,
        }
    }

    pub fn bytes(&self) -> u64 {
        let large: u64 = self.large.iter().map(|exponent| 32 + exponent.bits() / 8).sum();
        (size_of_val(&self.ends[..]) + size_of_val(&self.entries[..])) as u64 + large
    }
}

/// Compares two vectors, given by their non-zero entries, as if the zeros were written out.
pub(crate) fn lexicographic<'a, 'b>(
    mut a: impl Iterator<Item = (usize, Exponent<'a>)>,
    mut b: impl Iterator<Item = (usize, Exponent<'b>)>,
) -> Ordering {
    let zero = Exponent::small(0);
    loop {
        let order = match (a.next(), b.next()) {
            (None, None) => return Ordering::Equal,
            (Some((i, x)), Some((j, y))) if i == j => x.cmp(&y),
            (Some((i, x)), Some((j, _))) if i < j => x.cmp(&zero),
            (Some((_, x)), None) => x.cmp(&zero),
            (_, Some((_, y))) => zero.cmp(&y),
        };
        if order.is_ne() {
            return order;
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Powers<'a> {
    entries: std::slice::Iter<'a, Entry>,
    large: &'a [BigInt],
}

impl<'a> Iterator for Powers<'a> {
    type Item = (usize, Exponent<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let entry = self.entries.next()?;
        let exponent = if entry.is_large {
            Exponent::from(&self.large[entry.value as usize])
        } else {
            Exponent::small(entry.value)
        };
        Some((entry.variable as usize, exponent))
    }
}
