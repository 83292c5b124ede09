//! What every step of an attempt is handed: the box, the options, the books and the randomness.

use polyprobe_numtheory::{Prime, random_below};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use crate::monitor::Monitor;
use crate::probe::Prober;
use crate::verify::Checks;
use crate::{Bounds, Capabilities, Interpolator};

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub options: &'a Interpolator,
    pub prober: &'a Prober<'a>,
    pub monitor: &'a Monitor<'a>,
    pub checks: &'a Checks,
    pub capabilities: Capabilities,
    pub bounds: Option<&'a Bounds>,
    pub names: &'a [String],
    pub seed: u64,
    /// The attempts at this output that have failed.
    pub attempt: u32,
}

impl Context<'_> {
    pub fn variables(&self) -> usize {
        self.names.len()
    }

    /// The random stream for the `index`th use of a `purpose` in this attempt.
    ///
    /// A stream does not depend on what was drawn before, nor on the output. So the outputs of one
    /// box ask for the same points, however their runs differ, and share the probes.
    pub fn rng(&self, purpose: &str, index: u64) -> ChaCha8Rng {
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let purpose = purpose.bytes().fold(0xcbf2_9ce4_8422_2325, mix);
        let words = [self.seed, self.attempt.into(), purpose, index].map(u64::to_le_bytes);
        ChaCha8Rng::from_seed(std::array::from_fn(|byte| words[byte / 8][byte % 8]))
    }

    /// A uniformly random point with no zero coordinate.
    pub fn random_point(&self, rng: &mut impl Rng, prime: Prime) -> Vec<u64> {
        (0..self.variables()).map(|_| 1 + random_below(rng, prime.get() - 1)).collect()
    }

    /// The size of the primes to probe with: the largest that vector lanes and the box both take.
    pub fn prime_bits(&self) -> u32 {
        self.capabilities.prime_bits().min(50)
    }

    /// The cost of a probe, in nanoseconds.
    pub fn probe_cost(&self) -> f64 {
        self.capabilities.probe_cost().as_secs_f64() * 1e9
    }
}
