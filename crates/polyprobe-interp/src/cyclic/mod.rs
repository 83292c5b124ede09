//! The cyclic sampler (sections 4.1 and 4.4): throw the terms into bins, read the singles, peel
//! them off every throw, and throw again for what remains.

mod course;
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
use course::Course;
use peeling::Peeling;
use reader::Reader;
use table::Table;

/// The memory that a term takes at the peak of a run, in bytes, beside its code.
const TERM_BYTES: f64 = 48.0;

/// Finds the terms of the current output modulo one prime.
pub(crate) fn find(ctx: Context<'_>, survey: &Survey) -> Attempt<Search> {
    let base = base_channel(ctx)?;
    let (shape, (code, words)) = (survey.shape_size(), plan::code(ctx, survey, 0));
    // Slopes come with the values, so scouting takes them along or its probes are made twice.
    let sloped =
        code == Code::Kronecker && words == 1 && plan::readout(ctx, words) == Readout::Tangent;
    let first_reader = |terms| Reader::new(ctx, survey, &base, 0, 0, terms).map(Arc::new);
    let early = sloped.then(|| first_reader(0)).transpose()?;
    let mut scout = Scout::new(ctx, survey, early.as_deref().map_or(&base, Reader::first_channel))?;
    loop {
        let terms = scout.terms().min(shape.unwrap_or(u64::MAX) as f64);
        ctx.monitor.admit_terms(scout.occupied() as u64)?;
        ctx.monitor.admit_memory((terms * TERM_BYTES) as u64)?;
        if shape.is_some_and(|size| plan::shape_beats_search(ctx, size, terms, words, scout.len()))
        {
            return Ok(Search::Dense);
        }
        if Course::starts_with(scout.len(), terms) && !scout.is_full() {
            break;
        }
        scout.grow()?;
    }
    ctx.monitor.record(|method| method.sampler = Sampler::Cyclic);
    let reader = early.clone().map_or_else(|| first_reader(scout.terms() as usize), Ok)?;
    search(ctx, survey, &base, reader, scout).map(Search::Found)
}

fn search(
    ctx: Context<'_>,
    survey: &Survey,
    base: &Channel,
    mut reader: Arc<Reader>,
    scout: Scout<'_>,
) -> Attempt<Found> {
    let mut course = Course::new(scout.terms());
    let mut peeling = Peeling::new(reader.empty_support());
    let (mut throw, mut scouted) = scout.finish()?;
    for index in 1.. {
        let (known, left) = (peeling.terms(), course.terms_left());
        let term_bytes = TERM_BYTES + 8.0 * reader.width() as f64;
        let table_bytes = 16 * (reader.width() * throw.len) as u64;
        ctx.monitor.admit_memory((known as f64 * term_bytes) as u64 + table_bytes)?;
        ctx.monitor.report(known, left, left.saturating_mul(reader.sweeps() * 7) / 5);
        let columns = reader.bins(ctx, &throw, std::mem::take(&mut scouted))?;
        let table = Table::new(&throw, reader.clone(), columns, peeling.storage());
        let harvest = peeling.add(ctx, table)?;
        if peeling.is_done() {
            break;
        }
        let next = course.after(ctx, &reader, &peeling, &harvest)?;
        if next.forget_last {
            peeling.forget_last();
        }
        if !reader.is_exact() {
            let (widenings, left) = (course.widenings(), course.terms_left());
            reader = Arc::new(Reader::new(ctx, survey, base, widenings, index, left)?);
        }
        throw = draw(ctx, survey, index, next.len.min(longest(base.prime)));
    }
    Ok(peeling.finish(base))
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
