//! Values at unlucky points, by interpolation along the line from the origin through each.
//!
//! On that line, `f(t x)` and its slopes are Laurent polynomials in `t` whose exponents are the
//! total degrees of `f`'s terms.

use std::ops::RangeInclusive;

use polyprobe_modular::WordRing;

use super::{Batch, Prober};
use crate::Progression;
use crate::error::{Attempt, Failure};

/// The widest range of total degrees that is worth a quadratic interpolation per point.
const WIDEST: u64 = 1024;

/// How often a line is extended past its own unlucky points.
const EXTENSIONS: usize = 24;

/// Fills in the unlucky points of `batch`, unless redrawing the whole progression is cheaper.
pub(super) fn unlucky_points(
    prober: &Prober<'_>,
    progression: &Progression,
    total_degree: Option<RangeInclusive<i64>>,
    batch: &mut Batch,
) -> Attempt<()> {
    let degrees = total_degree.ok_or(Failure::Unlucky)?;
    let needed = degrees.end().abs_diff(*degrees.start()) + 1;
    let budget = 8 * progression.len() as u64 + 4 * WIDEST;
    if needed > WIDEST || needed * batch.unlucky.len() as u64 > budget {
        return Err(Failure::Unlucky);
    }
    let (prime, needed) = (progression.prime(), needed as usize);
    let ring = prime.ring();
    for &index in &batch.unlucky {
        let point = progression.point(index);
        // Any step of large order will do; this one varies with the point.
        let step = ring.reduce(point.first().unwrap_or(&1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let step = step.max(2);
        let (mut nodes, mut rows, mut next) = (Vec::new(), Vec::new(), step);
        for _ in 0..EXTENSIONS {
            let missing = needed - nodes.len();
            if missing == 0 {
                break;
            }
            let start = point.iter().map(|&x| ring.mul(x, next)).collect();
            let line = Progression::geometric(prime, start, vec![step; point.len()], missing)
                .with_directions(progression.directions().to_vec());
            let values = prober.sweep_raw(&line)?;
            for place in 0..missing {
                if values.unlucky.binary_search(&place).is_err() {
                    nodes.push(next);
                    rows.push(
                        values.columns.iter().map(|column| column[place]).collect::<Vec<_>>(),
                    );
                }
                next = ring.mul(next, step);
            }
        }
        let weights = weights_at_one(ring, &nodes, *degrees.start());
        let weights = weights.filter(|_| nodes.len() == needed).ok_or(Failure::Unlucky)?;
        for (place, column) in batch.columns.iter_mut().enumerate() {
            let terms = rows.iter().zip(&weights);
            column[index] =
                terms.fold(0, |sum, (row, &weight)| ring.mul_add(row[place], weight, sum));
        }
    }
    batch.unlucky.clear();
    Ok(())
}

/// Lagrange's weights for the value at 1 of `t^low` times a polynomial, unless nodes repeat.
fn weights_at_one(ring: WordRing, nodes: &[u64], low: i64) -> Option<Vec<u64>> {
    let low = WordRing::new(ring.modulus() - 1).signed(low);
    let weight = |(i, &node): (usize, &u64)| {
        let (mut numerator, mut denominator) = (1, ring.pow(node, low));
        for &other in nodes[..i].iter().chain(&nodes[i + 1..]) {
            numerator = ring.mul(numerator, ring.sub(1, other));
            denominator = ring.mul(denominator, ring.sub(node, other));
        }
        Some(ring.mul(numerator, ring.inv(denominator)?))
    };
    nodes.iter().enumerate().map(weight).collect()
}
