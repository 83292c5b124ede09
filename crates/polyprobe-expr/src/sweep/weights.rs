//! The slopes of a leaf: a direction multiplies each term by a weighted sum of its exponents.

use polyprobe_interp::Progression;
use polyprobe_modular::WordRing;

use super::sequence::Part;
use crate::circuit::Leaves;
use crate::direct::residue;

pub(super) struct Weights<'a> {
    leaves: &'a Leaves,
    ring: WordRing,
    /// For each of the leaves' powers, the directions that have its variable, and what it adds to
    /// a term's weight in each.
    shares: Vec<Vec<(u32, u64)>>,
    /// For each direction, the slope in the making.
    open: Vec<Part>,
}

impl<'a> Weights<'a> {
    pub fn new(leaves: &'a Leaves, positions: &[u32], progression: &Progression) -> Self {
        let (ring, directions) = (progression.prime().ring(), progression.directions());
        let open = directions.iter().map(|_| Part::default()).collect();
        if directions.is_empty() {
            return Self { leaves, ring, shares: Vec::new(), open };
        }
        let mut weights = vec![Vec::new(); progression.start().len()];
        for (direction, index) in directions.iter().zip(0..) {
            direction.iter().for_each(|&(x, w)| weights[x as usize].push((index, ring.reduce(w))));
        }
        let shares = leaves.powers.iter().map(|power| {
            let exponent = residue(&power.exponent, ring.modulus());
            let weights = &weights[positions[power.variable as usize] as usize];
            weights.iter().map(|&(direction, w)| (direction, ring.mul(w, exponent))).collect()
        });
        Self { leaves, ring, shares: shares.collect(), open }
    }

    /// A whole leaf's slopes, in the directions that have one of its variables.
    pub fn slopes(&mut self, whole: &Part) -> Vec<(u32, Part)> {
        let (ring, mut touched) = (self.ring, Vec::new());
        for ((_, factors), term) in self.leaves.sums[whole.leaf].iter().zip(0..) {
            for &power in factors {
                for &(direction, share) in &self.shares[power as usize] {
                    let Part { terms, coefficients, .. } = &mut self.open[direction as usize];
                    match coefficients.last_mut() {
                        Some(sum) if terms.last() == Some(&term) => *sum = ring.add(*sum, share),
                        last => {
                            touched.extend(last.is_none().then_some(direction));
                            terms.push(term);
                            coefficients.push(share);
                        }
                    }
                }
            }
        }
        let close = |direction: u32| {
            let mut part = std::mem::take(&mut self.open[direction as usize]);
            let values: Vec<_> =
                part.terms.iter().map(|&t| whole.coefficients[t as usize]).collect();
            ring.mul_slice(&mut part.coefficients, &values);
            (direction, Part { leaf: whole.leaf, ..part })
        };
        touched.into_iter().map(close).collect()
    }
}
