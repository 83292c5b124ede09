//! The codes that pack bins into words.

use polyprobe_codes::{CodeError, Multilevel, Mystery, WordCode};
use polyprobe_numtheory::random_below;
use proptest::prelude::*;
use rand_chacha::ChaCha8Rng;
use rand_core::Rng;

use crate::{config, is_sparse_vector, rng, signed, vector};

/// An even modulus of 50 bits, as logarithms give.
const MODULUS: u64 = 16_777_213 << 26;

#[derive(Clone, Copy, Debug)]
struct Shape {
    variables: usize,
    present: usize,
    bound: u64,
    modulus: u64,
}

impl Shape {
    fn codes(self, rng: &mut ChaCha8Rng) -> [Box<dyn WordCode>; 2] {
        let Self { variables, present, bound, modulus } = self;
        [
            Box::new(Mystery::new(rng, variables, present, bound, modulus).unwrap()),
            Box::new(Multilevel::new(rng, variables, present, bound, modulus).unwrap()),
        ]
    }

    fn vector(self, rng: &mut ChaCha8Rng) -> Vec<(u32, i64)> {
        vector(rng, self.variables, self.present, |rng| signed(rng, self.bound))
    }
}

fn shapes() -> impl Strategy<Value = Shape> {
    let modulus = prop_oneof![
        3..40u64,
        Just((1 << 31) - 1),
        Just(MODULUS),
        Just(1 << 63),
        u64::MAX - 2..,
        (any::<u64>(), 0..62u32).prop_map(|(m, shift)| (m >> shift).max(3)),
    ];
    (0..300usize, 0..24usize, modulus, 0..100u32).prop_map(
        |(variables, present, modulus, shift)| {
            let bound = ((modulus - 1) / 2).checked_shr(shift).unwrap_or(0).max(1);
            Shape { variables, present, bound, modulus }
        },
    )
}

pub fn encode(code: &dyn WordCode, exponents: &[(u32, i64)]) -> Vec<u64> {
    let mut words = vec![u64::MAX; code.words()];
    code.encode(exponents, &mut words);
    words
}

pub fn decode(code: &dyn WordCode, words: &[u64]) -> Option<Vec<(u32, i64)>> {
    let mut exponents = vec![(0, 1)];
    code.decode(words, &mut exponents).then_some(exponents)
}

pub fn naive_encode(code: &dyn WordCode, exponents: &[(u32, i64)], modulus: u64) -> Vec<u64> {
    let word = |k| {
        let weights = code.weights(k);
        assert!(is_sparse_vector(&weights, usize::MAX));
        let term = |&(variable, e): &(u32, i64)| {
            let weight = weights.iter().find(|w| w.0 == variable).map_or(0, |w| w.1);
            (i128::from(weight) * i128::from(e)).rem_euclid(modulus.into())
        };
        (exponents.iter().map(term).sum::<i128>() % i128::from(modulus)) as u64
    };
    (0..code.words()).map(word).collect()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn words_are_weighted_sums(shape in shapes(), seed: u64) {
        let rng = &mut rng(seed);
        for code in shape.codes(rng) {
            let beyond = vector(rng, shape.variables, 30, |rng| rng.next_u64() as i64);
            for e in [shape.vector(rng), beyond] {
                prop_assert_eq!(encode(&*code, &e), naive_encode(&*code, &e, shape.modulus));
            }
        }
    }

    #[test]
    fn lengths_are_known_in_advance(shape in shapes(), seed: u64) {
        let Shape { variables: n, present, bound, modulus } = shape;
        let [mystery, multilevel] = shape.codes(&mut rng(seed));
        prop_assert_eq!(Mystery::words_needed(n, present, bound, modulus), Ok(mystery.words()));
        prop_assert_eq!(Multilevel::words_needed(n, present, bound, modulus), Ok(multilevel.words()));
    }

    #[test]
    fn garbage_fails_or_encodes_back(shape in shapes(), seed: u64) {
        let rng = &mut rng(seed);
        for code in shape.codes(rng) {
            prop_assert_eq!(decode(&*code, &vec![0; code.words()]), Some(Vec::new()));
            prop_assert_eq!(decode(&*code, &vec![0; code.words() + 1]), None);
            for round in 0..40 {
                let crowded = Shape { present: shape.present * (round % 3 + 1), ..shape };
                let mut words = encode(&*code, &crowded.vector(rng));
                for _ in 0..round / 3 {
                    let m = shape.modulus;
                    let junk = [0, 1, m / 2, m / 2 + 1, m - 1, m, u64::MAX, random_below(rng, m)];
                    words[random_below(rng, code.words() as u64) as usize] =
                        junk[random_below(rng, 8) as usize];
                }
                if let Some(e) = decode(&*code, &words) {
                    prop_assert!(is_sparse_vector(&e, shape.variables));
                    prop_assert_eq!(encode(&*code, &e), words);
                }
            }
        }
    }
}

