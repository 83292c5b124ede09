//! Peeling on paper: for a known support, the throws to make and the order in which terms come out.

use std::ops::Range;

use polyprobe_modular::WordRing;
use rayon::prelude::*;

use super::sizes;
use crate::bulk::{gather, keep, scatter};
use crate::context::Context;
use crate::error::Attempt;
use crate::support::{Bins, Character, Support};
use crate::throw::{Slots, Throw};

/// What a throw costs for each term, and a bin beside its probe, in nanoseconds.
const THROW_COST: f64 = 12.0;
const BIN_COST: f64 = 15.0;

/// The cost of a probe above which the bins that layers save outweigh their work.
const LAYERS_FROM: f64 = 150.0;

/// No throw has more bins than this for each term of the support.
const MOST_BINS_PER_TERM: usize = 4;

/// The terms on which a draw of steps is tried.
const SAMPLE: usize = 32;

const BLOCK: usize = 2048;

#[derive(Default)]
pub(super) struct Schedule {
    pub throws: Vec<(Throw, Slots)>,
    /// The terms in the order in which they come out, and their vectors.
    order: Vec<u32>,
    ordered: Option<Support>,
    /// Stretches of that order, each with the throw in which its terms are singles.
    stages: Vec<(usize, Range<usize>)>,
    /// The terms that no throw separates.
    pub stuck: Vec<u32>,
}

/// A throw on paper.
struct Tally {
    /// For each slot: the number of its terms, and above that the sum of their indices.
    cells: Vec<u64>,
    /// Slots that have held exactly one term.
    singles: Vec<u32>,
}

impl Schedule {
    /// A schedule without throws.
    pub fn none(support: &Support) -> Self {
        Self { stuck: (0..support.len() as u32).collect(), ..Self::default() }
    }

    /// No throw is longer than `longest`.
    pub fn new(ctx: Context<'_>, support: &Support, longest: usize) -> Attempt<Self> {
        let overhead = THROW_COST / (ctx.probe_cost() + BIN_COST);
        // The cost of a box that shows no structure is a guess, so its probes are spared regardless.
        let sparing = ctx.probe_cost() > LAYERS_FROM || ctx.bounds.is_none();
        // Outputs share the probes of power-of-two lengths, and small primes have too few roots.
        let layered = sparing && ctx.prober.outputs() == 1 && ctx.prime_bits() >= 48;
        let lengths = sizes::lengths(support.len(), overhead, layered);
        let schedule = Self::starting_with(ctx, support, &lengths, longest)?;
        // Exponents in one variable collide in every short throw. The long one that parts them in
        // the end may well do so alone.
        let long = schedule.throws.iter().map(|throw| throw.0.size()).max().unwrap_or(0);
        if long < support.len() || long <= lengths[0] {
            return Ok(schedule);
        }
        let other = Self::starting_with(ctx, support, &[long], longest)?;
        Ok(if other.probes() < schedule.probes() { other } else { schedule })
    }

    fn starting_with(
        ctx: Context<'_>,
        support: &Support,
        lengths: &[usize],
        longest: usize,
    ) -> Attempt<Self> {
        let longest = longest.min((MOST_BINS_PER_TERM * support.len()).next_power_of_two());
        let mut schedule = Self { ordered: Some(support.empty_like()), ..Self::default() };
        let draws =
            (0..).zip(lengths).map(|(index, &len)| draw(ctx, support, index, len.min(longest)));
        schedule.throws = draws.collect();
        let tally = |(throw, slots): &(Throw, Slots)| Tally::new(throw, slots, support, 0..);
        let mut tallies: Vec<Tally> = schedule.throws.par_iter().map(tally).collect();
        schedule.peel(ctx, support, &mut tallies)?;

        let mut stuck: Vec<u32> = Vec::new();
        if schedule.order.len() < support.len() {
            stuck.extend(0..support.len() as u32);
        }
        let mut done = vec![false; stuck.len()];
        let (mut marked, mut least) = (0, 0);
        for index in lengths.len() as u64.. {
            schedule.order[marked..]
                .iter()
                .filter(|_| !stuck.is_empty())
                .for_each(|&t| done[t as usize] = true);
            marked = schedule.order.len();
            stuck.retain(|&term| !done[term as usize]);
            // A short throw often sets off the peeling of many stuck terms.
            let wanted =
                if stuck.len() > support.len() / 16 { stuck.len() / 12 } else { 2 * stuck.len() };
            let len = wanted.max(least).next_power_of_two();
            if stuck.is_empty() || least > longest {
                break;
            }
            let (throw, slots) = draw(ctx, support, index, len.min(longest));
            let tally = Tally::new(&throw, &slots, &support.select(&stuck), stuck.iter().copied());
            if tally.singles.len() * 8 < stuck.len().min(throw.len) || tally.singles.is_empty() {
                least = 2 * throw.len;
                continue;
            }
            least = 0;
            schedule.throws.push((throw, slots));
            tallies.push(tally);
            schedule.peel(ctx, support, &mut tallies)?;
        }
        schedule.stuck = stuck;
        Ok(schedule)
    }

    fn probes(&self) -> usize {
        self.throws.iter().map(|throw| throw.0.size()).sum::<usize>() + 2 * self.stuck.len()
    }

