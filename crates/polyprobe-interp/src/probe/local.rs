//! Running the box on this process's threads, in batches, and checking what it returns.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use num_bigint::BigUint;
use polyprobe_modular::LANES;
use polyprobe_numtheory::Prime;
use rayon::prelude::*;

use super::{Batch, lock};
use crate::{BlackBox, BoxError, Error, Evaluator, Points, Progression, Values};

/// What a batch should take, in nanoseconds: long enough to hide its set-up, short enough for
/// threads to finish together and for cancellation to be prompt.
const BATCH_COST: u128 = 4_000_000;

/// The most points in a batch, which keeps its values in cache.
const BATCH_POINTS: usize = 4096;

/// The most coordinates in a batch of listed points, unless it has only one set of lanes.
const BATCH_COORDINATES: usize = 1 << 15;

/// Work below this many nanoseconds is not worth waking another thread.
const SERIAL_COST: u128 = 50_000;

/// Called with the size of each batch before it runs. An error stops the rest.
pub(super) type BeforeBatch<'a> = &'a (dyn Fn(usize) -> Result<(), Error> + Sync);

pub(super) struct Local<'a> {
    blackbox: &'a dyn BlackBox,
    probe_cost: u128,
    /// Evaluators that no thread is using, all for the prime last asked for.
    idle: Mutex<Vec<(Prime, Box<dyn Evaluator + 'a>)>>,
}

impl<'a> Local<'a> {
    pub fn new(blackbox: &'a dyn BlackBox) -> Self {
        let probe_cost = blackbox.capabilities().probe_cost().as_nanos().max(1);
        Self { blackbox, probe_cost, idle: Mutex::default() }
    }

    pub fn sweep(
        &self,
        progression: &Progression,
        before: BeforeBatch<'_>,
    ) -> Result<Batch, Error> {
        let (prime, len) = (progression.prime(), progression.len());
        let directions = progression.directions().len();
        if let Some(sweep) = guarded(|| self.blackbox.sweep(progression))? {
            return self.batches(prime, len, directions, BATCH_POINTS, before, |range, values| {
                sweep.evaluate(range.start, values)
            });
        }
        if directions > 0 {
            let reason = "the box declares tangents, but its `sweep` declines them".into();
            return Err(Error::Unsupported { reason });
        }
        self.batches(prime, len, 0, self.most_listed(), before, |range, values| {
            let coordinates = progression.list(range.clone());
            self.evaluate(prime, Points::new(&coordinates, range.len()), values)
        })
    }

    pub fn points(
        &self,
        prime: Prime,
        points: Points<'_>,
        before: BeforeBatch<'_>,
    ) -> Result<Batch, Error> {
        self.batches(prime, points.len(), 0, self.most_listed(), before, |range, values| {
            self.evaluate(prime, points.slice(range), values)
        })
    }

    pub fn big_points(
        &self,
        modulus: &BigUint,
        len: usize,
        point: &(dyn Fn(usize) -> Vec<BigUint> + Sync),
        before: BeforeBatch<'_>,
    ) -> Result<Vec<Option<Vec<BigUint>>>, Error> {
        let idle = Mutex::new(Vec::new());
        let probe = |index| {
            before(1)?;
            let spare = lock(&idle).pop();
            let mut evaluator =
                spare.map_or_else(|| guarded(|| self.blackbox.prepare_big(modulus)), Ok)?;
            let values = guarded(|| evaluator.evaluate(&point(index)))?;
            lock(&idle).push(evaluator);
            if values.as_ref().is_some_and(|values| values.len() != self.blackbox.outputs()) {
                let reason = "the box returned more or fewer values than it has outputs".into();
                return Err(Error::Unsupported { reason });
            }
            match values.iter().flatten().find(|value| *value >= modulus) {
                Some(value) => Err(unreduced(value, modulus)),
                None => Ok(values),
            }
        };
        (0..len).into_par_iter().map(probe).collect()
    }

    fn most_listed(&self) -> usize {
        (BATCH_COORDINATES / self.blackbox.variables().max(1)).clamp(LANES, BATCH_POINTS)
    }

    fn evaluate(
        &self,
        prime: Prime,
        points: Points<'_>,
        values: &mut Values<'_>,
    ) -> Result<(), BoxError> {
        let spare = {
            let mut idle = lock(&self.idle);
            idle.retain(|(prepared, _)| *prepared == prime);
            idle.pop()
        };
        let mut evaluator =
            spare.map_or_else(|| self.blackbox.prepare(prime), |idle| Ok(idle.1))?;
        evaluator.evaluate(points, values)?;
        lock(&self.idle).push((prime, evaluator));
        Ok(())
    }

    /// Cuts `len` points into batches of at most `most`, and runs `work` on each.
    fn batches(
        &self,
        prime: Prime,
        len: usize,
        directions: usize,
        most: usize,
        before: BeforeBatch<'_>,
        work: impl Fn(Range<usize>, &mut Values<'_>) -> Result<(), BoxError> + Sync,
    ) -> Result<Batch, Error> {
        let width = self.blackbox.outputs() * (1 + directions);
        let mut columns: Vec<Vec<u64>> = (0..width).map(|_| vec![0; len]).collect();
        let size = self.batch_size(len, most);
        let mut pieces: Vec<_> = columns.iter_mut().map(|column| column.chunks_mut(size)).collect();
        let jobs = (0..len).step_by(size).map(|first| {
            let columns = pieces.iter_mut().flat_map(Iterator::next).collect();
            (first, Values::with_slopes(columns, directions))
        });
        let unlucky = Mutex::new(Vec::new());
        let run = |(first, mut values): (usize, Values<'_>)| {
            before(values.len())?;
            guarded(|| work(first..first + values.len(), &mut values))?;
            if let Some(value) = values.settle(prime.get()) {
                return Err(unreduced(value, prime.get()));
            }
            if !values.unlucky().is_empty() {
                lock(&unlucky).extend(values.unlucky().iter().map(|point| first + point));
            }
            Ok(())
        };
        if len <= size || rayon::current_num_threads() == 1 {
            jobs.into_iter().try_for_each(run)?;
        } else {
            jobs.par_bridge().try_for_each(run)?;
        }
        let mut unlucky = std::mem::take(&mut *lock(&unlucky));
        unlucky.sort_unstable();
        unlucky.dedup();
        Ok(Batch { columns, unlucky })
    }

    fn batch_size(&self, len: usize, most: usize) -> usize {
        let by_cost = |cost: u128| (cost / self.probe_cost).clamp(1, most as u128) as usize;
        let share = len.div_ceil(rayon::current_num_threads()).max(by_cost(SERIAL_COST));
        let size = share.min(by_cost(BATCH_COST));
        // Lanes come full or not at all, but a very slow box is better served point by point.
        if by_cost(BATCH_COST) >= LANES / 2 { size.next_multiple_of(LANES) } else { size }
    }
}

/// Runs a call into the box, and turns its error or its panic into ours.
fn guarded<T>(call: impl FnOnce() -> Result<T, BoxError>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(call))
        .map_err(|payload| {
            let text = payload.downcast_ref::<&str>().map(|text| (*text).to_owned());
            let text = text.or_else(|| payload.downcast_ref::<String>().cloned());
            Error::Panicked { message: text.unwrap_or_else(|| "no message".into()) }
        })?
        .map_err(Error::Box)
}

fn unreduced(value: impl ToString, modulus: impl ToString) -> Error {
    Error::Unreduced { value: value.to_string(), modulus: modulus.to_string() }
}
