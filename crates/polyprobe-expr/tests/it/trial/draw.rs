//! Random inputs, each with its expansion.

use num_bigint::BigInt;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::naive::{Monomial, Naive};

/// The product of the primes up to 47.
const PRIMORIAL: i64 = 614_889_782_588_491_410;

/// An expression in the plain syntax.
#[derive(Clone)]
pub struct Case {
    pub text: String,
    pub value: Naive,
}

impl From<Naive> for Case {
    fn from(value: Naive) -> Self {
        Self { text: value.to_string(), value }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Exponents {
    Small,
    Medium,
    Laurent,
    Strided,
    Word,
    Huge,
}

#[derive(Clone, Copy)]
enum Coefficients {
    Small,
    Word,
    /// Multiples of 2^64 and of many small primes.
    Smooth,
    Large,
    /// Small, but for a few of 2,000 bits.
    Unbalanced,
    Rational,
}

/// A generator whose expressions share their variables and the kinds of their numbers.
pub struct Draw {
    rng: ChaCha8Rng,
    variables: u64,
    /// The products of terms that one operation of the naive expansion may take.
    budget: usize,
    exponents: Exponents,
    coefficients: Coefficients,
}

impl Draw {
    /// With `plain`, exponents are neither negative nor large.
    pub fn new(seed: u64, plain: bool) -> Self {
        use {Coefficients as C, Exponents as E};
        let rng = ChaCha8Rng::seed_from_u64(seed);
        let mut draw =
            Self { rng, variables: 0, budget: 0, exponents: E::Small, coefficients: C::Small };
        draw.variables = draw.pick(&[1, 2, 2, 3, 3, 4, 5, 6, 9, 20, 60, 300]);
        draw.budget = if draw.below(40) == 0 { 3000 } else { draw.pick(&[40, 100, 300]) };
        let kinds = [
            E::Small,
            E::Small,
            E::Small,
            E::Medium,
            E::Laurent,
            E::Laurent,
            E::Strided,
            E::Word,
            E::Huge,
        ];
        draw.exponents = draw.pick(&kinds[..if plain { 4 } else { kinds.len() }]);
        draw.coefficients = draw.pick(&[
            C::Small,
            C::Small,
            C::Small,
            C::Word,
            C::Smooth,
            C::Large,
            C::Unbalanced,
            C::Rational,
        ]);
        if draw.exponents == E::Huge {
            draw.keep_small();
        }
        draw
    }

    /// For the methods that work modulo big integers, which are far slower.
    pub fn keep_small(&mut self) {
        if self.below(100) > 0 {
            (self.variables, self.budget) = (self.variables.min(4), self.budget.min(60));
        } else {
            (self.variables, self.budget) = (self.variables.min(20), self.budget.min(300));
        }
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        self.rng.next_u64() % bound
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len() as u64) as usize]
    }

    /// A written-out sum, or a program.
    pub fn case(&mut self) -> Case {
        match self.below(8) {
            0 => self.sum(10),
            1 => self.sum(self.budget as u64 / 5),
            kind => self.program(1 + kind % 3),
        }
    }

    fn exponent(&mut self) -> i128 {
        let small = self.below(5) as i128;
        match self.exponents {
            Exponents::Small => small,
            Exponents::Medium => self.below(60).into(),
            Exponents::Laurent => small - 2,
            Exponents::Strided => i128::from(self.below(40)) << 20,
            Exponents::Word => self.below(1 << 36).into(),
            Exponents::Huge => self.pick(&[1, 1 << 64, -(1 << 90), PRIMORIAL.into()]) * small + 1,
        }
    }

    fn numerator(&mut self) -> BigInt {
        let small = BigInt::from(self.pick(&[1, 1, -1, -1, 2, -3, 6, 97]));
        let words = match self.coefficients {
            Coefficients::Smooth => return (small * PRIMORIAL) << 64,
            Coefficients::Word => 1,
            Coefficients::Large => 4,
            Coefficients::Unbalanced => 31 * usize::from(self.below(40) == 0),
            _ => 0,
        };
        (0..words).fold(small, |high, _| (high << 64) + self.rng.next_u64())
    }

    fn monomial(&mut self) -> Monomial {
        let most = self.pick(&[2, 3, 4, 4, 8]);
        (0..self.below(most + 1))
            .map(|_| (self.below(self.variables) as usize, self.exponent()))
            .collect()
    }