    fn peel(&mut self, ctx: Context<'_>, support: &Support, tallies: &mut [Tally]) -> Attempt<()> {
        while tallies.iter().any(|tally| !tally.singles.is_empty()) {
            ctx.monitor.poll()?;
            for source in 0..tallies.len() {
                let terms = tallies[source].take_singles();
                if terms.is_empty() {
                    continue;
                }
                let vectors = support.select(&terms);
                let mut others: Vec<_> = tallies.iter_mut().zip(&self.throws).collect();
                others.remove(source);
                let others = others.into_par_iter().with_min_len(share(terms.len()));
                others.for_each(|(tally, (_, slots))| tally.remove(&slots.of(&vectors), &terms));
                self.stages.push((source, self.order.len()..self.order.len() + terms.len()));
                self.order.extend(terms);
                self.ordered.iter_mut().for_each(|ordered| ordered.append(&vectors));
            }
        }
        Ok(())
    }

    /// The terms' values. Each stays in the bin that showed it, and leaves the other throws. The
    /// stuck terms stay in all, and get zero.
    pub fn follow(&self, ring: WordRing, bins: &mut [Vec<u64>]) -> Vec<u64> {
        let Some(ordered) = &self.ordered else { return vec![0; self.stuck.len()] };
        let mut taken = vec![0; self.order.len()];
        for (source, stage) in &self.stages {
            let (first, taken) = (stage.start, &mut taken[stage.clone()]);
            let (own, slots) = (&bins[*source], &self.throws[*source].1);
            taken.par_chunks_mut(BLOCK).enumerate().with_min_len(2).for_each(|(block, taken)| {
                let places = &mut [0; BLOCK][..taken.len()];
                slots.fill(ordered, first + block * BLOCK, places);
                taken
                    .iter_mut()
                    .zip(places)
                    .for_each(|(value, place)| *value = own[*place as usize]);
            });
            let mut others: Vec<_> = bins.iter_mut().zip(&self.throws).collect();
            others.remove(*source);
            let others = others.into_par_iter().with_min_len(share(taken.len()));
            others
                .for_each(|(bins, (_, slots))| subtract(ring, bins, slots, ordered, first, taken));
        }
        scatter(&self.order, &taken, self.order.len() + self.stuck.len())
    }
}

/// Subtracts from one throw the `values` of the vectors numbered from `first`.
pub(super) fn subtract(
    ring: WordRing,
    bins: &mut [u64],
    slots: &Slots,
    support: &Support,
    first: usize,
    values: &[u64],
) {
    let mut places = vec![0; BLOCK.min(values.len())];
    for (block, values) in values.chunks(BLOCK).enumerate() {
        slots.fill(support, first + block * BLOCK, &mut places[..values.len()]);
        for (&place, &value) in places.iter().zip(values) {
            bins[place as usize] = ring.sub(bins[place as usize], value);
        }
    }
}

/// The fewest throws that one thread should take, when each has this many terms to handle.
fn share(terms: usize) -> usize {
    if terms < BLOCK { usize::MAX } else { 1 }
}

fn draw(ctx: Context<'_>, support: &Support, index: u64, len: usize) -> (Throw, Slots) {
    let spread =
        |i: u64| ((i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % support.len() as u64) as u32;
    let sample =
        support.select(&(0..SAMPLE.min(2 * support.len()) as u64).map(spread).collect::<Vec<_>>());
    let splits = |steps: &[u32]| {
        let bins = Character::of(Bins, steps.to_vec(), &sample);
        support.len() == 1 || bins.iter().any(|bin| (bin ^ bins[0]) & 1 == 1)
    };
    let throw = Throw::draw(&mut ctx.rng("known throw", index), ctx.variables(), len, splits);
    let slots = throw.slots(support, support.len());
    (throw, slots)
}

impl Tally {
    /// `terms` gives the index of each of `vectors`.
    fn new(
        throw: &Throw,
        slots: &Slots,
        vectors: &Support,
        mut terms: impl Iterator<Item = u32>,
    ) -> Self {
        let (mut cells, mut places) = (vec![0u64; throw.size()], [0; BLOCK]);
        for first in (0..vectors.len()).step_by(BLOCK) {
            let places = &mut places[..BLOCK.min(vectors.len() - first)];
            slots.fill(vectors, first, places);
            for (&place, term) in places.iter().zip(&mut terms) {
                cells[place as usize] = cells[place as usize].wrapping_add(entry(term));
            }
        }
        let (mut singles, mut count) = (vec![0; throw.size() + 1], 0);
        for (place, &cell) in (0..).zip(&cells) {
            singles[count] = place;
            count += usize::from(cell as u32 == 1);
        }
        singles.truncate(count);
        Self { cells, singles }
    }

    /// The cells keep their entries, as nothing looks at them again.
    fn take_singles(&mut self) -> Vec<u32> {
        let mut terms = std::mem::take(&mut self.singles);
        // A listed slot has one term, or none if another throw has freed it since.
        gather(&mut terms, |_, slot| {
            let cell = self.cells[slot as usize];
            ((cell >> 32) as u32) | (cell as u32).wrapping_sub(1)
        });
        keep(&mut terms, |term| term != u32::MAX);
        terms
    }

    fn remove(&mut self, places: &[u32], terms: &[u32]) {
        let mut count = self.singles.len();
        self.singles.resize(count + terms.len(), 0);
        for (&place, &term) in places.iter().zip(terms) {
            let cell = &mut self.cells[place as usize];
            *cell = cell.wrapping_sub(entry(term));
            self.singles[count] = place;
            count += usize::from(*cell as u32 == 1);
        }
        self.singles.truncate(count);
    }
}

fn entry(term: u32) -> u64 {
    u64::from(term) << 32 | 1
}
