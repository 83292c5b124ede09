//! Residues with operators against integers.

use num_bigint::{BigInt, BigUint};
use num_traits::{CheckedDiv, Inv, MulAdd, Pow};
use polyprobe_modular::{BigRing, Modular, Montgomery, Residue, WordRing};
use proptest::prelude::*;

use crate::{config, moduli};

fn check<R: Modular<Natural: Into<BigInt>>>(ring: R, a: i128, b: u128, c: i64) {
    let modulus: BigInt = ring.characteristic().into();
    let same = |residue: Residue<R>, integer: BigInt| {
        assert_eq!(residue.value().into(), (&integer % &modulus + &modulus) % &modulus);
        assert_eq!(residue, Residue::new(ring.clone(), integer));
    };
    let (x, y) = (&Residue::new(ring.clone(), a), &Residue::new(ring.clone(), b));
    let (a, b) = (&BigInt::from(a), &BigInt::from(b));
    same(x + y, a + b);
    same(x - y.clone(), a - b);
    same(x.clone() * y, a * b);
    same(-(c - x * 3u8) + b.magnitude(), a * 3 - c + b);
    same((2 * x.clone() + 1).pow(5), (a * 2u8 + 1u8).pow(5u8));
    same(x.clone().mul_add(y, c), a * b + c);
    same(Pow::pow(x.clone(), b.magnitude()), a.modpow(b, &modulus));

    let mut z = x.clone();
    z *= y;
    z -= c;
    z += x;
    same(z, a * b - c + a);

    assert_eq!(y.clone().inv(), y.inv());
    assert_eq!(y.inv().is_some(), b.modinv(&modulus).is_some());
    assert_eq!(x.checked_div(y), y.inv().map(|inverse| x * inverse));
    if y.inv().is_some() {
        same(x / y * y, a.clone());
        same(c / y * y, c.into());
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn operators_agree_with_integers(
        modulus in moduli(), a in prop_oneof![any::<i128>(), Just(i128::MIN), -2..3i128], b: u128, c: i64,
    ) {
        check(WordRing::new(modulus), a, b, c);
        check(Montgomery::new(modulus | 1).unwrap(), a, b, c);
        check(BigRing::new(BigUint::from(modulus).pow(3u8)), a, b, c);
    }
}

#[test]
fn residues_print_their_values() {
    let x = Montgomery::new(7).unwrap().residue(-2);
    assert_eq!(format!("{x:>3}, {x:?}"), "  5, 5 (mod 7)");
    assert!((x + 2).is_zero());
    assert_ne!(WordRing::new(7).residue(1), WordRing::new(8).residue(1));
}

#[test]
#[should_panic(expected = "residues modulo 7 and 8 cannot be combined")]
fn moduli_must_agree() {
    let _ = WordRing::new(7).residue(1) + WordRing::new(8).residue(1);
}

#[test]
#[should_panic(expected = "2 has no inverse modulo 8")]
fn a_divisor_must_be_a_unit() {
    let _ = WordRing::new(8).residue(4) / 2;
}