    fn sum(&mut self, most: u64) -> Case {
        let terms: Vec<_> =
            (0..=self.below(most)).map(|_| (self.monomial(), self.numerator())).collect();
        let denominator = match self.coefficients {
            Coefficients::Rational => self.pick(&[1, 2, 3, 30, 1_000_003, PRIMORIAL]),
            _ => 1,
        };
        Naive::new(terms, denominator.into()).into()
    }

    /// Something small for a matrix or a coefficient. Some are zero only after expansion.
    fn entry(&mut self, depth: u64) -> Case {
        match self.below(12) {
            0..3 => Naive::integer(self.below(3) as i64).into(),
            3 => {
                let (a, b) = (self.sum(2), self.sum(2));
                let text = format!("({}*{} - {})", a.text, b.text, a.value.mul(&b.value));
                Case { text, value: Naive::integer(0) }
            }
            4 => self.program(depth / 2),
            5..7 => self.sum(2),
            _ => self.sum(1),
        }
    }

    fn program(&mut self, depth: u64) -> Case {
        // An operation that is too large to check gives way to another.
        match depth.checked_sub(1) {
            Some(lower) => {
                (0..4).find_map(|_| self.operation(lower)).unwrap_or_else(|| self.sum(5))
            }
            None => self.sum(8),
        }
    }

    fn operation(&mut self, depth: u64) -> Option<Case> {
        let kind = self.below(12);
        let (text, value) = match kind {
            0..3 => return self.determinant(depth),
            3 => {
                let (f, g) = (self.univariate(depth), self.univariate(depth));
                (
                    format!("resultant({}, {}, t)", f.0, g.0),
                    Naive::resultant(&f.1, &g.1, self.budget)?,
                )
            }
            4 => {
                let (text, f) = self.univariate(depth);
                (format!("discriminant({text}, t)"), Naive::discriminant(&f, self.budget)?)
            }
            5 | 6 => {
                let (base, exponent) = (self.program(depth), self.below(7));
                let power = (0..exponent)
                    .try_fold(Naive::integer(1), |p, _| self.product(&p, &base.value))?;
                (format!("({}^{exponent})", base.text), power)
            }
            _ => {
                let (Case { text: f, value: a }, Case { text: g, value: b }) =
                    (self.program(depth), self.program(depth));
                match kind {
                    7 => (format!("({f} - {g})"), a.add(&b.scaled(-1))),
                    8 => (format!("(({f} + {g})*({f} - {g}) + {g}^2)"), self.product(&a, &a)?),
                    9 if !b.is_zero() => (format!("({}/{g})", self.product(&a, &b)?), a),
                    _ => (format!("({f}*{g})"), self.product(&a, &b)?),
                }
            }
        };
        Some(Case { text, value })
    }

    fn determinant(&mut self, depth: u64) -> Option<Case> {
        let (size, kind) = (self.pick(&[1, 2, 2, 3, 3, 4, 5, 6, 7]), self.below(5));
        let pool: Vec<Case> = (0..size * size).map(|_| self.entry(depth)).collect();
        let zero = Case::from(Naive::integer(0));
        let entry = |i: usize, j: usize| match kind {
            0 => &pool[i.abs_diff(j)],
            1 if i.abs_diff(j) > 1 => &zero,
            2 => &pool[i.min(j) * size + i.max(j)],
            _ => &pool[i * size + j],
        };
        let row = |i| (0..size).map(move |j| entry(i, j));
        let values: Vec<_> = (0..size).map(|i| row(i).map(|e| e.value.clone()).collect()).collect();
        let texts: Vec<_> = (0..size)
            .map(|i| row(i).map(|e| e.text.as_str()).collect::<Vec<_>>().join(", "))
            .collect();
        Some(Case {
            text: format!("det([[{}]])", texts.join("], [")),
            value: Naive::det(&values, 3 * self.budget)?,
        })
    }

    /// A polynomial in `t`, and its coefficients from the highest that is not zero.
    fn univariate(&mut self, depth: u64) -> (String, Vec<Naive>) {
        let entries: Vec<Case> = (0..=self.below(5)).map(|_| self.entry(depth)).collect();
        let terms =
            entries.iter().rev().enumerate().map(|(k, entry)| format!("{}*t^{k}", entry.text));
        let text = if self.below(3) == 0 {
            entries.iter().fold("0".into(), |high, entry| format!("({high}*t + {})", entry.text))
        } else {
            terms.collect::<Vec<_>>().join(" + ")
        };
        (text, entries.into_iter().map(|entry| entry.value).skip_while(Naive::is_zero).collect())
    }

    fn product(&self, a: &Naive, b: &Naive) -> Option<Naive> {
        (a.len() * b.len() <= self.budget).then(|| a.mul(b))
    }
}
