//! A look at a box that stops short of expanding it.

mod cost;
mod count;
mod height;

use std::ops::RangeInclusive;
use std::time::Duration;

use crate::context::Context;
use crate::cyclic::base_channel;
use crate::error::Attempt;
use crate::plan::{self, Route};
use crate::survey::{self, Span};
use crate::{Bounds, Code, Phase, Sampler};

/// What counting may cost, in nanoseconds.
const BUDGET: f64 = 1e9;

/// Rounds of prime length cost about as much as a code of this many words.
const ROUNDS_WORDS: usize = 32;

/// The likely size of an expansion, from [`Interpolator::estimate`](crate::Interpolator::estimate).
#[derive(Clone, Debug)]
pub struct Estimate {
    exponents: Vec<Option<RangeInclusive<i64>>>,
    total_degree: Option<RangeInclusive<i64>>,
    terms: u64,
    at_least: bool,
    sampler: Sampler,
    code: Code,
    bits: Option<u64>,
    cost: cost::Cost,
}

impl Estimate {
    /// A range that holds the exponents of a variable in every output, unless they are too large or
    /// too many to learn quickly.
    pub fn exponents(&self, variable: usize) -> Option<RangeInclusive<i64>> {
        self.exponents.get(variable).cloned().flatten()
    }

    /// The same for the terms' total degrees.
    pub fn total_degree(&self) -> Option<RangeInclusive<i64>> {
        self.total_degree.clone()
    }

    /// Roughly the terms of all outputs together.
    pub fn terms(&self) -> u64 {
        self.terms
    }

    /// Whether there may be far more [`terms`](Self::terms), which were too costly to count.
    pub fn is_lower_bound(&self) -> bool {
        self.at_least
    }

    /// Roughly the bits of the largest coefficient, numerator and denominator together, unless that
    /// is too costly to learn.
    pub fn coefficient_bits(&self) -> Option<u64> {
        self.bits
    }

    /// Roughly the probes of a run.
    pub fn probes(&self) -> u64 {
        self.cost.probes as u64
    }

    /// The scale of a run's time on one core, from the box's declared cost.
    pub fn time(&self) -> Duration {
        Duration::try_from_secs_f64(self.cost.nanoseconds / 1e9).unwrap_or(Duration::MAX)
    }

    /// The scale of a run's memory, in bytes.
    pub fn memory(&self) -> u64 {
        self.cost.bytes as u64
    }

    /// The sampler that a run would start with.
    pub fn sampler(&self) -> Sampler {
        self.sampler
    }

    /// The code that a run would start with.
    pub fn code(&self) -> Code {
        self.code
    }
}

pub(crate) fn estimate(ctx: Context<'_>) -> Attempt<Estimate> {
    let survey = survey::closely(ctx)?;
    ctx.monitor.enter(Phase::Support);
    let (channel, outputs) = (base_channel(ctx)?, ctx.prober.outputs());
    let shape = survey.shape_size().unwrap_or(u64::MAX);
    let route = plan::route(ctx, &survey);
    let (mut terms, mut at_least) = (0, false);
    for output in ctx.prober.output()..outputs {
        ctx.prober.select_output(output);
        let count = count::terms(ctx, &survey, &channel, BUDGET)?;
        let counted = count.terms.round() as u64;
        terms += counted.min(shape);
        at_least |= count.at_least && counted < shape;
    }
    let (sampler, (code, words)) = match route {
        Route::Rounds => (Sampler::Cyclic, (Code::Multilevel, ROUNDS_WORDS)),
        _ => (plan::sampler(ctx), plan::code(ctx, &survey, 0)),
    };
    let bound = ctx.bounds.map(Bounds::log2_height).filter(|bits| bits.is_finite());
    let bits = height::bits(ctx, BUDGET / 4.0)?.or(bound.map(|bits| bits as u64 + 1));
    let cost = cost::model(ctx, sampler, terms as f64, words, bits.unwrap_or(0));
    let exponents = survey.ranges.iter().map(|span| span.map(Span::range)).collect();
    Ok(Estimate {
        exponents,
        total_degree: survey.total_degree,
        terms,
        at_least,
        sampler,
        code,
        bits,
        cost,
    })
}
