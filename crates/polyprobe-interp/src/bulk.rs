//! Passes over long lists whose time goes to cache misses or mispredicted branches.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

/// The fewest entries that are worth a task of their own.
pub(crate) const SHARE: usize = 4096;

/// Runs `work` on each stretch of `items` with its first index, on all threads.
///
/// The closure is dynamic so that the thread pool's code is compiled once for each type of item.
pub(crate) fn stretches<T: Send>(
    items: &mut [T],
    len: usize,
    work: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    if items.len() <= SHARE.max(len) || rayon::current_num_threads() == 1 {
        items.chunks_mut(len).enumerate().for_each(|(index, items)| work(index * len, items));
    } else {
        items.par_chunks_mut(len).enumerate().for_each(|(index, items)| work(index * len, items));
    }
}

/// Replaces each item by what `fetch` makes of its index and its value, on all threads.
pub(crate) fn gather<T: Copy + Send>(items: &mut [T], fetch: impl Fn(usize, T) -> T + Sync) {
    stretches(items, SHARE, &|first, items| {
        (first..).zip(items).for_each(|(index, item)| *item = fetch(index, *item));
    });
}

/// A list of `len` zeros but for `values` at their distinct `places`, on all threads.
pub(crate) fn scatter(places: &[u32], values: &[u64], len: usize) -> Vec<u64> {
    let list: Vec<AtomicU64> = vec![0; len].into_iter().map(AtomicU64::new).collect();
    places.par_chunks(SHARE).zip(values.par_chunks(SHARE)).for_each(|(places, values)| {
        let pairs = places.iter().zip(values);
        pairs.for_each(|(&place, &value)| list[place as usize].store(value, Ordering::Relaxed));
    });
    list.into_iter().map(AtomicU64::into_inner).collect()
}

/// As `retain`, without a branch to mispredict.
#[inline]
pub(crate) fn keep(items: &mut Vec<u32>, wanted: impl Fn(u32) -> bool) {
    let mut kept = 0;
    for index in 0..items.len() {
        let item = items[index];
        items[kept] = item;
        kept += usize::from(wanted(item));
    }
    items.truncate(kept);
}
