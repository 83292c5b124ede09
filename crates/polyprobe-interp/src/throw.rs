//! A throw: the projection of a polynomial into a power of two of bins (section 4.1).

use polyprobe_ntt::Ntt;
use polyprobe_numtheory::{Prime, root_of_unity};
use rand_core::Rng;
use rayon::prelude::*;

use crate::Progression;
use crate::context::Context;
use crate::error::{Attempt, Failure};
use crate::support::{Bins, Character, Support};

/// The fewest bins of a throw.
pub(crate) const LEAST_BINS: usize = 2;

/// Draws that fail to split the terms by parity before one is taken regardless.
const DRAWS: usize = 8;

/// A term with exponents `e` falls into bin `steps · e mod len`.
///
/// Bins are stored as the transform leaves them, in bit-reversed order. A bin's place there is its
/// *slot*.
#[derive(Clone, Debug)]
pub(crate) struct Throw {
    steps: Vec<u32>,
    pub len: usize,
}

/// Maps exponent vectors to their slots in one throw.
pub(crate) struct Slots {
    bins: Character<Bins>,
    shift: u32,
}

/// Where a throw is probed: a prime, the scaling of the variables, and any slopes.
#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub prime: Prime,
    pub start: Vec<u64>,
    pub directions: Vec<Vec<(u32, u64)>>,
}

impl Throw {
    /// Draws steps until `splits` finds that they send terms to odd and to even bins.
    pub fn draw(
        rng: &mut impl Rng,
        variables: usize,
        len: usize,
        splits: impl Fn(&[u32]) -> bool,
    ) -> Self {
        let mut steps = vec![0; variables];
        for _ in 0..DRAWS {
            steps.fill_with(|| rng.next_u32());
            if splits(&steps) {
                break;
            }
        }
        Self { steps, len: len.max(LEAST_BINS) }
    }

    /// Prepares to place about `uses` vectors that are stored like those of `support`.
    pub fn slots(&self, support: &Support, uses: usize) -> Slots {
        let bins = Character::new(Bins, self.steps.clone(), support, uses);
        Slots { bins, shift: u32::BITS - self.len.ilog2() }
    }

    /// The bins of the current output: a column of values, then one per direction.
    pub fn bins(&self, ctx: Context<'_>, channel: &Channel) -> Attempt<Vec<Vec<u64>>> {
        let mut columns = self.values(ctx, channel)?;
        self.transform(channel.prime, &mut columns)?;
        Ok(columns)
    }

    /// The values at the throw's points, which [`transform`](Self::transform) turns into bins.
    pub fn values(&self, ctx: Context<'_>, channel: &Channel) -> Attempt<Vec<Vec<u64>>> {
        if ctx.prober.outputs() == 1 || self.len == LEAST_BINS {
            return self.sweep(ctx, channel, channel.start.clone());
        }
        // Outputs that want this throw at different lengths share the shorter one's probes.
        let mut half = Self { len: self.len / 2, ..self.clone() };
        let mut columns = half.values(ctx, channel)?;
        half.double(ctx, channel, &mut columns)?;
        Ok(columns)
    }

    /// Doubles the length, and adds to the values in `columns` those of the points between.
    pub fn double(
        &mut self,
        ctx: Context<'_>,
        channel: &Channel,
        columns: &mut [Vec<u64>],
    ) -> Attempt<()> {
        let (ring, len) = (channel.prime.ring(), 2 * self.len);
        let root = root(channel.prime, len)?;
        let shifted =
            |(&x, &step): (&u64, &u32)| ring.mul(x, ring.pow(root, u64::from(step) % len as u64));
        let between =
            self.sweep(ctx, channel, channel.start.iter().zip(&self.steps).map(shifted).collect())?;
        for (column, between) in columns.iter_mut().zip(between) {
            let pairs: Vec<[u64; 2]> = column.iter().zip(between).map(|(&a, b)| [a, b]).collect();
            *column = pairs.into_flattened();
        }
        self.len = len;
        Ok(())
    }

    pub fn transform(&self, prime: Prime, columns: &mut [Vec<u64>]) -> Attempt<()> {
        let plan = Ntt::new(prime.get(), root(prime, self.len)?, self.len);
        let least = (1 << 14) / self.len;
        columns.par_iter_mut().with_min_len(least.max(1)).for_each(|column| plan.inverse(column));
        Ok(())
    }

    fn sweep(
        &self,
        ctx: Context<'_>,
        channel: &Channel,
        start: Vec<u64>,
    ) -> Attempt<Vec<Vec<u64>>> {
        let steps: Vec<u64> = self.steps.iter().map(|&step| step.into()).collect();
        let root = root(channel.prime, self.len)?;
        let points = Progression::cyclic(channel.prime, start, root, &steps, self.len);
        ctx.prober.sweep(&points.with_directions(channel.directions.clone()))
    }
}

impl Slots {
    /// The slot of every vector of `support`.
    pub fn of(&self, support: &Support) -> Vec<u32> {
        let mut slots = vec![0; support.len()];
        self.fill(support, 0, &mut slots);
        slots
    }

    /// Fills `slots` for the vectors numbered from `first`.
    pub fn fill(&self, support: &Support, first: usize, slots: &mut [u32]) {
        self.bins.fill(support, first, slots);
        slots.iter_mut().for_each(|slot| *slot = slot.reverse_bits() >> self.shift);
    }
}

impl Channel {
    pub fn plain(prime: Prime, start: Vec<u64>) -> Self {
        Self { prime, start, directions: Vec::new() }
    }
}

/// A prime with too few roots of unity cannot separate this many terms.
fn root(prime: Prime, len: usize) -> Attempt<u64> {
    root_of_unity(prime, len as u64).ok_or(Failure::Stalled)
}
