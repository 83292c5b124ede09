//! The first few probes: they learn the degrees, and refuse a box that is no polynomial.
//!
//! The survey covers all outputs at once. What it finds only steers the search: should it be wrong,
//! verification fails and the next attempt surveys again.

mod line;
mod shape;
mod surveyor;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use num_integer::Integer;

use crate::context::Context;
use crate::error::Attempt;
use crate::{Bounds, plan};
use surveyor::Surveyor;

/// Beyond this many variables, a line for each would cost more than it saves.
const MOST_LINES: usize = 128;

/// The random sets of variables that stand in for those lines. Each one reveals a denominator, or a
/// negative exponent, about every second time.
const SUBSETS: usize = 10;

/// A cheap box's own bound on an exponent is tightened only if it is at most this wide.
const WIDEST_TIGHTENED: u64 = 64;

/// Exponents beyond this are left to the method for big integers.
const LARGEST_EXPONENT: u64 = 1 << 48;

/// What is known of the exponents of all outputs together.
#[derive(Clone, Debug)]
pub(crate) struct Survey {
    /// Each variable's exponents, unless they are too large or too many to learn.
    pub ranges: Vec<Option<Span>>,
    pub total_degree: Option<RangeInclusive<i64>>,
}

/// The integers from `low` to `high` in steps of `stride`, which is positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub low: i64,
    pub high: i64,
    pub stride: u64,
}

/// Surveys the box, and lets the prober recover unlucky points from then on.
pub(crate) fn survey(ctx: Context<'_>) -> Attempt<Survey> {
    take(ctx, plan::probes_are_dear(ctx))
}

/// Like [`survey`], and tightens the box's own bounds even where a search would not gain by it.
pub(crate) fn closely(ctx: Context<'_>) -> Attempt<Survey> {
    take(ctx, true)
}

fn take(ctx: Context<'_>, closely: bool) -> Attempt<Survey> {
    let mut survey = Survey::declared(ctx);
    let laurent = ctx.bounds.is_some_and(Bounds::is_laurent);
    if !laurent || closely || !plan::fits_one_word(ctx, &survey) {
        let widest = if closely { line::RACE as u64 } else { WIDEST_TIGHTENED };
        // Whether a range that the box does not state may yet fit a word.
        let modest =
            ctx.bounds.is_none_or(|bounds| bounds.log2_degree() < LARGEST_EXPONENT.ilog2().into());
        let worth_a_line = |known: Option<Span>| {
            !laurent || known.map_or(modest, |span| (1..=widest).contains(&span.width()))
        };
        if ctx.variables() <= MOST_LINES {
            survey.follow_each_variable(ctx, worth_a_line)?;
        } else if !laurent || modest && survey.spans().is_none() {
            survey.follow_subsets(ctx)?;
        }
    }
    ctx.prober.set_total_degree(survey.total_degree.clone());
    Ok(survey)
}

impl Survey {
    /// What the box's own bounds say.
    fn declared(ctx: Context<'_>) -> Self {
        let range = |variable| ctx.bounds?.exponents(variable).and_then(Span::covering);
        let total = ctx.bounds.and_then(Bounds::total_degree).and_then(Span::covering);
        Self {
            ranges: (0..ctx.variables()).map(range).collect(),
            total_degree: total.map(Span::range),
        }
    }

    fn follow_each_variable(
        &mut self,
        ctx: Context<'_>,
        worth_a_line: impl Fn(Option<Span>) -> bool,
    ) -> Attempt<()> {
        let all = || 0..ctx.variables() as u32;
        let chosen: Vec<u32> = all().filter(|&i| worth_a_line(self.ranges[i as usize])).collect();
        let mut sets: Vec<Vec<u32>> = chosen.iter().map(|&variable| vec![variable]).collect();
        if worth_a_line(self.total_degree.clone().and_then(Span::covering)) && ctx.variables() != 1
        {
            sets.push(all().collect());
        }
        let spans = Surveyor::new(ctx)?.spans(&sets)?;
        for (&variable, span) in chosen.iter().zip(&spans) {
            let range = &mut self.ranges[variable as usize];
            *range = span.or(*range);
        }
        let total =
            if ctx.variables() == 1 { Some(&self.ranges[0]) } else { spans.get(chosen.len()) };
        self.total_degree = total.copied().flatten().map(Span::range).or(self.total_degree.take());
        Ok(())
    }

    /// Gives every variable without a range the same one, which is a guess if exponents can be
    /// negative.
    fn follow_subsets(&mut self, ctx: Context<'_>) -> Attempt<()> {
        let mut surveyor = Surveyor::new(ctx)?;
        let mut sets = vec![(0..ctx.variables() as u32).collect()];
        sets.extend((0..SUBSETS).map(|_| surveyor.random_subset()));
        let spans = surveyor.spans(&sets)?;
        self.total_degree = spans[0].map(Span::range).or(self.total_degree.take());
        let guess = spans.into_iter().try_fold((0, 0), |(low, high), span| {
            span.map(|span| (span.low.min(low), span.high.max(high)))
        });
        let guess = guess.and_then(|(low, high)| {
            Span::covering(if low < 0 { 2 * low - high..=2 * high - low } else { 0..=high })
        });
        self.ranges.iter_mut().for_each(|range| *range = range.or(guess));
        Ok(())
    }

    /// Every variable's range, if all are known.
    pub fn spans(&self) -> Option<Vec<Span>> {
        self.ranges.iter().copied().collect()
    }

    /// The total degree, if all terms have the same.
    pub fn homogeneous_degree(&self) -> Option<i64> {
        self.total_degree.as_ref().filter(|range| range.start() == range.end()).map(|r| *r.end())
    }
}

impl Span {
    fn covering(range: RangeInclusive<i64>) -> Option<Self> {
        let (low, high) = range.into_inner();
        let small = low.unsigned_abs().max(high.unsigned_abs()) <= LARGEST_EXPONENT;
        (small && low <= high).then_some(Self { low, high, stride: 1 })
    }

    /// The least span that holds these exponents. With none, it holds zero.
    fn through(exponents: &[i64]) -> Self {
        let low = exponents.iter().copied().min().unwrap_or(0);
        let high = exponents.iter().copied().max().unwrap_or(0);
        let stride = exponents.iter().fold(0, |stride: u64, e| stride.gcd(&e.abs_diff(low)));
        Self { low, high, stride: stride.max(1) }
    }

    pub fn range(self) -> RangeInclusive<i64> {
        self.low..=self.high
    }

    pub fn width(self) -> u64 {
        self.high.abs_diff(self.low)
    }

    /// The largest magnitude of an exponent.
    pub fn reach(self) -> u64 {
        self.low.unsigned_abs().max(self.high.unsigned_abs())
    }
}
