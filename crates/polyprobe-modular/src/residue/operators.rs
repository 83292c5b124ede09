//! The operators of a residue, and its traits from num-traits.

use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

#[cfg(feature = "num-bigint")]
use num_bigint::BigUint;
use num_traits::{CheckedDiv, Inv, MulAdd, Pow};

use super::operand::Image;
use super::{Modular, Operand, Residue};

macro_rules! operator {
    ($Trait:ident::$name:ident, $Assign:ident::$assign:ident, $operation:expr) => {
        impl<R: Modular, T: Operand<R>> $Assign<T> for Residue<R> {
            #[inline]
            fn $assign(&mut self, other: T) {
                self.element = $operation(&self.ring, &self.element, &other.image(&self.ring));
            }
        }

        impl<R: Modular, T: Operand<R>> $Trait<T> for Residue<R> {
            type Output = Self;

            #[inline]
            fn $name(mut self, other: T) -> Self {
                self.$assign(other);
                self
            }
        }

        impl<R: Modular, T: Operand<R>> $Trait<T> for &Residue<R> {
            type Output = Residue<R>;

            #[inline]
            fn $name(self, other: T) -> Residue<R> {
                self.with($operation(&self.ring, &self.element, &other.image(&self.ring)))
            }
        }

        // With a second integer type on the left, `(2 * x).pow(3)` would not infer.
        impl<R: Modular> $Trait<Residue<R>> for i64 {
            type Output = Residue<R>;

            #[inline]
            fn $name(self, other: Residue<R>) -> Residue<R> {
                self.$name(&other)
            }
        }

        impl<R: Modular> $Trait<&Residue<R>> for i64 {
            type Output = Residue<R>;

            #[inline]
            fn $name(self, other: &Residue<R>) -> Residue<R> {
                other.with($operation(&other.ring, &other.ring.signed(self), &other.element))
            }
        }
    };
}

operator!(Add::add, AddAssign::add_assign, R::add);
operator!(Sub::sub, SubAssign::sub_assign, R::sub);
operator!(Mul::mul, MulAssign::mul_assign, R::mul);
operator!(Div::div, DivAssign::div_assign, divide);

fn divide<R: Modular>(ring: &R, a: &R::Element, b: &R::Element) -> R::Element {
    let Some(inverse) = ring.inv(b) else {
        let (b, modulus) = (ring.canonical(b), ring.characteristic());
        panic!("{b} has no inverse modulo {modulus}; use inv() or checked_div() to find out first");
    };
    ring.mul(a, &inverse)
}

impl<R: Modular> Neg for Residue<R> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        -&self
    }
}

impl<R: Modular> Neg for &Residue<R> {
    type Output = Residue<R>;

    #[inline]
    fn neg(self) -> Residue<R> {
        self.with(self.ring.neg(&self.element))
    }
}

impl<R: Modular> CheckedDiv for Residue<R> {
    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        let inverse = self.ring.inv(&divisor.image(&self.ring))?;
        Some(self.with(self.ring.mul(&self.element, &inverse)))
    }
}

impl<R: Modular> Inv for Residue<R> {
    type Output = Option<Self>;

    fn inv(self) -> Option<Self> {
        Residue::inv(&self)
    }
}

impl<R: Modular, A: Operand<R>, B: Operand<R>> MulAdd<A, B> for Residue<R> {
    type Output = Self;

    #[inline]
    fn mul_add(self, a: A, b: B) -> Self {
        self.with(self.ring.mul_add(&self.element, &a.image(&self.ring), &b.image(&self.ring)))
    }
}

impl<R: Modular> Pow<u64> for Residue<R> {
    type Output = Self;

    #[inline]
    fn pow(self, exponent: u64) -> Self {
        Residue::pow(&self, exponent)
    }
}

#[cfg(feature = "num-bigint")]
impl<R: Modular> Pow<&BigUint> for Residue<R> {
    type Output = Self;

    fn pow(self, exponent: &BigUint) -> Self {
        self.with(self.ring.pow_big(&self.element, exponent))
    }
}
