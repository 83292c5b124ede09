//! Criterion benches of the arithmetic kernels. `cargo xtask kernels` sets them beside their peers.
//!
//! A bench is named `table/column/row`, as are the figures that `peers.c` prints.

mod modular;
mod ntt;
mod numtheory;
mod poly;

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

/// A prime of 50 bits with many roots of unity, and one of 31 bits with none to speak of.
const PRIME: u64 = 63 << 44 | 1;
const SMALL_PRIME: u64 = (1 << 31) - 1;

fn main() {
    let criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(30))
        .measurement_time(Duration::from_millis(120))
        .sample_size(20)
        .nresamples(1001)
        .configure_from_args();
    let mut bench = Bench { criterion, rng: ChaCha8Rng::seed_from_u64(1) };
    modular::run(&mut bench);
    ntt::run(&mut bench);
    numtheory::run(&mut bench);
    poly::run(&mut bench);
    bench.criterion.final_summary();
}

struct Bench {
    criterion: Criterion,
    rng: ChaCha8Rng,
}

impl Bench {
    /// Times `job`, which does `units` of the work that its table counts.
    fn time<T>(
        &mut self,
        (table, column, row): (&str, &str, usize),
        units: usize,
        mut job: impl FnMut() -> T,
    ) {
        let mut group = self.criterion.benchmark_group(table);
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(units as u64));
        let mut repeat = |count| {
            let began = processor_time();
            (0..count).for_each(|_| drop(black_box(job())));
            processor_time() - began
        };
        group.bench_function(BenchmarkId::new(column, row), |b| b.iter_custom(&mut repeat));
        group.finish();
    }

    fn units(&mut self, modulus: u64, len: usize) -> Vec<u64> {
        (0..len).map(|_| 1 + self.rng.next_u64() % (modulus - 1)).collect()
    }

    fn integer(&mut self, bits: usize) -> BigUint {
        BigUint::new((0..bits / 32).map(|_| self.rng.next_u32()).collect())
    }
}

/// Unlike the wall clock, this leaves out the turns of other processes.
#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library has no such clock")]
fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes only to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[cfg(not(unix))]
fn processor_time() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
}
