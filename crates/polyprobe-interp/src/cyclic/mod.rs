//! The cyclic sampler (sections 4.1 and 4.4): throw the terms into bins, read the singles, peel
//! them off every throw, and throw again for what remains.

pub(crate) mod occupancy;
mod peeling;
mod reader;
mod scout;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use polyprobe_numtheory::{Prime, smooth_prime};

pub(crate) use scout::Scout;

use crate::context::Context;
use crate::error::{Attempt, Failure};
use crate::found::{Found, Search};
use crate::survey::Survey;
use crate::throw::{Channel, Throw};
use crate::{Code, Readout, Sampler, plan};
use peeling::Peeling;
use reader::Reader;
use table::Table;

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

/// The memory that a term takes at the peak of a run, in bytes, beside its code.
const TERM_BYTES: f64 = 48.0;

/// Finds the terms of the current output modulo one prime.
pub(crate) fn find(ctx: Context<'_>, survey: &Survey) -> Attempt<Search> {
    let base = base_channel(ctx)?;
    let (shape, (code, words)) = (survey.shape_size(), plan::code(ctx, survey, 0));
    // Slopes come with the values, so scouting takes them along or its probes are made twice.
    let sloped =
        code == Code::Kronecker && words == 1 && plan::readout(ctx, words) == Readout::Tangent;
    let reader = sloped.then(|| Reader::new(ctx, survey, &base, 0, 0, 0)).transpose()?;
    let mut scout = Scout::new(ctx, survey, reader.as_ref().map_or(&base, Reader::first_channel))?;
    loop {
        let terms = scout.terms().min(shape.unwrap_or(u64::MAX) as f64);
        ctx.monitor.admit_terms(scout.occupied() as u64)?;
        ctx.monitor.admit_memory((terms * TERM_BYTES) as u64)?;
        if shape.is_some_and(|size| plan::shape_beats_search(ctx, size, terms, words, scout.len()))
        {
            return Ok(Search::Dense);
        }
        if scout.len() as f64 * 2.0 > BINS_PER_TERM * terms && !scout.is_full() {
            break;
        }
        scout.grow()?;
    }
    ctx.monitor.record(|method| method.sampler = Sampler::Cyclic);
    search(ctx, survey, &base, scout).map(Search::Found)
}

fn search(ctx: Context<'_>, survey: &Survey, base: &Channel, scout: Scout<'_>) -> Attempt<Found> {
    let mut left = scout.terms();
    let mut reader = Arc::new(Reader::new(ctx, survey, base, 0, 0, left as usize)?);
    let mut peeling = Peeling::new(reader.empty_support());
    let (mut throw, mut scouted) = scout.finish()?;
    let (mut widenings, mut spent) = (0, 0.0);
    for index in 1.. {
        let (len, known) = (throw.len as f64, peeling.terms());
        let term_bytes = TERM_BYTES + 8.0 * reader.width() as f64;
        let bin_bytes = 16.0 * reader.width() as f64;
        ctx.monitor.admit_memory((known as f64 * term_bytes + len * bin_bytes) as u64)?;
        ctx.monitor.report(known, left as usize, (left * 1.4) as usize * reader.sweeps());
        let columns = reader.bins(ctx, &throw, std::mem::take(&mut scouted))?;
        let table = Table::new(&throw, reader.clone(), columns, peeling.storage());
        let harvest = peeling.add(ctx, table)?;
        if peeling.is_done() {
            break;
        }

        let arrived = occupancy::terms(throw.len, harvest.occupied);
        let singles = arrived * (-(arrived - 1.0).max(0.0) / len).exp();
        let gained = (peeling.terms() - known) as f64;
        left = peeling.terms_left();
        let mut least = 0.0;
        if !reader.is_exact() {
            left = (arrived - gained).clamp(1.0, left.max(1.0)).max(peeling.most_occupied() as f64);
        }
        if !reader.is_widest() && (harvest.singles as f64) < LEAST_READ * singles {
            widenings += 1;
            if gained < singles / 8.0 {
                peeling.forget_last();
            }
        } else {
            spent += len;
            if gained < singles / 3.0 {
                least = if gained == 0.0 { 4.0 * len } else { 2.0 * len };
            }
        }
        let next = next_len(ctx, &reader, peeling.terms(), left).max(least);
        if spent + least > MOST_BINS_PER_TERM * (peeling.terms() as f64 + left) + SPARE_BINS {
            return Err(Failure::Stalled);
        }
        if !reader.is_exact() {
            reader = Arc::new(Reader::new(ctx, survey, base, widenings, index, left as usize)?);
        }
        throw = draw(ctx, survey, index, (next as usize).min(longest(base.prime)));
    }
    Ok(peeling.finish(base))
}

/// The bins for `left` terms. Few terms get enough room to be the last, since every throw costs a
/// pass over the known ones.
fn next_len(ctx: Context<'_>, reader: &Reader, known: usize, left: f64) -> f64 {
    let floor = |x: f64| x.max(1.0).log2().floor().exp2();
    let overhead = known as f64 * SUBTRACTION_COST / plan::bin_cost(ctx, reader.words());
    let small = 128.0 / reader.width() as f64;
    floor(BINS_PER_TERM * left).max(floor((3.0 * left).min(overhead.max(small).max(4.0))))
}

/// The search prime, with a random scaling of the variables.
pub(crate) fn base_channel(ctx: Context<'_>) -> Attempt<Channel> {
    let rng = &mut ctx.rng("search", 0);
    let prime = search_prime(ctx, rng)?;
    Ok(Channel::plain(prime, ctx.random_point(rng, prime)))
}

fn search_prime(ctx: Context<'_>, rng: &mut impl rand_core::Rng) -> Attempt<Prime> {
    let bits = ctx.prime_bits();
    smooth_prime(rng, bits, (bits - 12).min(26)).ok_or(Failure::Stalled)
}

fn longest(prime: Prime) -> usize {
    1 << (prime.get() - 1).trailing_zeros().min(31)
}

/// Steps that are all even would leave half the bins empty, and so would steps that are all odd
/// for a homogeneous polynomial.
fn draw(ctx: Context<'_>, survey: &Survey, index: u64, len: usize) -> Throw {
    let splits = |steps: &[u32]| {
        let has = |parity| {
            let mut pairs = steps.iter().zip(survey.ranges.iter().flatten());
            pairs.any(|(step, span)| span.width() > 0 && span.stride % 2 == 1 && step % 2 == parity)
        };
        has(1) && (has(0) || survey.homogeneous_degree().is_none())
    };
    Throw::draw(&mut ctx.rng("throw", index), ctx.variables(), len, splits)
}
