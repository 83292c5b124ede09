//! A circuit's written-out sums, and the chains that compute the powers in them.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use crate::graph::Terms;
use crate::latest::Latest;

#[derive(Debug)]
pub(crate) struct Leaves {
    /// Their factors index `powers`.
    pub sums: Vec<Terms>,
    /// Sorted by variable, then by sign, then by the exponent's magnitude.
    pub powers: Vec<Power>,
    /// The residues of the coefficients that are no small integers, by prime.
    pub reduced: Latest<u64, Option<Vec<u64>>>,
}

#[derive(Debug)]
pub(crate) struct Power {
    pub variable: u32,
    pub exponent: BigInt,
    /// Whether the power before this one has the same variable and sign.
    pub chained: bool,
    /// The exponent's magnitude, less that of the power before it in the chain.
    pub gap: BigUint,
}

impl Leaves {
    /// Takes sums whose factors are below `count`, and keeps only the powers that they use.
    pub fn new<'a>(
        mut sums: Vec<Terms>,
        count: usize,
        power: impl Fn(u32) -> (u32, &'a BigInt),
    ) -> Self {
        let mut used = vec![false; count];
        sums.iter().flat_map(Terms::factors).for_each(|&factor| used[factor as usize] = true);
        let mut order: Vec<u32> = (0..count as u32).filter(|&old| used[old as usize]).collect();
        order.sort_unstable_by_key(|&old| {
            let (variable, exponent) = power(old);
            (variable, exponent.sign(), exponent.magnitude())
        });

        let mut moved = vec![0; count];
        let mut powers: Vec<Power> = Vec::with_capacity(order.len());
        for old in order {
            let (variable, exponent) = power(old);
            let before = powers.last().filter(|last| {
                last.variable == variable && last.exponent.sign() == exponent.sign()
            });
            let gap = match before {
                Some(before) => exponent.magnitude() - before.exponent.magnitude(),
                None => exponent.magnitude().clone(),
            };
            let chained = before.is_some();
            moved[old as usize] = powers.len() as u32;
            powers.push(Power { variable, exponent: exponent.clone(), chained, gap });
        }
        sums.iter_mut().for_each(|sum| sum.renumber(&moved));
        Self { sums, powers, reduced: Latest::new() }
    }

    /// The variables that occur, in rising order.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        self.powers.chunk_by(|a, b| a.variable == b.variable).map(|run| run[0].variable)
    }

    /// The variables that have a negative exponent somewhere, in rising order.
    pub fn inverted(&self) -> impl Iterator<Item = u32> {
        let heads = self.powers.iter().filter(|power| !power.chained);
        heads.filter(|power| power.exponent.is_negative()).map(|power| power.variable)
    }
}
