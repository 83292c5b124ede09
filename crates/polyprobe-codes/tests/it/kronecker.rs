//! Kronecker's code.

use polyprobe_codes::{CodeError, Kronecker};
use polyprobe_numtheory::random_below;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::packed::{decode, encode, naive_encode};
use crate::{config, is_sparse_vector, magnitude, rng};

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn exactly_the_vectors_in_range_decode(
        modulus in prop_oneof![1..200u64, any::<u64>().prop_map(|m| m | 1), Just(u64::MAX)],
        shapes in vec((prop_oneof![-3..3i64, any::<i64>(), Just(i64::MIN)], 0..80u32), 0..12),
        seed: u64,
    ) {
        let range = |&(low, shift): &(i64, u32)| {
            low..=low.saturating_add_unsigned((modulus - 1).checked_shr(shift).unwrap_or(0))
        };
        let ranges: Vec<_> = shapes.iter().map(range).collect();
        let (code, rng) = (Kronecker::new(ranges.clone(), modulus).unwrap(), &mut rng(seed));
        for _ in 0..10 {
            let entries = ranges.iter().map(|range| {
                let excess = magnitude(rng, range.end().abs_diff(*range.start()) + 1) - 1;
                range.start().wrapping_add_unsigned(excess)
            });
            let e: Vec<_> = (0..).zip(entries).filter(|entry| entry.1 != 0).collect();
            let mut words = encode(&code, &e);
            prop_assert_eq!(&words, &naive_encode(&code, &e, modulus));
            prop_assert_eq!(decode(&code, &words), Some(e));

            words[0] = [modulus, random_below(rng, modulus)][random_below(rng, 2) as usize];
            if let Some(e) = decode(&code, &words) {
                prop_assert!(is_sparse_vector(&e, ranges.len()));
                prop_assert!(e.iter().all(|(i, e)| ranges[*i as usize].contains(e)));
                prop_assert_eq!(encode(&code, &e), words);
            }
        }
        prop_assert_eq!(decode(&code, &[]), None);
    }
}

#[test]
fn a_range_must_fit_a_word() {
    for (range, modulus) in [(0..=10, 10), (i64::MIN..=i64::MAX, u64::MAX)] {
        let error = Kronecker::new([range], modulus).err();
        assert!(matches!(error, Some(CodeError::ExponentTooLarge { .. })));
    }
    assert!(Kronecker::new([0..=0], 0).is_err());
}
