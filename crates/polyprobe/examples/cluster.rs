//! A box of your own on all ranks of an MPI job: Gaussian binomials, by Pascal's rule.
//!
//! `cargo build --release --features mpi --example cluster`
//! `mpirun -n 4 target/release/examples/cluster`

use polyprobe::modular::WordRing;
use polyprobe::{Cluster, CustomBox, Error, Interpolator};

fn main() -> Result<(), Error> {
    let cluster = Cluster::join()?;
    for n in [20, 40] {
        let blackbox = CustomBox::from_fn(1, |ring, q| Some(gaussian(ring, 2 * n, n, q[0])));
        if cluster.is_root() {
            let polynomial = Interpolator::new().cluster(&cluster).interpolate(&blackbox)?;
            let middle = polynomial.coefficient([n * n / 2]);
            println!("[{}, {n}]: {} terms, the largest {middle}", 2 * n, polynomial.len());
            assert_eq!(polynomial.len(), n * n + 1);
            cluster.dismiss();
        } else {
            cluster.serve(&blackbox);
        }
    }
    Ok(())
}

fn gaussian(ring: WordRing, n: usize, k: usize, q: u64) -> u64 {
    let mut row = vec![0; k + 1];
    row[0] = 1;
    for _ in 0..n {
        for j in (1..=k).rev() {
            row[j] = ring.mul_add(ring.pow(q, j as u64), row[j], row[j - 1]);
        }
    }
    row[k]
}
