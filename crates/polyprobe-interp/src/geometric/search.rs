//! One search of the residual, along one ratio.

use polyprobe_modular::WordRing;
use polyprobe_numtheory::{LogTable, random_below, root_of_unity};
use polyprobe_poly::{BerlekampMassey, RootFinder, TransposedVandermonde};

use super::Found;
use super::stream::Stream;
use crate::Readout;
use crate::context::Context;
use crate::error::{Attempt, Failure};
use crate::plan::Codebook;
use crate::support::{Character, Monomials, Support};
use crate::survey::Survey;

/// The probes that a recurrence must predict. A wrong one passes each with a chance of about 1/q.
const SURPLUS: usize = 2;

/// What appending a stretch to the recurrence takes for each probe before it, in nanoseconds.
const APPEND_COST: f64 = 40.0;

/// The peak memory of the algebra for each node, without the code's words.
const BYTES_PER_NODE: u64 = 320;

pub(super) struct Search<'a> {
    ctx: Context<'a>,
    codebook: &'a Codebook,
    known: &'a Found,
    index: u64,
    ring: WordRing,
    generator: u64,
    start: Vec<u64>,
    /// A node's logarithm is the code's first word plus these multiples of the others.
    mixers: Vec<u64>,
    ratio: Vec<u64>,
}

/// What a search brings back.
pub(super) struct Catch {
    pub terms: Found,
    /// Whether these are all the terms of the residual.
    pub is_complete: bool,
    /// The nodes whose words were no vector's code.
    pub undecoded: usize,
}

impl<'a> Search<'a> {
    pub fn new(ctx: Context<'a>, codebook: &'a Codebook, known: &'a Found, index: u64) -> Self {
        let (prime, mut rng) = (known.prime, ctx.rng("geometric progression", index));
        let (ring, order) = (prime.ring(), prime.get() - 1);
        let generator = root_of_unity(prime, order).expect("a field has a generator");
        let start = ctx.random_point(&mut rng, prime);
        let mixers: Vec<_> = (1..codebook.words()).map(|_| random_below(&mut rng, order)).collect();
        let mut ratio = vec![1; start.len()];
        for (word, &mixer) in (0..codebook.words()).zip([1].iter().chain(&mixers)) {
            weigh(ring, &mut ratio, ring.pow(generator, mixer), codebook, word);
        }
        Self { ctx, codebook, known, index, ring, generator, start, mixers, ratio }
    }

    /// Probes until the recurrence shows or the shape is covered, so that neither route is chosen
    /// before it is sure to be the shorter.
    pub fn run(&self, survey: &Survey) -> Attempt<Catch> {
        let monitor = self.ctx.monitor;
        let shape_size = survey.shape_size().and_then(|size| usize::try_from(size).ok());
        let shape_size = shape_size.unwrap_or(usize::MAX);
        let mut stream = Stream::new(self.ctx, self.known, &self.start, &self.ratio);
        let mut recurrence = BerlekampMassey::new(self.ring);
        loop {
            let (done, order) = (recurrence.sequence().len(), recurrence.order());
            let is_over = recurrence.surplus() >= SURPLUS;
            let further = if is_over { order * self.mixers.len() } else { self.stretch(done) };
            monitor.admit_terms(order as u64)?;
            if done + further >= shape_size && (order > 0 || !is_over) {
                monitor.admit_memory(shape_size as u64 * BYTES_PER_NODE)?;
                let rest = stream.probe(done..shape_size)?;
                return self.solve_shape(survey.shape(), &[recurrence.sequence(), &rest].concat());
            }
            let bytes = BYTES_PER_NODE + 8 * self.codebook.words() as u64;
            monitor.admit_memory(order as u64 * bytes)?;
            if is_over {
                monitor.report(self.known.residues.len(), order, further);
                return self.solve_recurrence(&recurrence);
            }
            recurrence.extend(&stream.probe(done..done + further)?);
        }
    }

    /// The probes that follow the first `done`. Half of the last stretch is wasted on average, and
    /// this share balances that against the cost of appending them all.
    fn stretch(&self, done: usize) -> usize {
        let parts = (self.ctx.probe_cost() / (2.0 * APPEND_COST)).sqrt().clamp(32.0, 128.0);
        // Eight fill a set of lanes, or keep a few threads busy.
        (done / parts as usize).max(done.clamp(SURPLUS, 8))
    }

