//! Points described rather than listed: a geometric progression in each variable.

use std::ops::Range;

use polyprobe_numtheory::Prime;

/// The coordinates that [`Progression::list`] advances in one call into the lanes.
const LISTING_BLOCK: usize = 256;

/// The points whose coordinate `i` is `start[i] * ratio[i]^j`, for `j` below `len`.
///
/// Along a direction `w`, the *slope* of `f` is the sum of `w[i] * x[i] * df/dx[i]`. It multiplies
/// the term with exponents `e` by `w · e`, and tangent numbers compute it from `x[i] (1 + w[i] ε)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Progression {
    prime: Prime,
    start: Vec<u64>,
    ratio: Vec<u64>,
    len: usize,
    cycle: Option<Cycle>,
    directions: Vec<Vec<(u32, u64)>>,
}

/// The structure of a progression that returns to its start after `len` points: `ratio[i]` is
/// `root^steps[i]`, where `root` has order `len`.
///
/// A term with exponents `e` then falls into bin `steps · e mod len`, and a polynomial's values are
/// the Fourier transform of its bins.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cycle {
    root: u64,
    steps: Vec<u64>,
}

impl Progression {
    /// A progression with any ratios. All residues must be reduced and non-zero.
    ///
    /// # Panics
    ///
    /// If `start` and `ratio` differ in length.
    pub fn geometric(prime: Prime, start: Vec<u64>, ratio: Vec<u64>, len: usize) -> Self {
        assert_eq!(start.len(), ratio.len(), "each variable needs a start and a ratio");
        Self { prime, start, ratio, len, cycle: None, directions: Vec::new() }
    }

    /// A progression with ratios `root^steps[i]`, where `root` has order `len`.
    ///
    /// # Panics
    ///
    /// If `start` and `steps` differ in length, or `len` is zero.
    pub fn cyclic(prime: Prime, start: Vec<u64>, root: u64, steps: &[u64], len: usize) -> Self {
        let ring = prime.ring();
        let steps: Vec<u64> = steps.iter().map(|step| step % len as u64).collect();
        let ratio = steps.iter().map(|&step| ring.pow(root, step)).collect();
        Self { cycle: Some(Cycle { root, steps }), ..Self::geometric(prime, start, ratio, len) }
    }

    /// Asks for slopes as well. A direction lists its non-zero weights by rising variable.
    #[must_use]
    pub fn with_directions(mut self, directions: Vec<Vec<(u32, u64)>>) -> Self {
        self.directions = directions;
        self
    }

    /// The modulus.
    pub fn prime(&self) -> Prime {
        self.prime
    }

    /// The first point.
    pub fn start(&self) -> &[u64] {
        &self.start
    }

    /// The factor between one point and the next.
    pub fn ratio(&self) -> &[u64] {
        &self.ratio
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The cyclic structure, if the progression has one.
    pub fn cycle(&self) -> Option<&Cycle> {
        self.cycle.as_ref()
    }

    /// The directions in which slopes are wanted.
    pub fn directions(&self) -> &[Vec<(u32, u64)>] {
        &self.directions
    }

    /// The point numbered `index`.
    pub fn point(&self, index: usize) -> Vec<u64> {
        let ring = self.prime.ring();
        let pairs = self.start.iter().zip(&self.ratio);
        pairs.map(|(&start, &ratio)| ring.mul(start, ring.pow(ratio, index as u64))).collect()
    }

    /// The coordinates of a stretch of points, one point after another.
    pub(crate) fn list(&self, points: Range<usize>) -> Vec<u64> {
        let (ring, variables) = (self.prime.ring(), self.start.len());
        let mut coordinates = self.point(points.start);
        let total = points.len() * variables;
        coordinates.reserve(total);
        // Each pass advances a block of points at once, so that the products fill the lanes.
        let mut factors = self.ratio.clone();
        while coordinates.len() < total {
            let (done, block) = (coordinates.len(), factors.len());
            let count = block.min(total - done);
            coordinates.extend_from_within(done - block..done - block + count);
            ring.mul_slice(&mut coordinates[done..], &factors[..count]);
            if block < LISTING_BLOCK {
                factors.iter_mut().for_each(|factor| *factor = ring.mul(*factor, *factor));
                factors.extend_from_within(..);
            }
        }
        coordinates.truncate(total);
        coordinates
    }

    /// The points from `first` on.
    pub(crate) fn skip(&self, first: usize) -> Self {
        Self { start: self.point(first), len: self.len - first, cycle: None, ..self.clone() }
    }

    /// A longer or shorter stretch of a progression that is not cyclic.
    pub(crate) fn with_len(&self, len: usize) -> Self {
        Self { len, ..self.clone() }
    }

    /// The same for every length of one progression, unless it is cyclic.
    pub(crate) fn endless(&self) -> Self {
        self.with_len(if self.cycle.is_some() { self.len } else { 0 })
    }
}

impl Cycle {
    /// The root of unity, whose order is the progression's length.
    pub fn root(&self) -> u64 {
        self.root
    }

    /// Each ratio's logarithm to the base [`root`](Self::root), below the progression's length.
    pub fn steps(&self) -> &[u64] {
        &self.steps
    }
}
