//! The operators of [`Expr`], and its conversions from integers.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use num_bigint::{BigInt, BigUint};

use super::{Expr, Kind};

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Expr {
            fn from(value: $integer) -> Self {
                Self::new(Kind::Integer(value.into()), [])
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, BigInt, BigUint);

/// An operator joins its left operand with what `$right` makes of the other. On the left, the one
/// integer type is `i64`, so that a literal there needs no suffix.
macro_rules! operator {
    ($trait:ident $method:ident, $assign_trait:ident $assign:ident, $kind:ident, $right:expr) => {
        impl<T: Into<Expr>> $trait<T> for Expr {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                let right: fn(Expr) -> Expr = $right;
                Expr::new(Kind::$kind, [self, right(other.into())])
            }
        }

        impl<T: Into<Expr>> $trait<T> for &Expr {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                self.clone().$method(other)
            }
        }

        impl $trait<Expr> for i64 {
            type Output = Expr;

            fn $method(self, other: Expr) -> Expr {
                Expr::from(self).$method(other)
            }
        }

        impl $trait<&Expr> for i64 {
            type Output = Expr;

            fn $method(self, other: &Expr) -> Expr {
                Expr::from(self).$method(other)
            }
        }

        impl<T: Into<Expr>> $assign_trait<T> for Expr {
            fn $assign(&mut self, other: T) {
                *self = self.clone().$method(other);
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, Sum, |right| right);
operator!(Sub sub, SubAssign sub_assign, Sum, Expr::neg);
operator!(Mul mul, MulAssign mul_assign, Product, |right| right);
operator!(Div div, DivAssign div_assign, Product, |right| right.pow(-1));

impl Neg for Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        self * -1
    }
}

impl Neg for &Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        self * -1
    }
}

impl<T: Into<Expr>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(summands: I) -> Self {
        Self::new(Kind::Sum, summands.map(Into::into))
    }
}

impl<T: Into<Expr>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        Self::new(Kind::Product, factors.map(Into::into))
    }
}
