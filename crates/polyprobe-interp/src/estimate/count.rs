//! Counts the terms of an output by the bins that they leave empty.
//!
//! Scouting is cheap, but its power-of-two bins may merge the terms of a regular support. So throws
//! of prime length have the last word wherever they are affordable.

use polyprobe_numtheory::{Triple, random_below};
use polyprobe_poly::Bluestein;

use crate::Progression;
use crate::context::Context;
use crate::cyclic::{Scout, occupancy};
use crate::error::{Attempt, Failure};
use crate::survey::Survey;
use crate::throw::Channel;

/// What a bin adds to the cost of its probe, in nanoseconds.
const BIN_COST: f64 = 60.0;
const PRIME_BIN_COST: f64 = 500.0;

/// The most terms per bin that leave enough bins empty to count by.
const MAX_LOAD: f64 = 5.5;

/// Bins per term that make a count nearly exact, and the share of the budget that a throw may spend
/// on getting there.
const FINE_BINS: f64 = 8.0;
const FINE_SHARE: f64 = 0.01;

/// The share of the budget that scouting may spend on a lower load than it needs.
const SCOUTING_SHARE: f64 = 0.05;

const LEAST_BINS: f64 = 64.0;

/// The count is the median of this many throws.
const DRAWS: usize = 3;

pub(super) struct Count {
    pub terms: f64,
    /// No bin was empty, so there may be far more.
    pub at_least: bool,
}

/// Counts the current output's terms in about `budget` nanoseconds.
pub(super) fn terms(
    ctx: Context<'_>,
    survey: &Survey,
    channel: &Channel,
    budget: f64,
) -> Attempt<Count> {
    let outputs = ctx.prober.outputs() as f64;
    let affordable = |bin_cost: f64| budget / (ctx.probe_cost() + bin_cost * outputs);
    let scouted = scout(ctx, survey, channel, affordable(BIN_COST))?;
    let most = affordable(PRIME_BIN_COST) / DRAWS as f64;
    let fine = (affordable(PRIME_BIN_COST) * FINE_SHARE).max(LEAST_BINS);
    if scouted.terms > 3.0 * fine {
        return Ok(scouted);
    }
    let wanted =
        |terms: f64| (FINE_BINS * terms).clamp(LEAST_BINS, fine).max((terms / 3.0).min(most));
    let (mut bins, mut counts) = (wanted(scouted.terms), Vec::new());
    while counts.len() < DRAWS {
        let count = throw(ctx, bins as u64, counts.len())?;
        if wanted(count.terms) > 2.0 * bins {
            bins = wanted(count.terms);
            counts.clear();
        } else {
            counts.push(count);
        }
    }
    counts.sort_by(|a, b| a.terms.total_cmp(&b.terms));
    Ok(counts.swap_remove(DRAWS / 2))
}

fn scout(ctx: Context<'_>, survey: &Survey, channel: &Channel, most: f64) -> Attempt<Count> {
    let mut scout = Scout::new(ctx, survey, channel)?;
    loop {
        let (bins, load) = (2.0 * scout.len() as f64, scout.terms() / scout.len() as f64);
        let (needed, useful) = (scout.is_full() || load > MAX_LOAD, load > 0.5);
        if !(needed && bins <= most || useful && bins <= most * SCOUTING_SHARE) {
            break;
        }
        match scout.grow() {
            Err(Failure::Stalled) => break,
            outcome => outcome?,
        }
    }
    Ok(Count { terms: scout.terms(), at_least: scout.is_full() })
}

/// One throw into about this many bins.
fn throw(ctx: Context<'_>, bins: u64, draw: usize) -> Attempt<Count> {
    let mut rng = ctx.rng("count", bins * DRAWS as u64 + draw as u64);
    let triple =
        Triple::random(&mut rng, bins * 2 / 3, ctx.prime_bits()).ok_or(Failure::Stalled)?;
    let (prime, root, len) = (triple.prime(), triple.root(), triple.cycle_length().get());
    let steps: Vec<u64> =
        (0..ctx.variables()).map(|_| 1 + random_below(&mut rng, len - 1)).collect();
    let (start, len) = (ctx.random_point(&mut rng, prime), len as usize);
    let mut values =
        ctx.prober.sweep(&Progression::cyclic(prime, start, root, &steps, len))?.swap_remove(0);
    Bluestein::new(&prime.ring(), &root, len).forward(&mut values);
    let occupied = values.iter().filter(|&&bin| bin != 0).count();
    Ok(Count { terms: occupancy::terms(len, occupied), at_least: occupied == len })
}
