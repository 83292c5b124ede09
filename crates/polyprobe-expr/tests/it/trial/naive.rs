//! Laurent polynomials over Q in `x0`, `x1` and so on, multiplied out by the book.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigInt;
use polyprobe_interp::Polynomial;

/// The exponents that are not zero, by variable.
pub type Monomial = BTreeMap<usize, i128>;

#[derive(Clone, Debug)]
pub struct Naive {
    /// None is zero.
    numerators: BTreeMap<Monomial, BigInt>,
    /// Positive, and not always the least.
    denominator: BigInt,
}

impl Naive {
    pub fn new(terms: impl IntoIterator<Item = (Monomial, BigInt)>, denominator: BigInt) -> Self {
        let mut numerators: BTreeMap<Monomial, BigInt> = BTreeMap::new();
        for (mut monomial, numerator) in terms {
            monomial.retain(|_, exponent| *exponent != 0);
            *numerators.entry(monomial).or_default() += numerator;
        }
        numerators.retain(|_, numerator| *numerator != BigInt::ZERO);
        Self { numerators, denominator }
    }

    pub fn integer(value: i64) -> Self {
        Self::new([(Monomial::new(), value.into())], 1.into())
    }

    pub fn len(&self) -> usize {
        self.numerators.len()
    }

    pub fn is_zero(&self) -> bool {
        self.numerators.is_empty()
    }

    pub fn add(&self, other: &Self) -> Self {
        let one = BigInt::from(1);
        let same = self.denominator == other.denominator;
        let (a, b) = if same { (&one, &one) } else { (&self.denominator, &other.denominator) };
        let ours = self.numerators.iter().map(|(monomial, c)| (monomial.clone(), c * b));
        let theirs = other.numerators.iter().map(|(monomial, c)| (monomial.clone(), c * a));
        Self::new(ours.chain(theirs), &self.denominator * b)
    }

    pub fn scaled(&self, factor: i64) -> Self {
        self.mul(&Self::integer(factor))
    }

    pub fn mul(&self, other: &Self) -> Self {
        let products = self.numerators.iter().flat_map(|(ours, a)| {
            other.numerators.iter().map(move |(theirs, b)| {
                let mut monomial = ours.clone();
                theirs
                    .iter()
                    .for_each(|(x, exponent)| *monomial.entry(*x).or_default() += exponent);
                (monomial, a * b)
            })
        });
        Self::new(products, &self.denominator * &other.denominator)
    }

    /// Expands along each row in turn. Gives `None` once it has made over `budget` terms.
    pub fn det(rows: &[Vec<Self>], mut budget: usize) -> Option<Self> {
        let mut minors = BTreeMap::from([(0u64, Self::integer(1))]);
        for row in rows {
            for (used, minor) in std::mem::take(&mut minors) {
                for (j, entry) in row.iter().enumerate() {
                    if used >> j & 1 == 0 && !entry.is_zero() {
                        budget = budget.checked_sub(1 + minor.len() * entry.len())?;
                        let sign = if (used >> j).count_ones() % 2 == 1 { -1 } else { 1 };
                        let sum = minors.entry(used | 1 << j).or_insert_with(|| Self::integer(0));
                        *sum = sum.add(&minor.mul(&entry.scaled(sign)));
                    }
                }
            }
        }
        Some(minors.into_values().next().unwrap_or_else(|| Self::integer(0)))
    }

    /// The arguments are coefficients, highest first, and the first are not zero.
    pub fn resultant(f: &[Self], g: &[Self], budget: usize) -> Option<Self> {
        if f.is_empty() || g.is_empty() {
            return Some(Self::integer(0));
        }
        Self::det(&sylvester(f, g), budget)
    }

    pub fn discriminant(f: &[Self], budget: usize) -> Option<Self> {
        let degree = f.len().saturating_sub(1);
        if degree < 2 {
            return Some(Self::integer(degree as i64));
        }
        let derivative: Vec<_> = (0..degree).map(|k| f[k].scaled((degree - k) as i64)).collect();
        let mut rows = sylvester(f, &derivative);
        // The first column, over the leading coefficient.
        (rows[0][0], rows[degree - 1][0]) = (Self::integer(1), Self::integer(degree as i64));
        Some(Self::det(&rows, budget)?.scaled(if degree % 4 < 2 { 1 } else { -1 }))
    }

    pub fn equals(&self, polynomial: &Polynomial) -> bool {
        let index = |x: usize| polynomial.names()[x].strip_prefix('x')?.parse::<usize>().ok();
        let found = polynomial.terms().map(|term| {
            let powers = term.powers().map(|(x, e)| index(x).zip(e.to_bigint().try_into().ok()));
            let (monomial, c) = (powers.collect::<Option<Monomial>>()?, term.coefficient());
            let expected = self.numerators.get(&monomial)? * BigInt::from(c.denominator());
            (expected == c.numerator() * &self.denominator).then_some((monomial, ()))
        });
        let found: Option<BTreeMap<_, _>> = found.collect();
        polynomial.len() == self.len() && found.is_some_and(|found| found.len() == self.len())
    }
}

/// The plain syntax, in parentheses.
impl fmt::Display for Naive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("(0")?;
        for (monomial, numerator) in &self.numerators {
            write!(f, " + ({numerator})")?;
            if self.denominator.bits() > 1 {
                write!(f, "/{}", self.denominator)?;
            }
            monomial.iter().try_for_each(|(x, exponent)| write!(f, "*x{x}^({exponent})"))?;
        }
        f.write_str(")")
    }
}

fn sylvester(f: &[Naive], g: &[Naive]) -> Vec<Vec<Naive>> {
    let size = f.len() + g.len() - 2;
    let row = |coefficients: &[Naive], shift: usize| {
        let mut row = vec![Naive::integer(0); size];
        row[shift..][..coefficients.len()].clone_from_slice(coefficients);
        row
    };
    (0..g.len() - 1).map(|k| row(f, k)).chain((0..f.len() - 1).map(|k| row(g, k))).collect()
}
