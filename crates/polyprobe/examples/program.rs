//! A box built with operators: the Somos-4 recurrence, whose divisions all come out even.
//!
//! `cargo run --release --example program`

use polyprobe::{Expr, Program};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut terms = Vec::from(["a", "b", "c", "d"].map(Expr::variable));
    while terms.len() < 12 {
        let [.., a, b, c, d] = &terms[..] else { unreachable!("there are four to begin with") };
        terms.push((b * d + c.pow(2)) / a);
    }
    let laurent = polyprobe::interpolate(&Program::new(terms.pop())?)?;
    println!("{laurent}");

    // Starting from 1, 1, 1, 1, the twelfth term is 8209 (OEIS A006720).
    let at_ones: Option<i64> = laurent.terms().map(|term| term.coefficient().to_i64()).sum();
    assert_eq!(at_ones, Some(8209));
    Ok(())
}

#[test]
fn the_value_at_ones_is_the_published_one() {
    main().unwrap();
}
