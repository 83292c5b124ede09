//! What a search hands to the lift: the support, and the coefficients modulo one prime.

use polyprobe_numtheory::Prime;

use crate::support::{Packed, Support};

/// Distinct vectors in descending order, each with a non-zero residue.
pub(crate) struct Found {
    pub support: Support,
    pub prime: Prime,
    pub residues: Vec<u64>,
}

/// How a search ended.
pub(crate) enum Search {
    Found(Found),
    /// The terms fill so much of the survey's shape that solving for all of it is cheaper.
    Dense,
}

impl Found {
    /// Sorts terms, adds up like ones and drops zeros.
    pub fn collect(support: Support, prime: Prime, residues: Vec<u64>) -> Self {
        let ring = prime.ring();
        let (support, residues) = match support {
            // One word is its own sort key, which saves gathering by index afterwards.
            Support::Packed(packed) if packed.layout().words() == 1 => {
                let layout = packed.layout().clone();
                let mut terms: Vec<_> = packed.words().iter().copied().zip(residues).collect();
                drop(packed);
                crate::sort::descending(&mut terms, layout.used_bits(0));
                let (mut words, mut sums) =
                    (Vec::with_capacity(terms.len()), Vec::with_capacity(terms.len()));
                for like in terms.chunk_by(|a, b| a.0 == b.0) {
                    let sum = like[1..].iter().fold(like[0].1, |sum, term| ring.add(sum, term.1));
                    if sum != 0 {
                        words.push(like[0].0);
                        sums.push(sum);
                    }
                }
                (Support::Packed(Packed::from_words(layout, words)), sums)
            }
            support => {
                let order = support.order();
                let sorted = support.select(&order);
                let (mut kept, mut sums, mut sum) = (Vec::new(), Vec::new(), 0);
                for (place, &index) in order.iter().enumerate() {
                    sum = ring.add(sum, residues[index as usize]);
                    if (place + 1 == order.len() || !sorted.same(place, place + 1)) && sum != 0 {
                        kept.push(place as u32);
                        sums.push(std::mem::take(&mut sum));
                    }
                }
                (if kept.len() == order.len() { sorted } else { sorted.select(&kept) }, sums)
            }
        };
        Self { support, prime, residues }
    }
}
