//! Sorting records by a word key: one parallel split by the top bits, then radix passes in cache.

use rayon::prelude::*;

/// Runs up to this long are sorted by comparison.
const COMPARE_UP_TO: usize = 96;

/// The most bits that one pass splits by: its counters and open cache lines must stay in cache.
const PASS_BITS: u32 = 11;

/// Runs longer than this are shared between threads.
const PARALLEL_FROM: usize = 1 << 15;

/// Sorts by falling key. Every key is below `2^bits`.
pub(crate) fn descending<T: Copy + Default + Send + Sync>(records: &mut [(u64, T)], bits: u32) {
    let mut spare = vec![(0, T::default()); records.len()];
    let threads = rayon::current_num_threads();
    if threads == 1 || records.len() < PARALLEL_FROM || bits == 0 {
        return split(records, &mut spare, bits, false);
    }
    // Each thread splits a share of the records. Then each bucket collects its pieces.
    let (share, width) = (records.len().div_ceil(threads), PASS_BITS.min(bits));
    let shares = records.par_chunks(share).zip(spare.par_chunks_mut(share));
    let ends: Vec<_> = shares.map(|(from, to)| distribute(from, to, bits - width, width)).collect();
    let piece = |index: usize, bucket: usize| {
        let start = bucket.checked_sub(1).map_or(0, |before| ends[index][before]);
        &spare[index * share..][start as usize..ends[index][bucket] as usize]
    };
    let mut rest = records;
    let len = |bucket| (0..ends.len()).map(|index| piece(index, bucket).len()).sum();
    let runs: Vec<_> =
        (0..1 << width).flat_map(|bucket| rest.split_off_mut(..len(bucket))).collect();
    runs.into_par_iter().enumerate().for_each(|(bucket, run)| {
        let pieces: Vec<_> = (0..ends.len()).map(|index| piece(index, bucket)).collect();
        split(&mut pieces.concat(), run, bits - width, true);
    });
}

/// Copies records into buckets by `width` bits of their keys, and returns where each bucket ends.
fn distribute<T: Copy>(from: &[(u64, T)], to: &mut [(u64, T)], shift: u32, width: u32) -> Vec<u32> {
    let bucket = |record: &(u64, T)| (!record.0 >> shift) as usize & ((1 << width) - 1);
    let mut ends = vec![0u32; 1 << width];
    from.iter().for_each(|record| ends[bucket(record)] += 1);
    let mut total = 0;
    for end in &mut ends {
        total += std::mem::replace(end, total);
    }
    for record in from {
        let end = &mut ends[bucket(record)];
        to[*end as usize] = *record;
        *end += 1;
    }
    ends
}

/// Sorts `records`, whose keys agree above their low `bits`. The result lands in `spare` if
/// `across` is set, and in `records` otherwise.
fn split<T: Copy + Send>(
    records: &mut [(u64, T)],
    spare: &mut [(u64, T)],
    bits: u32,
    across: bool,
) {
    let len = records.len();
    if len <= COMPARE_UP_TO || bits == 0 {
        records.sort_unstable_by_key(|record| !record.0);
        if across {
            spare.copy_from_slice(records);
        }
        return;
    }
    let width = (len.ilog2() - 2).min(PASS_BITS).min(bits);
    let shift = bits - width;
    let ends = distribute(records, spare, shift, width);
    let (mut from, mut to, mut done) = (spare, records, 0);
    let runs = ends.into_iter().filter_map(|end| {
        let len = (end - std::mem::replace(&mut done, end)) as usize;
        (len > 0).then(|| from.split_off_mut(..len).zip(to.split_off_mut(..len)))?
    });
    runs.for_each(|(from, to)| split(from, to, shift, !across));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::testing::config;

    proptest! {
        #![proptest_config(config(48))]

        #[test]
        fn agrees_with_a_comparison_sort(
            len in prop_oneof![0u64..300, 300u64..50_000],
            bits in 0u32..=64,
            mask: u64,
            factor: u64,
        ) {
            let key = |i: u64| (i.wrapping_mul(factor) & mask).checked_shr(64 - bits).unwrap_or(0);
            let mut records: Vec<_> = (0..len).map(|i| (key(i), !key(i))).collect();
            let mut expected = records.clone();
            expected.sort_by(|a, b| b.cmp(a));
            super::descending(&mut records, bits);
            prop_assert_eq!(records, expected);
        }
    }
}
