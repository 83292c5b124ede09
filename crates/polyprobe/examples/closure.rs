//! A box from a closure: the Tutte polynomial of the Petersen graph, by deletion and contraction.
//!
//! `cargo run --release --example closure`

use polyprobe::modular::WordRing;
use polyprobe::{CustomBox, Error, Interpolator};

type Edge = (usize, usize);

/// The polynomial as SageMath's reference manual gives it: row `j` holds the coefficients of `y^j`,
/// by rising power of `x`.
const PUBLISHED: [&[i64]; 7] = [
    &[0, 36, 120, 180, 170, 114, 56, 21, 6, 1],
    &[36, 168, 240, 170, 70, 12],
    &[84, 171, 105, 30],
    &[75, 65, 15],
    &[35, 10],
    &[9],
    &[1],
];

fn main() -> Result<(), Error> {
    let spoke = |i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)];
    let petersen: Vec<Edge> = (0..5).flat_map(spoke).collect();
    let blackbox = CustomBox::from_fn(2, |ring, p| Some(tutte(ring, &petersen, p[0], p[1])));

    let result = Interpolator::new().run(&blackbox.with_names(["x", "y"]))?;
    let polynomial = &result.polynomials()[0];
    println!("{polynomial}");
    println!("{} terms from {} probes", polynomial.len(), result.stats().probes());

    for (j, row) in PUBLISHED.iter().enumerate() {
        for (i, &coefficient) in row.iter().enumerate() {
            assert_eq!(polynomial.coefficient([i, j]).to_i64(), Some(coefficient));
        }
    }
    assert_eq!(polynomial.len(), PUBLISHED.concat().iter().filter(|&&c| c != 0).count());
    Ok(())
}

/// The Tutte polynomial's value at one point.
fn tutte(ring: WordRing, edges: &[Edge], x: u64, y: u64) -> u64 {
    let Some((&(a, b), rest)) = edges.split_last() else { return 1 };
    if a == b {
        return ring.mul(y, tutte(ring, rest, x, y));
    }
    let merge = |vertex| if vertex == b { a } else { vertex };
    let contracted: Vec<Edge> = rest.iter().map(|&(u, v)| (merge(u), merge(v))).collect();
    let with_edge = tutte(ring, &contracted, x, y);
    if connected(rest, a, b) {
        ring.add(with_edge, tutte(ring, rest, x, y))
    } else {
        ring.mul(x, with_edge)
    }
}

fn connected(edges: &[Edge], a: usize, b: usize) -> bool {
    let mut reached = 1 << a;
    let ends = || edges.iter().map(|&(u, v)| 1u32 << u | 1 << v);
    while let Some(edge) = ends().find(|edge| edge & reached != 0 && edge & !reached != 0) {
        reached |= edge;
    }
    reached >> b & 1 == 1
}

#[test]
fn the_result_is_the_published_one() {
    main().unwrap();
}
