//! The residual along one progression, probed a stretch at a time.

use std::ops::Range;

use polyprobe_poly::evaluate_geometric;

use super::Found;
use crate::Progression;
use crate::context::Context;
use crate::error::Attempt;

/// The box minus the terms found so far, at `start * ratio^j`.
pub(super) struct Stream<'a> {
    ctx: Context<'a>,
    known: &'a Found,
    start: &'a [u64],
    ratio: &'a [u64],
    /// The sums of the known terms at the first points. Their number doubles, since a long stretch
    /// costs hardly more than a short one.
    sums: Vec<u64>,
}

impl<'a> Stream<'a> {
    pub fn new(ctx: Context<'a>, known: &'a Found, start: &'a [u64], ratio: &'a [u64]) -> Self {
        Self { ctx, known, start, ratio, sums: Vec::new() }
    }

    pub fn probe(&mut self, points: Range<usize>) -> Attempt<Vec<u64>> {
        if points.is_empty() {
            return Ok(Vec::new());
        }
        let (known, ring) = (self.known, self.known.prime.ring());
        let progression =
            Progression::geometric(known.prime, self.start.into(), self.ratio.into(), points.end);
        let mut values = self.ctx.prober.sweep_from(&progression, points.start)?.swap_remove(0);
        if !known.residues.is_empty() {
            if self.sums.len() < points.end {
                let (terms, nodes) = (known.values(self.start), known.monomials(self.ratio));
                let count = points.end.max(2 * self.sums.len());
                self.sums = evaluate_geometric(&ring, &terms, &nodes, count);
            }
            ring.sub_slice(&mut values, &self.sums[points]);
        }
        Ok(values)
    }
}
