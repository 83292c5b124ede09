//! The geometric sampler: Prony's method on a geometric progression, after Ben-Or and Tiwari.
//!
//! Along `start * ratio^j`, each term is a geometric sequence whose own ratio, its *node*, is its
//! monomial at `ratio`. 2T probes determine the nodes, and their logarithms are one word of the
//! code. Each further word takes T probes. If the survey's whole shape is smaller than all that,
//! its nodes are known in advance, and it takes one probe for each.

mod found;
mod search;
mod stream;

use polyprobe_numtheory::{Prime, random_prime};

use search::Search;

use crate::context::Context;
use crate::error::{Attempt, Failure};
use crate::found::Found;
use crate::plan::Codebook;
use crate::survey::Survey;
use crate::{Error, Sampler};

/// The most searches in an attempt. Those after the first are for the few terms that shared a node
/// or did not decode.
const SEARCHES: u64 = 8;

/// The current output modulo one prime.
pub(crate) fn find(ctx: Context<'_>, survey: &Survey) -> Attempt<Found> {
    ctx.monitor.record(|method| method.sampler = Sampler::Geometric);
    let prime = draw_prime(ctx, ctx.prime_bits())?;
    let (mut found, mut widenings) = (Found::nothing(prime), 0);
    for index in 0..SEARCHES {
        let codebook = Codebook::new(ctx, survey, prime.get() - 1, widenings, index)?;
        let catch = Search::new(ctx, &codebook, &found, index).run(survey)?;
        if codebook.is_exact() && catch.undecoded > 0 && catch.terms.residues.is_empty() {
            break;
        }
        found = found.plus(catch.terms);
        if catch.is_complete {
            return Ok(found);
        }
        widenings += u32::from(catch.undecoded > 0 && !codebook.is_exact());
    }
    Err(Failure::Stalled)
}

/// A prime `m 2^k + 1` whose m is small enough for roots and logarithms to be cheap.
///
/// There are about a hundred to begin with. Later attempts draw from more, in case a coefficient
/// is a multiple of them all.
pub(crate) fn draw_prime(ctx: Context<'_>, bits: u32) -> Attempt<Prime> {
    let free_bits = (12 + 2 * ctx.attempt).min(20);
    let factor = 1 << bits.saturating_sub(free_bits);
    random_prime(&mut ctx.rng("geometric prime", 0), bits, factor).ok_or_else(|| {
        Error::Unsupported { reason: format!("primes of {bits} bits are too small") }.into()
    })
}
