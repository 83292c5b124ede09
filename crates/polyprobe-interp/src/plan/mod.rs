//! The planner: every choice of method, as a function of the survey and of declared costs.
//!
//! Nothing here is timed, so a seed reproduces a run. Costs are in nanoseconds.

mod codebook;
mod digits;
mod products;

use polyprobe_codes::Mystery;

pub(crate) use codebook::Codebook;
pub(crate) use products::Products;

use crate::context::Context;
use crate::survey::Survey;
use crate::{Code, Lift, Readout, Sampler};
use codebook::Reach;
use digits::Digits;

/// The cost of a probe above which the geometric sampler's algebra is cheaper than the probes that
/// it saves.
const GEOMETRIC_FROM: f64 = 20_000.0;

/// The same for Vandermonde systems against peeling, once the support is known.
const VANDERMONDE_FROM: f64 = 12_000.0;

/// The cost of a probe above which saving a word is worth algebra outside the vector lanes.
const WIDE_PRIMES_FROM: f64 = 100_000.0;

/// The logarithms that a bin takes for each word, and the transform of one of its columns.
const LOGARITHM_COST: f64 = 40.0;
const TRANSFORM_COST: f64 = 12.0;

/// What factoring a product of primes costs for each bin.
const FACTORING_COST: f64 = 1_000.0;

/// The bins per term that peeling takes when it searches, and when it knows the support.
const SEARCH_BINS: f64 = 1.45;
const KNOWN_BINS: f64 = 1.3;

/// A shape this small is solved for at once.
const SMALL_SHAPE: u64 = 32;

/// The most variables whose exponents are assumed to fit a word.
const MOST_GUESSES: usize = 4;

/// The attempts after which word-size methods give way to the general one.
const WORD_ATTEMPTS: u32 = 3;

/// The way to an output's terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    /// Take every vector that the survey allows for the support.
    Shape,
    /// Search for the support modulo one word prime.
    Search(Sampler),
    /// Rounds of prime length, which take exponents of any size and pattern.
    Rounds,
}

pub(crate) fn route(ctx: Context<'_>, survey: &Survey) -> Route {
    let fits = |span: crate::survey::Span| span.reach() < 1 << (ctx.prime_bits() - 3);
    let in_words = survey.ranges.iter().all(|span| span.is_some_and(fits));
    let forced_in_words = matches!(ctx.options.code, Some(Code::BenOrTiwari | Code::Mystery));
    let q_adic =
        ctx.options.lift == Some(Lift::QAdic) && ctx.options.sampler != Some(Sampler::Geometric);
    if ctx.options.code == Some(Code::BenOrTiwari)
        && Products::moduli_needed(ctx, survey) != Some(1)
    {
        // Only bins can be matched from one prime to the next.
        Route::Search(ctx.options.sampler.unwrap_or(Sampler::Cyclic))
    } else if forced_in_words {
        Route::Search(sampler(ctx))
    } else if q_adic || !(in_words || guesses_ranges(ctx, survey)) || ctx.attempt >= WORD_ATTEMPTS {
        Route::Rounds
    } else if ctx.options.code.is_none()
        && !probes_are_dear(ctx)
        && survey.shape_size().is_some_and(|size| size <= SMALL_SHAPE)
    {
        Route::Shape
    } else {
        Route::Search(sampler(ctx))
    }
}

/// Whether the geometric sampler should try a word for each variable whose range is unknown.
fn guesses_ranges(ctx: Context<'_>, survey: &Survey) -> bool {
    let unknown = survey.ranges.iter().filter(|span| span.is_none()).count();
    let may_fit = ctx.bounds.is_none_or(|bounds| bounds.log2_degree() < ctx.prime_bits().into());
    probes_are_dear(ctx) && ctx.attempt == 0 && may_fit && (1..=MOST_GUESSES).contains(&unknown)
}

pub(crate) fn sampler(ctx: Context<'_>) -> Sampler {
    let cheaper =
        if ctx.probe_cost() > GEOMETRIC_FROM { Sampler::Geometric } else { Sampler::Cyclic };
    ctx.options.sampler.unwrap_or(cheaper)
}

/// Whether the run should spend time to save probes.
pub(crate) fn probes_are_dear(ctx: Context<'_>) -> bool {
    sampler(ctx) == Sampler::Geometric
}

