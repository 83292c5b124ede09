//! The lengths of the throws that peel a known support in the fewest bins.

/// Lengths are chosen from the longest that is at most the number of terms, and this many halvings.
const HALVINGS: usize = 5;

/// Below this many terms, chance matters more than the limit that is computed here.
const FEW: usize = 256;

/// Peeling must work for this many times the terms, which keeps it off its slow threshold.
const SAFETY: f64 = 1.008;

/// The lengths for `terms` terms, longest first. A throw costs as much as `overhead` bins per term.
///
/// The throws may leave a few terms, for which the caller throws again.
pub(super) fn lengths(terms: usize, overhead: f64) -> Vec<usize> {
    if terms < FEW {
        return vec![(terms + terms / 4).next_power_of_two()];
    }
    let longest = 1usize << terms.ilog2();
    let len = |halvings: usize| longest >> halvings;
    let mut candidates = Vec::new();
    for a in 0..2 {
        for b in a..HALVINGS {
            candidates.push(vec![len(a), len(b)]);
            for c in b..=HALVINGS {
                candidates.push(vec![len(a), len(b), len(c)]);
                candidates.extend((c..=HALVINGS).map(|d| vec![len(a), len(b), len(c), len(d)]));
            }
        }
    }
    let cost = |lengths: &Vec<usize>| {
        lengths.iter().sum::<usize>() as f64 + overhead * (lengths.len() * terms) as f64
    };
    candidates.retain(|lengths| lengths.iter().sum::<usize>() > terms + terms / 6);
    candidates.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    let load = terms as f64 * SAFETY + (terms as f64).sqrt();
    candidates.into_iter().find(|lengths| peels(load, lengths)).unwrap_or(vec![longest; 3])
}

/// Density evolution: whether peeling leaves next to nothing as the number of terms grows.
fn peels(terms: f64, lengths: &[usize]) -> bool {
    // The chance that a throw has not yet freed a given term.
    let mut stuck = vec![1.0; lengths.len()];
    let mut left = 1.0;
    loop {
        for (throw, &len) in lengths.iter().enumerate() {
            stuck[throw] = 1.0;
            stuck[throw] = 1.0 - (-terms / len as f64 * stuck.iter().product::<f64>()).exp();
        }
        let before = std::mem::replace(&mut left, stuck.iter().product());
        if left < 1e-3 || before - left < 1e-3 * left {
            return left < 1e-3;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn three_equal_throws_peel_above_the_known_threshold() {
        assert!(super::peels(3000.0 / 1.24, &[1000; 3]));
        assert!(!super::peels(3000.0 / 1.21, &[1000; 3]));
    }
}
