//! The geometric sampler: Prony's method on a geometric progression, after Ben-Or and Tiwari.
//!
//! Along `start * ratio^j`, each term is a geometric sequence whose own ratio, its *node*, is its
//! monomial at `ratio`. 2T probes determine the nodes, and their logarithms are one word of the
//! code. Each further word takes T probes. If the survey's whole shape is smaller than all that,
//! its nodes are known in advance, and it takes one probe for each.

mod found;
mod reader;
mod search;
mod stream;
#[cfg(test)]
mod tests;

use polyprobe_numtheory::{Prime, random_prime};

use reader::Reader;
use search::Search;

use crate::Sampler;
use crate::context::Context;
use crate::error::{Attempt, Failure};
use crate::found::Found;
use crate::plan;
use crate::survey::{Span, Survey};

/// The most searches in an attempt. Those after the first are for the few terms that shared a node
/// or did not decode.
const SEARCHES: u64 = 48;

/// The searches with the widest code that may decode nothing, unless it is exact.
const MOST_EMPTY: u32 = 6;

/// The current output modulo one prime.
pub(crate) fn find(ctx: Context<'_>, survey: &Survey) -> Attempt<Found> {
    ctx.monitor.record(|method| method.sampler = Sampler::Geometric);
    // Larger exponents wrap around. Few of them land in this range, so the search then stalls.
    let reach = 1 << (ctx.prime_bits() - 6);
    let guess = Span { low: -reach, high: reach, stride: 1 };
    let ranges = survey.ranges.iter().map(|span| span.or(Some(guess))).collect();
    let survey = &Survey { ranges, ..survey.clone() };
    find_modulo(ctx, survey, draw_prime(ctx, plan::geometric_prime_bits(ctx, survey))?)
}

fn find_modulo(ctx: Context<'_>, survey: &Survey, prime: Prime) -> Attempt<Found> {
    let (mut found, mut widenings, mut empty) = (Found::nothing(prime), 0, 0);
    for index in 0..SEARCHES {
        let reader = Reader::new(ctx, survey, prime, widenings, index)?;
        let catch = Search::new(ctx, &reader, &found, index).run(survey)?;
        let decoded = catch.terms.residues.len();
        found = found.plus(catch.terms);
        if catch.is_complete {
            return Ok(found);
        }
        if !reader.is_widest() {
            // A code that is wide enough still misses up to a fifth of the terms.
            widenings += u32::from(3 * catch.undecoded > decoded);
        } else if decoded == 0 && catch.undecoded > 0 {
            empty += 1;
            if reader.is_exact() || empty == MOST_EMPTY {
                break;
            }
        }
    }
    Err(Failure::Stalled)
}

/// A prime `m 2^k + 1` whose m is small enough for roots and logarithms to be cheap, in the top
/// eighth of its range as the planner assumes.
///
/// There are a few dozen to begin with. Later attempts draw from more, in case a coefficient is a
/// multiple of them all.
pub(crate) fn draw_prime(ctx: Context<'_>, bits: u32) -> Attempt<Prime> {
    const DRAWS: usize = 256;
    let factor = 1 << (bits - (12 + 2 * ctx.attempt).min(16));
    let mut rng = ctx.rng("geometric prime", 0);
    let mut primes = (0..DRAWS).filter_map(|_| random_prime(&mut rng, bits, factor));
    primes.find(|prime| prime.get() > 7 << (bits - 3)).ok_or(Failure::Stalled)
}
