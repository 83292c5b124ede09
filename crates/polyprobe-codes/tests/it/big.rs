//! The codes for exponents of any size.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;
use polyprobe_codes::{BigMultilevel, SubsetCode};
use polyprobe_numtheory::random_below;
use proptest::prelude::*;
use rand_chacha::ChaCha8Rng;
use rand_core::Rng;

use crate::{config, is_sparse_vector, magnitude, rng, signed, vector};

/// An integer of exactly `bits` bits.
fn integer(rng: &mut ChaCha8Rng, bits: u64) -> BigInt {
    let digits = (0..=bits / 32).map(|_| rng.next_u32()).collect();
    let mut magnitude = BigUint::new(digits) >> (32 - bits % 32);
    magnitude.set_bit(bits - 1, true);
    BigInt::from(magnitude) * signed(rng, 1)
}

fn naive_encode(code: &SubsetCode, exponents: &[(u32, BigInt)]) -> Vec<BigUint> {
    let sum = |k| {
        let members = exponents.iter().filter(|(i, _)| code.set(k).contains(i));
        let sum: BigInt = members.map(|(i, e)| e * code.primes()[*i as usize].get()).sum();
        sum.mod_floor(&code.modulus().clone().into()).into_parts().1
    };
    (0..code.sets()).map(sum).collect()
}

fn naive_guess(code: &SubsetCode, sums: &[BigUint], prime_bound: u64) -> Vec<(u32, BigInt)> {
    let modulus = BigInt::from(code.modulus().clone());
    let guess = |(variable, prime): (u32, u64)| {
        (0..code.sets()).filter(|&k| code.set(k).contains(&variable)).find_map(|k| {
            let sum = BigInt::from(sums[k].clone());
            let sum = if &sum * 2 > modulus { sum - &modulus } else { sum };
            let (e, rest) = sum.div_rem(&prime.into());
            let small = e.magnitude() * 4u8 * prime_bound < *code.modulus();
            (rest.is_zero() && !e.is_zero() && small).then_some((variable, e))
        })
    };
    (0..).zip(code.primes().iter().map(|p| p.get())).filter_map(guess).collect()
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn subset_codes_agree_with_their_definition(
        variables in 0..60usize, sets in 0..20usize, size in 0..30usize, bits in 1..200u64, seed: u64,
    ) {
        let rng = &mut rng(seed);
        let modulus = integer(rng, bits).into_parts().1;
        let code = SubsetCode::new(rng, variables, sets, size, 1000, modulus).unwrap();
        let mut codes = Vec::new();
        for present in 0..10 {
            let e = vector(rng, variables, present, |rng| {
                let bits = magnitude(rng, bits);
                integer(rng, bits)
            });
            codes.push(code.encode(&e));
            prop_assert_eq!(&codes[present], &naive_encode(&code, &e));
        }
        for (guess, sums) in code.guess_all(&codes).into_iter().zip(&codes) {
            prop_assert_eq!(guess, naive_guess(&code, sums, 1000));
        }
    }

    #[test]
    fn garbage_fails_or_encodes_back(
        variables in 0..150usize, present in 0..12usize, size in 0..400u64, seed: u64,
    ) {
        let rng = &mut rng(seed);
        let code = BigMultilevel::new(rng, variables, present, size, 2.0).unwrap();
        let mut codes = vec![vec![], vec![vec![]; code.levels().len()]];
        for round in 0..12 {
            let e = vector(rng, variables, round, |rng| integer(rng, 1 + size / 8));
            let mut sums = code.encode(&e);
            for sum in sums.iter_mut().flatten() {
                match random_below(rng, 40) {
                    0 => *sum += 1u8,
                    1 => *sum = integer(rng, 1 + size).into_parts().1,
                    _ => {}
                }
            }
            codes.push(sums);
        }
        for level in code.levels() {
            let wrong_shapes: Vec<_> = codes.iter().flatten().cloned().collect();
            for guess in level.guess_all(&wrong_shapes) {
                prop_assert!(is_sparse_vector(&guess, variables));
            }
        }
        for (decoded, sums) in code.decode_all(&codes).into_iter().zip(codes) {
            if let Some(e) = decoded {
                prop_assert!(is_sparse_vector(&e, variables));
                prop_assert_eq!(code.encode(&e), sums);
            }
        }
    }
}

#[test]
fn the_size_may_be_shared_out_in_any_way() {
    let rng = &mut rng(1);
    for variables in [3, 50, 2000] {
        let code = BigMultilevel::new(rng, variables, 64, 1024, 4.0).unwrap();
        let mut vectors = Vec::new();
        for present in [0, 1, 2, 5, 16, 64].repeat(5) {
            vectors
                .push(vector(rng, variables, present, |rng| integer(rng, 1024 / present as u64)));
            let mut bits = 1024;
            vectors.push(vector(rng, variables, present, |rng| {
                bits /= 2;
                integer(rng, if bits > 32 { bits } else { 1 })
            }));
        }
        let codes: Vec<_> = vectors.iter().map(|e| code.encode(e)).collect();
        let mut missed = 0;
        for (decoded, e) in code.decode_all(&codes).into_iter().zip(vectors) {
            missed += u32::from(decoded != Some(e));
        }
        assert!(missed <= 15, "{missed} of 60 missed in {variables} variables");
    }
}

#[test]
fn length_is_quasi_linear_in_the_size() {
    let bits = |size: u64| -> u64 {
        let code = BigMultilevel::new(&mut rng(1), 5000, size as usize, size, 3.0).unwrap();
        code.levels().iter().map(|level| level.sets() as u64 * level.modulus().bits()).sum()
    };
    assert!(bits(1024) < 12 * bits(128));
}

#[test]
fn levels_take_other_moduli() {
    let mut code = BigMultilevel::new(&mut rng(1), 1000, 8, 500, 4.0).unwrap();
    for (level, bits) in code.precisions().to_vec().into_iter().enumerate() {
        assert!(code.set_modulus(level, (BigUint::from(1u8) << bits) - 1u8).is_err());
        code.set_modulus(level, BigUint::from(3u8).pow(bits as u32)).unwrap();
    }
    assert!(code.set_modulus(code.levels().len(), BigUint::from(1u8) << 9999).is_err());
    let e = vec![(1, BigInt::from(-1) << 400), (500, 7.into())];
    assert_eq!(code.decode_all(&[code.encode(&e)]), [Some(e)]);
}

#[test]
fn bad_parameters_are_refused() {
    let rng = &mut rng(1);
    for (size, gamma) in [(9, 0.5), (9, f64::NAN), (9, f64::INFINITY), (u64::MAX, 3.0)] {
        assert!(BigMultilevel::new(rng, 10, 3, size, gamma).is_err());
    }
    for (prime_bound, modulus) in [(0, 9u8), (10, 9), (u64::MAX, 9), (1000, 0)] {
        assert!(SubsetCode::new(rng, 50, 4, 4, prime_bound, modulus.into()).is_err());
    }
}