    fn solve_recurrence(&self, recurrence: &BerlekampMassey) -> Attempt<Catch> {
        let (prime, count) = (self.known.prime, recurrence.order());
        if count == 0 {
            return Ok(Catch { terms: Found::nothing(prime), is_complete: true, undecoded: 0 });
        }
        self.ctx.monitor.record(|method| {
            method.code = self.codebook.kind();
            method.readout = Readout::Logarithm;
            method.words = method.words.max(self.codebook.words());
        });
        let finder = RootFinder::new(prime).expect("the prime was drawn for it");
        let mut rng = self.ctx.rng("geometric roots", self.index);
        let nodes = finder.roots(&recurrence.polynomial(), &mut rng);
        let nodes = nodes.filter(|nodes| !nodes.contains(&0)).ok_or(Failure::Stalled)?;
        self.ctx.monitor.poll()?;
        let system = TransposedVandermonde::new(&self.ring, &nodes).ok_or(Failure::Stalled)?;
        let values = system.solve(recurrence.sequence());
        let (support, kept) = self.codebook.decode(&self.read_words(&system, &values)?);
        let undecoded = count - kept.len();
        let values = kept.iter().map(|&node| values[node as usize]).collect();
        Ok(Catch {
            terms: Found::from_values(support, prime, &self.start, values),
            // Only an exact code of one word is sure to give each term a node of its own.
            is_complete: undecoded == 0 && self.mixers.is_empty() && self.codebook.is_exact(),
            undecoded,
        })
    }

    /// A column for each word of the nodes' codes, given their terms' values at the start.
    fn read_words(
        &self,
        system: &TransposedVandermonde<WordRing>,
        values: &[u64],
    ) -> Attempt<Vec<Vec<u64>>> {
        let (ring, count) = (self.ring, values.len());
        let logs = LogTable::new(self.known.prime, count * self.codebook.words());
        let logs = logs.expect("the prime was drawn for it");
        debug_assert_eq!(logs.generator(), self.generator);
        let exponents = WordRing::new(logs.order());
        let mut inverses = values.to_vec();
        ring.invert_slice(&mut inverses);
        let mut columns = vec![system.nodes().to_vec()];
        logs.log_slice(&mut columns[0]);
        for (word, &mixer) in (1..).zip(&self.mixers) {
            let mut start = self.start.clone();
            weigh(ring, &mut start, self.generator, self.codebook, word);
            let probes = Stream::new(self.ctx, self.known, &start, &self.ratio).probe(0..count)?;
            let mut column = system.solve(&probes);
            ring.mul_slice(&mut column, &inverses);
            // Terms that share a node can sum to zero, which has no logarithm. Any word will do.
            column.iter_mut().for_each(|quotient| *quotient = (*quotient).max(1));
            logs.log_slice(&mut column);
            exponents.add_scaled_slice(&mut columns[0], &column, exponents.neg(mixer));
            columns.push(column);
        }
        Ok(columns)
    }

    /// Takes every vector of the shape for a term. Those that share a node wait for the next search.
    fn solve_shape(&self, shape: Support, probes: &[u64]) -> Attempt<Catch> {
        let nodes = Character::of(Monomials(self.ring), self.ratio.clone(), &shape);
        let mut owners: Vec<(u64, u32)> = nodes.into_iter().zip(0..).collect();
        owners.sort_unstable();
        let groups = || owners.chunk_by(|a, b| a.0 == b.0);
        let nodes: Vec<_> = groups().map(|group| group[0].0).collect();
        let system = TransposedVandermonde::new(&self.ring, &nodes).ok_or(Failure::Stalled)?;
        let singles = groups().zip(system.solve(probes)).filter(|(group, _)| group.len() == 1);
        let terms = singles.filter(|term| term.1 != 0).map(|(group, value)| (group[0].1, value));
        let (kept, values): (Vec<_>, _) = terms.unzip();
        self.ctx.monitor.admit_terms(kept.len() as u64)?;
        Ok(Catch {
            terms: Found::from_values(shape.select(&kept), self.known.prime, &self.start, values),
            is_complete: nodes.len() == shape.len(),
            undecoded: 0,
        })
    }
}

/// Moves a point so that each term gains the factor `base` to the power of one word of its code.
fn weigh(ring: WordRing, point: &mut [u64], base: u64, codebook: &Codebook, word: usize) {
    for (variable, weight) in codebook.weights(word) {
        let coordinate = &mut point[variable as usize];
        *coordinate = ring.mul(*coordinate, ring.pow(base, weight));
    }
}