/// Whether coefficients on a known support come from a Vandermonde system, at one probe each.
pub(crate) fn solves_by_vandermonde(ctx: Context<'_>) -> bool {
    ctx.options.sampler.map_or(ctx.probe_cost() > VANDERMONDE_FROM, |_| probes_are_dear(ctx))
}

/// The size of the geometric sampler's prime: the box's largest, if that shortens the code.
pub(crate) fn geometric_prime_bits(ctx: Context<'_>, survey: &Survey) -> u32 {
    let (narrow, wide) = (ctx.prime_bits(), ctx.capabilities.prime_bits());
    if ctx.probe_cost() < WIDE_PRIMES_FROM || code(ctx, survey, 0).1 == 1 {
        return narrow;
    }
    let words = |bits: u32| Codebook::new(ctx, survey, 7 << (bits - 3), 0, 0).map(|c| c.words());
    if matches!((words(wide), words(narrow)), (Ok(a), Ok(b)) if a < b) { wide } else { narrow }
}

/// Whether the ranges, as they stand, give Kronecker's code a single word.
pub(crate) fn fits_one_word(ctx: Context<'_>, survey: &Survey) -> bool {
    Digits::new(survey, least_modulus(ctx)).is_ok_and(|digits| digits.words() == 1)
}

/// The code for a search that has widened it this often, and the words or primes that it takes.
pub(crate) fn code(ctx: Context<'_>, survey: &Survey, widenings: u32) -> (Code, usize) {
    let modulus = least_modulus(ctx);
    let reach = Reach::new(ctx, survey, widenings);
    let kronecker = Digits::new(survey, modulus).map_or(usize::MAX, |digits| digits.words());
    let mystery = Mystery::words_needed(ctx.variables(), reach.present, reach.exponent, modulus)
        .unwrap_or(usize::MAX / 4);
    // The game fails on some terms, and its decoder is slower.
    let (code, words) = if kronecker <= mystery + mystery / 2 + 1 {
        (Code::Kronecker, kronecker)
    } else {
        (Code::Mystery, mystery)
    };
    if let Some(forced) = ctx.options.code {
        return (forced, if forced == Code::Kronecker { kronecker } else { mystery });
    }
    let by_products = 2.0 * ctx.probe_cost() + FACTORING_COST;
    if words > 1
        && by_products < bin_cost(ctx, words)
        && Products::moduli_needed(ctx, survey) == Some(1)
    {
        return (Code::BenOrTiwari, 1);
    }
    (code, words)
}

/// How the cyclic sampler reads a linear code of this many words.
pub(crate) fn readout(ctx: Context<'_>, words: usize) -> Readout {
    if tangent_cost(ctx, words) < logarithm_cost(ctx, words) {
        Readout::Tangent
    } else {
        Readout::Logarithm
    }
}

/// What the cyclic sampler pays for one bin.
pub(crate) fn bin_cost(ctx: Context<'_>, words: usize) -> f64 {
    tangent_cost(ctx, words).min(logarithm_cost(ctx, words)) + TRANSFORM_COST * (words as f64 + 1.0)
}

/// Whether solving for the whole shape beats going on with a cyclic search for about `terms` terms,
/// which has made `spent` probes of its first throw.
pub(crate) fn shape_beats_search(
    ctx: Context<'_>,
    shape: u64,
    terms: f64,
    words: usize,
    spent: usize,
) -> bool {
    let search = SEARCH_BINS * terms * bin_cost(ctx, words) - spent as f64 * ctx.probe_cost();
    ctx.options.code.is_none()
        && KNOWN_BINS * shape as f64 * (ctx.probe_cost() + 2.0 * TRANSFORM_COST) < search
}

fn logarithm_cost(ctx: Context<'_>, words: usize) -> f64 {
    ctx.probe_cost() + words as f64 * (ctx.probe_cost() + LOGARITHM_COST)
}

fn tangent_cost(ctx: Context<'_>, words: usize) -> f64 {
    if !ctx.capabilities.tangents() {
        return f64::INFINITY;
    }
    let (once, each) = (ctx.capabilities.gradient_cost(), ctx.capabilities.slope_cost());
    ctx.probe_cost() + (once.as_secs_f64() + words as f64 * each.as_secs_f64()) * 1e9
}

/// Smooth primes lie in the top eighth of their range.
fn least_modulus(ctx: Context<'_>) -> u64 {
    7 << (ctx.prime_bits() - 3)
}
