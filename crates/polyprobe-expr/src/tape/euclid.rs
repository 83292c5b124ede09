//! Traces resultants and discriminants by Euclid's algorithm on pseudo-remainders.

use super::fraction::Factors;
use super::trace::{ONE, Trace, Value, ZERO};
use crate::graph::Rational;

/// Multiplies `factors` by the resultant of two polynomials, lowest coefficient first.
pub(super) fn resultant(
    trace: &mut Trace,
    mut f: Vec<Value>,
    mut g: Vec<Value>,
    factors: &mut Factors,
) -> Option<()> {
    (*f.last()? != ZERO && *g.last()? != ZERO).then_some(())?;
    while g.len() > 1 {
        let (m, n) = (f.len() as i64 - 1, g.len() as i64 - 1);
        factors.push(ONE.negated_if(m & n & 1 == 1), 1);
        if m >= n {
            pseudo_divide(trace, &mut f, &g)?;
            // With r = lc^(m - n + 1) f mod g, Res(g, f) = lc^(m - deg r - (m - n + 1) n) Res(g, r).
            factors.push(g[n as usize], m - (f.len() as i64 - 1) - (m - n + 1) * n);
        }
        std::mem::swap(&mut f, &mut g);
    }
    factors.push(g[0], f.len() as i64 - 1);
    Some(())
}

/// Multiplies `factors` by the discriminant of a polynomial of degree at least 2.
pub(super) fn discriminant(trace: &mut Trace, f: Vec<Value>, factors: &mut Factors) -> Option<()> {
    let degree = f.len() - 1;
    let mut derivative = Vec::with_capacity(degree);
    for (&coefficient, exponent) in f[1..].iter().zip(1..) {
        let exponent = trace.constant(&Rational::Small(exponent))?;
        derivative.push(trace.mul(exponent, coefficient));
    }
    factors.push(f[degree].negated_if(degree % 4 >= 2), -1);
    resultant(trace, f, derivative, factors)
}

/// Replaces `f` by lc(g)^(deg f - deg g + 1) f mod g. Zero keeps one coefficient.
fn pseudo_divide(trace: &mut Trace, f: &mut Vec<Value>, g: &[Value]) -> Option<()> {
    let n = g.len() - 1;
    // The coefficients from `scaled` on are up to date. Those below still lack `scale`.
    let (mut scaled, mut scale) = (f.len(), ONE);
    while f.len() > n {
        // Two coefficients of the quotient at once cost three products an entry, and not four.
        let top = f.len() - 1;
        let count = (f.len() - n).min(2);
        let low = f.len() - n - count;
        f[low..scaled].iter_mut().for_each(|entry| *entry = trace.mul(*entry, scale));
        let (multiplier, quotient) = if count == 1 {
            (g[n], [f[top], ZERO])
        } else {
            let second = trace.dot([(g[n], f[top - 1]), (-f[top], g[n - 1])]);
            (trace.mul(g[n], g[n]), [second, trace.mul(g[n], f[top])])
        };
        f.truncate(low + n);
        for (k, entry) in f[low..].iter_mut().enumerate() {
            let below = k.checked_sub(1).map_or(ZERO, |below| g[below]);
            *entry = trace.dot([(multiplier, *entry), (-quotient[0], g[k]), (-quotient[1], below)]);
        }
        (scaled, scale) = (low, trace.mul(scale, multiplier));
        trace.room()?;
    }
    while f.len() > 1 && f.pop_if(|top| *top == ZERO).is_some() {}
    Some(())
}
