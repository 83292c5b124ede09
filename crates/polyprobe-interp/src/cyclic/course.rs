//! The course of a search: from what each throw gave, how long the next is, whether its code is
//! wider, and when to give up.

use super::occupancy;
use super::peeling::{Harvest, Peeling};
use super::reader::Reader;
use crate::context::Context;
use crate::error::{Attempt, Failure};
use crate::plan;

/// A throw has the most bins that are at most this share of the terms left. In simulation the
/// throws then come to 1.4 bins per term, and number at most four.
const BINS_PER_TERM: f64 = 0.7;

/// What subtracting a known term from a new throw costs, in nanoseconds.
const SUBTRACTION_COST: f64 = 6.0;

/// The search gives up past this many bins per term and a few more: some exponents then agree
/// modulo every power of two in reach.
const MOST_BINS_PER_TERM: f64 = 8.0;
const SPARE_BINS: f64 = 2048.0;

/// A drawn code is widened if it reads less than this share of a throw's singles.
const LEAST_READ: f64 = 0.55;

pub(super) struct Course {
    /// The estimate of the terms that are not yet found.
    left: f64,
    widenings: u32,
    /// The bins of the throws whose code was wide enough.
    spent: f64,
}

pub(super) struct Next {
    pub len: usize,
    /// Whether the last throw's code was too narrow for it to be worth keeping up.
    pub forget_last: bool,
}

impl Course {
    /// Whether a first throw of `len` bins is long enough for about `terms` terms.
    pub fn starts_with(len: usize, terms: f64) -> bool {
        2.0 * len as f64 > BINS_PER_TERM * terms
    }

    pub fn new(terms: f64) -> Self {
        Self { left: terms, widenings: 0, spent: 0.0 }
    }

    pub fn terms_left(&self) -> usize {
        self.left as usize
    }

    pub fn widenings(&self) -> u32 {
        self.widenings
    }

    /// What follows a throw that `reader` has read, and that has left terms to be found.
    pub fn after(
        &mut self,
        ctx: Context<'_>,
        reader: &Reader,
        peeling: &Peeling,
        harvest: &Harvest,
    ) -> Attempt<Next> {
        let (len, gained) = (harvest.len as f64, harvest.gained as f64);
        let arrived = occupancy::terms(harvest.len, harvest.occupied);
        let singles = arrived * (-(arrived - 1.0).max(0.0) / len).exp();
        self.left = peeling.terms_left();
        if !reader.is_exact() {
            // Singles that did not decode would pass for crowds.
            let unread = (arrived - gained).clamp(1.0, self.left.max(1.0));
            self.left = unread.max(peeling.most_occupied() as f64);
        }
        let too_narrow = !reader.is_widest() && (harvest.singles as f64) < LEAST_READ * singles;
        let mut least = 0.0;
        if too_narrow {
            self.widenings += 1;
        } else {
            self.spent += len;
            if gained < singles / 3.0 {
                least = if gained == 0.0 { 4.0 * len } else { 2.0 * len };
            }
        }
        let terms = peeling.terms() as f64 + self.left;
        if self.spent + least > MOST_BINS_PER_TERM * terms + SPARE_BINS {
            return Err(Failure::Stalled);
        }
        let len = self.usual_len(ctx, reader, peeling.terms()).max(least) as usize;
        Ok(Next { len, forget_last: too_narrow && gained < singles / 8.0 })
    }

    /// Few terms get enough room to be the last, since every throw costs a pass over the known ones.
    fn usual_len(&self, ctx: Context<'_>, reader: &Reader, known: usize) -> f64 {
        let floor = |x: f64| x.max(1.0).log2().floor().exp2();
        let overhead = known as f64 * SUBTRACTION_COST / plan::bin_cost(ctx, reader.words());
        let small = 128.0 / reader.width() as f64;
        let roomy = (3.0 * self.left).min(overhead.max(small).max(4.0));
        floor(BINS_PER_TERM * self.left).max(floor(roomy))
    }
}