#[test]
fn vectors_at_the_bounds_mostly_come_back() {
    let rng = &mut rng(1);
    for modulus in [(1 << 31) - 1, MODULUS, u64::MAX] {
        for (variables, present) in
            [(1, 1), (20, 2), (20, 6), (81, 9), (1000, 1), (1000, 3), (1000, 40), (5000, 500)]
        {
            for bound in [1, 9, 1 << 20, (modulus - 1) / 8] {
                let shape = Shape { variables, present, bound, modulus };
                let mut missed = [0; 2];
                for _ in 0..4 {
                    for (code, missed) in shape.codes(rng).iter().zip(&mut missed) {
                        for _ in 0..25 {
                            let e = shape.vector(rng);
                            *missed += u32::from(decode(&**code, &encode(&**code, &e)) != Some(e));
                        }
                    }
                }
                assert!(missed.iter().all(|&m| m <= 35), "{missed:?} of 100 missed: {shape:?}");
            }
        }
    }
}

#[test]
fn length_follows_the_variables_present() {
    for words in [Mystery::words_needed, Multilevel::words_needed] {
        let words = |variables, present| words(variables, present, 9, MODULUS).unwrap();
        assert!(words(10_000, 6) <= 2 * words(1000, 6));
        assert!(words(1_000_000, 6) <= 4 * 6);
        assert!(words(10_000, 500) <= 3 * 500);
    }
}

#[test]
fn one_long_exponent_does_not_widen_every_bin() {
    let (rng, large) = (&mut rng(2), 1 << 40);
    let flat = Multilevel::words_needed(1000, 64, large, MODULUS).unwrap();
    let mut found = 0;
    for _ in 0..50 {
        let code = Multilevel::with_size(rng, 1000, 64, large, 41 + 63, MODULUS).unwrap();
        assert!(2 * code.words() < flat, "{} words against {flat}", code.words());
        let mut e = vector(rng, 1000, 64, |rng| signed(rng, 1));
        e[7].1 = -(large as i64);
        found += u32::from(decode(&code, &encode(&code, &e)) == Some(e));
    }
    assert!(found >= 35, "{found} of 50");
}

#[test]
fn impossible_codes_are_refused() {
    let rng = &mut rng(3);
    for (bound, modulus) in [(1, 0), (1, 1), (1, 2), (50, 100), (u64::MAX, u64::MAX)] {
        let refused = |error| matches!(error, Some(CodeError::ExponentTooLarge { .. }));
        assert!(refused(Mystery::new(rng, 10, 3, bound, modulus).err()));
        assert!(refused(Multilevel::new(rng, 10, 3, bound, modulus).err()));
    }
    assert_eq!(Mystery::new(rng, usize::MAX, 3, 1, MODULUS).err(), Some(CodeError::TooLarge));
    assert_eq!(Multilevel::new(rng, usize::MAX, 3, 1, MODULUS).err(), Some(CodeError::TooLarge));
}
