//! Slice operations against loops on double words.

use polyprobe_modular::WordRing;
use proptest::prelude::*;

use crate::{config, moduli, residue, rng};

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn slices_agree_with_loops(modulus in moduli(), len in 0..150usize, seed: u64) {
        let (ring, m, rng) = (WordRing::new(modulus), u128::from(modulus), &mut rng(seed));
        let [a, b] = [(); 2].map(|()| (0..len).map(|_| residue(rng, modulus)).collect::<Vec<_>>());
        let (c, start) = (residue(rng, modulus), residue(rng, modulus));
        let agrees = |fast: &dyn Fn(&mut [u64]), naive: &dyn Fn(u128, u128) -> u128| {
            let mut result = a.clone();
            fast(&mut result);
            (0..len).all(|i| u128::from(result[i]) == naive(a[i].into(), b[i].into()) % m)
        };
        prop_assert!(agrees(&|a| ring.add_slice(a, &b), &|a, b| a + b));
        prop_assert!(agrees(&|a| ring.sub_slice(a, &b), &|a, b| a + m - b));
        prop_assert!(agrees(&|a| ring.mul_slice(a, &b), &|a, b| a * b));
        prop_assert!(agrees(&|a| ring.scale_slice(a, c), &|a, _| a * u128::from(c)));
        prop_assert!(agrees(&|a| ring.add_scaled_slice(a, &b, c), &|a, b| a + b * u128::from(c)));

        let dot: u128 = (0..len).map(|i| u128::from(a[i]) * u128::from(b[i]) % m).sum();
        prop_assert_eq!(u128::from(ring.dot_slice(&a, &b)), dot % m);

        let (mut powers, mut expected) = (b, u128::from(start));
        ring.fill_powers(&mut powers, start, c);
        for power in powers {
            prop_assert_eq!(u128::from(power), expected);
            expected = expected * u128::from(c) % m;
        }
    }

    #[test]
    fn inversion_skips_zeros(
        modulus in moduli(), len in prop_oneof![9 => 0..70usize, 1 => 2040..2100usize], seed: u64,
    ) {
        let (ring, rng) = (WordRing::new(modulus), &mut rng(seed));
        let mut all: Vec<u64> = (0..len).map(|_| residue(rng, modulus)).collect();
        let inverse = |&a: &u64| if a == 0 { Some(0) } else { ring.inv(a) };
        let (mut units, expected): (Vec<u64>, Vec<u64>) =
            all.iter().filter_map(|a| Some((*a, inverse(a)?))).unzip();
        prop_assert_eq!(ring.invert_slice(&mut all), units.len() == len);
        prop_assert!(ring.invert_slice(&mut units));
        prop_assert_eq!(units, expected);
    }
}

#[test]
#[should_panic(expected = "same length")]
fn lengths_must_agree() {
    WordRing::new(7).add_slice(&mut [1, 2], &[3]);
}
