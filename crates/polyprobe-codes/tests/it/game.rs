//! The mystery exponent game as the paper states it.

use polyprobe_codes::{MysteryGame, Sets};
use polyprobe_numtheory::random_below;
use proptest::prelude::*;

use crate::{config, is_sparse_vector, magnitude, rng, vector};

/// How many of 40 vectors with `present` of `variables` entries come back.
fn wins(variables: usize, present: usize, sets: Sets, gamma: f64) -> usize {
    let rng = &mut rng(1);
    let game = MysteryGame::new(rng, variables, present, sets, gamma, 1000.0).unwrap();
    let vectors: Vec<_> =
        (0..40).map(|_| vector(rng, variables, present, |rng| magnitude(rng, 9))).collect();
    let codes: Vec<_> = vectors.iter().map(|e| game.encode(e).unwrap()).collect();
    let decoded = game.decode_all(&codes);
    decoded.iter().zip(&vectors).filter(|(found, e)| found.as_ref() == Some(e)).count()
}

#[test]
fn three_hashes_change_phase_near_the_threshold() {
    assert_eq!(wins(5000, 500, Sets::ThreeHash, 1.1), 0);
    assert!(wins(5000, 500, Sets::ThreeHash, 1.4) >= 38);
}

#[test]
fn random_sets_must_cover_the_variables() {
    let game = |gamma| MysteryGame::new(&mut rng(1), 2000, 100, Sets::Random, gamma, 2.0).unwrap();
    assert!(!game(2.0).covers_all() && game(2000f64.ln() + 7.0).covers_all());
    assert!(wins(2000, 100, Sets::Random, 2.0) <= 1);
    assert!(wins(2000, 100, Sets::Random, 2000f64.ln() + 7.0) >= 38);
}

/// Algorithm 5.1, one move at a time. `columns[i]` is the code of variable i's unit vector.
fn naive_play(columns: &[Vec<u64>], mut sums: Vec<u64>) -> Option<Vec<(u32, u64)>> {
    let mut found = Vec::new();
    while sums.iter().any(|&sum| sum != 0) {
        let (variable, exponent) = (0..).zip(columns).find_map(|(variable, column)| {
            let own = sums.iter().zip(column).filter(|(_, prime)| **prime != 0);
            let (sum, prime) = own.min()?;
            (*sum != 0 && sum % prime == 0).then_some((variable, sum / prime))
        })?;
        let column = &columns[variable as usize];
        sums.iter_mut().zip(column).for_each(|(sum, prime)| *sum -= prime * exponent);
        found.push((variable, exponent));
    }
    found.sort_unstable();
    Some(found)
}

fn sets() -> impl Strategy<Value = Sets> {
    prop_oneof![Just(Sets::Random), Just(Sets::ThreeHash)]
}

proptest! {
    #![proptest_config(config(100))]

    /// With large primes no false move is possible, so the order of the moves does not matter.
    #[test]
    fn bulk_play_agrees_with_single_moves(
        variables in 0..100usize, present in 0..20usize, sets in sets(), gamma in 0.5..6.0, seed: u64,
    ) {
        let rng = &mut rng(seed);
        let game = MysteryGame::new(rng, variables, present, sets, gamma, 1e9).unwrap();
        let columns: Vec<_> =
            (0..variables as u32).map(|i| game.encode(&[(i, 1)]).unwrap()).collect();
        let draw = |_| game.encode(&vector(rng, variables, present, |rng| magnitude(rng, 99)));
        let codes: Vec<_> = (0..8).map(draw).collect::<Option<_>>().unwrap();
        for (decoded, code) in game.decode_all(&codes).into_iter().zip(codes) {
            prop_assert_eq!(decoded, naive_play(&columns, code));
        }
    }

    #[test]
    fn garbage_fails_or_encodes_back(
        variables in 0..100usize, present in 0..10usize, sets in sets(), seed: u64,
    ) {
        let rng = &mut rng(seed);
        let game = MysteryGame::new(rng, variables, present, sets, 2.0, 2.0).unwrap();
        let mut codes = vec![vec![], vec![0; game.sets() + 1], vec![u64::MAX; game.sets()]];
        for round in 0..30 {
            let e = vector(rng, variables, round, |rng| magnitude(rng, 1 << 40));
            let mut code = game.encode(&e).unwrap();
            code[round % game.sets()] += random_below(rng, 3);
            codes.push(code);
            codes.push((0..game.sets()).map(|_| random_below(rng, 2000)).collect());
        }
        for (decoded, code) in game.decode_all(&codes).into_iter().zip(codes) {
            if let Some(e) = decoded {
                prop_assert!(is_sparse_vector(&e, variables));
                prop_assert_eq!(game.encode(&e), Some(code));
            }
        }
    }
}

#[test]
fn bad_parameters_are_refused() {
    let (nan, huge) = (f64::NAN, f64::INFINITY);
    for (gamma, eta) in [(0.0, 2.0), (nan, 2.0), (huge, 2.0), (2.0, 1.0), (2.0, nan), (2.0, huge)] {
        for sets in [Sets::Random, Sets::ThreeHash] {
            assert!(MysteryGame::new(&mut rng(1), 10, 3, sets, gamma, eta).is_err());
        }
    }
    let game = MysteryGame::new(&mut rng(1), 10, 3, Sets::ThreeHash, 2.0, 2.0).unwrap();
    assert_eq!(game.encode(&[(0, u64::MAX)]), None);
}
