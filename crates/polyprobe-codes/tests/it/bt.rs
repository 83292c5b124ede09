//! The Ben-Or–Tiwari code.

use num_bigint::BigUint;
use num_traits::{One, Zero};
use polyprobe_codes::BenOrTiwari;
use polyprobe_modular::WordRing;
use polyprobe_numtheory::{Crt, distinct_primes};
use proptest::prelude::*;

use crate::{config, magnitude, rng, vector};

fn naive_factor(code: &BenOrTiwari, number: &BigUint) -> Option<Vec<(u32, i64)>> {
    let (mut rest, mut exponents) = (number.clone(), Vec::new());
    for (variable, prime) in (0..).zip(code.primes()) {
        let mut exponent = 0;
        while !rest.is_zero() && (&rest % prime.get()).is_zero() {
            (rest, exponent) = (rest / prime.get(), exponent + 1);
        }
        exponents.extend((exponent > 0).then_some((variable, exponent)));
    }
    rest.is_one().then_some(exponents)
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn bulk_factoring_agrees_with_trial_division(
        variables in 0..200usize, present in 0..8usize, bound in 1..70u64, seed: u64,
    ) {
        let rng = &mut rng(seed);
        let code = BenOrTiwari::new(rng, variables).unwrap();
        let e = vector(rng, variables, present, |rng| magnitude(rng, bound) as i64);
        let number = code.encode(&e).unwrap();
        let degree = e.iter().map(|entry| entry.1 as u64).sum();
        prop_assert!(number.bits() <= BenOrTiwari::bits_needed(variables, degree, bound));

        let mut numbers = vec![number.clone(), &number + 1u8, &number * 10_007u32, seed.into()];
        numbers.extend((0..40u8).map(BigUint::from));
        let decoded = code.decode_all(&numbers);
        prop_assert_eq!(decoded[0].as_ref(), Some(&e));
        for (number, decoded) in numbers.iter().zip(decoded) {
            prop_assert_eq!(decoded, naive_factor(&code, number));
        }
    }
}

#[test]
fn a_long_code_is_read_through_several_primes() {
    let rng = &mut rng(1);
    let code = BenOrTiwari::new(rng, 10_000).unwrap();
    let e = vector(rng, 10_000, 12, |rng| magnitude(rng, 3) as i64);
    let count = BenOrTiwari::bits_needed(10_000, 36, 3) as usize / 40 + 1;
    let primes = distinct_primes(rng, count, 1 << 40).unwrap();
    let residues: Vec<u64> =
        primes.iter().map(|p| code.residue(&e, WordRing::new(p.get())).unwrap()).collect();
    let number = Crt::new(&primes).combine(&residues).into_parts().1;
    assert_eq!(code.decode_all(&[number]), [Some(e)]);
}

#[test]
fn negative_exponents_have_residues_only() {
    let code = BenOrTiwari::new(&mut rng(1), 1).unwrap();
    assert_eq!(code.encode(&[(0, -3)]), None);
    assert_eq!(code.residue(&[(0, -3)], WordRing::new(101)), Some(38));
    assert_eq!(code.residue(&[(0, -3)], WordRing::new(100)), None);
}
